"""Which of a front's plans to recommend, and the scaling that makes their objectives comparable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.core.model import Model
from solvers.core.objective import Objective, deciding, headline_axis, position, signs, sole_axis
from solvers.core.plan import Plan

BALANCED = "balanced"


def pick(model: Model, data: Any, plans: Sequence[Plan], by: str | None = None) -> int:
    """The position of the plan that is best `by` a key or `balanced`, or the model's default."""
    objectives = model.objectives(data)
    if by is None and (sole := sole_axis(objectives)) is not None:
        by = objectives[sole].key
    if by is None and (default := model.default_pick(data, plans)) is not None:
        return default
    values = made_finite(objectives, np.array([plan.values for plan in plans]))
    distance = distance_to_ideal(objectives, values)
    if by is None or by == BALANCED:
        return int(distance.argmin())
    axis = position(objectives, by)
    # Many plans share a best value such as no shortage; the headline, then balance, settle it.
    costs, headline = values * signs(objectives), headline_axis(objectives)
    ties = [distance] if headline is None else [distance, costs[:, headline]]
    return int(np.lexsort([*ties, costs[:, axis]])[0])


def made_finite(objectives: Sequence[Objective], values: np.ndarray) -> np.ndarray:
    """`values` [plan, axis] fit for arithmetic, in the same order. A missing value is the worst.

    An infinite or missing value is put as far past the known ones as those are apart.
    """
    if (is_known := np.isfinite(values)).all():
        return values
    costs = values * signs(objectives)
    known = np.where(is_known | ~is_known.any(axis=0), np.where(is_known, costs, 0.0), np.nan)
    ends = np.array([np.nanmin(known, axis=0), np.nanmax(known, axis=0)])
    past = np.where(costs < 0, ends[0] - spreads(ends), ends[1] + spreads(ends))
    return np.asarray(np.where(is_known, costs, past) * signs(objectives))


def distance_to_ideal(objectives: Sequence[Objective], values: np.ndarray) -> np.ndarray:
    """Each plan's Euclidean distance from the ideal point, with objectives scaled from 0 to 1."""
    return np.linalg.norm(scaled(objectives, values)[:, deciding(objectives)], axis=1)


def spreads(values: np.ndarray) -> np.ndarray:
    """The range of each axis of `values` [plan, axis]. Never 0, so that it can divide."""
    spread, size = np.ptp(values, axis=0), np.abs(values).max(axis=0)
    return np.where(spread > 0, spread, np.where(size > 0, size, 1.0))


def scaled(objectives: Sequence[Objective], values: np.ndarray) -> np.ndarray:
    """`values` [plan, axis] with each axis scaled from 0 (the best of them) to 1 (the worst)."""
    costs = values * signs(objectives)
    return np.asarray((costs - costs.min(axis=0)) / spreads(values))
