"""What one plan gains on another, and what it pays for that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.archive import SAME
from solvers.core.objective import Objective, Sense

MINOR = 0.2
"""A change below this share of the weightiest in its direction is not worth a mention."""


@dataclass(frozen=True)
class ObjectiveChange:
    objective: Objective
    before: float
    after: float

    @property
    def by(self) -> float:
        return self.after - self.before

    @property
    def is_gain(self) -> bool:
        return (self.by < 0) == (self.objective.sense is Sense.MIN)


@dataclass(frozen=True)
class TradeOff:
    """The weightiest change comes first."""

    gains: tuple[ObjectiveChange, ...]
    losses: tuple[ObjectiveChange, ...]
    totals: tuple[ObjectiveChange, ...]
    """On the derived axes, which only sum up the others."""


def trade_off(
    objectives: Sequence[Objective], before: Sequence[float], after: Sequence[float]
) -> TradeOff:
    changes = [
        ObjectiveChange(objective, float(old), float(new))
        for objective, old, new in zip(objectives, before, after, strict=True)
        if not np.isclose(old, new, SAME, 0)
    ]
    parts = [each for each in changes if not each.objective.derived]

    def weight(change: ObjectiveChange) -> float:
        """Costs that add up to a total are weighed as such: doubling a tiny one is tiny."""
        if not any(each.derived for each in objectives):
            return abs(change.by) / max(abs(change.before), abs(change.after))
        unit = (change.objective.kind, change.objective.unit)
        return abs(change.by) / sum(
            max(abs(old), abs(new))
            for each, old, new in zip(objectives, before, after, strict=True)
            if (each.kind, each.unit) == unit and not each.derived
        )

    def weighty(some: list[ObjectiveChange]) -> tuple[ObjectiveChange, ...]:
        some.sort(key=weight, reverse=True)
        return tuple(each for each in some if weight(each) >= MINOR * weight(some[0]))

    return TradeOff(
        weighty([each for each in parts if each.is_gain]),
        weighty([each for each in parts if not each.is_gain]),
        tuple(each for each in changes if each.objective.derived),
    )
