"""Ruin and recreate: take some materials out, put them back another way, and keep what pays."""

from __future__ import annotations

import math

import numpy as np

from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import (
    CHANGES,
    MEASURES,
    TOTAL,
    VIOLATION,
    Desk,
    Draft,
    Site,
)
from solvers.models.replenishment.search.kernels.compiling import entry, inner
from solvers.models.replenishment.search.kernels.ledger import (
    copy_material,
    draw,
    measure,
    post,
    trucks_for,
)
from solvers.models.replenishment.search.kernels.rebuilding import (
    BUY_ANEW,
    NUDGE_ORDER,
    NUDGE_TRANSFER,
    REBUY,
    RECOST,
    REPLACE,
    REROUTE,
    REVERT,
    rebuild,
)

# The rows of `aim`, each with one value for every measure. The caller fills the first three.
WEIGHT, LOW, HIGH, PRESSURE, NOW, TRIED, BEST = range(7)
AIM_ROWS = 7
LOAD, DRAIN, BUILD, IMPROVE = range(4)
CHOSEN, UNSAVED = 1, 2
TRUCK_MOVES, REBUYS, COMPANY = 0.4, 0.25, 0.4
"""The chances of a move about a truck, of buying again, and of one more material in a move."""


@entry
def anneal(
    site: Site,
    draft: Draft,
    backup: Draft,
    best: Draft,
    desk: Desk,
    aim: np.ndarray,
    phase: int,
    first: int,
    end: int,
    hot: float,
    cold: float,
    seed: int,
) -> None:
    """IMPROVE rebuilds `end - first` materials. The other phases go through `first` to `end`.

    LOAD costs a draft as it stands, DRAIN trucks what is in stock, and BUILD buys anew.
    """
    np.random.seed(seed)
    done = first
    while done < end:
        _press(aim, desk)
        if phase == LOAD:
            rebuild(site, draft, desk, done, RECOST, -1, 1.0)
            post(site, draft, desk, done, 1, 1)
            copy_material(draft, best, done)
            done += 1
            if done == draft.accounts.size:
                measure(site, draft, desk, aim[NOW])
                measure(site, draft, desk, aim[BEST])
            continue

        _book_running_trucks(site, desk)
        desk.chosen[0], count, focus, boldness = done, 1, -1, 1.0
        way = REROUTE if phase == DRAIN else BUY_ANEW
        if phase == IMPROVE:
            count, way, focus = _choose(site, draft, desk, aim[WEIGHT, CHANGES] > 0)
            boldness = np.random.random() ** 2
        temperature = hot * (cold / hot) ** ((done - first) / (end - first)) if hot else 0.0
        done += max(count, 1)

        # Where all leave their space at once they can swap places, but the last may find none.
        together = int(np.random.random() < 0.5)
        for index in range(count):
            copy_material(draft, backup, desk.chosen[index])
            post(site, draft, desk, desk.chosen[index], -together, -1)
        for index in range(count):
            material = desk.chosen[index]
            if not together:
                post(site, draft, desk, material, -1, 0)
            own_way = way
            if count > 1 and ((focus < 0 and index) or np.random.random() < 0.4):
                own_way = REPLACE if np.random.random() < 0.5 else REROUTE
            rebuild(site, draft, desk, material, own_way, focus, boldness)
            post(site, draft, desk, material, 1, 1)

        measure(site, draft, desk, aim[TRIED])
        allowed = -temperature * math.log(1 - np.random.random())
        accepted = aim[TRIED, VIOLATION] < aim[NOW, VIOLATION] - 1e-9 or (
            aim[TRIED, VIOLATION] <= aim[NOW, VIOLATION] + 1e-9
            and _pressed(aim, TRIED) <= _pressed(aim, NOW) + allowed
        )
        for index in range(count):
            material = desk.chosen[index]
            desk.flags[material] &= ~CHOSEN
            if accepted:
                desk.flags[material] |= UNSAVED
            else:
                post(site, draft, desk, material, -1, -1)
                copy_material(backup, draft, material)
                post(site, draft, desk, material, 1, 1)
        if accepted:
            _accept(draft, best, desk, aim)


@inner
def _accept(draft: Draft, best: Draft, desk: Desk, aim: np.ndarray) -> None:
    for index in range(MEASURES):
        aim[NOW, index] = aim[TRIED, index]
    if _standing(aim, NOW) < _standing(aim, BEST):
        for index in range(MEASURES):
            aim[BEST, index] = aim[NOW, index]
        for material in range(desk.flags.size):
            if desk.flags[material]:
                copy_material(draft, best, material)
                desk.flags[material] = 0


@inner
def _standing(aim: np.ndarray, row: int) -> tuple[float, float, float]:
    """The rules come first, then the limits, then the weighted cost."""
    outside = cost = 0.0
    for index in range(CHANGES + 1):
        value = aim[row, index]
        outside += max(value - aim[HIGH, index], aim[LOW, index] - value, 0.0)
        cost += aim[WEIGHT, index] * value
    return aim[row, VIOLATION], outside, cost


@inner
def _pressed(aim: np.ndarray, row: int) -> float:
    cost = 0.0
    for index in range(CHANGES + 1):
        value = aim[row, index]
        outside = max(value - aim[HIGH, index], aim[LOW, index] - value, 0.0)
        cost += aim[WEIGHT, index] * value + aim[PRESSURE, index] * outside
    return cost


