"""What the exact engine knows so far. Its arrays are signed, so that less is always better."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.core.archive import Archive
from solvers.core.objective import Limit, deciding, position, signs, tie_break_axis
from solvers.core.plan import Plan
from solvers.core.run import Run
from solvers.engines.exact.problem import LexicographicLevel
from solvers.engines.solving import Goal

LIMIT_SLACK = 1e-11
"""A limit is eased by this share, so that the plan from which it was read keeps it."""
LIMIT_TOLERANCE = 100 * LIMIT_SLACK
"""The share by which an LP's rounding may leave a plan past its limit."""
MIN_RANGE = 100
"""An objective's range counts as noise unless it is so many times the solver's resolution."""


class ParetoState:
    """The non-dominated plans so far, also those that the run drops as not worth showing."""

    def __init__(self, run: Run, focus: Sequence[LexicographicLevel]) -> None:
        """Start from the run's plans so far, with the planner's limits as caps."""
        self.keys = [objective.key for objective in run.objectives]
        self.signs = signs(run.objectives)
        self.deciding = np.flatnonzero(deciding(run.objectives))
        self.tie_break = tie_break_axis(run.objectives)
        self.focus = {position(run.objectives, each.key): each.tolerance for each in focus}
        self.resolution = np.zeros(len(self.keys))
        # A limit that asks for worse plans only filters: slack in a model would meet it for free.
        self._planner_caps = np.where(self.signs > 0, run.high, -run.low)
        # A limited axis counts too, or a plan past its limit could push out all those inside.
        self._archive = Archive(
            [
                replace(each, decides=True) if math.isfinite(cap) else each
                for each, cap in zip(run.objectives, self._planner_caps, strict=True)
            ]
        )
        for plan in run.archive.plans:
            self._archive.add(plan)

    @property
    def plans(self) -> list[Plan]:
        return self._archive.plans

    @property
    def values(self) -> np.ndarray:
        """The plans' signed values [plan, axis]."""
        return self._archive.values * self.signs

    def add(self, plan: Plan) -> bool:
        """Keep the plan if it keeps the rules, is new and is not dominated, and say if so."""
        return not plan.evaluation.broken_rules and self._archive.add(plan)

    def caps(self, before: int | None = None) -> np.ndarray:
        """Upper limits [axis]: the planner's, and those of each focus ahead of axis `before`."""
        caps = self._planner_caps.copy()
        for axis, tolerance in self.focus.items():
            values = self.within(caps)[:, axis]
            if axis == before or not len(values):
                break
            if math.isfinite(tolerance):
                caps[axis] = min(caps[axis], values.min() + tolerance * abs(values.min()))
        return caps

    def inner_caps(self) -> np.ndarray:
        """`caps` moved a little inwards, so that an LP's rounding cannot pass a limit."""
        caps = self.caps()
        return caps * (1 - LIMIT_TOLERANCE * np.sign(caps))

    def within(self, caps: np.ndarray) -> np.ndarray:
        """The signed values [plan, axis] of the plans that keep `caps`."""
        return self.values[self._excess(caps) == 0]

    def points(self) -> np.ndarray:
        """The signed values [plan, deciding objective] of the plans inside `caps()`."""
        return self.within(self.caps())[:, self.deciding]

    def range_weights(self) -> np.ndarray:
        """Weights [axis] under which the ranges of all deciding objectives count alike."""
        points, weights = self.points(), np.zeros(len(self.keys))
        spread, size = np.ptp(points, axis=0), np.maximum(np.abs(points).max(axis=0), 1.0)
        varies = spread > MIN_RANGE * self.resolution[self.deciding]
        weights[self.deciding] = 1 / np.where(varies, spread, size)
        return weights

    def goal(self, weights: np.ndarray, caps: np.ndarray) -> Goal:
        """Signed `weights` and `caps` [axis] as a solver's goal, in the user's keys and signs."""
        eased, limits = caps + LIMIT_SLACK * np.abs(caps), []
        for axis in np.flatnonzero(np.isfinite(caps)):
            key, cap = self.keys[axis], float(eased[axis])
            limits.append(Limit(key, high=cap) if self.signs[axis] > 0 else Limit(key, low=-cap))
        signed = (weights * self.signs).tolist()
        return Goal({key: w for key, w in zip(self.keys, signed, strict=True) if w}, tuple(limits))

    def warm_start(self, weights: np.ndarray, caps: np.ndarray) -> Any:
        """The decisions of the best plan inside the caps, or else of the one nearest to them."""
        if not self._archive.plans:
            return None
        best = np.lexsort([self.values @ weights, self._excess(caps)])[0]
        return self._archive.plans[best].decisions

    def _excess(self, caps: np.ndarray) -> np.ndarray:
        """How far each plan is outside the caps, summed in shares of each axis's range."""
        values = self.values
        spread = np.ptp(values, axis=0) if len(values) else np.zeros(len(caps))
        over = np.maximum(values - caps - LIMIT_TOLERANCE * np.abs(values), 0)
        return (over / np.where(spread > 0, spread, 1.0)).sum(axis=1)
