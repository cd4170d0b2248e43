"""The LP of the flows for given sites, which may be partly open, and the cut from its duals.

With the sites given, flow ≤ upper × open is a bound and not a row. The LP so has about one row for
each demand, and column generation keeps most flows out of it.
"""

from __future__ import annotations

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers.engines.benders.lp import GrowingLp
from solvers.engines.benders.problem import Cut, SplitProblem
from solvers.engines.cost_scaling import cost_scale
from solvers.engines.solving import SolveStatus

LEAST_OPEN = 1e-5
"""A closed site is this far open, so that its duals are not arbitrary but say what it saves."""
COVER = 1.3  # the cheapest flows to a sink are in the LP until their sites are this far open in all
NEW_PER_SINK = 3  # the columns that one round of pricing adds
IDLE_SOLVES = 8  # after so many, a flow that was not worth using leaves the LP
FIRST_PENALTY, PENALTY_GROWTH, MOST_PENALTY = 30.0, 30.0, 1e9
"""The cost of missing a row: at first as a multiple of a dear column's, and at most as it is."""
TOLERANCE = 1e-7


class Unsolved(Exception):
    """An LP ran out of time, or its numbers defeated the solver."""


@dataclass(frozen=True, eq=False)
class Response:
    """What the subproblem says of some open sites."""

    cut: Cut
    misses_rows: bool
    """Whether the LP's solution pays penalties, and so is no plan."""
    reduced: np.ndarray
    """[column]: the reduced costs."""


