"""Turns a plant into one that looks past its last day, and expects things to go wrong."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.replenishment.learning.usage import read_use
from solvers.models.replenishment.prepare.service_level import read_service_levels
from solvers.models.replenishment.prepare.uncertainty import (
    days_to_bridge,
    lead_time_chances,
    offers_of_open_orders,
    use_errors,
)
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import ROLLING_OBJECTIVES, Axes, Axis
from solvers.models.replenishment.problem.expectation import least_holding_rate, need_days
from solvers.models.replenishment.problem.lateness import open_orders_to_come
from solvers.models.replenishment.problem.order_cycles import order_cycles, order_fees
from solvers.models.replenishment.problem.plant import Plant, Rolling

LEAST_CYCLE, MOST_CYCLE = 28, 60
"""The days of the order cycle that is costed past the horizon, after a lead time."""
USUAL_CARRYING_RATE = 0.2 / 365
"""Weighs stock against money in the search, where the workbook gives it no cost."""


def days_to_cost(plant: Plant, most_cells: int) -> int:
    """The horizon, and then the longest lead time and one order cycle, as far as needs go."""
    offers, later = plant.offers, plant.needs.day >= plant.days
    every = np.flatnonzero(offers.approved & np.isin(offers.material, plant.needs.material[later]))
    cycles = np.clip(order_cycles(plant), LEAST_CYCLE, MOST_CYCLE)[offers.material[every]]
    tail = (days_to_bridge(plant)[every] + cycles).max(initial=0)
    room = most_cells // (plant.shape[0] * plant.shape[1])
    return max(
        min(plant.days + int(tail), int(plant.needs.day.max(initial=0)) + 1, room), plant.days
    )


def rolling_plant(
    book: Book, listed: Plant, whole: Plant, is_made: np.ndarray, problems: Problems
) -> Plant:
    """The `whole` plant with its uncertainty, its further axes, and the workbook's plan."""
    # The horizon's last days must look the same from both.
    listed.tables.safety_stock = whole.tables.safety_stock[:, : listed.days]
    listed = replace(listed, needs=whole.needs, requirement=whole.requirement[:, : listed.days])
    review_days, first_reach = int(book.setting("Review days")), timing.first_reach(whole)
    use = read_use(book, whole, ~is_made, problems)
    spread, variance, extra_use = use_errors(whole, use, review_days)
    lot_offer = offers_of_open_orders(whole)
    floor, penalty, rush_cost = read_service_levels(book, whole, variance, problems)
    rolling = Rolling(
        listed,
        review_days,
        use,
        spread,
        variance,
        extra_use,
        *lead_time_chances(whole),
        lot_offer,
        open_orders_to_come(whole, lot_offer),
        penalty,
        floor,
        first_reach,
        rush_cost,
    )
    plant = replace(whole, rolling=rolling).with_plan_of(listed)
    plant.tables.axes = _rolling_axes(plant, penalty)
    return plant


def _rolling_axes(plant: Plant, penalty: np.ndarray) -> Axes:
    """The plant's axes, which no longer decide, and the four that do."""
    needs = plant.requirement * need_days(plant)
    used = needs.sum(axis=1)
    value = used @ plant.tables.unit_cost
    holding = used @ least_holding_rate(plant) or USUAL_CARRYING_RATE * value
    fees = order_fees(plant)
    worths = (
        1.0,
        used @ penalty,
        plant.horizon * holding / value if value else 1.0,
        fees.mean() if fees.any() else holding / max(len(plant.suppliers.code), 1),
    )
    return Axes(
        [
            *(
                replace(each, objective=replace(each.objective, decides=False, headline=False))
                for each in plant.axes
            ),
            *(
                Axis(each, worth=float(worth) or 1.0)
                for each, worth in zip(ROLLING_OBJECTIVES, worths, strict=True)
            ),
        ]
    )
