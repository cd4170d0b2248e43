"""The selection that makes NRGA of NSGA-II (Al Jadaan, Rajamani and Rao, 2009)."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.core.selection import Selection
from scipy.stats import rankdata


class RankRoulette(Selection):
    """One roulette draws a front, and another a member of it."""

    def _do(
        self, problem: Any, pop: Any, n_select: int, n_parents: int, *_: Any, **options: Any
    ) -> np.ndarray:
        # pymoo ranks only those that keep the rules. The others follow, the nearest first.
        violation = pop.get("CV")[:, 0]
        rank, crowding = (pop.get(name).astype(float) for name in ("rank", "crowding"))
        fronts = np.where(violation > 0, len(pop) + violation, rank)
        odds = chances(fronts, np.where(violation > 0, 0.0, crowding))
        return options["random_state"].choice(len(pop), (n_select, n_parents), p=odds)


def chances(fronts: np.ndarray, crowding: np.ndarray) -> np.ndarray:
    """Each member's. Of n fronts the best has n shares and the worst 1, and so within a front."""
    shares = rankdata(-fronts, method="dense")
    odds = np.zeros(len(fronts))
    for share in np.unique(shares):
        places = rankdata(crowding[shares == share])
        odds[shares == share] = share * places / places.sum()
    return odds / odds.sum()
