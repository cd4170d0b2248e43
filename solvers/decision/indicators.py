"""Quality indicators of fronts, whose points [plan, objective] are minimised, and their ranking."""

from __future__ import annotations

from collections.abc import Sequence

import moocore
import numpy as np
from scipy.spatial import KDTree

MIN_DIFFERENCE = 0.005
"""The share of an objective's range by which two plans must differ to count as two."""
REFERENCE_POINT = 1.1
"""The hypervolume's reference point, on every normalised objective."""
EXACT_OBJECTIVES = 4
EXACT_POINTS = 300
"""The hypervolume is exact up to so many objectives or points. Past both, that takes seconds."""
SAMPLES = 100_000


def normalised(fronts: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Scale each objective from 0, the best in any of the fronts, to 1, the worst in any."""
    points = np.vstack(fronts)
    if not len(points):
        return list(fronts)
    spread = np.ptp(points, axis=0)
    # Rounding noise in an objective that never varies must not be blown up to a full range.
    spread[spread <= 1e-9 * np.abs(points).max(axis=0)] = np.inf
    return [(front - points.min(axis=0)) / spread for front in fronts]


def joint_front(fronts: Sequence[np.ndarray]) -> np.ndarray:
    """The points that no point of any front dominates."""
    points = np.vstack(fronts)
    return points[moocore.is_nondominated(points)] if len(points) else points


def count_distinct(points: np.ndarray) -> int:
    """How many points differ visibly: the size of a greedy subset in which any two do."""
    (scaled,) = normalised([points])
    left = scaled[np.lexsort(scaled.T[::-1])]
    count = 0
    while len(left):
        left = left[np.abs(left - left[0]).max(axis=1) > MIN_DIFFERENCE]
        count += 1
    return count


def hypervolume(points: np.ndarray) -> float:
    """The volume that normalised points dominate. A large front is sampled, repeatably."""
    if not len(points):
        return 0.0
    reference = np.full(points.shape[1], REFERENCE_POINT)
    if points.shape[1] == 1:
        return max(REFERENCE_POINT - float(points.min()), 0.0)
    if points.shape[1] <= EXACT_OBJECTIVES or len(points) <= EXACT_POINTS:
        return float(moocore.hypervolume(points, ref=reference))
    return float(moocore.hv_approx(points, ref=reference, nsamples=SAMPLES))


def igd_plus(points: np.ndarray, reference: np.ndarray) -> float:
    """IGD+: how far, on average, the points fall short of each point of the reference front."""
    if not len(points):
        return np.nan
    if points.shape[1] == 1:
        return float(np.maximum(points.min() - reference, 0).mean())
    return float(moocore.igd_plus(points, reference))


def mean_ideal_distance(points: np.ndarray) -> float:
    """MID: the mean distance of normalised points from their ideal, the origin."""
    return float(np.linalg.norm(points, axis=1).mean()) if len(points) else np.nan


def diversity(points: np.ndarray) -> float:
    """DI: the diagonal of the box around the points."""
    return float(np.linalg.norm(np.ptp(points, axis=0))) if len(points) else np.nan


def spacing(points: np.ndarray) -> float:
    """Schott's SP: the deviation of the city-block distances to each point's nearest neighbour."""
    if len(points) < 2:
        return np.nan
    distances, _ = KDTree(points).query(points, k=2, p=1)
    return float(distances[:, 1].std(ddof=1))


def topsis(measures: np.ndarray, more_is_better: Sequence[bool]) -> np.ndarray:
    """TOPSIS closeness (Hwang and Yoon, 1981) of each row of `measures` [alternative, measure].

    From 0 (worst on all) to 1 (best on all), with equal weights. Rows that are all alike get 0.5.
    """
    lengths = np.linalg.norm(measures, axis=0)
    gains = measures / np.where(lengths > 0, lengths, 1.0) * np.where(more_is_better, 1.0, -1.0)
    to_best = np.linalg.norm(gains - gains.max(axis=0), axis=1)
    to_worst = np.linalg.norm(gains - gains.min(axis=0), axis=1)
    both = to_best + to_worst
    return np.divide(to_worst, both, out=np.full(len(gains), 0.5), where=both > 0)
