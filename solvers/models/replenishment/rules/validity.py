"""Only an approved offer is ordered, and only on the dates for which it is valid."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import day_name
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules.breach import by_order
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    offers, orders = plant.offers, schedule.orders
    for index in np.flatnonzero(~offers.approved[orders.offer]).tolist():
        yield by_order("Approved", plant, orders, index, "uses an offer that is not approved.")
    first, last = offers.valid_from[orders.offer], offers.valid_until[orders.offer]
    for index in np.flatnonzero(orders.day < first).tolist():
        fault = f"is too early: the offer is valid from {day_name(plant.start + first[index])}."
        yield by_order("Valid from", plant, orders, index, fault)
    for index in np.flatnonzero(orders.day > last).tolist():
        fault = f"is too late: the offer is valid until {day_name(plant.start + last[index])}."
        yield by_order("Valid until", plant, orders, index, fault)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    offers, day = plant.offers, np.arange(plant.days)
    plan.forbid("Approved", plan.batches, ~offers.approved[:, None, None])
    plan.forbid("Valid from", plan.batches, day < offers.valid_from[:, None, None])
    plan.forbid("Valid until", plan.batches, day > offers.valid_until[:, None, None])
