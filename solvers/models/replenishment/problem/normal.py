"""The standard normal distribution as a table, so that the evaluator and the kernels agree."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

REACH, STEPS_A_UNIT = 5.5, 128
"""Past so many standard deviations, an error counts as impossible."""
_Z = np.linspace(-REACH, REACH, int(2 * REACH * STEPS_A_UNIT) + 1)
TABLE = np.column_stack([np.exp(-(_Z**2) / 2) / np.sqrt(2 * np.pi) - _Z * ndtr(-_Z), ndtr(-_Z)])
"""[step, 2]: the normal loss function, and the chance of exceeding z."""
TABLE[0], TABLE[-1] = (REACH, 1.0), 0.0


def shortfall(
    stock: np.ndarray, deviation: np.ndarray, noise: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The mean backlog and the chance of one, where a normal error in use comes off `stock`."""
    chance = (stock < -noise).astype(float)
    backlog = -stock * chance
    near = np.flatnonzero((np.abs(stock) < REACH * deviation) & (deviation > noise))
    place = (stock[near] / deviation[near] + REACH) * STEPS_A_UNIT
    step = np.minimum(place.astype(np.int64), len(TABLE) - 2)
    found = TABLE[step] + (place - step)[:, None] * (TABLE[step + 1] - TABLE[step])
    backlog[near], chance[near] = found[:, 0] * deviation[near], found[:, 1]
    return backlog, chance


def use_factor(deviation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the variance of max(0, 1 + deviation × z)."""
    z = 1 / np.maximum(deviation, 1e-3)
    density, inside = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi), ndtr(z)
    mean = inside + deviation * density
    return mean, (1 + deviation**2) * inside + deviation * density - mean**2