class Subproblem:
    """Rows may be missed at a penalty, so that any sites give a cut."""

    def __init__(self, split: SplitProblem, feasibility: bool = False) -> None:
        """For `feasibility`, the penalties are the only cost: no plan has a cut above 0."""
        self._split, self._lp, problem = split, GrowingLp(), split.problem
        self._costs = split.costs * (not feasibility)
        self._constant = split.constant * (not feasibility)
        self._scale = cost_scale(self._costs)
        sizes = np.abs(self._costs[~split.is_site]) / self._scale
        dear = np.quantile(sizes[sizes > 0], 0.99) if sizes.any() else 0.0
        self._penalty = FIRST_PENALTY * dear or 1.0
        self._lp.add_rows(sparse.csr_array((len(split.low), 0)), split.low, split.high)
        self._add_artificials()
        self._columns, self._upper = np.empty(0, np.int64), np.empty(0)
        self._is_in = np.zeros(len(self._costs), dtype=bool)
        self._solves, self._last_used = 0, np.zeros(len(self._costs), np.int32)
        flows = np.flatnonzero(problem.sink >= 0)
        self._by_cost = flows[np.lexsort([split.costs[flows], problem.sink[flows]])]
        self._first_of_sink = _first_of_run(problem.sink[self._by_cost])
        self._gate_by_cost = problem.gate[self._by_cost]
        self._add(np.flatnonzero(problem.sink < 0))

    def raise_penalty(self) -> bool:
        """Make missing a row dearer, unless it is at its most. Earlier cuts still hold."""
        if self._penalty >= MOST_PENALTY:
            return False
        self._penalty *= PENALTY_GROWTH
        self._lp.set_costs(np.arange(self._artificials), np.full(self._artificials, self._penalty))
        return True

    def solve(self, opened: np.ndarray, accuracy: float, deadline: float) -> Response:
        """The response to `opened` [site], whose cut is within `accuracy` of the optimum there."""
        split, problem = self._split, self._split.problem
        share = np.append(np.maximum(opened, LEAST_OPEN), 1.0)  # the last is that of no site
        self._solves += 1
        covering = self._covering(share)
        self._last_used[covering] = self._solves
        if self._solves % IDLE_SOLVES == 0:
            self._drop_idle()
        self._add(covering[~self._is_in[covering]])
        while True:
            self._set_bounds(share)
            if self._lp.solve(deadline - time.monotonic()) is not SolveStatus.OPTIMAL:
                raise Unsolved
            values, duals = self._lp.solution()
            side = np.where(duals > 0, split.low, split.high)
            duals = np.where(np.isfinite(side), duals, 0.0) * self._scale
            reduced = self._costs - duals @ split.matrix
            cut = split.cut(
                reduced, self._constant + float(duals @ np.where(duals != 0, side, 0.0))
            )
            self._last_used[reduced <= TOLERANCE * self._scale] = self._solves
            wanted = np.flatnonzero((reduced < -TOLERANCE * self._scale) & ~self._is_in)
            loss = -reduced[wanted] * split.upper[wanted]
            self._add(self._best_of_each_sink(wanted, reduced[wanted]))
            error = loss @ np.maximum(share[problem.gate[wanted]], accuracy)
            if error <= accuracy * abs(cut.at(share[:-1])):
                missed = values[: self._artificials].max(initial=0.0) > TOLERANCE
                return Response(cut, bool(missed), reduced)

    def _add_artificials(self) -> None:
        """A column for each side of a row that may be missed with no flows, whatever is open."""
        split = self._split
        sites = split.matrix[:, split.problem.sites]
        base = split.matrix @ np.where(split.is_site, 0.0, split.lower)
        total, size = sites.sum(axis=1), abs(sites).sum(axis=1)
        short = np.flatnonzero(base + (total - size) / 2 < split.low)
        over = np.flatnonzero(base + (total + size) / 2 > split.high)
        self._artificials = count = len(short) + len(over)
        signs = np.r_[np.ones(len(short)), -np.ones(len(over))]
        columns = sparse.csc_array(
            (signs, np.r_[short, over], np.arange(count + 1)), shape=(len(base), count)
        )
        self._lp.add_columns(columns, *(np.full(count, x) for x in (self._penalty, 0.0, np.inf)))

    def _covering(self, share: np.ndarray) -> np.ndarray:
        """The cheapest flows to each sink, with which the LP seldom needs a penalty."""
        each = share[self._gate_by_cost]
        before = np.cumsum(each) - each
        return self._by_cost[before - before[self._first_of_sink] < COVER]

    def _best_of_each_sink(self, columns: np.ndarray, reduced: np.ndarray) -> np.ndarray:
        """Of these columns, the few with the least `reduced` cost for each sink."""
        sink = self._split.problem.sink[columns]
        order = np.lexsort([reduced, sink])
        return columns[order[np.arange(len(order)) - _first_of_run(sink[order]) < NEW_PER_SINK]]

    def _add(self, columns: np.ndarray) -> None:
        """Put these columns into the LP."""
        if len(columns):
            split, costs = self._split, self._costs[columns] / self._scale
            upper = split.upper[columns]
            self._lp.add_columns(split.matrix[:, columns], costs, split.lower[columns], upper)
            self._columns, self._upper = np.r_[self._columns, columns], np.r_[self._upper, upper]
            self._is_in[columns] = True

    def _drop_idle(self) -> None:
        """Take the flows that have long had a positive reduced cost out of the LP."""
        columns = self._columns
        idle = self._last_used[columns] < self._solves - IDLE_SOLVES
        idle &= self._split.problem.sink[columns] >= 0
        self._lp.delete_columns(self._artificials + np.flatnonzero(idle))
        self._is_in[columns[idle]] = False
        self._columns, self._upper = columns[~idle], self._upper[~idle]

    def _set_bounds(self, share: np.ndarray) -> None:
        """Fix the sites at their `share`, and bound the flows by it."""
        split, columns = self._split, self._columns
        fixed = np.zeros(len(self._costs))
        fixed[split.problem.sites] = share[:-1]
        is_site = split.is_site[columns]
        upper = split.upper[columns] * share[split.problem.gate[columns]]
        upper = np.where(is_site, fixed[columns], upper)
        lower = np.where(is_site, upper, np.minimum(split.lower[columns], upper))
        changed = np.flatnonzero((upper != self._upper) | is_site)
        self._lp.set_bounds(self._artificials + changed, lower[changed], upper[changed])
        self._upper = upper


def _first_of_run(keys: np.ndarray) -> np.ndarray:
    """For each of the sorted `keys`, the index of the first that equals it."""
    is_first = np.diff(keys, prepend=-1) != 0
    return np.flatnonzero(is_first)[np.cumsum(is_first) - 1]
