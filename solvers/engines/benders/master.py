"""The master problem: an LP in the sites alone, under the cuts that are known so far.

Its variables are the sites, then the number of open sites of each kind, and last the objective.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers.engines.benders.lp import GrowingLp
from solvers.engines.benders.problem import Cut, SplitProblem
from solvers.engines.benders.subproblem import Unsolved
from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, SolveLimits, SolveStatus

TOLERANCE = 1e-7
SCALED_OBJECTIVE = 100.0  # the size that the objective has in the LP
ROWS_A_ROUND = 10  # violated rows that come from the pool into the LP at once
SPARE_ROWS = 60  # rows that do not bind are dropped when there are so many
ROUNDING = SolveLimits(nodes=200, gap=0.05)


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The master's optimum in a box. Arrays hold the sites, and then the numbers of each kind."""

    bound: float
    point: np.ndarray
    reduced: np.ndarray
    """What the bound rises by for each unit that a variable moves from its best end."""


class Master:
    """Keeps every row in a pool, and in its LP only those that have lately been binding."""

    def __init__(self, split: SplitProblem, floor: float, size: float) -> None:
        """The objective is never below `floor`, and is about as large as `size`."""
        self._kind, self._floor = split.problem.kind, floor
        self._scale = (size or 1.0) / SCALED_OBJECTIVE
        self.members = np.arange(self._kind.max(initial=-1) + 1)[:, None] == self._kind
        """[kind, site]"""
        self.sites, kinds = len(self._kind), len(self.members)
        self._width = self.sites + kinds
        self._pool, self._sides = np.empty((64, self._width + 1)), np.empty(64)
        self._count, self._in_lp, self._lp = 0, np.empty(0, np.int64), GrowingLp()
        self._lp.add_columns(
            sparse.csc_array((0, self._width + 1)),
            np.append(np.zeros(self._width), 1.0),
            np.append(np.zeros(self._width), floor / self._scale),
            np.full(self._width + 1, np.inf),
        )
        for row, side in zip(split.site_rows, split.site_floor, strict=True):
            self.require(row, side)
        counting = np.hstack([self.members, -np.eye(kinds), np.zeros((kinds, 1))])
        for row in (*counting, *-counting):
            self._add(row, 0.0)

    def whole_box(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of each variable, with numbers rounded up as the rows allow."""
        rows, sides = self._site_rows()
        least = np.zeros(len(self.members))
        for kind, own in enumerate(self.members):
            needed = sides - np.maximum(rows[:, ~own], 0).sum(axis=1) - TOLERANCE
            best_first = np.sort(np.maximum(rows[:, own], 0))[:, ::-1].cumsum(axis=1)
            counts = (best_first < needed[:, None]).sum(axis=1) + (needed > 0)
            least[kind] = min(counts.max(initial=0), own.sum())
        ones = np.ones(self.sites)
        return np.r_[0 * ones, least], np.r_[ones, self.members.sum(axis=1)]

    def add_cut(self, cut: Cut) -> None:
        row = np.zeros(self._width + 1)
        row[: self.sites], row[-1] = -cut.slope / self._scale, 1.0
        self._add(row, cut.constant / self._scale)

    def require(self, coefficients: np.ndarray, least: float) -> None:
        """Add the row `coefficients` [site] · open ≥ `least`."""
        row, size = np.zeros(self._width + 1), np.abs(coefficients).max(initial=0.0) or 1.0
        # A coefficient too small for the solver moves to the right side, which only eases the row.
        tiny = np.abs(coefficients) < TOLERANCE * size
        row[: self.sites] = np.where(tiny, 0.0, coefficients / size)
        self._add(row, (least - coefficients[tiny].clip(0).sum()) / size)

    def solve(self, lower: np.ndarray, upper: np.ndarray) -> Relaxation | None:
        """The optimum between these ends, or None if no sites there keep the rows."""
        pool, sides = self._pool[: self._count], self._sides[: self._count]
        self._lp.set_bounds(np.arange(self._width), lower, upper)
        while True:
            if (status := self._lp.solve()) is SolveStatus.INFEASIBLE:
                return None
            if status is not SolveStatus.OPTIMAL:
                raise Unsolved
            values, duals = self._lp.solution()
            slack = pool @ values - sides
            outside = np.setdiff1d(np.flatnonzero(slack < -TOLERANCE), self._in_lp)
            if not len(outside):
                break
            new = outside[np.argsort(slack[outside], kind="stable")[:ROWS_A_ROUND]]
            self._lp.add_rows(sparse.csr_array(pool[new]), sides[new], np.full(len(new), np.inf))
            self._in_lp = np.r_[self._in_lp, new]
        # The bound is worked out from the duals, so that it holds whatever the LP's tolerances.
        rows, duals = pool[self._in_lp], np.maximum(duals, 0.0)
        duals /= max(duals @ rows[:, -1], 1.0)
        reduced = -(duals @ rows) * self._scale
        bound = duals @ sides[self._in_lp] * self._scale + (1 - duals @ rows[:, -1]) * self._floor
        bound += reduced[:-1] @ np.where(reduced[:-1] > 0, lower, upper)
        idle = slack[self._in_lp] > 100 * TOLERANCE
        if idle.sum() > SPARE_ROWS:
            self._lp.delete_rows(np.flatnonzero(idle))
            self._in_lp = self._in_lp[~idle]
        return Relaxation(float(bound), np.clip(values[:-1], lower, upper), reduced[:-1])

    def bounds_at(self, choices: np.ndarray) -> np.ndarray:
        """The best cut at each of `choices` [choice, site], and infinite where a row is broken."""
        pool, (rows, sides) = self._pool[: self._count], self._site_rows()
        is_cut = pool[:, -1] > 0
        cuts = self._sides[: self._count][is_cut] - choices @ pool[is_cut, : self.sites].T
        bounds = cuts.max(axis=1, initial=-math.inf) * self._scale
        return np.where((choices @ rows.T >= sides - TOLERANCE).all(axis=1), bounds, math.inf)

    def rounded(self, point: np.ndarray) -> np.ndarray | None:
        """Marks the sites that are most open at `point`, as many as there and as the rows need."""
        point, wish = point[: self.sites], np.zeros(self.sites)
        for own in self.members:
            ranked = np.r_[1.0, np.sort(point[own])[::-1], 0.0]
            count = math.ceil(point[own].sum() - 0.3)
            wish[own] = point[own] - ranked[count : count + 2].mean() - TOLERANCE
        rows, sides = self._site_rows()
        if (rows @ (wish > 0) >= sides - TOLERANCE).all():
            return wish > 0
        model = LinearModel()
        opened = model.binaries(np.ones(self.sites))
        model.require("sites", (rows * opened).sum(axis=1) >= sides)
        model.objective("wish", wish * opened)
        found = Solver(model).solve(Goal({"wish": -1.0}), ROUNDING).values
        return None if found is None else found > 0.5

    def _site_rows(self) -> tuple[np.ndarray, np.ndarray]:
        """The rows [row, site] that hold nothing but sites, and their low sides."""
        pool = self._pool[: self._count]
        alone = ~pool[:, self.sites :].any(axis=1)
        return pool[alone, : self.sites], self._sides[: self._count][alone]

    def _add(self, row: np.ndarray, side: float) -> None:
        """Put `row` · variables ≥ `side` into the pool."""
        if self._count == len(self._sides):
            self._pool, self._sides = np.vstack([self._pool] * 2), np.tile(self._sides, 2)
        self._pool[self._count], self._sides[self._count] = row, side
        self._count += 1
