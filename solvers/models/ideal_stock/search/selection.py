"""Which of many candidates are worth a place on the front. Values are [plan, objective]."""

from __future__ import annotations

from dataclasses import dataclass

import moocore
import numpy as np

from solvers.core.run import MOST_PLANS

MOST_CELLS = MOST_PLANS * 17 // 20
"""The grid is refined until the front takes up this many of its cells."""
MANTISSA_BITS = 36  # compared in dominance, which is about 11 digits
GRIDS = (4 * 1.5 ** np.arange(18)).astype(np.int64)
"""Each grid's cells along an axis, coarse to fine. The last to the fifth power fits an integer."""


@dataclass(frozen=True, eq=False)
class LimitBox:
    """The planner's limits."""

    low: np.ndarray
    high: np.ndarray

    def rows_inside(self, values: np.ndarray) -> np.ndarray:
        """The rows of `values` that keep the limits, or else the one nearest to them."""
        if np.isinf(self.low).all() and np.isinf(self.high).all():
            return np.arange(len(values))
        miss = self.violation(values)
        return np.flatnonzero(miss == 0) if miss.min() == 0 else np.array([miss.argmin()])

    def violation(self, values: np.ndarray) -> np.ndarray:
        """[plan]: the sum of the relative amounts by which `values` pass the limits."""
        beyond = np.maximum(self.low - values, values - self.high) / (np.abs(values) + 1e-9)
        return np.where(beyond > 1e-11, beyond, 0).sum(axis=1)


def nondominated(values: np.ndarray) -> np.ndarray:
    """The rows that no other dominates, and the first of equals."""
    # The order of a sum must not make one of two equal plans look better.
    mantissa, exponent = np.frexp(values)
    rounded = np.ldexp(np.round(mantissa * 2.0**MANTISSA_BITS), exponent - MANTISSA_BITS)
    return np.flatnonzero(moocore.is_nondominated(rounded))


def even_sample(values: np.ndarray, count: int) -> np.ndarray:
    """About `count` rows that cover all of them evenly, the best on each axis included."""
    if len(values) <= count:
        return np.arange(len(values))
    points = _normalised(values)
    return np.union1d(_best_on_each_axis(points), _fill_empty_cells(points[:0], points, count))


def improving_rows(known: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """Rows that dominate a `known` plan or fill a gap between them: up to `count` of each kind."""
    both = np.vstack([known, values])
    rows = nondominated(both)
    new = rows[rows >= len(known)] - len(known)
    if not len(new):
        return new
    points = _normalised(both)
    old, fresh = points[: len(known)], points[len(known) + new]
    ends = _best_on_each_axis(np.vstack([old, fresh])) - len(old)
    chosen = [*ends[ends >= 0], *_fill_empty_cells(old, fresh, count)]
    sums = fresh.sum(axis=1)
    for beaten in np.setdiff1d(np.arange(len(known)), rows)[:count]:
        better = np.flatnonzero((fresh <= old[beaten] + 1e-12).all(axis=1))
        chosen += [better[sums[better].argmin()]] if len(better) else []
    return new[np.unique(np.array(chosen, dtype=np.int64))]


def _normalised(values: np.ndarray) -> np.ndarray:
    """A copy of `values` with each column scaled to run from 0 to 1."""
    extent = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(extent > 0, extent, 1.0)


def _best_on_each_axis(points: np.ndarray) -> np.ndarray:
    """For each column, the row with the least value. The least sum breaks a tie."""
    sums = points.sum(axis=1)
    return np.array([np.where(axis == axis.min(), sums, np.inf).argmin() for axis in points.T])


def _fill_empty_cells(old: np.ndarray, fresh: np.ndarray, count: int) -> np.ndarray:
    """Up to `count` rows of `fresh` in grid cells that hold no `old` point, coarse grids first."""
    order = fresh.sum(axis=1).argsort(kind="stable")
    fresh, chosen = fresh[order], np.empty(0, dtype=np.int64)
    for grid in GRIDS:
        digits = (grid + 1) ** np.arange(fresh.shape[1])
        cells = (fresh * grid).astype(np.int64) @ digits
        taken = np.union1d((old * grid).astype(np.int64) @ digits, cells[chosen])
        if len(taken) > MOST_CELLS or len(chosen) >= count:
            break
        cells, firsts = np.unique(cells, return_index=True)
        firsts = firsts[~np.isin(cells, taken, assume_unique=True)]
        if len(firsts) > (room := count - len(chosen)):
            firsts = firsts[np.linspace(0, len(firsts) - 1, room).astype(np.int64)]
        chosen = np.concatenate([chosen, firsts])
    return order[chosen]
