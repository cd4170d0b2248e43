"""The rival: MRP with the best of many settings for each material, found on other luck."""

from __future__ import annotations

from functools import partial
from itertools import product

import numpy as np

from benchmarks.rolling.factory import (
    KNOWN_DAYS,
    QUICK,
    REVIEW_DAYS,
    USUAL,
    Factory,
    Morning,
    Policy,
    play,
)

SETTINGS = np.array(list(product((0, 1, 2, 4, 7, 11), (0, 2, 5, 9), (7, 14, 21, 35))))
"""In days: safety stock, safety time, and the supply that one order covers."""
TUNING_LUCKS = range(1000, 1020)


def tuned(factory: Factory) -> Policy:
    """Each material gets the settings that cost it least, summed over the tuning lucks."""
    count = len(factory.needs)
    trial = partial(mrp, settings=np.repeat(SETTINGS, count, axis=0))
    cost = sum(play(factory, trial, luck, len(SETTINGS)).cost for luck in TUNING_LUCKS)
    return partial(mrp, settings=SETTINGS[np.reshape(cost, (-1, count)).argmin(axis=0)])


def mrp(factory: Factory, morning: Morning, settings: np.ndarray) -> np.ndarray:
    """Net the needs, and order from the usual source. The quick one only bridges a real gap."""
    safety_days, safety_time, supply_days = settings.T
    lead, ahead = factory.lead, np.arange(KNOWN_DAYS)
    change = -factory.needs[:, morning.today : morning.today + KNOWN_DAYS]
    material, source, placed = np.nonzero(morning.on_order)
    due = np.maximum(placed + lead[material, source] - morning.today, 0)
    np.add.at(change, (material, due), morning.on_order[material, source, placed])
    level = morning.stock[:, None] + change.cumsum(axis=1)
    safety = safety_days * factory.needs.mean(axis=1)
    orders = np.zeros((len(level), 2, REVIEW_DAYS))

    def order(source: int, is_due: np.ndarray, day: int, end: np.ndarray, on: np.ndarray) -> None:
        """Buy for the marked materials what keeps their safety stock from `day` until `end`."""
        rows = np.flatnonzero(is_due & (on < REVIEW_DAYS))
        lowest = np.where(ahead < end[rows, None], level[rows], np.inf)[:, day:].min(axis=1)
        batch = factory.batch[rows, source]
        quantity = np.ceil((safety[rows] - lowest) / batch) * batch
        level[rows, day:] += quantity[:, None]
        orders[rows, source, np.maximum(on[rows], 0)] += quantity

    has_quick = np.isfinite(factory.price[:, QUICK])
    for day in range((lead[:, USUAL] + safety_time).max() + REVIEW_DAYS):
        in_reach, end = day >= lead[:, USUAL], day + supply_days
        is_gap = ~in_reach & has_quick & (level[:, day] < safety / 3 - 1e-9)
        order(QUICK, is_gap, day, np.minimum(end, lead[:, USUAL]), day - lead[:, QUICK] - 1)
        is_low = in_reach & (level[:, day] < safety - 1e-9)
        order(USUAL, is_low, day, end, day - lead[:, USUAL] - safety_time)
    return orders
