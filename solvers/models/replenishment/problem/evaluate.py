"""The truth about a plan: its value on each axis, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary, ref

import numpy as np

from solvers.core.plan import Evaluation, round_significant
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    BUFFER,
    HOLDING,
    PURCHASE_ORDERS,
    SERVICE,
    SHORTAGE,
    STOCK_VALUE,
    TOTAL,
)
from solvers.models.replenishment.problem.expectation import Expectation, least_holding_rate
from solvers.models.replenishment.problem.leftover import useful_purchases
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.selection import change_cost, nervousness
from solvers.models.replenishment.problem.service_floor import floor_cost
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.terms.base import Term
from solvers.models.replenishment.terms.catalogue import TERMS

_last: WeakKeyDictionary[Schedule, tuple[ref[Plant], Evaluation]] = WeakKeyDictionary()
"""Opening, the search and the report all ask about plain MRP, which takes long on a large plant."""


def evaluate(plant: Plant, schedule: Schedule) -> Evaluation:
    """Simulate one plan, and let every term charge it and check it."""
    if not ((known := _last.get(schedule)) and known[0]() is plant):
        known = _last[schedule] = ref(plant), _evaluated(plant, schedule)
    return known[1]


def _evaluated(plant: Plant, schedule: Schedule) -> Evaluation:
    simulation = simulate(plant, schedule)
    broken = tuple(breach for term in TERMS for breach in term.broken(simulation))
    expected = Expectation(simulation) if plant.rolling else None
    values = tuple(map(round_significant, axis_values(simulation, expected)))
    below_floors = floor_cost(plant, expected) if expected else 0.0
    changes, needless = nervousness(plant, schedule.orders)
    unsteady = needless * change_cost(values[plant.axes.headline], len(schedule.orders))
    return Evaluation(values, broken, changes, below_floors + unsteady)


def daily_values(simulation: Simulation, terms: Sequence[Term] | None = None) -> np.ndarray:
    """[..., axis, day]: what the terms charge. An order counts on the day it is placed."""
    plant = simulation.plant
    daily = np.zeros((*simulation.usable.shape[:-3], len(plant.axes), plant.days))
    for term in terms or TERMS:
        for axis, amounts in term.charges(simulation):
            daily[..., axis, :] += amounts
    daily[..., TOTAL, :] = plant.axes.in_total @ daily
    return daily


def axis_values(simulation: Simulation, expected: Expectation | None = None) -> np.ndarray:
    """[..., axis]: the values over the horizon. Under rolling planning it takes one plan only."""
    plant, daily = simulation.plant, daily_values(simulation)
    values = daily[..., : plant.horizon].sum(axis=-1)
    values[..., TOTAL] = (values * plant.axes.in_total).sum(axis=-1)
    if plant.rolling:
        expected = expected or Expectation(simulation)
        orders = simulation.schedule.before(plant.horizon).orders
        values[AVOIDABLE] = _avoidable(simulation, daily, expected)
        values[SERVICE] = expected.service_level()
        values[STOCK_VALUE] = stock_value(simulation)
        values[PURCHASE_ORDERS] = len(
            np.unique(plant.offers.seller[orders.offer] * plant.days + orders.day)
        )
    return values


def stock_value(simulation: Simulation) -> float:
    """The mean closing stock of the horizon, at Unit cost."""
    plant = simulation.plant
    return float(plant.tables.unit_cost @ simulation.in_stock[:, : plant.horizon].mean(axis=1))


def avoidable_cost(simulation: Simulation) -> float:
    """One plan's cost over all the plant's days, without the lowest price of the goods that get
    used. It is the expected cost under rolling planning, and otherwise the one on time."""
    expected = Expectation(simulation) if simulation.plant.rolling else None
    return _avoidable(simulation, daily_values(simulation), expected)


def risk_costs(simulation: Simulation, expected: Expectation) -> np.ndarray:
    """[axis, material, day]: what rolling planning adds to the six costs on time."""
    plant, rolling = simulation.plant, simulation.plant.rolling
    assert rolling is not None
    costs, penalty = np.zeros((TOTAL, *plant.requirement.shape)), rolling.risk_penalty[:, None]
    costs[HOLDING] = least_holding_rate(plant)[:, None] * expected.extra_stock
    costs[SHORTAGE] = penalty * np.maximum(expected.extra_backlog, -simulation.short[:, MAIN])
    costs[SHORTAGE] += rolling.rush_cost[:, None] * rolling.in_reach * expected.is_known_short
    costs[BUFFER] = plant.tables.safety_factor * penalty * expected.extra_below_safety
    return costs


def _avoidable(simulation: Simulation, daily: np.ndarray, expected: Expectation | None) -> float:
    """The avoidable cost from the `daily` values."""
    total = daily[TOTAL].sum() + (risk_costs(simulation, expected).sum() if expected else 0.0)
    refund = simulation.plant.lowest_price @ useful_purchases(simulation)
    return without_noise(float(total - refund), total)


def without_noise(avoidable: float, total: float) -> float:
    """An avoidable cost, or 0 where it is only the rounding error of a `total` less its refund."""
    return avoidable if avoidable > 1e-12 * total else 0.0
