"""What lot sizing expects of late deliveries and uncertain use.

A day's expected cost C(Y) is convex in the quantity Y bought so far, given the error in use and the
deliveries that stand. A new order that takes Y to Y' and is late on that day adds C(Y) − C(Y'), and
one that is early saves as much. So with F the sum of the days' C, each weighted by the order's own
chance of that, its lateness costs F(Y) − F(Y'). This is exact unless two new orders cross.
"""

from __future__ import annotations

import math

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.outcomes import (
    first_doubtful_day,
    list_outcomes,
    shortfall,
    still_to_come,
)
from solvers.models.replenishment.heuristic.solution import order_timing
from solvers.models.replenishment.problem.axes import AVOIDABLE, SERVICE
from solvers.models.replenishment.problem.normal import REACH


@inner
def price_risks(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int
) -> None:
    """Before lot sizing: each day's outcomes, and the weighted prices of what may go wrong."""
    item, weights = plant.materials[material], work.ledger.weights
    work.move[0].grid_days = work.move[0].lateness_end = 0
    if not plant.is_rolling:
        return
    list_outcomes(plant, solution, work, material, False)
    for day in range(work.net.size):
        risk, safety = work.risk_days[day], plant.safety[material, day]
        risk.deviation = math.sqrt(plant.risks.use_variance[material, day] + risk.variance)
        risk.safe_from = safety - risk.shift + REACH * risk.deviation
        risk.buffer_price = (
            weights[AVOIDABLE] * item.risk_penalty * plant.safety_factor * (safety > 0)
        )
        risk.backlog_price = (
            weights[AVOIDABLE] * (item.risk_penalty + item.least_holding) - risk.buffer_price
        )
        is_counted = day < work.ledger.horizon and plant.need[material, day] > item.tolerance
        for_floor = work.move[0].floor_share * item.miss_cost * (day >= item.first_reach)
        risk.miss_price = (weights[SERVICE] + for_floor) * is_counted


@inner
def _expected_cost(
    plant: PlantArrays, work: Workspace, material: int, day: int, stock: float
) -> float:
    """C: what a day's backlog, missed need and thin buffer cost, with this `stock` on time."""
    item, risk = plant.materials[material], work.risk_days[day]
    backlog, chance = shortfall(plant, work, item, day, stock)
    cost = risk.backlog_price * backlog + risk.miss_price * chance
    if risk.buffer_price:
        spare = stock - plant.safety[material, day]
        cost += risk.buffer_price * shortfall(plant, work, item, day, spare)[0]
    return cost


@inner
def risk_cost(plant: PlantArrays, work: Workspace, material: int, day: int, stock: float) -> float:
    """What rolling planning adds to a day's cost on time."""
    item, risk = plant.materials[material], work.risk_days[day]
    if stock >= risk.safe_from:
        return 0.0
    cost = _expected_cost(plant, work, material, day, stock) + risk.backlog_price * min(stock, 0.0)
    if stock < -item.noise and day >= item.first_reach:
        cost += work.ledger.weights[AVOIDABLE] * item.rush_cost
    return cost + risk.buffer_price * min(stock - plant.safety[material, day], 0.0)


@inner
def buffer_wanted(plant: PlantArrays, work: Workspace, material: int, day: int, z: float) -> float:
    """The stock on time that keeps the safety stock if no doubtful delivery comes, and use is `z`
    standard deviations high."""
    risk = work.risk_days[day]
    return plant.safety[material, day] + (
        z * risk.deviation - risk.shift if plant.is_rolling else 0.0
    )


@inner
def price_lateness(
    plant: PlantArrays,
    work: Workspace,
    material: int,
    index: int,
    placed: int,
    store: int,
    least: float,
) -> None:
    """Tabulate F for an order of offer `index`, for the quantities from `least`, which never falls
    during one sizing."""
    move, days = work.move[0], work.net.size
    move.lateness_end = 0
    if not (plant.is_rolling and plant.offers[index].deviation):
        return
    release, first = order_timing(plant, index, placed, store)[1], int(least / move.grid_step)
    end = first
    for day in range(first_doubtful_day(plant, index, placed, store), days):
        weight = still_to_come(plant, index, placed, store, day) - (day < release)
        if not weight and day >= release:
            break
        while move.grid_days <= day:
            _tabulate_day(plant, work, material, move.grid_days, first)
            move.grid_days += 1
        while end < work.risk_days[day].end_point:
            work.lateness[end], end = 0.0, end + 1
        costs = work.risk_grid[day]
        for point in range(first, work.risk_days[day].end_point):
            work.lateness[point] += weight * costs[point]
    if end > first:
        move.lateness_end = end


@inner
def _tabulate_day(plant: PlantArrays, work: Workspace, material: int, day: int, point: int) -> None:
    """Fill a day's row of `work.risk_grid` from `point` on, for as long as its cost is not 0."""
    risk, step = work.risk_days[day], work.move[0].grid_step
    while point < params.GRID_POINTS and point * step + work.net[day] < risk.safe_from:
        stock = point * step + work.net[day]
        work.risk_grid[day, point] = _expected_cost(plant, work, material, day, stock)
        point += 1
    risk.end_point = point


@inner
def lateness_cost(work: Workspace, quantity: float) -> float:
    """F at a quantity, for the order that `price_lateness` was last given."""
    move = work.move[0]
    if not move.lateness_end or quantity >= move.lateness_end * move.grid_step:
        return 0.0
    place = quantity / move.grid_step
    point = min(int(place), move.lateness_end - 1)
    following = work.lateness[point + 1] if point + 1 < move.lateness_end else 0.0
    return work.lateness[point] + (place - point) * (following - work.lateness[point])
