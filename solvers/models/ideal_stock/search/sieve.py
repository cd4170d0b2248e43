"""Which of many candidates are worth a place on the front. Values are [plan, objective]."""

from __future__ import annotations

from dataclasses import dataclass

import moocore
import numpy as np

from solvers.core.run import MOST_PLANS

MOST_CELLS = MOST_PLANS * 17 // 20
"""The grid is refined until the front takes up this many of its cells."""
GRIDS = (4 * 1.5 ** np.arange(18)).astype(np.int64)
"""Cells along each axis, from coarse to fine. The last to the fifth power fits an integer."""


@dataclass(frozen=True, eq=False)
class Box:
    """The planner's limits."""

    low: np.ndarray
    high: np.ndarray

    def rows_inside(self, values: np.ndarray) -> np.ndarray:
        """Where there is none, the nearest row: the search can go on from that."""
        if np.isinf(self.low).all() and np.isinf(self.high).all():
            return np.arange(len(values))
        miss = self.miss(values)
        return np.flatnonzero(miss == 0) if miss.min() == 0 else np.array([miss.argmin()])

    def miss(self, values: np.ndarray) -> np.ndarray:
        beyond = np.maximum(self.low - values, values - self.high) / (np.abs(values) + 1e-9)
        return np.where(beyond > 1e-11, beyond, 0).sum(axis=1)


def unbeaten(values: np.ndarray) -> np.ndarray:
    """The rows that no other dominates, and the first of equals."""
    # The order of a sum must not make one of two equal plans look better.
    mantissa, exponent = np.frexp(values)
    rounded = np.ldexp(np.round(mantissa * 2.0**36), exponent - 36)
    return np.flatnonzero(moocore.is_nondominated(rounded))


def spread(values: np.ndarray, count: int) -> np.ndarray:
    """About `count` rows that cover all of them evenly, the best on each axis included."""
    if len(values) <= count:
        return np.arange(len(values))
    points = _scaled(values)
    return np.union1d(_best_on_each_axis(points), _in_empty_cells(points[:0], points, count))


def newcomers(known: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """Rows that beat a `known` plan or fill a gap between them: up to `count` of either kind."""
    both = np.vstack([known, values])
    rows = unbeaten(both)
    new = rows[rows >= len(known)] - len(known)
    if not len(new):
        return new
    points = _scaled(both)
    old, fresh = points[: len(known)], points[len(known) + new]
    ends = _best_on_each_axis(np.vstack([old, fresh])) - len(old)
    chosen = [*ends[ends >= 0], *_in_empty_cells(old, fresh, count)]
    sums = fresh.sum(axis=1)
    for beaten in np.setdiff1d(np.arange(len(known)), rows)[:count]:
        better = np.flatnonzero((fresh <= old[beaten] + 1e-12).all(axis=1))
        chosen += [better[sums[better].argmin()]] if len(better) else []
    return new[np.unique(np.array(chosen, dtype=np.int64))]


def _scaled(values: np.ndarray) -> np.ndarray:
    extent = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(extent > 0, extent, 1.0)


def _best_on_each_axis(points: np.ndarray) -> np.ndarray:
    sums = points.sum(axis=1)
    return np.array([np.where(axis == axis.min(), sums, np.inf).argmin() for axis in points.T])


def _in_empty_cells(old: np.ndarray, fresh: np.ndarray, count: int) -> np.ndarray:
    """The widest gaps are filled first, each by its point nearest to the ideal."""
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
