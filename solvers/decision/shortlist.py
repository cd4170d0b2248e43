"""A few plans that really differ, each with what it is good at."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.objective import Objective
from solvers.decision.picking import distance_to_ideal
from solvers.decision.scaling import scaled, spreads

FEWEST, MOST = 3, 5
APART = 0.15
"""Two plans really differ when they are this share of an axis's range apart on it."""
NEARLY_BEST = 0.02
"""The last bit of an axis is often bought dearly, so a plan this near its end can stand for it."""
NEGLIGIBLE = 1e-4
"""An axis whose range is less than this share of its values tells no plans apart."""


@dataclass(frozen=True)
class Candidate:
    row: int
    strength: int | None = None
    """The axis on which it gains most on the recommended plan. None for that plan itself."""
    is_best: bool = False
    """No plan is better on that axis."""


def shortlist(
    objectives: Sequence[Objective], values: np.ndarray, recommended: int
) -> list[Candidate]:
    """The recommended row of `values` [plan, axis] first. Fewer than three only if all are alike.

    The champions of the axes are taken farthest first, and then the plans in the widest gaps.
    """
    matters = spreads(values) > NEGLIGIBLE * np.abs(values).max(axis=0)
    costs = scaled(objectives, values) * matters
    balance, gains = distance_to_ideal(objectives, values), costs[recommended] - costs
    champions = {
        int(np.where(costs[:, axis] <= NEARLY_BEST, balance, np.inf).argmin()): axis
        for axis in np.argsort(costs[recommended], kind="stable").tolist()
        if costs[recommended, axis] >= APART
    }
    chosen = [Candidate(recommended)]
    for pool, size in ((np.array(list(champions), int), MOST), (np.arange(len(values)), FEWEST)):
        pool = pool[gains[pool].max(axis=1) > 0]
        while len(pool) and len(chosen) < size:
            taken = costs[[each.row for each in chosen]]
            apart = np.abs(costs[pool, None] - taken).max(axis=2).min(axis=1)
            if apart.max() < APART:
                break
            row = int(pool[apart.argmax()])
            axis = champions.get(row, int(gains[row].argmax()))
            chosen.append(Candidate(row, axis, bool(costs[row, axis] == 0)))
    return [chosen[0], *sorted(chosen[1:], key=lambda each: (each.strength, not each.is_best))]
