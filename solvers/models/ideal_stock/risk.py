"""When a material runs out, and how grave that is."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.data import ALL, UNMET_TOLERANCE, Index, StorageSite

LATE, TIGHT, COVER = range(3)


def days_of_cover(site: StorageSite, targets: np.ndarray, which: Index = ALL) -> np.ndarray:
    """The days that are served in full, for `targets` [material] or [plan, material]."""
    required = site.cumulative_need[which]
    if targets.ndim == 1:
        return (required <= targets[:, None] + UNMET_TOLERANCE).sum(axis=1)
    covered = np.empty(targets.shape[::-1], dtype=np.int64)
    for index, (needed, held) in enumerate(zip(required, targets.T + UNMET_TOLERANCE, strict=True)):
        covered[index] = needed.searchsorted(held, side="right")
    return covered.T


def scores(site: StorageSite, cover: np.ndarray, which: Index = ALL) -> np.ndarray:
    """[3, *cover.shape]: late, tight and cover risk in days. Only the gravest is above 0."""
    lead_time, runs_out = site.materials.lead_time[which], cover + 1
    spare = runs_out - (lead_time + site.materials.deviation[which])
    late = np.maximum(lead_time - runs_out, 0)
    tight = np.where(late > 0, 0, np.maximum(-spare, 0))
    return np.stack(
        [late, tight, np.where((spare < 0) | (cover == site.days), 0, site.days - spare)]
    )


def as_objectives(site: StorageSite, scores: np.ndarray) -> np.ndarray:
    """[n, risk objective] from `scores` [3, n]: all three if split, or else their weighted sum."""
    return scores.T if site.split_risk else (site.weights @ scores)[:, None]


def states(scores: np.ndarray) -> np.ndarray:
    """LATE, TIGHT or COVER for each column of `scores` [3, material]."""
    return np.select([scores[LATE] > 0, scores[TIGHT] > 0], [LATE, TIGHT], COVER)


def suggested_safety_stock(site: StorageSite, targets: np.ndarray) -> np.ndarray:
    """[material]: what is left of each target after the requirements of its lead time."""
    days = np.minimum(site.materials.lead_time.astype(np.int64), site.days)
    return np.maximum(targets - required_for(site, days), 0).round(9)


def required_for(site: StorageSite, days: np.ndarray) -> np.ndarray:
    """[material]: the requirements of each one's first `days` [material]."""
    return np.where(days > 0, site.cumulative_need[np.arange(len(days)), days - 1], 0.0)
