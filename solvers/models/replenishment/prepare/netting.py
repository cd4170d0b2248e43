"""How much of the needs for intermediates their own stock and open orders cover."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.common.needs import Needs
from solvers.models.replenishment.problem.plant import Calendar, Lots
from solvers.models.replenishment.problem.timing import next_truck

NOISE = 1e-12
"""A share of a lot or of a need that is only what rounding left."""


def within_reach(lots: Lots, calendar: Calendar) -> Lots:
    """The lots, each released only on the day that it can be in the main warehouse."""
    days = len(calendar.working)
    trucked = next_truck(calendar.trucks_run)[lots.warehouse, np.minimum(lots.release, days)]
    return replace(lots, release=np.maximum(lots.release, np.minimum(trucked, days)))


def covered_by(lots: Lots, needs: Needs) -> np.ndarray:
    """[entry]: what the lots give it. Needs go by date, and on one day firm ones come first.

    A need is never kept waiting for a later lot, since it can be made. Letting each lot in order of
    expiry serve the earliest needs that it can is the same as the simulator's day-by-day use.
    """
    order = np.lexsort([needs.forecast_row >= 0, needs.day, needs.material])
    material, day, wanted = needs.material[order], needs.day[order], needs.quantity[order]
    left = wanted.copy()
    useful = np.flatnonzero(lots.usable & np.isin(lots.material, material))
    for lot in useful[np.lexsort([lots.release[useful], lots.expiry[useful]])].tolist():
        begin, end = np.searchsorted(material, lots.material[lot] + np.arange(2))
        first, last = np.searchsorted(day[begin:end], [lots.release[lot], lots.expiry[lot] + 1])
        served = left[begin + first : begin + last]
        there = lots.quantity[lot] - (np.cumsum(served) - served)
        served -= np.minimum(served, np.where(there > NOISE * lots.quantity[lot], there, 0.0))
    covered = np.empty(len(order))
    covered[order] = np.where(left > NOISE * wanted, wanted - left, wanted)
    return covered
