"""Finds the best sites and a bound by branch-and-Benders-cut, with a local search for plans.

The cuts are separated with in-out stabilisation, after Fischetti, Ljubić and Sinnl, "Benders
decomposition without separability" (2016).
"""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

import numpy as np

from solvers.engines.benders.interchange import Interchange
from solvers.engines.benders.master import Master, Relaxation
from solvers.engines.benders.problem import LocationProblem, SplitProblem
from solvers.engines.benders.subproblem import Response, Subproblem, Unsolved
from solvers.engines.highs import BOUND_STEP
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus

LEAST_GAP = 1e-7
INTEGRALITY = 1e-6
ROUGH, FINE = 1e-3, 1e-6  # the accuracy of a cut at partly open sites, and at whole ones
ROOT_STEP, NODE_STEP = 0.3, 0.5
"""A cut is sought this share of the way from the best known point to the master's optimum."""
ROOT_PHASES = ((3, 0), (12, 4), (40, 10), (150, 30))
"""At the root: so many cuts, and then a local search that gives up after so many failures."""
ROOT_GAP = 2e-4  # the root's relaxation counts as solved within this
NODE_CUTS = 12
NODES_A_ROUNDING = 10
LPS_A_PLAN = 12  # a local search makes a plan of its best sites after so many LPs
PATIENCE = 6  # choices of sites in a row that give neither a better plan nor a proof
MOST_TRIES = 4  # at one choice of sites

Realise = Callable[[np.ndarray, float, int], Solution]
"""Solves the true model with the marked sites open, below a cutoff, for the first or a later time.

Only the objective and the bound of its answer are read.
"""


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    lower: np.ndarray = field(compare=False)
    upper: np.ndarray = field(compare=False)


