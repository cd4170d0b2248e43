"""Good solutions of a mixed-integer model from its relaxation alone, where periods order it.

A dive rounds a few integer variables, solves the relaxation again from its last basis, and repeats.
A solution is then improved by freeing a few periods and diving once more. Each step takes
milliseconds, where HiGHS spends seconds on cuts before its own heuristics start.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus

INTEGRALITY = 1e-6
ROUND_UP_ABOVE = (0.3, 0.0, 0.0)
"""For each try at a first solution, the fraction above which a variable is rounded up.

Rounding up seldom leads to a dead end.
"""
WIDEST_WINDOW = 3
FREED_SHARES = (0.7, 1.0)
MAX_ROUND_UP_ABOVE = 0.6
"""The ranges from which a dive in a window draws its width, freed share and rounding fraction."""
BATCH_NOISE, SINGLE_NOISE = 0.1, 0.4
"""The most that is added to each fraction at random, so that dives differ."""
ROUND_ONE_IN = 4
"""A first dive rounds one in so many of each period's open variables at once."""
MAX_STOPPABLE_SECONDS = 0.7
"""The longest LP where a stop must be heeded, since an LP cannot be interrupted."""
MIN_GAIN = 1e-7
"""The least share of the objective that counts as an improvement."""

_NOTHING = Solution(SolveStatus.OUT_OF_TIME)


class DivingHeuristic:
    def __init__(
        self,
        model: LinearModel,
        choices: Sequence[Expression],
        goal: Goal,
        budget: SolveLimits,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        """`choices` are all the integer variables, in the order in which to round the blocks.

        The last axis of each block is the period. `stop` is asked between solves, which are then
        kept short.
        """
        self._model, self._goal, self._stop = model, goal, stop
        self._deadline = time.monotonic() + budget.seconds
        self._random = np.random.default_rng(budget.seed)
        self._columns = np.concatenate([each.column for each in choices])
        self._period = np.concatenate([each.cell % each.shape[-1] for each in choices])
        self._block = np.repeat(range(len(choices)), [len(each.column) for each in choices])
        self._model_bounds = np.array([model.lower[self._columns], model.upper[self._columns]])
        self._bounds = self._model_bounds.copy()
        self._solver = Solver(model, relaxed=True)
        self._solver.tighten_tolerances()
        self.relaxation = self._solve()
        no_plan = self.relaxation.status is SolveStatus.INFEASIBLE
        self.best = self.relaxation if no_plan else replace(_NOTHING, bound=self.relaxation.bound)
        """The incumbent, with the relaxation's bound."""

    def try_start(self, start: Iterable[tuple[Expression, np.ndarray]]) -> bool:
        """Solve with the integer variables of another plan, and say whether `best` improved."""
        values = np.zeros(self._model.column_count)
        for block, wanted in start:
            values[block.column] = np.ravel(wanted)[block.cell]
        return self._fix_and_keep(values)

    def dive(self) -> bool:
        """Dive for a first solution, which may fail. True if `best` improved."""
        for above in ROUND_UP_ABOVE:
            self._set_bounds(self._model_bounds)
            if self._dive_from_bounds(above, batch=True):
                return True
        return False

    def dive_in_window(self) -> bool:
        """Dive with a few random periods free, the rest as in `best`. True if that improved."""
        if self.best.values is None or not len(self._columns):
            return False
        random, periods = self._random, self._period.max() + 1
        width = min(random.integers(WIDEST_WINDOW) + 1, periods)
        first = random.integers(periods - width + 1)
        free = (self._period >= first) & (self._period < first + width)
        free &= random.random(len(free)) < random.choice(FREED_SHARES)
        incumbent = self.best.values[self._columns]
        self._set_bounds(np.where(free, self._model_bounds, incumbent))
        return self._dive_from_bounds(random.uniform(0, MAX_ROUND_UP_ABOVE), batch=False)

    def _dive_from_bounds(self, above: float, batch: bool) -> bool:
        """Round all variables, upwards for fractions over `above`. True if `best` improved."""
        found = self._solve()
        while self._is_promising(found):
            assert found.values is not None
            values = found.values[self._columns]
            fraction = values - np.floor(values + INTEGRALITY)
            if not (fraction > INTEGRALITY).any():
                return self._fix_and_keep(found.values)
            chosen = self._select(fraction, batch)
            found = self._round(chosen, values[chosen], fraction[chosen] > above)
            if batch and above and found.values is None:
                # A dead end most often follows from rounding down, so that is taken back.
                self._set_bounds(np.array([self._bounds[0], self._model_bounds[1]]))
                found, above = self._solve(), 0.0
        return False

    def _select(self, fraction: np.ndarray, batch: bool) -> np.ndarray:
        """The variables to round next: the largest fractions of the first unfinished block."""
        fractional = np.flatnonzero(fraction > INTEGRALITY)
        fractional = fractional[self._block[fractional] == self._block[fractional[0]]]
        noise = self._random.uniform(0, BATCH_NOISE if batch else SINGLE_NOISE, len(fractional))
        fractional = fractional[np.argsort(-fraction[fractional] - noise)]
        if not batch:
            return fractional[:1]
        period = self._period[fractional]
        by_period = (fractional[period == each] for each in np.unique(period))
        return np.concatenate([each[: 1 + len(each) // ROUND_ONE_IN] for each in by_period])

    def _round(self, chosen: np.ndarray, values: np.ndarray, up: np.ndarray) -> Solution:
        """Round `chosen` up or down and solve. Failing that, try half of them, or the other way."""
        low, high = before = self._bounds[:, chosen].copy()
        for way in (up, ~up) if len(chosen) == 1 else (up,):
            rounded = np.where(way, np.ceil(values), low), np.where(way, high, np.floor(values))
            self._set_bounds(np.array(rounded), chosen)
            if self._is_promising(found := self._solve()):
                return found
        if len(chosen) == 1 or found.status is SolveStatus.OUT_OF_TIME:
            return _NOTHING
        self._set_bounds(before, chosen)
        half = len(chosen) // 2
        return self._round(chosen[:half], values[:half], up[:half])

    def _fix_and_keep(self, values: np.ndarray) -> bool:
        """Fix the integers at `values`, solve, keep it unless worse. True if `best` improved."""
        whole = np.clip(np.round(values[self._columns]), *self._model_bounds) + 0.0
        self._set_bounds(np.array([whole, whole]))
        found, before = self._solve(), self.best.objective
        if not self._is_promising(found):
            return False
        assert found.values is not None
        found.values[self._columns] = whole
        self.best = replace(self.best, values=found.values, objective=found.objective)
        return before - found.objective > MIN_GAIN * abs(found.objective)

    def _is_promising(self, found: Solution) -> bool:
        """Whether an LP was solved and is no worse than `best`: ties cross a plateau."""
        margin = 1e-10 * abs(found.objective)
        return (
            found.status is SolveStatus.OPTIMAL and found.objective - margin <= self.best.objective
        )

    def _set_bounds(self, bounds: np.ndarray, which: np.ndarray | slice = slice(None)) -> None:
        """Set `bounds` [lower and upper, variable] on the integer variables `which`, or on all."""
        self._bounds[:, which] = bounds
        self._solver.set_bounds(self._columns[which], *bounds)

    def _solve(self) -> Solution:
        """Solve the relaxation under the present bounds, unless stopped or out of time."""
        left = self._deadline - time.monotonic()
        if self._stop is not None:
            left = 0.0 if self._stop() else min(left, MAX_STOPPABLE_SECONDS)
        return self._solver.solve(self._goal, SolveLimits(left)) if left > 0 else _NOTHING
