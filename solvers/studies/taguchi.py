"""Taguchi's three-level orthogonal arrays, and his signal-to-noise ratios."""

from __future__ import annotations

import itertools

import numpy as np

_COLUMNS = (
    *((1, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0)),
    *((0, 0, 1), (1, 0, 1), (2, 0, 1), (0, 1, 1), (1, 1, 1), (2, 1, 1)),
    *((0, 2, 1), (1, 2, 1), (2, 2, 1)),
)
"""Each column is a sum, modulo 3, of these multiples of the digits of the row's number."""


def orthogonal_array(factors: int) -> np.ndarray:
    """Levels 0 to 2 [experiment, factor]: L9 for up to 4 factors, and L27 for up to 13."""
    digits = 2 if factors <= 4 else 3
    rows = np.array(list(itertools.product(range(3), repeat=digits)))
    return rows @ np.array(_COLUMNS)[:factors, :digits].T % 3


def signal_to_noise(responses: np.ndarray, more_is_better: bool) -> float:
    """In decibels, of which more is always better. NaN where a response leaves it undefined."""
    if not (responses > 0).all():
        return np.nan
    return float(-10 * np.log10(np.mean(responses ** (-2.0 if more_is_better else 2.0))))
