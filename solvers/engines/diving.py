"""Good solutions of a mixed-integer model from its relaxation alone, where periods order it.

A dive rounds a few whole variables, solves the relaxation again from its last basis, and repeats.
A solution is then improved by freeing a few periods and diving once more. Each step takes
milliseconds, where HiGHS spends seconds on cuts before its own heuristics start.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus

WHOLE = 1e-6
ROUND_UP_ABOVE = (0.3, 0.0, 0.0)
"""The fraction, for each try at a first solution. Rounding up seldom leads to a dead end."""
WIDEST_WINDOW = 3
ONE_IN = 4
"""A first dive rounds one in so many of each period's open variables at once."""
DEAF_SECONDS = 0.7
GAIN = 1e-7
"""A smaller share is not an improvement."""

_NOTHING = Solution(SolveStatus.OUT_OF_TIME)


class DivingHeuristic:
    def __init__(
        self,
        model: LinearModel,
        choices: Sequence[Expression],
        goal: Goal,
        effort: SolveLimits,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        """`choices` are all the whole variables, in the order in which to round the blocks.

        The last axis of each block is the period. `stop` is asked between solves, which are then
        kept short.
        """
        self._model, self._goal, self._stop = model, goal, stop
        self._deadline = time.monotonic() + effort.seconds
        self._random = np.random.default_rng(effort.seed)
        self._columns = np.concatenate([each.column for each in choices])
        self._period = np.concatenate([each.cell % each.shape[-1] for each in choices])
        self._block = np.repeat(range(len(choices)), [len(each.column) for each in choices])
        self._own = np.array([model.lower[self._columns], model.upper[self._columns]])
        self._bounds = self._own.copy()
        self._solver = Solver(model, relaxed=True)
        self._solver.tighten_tolerances()
        self.relaxation = self._solve()
        self.best = replace(self.relaxation, values=None, objective=math.inf, duals=None)
        """Its bound is the relaxation's, and so is its verdict where that is infeasible."""
        if self.best.status is not SolveStatus.INFEASIBLE:
            self.best = replace(self.best, status=SolveStatus.OUT_OF_TIME)

    def try_start(self, pins: Iterable[tuple[Expression, np.ndarray]]) -> bool:
        """Try another plan's whole variables. Like a dive, it says whether `best` is better now."""
        values = np.zeros(self._model.column_count)
        for block, wanted in pins:
            values[block.column] = np.ravel(wanted)[block.cell]
        return self._settle(values)

    def dive(self) -> bool:
        """A first solution. It may find none, though one exists."""
        for above in ROUND_UP_ABOVE:
            self._bound(slice(None), self._own)
            if self._descend(above, together=True):
                return True
        return False

    def dive_in_window(self) -> bool:
        """With the whole variables of a few periods free, and the others as in `best`."""
        if self.best.values is None or not len(self._columns):
            return False
        random, periods = self._random, self._period.max() + 1
        width = min(random.integers(WIDEST_WINDOW) + 1, periods)
        first = random.integers(periods - width + 1)
        free = (self._period >= first) & (self._period < first + width)
        free &= random.random(len(free)) < random.choice([0.7, 1.0])
        self._bound(slice(None), np.where(free, self._own, self.best.values[self._columns]))
        return self._descend(random.uniform(0, 0.6), together=False)

    def _descend(self, above: float, together: bool) -> bool:
        found = self._solve()
        while self._promises(found):
            assert found.values is not None
            values = found.values[self._columns]
            fraction = values - np.floor(values + WHOLE)
            if not (fraction > WHOLE).any():
                return self._settle(found.values)
            chosen = self._next(fraction, together)
            found = self._round(chosen, values[chosen], fraction[chosen] > above)
            if together and above and found.values is None:
                # A dead end most often follows from rounding down, so that is taken back.
                self._bound(slice(None), np.array([self._bounds[0], self._own[1]]))
                found, above = self._solve(), 0.0
        return False

    def _next(self, fraction: np.ndarray, together: bool) -> np.ndarray:
        """The variables of the first unfinished block that are nearest to being rounded up."""
        open_ = np.flatnonzero(fraction > WHOLE)
        open_ = open_[self._block[open_] == self._block[open_[0]]]
        noise = self._random.uniform(0, 0.1 if together else 0.4, len(open_))
        open_ = open_[np.argsort(-fraction[open_] - noise)]
        if not together:
            return open_[:1]
        by_period = (open_[self._period[open_] == each] for each in np.unique(self._period[open_]))
        return np.concatenate([each[: 1 + len(each) // ONE_IN] for each in by_period])

    def _round(self, chosen: np.ndarray, values: np.ndarray, up: np.ndarray) -> Solution:
        """Where they cannot all go their way, halves are tried, and at last the other way."""
        low, high = before = self._bounds[:, chosen].copy()
        for way in (up, ~up) if len(chosen) == 1 else (up,):
            rounded = np.where(way, np.ceil(values), low), np.where(way, high, np.floor(values))
            self._bound(chosen, np.array(rounded))
            if self._promises(found := self._solve()):
                return found
        if len(chosen) == 1 or found.status is SolveStatus.OUT_OF_TIME:
            return _NOTHING
        self._bound(chosen, before)
        half = len(chosen) // 2
        return self._round(chosen[:half], values[:half], up[:half])

    def _settle(self, values: np.ndarray) -> bool:
        """An equal solution is taken too, so that the search can cross a plateau."""
        whole = np.clip(np.round(values[self._columns]), *self._own) + 0.0
        self._bound(slice(None), np.array([whole, whole]))
        found, before = self._solve(), self.best.objective
        if not self._promises(found):
            return False
        assert found.values is not None
        found.values[self._columns] = whole
        self.best = replace(self.best, values=found.values, objective=found.objective)
        return before - found.objective > GAIN * abs(found.objective)

    def _promises(self, found: Solution) -> bool:
        margin = 1e-10 * abs(found.objective)
        return (
            found.status is SolveStatus.OPTIMAL and found.objective - margin <= self.best.objective
        )

    def _bound(self, which: np.ndarray | slice, bounds: np.ndarray) -> None:
        self._bounds[:, which] = bounds
        self._solver.set_bounds(self._columns[which], *bounds)

    def _solve(self) -> Solution:
        left = self._deadline - time.monotonic()
        if self._stop is not None:
            left = 0.0 if self._stop() else min(left, DEAF_SECONDS)
        return self._solver.solve(self._goal, SolveLimits(left)) if left > 0 else _NOTHING
