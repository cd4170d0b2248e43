"""Stock that serves no requirement, for a location in which more stock takes less energy."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.search.levels import TargetLevels

MARGIN = 1e-3
"""Short of a requirement by this much, a target clearly does not serve it."""
JUST_OVER = 1 + 1e-7  # enough past a full freezer to start the next


def surplus_levels(levels: TargetLevels, at: int, count: int) -> np.ndarray:
    """Total stocks worth filling location `at` to: about `count` round ones or energy troughs."""
    site, members = levels.site, levels.members[at]
    least = site.materials.minimum[members].sum()
    most = min(site.locations.capacity[at], levels.ceiling[members].sum())
    if most <= least:
        return np.empty(0)
    if site.locations.freezer_energy[at] > 0:
        size = site.locations.freezer_capacity[at]
        points = (np.ceil(least / size / JUST_OVER) + np.arange(count + 1)) * size * JUST_OVER
    else:
        step = 10 ** np.ceil(np.log10((most - least) / count))
        points = np.append(np.arange(np.ceil(least / step), most / step) * step, most)
    return points[(points > least) & (points <= most)]


def topped_up(levels: TargetLevels, at: int, targets: np.ndarray, stocks: np.ndarray) -> np.ndarray:
    """Raise `targets` [plan, member] to the totals `stocks`, first where risk does not change."""
    site, members = levels.site, levels.members[at]
    cover, ceiling = risk.days_of_cover(site, targets, members), levels.ceiling[members]
    unmet = site.cumulative_need[members, np.minimum(cover, site.days - 1)]
    harmless = np.where(cover == site.days, ceiling, np.minimum(unmet - MARGIN, ceiling))
    for top in (harmless, ceiling):
        room = np.maximum(top - targets, 0)
        total = room.sum(axis=1)
        share = np.clip((stocks - targets.sum(axis=1)) / np.where(total > 0, total, 1.0), 0, 1)
        targets = targets + room * share[:, None]
    return targets


def least_energy(levels: TargetLevels) -> np.ndarray:
    """The targets [material] that use the least energy: minimums, topped up where that saves."""
    targets = levels.site.materials.minimum.copy()
    for at in np.flatnonzero(levels.saves_energy).tolist():
        members = levels.members[at]
        stocks = np.append(targets[members].sum(), surplus_levels(levels, at, 1))
        best = stocks[[levels.site.locations.energy(stocks, at).argmin()]]
        targets[members] = topped_up(levels, at, targets[None, members], best)[0]
    return targets