@inner
def _press(aim: np.ndarray, desk: Desk) -> None:
    """The longer a limit is missed, the more it weighs: in accepting, and in rebuilding."""
    on_total = 0.0
    for index in range(TOTAL, -1, -1):
        above, below = aim[NOW, index] > aim[HIGH, index], aim[NOW, index] < aim[LOW, index]
        pressure = aim[PRESSURE, index] * (1.04 if above or below else 0.98)
        aim[PRESSURE, index] = pressure = min(max(pressure, 0.05), 1e5)
        pull = pressure * np.random.random() if aim[HIGH, index] < math.inf else 0.0
        if index == TOTAL:
            on_total = pull if above else 0.0
        elif below:
            desk.weights[index] = aim[WEIGHT, index] / (1 + pressure)
        else:
            desk.weights[index] = aim[WEIGHT, index] + on_total + pull


@inner
def _book_running_trucks(site: Site, desk: Desk) -> None:
    for warehouse in range(MAIN + 1, desk.traffic.shape[0]):
        for traffic in desk.traffic[warehouse]:
            traffic.booked = int(trucks_for(traffic.load, traffic.riders, site.truck_capacity))
            traffic.barred = 0


@inner
def _choose(site: Site, draft: Draft, desk: Desk, steady: bool) -> tuple[int, int, int]:
    """Fill `desk.chosen`. Returns their count, the way to rebuild them, and the day in focus."""
    materials, warehouses = draft.accounts.size, desk.traffic.shape[0]
    luck = np.random.random()
    if warehouses > 1 and luck < TRUCK_MOVES:
        return _choose_by_truck(site, draft, desk)
    count = _take(desk, draw(materials), 0)
    item, luck = site.materials[desk.chosen[0]], np.random.random()
    if steady and draft.accounts[desk.chosen[0]].changes > 1e-9 and np.random.random() < 0.4:
        way = REVERT
    elif (item.multiple or item.first_course >= 0) and np.random.random() < 0.25:
        return count, NUDGE_TRANSFER, -1
    elif luck < REBUYS:
        way = REBUY
    elif luck < 0.55:
        way = NUDGE_ORDER
    elif luck < 0.97:
        way = REPLACE
    else:
        return count, NUDGE_TRANSFER, -1
    while np.random.random() < COMPANY:
        count = _take(desk, draw(materials), count)
    return count, way, -1


@inner
def _choose_by_truck(site: Site, draft: Draft, desk: Desk) -> tuple[int, int, int]:
    """Cancel a truck, book one more, or both, and choose the materials that this concerns."""
    materials, (warehouses, days) = draft.accounts.size, desk.traffic.shape
    luck, count = np.random.random(), 0
    source, day = MAIN + 1 + draw(warehouses - 1), draw(days)
    if luck < 0.8:
        # Of a few running trucks, the emptiest is the likeliest to go.
        emptiest, looks = math.inf, 1 + draw(2)
        for _ in range(20):
            warehouse, each = MAIN + 1 + draw(warehouses - 1), draw(days)
            traffic = desk.traffic[warehouse, each]
            if traffic.booked and site.slots[warehouse, each].can_truck and looks:
                looks -= 1
                last_load = traffic.load - (traffic.booked - 1) * min(site.truck_capacity, 1e100)
                if last_load < emptiest:
                    emptiest, source, day = last_load, warehouse, each
        traffic = desk.traffic[source, day]
        if traffic.booked:
            traffic.booked, traffic.barred = traffic.booked - 1, 1
            to_shed, turn = emptiest, draw(materials)
            for step in range(materials):
                material = (turn + step) % materials
                shipped = draft.shipped[material, source, day]
                if shipped > 0 and (to_shed > 0 or not traffic.booked):
                    to_shed -= shipped * site.materials[material].space
                    count = _take(desk, material, count)
    if luck > 0.4:
        near = min(max(day + draw(5) - 2, 0), days - 1)
        warehouse = source if np.random.random() < 0.5 else MAIN + 1 + draw(warehouses - 1)
        traffic = desk.traffic[warehouse, near]
        if not traffic.barred and traffic.booked < site.warehouses[warehouse].most_trucks:
            traffic.booked += 1

    # Neighbours on the trucks of these days can make room, or fill the new truck.
    neighbours = draw(4) + (0 if count else 2 + draw(2 + materials // 20))
    for _ in range(8 * neighbours):
        material, near = draw(materials), min(max(day + draw(4) - 1, 0), days - 1)
        rides = site.need[material, near] > 0
        for warehouse in range(MAIN + 1, warehouses):
            rides |= draft.shipped[material, warehouse, near] > 0
        if rides and neighbours and not desk.flags[material] & CHOSEN:
            count, neighbours = _take(desk, material, count), neighbours - 1
    return count, REPLACE, day


@inner
def _take(desk: Desk, material: int, count: int) -> int:
    """Put the material at a random position among the chosen, unless it is there."""
    if desk.flags[material] & CHOSEN:
        return count
    desk.flags[material] |= CHOSEN
    position = draw(count + 1)
    desk.chosen[count] = desk.chosen[position]
    desk.chosen[position] = material
    return count + 1
