"""Ruin and recreate: take some materials out, put them back another way, and keep what pays."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import entry, inner
from solvers.models.replenishment.search.kernels.arrays import (
    CHANGES,
    EASED,
    MEASURES,
    TOTAL,
    TRANSPORT,
    VIOLATION,
    Desk,
    Draft,
    Site,
)
from solvers.models.replenishment.search.kernels.ledger import (
    copy_material,
    measure,
    post,
)
from solvers.models.replenishment.search.kernels.moves import (
    CHOSEN,
    SWAP,
    UNSAVED,
    book_running_trucks,
    choose,
    swap_deliveries,
)
from solvers.models.replenishment.search.kernels.rebuilding import (
    BUY_ANEW,
    RECOST,
    REPLACE,
    REROUTE,
    rebuild,
)

# The rows of `aim`, each with one value for every measure. The caller fills the first three.
WEIGHT, LOW, HIGH, PRESSURE, NOW, TRIED, BEST = range(7)
AIM_ROWS = 7
LOAD, DRAIN, BUILD, IMPROVE = range(4)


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
    steepness: float,
    seed: int,
) -> None:
    """IMPROVE rebuilds `end - first` materials. The other phases go through `first` to `end`.

    LOAD costs a draft as it stands, DRAIN trucks what is in stock, and BUILD buys anew.
    """
    np.random.seed(seed)
    done = first
    if phase != LOAD:
        measure(site, draft, desk, aim[NOW], steepness)
    while done < end:
        _press(aim, desk)
        if phase == LOAD:
            rebuild(site, draft, desk, done, RECOST, -1, 1.0)
            post(site, draft, desk, done, 1, 1)
            copy_material(draft, best, done)
            done += 1
            if done == draft.accounts.size:
                measure(site, draft, desk, aim[NOW], steepness)
                measure(site, draft, desk, aim[BEST], steepness)
            continue

        book_running_trucks(site, desk)
        desk.chosen[0], count, focus, boldness = done, 1, -1, 1.0
        way = REROUTE if phase == DRAIN else BUY_ANEW
        if phase == IMPROVE:
            count, way, focus = choose(site, draft, desk, aim[WEIGHT, CHANGES] > 0)
            boldness = np.random.random() ** 4
        temperature = hot * (cold / hot) ** ((done - first) / (end - first)) if hot else 0.0
        done += max(count, 1)

        # Where all leave their space at once they can swap places, but the last may find none.
        together = int(np.random.random() < 0.5)
        for index in range(count):
            copy_material(draft, backup, desk.chosen[index])
            post(site, draft, desk, desk.chosen[index], -together, -1)
        if way == SWAP:
            swap_deliveries(site, draft, desk.chosen[0], desk.chosen[1])
        for index in range(count):
            material = desk.chosen[index]
            if not together:
                post(site, draft, desk, material, -1, 0)
            own_way = way
            if way == SWAP:
                own_way = REROUTE
            elif count > 1 and ((focus < 0 and index) or np.random.random() < 0.6):
                own_way = REPLACE if np.random.random() < 0.35 else REROUTE
            rebuild(site, draft, desk, material, own_way, focus, boldness)
            post(site, draft, desk, material, 1, 1)

        measure(site, draft, desk, aim[TRIED], steepness)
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
    cost = -aim[WEIGHT, TRANSPORT] * aim[row, EASED]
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
