"""The needs that a rehearsal plays: the workbook's own, and after those its weeks over again."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.demand import Demand
from solvers.models.replenishment.problem.plant import Plant

WEEKEND = 2
"""Needs that end so many days before the end of a week still fill it."""


@dataclass(frozen=True, eq=False)
class Future:
    requirements: pd.DataFrame
    """As the sheet Requirements, in place of it, Production and Forecast."""
    repeated_weeks: int
    lapsing: np.ndarray
    """The materials whose needs are not repeated to the end, since no offer is valid by then."""


def known_days(plant: Plant) -> int:
    """The days for which the workbook has the plant's needs. A few stray later rows, such as one
    contract for next year, do not count: a week must need half as many materials as usual."""
    needs = plant.needs[plant.needs.quantity > 0]
    if not len(needs.day):
        return 0
    week = needs.day // 7
    breadth = np.bincount(np.unique([week, needs.material], axis=1)[0])
    usual = np.median(breadth[breadth > 0][: max(plant.horizon // 7, 1)])
    last = np.flatnonzero(breadth >= usual / 2).max()
    return int(needs.day[week == last].max()) + 1


def extended(book: Book, plant: Plant, days: int) -> Future:
    """The needs of so many days. Whole weeks are repeated, so that the weekdays stay the same."""
    count, known, day = plant.shape[0], known_days(plant), np.arange(days)
    weeks, told = max((known + WEEKEND) // 7, 1), Problems()
    # Stock below zero stays in the workbook, and is not a need that comes again.
    stated = plant.needs[plant.needs.stock_row < 0].by_day(count, days)
    # The stock of intermediates covers needs only once.
    demand = Demand(book, plant.materials.code.tolist(), plant.start, Units(book, told), told)
    gross = demand.explode().needs
    repeated = gross[gross.stock_row < 0].by_day(count, 7 * weeks)[:, day % (7 * weeks)]

    stray = np.add.reduceat(stated * (day >= known), day[::7], axis=1) > 0
    repeated *= (day >= known) & ~stray[:, day // 7]
    offers = plant.offers
    last_order = -plant.least_by_material(-offers.valid_until, offers.approved)
    is_sold = day <= last_order[:, None]
    needs = stated + repeated * is_sold
    material, on = np.nonzero(needs)
    rows = {
        "Date": plant.dates(on),
        "Material": plant.materials.code[material],
        "Quantity": needs[material, on],
    }
    return Future(pd.DataFrame(rows), weeks, np.flatnonzero((repeated * ~is_sold).any(axis=1)))
