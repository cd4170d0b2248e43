"""Sentences on why a workbook has no plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.network import Codes, Sites
from solvers.models.common.siting.checks import no_way_to

MOST_TOLD = 3
EFFORT = SolveLimits(seconds=10.0, gap=0.01)


def least_missed(model: LinearModel) -> np.ndarray | None:
    """The solution of an elastic model in which its objective `missed` is least."""
    return Solver(model).solve(Goal({"missed": 1.0}), EFFORT).values


def out_of_reach(sites: Sites, items: Codes, unreached: np.ndarray, rule: str) -> str:
    found = [
        no_way_to(sites, items, unreached, site)
        for site in np.flatnonzero(unreached.any(axis=1)).tolist()
    ]
    return told(found, f"Add a lane, let a closed site open, or ease {rule}.")


def uncovered(
    sites: Sites,
    items: Codes,
    steps: Sequence[str],
    missed: np.ndarray,
    demand: np.ndarray,
    coverage: float,
) -> list[str]:
    """`missed` [site, item, step] is what falls short of Minimum coverage. The worst come first."""
    share = coverage - missed / np.where(demand > 0, demand, 1.0)
    percent = np.floor(share * 1000 + 0.01) / 10 + 0.0
    return [
        f"In the nearest plan, {sites.name[site]} gets {percent[site, item, step]:g}% "
        f"of its {items.name[item]} in {steps[step]}, "
        f"and Minimum coverage is {coverage * 100:g}%."
        for site, item, step in sorted(np.argwhere(missed > 0).tolist(), key=lambda at: share[*at])
    ]


def told(sentences: Sequence[str], remedy: str) -> str:
    if not sentences:
        return ""
    rest = len(sentences) - MOST_TOLD
    more = [f"There {'is' if rest == 1 else 'are'} {rest:,} more like this."] if rest > 0 else []
    return " ".join(["No plan exists.", *sentences[:MOST_TOLD], *more, remedy])