class BendersSearch:
    """One search. A node of its budget is one solve of the subproblem."""

    def __init__(
        self,
        problem: LocationProblem,
        goal: Goal,
        budget: SolveLimits,
        realise: Realise,
        on_bound: Callable[[float], None],
    ) -> None:
        self._began, self._budget, self._gap = time.monotonic(), budget, max(budget.gap, LEAST_GAP)
        self._realise, self._on_bound = realise, on_bound
        self._split = split = SplitProblem(problem, goal)
        self._subproblem, self._interchange = Subproblem(split), Interchange(split)
        self.objective, self.bound = math.inf, -math.inf
        self._lps = self._lps_at_plan = self._fruitless = 0
        self._told = -math.inf
        self._estimates: dict[bytes, float] = {}
        self._tried: dict[bytes, tuple[float, int]] = {}
        """For each choice of sites that was realised: its bound, and how often."""
        self._unsettled: list[np.ndarray] = []
        """The choices that the tree has reached, and that may still hold a better plan."""
        self._nodes: list[_Node] = []
        self._numbers = count()

    def run(self, start: np.ndarray | None = None, first_plan_share: float = 1.0) -> SolveStatus:
        """Search until the gap is closed or the budget is spent. `start` marks sites to try.

        Until there is a plan, only `first_plan_share` of the budget may be spent.
        """
        self._first_plan_share = first_plan_share
        split = self._split
        free = split.cut(split.costs, split.constant)
        self._raise_bound(free.at(free.slope < 0))
        with suppress(Unsolved):
            self._solve_root(start)
            self._branch_and_cut()
            self._settle()
        if self.bound > self._told:
            self._on_bound(self.bound)
        if self.bound < self._cutoff:
            return SolveStatus.OUT_OF_TIME
        return SolveStatus.OPTIMAL if self.objective < math.inf else SolveStatus.INFEASIBLE

    @property
    def _cutoff(self) -> float:
        """What a plan must beat to be worth finding."""
        best = self.objective
        return best - self._gap * abs(best) if best < math.inf else best

    @property
    def _share(self) -> float:
        """The share of the budget that may be spent."""
        return 1.0 if self.objective < math.inf else self._first_plan_share

    @property
    def _deadline(self) -> float:
        return self._began + self._share * self._budget.seconds

    @cached_property
    def _feasibility(self) -> Subproblem:
        return Subproblem(self._split, feasibility=True)

    def _solve_root(self, start: np.ndarray | None) -> None:
        """Cut until the relaxation is solved, and now and then round it and search from there."""
        everything = np.ones(len(self._split.problem.sites))
        first = self._subproblem.solve(everything, ROUGH, self._deadline)
        size = max(abs(first.cut.at(everything)), np.abs(first.cut.slope).max(initial=0.0))
        self._master = Master(self._split, self.bound, size)
        self._master.add_cut(first.cut)
        if first.misses_rows:
            self._exclude_or_penalise(everything)
        root = _Node(self.bound, next(self._numbers), *self._master.whole_box())
        self._nodes = [root]
        if start is not None:
            self._descend(start, 0)
        centre, least = everything, first.cut.at(everything)
        for cuts, failures in ROOT_PHASES:
            for _ in range(cuts):
                if (relaxed := self._relax(root)) is None:
                    return
                self._raise_bound(root.bound)
                if abs(least - root.bound) <= ROOT_GAP * abs(least):
                    break
                point = centre + ROOT_STEP * (relaxed.point[: len(centre)] - centre)
                response = self._cut_at(point, ROUGH)
                value = response.cut.at(point)
                # The centre may lie outside the rows on sites, and must then move towards them.
                is_idle = response.cut.at(relaxed.point[: len(centre)]) <= root.bound
                if value < least or is_idle or least < root.bound:
                    centre, least = point, value
            if (opened := self._master.rounded(centre if cuts > 3 else relaxed.point)) is not None:
                self._descend(opened, failures)

    def _branch_and_cut(self) -> None:
        """Take the node with the least bound, until none can hold a better plan."""
        for turn in count(1):
            open_bounds = [node.bound for node in self._nodes[:1]]
            open_bounds += [self._tried[each.tobytes()][0] for each in self._unsettled]
            self._raise_bound(min([*open_bounds, self.objective]))
            if not self._nodes:
                return
            if self._fruitless >= PATIENCE:
                raise Unsolved
            node = heapq.heappop(self._nodes)
            if (relaxed := self._tighten(node)) is None:
                continue
            self._branch(node, relaxed)
            if turn % NODES_A_ROUNDING == 0:
                opened = self._master.rounded(relaxed.point)
                if opened is not None and self._estimate(opened) < self._cutoff:
                    self._descend(opened, ROOT_PHASES[-2][1])

    def _tighten(self, node: _Node) -> Relaxation | None:
        """Cut at a node while that may close it. Its last relaxation, or None if it is closed."""
        centre, least = None, math.inf
        for _ in range(NODE_CUTS):
            if (relaxed := self._relax(node)) is None:
                return None
            point = relaxed.point[: self._master.sites]
            if _is_whole(point):
                if (opened := point > 0.5).tobytes() in self._estimates:
                    self._make_plan(opened)
                    break
                self._estimate(opened)
                continue
            if least - node.bound < min(self._cutoff - least, 10 * ROOT_GAP * abs(least)):
                break
            point = point if centre is None else centre + NODE_STEP * (point - centre)
            if (value := self._cut_at(point, ROUGH / 10).cut.at(point)) < least:
                centre, least = point, value
        return self._relax(node)

    def _relax(self, node: _Node) -> Relaxation | None:
        """Solve the master at a node, and raise the node's bound. None if that closes it."""
        self._check_budget()
        relaxed = self._master.solve(node.lower, node.upper) if node.bound < self._cutoff else None
        node.bound = max(node.bound, relaxed.bound) if relaxed else max(node.bound, self._cutoff)
        return relaxed if node.bound < self._cutoff else None

    def _branch(self, node: _Node, relaxed: Relaxation) -> None:
        """Fix what reduced costs rule out, and split the node on a number of sites or on a site."""
        sites, point = self._master.sites, relaxed.point
        dear = np.abs(relaxed.reduced) >= self._cutoff - relaxed.bound
        lower = np.where(dear & (relaxed.reduced < 0), node.upper, node.lower)
        upper = np.where(dear & (relaxed.reduced > 0), node.lower, node.upper)
        free = (lower < upper)[:sites]
        if not free.any():
            self._make_plan(opened := lower[:sites] > 0.5)
            if self._bound_of(opened) < self._cutoff:
                self._unsettled.append(opened)
            return
        split = np.abs(point - np.round(point)) * (lower < upper)
        if split[sites:].max() > 0.05:
            chosen = sites + int(split[sites:].argmax())
        else:
            chosen = int(np.where(free, split[:sites] + INTEGRALITY * point[:sites], -1).argmax())
        below, above = upper.copy(), lower.copy()
        below[chosen] = min(math.floor(point[chosen]), upper[chosen] - 1)
        above[chosen] = below[chosen] + 1
        for box in ((above, upper), (lower, below)):
            heapq.heappush(self._nodes, _Node(node.bound, -next(self._numbers), *box))

    def _settle(self) -> None:
        """Try harder at the choices of sites whose true model was left with a gap."""
        for tries in range(1, MOST_TRIES):
            for opened in sorted(self._unsettled, key=self._bound_of):
                self._make_plan(opened, tries)
                self._raise_bound(min([*map(self._bound_of, self._unsettled), self.objective]))

    def _descend(self, opened: np.ndarray, most_failures: int) -> None:
        """Local search: open, close or swap a site while that saves, and make a plan of the end."""
        if opened.tobytes() in self._tried and not most_failures:
            return
        value, reduced = self._evaluate(opened)
        is_better = most_failures > 0 and len(opened) > 0
        while is_better:
            if self._lps - self._lps_at_plan >= LPS_A_PLAN:
                self._make_plan(opened)
            neighbours, change = self._interchange.moves(opened, reduced)
            hopeful = np.flatnonzero(change < 0 if value < math.inf else np.isfinite(change))
            bounds = self._master.bounds_at(neighbours[hopeful])
            order = np.argsort(np.maximum(bounds, value + change[hopeful]), kind="stable")
            is_better, target, last = False, value - FINE * abs(value), self._lps + most_failures
            for other in neighbours[hopeful[order[bounds[order] < target]]]:
                if self._lps >= last:
                    break
                if self._master.bounds_at(other[None])[0] < target:
                    its_value, its_reduced = self._evaluate(other)
                    if is_better := its_value < target:
                        opened, value, reduced = other, its_value, its_reduced
                        break
        self._make_plan(opened)

    def _estimate(self, opened: np.ndarray) -> float:
        """A bound on the plans with just these sites: the subproblem's, if the cuts leave hope."""
        known = float(self._master.bounds_at(opened[None])[0])
        if opened.tobytes() not in self._estimates:
            known = max(known, self._evaluate(opened)[0]) if known < self._cutoff else known
            self._estimates[opened.tobytes()] = known
        return known

    def _evaluate(self, opened: np.ndarray) -> tuple[float, np.ndarray]:
        """The subproblem's optimum with just these sites, and its reduced costs."""
        while True:
            response = self._cut_at(opened * 1.0, FINE)
            value = self._estimates[opened.tobytes()] = response.cut.at(opened)
            is_doubtful = response.misses_rows and value < self._cutoff
            if not (is_doubtful and self._exclude_or_penalise(opened * 1.0)):
                return value, response.reduced

    def _exclude_or_penalise(self, opened: np.ndarray) -> bool:
        """Add a feasibility cut if these sites have no plan. Else raise the penalty, and say so."""
        response = self._feasibility.solve(opened, FINE, self._deadline)
        if response.misses_rows:
            self._master.require(-response.cut.slope, response.cut.constant - INTEGRALITY)
        return not response.misses_rows and self._subproblem.raise_penalty()

    def _cut_at(self, point: np.ndarray, accuracy: float) -> Response:
        """Solve the subproblem at `point` [site], and give the master its cut."""
        self._check_budget()
        self._lps += 1
        response = self._subproblem.solve(point, accuracy, self._deadline)
        self._master.add_cut(response.cut)
        return response

    def _make_plan(self, opened: np.ndarray, earlier_tries: int = 0) -> None:
        """Have the true model solved with these sites, unless they cannot beat the best plan."""
        bound, tries = self._tried.get(opened.tobytes(), (-math.inf, 0))
        bound = max(bound, self._estimate(opened))
        if tries <= earlier_tries and bound < self._cutoff:
            if time.monotonic() > self._deadline:
                raise Unsolved
            found, cutoff = self._realise(opened, self._cutoff, tries), self._cutoff
            bound, tries, self._lps_at_plan = max(bound, found.bound), tries + 1, self._lps
            self._fruitless = 0 if found.objective < cutoff else self._fruitless + (bound < cutoff)
            self.objective = min(self.objective, found.objective)
        self._tried[opened.tobytes()] = bound, tries

    def _bound_of(self, opened: np.ndarray) -> float:
        return self._tried[opened.tobytes()][0]

    def _raise_bound(self, bound: float) -> None:
        """Note a bound on all plans that beat the cutoff, and pass it on if it has risen enough."""
        self.bound = max(self.bound, min(bound, self._cutoff))
        if math.isfinite(self.bound) and self.bound - BOUND_STEP * abs(self.bound) > self._told:
            self._told = self.bound
            self._on_bound(self.bound)

    def _check_budget(self) -> None:
        most = self._share * (self._budget.nodes or math.inf)
        if self._lps >= most or time.monotonic() > self._deadline:
            raise Unsolved


def _is_whole(point: np.ndarray) -> bool:
    return bool((np.abs(point - np.round(point)) < INTEGRALITY).all())
