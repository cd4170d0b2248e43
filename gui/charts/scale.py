"""The range of one axis, with round ends and ticks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gui import formats
from solvers.core.schema import Kind

MOST_STRETCH = 2.5
"""A plan to compare with may stretch an axis this far. Further off, it is drawn past the end."""


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float
    only: float | None = None
    """The one value on an axis where all plans agree. Other ticks would mean nothing."""

    def share(self, values: Any) -> Any:
        """0 at the low end and 1 at the high end."""
        return (values - self.low) / (self.high - self.low)

    def value(self, share: float) -> float:
        """Rounded to what a mouse can mean, so that a limit reads as a round number."""
        decimals = 3 - math.floor(math.log10(self.high - self.low))
        return round(self.low + share * (self.high - self.low), decimals)

    def holds(self, values: np.ndarray) -> bool:
        return self.only is None and bool(((values >= self.low) & (values <= self.high)).all())

    def ticks(self, kind: Kind, most: int = 9) -> list[tuple[float, str]]:
        if self.only is not None:
            return [(self.only, formats.rounded(self.only, kind))]
        steps = round((self.high - self.low) / self.step)
        largest = max(abs(self.low), abs(self.high))
        every = math.ceil(steps / max(1, most - 1))
        values = [self.low + index * self.step for index in range(0, steps + 1, every)]
        return [(value, formats.tick(value, self.step, largest, kind)) for value in values]


def fitted(values: np.ndarray, comparisons: Sequence[float] = ()) -> Scale:
    known = values if len(values) else np.array(comparisons or [0.0])
    low, high = float(known.min()), float(known.max())
    reach = math.inf if _agree(low, high) else (high - low) * MOST_STRETCH
    near = [value for value in comparisons if high - reach <= value <= low + reach]
    low, high = min([low, *near]), max([high, *near])
    only = None
    if _agree(low, high):
        only = low
        room = abs(low) / 10
        low, high = (min(low, 0.0), 1.0) if _agree(low, 0) else (low - room, high + room)
    rough = (high - low) / 6
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    ends = min(low, math.floor(low / step) * step), max(high, math.ceil(high / step) * step)
    return Scale(*ends, step, only)


def _agree(low: float, high: float) -> bool:
    return math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-9)
