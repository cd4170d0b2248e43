"""What the lateness of each offer that a plan buys from costs in a year of such buying.

It is the textbook model of a reorder point. Stock falls steadily from one delivery to the next, and
its low point moves with lateness and with the error in use. The buffer that costs least is found
with the offer's deliveries as they come, and with the late ones on time. The difference is what
lateness costs, so an early delivery is never charged.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.order_cycles import daily_use
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant

YEAR = 365
_ORDERS = 1024
_SCORES = np.random.default_rng(0).permutation(ndtri((np.arange(_ORDERS) + 0.5) / _ORDERS))
"""The luck of a run of orders, which is the same for every offer and every report."""
_BINS = np.unique((_ORDERS * ndtr(np.arange(-3.5, 3.5, 0.35))).astype(np.int64))
_CHANCES = np.diff(_BINS, append=_ORDERS) / _ORDERS
_HALVINGS = 20


class LatenessCosts(NamedTuple):
    """For each `offer` that the plan or an open order buys from. Quantities are in its units."""

    offer: np.ndarray
    bought: np.ndarray
    """In a year: the material's use at the workbook's pace, by the offer's share of the buying."""
    stock: np.ndarray
    short: np.ndarray
    """What its lateness adds to the mean stock, and to the mean backlog."""
    holding: np.ndarray
    penalty: np.ndarray
    """For one unit and year, in stock and short."""


def lateness_costs(plant: Plant, orders: Orders) -> LatenessCosts:
    """For a plant under rolling planning, and a plan with its tail."""
    rolling, offers = plant.rolling, plant.offers
    assert rolling is not None
    is_known = rolling.lot_offer >= 0
    source = np.r_[orders.offer, rolling.lot_offer[is_known]]
    sizes = np.r_[plant.quantity(orders), plant.lots.quantity[is_known]]
    quantity, pace = np.bincount(source, sizes, len(offers.material)), daily_use(plant)
    offer = np.flatnonzero((quantity > 0) & (pace[offers.material] > 0))
    material, quantity = offers.material[offer], quantity[offer]
    share = quantity / np.bincount(material, quantity)[material]
    holding, penalty = least_holding_rate(plant)[material], rolling.risk_penalty[material]
    late = np.rint(_as_on_record(plant, offer, plant.lateness.at(offer[:, None], _SCORES)))
    late *= np.where(offers.in_working_days[offer], 7 / plant.calendar.week.sum(), 1)[:, None]
    size, need = quantity / np.bincount(source)[offer], plant.requirement[material]
    usual_need = (need**2).sum(axis=1) / np.maximum(need.sum(axis=1), 1e-300)
    cycle = _Cycle(
        size,
        np.maximum(np.minimum(usual_need, size) - pace[material] / 2, 0),
        np.sqrt(rolling.use_variance.mean(axis=1)[material]),
        holding / np.maximum(holding + penalty, 1e-300),
    )
    as_they_come, never_late = (
        cycle.at_best_buffer(cycle.gaps(days * pace[material, None]))
        for days in (late, np.minimum(late, 0))
    )
    stock, short = share * (as_they_come - never_late)
    bought = YEAR * pace[material] * share
    return LatenessCosts(offer, bought, stock, short, YEAR * holding, YEAR * penalty)


def _as_on_record(plant: Plant, offer: np.ndarray, late: np.ndarray) -> np.ndarray:
    """`late` [offer, order], kept within what its supplier's receipts have shown. What a plan holds
    against worse than that is for doubt, and cannot be laid at the supplier's door."""
    if plant.record is None:
        return late
    shown = plant.record.groupby("seller").agg({"least": "min", "most": "max"})
    least, most = shown.reindex(plant.offers.seller[offer]).to_numpy().T[..., None]
    return np.asarray(np.fmin(np.fmax(late, least), most))


class _Cycle(NamedTuple):
    """From one delivery to the next. Arrays are [offer]."""

    size: np.ndarray
    lump: np.ndarray
    """Even one day's delay misses a whole need, which is so much more than steady use would be."""
    deviation: np.ndarray
    """Of the error in use."""
    risk: np.ndarray
    """The backlog that one more unit of buffer has to save, to be worth holding."""

    def gaps(self, used: np.ndarray) -> np.ndarray:
        """[offer, bin]: what is used from when a delivery is due until the next one comes, where so
        much is `used` [offer, order] while each is late. An order that overtakes another stands in
        for it."""
        due = self.size[:, None] * np.arange(_ORDERS)
        waited = np.sort(np.sort(due + used) - due)
        return np.asarray(np.add.reduceat(waited, _BINS, axis=1) / (_CHANCES * _ORDERS))

    def at_best_buffer(self, gaps: np.ndarray) -> np.ndarray:
        """The mean stock and the mean backlog. As in a plan, no shortage is intended."""
        low, high = gaps.min(axis=1), gaps.max(axis=1) + 5 * self.deviation
        for _ in range(_HALVINGS):
            buffer = (low + high) / 2
            is_thin = self._backlog(buffer[:, None] - gaps)[0] > self.risk
            low, high = np.where(is_thin, buffer, low), np.where(is_thin, high, buffer)
        backlog = self._backlog(high[:, None] - gaps)[1]
        return np.array([high - gaps @ _CHANCES + self.size / 2 + backlog, backlog])

    def _backlog(self, lowest: np.ndarray) -> np.ndarray:
        """What one more unit of buffer saves of it, and its mean, by the normal loss functions."""
        size = self.size[:, None]
        deviation = np.maximum(self.deviation[:, None], 1e-9 * size)
        z = np.array([lowest, lowest + size]) / deviation
        tail = ndtr(-z)
        first = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - z * tail
        losses = np.array([deviation * first, deviation**2 * (tail - z * first) / 2])
        lumps = self.lump[:, None] * np.array([lowest < 0, np.clip(-lowest, 0, size)])
        return np.asarray((losses[:, 0] - losses[:, 1] + lumps) / size @ _CHANCES)
