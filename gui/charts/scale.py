"""The range of one axis, with round ends and ticks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gui import formats
from solvers.core.objective import Limit
from solvers.core.schema import Kind

MAX_STRETCH = 2.5
"""A plan to compare with may stretch an axis this far. Further off, it is drawn past the end."""
BRUSH_DECIMALS = 3
"""Digits kept after the first of an axis's range, so that a brushed limit is a round number."""
TARGET_INTERVALS = 6


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float
    only: float | None = None
    """The one value on an axis where all plans agree. Other ticks would mean nothing."""

    def share(self, values: Any) -> Any:
        """Return how far along the scale the values are: 0 at the low end and 1 at the high end."""
        return (values - self.low) / (self.high - self.low)

    def limit(self, key: str, shares: Iterable[float]) -> Limit:
        """Make the limit between two shares. Past an end it is open, for better plans to come."""
        low, high = sorted(shares)
        return Limit(
            key,
            -math.inf if low <= 0 else self._rounded_value_at(min(low, 1)),
            math.inf if high >= 1 else self._rounded_value_at(max(high, 0)),
        )

    def _rounded_value_at(self, share: float) -> float:
        """Return the value at that share of the scale, rounded to suit the scale's span."""
        decimals = BRUSH_DECIMALS - math.floor(math.log10(self.high - self.low))
        return round(self.low + share * (self.high - self.low), decimals)

    def covers(self, values: np.ndarray) -> bool:
        """Return whether the finite values lie on the scale. Never for a scale of one value."""
        values = values[np.isfinite(values)]
        return self.only is None and bool(((values >= self.low) & (values <= self.high)).all())

    def ticks(self, kind: Kind, max_count: int = 9) -> list[tuple[float, str]]:
        """Return at most `max_count` evenly spaced ticks, as (value, label)."""
        if self.only is not None:
            return [(self.only, formats.short_text(self.only, kind))]
        steps = round((self.high - self.low) / self.step)
        largest = max(abs(self.low), abs(self.high))
        every = math.ceil(steps / max(1, max_count - 1))
        values = [self.low + index * self.step for index in range(0, steps + 1, every)]
        return [(value, formats.tick_label(value, self.step, largest, kind)) for value in values]


def fit_scale(
    values: np.ndarray, comparisons: Sequence[float] = (), kind: Kind = Kind.NUMBER
) -> Scale:
    """Return a scale with round ends that covers the values, and any `comparisons` near them.

    Missing and infinite values take no part.
    """
    values, comparisons = values[np.isfinite(values)], list(filter(math.isfinite, comparisons))
    known = values if len(values) else np.array(comparisons or [0.0])
    low, high = float(known.min()), float(known.max())
    reach = math.inf if _is_close(low, high) else (high - low) * MAX_STRETCH
    near = [value for value in comparisons if high - reach <= value <= low + reach]
    low, high = min([low, *near]), max([high, *near])
    only = None
    if _is_close(low, high):
        only = low
        room = abs(low) / 10
        low, high = (min(low, 0.0), 1.0) if _is_close(low, 0) else (low - room, high + room)
    step = round_step((high - low) / TARGET_INTERVALS)
    if kind is Kind.WHOLE:
        step = max(step, 1.0)
    ends = min(low, math.floor(low / step) * step), max(high, math.ceil(high / step) * step)
    return Scale(*ends, step, only)


def round_step(rough: float) -> float:
    """Return the least step of the form 1, 2 or 5 × 10^k that is at least `rough`."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)


def _is_close(low: float, high: float) -> bool:
    """Return whether two numbers agree to within 1e-9, relatively or absolutely."""
    return math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-9)
