"""The few plans set before the planner: a shortlist of some that really differ, and their pins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.objective import Objective, deciding
from solvers.core.plan import Plan
from solvers.decision.picking import distance_to_ideal, scaled, spreads

MIN_LENGTH, MAX_LENGTH = 3, 5
MIN_DISTANCE = 0.15
"""Two plans really differ when they are this share of an axis's range apart on it."""
NEARLY_BEST = 0.02
"""The last bit of an axis is often bought dearly, so a plan this near its end can stand for it."""
NEGLIGIBLE = 1e-4
"""An axis whose range is less than this share of its values tells no plans apart."""


@dataclass(frozen=True)
class Candidate:
    """A plan on the shortlist, and the axis on which it is strong."""

    row: int
    strong_axis: int | None = None
    """The axis for which it is listed. None for the recommended plan."""
    is_best: bool = False
    """No plan is better on that axis."""


def shortlist(
    objectives: Sequence[Objective], values: np.ndarray, recommended: int
) -> list[Candidate]:
    """Three to five rows of `values` [plan, axis] that really differ, the recommended one first.

    Each axis offers the plan with the best net gain on it, and then one near its extreme. The best
    other net gains fill the list. It is shorter only where all plans are alike.
    """
    matters = spreads(values) > NEGLIGIBLE * np.abs(values).max(axis=0)
    costs = scaled(objectives, values) * matters
    balance, gains = distance_to_ideal(objectives, values), costs[recommended] - costs
    net_gains = gains - _sacrifice(objectives, gains)[:, None]
    order = np.argsort(-net_gains.max(axis=0)).tolist()
    axes = [axis for axis in order if gains[:, axis].max() > 0]
    best_trades = [(int(net_gains[:, axis].argmax()), axis) for axis in axes]
    most_balanced = np.where(costs <= NEARLY_BEST, balance[:, None], np.inf).argmin(axis=0)
    extremes = [(int(most_balanced[axis]), axis) for axis in axes]
    chosen = [Candidate(recommended)]
    distance = np.abs(gains).max(axis=1)

    def add(row: int, axis: int) -> None:
        """Shortlist the plan for that axis, and update each plan's distance to the list."""
        chosen.append(Candidate(row, axis, bool(costs[row, axis] == 0)))
        np.minimum(distance, np.abs(costs - costs[row]).max(axis=1), out=distance)

    for row, axis in (*best_trades, *extremes):
        if len(chosen) < MAX_LENGTH and min(gains[row, axis], distance[row]) >= MIN_DISTANCE:
            add(row, axis)
    while len(chosen) < MIN_LENGTH:
        eligible = np.where((gains > 0) & (distance >= MIN_DISTANCE)[:, None], net_gains, -np.inf)
        if np.isinf(eligible.max()):
            break
        add(*divmod(int(eligible.argmax()), len(objectives)))
    return [
        chosen[0],
        *sorted(chosen[1:], key=lambda c: (c.strong_axis, -costs[c.row, c.strong_axis])),
    ]


def _sacrifice(objectives: Sequence[Objective], gains: np.ndarray) -> np.ndarray:
    """Each plan's largest loss in `gains` [plan, axis], on the derived axes if there are any."""
    totals = ~deciding(objectives)
    return np.asarray(np.maximum(-(gains[:, totals] if totals.any() else gains), 0).max(axis=1))


@dataclass(frozen=True)
class Pin:
    """A plan that the planner has set aside, with what they wrote about it."""

    plan: Plan
    label: str = ""
    note: str = ""
