"""What one plan gains on another, and what it pays for that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.archive import SAME
from solvers.core.objective import Objective, Sense


@dataclass(frozen=True)
class Change:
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
class Trade:
    """The weightiest change comes first."""

    gains: tuple[Change, ...]
    losses: tuple[Change, ...]
    totals: tuple[Change, ...]
    """On the derived axes, which only sum up the others."""


def trade(
    objectives: Sequence[Objective], before: Sequence[float], after: Sequence[float]
) -> Trade:
    changes = [
        Change(objective, float(old), float(new))
        for objective, old, new in zip(objectives, before, after, strict=True)
        if not np.isclose(old, new, SAME, 0)
    ]
    parts = [each for each in changes if not each.objective.derived]

    def weight(change: Change) -> float:
        """Against all that is counted in its unit: doubling a tiny cost is a tiny change."""
        unit = (change.objective.kind, change.objective.unit)
        return abs(change.by) / sum(
            max(abs(old), abs(new))
            for each, old, new in zip(objectives, before, after, strict=True)
            if (each.kind, each.unit) == unit and not each.derived
        )

    parts.sort(key=weight, reverse=True)
    return Trade(
        tuple(each for each in parts if each.is_gain),
        tuple(each for each in parts if not each.is_gain),
        tuple(each for each in changes if each.objective.derived),
    )
