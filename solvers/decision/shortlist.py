"""The few plans set before the planner: a shortlist of trades worth making, and their pins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.objective import Objective, headline_axis, signs
from solvers.core.plan import Plan
from solvers.core.schema import Kind
from solvers.decision.picking import made_finite, scaled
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
SIDE_WEIGHT = 0.1
"""How much a loss beside the headline counts, which has priced most of it already."""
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
    is_known, values = np.isfinite(values), made_finite(objectives, values)
    # No gain can be stated on a value that either plan lacks.
    merit = np.where(
        is_known & is_known[recommended], _merits(objectives, values, recommended), -np.inf
    )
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
    """[plan, axis]: the relative gain on the recommended plan less its price, or -inf if unfair."""
    base = values[recommended]
    saved = (base - values) * signs(objectives) * [each.is_main for each in objectives]
    gains = saved / scales(objectives, base, values)
    price = _prices(objectives, base, values, saved)
    return np.where(gains >= np.maximum(price, MIN_GAIN), gains - price, -np.inf)


def _prices(
    objectives: Sequence[Objective], base: np.ndarray, values: np.ndarray, saved: np.ndarray
) -> np.ndarray:
    """[plan, axis]: the relative gain on that axis which would make up for the plan's losses.

    It is the relative loss on the headline, unless another is out of all proportion to that. With
    no headline, and for the headline itself, it is the largest loss on any axis that decides.
    """
    lost, own_sizes = np.maximum(-saved, 0), scales(objectives, base, base)
    # A loss from nothing, such as the first shortage, is measured by how large it can get.
    sizes = np.maximum(own_sizes, np.ptp(values, axis=0))
    largest = (lost / sizes).max(axis=1, keepdims=True)
    if (headline := headline_axis(objectives)) is None:
        return largest
    is_part, rise = parts_of_headline(objectives), lost[:, [headline]]
    weight = TOTAL_WEIGHT if objectives[headline].derived else 1.0
    price = weight * rise / own_sizes[headline]
    sizes = np.where([each.kind is Kind.SHARE for each in objectives], own_sizes, sizes)
    price = np.maximum(price, SIDE_WEIGHT * (lost / sizes * ~is_part).max(axis=1, keepdims=True))
    # Buying too little leaves a total as it was, but multiplies what it holds beside the goods.
    rest = np.abs(values[:, [headline]] - values)
    shifted = np.divide(rise + saved, rest, out=np.zeros_like(rest), where=rest > 0)
    of_parts = np.where(saved >= MIN_SAVING * rise, np.maximum(price, shifted), np.inf)
    price = np.where(is_part, of_parts, price)
    return np.where(np.arange(len(objectives)) == headline, largest, price)


@dataclass(frozen=True)
class Pin:
    """A plan that the planner has set aside, with what they wrote about it."""

    plan: Plan
    label: str = ""
    note: str = ""
