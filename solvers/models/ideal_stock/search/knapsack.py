"""The least risk that fits into a location: a multiple-choice knapsack.

The hull gives a price on space, and a start. At that price each level has a regret, and only
levels whose regrets add up to less than the gap to the bound can be part of a better answer.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock.search.hull import Steps, walked
from solvers.models.ideal_stock.search.levels import SAFELY, Levels

TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Packing:
    targets: np.ndarray
    """Of the location's materials."""
    is_best: bool


def pack(
    levels: Levels, score: np.ndarray, steps: Steps, at: int, space: float, width: int
) -> Packing:
    """`steps` are the location's own. At most `width` partial answers are kept at a time."""
    members = levels.members[at]
    room = max(space * SAFELY - levels.site.materials.minimum[members].sum(), 0.0)
    greedy = steps.only(steps.fitting(room))
    best = walked(levels, greedy, members, np.array([len(greedy)]))[0]
    if len(greedy) == len(steps):
        return Packing(best, True)

    count = int(np.cumsum(steps.size).searchsorted(room, side="right"))
    price, room = steps.gain[count], room - steps.size[:count].sum()
    base = levels.material.searchsorted(np.arange(len(levels.ceiling)))
    np.maximum.at(base, steps.material[:count], steps.level[:count])
    more = levels.quantity - levels.quantity[base[levels.material]]
    change = score - score[base[levels.material]]
    regret = change + price * more
    least = -float(greedy.gain[count:] @ greedy.size[count:])

    others = np.setdiff1d(np.flatnonzero(levels.location == at), base)
    others = others[regret[others] <= least + price * room + TINY]
    others = others[regret[others].argsort(kind="stable")]
    used, total, is_best = np.zeros(1), np.zeros(1), True
    trail: list[tuple[np.ndarray, np.ndarray]] = []
    for material in dict.fromkeys(levels.material[others].tolist()):
        gap = least + price * room + TINY
        options = others[(levels.material[others] == material) & (regret[others] <= gap)]
        if not len(options):
            break
        options = np.append(base[material], options)
        used = np.add.outer(used, more[options]).ravel()
        total = np.add.outer(total, change[options]).ravel()
        rows = _promising(used, total, np.flatnonzero(total + price * used <= gap))
        if len(rows) > width:
            # Those near the brim are the likeliest to end as a full load.
            doubt = total[rows] + price * (used[rows] + np.abs(used[rows] - room) / 10)
            rows, is_best = rows[doubt.argsort(kind="stable")[:width]], False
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
    return Packing(best, is_best)


def _promising(used: np.ndarray, total: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Those of `rows` that have less risk than any that takes less space."""
    rows = rows[np.lexsort((total[rows], used[rows]))]
    before = np.minimum.accumulate(np.append(np.inf, total[rows]))[:-1]
    return rows[total[rows] < before - TINY]
