"""What one plan gains on another, and what it pays for that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.archive import SAME
from solvers.core.objective import Objective, Sense

MINOR = 0.2
"""A change below this share of the largest in its direction is not worth a mention."""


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
    """On the derived axes, which only sum up the others."""


def trade_off(
    objectives: Sequence[Objective], before: Sequence[float], after: Sequence[float]
) -> TradeOff:
    """The changes worth a mention between two plans' objective values."""
    changes = [
        ObjectiveChange(objective, float(old), float(new))
        for objective, old, new in zip(objectives, before, after, strict=True)
        if not np.isclose(old, new, SAME, 0)
    ]
    parts = [each for each in changes if not each.objective.derived]

    def importance(change: ObjectiveChange) -> float:
        """A change's relative size. Costs with a total count as shares of all like costs."""
        if not any(each.derived for each in objectives):
            return abs(change.by) / max(abs(change.before), abs(change.after))
        unit = (change.objective.kind, change.objective.unit)
        return abs(change.by) / sum(
            max(abs(old), abs(new))
            for each, old, new in zip(objectives, before, after, strict=True)
            if (each.kind, each.unit) == unit and not each.derived
        )

    def major(some: list[ObjectiveChange]) -> tuple[ObjectiveChange, ...]:
        """Sort the changes by importance, and drop those below `MINOR` times the largest."""
        some.sort(key=importance, reverse=True)
        return tuple(each for each in some if importance(each) >= MINOR * importance(some[0]))

    return TradeOff(
        major([each for each in parts if each.is_gain]),
        major([each for each in parts if not each.is_gain]),
        tuple(each for each in changes if each.objective.derived),
    )
