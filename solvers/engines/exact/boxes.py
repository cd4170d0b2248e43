"""The ε-constraints that have not been tried yet, as boxes that do not overlap.

The first objective is minimised under a limit on each of the others. A plan that is best under
`limits` is also best under any limits between its own values and those, so that box is done.
Here every objective is minimised, and a box holds its high end but not its low one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

UNBOUNDED_WIDTH = 1e-3
"""The width, as a share of an objective's range, that a box's unbounded side counts for."""
MIN_RISE = 0.05
"""Added to each box's rise in the first objective, so that a box with none still gets a turn."""
CANDIDATE_BOXES = 64
"""Only so many of the largest boxes are weighed by their rise, which is slow to work out."""
JITTER = 0.15
"""How far a limit is drawn off a box's middle, as a share of the box's width.

Where one limit does not bind, equal values of another would repeat a plan.
"""


class UnexploredBoxes:
    def __init__(self, limited: int) -> None:
        """Start with one unbounded box over the `limited` objectives."""
        self.low = np.full((1, limited), -np.inf)
        self.high = np.full((1, limited), np.inf)
        self.missed = np.zeros(1, dtype=bool)
        """A solve in it found nothing new, so the next asks about the whole box at once."""
        self._random = np.random.default_rng(0)

    def __len__(self) -> int:
        return len(self.low)

    def remove(self, low: np.ndarray, high: np.ndarray, points: np.ndarray, missed: bool) -> None:
        """Cut the box (low, high] out. `points` [plan, objective] are the plans so far."""
        cut = ((self.low < high) & (self.high > low)).all(axis=1)
        if not cut.any():
            return
        lows, highs = self.low[cut], self.high[cut]
        pieces = [(self.low[~cut], self.high[~cut])]
        # Cutting the longest side first keeps the boxes near cubes, and so the plans evenly spread.
        for axis in np.argsort(-_widths(lows, highs, points).sum(axis=0), kind="stable"):
            own = np.arange(len(low)) == axis
            below, above = lows[:, axis] < low[axis], highs[:, axis] > high[axis]
            pieces.append((lows[below], np.where(own, low, highs[below])))
            pieces.append((np.where(own, high, lows[above]), highs[above]))
            lows[below, axis], highs[above, axis] = low[axis], high[axis]
        self.low, self.high = (np.concatenate(ends) for ends in zip(*pieces, strict=True))
        self.missed = np.append(self.missed[~cut], np.full(len(self) - (~cut).sum(), missed))

    def next_limits(
        self, points: np.ndarray, in_flight: Sequence[np.ndarray], halve: bool
    ) -> np.ndarray | None:
        """The ε for the largest box with no solve in flight: its middle, or else its top corner."""
        idle = np.ones(len(self), dtype=bool)
        for limits in in_flight:
            idle &= ~((self.low < limits) & (limits <= self.high)).all(axis=1)
        if not idle.any():
            return None
        volume = _widths(self.low, self.high, points).prod(axis=1)
        boxes = np.flatnonzero(idle)[np.argsort(-volume[idle], kind="stable")[:CANDIDATE_BOXES]]
        box = boxes[np.argmax(volume[boxes] * (MIN_RISE + self._rise(boxes, points)))]
        if self.missed[box] or not halve:
            return self.high[box].copy()
        low, high = _clipped(self.low[box], self.high[box], points)
        off_centre = self._random.uniform(-JITTER, JITTER, len(low)) * (len(low) > 1)
        middle = low + (high - low) * (0.5 + off_centre)
        return np.where((low < middle) & (middle < high), middle, self.high[box])

    def _rise(self, boxes: np.ndarray, points: np.ndarray) -> np.ndarray:
        """By what share of its range the first objective differs between a box's two ends."""
        first, reach = points[:, 0], UNBOUNDED_WIDTH * np.ptp(points[:, 1:], axis=0)
        tight, loose = (
            np.where((points[:, 1:] <= end[:, None] + reach).all(axis=2), first, first.max())
            for end in (self.low[boxes], self.high[boxes])
        )
        return (tight.min(axis=1) - loose.min(axis=1)) / (np.ptp(first) or 1.0)


def _clipped(low: np.ndarray, high: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, ...]:
    """The ends of boxes, clipped to the range of `points` on each limited objective."""
    least, most = points[:, 1:].min(axis=0), points[:, 1:].max(axis=0)
    return np.clip(low, least, most), np.clip(high, least, most)


def _widths(low: np.ndarray, high: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The sides [box, objective] of boxes, as shares of the range of `points`."""
    spread = np.ptp(points[:, 1:], axis=0)
    inner_low, inner_high = _clipped(low, high, points)
    inner = (inner_high - inner_low) / np.where(spread > 0, spread, 1.0)
    return inner + UNBOUNDED_WIDTH * np.isinf(high - low)
