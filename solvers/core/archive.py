"""The plans worth keeping during a run: none dominates or equals another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.core.model import IndifferenceThreshold
from solvers.core.objective import Objective, deciding, position, signs
from solvers.core.plan import Plan

SAME = 1e-9
"""Values that differ by less than this share count as equal."""


class Archive:
    def __init__(
        self, objectives: Sequence[Objective], indifference: IndifferenceThreshold | None = None
    ) -> None:
        self._signs = signs(objectives)
        self._deciding = deciding(objectives)
        self._margin = indifference and (position(objectives, indifference.key), indifference.share)
        self.plans: list[Plan] = []
        self.values = np.empty((0, len(objectives)))
        self.ideal = self._signs * np.inf
        """The best on each axis of all the plans offered, also of those that gave way."""

    def add(self, plan: Plan) -> bool:
        """Take the plan unless one here is as good, and drop those that it beats.

        Between equals, and between two plans inside the margin, the steadier one wins.
        """
        new = np.array(plan.values)
        self.ideal = np.where(new * self._signs < self.ideal * self._signs, new, self.ideal)
        ahead = ((self.values - new) * self._signs)[:, self._deciding]
        slack = SAME * np.abs(new[self._deciding])
        worse, better = (ahead >= -slack).all(axis=1), (ahead <= slack).all(axis=1)
        alike = (worse & better) | (self._in_margin(self.values) & self._in_margin(new))
        for rival in np.flatnonzero(worse | better):
            upset = plan.evaluation.nervousness - self.plans[rival].evaluation.nervousness
            if (upset > 0) if alike[rival] and upset else better[rival]:
                return False
        self.keep(~(worse | better))
        self.plans.append(plan)
        self.values = np.vstack([self.values, new])
        return True

    def weakly_dominates(self, plan: Plan) -> bool:
        """Whether a plan here is at least as good as `plan` on every objective."""
        lag = ((self.values - plan.values) * self._signs)[:, self._deciding]
        return bool((lag <= 0).all(axis=1).any())

    def _in_margin(self, values: np.ndarray) -> np.ndarray:
        if not self._margin:
            return np.zeros(values.shape[:-1], dtype=bool)
        axis, share = self._margin
        return np.abs(values[..., axis] - self.ideal[axis]) <= share * abs(self.ideal[axis])

    def narrow_gap(self, again: Plan) -> None:
        """A solve finds its plan first and proves it later, so the same plan brings a new gap."""
        if again.gap is None:
            return
        for index in np.flatnonzero(np.isclose(self.values, again.values, SAME, 0).all(axis=1)):
            known = self.plans[index].gap
            if known is None or again.gap < known:
                self.plans[index] = replace(self.plans[index], gap=again.gap)

    def keep(self, wanted: np.ndarray) -> None:
        if not wanted.all():
            self.plans = [self.plans[index] for index in np.flatnonzero(wanted)]
            self.values = self.values[wanted]

    def thin(self, size: int, spared: int | None = None) -> None:
        """Drop the most crowded plans, but never the best on an axis or the one at `spared`."""
        from scipy.spatial import KDTree

        spread = np.ptp(self.values, axis=0)
        points = self.values / np.where(spread > 0, spread, 1.0)
        distances, neighbours = KDTree(points).query(points, k=2)
        wanted = np.ones(len(points), dtype=bool)
        safe = np.zeros(len(points), dtype=bool)
        safe[(self.values * self._signs).argmin(axis=0)] = True
        if spared is not None:
            safe[spared] = True
        excess = len(points) - size
        for index in np.argsort(distances[:, 1], kind="stable"):
            if excess > 0 and not safe[index]:
                wanted[index] = False
                # Its neighbour now stands for both.
                safe[neighbours[index, 1]] = True
                excess -= 1
        self.keep(wanted)
