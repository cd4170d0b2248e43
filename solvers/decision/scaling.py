"""Objectives in different units, made comparable."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.objective import Objective, signs


def spreads(values: np.ndarray) -> np.ndarray:
    """The range of each axis of `values` [plan, axis]. Never 0, so that it can divide."""
    spread, size = np.ptp(values, axis=0), np.abs(values).max(axis=0)
    return np.where(spread > 0, spread, np.where(size > 0, size, 1.0))


def scaled(objectives: Sequence[Objective], values: np.ndarray) -> np.ndarray:
    """`values` [plan, axis] from 0 (the best of them) to 1 (the worst)."""
    costs = values * signs(objectives)
    return np.asarray((costs - costs.min(axis=0)) / spreads(values))
