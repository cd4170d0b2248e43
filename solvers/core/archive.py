"""The non-dominated plans of a run: none dominates or equals another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass, replace

import numpy as np

from solvers.core.lazy import Lazy
from solvers.core.model import IndifferenceThreshold
from solvers.core.objective import (
    Objective,
    deciding,
    headline_axis,
    signs,
    sole_axis,
    tie_break_axis,
)
from solvers.core.plan import Plan

SAME = 1e-9
"""Values that differ by less than this share count as equal."""
_kd_tree = Lazy("scipy.spatial:KDTree")


class Archive:
    def __init__(
        self, objectives: Sequence[Objective], indifference: IndifferenceThreshold | None = None
    ) -> None:
        self._signs = signs(objectives)
        self._deciding = deciding(objectives)
        self._headline, self._tie_break = headline_axis(objectives), tie_break_axis(objectives)
        # A search for another axis alone must end with the best plan on it, however nervous.
        applies = sole_axis(objectives) in (None, self._headline)
        self._threshold = indifference if applies else None
        self.plans: list[Plan] = []
        self.values = np.empty((0, len(objectives)))
        self.ideal = self._signs * np.inf
        """The best on each axis of all the plans offered, also of those that gave way."""
        self.nbytes = 0
        """Of the arrays in the plans' decisions. One that several plans share counts once."""
        self._holders: Counter[int] = Counter()

    def add(self, plan: Plan) -> bool:
        """Add the plan unless one here is as good, drop those that it dominates, and say if added.

        Between equals, and within the indifference threshold, the less nervous plan wins. Between
        equals that are as nervous, the tie-break axis decides.
        """
        new = np.array(plan.values)
        self.ideal = np.where(new * self._signs < self.ideal * self._signs, new, self.ideal)
        lag = ((self.values - new) * self._signs)[:, self._deciding]
        slack = SAME * np.abs(new[self._deciding])
        worse, better = (lag >= -slack).all(axis=1), (lag <= slack).all(axis=1)
        indifferent = self._within_threshold(self.values) & self._within_threshold(new)
        tied = (worse & better) | indifferent
        if (axis := self._tie_break) is not None:
            behind = (self.values[:, axis] - new[axis]) * self._signs[axis] > SAME * abs(new[axis])
            better &= ~(worse & behind)
        for rival in np.flatnonzero(worse | better):
            extra = plan.evaluation.nervousness - self.plans[rival].evaluation.nervousness
            if (extra > 0) if tied[rival] and extra else better[rival]:
                return False
        self.keep(~(worse | better))
        self.plans.append(plan)
        self._count(plan, 1)
        self.values = np.vstack([self.values, new])
        return True

    def weakly_dominates(self, plan: Plan) -> bool:
        """Whether a plan here is at least as good as `plan` on every objective."""
        lag = ((self.values - plan.values) * self._signs)[:, self._deciding]
        return bool((lag <= 0).all(axis=1).any())

    def _within_threshold(self, values: np.ndarray) -> np.ndarray:
        """Marks the `values` [..., axis] that are within the indifference threshold of the best."""
        if self._threshold is None or self._headline is None:
            return np.zeros(values.shape[:-1], dtype=bool)
        axis, share = self._headline, self._threshold.share
        return np.abs(values[..., axis] - self.ideal[axis]) <= share * abs(self.ideal[axis])

    def narrow_gap(self, duplicate: Plan) -> None:
        """Give the stored plan with the same values the duplicate's optimality gap, if smaller."""
        if duplicate.gap is None:
            return
        for index in np.flatnonzero(np.isclose(self.values, duplicate.values, SAME, 0).all(axis=1)):
            known = self.plans[index].gap
            if known is None or duplicate.gap < known:
                self.plans[index] = replace(self.plans[index], gap=duplicate.gap)

    def keep(self, wanted: np.ndarray) -> None:
        """Drop every plan that the mask `wanted` [plan] does not mark."""
        if not wanted.all():
            for index in np.flatnonzero(~wanted):
                self._count(self.plans[index], -1)
            self.plans = [self.plans[index] for index in np.flatnonzero(wanted)]
            self.values = self.values[wanted]

    def _count(self, plan: Plan, sign: int) -> None:
        """Add a plan's arrays to `nbytes`, or with a `sign` of -1 take them out."""
        for array in _arrays_in(plan.decisions):
            before = self._holders.pop(id(array), 0)
            if before + sign:
                self._holders[id(array)] = before + sign
            if not before or not before + sign:
                self.nbytes += sign * array.nbytes

    def withdraw(self, unwanted: np.ndarray) -> None:
        """Drop the marked plans as if they had never been offered."""
        if unwanted.any():
            self.keep(~unwanted)
            self.ideal = (self.values * self._signs).min(axis=0, initial=np.inf) * self._signs

    def thin(self, size: int, spared: int | None = None) -> None:
        """Drop crowded plans, down to `size`, but never the best on an axis or row `spared`."""
        spread = np.ptp(self.values, axis=0)
        points = self.values / np.where(spread > 0, spread, 1.0)
        distances, neighbours = _kd_tree(points).query(points, k=2)
        wanted = np.ones(len(points), dtype=bool)
        protected = np.zeros(len(points), dtype=bool)
        protected[(self.values * self._signs).argmin(axis=0)] = True
        if spared is not None:
            protected[spared] = True
        excess = len(points) - size
        for index in np.argsort(distances[:, 1], kind="stable"):
            if excess > 0 and not protected[index]:
                wanted[index] = False
                # Its neighbour now stands for both.
                protected[neighbours[index, 1]] = True
                excess -= 1
        self.keep(wanted)


def _arrays_in(held: object) -> Iterator[np.ndarray]:
    """The arrays in some decisions, through any depth of tuples and of dataclasses' own fields."""
    if isinstance(held, np.ndarray):
        yield held
    elif isinstance(held, tuple):
        for each in held:
            yield from _arrays_in(each)
    elif is_dataclass(held):
        # A cached property may come and go while the plan is held, so only fields count.
        for each in fields(held):
            yield from _arrays_in(vars(held).get(each.name))
