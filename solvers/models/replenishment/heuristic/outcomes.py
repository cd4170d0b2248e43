"""How one material's day may turn out: the compiled twin of `problem.expectation`."""

from __future__ import annotations

from typing import Any

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.solution import order_timing
from solvers.models.replenishment.problem.expectation import MOST_ENUMERATED
from solvers.models.replenishment.problem.normal import REACH, STEPS_A_UNIT


@inner
def still_to_come(plant: PlantArrays, index: int, placed: int, warehouse: int, day: int) -> float:
    """The chance that an order of offer `index`, `placed` on that day, is not usable on `day`."""
    offer, table = plant.offers[index], plant.risks.still_to_come
    allowed = plant.timing[offer.profile, warehouse, day].in_time
    allowed -= plant.timing[offer.profile, warehouse, placed].placed + offer.first_lead
    return table[index, min(max(allowed, 0), table.shape[1] - 1)]


@inner
def first_doubtful_day(plant: PlantArrays, index: int, placed: int, warehouse: int) -> int:
    """The first day on which such an order may be usable, and at most the plant's days."""
    day = min(order_timing(plant, index, placed, warehouse)[1], plant.need.shape[1])
    while day and still_to_come(plant, index, placed, warehouse, day - 1) < 1:
        day -= 1
    return day


@inner
def list_outcomes(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int, is_costed: bool
) -> None:
    """Fill `work.outcomes` from the material's deliveries, and in `work.risk_days` the mean shift
    and the variance of those that matter too little to be enumerated.

    Early expiries need the stock on time, which is known only once the material `is_costed`.
    """
    item, days = plant.materials[material], work.net.size
    for day in range(days):
        risk = work.risk_days[day]
        risk.shift = risk.mean_shift = -plant.risks.extra_use[material, day]
        risk.variance, risk.doubts = 0.0, 0
    for index in range(item.first_doubtful, item.end_doubtful):
        given = plant.risks.doubtful[index]
        for day in range(days):
            chance, life = plant.risks.chances[index, day], given.life * is_costed
            _add_doubt(work, day, given.quantity, chance, given.release)
            _add_expiry(plant, work, material, day, given.quantity, chance, given.release, life)
    for order in solution.orders[material, : solution.accounts[material].orders]:
        offer = plant.offers[order.offer]
        if not offer.deviation:
            continue
        arrival, release = order_timing(plant, order.offer, order.day, order.warehouse)
        first = first_doubtful_day(plant, order.offer, order.day, order.warehouse)
        quantity = order.batches * offer.batch_size
        life = (arrival + item.shelf_life - release + 1) * (is_costed and item.shelf_life < days)
        for day in range(first, min(arrival + item.shelf_life + 1, days)):
            chance = still_to_come(plant, order.offer, order.day, order.warehouse, day)
            if not chance and day >= release:
                break
            _add_doubt(work, day, quantity, chance, release)
            _add_expiry(plant, work, material, day, quantity, chance, release, life)
    for day in range(days):
        risk, count = work.risk_days[day], 1
        work.outcomes[day, 0].shift, work.outcomes[day, 0].weight = risk.shift, 1.0
        for position in range(risk.doubts):
            doubt = work.doubts[day, position]
            for index in range(count):
                without, with_it = work.outcomes[day, index], work.outcomes[day, count + index]
                with_it.shift = without.shift + doubt.quantity
                with_it.weight = without.weight * doubt.chance
                without.weight -= with_it.weight
            count *= 2
        risk.outcomes = count


@inner
def _add_doubt(work: Workspace, day: int, quantity: float, to_come: float, release: int) -> None:
    """Enter a delivery on one day, unless it is surely as planned then."""
    if to_come == (day < release):
        return
    risk, chance = work.risk_days[day], 1 - to_come
    variance, place = quantity * quantity * chance * (1 - chance), risk.doubts
    risk.shift -= quantity * (day >= release)
    risk.mean_shift += quantity * (chance - (day >= release))
    if place < MOST_ENUMERATED:
        risk.doubts += 1
    else:
        place = 0
        for other in range(1, MOST_ENUMERATED):
            rival = work.doubts[day, other]
            if _matters_less(rival.variance, rival.chance, work.doubts[day, place]):
                place = other
        least = work.doubts[day, place]
        if _matters_less(variance, chance, least):
            risk.shift, risk.variance = risk.shift + quantity * chance, risk.variance + variance
            return
        risk.shift += least.quantity * least.chance
        risk.variance += least.variance
    doubt = work.doubts[day, place]
    doubt.quantity, doubt.chance, doubt.variance = quantity, chance, variance


@inner
def _add_expiry(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    day: int,
    quantity: float,
    to_come: float,
    release: int,
    life: int,
) -> None:
    """If a delivery may be there early, on `day`, enter the loss of its rest `life` days later."""
    if life <= 0 or to_come == 1 or not day < release <= day + life < work.net.size:
        return
    left = work.risk_days[release].level + plant.need[material, release]
    for each in range(release, day + life):
        left -= plant.need[material, each] + work.risk_days[each].expired
    if min(left, quantity) > plant.materials[material].tolerance:
        _add_doubt(work, day + life, min(left, quantity), 1 - to_come, 0)


@inner
def _matters_less(variance: float, chance: float, doubt: Any) -> bool:
    """Whether a delivery matters less than `doubt`. Of two that vary as much, the surer does."""
    return bool(variance < doubt.variance or (variance == doubt.variance and chance > doubt.chance))


@inner
def shortfall(
    plant: PlantArrays, work: Workspace, item: Any, day: int, level: float
) -> tuple[float, float]:
    """The mean backlog and the chance of one, where the stock on time would be `level`."""
    risk, table, noise = work.risk_days[day], plant.risks.normal, 4 * item.noise
    backlog = chance = 0.0
    reach = REACH * risk.deviation if risk.deviation > noise else 0.0
    for index in range(risk.outcomes):
        outcome = work.outcomes[day, index]
        stock = level + outcome.shift
        if abs(stock) < reach:
            place = (stock / risk.deviation + REACH) * STEPS_A_UNIT
            step = min(int(place), table.shape[0] - 2)
            share = place - step
            loss = table[step, 0] + share * (table[step + 1, 0] - table[step, 0])
            backlog += outcome.weight * risk.deviation * loss
            chance += outcome.weight * (
                table[step, 1] + share * (table[step + 1, 1] - table[step, 1])
            )
        elif stock < -noise:
            backlog, chance = backlog - outcome.weight * stock, chance + outcome.weight
    return backlog, chance
