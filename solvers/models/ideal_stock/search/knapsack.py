"""The least risk that fits into a location: a multiple-choice knapsack.

The LP relaxation (a greedy walk over convex hulls) gives a dual price on space and a first answer.
Only levels whose reduced costs add up to less than the gap can be part of a better one, and a
dynamic programme over undominated (space, risk) states searches that core.
"""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.search.hull import HullSteps, hull_steps, targets_after
from solvers.models.ideal_stock.search.levels import CAPACITY_SLACK, TargetLevels

TINY = 1e-9  # a smaller difference in risk is rounding
MAX_STATES = 2000  # of the dynamic programme, in the search for the least risk of the site


def solve_knapsack(
    levels: TargetLevels, score: np.ndarray, steps: HullSteps, at: int, space: float, width: int
) -> tuple[np.ndarray, bool]:
    """The targets of location `at` that minimise `score` in `space`, and whether that is proven.

    `steps` are the location's own. Past `width` states the programme becomes a beam search.
    """
    members = levels.members[at]
    room = max(space * CAPACITY_SLACK - levels.site.materials.minimum[members].sum(), 0.0)
    greedy = steps.only(steps.greedy_fit(room))
    best = targets_after(levels, greedy, members, np.array([len(greedy)]))[0]
    if len(greedy) == len(steps):
        return best, True

    count = int(np.cumsum(steps.size).searchsorted(room, side="right"))
    price, room = steps.gain[count], room - steps.size[:count].sum()
    base = levels.material.searchsorted(np.arange(len(levels.ceiling)))
    np.maximum.at(base, steps.material[:count], steps.level[:count])
    more = levels.quantity - levels.quantity[base[levels.material]]
    change = score - score[base[levels.material]]
    reduced_cost = change + price * more
    least = -float(greedy.gain[count:] @ greedy.size[count:])

    others = np.setdiff1d(np.flatnonzero(levels.location == at), base)
    others = others[reduced_cost[others] <= least + price * room + TINY]
    others = others[reduced_cost[others].argsort(kind="stable")]
    used, total, is_proven = np.zeros(1), np.zeros(1), True
    trail: list[tuple[np.ndarray, np.ndarray]] = []
    for material in dict.fromkeys(levels.material[others].tolist()):
        gap = least + price * room + TINY
        options = others[(levels.material[others] == material) & (reduced_cost[others] <= gap)]
        if not len(options):
            break
        options = np.append(base[material], options)
        used = np.add.outer(used, more[options]).ravel()
        total = np.add.outer(total, change[options]).ravel()
        rows = _undominated_states(used, total, np.flatnonzero(total + price * used <= gap))
        if len(rows) > width:
            # Those near the capacity are the likeliest to end as a full load.
            estimate = total[rows] + price * (used[rows] + np.abs(used[rows] - room) / 10)
            rows, is_proven = rows[estimate.argsort(kind="stable")[:width]], False
        if not len(rows):
            break
        used, total = used[rows], total[rows]
        trail.append((rows // len(options), options[rows % len(options)]))
        row = int(np.where(used <= room, total, np.inf).argmin())
        if used[row] <= room and total[row] < least - TINY:
            least, chosen = float(total[row]), base.copy()
            for parents, taken in reversed(trail):
                chosen[levels.material[taken[row]]], row = taken[row], parents[row]
            best = levels.quantity[chosen[members]]
    return best, is_proven


def _undominated_states(used: np.ndarray, total: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Those of `rows` whose risk `total` is below that of every row with less space `used`."""
    rows = rows[np.lexsort((total[rows], used[rows]))]
    before = np.minimum.accumulate(np.append(np.inf, total[rows]))[:-1]
    return rows[total[rows] < before - TINY]


def least_risk(levels: TargetLevels, axis: int) -> tuple[np.ndarray, bool]:
    """The targets [material] with the least of risk objective `axis`, and if that is proven."""
    site, score = levels.site, levels.risks[:, axis]
    steps = hull_steps(levels, score)
    where = site.materials.location[steps.material]
    targets, is_proven = site.materials.minimum.copy(), True
    for at in np.unique(where).tolist():
        own, space = steps.only(where == at), site.locations.capacity[at]
        best, is_optimal = solve_knapsack(levels, score, own, at, space, MAX_STATES)
        targets[levels.members[at]] = best
        is_proven &= is_optimal
    return targets, is_proven
