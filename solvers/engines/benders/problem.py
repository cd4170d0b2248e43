"""A location problem as Benders decomposition takes it, and its split into two sets of rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers.engines.cost_scaling import cost_scale
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal


@dataclass(frozen=True, eq=False)
class LocationProblem:
    """A linear model in which binaries open sites, and a flow needs its site: flow ≤ upper × open.

    The model leaves those rows out. Its other integer variables are relaxed.
    """

    model: LinearModel
    sites: np.ndarray
    """[site]: its binary's column."""
    kind: np.ndarray
    """[site]: a number from 0, the same for sites that can take each other's place."""
    gate: np.ndarray
    """[column]: the site that it needs, or -1."""
    sink: np.ndarray
    """[column]: a number that the flows to one place share, or -1 if it is no flow."""
    is_delivery: np.ndarray
    """[column]: marks the flows that can meet their sink's whole demand at their upper bound."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A linear function of the open sites that is nowhere above the subproblem's optimum."""

    constant: float
    slope: np.ndarray
    """[site]"""

    def at(self, opened: np.ndarray) -> float:
        return float(self.constant + self.slope @ opened)


class SplitProblem:
    """The rows on sites alone, `site_rows` · open ≥ `site_floor`, and those of the subproblem."""

    def __init__(self, problem: LocationProblem, goal: Goal) -> None:
        self.problem, model = problem, problem.model
        self.lower, self.upper = model.lower, model.upper
        self.costs, self.constant = np.zeros(model.column_count), 0.0
        for key, weight in goal.weights.items():
            self.costs += weight * model.costs(key)
            self.constant += weight * float(model.objectives[key].constant)
        matrix, low, high = _rows(model, goal)
        self.is_site = np.zeros(model.column_count, dtype=bool)
        self.is_site[problem.sites] = True
        mixed = abs(matrix) @ ~self.is_site > 0
        self.matrix, self.low, self.high = matrix[mixed].tocsc(), low[mixed], high[mixed]
        alone = matrix[~mixed][:, problem.sites].toarray()
        rows, floor = np.vstack([alone, -alone]), np.r_[low[~mixed], -high[~mixed]]
        binding = np.minimum(rows, 0).sum(axis=1) < floor
        self.site_rows, self.site_floor = rows[binding], floor[binding]
        self.gated = np.flatnonzero(problem.gate >= 0)

    def cut(self, reduced: np.ndarray, constant: float) -> Cut:
        """The Lagrangian cut for `reduced` [column] costs, which holds for any duals."""
        problem, gated = self.problem, self.gated
        # A variable with no upper bound has a negative reduced cost by rounding alone.
        best = reduced * np.where((reduced < 0) & np.isfinite(self.upper), self.upper, self.lower)
        gains = np.bincount(problem.gate[gated], best[gated], len(problem.sites))
        best[gated] = best[problem.sites] = 0.0
        return Cut(constant + best.sum(), reduced[problem.sites] + gains)


def _rows(model: LinearModel, goal: Goal) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """The model's rows and one for each of the goal's limits, with their low and high sides."""
    parts, low, high = [sparse.csr_array((0, model.column_count))], [np.empty(0)], [np.empty(0)]
    for block in model.blocks:
        entries = block.terms.coefficient, (block.terms.cell, block.terms.column)
        parts.append(sparse.csr_array(entries, shape=(len(block.low), model.column_count)))
        low.append(block.low)
        high.append(block.high)
    for limit in goal.limits:
        costs, constant = model.costs(limit.key), float(model.objectives[limit.key].constant)
        scale = cost_scale(costs)
        parts.append(sparse.csr_array(costs[None] / scale))
        low.append(np.array([limit.low - constant]) / scale)
        high.append(np.array([limit.high - constant]) / scale)
    return sparse.vstack(parts, format="csr"), np.concatenate(low), np.concatenate(high)
