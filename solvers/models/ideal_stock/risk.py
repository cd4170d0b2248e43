"""When a material runs out, and how grave that is."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.data import SHORT_BY, Site

LATE, TIGHT, COVER = range(3)
Which = slice | np.ndarray
EVERY_MATERIAL = slice(None)


def days_of_cover(site: Site, targets: np.ndarray, which: Which = EVERY_MATERIAL) -> np.ndarray:
    """The days that are served in full, for `targets` [material] or [plan, material]."""
    required = site.required[which]
    if targets.ndim == 1:
        return (required <= targets[:, None] + SHORT_BY).sum(axis=1)
    covered = np.empty(targets.shape[::-1], dtype=np.int64)
    for index, (needed, held) in enumerate(zip(required, targets.T + SHORT_BY, strict=True)):
        covered[index] = needed.searchsorted(held, side="right")
    return covered.T


def scores(site: Site, cover: np.ndarray, which: Which = EVERY_MATERIAL) -> np.ndarray:
    """[late, tight and cover, *cover.shape]. Only the gravest of the three is above 0."""
    lead_time, runs_out = site.materials.lead_time[which], cover + 1
    spare = runs_out - (lead_time + site.materials.deviation[which])
    late = np.maximum(lead_time - runs_out, 0)
    tight = np.where(late > 0, 0, np.maximum(-spare, 0))
    return np.stack(
        [late, tight, np.where((spare < 0) | (cover == site.days), 0, site.days - spare)]
    )


def as_objectives(site: Site, three: np.ndarray) -> np.ndarray:
    """From [late, tight and cover, n] to [n, risk objective]."""
    return three.T if site.split_risk else (site.weights @ three)[:, None]


def states(three: np.ndarray) -> np.ndarray:
    """LATE, TIGHT or COVER for each material."""
    return np.select([three[LATE] > 0, three[TIGHT] > 0], [LATE, TIGHT], COVER)


def suggested_safety_stock(site: Site, targets: np.ndarray) -> np.ndarray:
    days = np.minimum(site.materials.lead_time.astype(np.int64), site.days)
    meanwhile = np.where(days > 0, site.required[np.arange(len(days)), days - 1], 0)
    return np.maximum(targets - meanwhile, 0).round(9)
