"""A few plans that really differ, each with what it is good at."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.objective import Objective, deciding
from solvers.core.plan import Plan
from solvers.decision.picking import distance_to_ideal, scaled, spreads

FEWEST, MOST = 3, 5
MIN_DISTANCE = 0.15
"""Two plans really differ when they are this share of an axis's range apart on it."""
NEARLY_BEST = 0.02
"""The last bit of an axis is often bought dearly, so a plan this near its end can stand for it."""
NEGLIGIBLE = 1e-4
"""An axis whose range is less than this share of its values tells no plans apart."""


@dataclass(frozen=True)
class Candidate:
    row: int
    strong_axis: int | None = None
    """The axis for which it is listed. None for the recommended plan."""
    is_best: bool = False
    """No plan is better on that axis."""


def shortlist(
    objectives: Sequence[Objective], values: np.ndarray, recommended: int
) -> list[Candidate]:
    """The recommended row of `values` [plan, axis] first. Fewer than three only if all are alike.

    For each axis, the bargain is considered first and then the champion. Should those be too few,
    the best other deals fill the list.
    """
    matters = spreads(values) > NEGLIGIBLE * np.abs(values).max(axis=0)
    costs = scaled(objectives, values) * matters
    balance, gains = distance_to_ideal(objectives, values), costs[recommended] - costs
    deals = gains - _price(objectives, gains)[:, None]
    axes = [axis for axis in np.argsort(-deals.max(axis=0)).tolist() if gains[:, axis].max() > 0]
    bargains = [(int(deals[:, axis].argmax()), axis) for axis in axes]
    champions = [
        (int(np.where(costs[:, axis] <= NEARLY_BEST, balance, np.inf).argmin()), axis)
        for axis in axes
    ]
    chosen = [Candidate(recommended)]
    apart = np.abs(gains).max(axis=1)

    def take(row: int, axis: int) -> None:
        chosen.append(Candidate(row, axis, bool(costs[row, axis] == 0)))
        np.minimum(apart, np.abs(costs - costs[row]).max(axis=1), out=apart)

    for row, axis in (*bargains, *champions):
        if len(chosen) < MOST and min(gains[row, axis], apart[row]) >= MIN_DISTANCE:
            take(row, axis)
    while len(chosen) < FEWEST:
        open_deals = np.where((gains > 0) & (apart >= MIN_DISTANCE)[:, None], deals, -np.inf)
        if np.isinf(open_deals.max()):
            break
        take(*divmod(int(open_deals.argmax()), len(objectives)))
    return [
        chosen[0],
        *sorted(chosen[1:], key=lambda c: (c.strong_axis, -costs[c.row, c.strong_axis])),
    ]


def _price(objectives: Sequence[Objective], gains: np.ndarray) -> np.ndarray:
    """What each plan gives up: on the totals where the model has any, or else at the most."""
    totals = ~deciding(objectives)
    return np.asarray(np.maximum(-(gains[:, totals] if totals.any() else gains), 0).max(axis=1))


@dataclass(frozen=True)
class Pin:
    plan: Plan
    label: str = ""
    note: str = ""
