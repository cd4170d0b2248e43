"""What one plan gains on another, and what it pays for that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.archive import SAME
from solvers.core.objective import Objective, Sense
from solvers.core.schema import Kind

MINOR = 0.2
"""A change below this share of the largest in its direction is not worth a mention."""
LEAST_LACK = 0.01
"""A share counts as lacking at least this, or the last hundredth of a point would look large."""


@dataclass(frozen=True)
class ObjectiveChange:
    objective: Objective
    before: float
    after: float

    @property
    def by(self) -> float:
        """The signed change: after less before."""
        return self.after - self.before

    @property
    def is_gain(self) -> bool:
        """Whether the change is for the better, given the objective's sense."""
        return (self.by < 0) == (self.objective.sense is Sense.MIN)


@dataclass(frozen=True)
class TradeOff:
    """The gains and losses of moving from one plan to another, the most important first."""

    gains: tuple[ObjectiveChange, ...]
    losses: tuple[ObjectiveChange, ...]
    totals: tuple[ObjectiveChange, ...]
    """On a headline that does not decide, and so only sums the others up."""
    is_one_sided: bool
    """All changes go the same way, also on the axes that get no mention."""


def scales(objectives: Sequence[Objective], before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """[..., axis]: what a change between two values is a share of, which is the larger of them.

    A share that should be full counts by what it lacks: from 99% to 98% is twice the misses.
    """
    lacks = np.array([each.kind is Kind.SHARE and each.sense is Sense.MAX for each in objectives])
    larger = np.maximum(np.abs(before), np.abs(after))
    sizes = np.where(lacks, np.maximum(1 - np.minimum(before, after), LEAST_LACK), larger)
    return np.where(sizes > 0, sizes, 1.0)


def parts_of_headline(objectives: Sequence[Objective]) -> np.ndarray:
    """Marks the axes that add up to the headline. None does, unless that is a total."""
    totals = [(each.kind, each.unit) for each in objectives if each.headline and each.derived]
    return np.array([not each.derived and (each.kind, each.unit) in totals for each in objectives])


def trade_off(
    objectives: Sequence[Objective], before: Sequence[float], after: Sequence[float]
) -> TradeOff:
    """The changes worth a mention between two plans' objective values, where both are finite."""
    is_known = np.isfinite(before) & np.isfinite(after)
    before, after = (np.where(is_known, each, 0.0).tolist() for each in (before, after))
    sizes, is_part = (
        scales(objectives, np.array(before), np.array(after)),
        parts_of_headline(objectives),
    )
    # The parts of one total are the same money, so the larger amount matters more.
    sizes[is_part] = np.maximum(np.abs(before), np.abs(after))[is_part].sum()
    importance = {
        ObjectiveChange(objective, float(old), float(new)): abs(new - old) / size
        for objective, old, new, size in zip(objectives, before, after, sizes, strict=True)
        if abs(new - old) > SAME * abs(new)
    }
    traded = [each for each in importance if each.objective.decides]

    def major(some: list[ObjectiveChange]) -> tuple[ObjectiveChange, ...]:
        """Sort the changes by importance, and drop those below `MINOR` times the largest."""
        some.sort(key=importance.__getitem__, reverse=True)
        return tuple(each for each in some if importance[each] >= MINOR * importance[some[0]])

    return TradeOff(
        major([each for each in traded if each.is_gain]),
        major([each for each in traded if not each.is_gain]),
        tuple(each for each in importance if each.objective.headline and each not in traded),
        len({each.is_gain for each in importance}) < 2,
    )
