"""Distributions of any shape, each held as its values at the same standard normal scores."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

_REACH, _STEP = 7, 0.125
SCORES = np.arange(-_REACH, _REACH + _STEP, _STEP)
CHANCES = np.diff(ndtr(SCORES + _STEP / 2), prepend=0.0)
"""[score]: the chance that a draw is nearest to it."""


@dataclass(frozen=True, eq=False)
class Quantiles:
    table: np.ndarray
    """[distribution, score]: never falling. A normal distribution is a straight line."""

    @classmethod
    def normal(cls, mean: float, deviation: np.ndarray) -> Quantiles:
        return cls(mean + deviation[:, None] * SCORES)

    @property
    def mean(self) -> np.ndarray:
        return np.asarray(self.table @ CHANCES)

    @property
    def deviation(self) -> np.ndarray:
        return np.asarray(np.sqrt((self.table - self.mean[:, None]) ** 2 @ CHANCES))

    def at(self, which: Any, score: Any) -> np.ndarray:
        """The values of these distributions at these scores, which broadcast together."""
        place = (np.clip(score, -_REACH, _REACH) + _REACH) / _STEP
        step = np.minimum(place.astype(np.int64), len(SCORES) - 2)
        below = self.table[which, step]
        return np.asarray(below + (place - step) * (self.table[which, step + 1] - below))

    def chance_above(self, which: np.ndarray, values: np.ndarray) -> np.ndarray:
        """[row, n]: the chance that distribution `which` [row] exceeds `values` [row, n]."""
        scores = np.empty(values.shape)
        for row, each in enumerate(which.tolist()):
            scores[row] = np.interp(values[row], self.table[each], SCORES, -np.inf, np.inf)
        return np.asarray(ndtr(-scores))
