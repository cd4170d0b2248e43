"""What is ordered of an offer on one date is nothing, or between its minimum and maximum."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import amount, counted
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules.breach import by_order
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    offers, orders = plant.offers, schedule.orders
    occasion = orders.offer.astype(np.int64) * plant.days + orders.day
    which = np.unique(occasion, return_inverse=True)[1]
    together = np.bincount(which, orders.batches)[which]
    least, most = offers.minimum_batches[orders.offer], offers.maximum_batches[orders.offer]
    for index in np.flatnonzero((together < least) | (together > most)).tolist():
        batches = counted(int(together[index]), "batch", "batches")
        if together[index] < least[index]:
            rule, bound = "Minimum batches", f"minimum is {amount(least[index])}"
        else:
            rule, bound = "Maximum batches", f"maximum is {amount(most[index])}"
        yield by_order(rule, plant, orders, index, f"comes to {batches}, and the {bound}.")


def constrain(plant: Plant, plan: LinearPlan) -> None:
    least, most = plant.offers.minimum_batches[:, None], plant.offers.maximum_batches[:, None]
    model, together = plan.model, plan.batches.sum(axis=1)
    reach = model.upper_bound(together)
    model.require("Minimum batches", together >= least * plan.placed, (least > 1) & (reach > 0))
    model.require("Maximum batches", together <= most, reach > most)
