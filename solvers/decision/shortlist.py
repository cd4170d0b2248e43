"""The few plans set before the planner: a shortlist of trades worth making, and their pins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.objective import Objective, headline_axis, signs
from solvers.core.plan import Plan
from solvers.decision.picking import scaled
from solvers.decision.trade_off import parts_of_headline, scales

MIN_LENGTH, MAX_LENGTH = 3, 5
MAX_ON_ONE_AXIS = 2
MIN_DISTANCE = 0.15
"""Two plans really differ when they are this share of the fair trades' range apart on an axis."""
NEARLY_BEST = 0.02
"""The last bit of an axis is often bought dearly, so a plan this near its end can stand for it."""
MIN_GAIN = 0.02
"""A gain below this share of an axis's value is no reason to change plans."""
TOTAL_WEIGHT = 3.0
"""How many times a loss on a total counts: no plan can change most of it, such as the goods."""
MIN_SAVING = 0.25
"""The least that a part of a total must save, as a share of what the total rises by."""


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
    """Up to five rows of `values` [plan, axis] that really differ, the recommended one first.

    Only fair trades are listed. Each axis offers its best one, and then the one that goes furthest.
    The next best fill the list up to three.
    """
    merit = _merits(objectives, values, recommended)
    is_fair = np.isfinite(merit)
    # Absurd plans must not stretch the ranges, or all the sensible ones would look alike.
    rows = np.union1d(np.flatnonzero(is_fair.any(axis=1)), [recommended])
    is_main = np.array([each.is_main for each in objectives])
    costs, merit, is_fair = scaled(objectives, values[rows]) * is_main, merit[rows], is_fair[rows]
    is_best = values[rows] * signs(objectives) == (values * signs(objectives)).min(axis=0)
    first = int(np.searchsorted(rows, recommended))
    chosen: list[tuple[int, int]] = []

    def offer(axis: int, wanted: np.ndarray) -> None:
        """List the best trade on `axis` among the `wanted` plans that differ from those listed."""
        rivals = [first, *(row for row, strong in chosen if strong == axis)]
        listed = costs[[first, *(row for row, _ in chosen)]]
        differs = np.abs(costs[:, None] - listed).max(axis=2).min(axis=1) >= MIN_DISTANCE
        differs &= np.abs(costs[:, axis, None] - costs[rivals, axis]).min(axis=1) >= MIN_DISTANCE
        merits = np.where(wanted & differs, merit[:, axis], -np.inf)
        has_room = len(chosen) + 1 < MAX_LENGTH and len(rivals) <= MAX_ON_ONE_AXIS
        if has_room and np.isfinite(merits.max()):
            chosen.append((int(merits.argmax()), axis))

    axes = [axis for axis in np.argsort(-merit.max(axis=0)).tolist() if is_fair[:, axis].any()]
    for axis in axes:
        offer(axis, is_fair[:, axis])
    for axis in axes:
        offer(axis, costs[:, axis] <= costs[is_fair[:, axis], axis].min() + NEARLY_BEST)
    for axis in axes:
        if len(chosen) + 1 < MIN_LENGTH:
            offer(axis, is_fair[:, axis])
    chosen.sort(key=lambda each: (each[1], -costs[each]))
    others = (Candidate(int(rows[row]), axis, bool(is_best[row, axis])) for row, axis in chosen)
    return [Candidate(recommended), *others]


def _merits(objectives: Sequence[Objective], values: np.ndarray, recommended: int) -> np.ndarray:
    """[plan, axis]: the relative gain on the recommended plan less its price, or -inf if unfair.

    The price is the relative loss on the headline. With no headline, and for the headline itself,
    it is the largest on any axis that decides.
    """
    base, headline = values[recommended], headline_axis(objectives)
    is_main = np.array([each.is_main for each in objectives])
    saved = (base - values) * signs(objectives) * is_main
    gains = saved / scales(objectives, base, values)
    # A loss from nothing, such as the first shortage, is measured by how large it can get.
    sizes = np.maximum(scales(objectives, base, base), np.ptp(values, axis=0))
    price = np.maximum(-saved / sizes, 0).max(axis=1, keepdims=True) * np.ones(len(objectives))
    is_fair = gains >= MIN_GAIN
    if headline is not None:
        loss = np.maximum(-saved[:, [headline]], 0)
        weight = TOTAL_WEIGHT if objectives[headline].derived else 1.0
        relative = weight * loss / scales(objectives, base, values)[:, [headline]]
        price = np.where(np.arange(len(objectives)) == headline, price, relative)
        is_fair &= ~parts_of_headline(objectives) | (saved >= MIN_SAVING * loss)
    return np.where(is_fair & (gains >= price), gains - price, -np.inf)


@dataclass(frozen=True)
class Pin:
    """A plan that the planner has set aside, with what they wrote about it."""

    plan: Plan
    label: str = ""
    note: str = ""
