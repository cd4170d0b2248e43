"""What a Benders search knows so far: its cuts, its best plan and its bound, within one budget."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import cached_property

import numpy as np

from solvers.engines.benders.master import Master
from solvers.engines.benders.problem import SplitProblem
from solvers.engines.benders.subproblem import Response, Subproblem, Unsolved
from solvers.engines.highs import BOUND_STEP
from solvers.engines.solving import Solution, SolveLimits

LEAST_GAP = 1e-7
ROUGH, FINE = 1e-3, 1e-6  # the accuracy of a cut at partly open sites, and at whole ones
FEASIBILITY_SLACK = 1e-6

Realise = Callable[[np.ndarray, float, int], Solution]
"""Solves the true model with the marked sites open, below a cutoff, after so many earlier tries.

Only the objective and the bound of its answer are read.
"""


class BendersState:
    """A node of the budget is one solve of the subproblem. Past it, `Unsolved` is raised."""

    master: Master

    def __init__(
        self,
        split: SplitProblem,
        budget: SolveLimits,
        realise: Realise,
        on_bound: Callable[[float], None],
        first_plan_share: float = 1.0,
    ) -> None:
        """Until there is a plan, only `first_plan_share` of the budget may be spent."""
        self.split, self._budget, self._began = split, budget, time.monotonic()
        self._realise, self._on_bound, self._first_plan_share = realise, on_bound, first_plan_share
        self._subproblem = Subproblem(split)
        self.objective, self.bound, self._told = math.inf, -math.inf, -math.inf
        self.best: np.ndarray | None = None
        """Marks the sites of the best plan."""
        self.lps = self.lps_at_plan = 0
        self.fruitless = 0
        """The choices of sites in a row that gave neither a better plan nor a proof of none."""
        self._estimates: dict[bytes, float] = {}
        self._tried: dict[bytes, tuple[float, int]] = {}
        """For a choice of sites: its bound, and how often its true model was solved."""

    @property
    def cutoff(self) -> float:
        """What a plan must beat to be worth finding."""
        best = self.objective
        return best - max(self._budget.gap, LEAST_GAP) * abs(best) if best < math.inf else best

    def begin(self, centre: np.ndarray | None) -> float:
        """Make the master, and give the value of its first cut: at `centre`, or with all open."""
        split = self.split
        point = np.ones(len(split.problem.sites)) if centre is None else centre
        free = split.cut(split.costs, split.constant)
        self.raise_bound(free.at(free.slope < 0))
        first = self._subproblem.solve(point, ROUGH, self._deadline)
        size = max(abs(first.cut.at(point)), np.abs(first.cut.slope).max(initial=0.0))
        self.master = Master(split, self.bound, size)
        self.master.add_cut(first.cut)
        if first.misses_rows and centre is None:
            self._exclude_or_penalise(point)
        return first.cut.at(point)

    def cut_at(self, point: np.ndarray, accuracy: float = ROUGH) -> Response:
        """Solve the subproblem at `point` [site], and give the master its cut."""
        self.check_budget()
        self.lps += 1
        response = self._subproblem.solve(point, accuracy, self._deadline)
        self.master.add_cut(response.cut)
        return response

    def evaluate(self, opened: np.ndarray) -> tuple[float, np.ndarray]:
        """The subproblem's optimum with just these sites, and its reduced costs."""
        while True:
            response = self.cut_at(opened * 1.0, FINE)
            value = self._estimates[opened.tobytes()] = response.cut.at(opened)
            is_doubtful = response.misses_rows and value < self.cutoff
            if not (is_doubtful and self._exclude_or_penalise(opened * 1.0)):
                return value, response.reduced

    def knows(self, opened: np.ndarray) -> bool:
        return opened.tobytes() in self._estimates

    def estimate(self, opened: np.ndarray) -> float:
        """A bound on the plans with just these sites: the subproblem's, if the cuts leave hope."""
        key, by_cuts = opened.tobytes(), float(self.master.bounds_at(opened[None])[0])
        if key not in self._estimates and by_cuts < self.cutoff:
            self.evaluate(opened)
            return self.estimate(opened)
        self._estimates.setdefault(key, by_cuts)
        return max(by_cuts, self._tried.get(key, (-math.inf, 0))[0])

    def make_plan(self, opened: np.ndarray, earlier_tries: int = 0) -> None:
        """Have the true model solved with these sites, unless they cannot beat the best plan."""
        bound, cutoff = self.estimate(opened), self.cutoff
        tries = self._tried.get(opened.tobytes(), (bound, 0))[1]
        if tries > earlier_tries or bound >= cutoff:
            return
        if time.monotonic() > self._deadline:
            raise Unsolved
        found = self._realise(opened, cutoff, tries)
        self._tried[opened.tobytes()], self.lps_at_plan = (
            (max(bound, found.bound), tries + 1),
            self.lps,
        )
        self.fruitless = 0 if found.objective < cutoff else self.fruitless + (found.bound < cutoff)
        if found.objective < self.objective:
            self.objective, self.best = found.objective, opened

    def raise_bound(self, bound: float, is_last: bool = False) -> None:
        """Note a bound on the plans that beat the cutoff, and pass it on if it has risen enough."""
        self.bound = max(self.bound, min(bound, self.cutoff))
        step = 0.0 if is_last else BOUND_STEP * abs(self.bound)
        if math.isfinite(self.bound) and self.bound - step > self._told:
            self._told = self.bound
            self._on_bound(self.bound)

    def check_budget(self) -> None:
        most = self._share * (self._budget.nodes or math.inf)
        if self.lps >= most or time.monotonic() > self._deadline:
            raise Unsolved

    @property
    def _share(self) -> float:
        """The share of the budget that may be spent."""
        return 1.0 if self.objective < math.inf else self._first_plan_share

    @property
    def _deadline(self) -> float:
        return self._began + self._share * self._budget.seconds

    @cached_property
    def _feasibility(self) -> Subproblem:
        return Subproblem(self.split, feasibility=True)

    def _exclude_or_penalise(self, opened: np.ndarray) -> bool:
        """Add a feasibility cut if these sites have no plan. Else raise the penalty, and say so."""
        response = self._feasibility.solve(opened, FINE, self._deadline)
        if response.misses_rows:
            self.master.require(-response.cut.slope, response.cut.constant - FEASIBILITY_SLACK)
        return not response.misses_rows and self._subproblem.raise_penalty()
