"""Solves a linear model with HiGHS.

HiGHS does not listen for a stop in presolve or in the root LP. So a solve that may be long belongs
in a worker process, which can be ended, and streams what it finds.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from solvers.engines.cost_scaling import CAP_TIMES_OBJECTIVE, LARGEST_COST, CostScaling, cost_scale
from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus, unrefuted

_Status = highspy.HighsModelStatus
_STATUSES = {
    _Status.kOptimal: SolveStatus.OPTIMAL,
    _Status.kInfeasible: SolveStatus.INFEASIBLE,
    _Status.kTimeLimit: SolveStatus.OUT_OF_TIME,
    _Status.kSolutionLimit: SolveStatus.OUT_OF_TIME,  # the node limit
    _Status.kInterrupt: SolveStatus.OUT_OF_TIME,
}
_FEASIBLE = 2
FEASIBILITY_TOLERANCE, TIGHT_TOLERANCE = 1e-7, 1e-9
"""HiGHS's default, and the one for solutions that must hold to the last digits."""
BOUND_STEP = 1e-4
"""A bound is passed on when it has risen by this share."""


class SolverFault(RuntimeError):
    """HiGHS refused a call, or the model is unbounded. Both are faults of a formulation."""


class Solver:
    """HiGHS with its own copy of a model. An LP starts from the basis of the solve before."""

    def __init__(self, model: LinearModel, relaxed: bool = False) -> None:
        """`relaxed` drops integrality: the LP relaxation is solved."""
        self._integer = model.integer & (not relaxed)
        self._costs = {name: model.costs(name) for name in model.objectives}
        self._constants = {name: float(total.constant) for name, total in model.objectives.items()}
        self._row_scale = _concatenate([block.scale for block in model.blocks])
        self._limit_rows: dict[str, int] = {}
        self._highs = highspy.Highs()
        self._set_options(output_flag=False, threads=1, mip_abs_gap=1e-9)
        self._load_model(model)

    def tighten_tolerances(self) -> None:
        """Trade speed for tolerances a hundred to a thousand times finer."""
        self._set_options(
            mip_feasibility_tolerance=TIGHT_TOLERANCE, primal_feasibility_tolerance=TIGHT_TOLERANCE
        )

    def fix(self, columns: np.ndarray, values: np.ndarray) -> None:
        """Fix these columns at `values`, in the solver's units."""
        self.set_bounds(columns, values, values)

    def set_bounds(self, columns: np.ndarray, lower: Any, upper: Any) -> None:
        """Replace the bounds of these columns, in the solver's units."""
        ends = (np.broadcast_to(each, len(columns)).astype(float) for each in (lower, upper))
        _check(self._highs.changeColsBounds(len(columns), _int32(columns), *ends))

    def add_columns(
        self,
        costs: Mapping[str, Any],
        rows: np.ndarray,
        coefficients: np.ndarray,
        upper: Any = np.inf,
    ) -> np.ndarray:
        """Add continuous variables from 0 to `upper`, and return their columns.

        `coefficients` is [new column, entry]. `rows` gives each entry's row, as [entry] or in the
        same shape, and -1 for none. `costs` holds [new column] for the objectives that they touch.
        """
        count, first = len(coefficients), len(self._integer)
        added = {name: np.broadcast_to(costs.get(name, 0.0), count) for name in self._costs}
        if set(costs) - set(added) or not all(
            np.isfinite(each).all() for each in (coefficients, *added.values())
        ):
            raise ValueError("A new column names an unknown objective, or is not all numbers.")
        rows = np.broadcast_to(rows, coefficients.shape)
        for name, row in self._limit_rows.items():
            rows = np.column_stack([rows, np.full(count, row)])
            coefficients = np.column_stack([coefficients, added[name]])
        used = (coefficients != 0) & (rows >= 0)
        entries, lengths = coefficients[used] / self._row_scale[rows[used]], used.sum(axis=1)
        starts, zeros = _int32(np.cumsum(lengths) - lengths), np.zeros(count)
        matrix = (len(entries), starts, _int32(rows[used]), entries)
        _check(self._highs.addCols(count, zeros, zeros, zeros + upper, *matrix))
        self._costs = {name: np.append(old, added[name]) for name, old in self._costs.items()}
        self._integer = np.append(self._integer, np.zeros(count, dtype=bool))
        return np.arange(first, first + count)

    def solve(
        self,
        goal: Goal,
        budget: SolveLimits | None = None,
        start: np.ndarray | None = None,
        on_solution: Callable[[Solution], object] | None = None,
        on_bound: Callable[[float], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> Solution:
        """Minimise the goal within `budget`. `start` [column] is ignored if it is not feasible.

        During a MILP's search, each better solution and bound is passed on, and `stop` is polled.
        """
        budget, began = budget or SolveLimits(), time.monotonic()
        self._set_limits(goal)
        if not len(self._integer):
            return self._solve_constant_model(goal)
        callbacks = _Callbacks(on_solution, on_bound, stop)
        scaling = self._set_costs(goal)
        solution = self._run(scaling, budget, start, callbacks)
        # Lower costs make a relaxation, so a solve with capped costs still proves a bound.
        while solution.values is not None and scaling.drowns(solution.objective):
            cap = CAP_TIMES_OBJECTIVE * scaling.magnitude(solution.objective)
            if (finer := self._set_costs(goal, cap)).scale >= scaling.scale:
                break
            left = replace(budget, seconds=budget.seconds - (time.monotonic() - began))
            again, scaling = self._run(finer, left, solution.values, callbacks), finer
            if again.values is None:
                return replace(solution, status=SolveStatus.FAILED)
            better = min(again, solution, key=lambda each: each.objective)
            solution = replace(again, values=better.values, objective=better.objective)
        return solution

    def reduced_costs(self) -> np.ndarray:
        """[column], of the LP that was last solved to its optimum."""
        return np.array(self._highs.getSolution().col_dual) * self._scale

    def _run(
        self,
        scaling: CostScaling,
        budget: SolveLimits,
        start: np.ndarray | None,
        callbacks: _Callbacks,
    ) -> Solution:
        """Run HiGHS once, with the costs and limits that are set."""
        # The limit of an LP counts from this object's first solve, and that of a MIP from now.
        spent = 0.0 if self._integer.any() else self._highs.getRunTime()
        cutoff = float(budget.cutoff) if self._integer.any() else math.inf
        self._scale = scaling.scale
        self._set_options(
            time_limit=spent + max(float(budget.seconds), 0.0),
            mip_max_nodes=2**31 - 1 if budget.nodes is None else budget.nodes,
            mip_rel_gap=float(budget.gap),
            random_seed=budget.seed % 2**31,
            objective_bound=cutoff / scaling.scale,
        )
        # Any change to the model discards a start, so it comes last.
        if start is not None and self._integer.any():
            _check(self._highs.setSolution(len(start), _int32(np.arange(len(start))), start))
        callbacks.run(self._highs, scaling)
        found = self._read_solution(scaling)
        return replace(found, bound=min(found.bound, cutoff))

    def _load_model(self, model: LinearModel) -> None:
        """Hand HiGHS the model's variables and rows, with no costs yet."""
        blocks, count = model.blocks, model.column_count
        lengths = _concatenate([np.bincount(b.terms.cell, minlength=len(b.low)) for b in blocks])
        entries = _concatenate([block.terms.coefficient for block in blocks])
        by_rows, minimise = 2, 1
        status = self._highs.passModel(
            *(count, model.row_count, len(entries), by_rows, minimise, 0.0),
            *(np.zeros(count), model.lower, model.upper),
            _concatenate([block.low for block in blocks]),
            _concatenate([block.high for block in blocks]),
            _int32(np.append(0, np.cumsum(lengths))),
            _int32(_concatenate([block.terms.column for block in blocks])),
            entries,
            _int32(self._integer),
        )
        _check(status)

    def _set_limits(self, goal: Goal) -> None:
        """Bound each objective as the goal limits it. Its dense row is added on first use."""
        for name in dict.fromkeys([*self._limit_rows, *(limit.key for limit in goal.limits)]):
            if name not in self._limit_rows:
                costs = self._costs[name]
                columns, scale = np.flatnonzero(costs), cost_scale(costs)
                self._limit_rows[name] = len(self._row_scale)
                self._row_scale = np.append(self._row_scale, scale)
                entries = costs[columns] / scale
                _check(self._highs.addRow(0.0, 0.0, len(columns), _int32(columns), entries))
            row, own = self._limit_rows[name], [each for each in goal.limits if each.key == name]
            low = max((limit.low for limit in own), default=-math.inf)
            high = min((limit.high for limit in own), default=math.inf)
            ends = (np.array([low, high]) - self._constants[name]) / self._row_scale[row]
            _check(self._highs.changeRowBounds(row, *ends))

    def _set_costs(self, goal: Goal, cap: float = math.inf) -> CostScaling:
        """Hand HiGHS the goal's scaled costs, with those of non-negative variables capped."""
        costs = np.zeros(len(self._integer))
        for name, weight in goal.weights.items():
            costs += weight * self._costs[name]
        # HiGHS takes a cost that is not a number, and calls the outcome optimal.
        if not np.isfinite(costs).all():
            raise ValueError(f"These weights are not all numbers: {dict(goal.weights)}")
        capped, scale = costs, cost_scale(costs)
        if math.isfinite(cap):
            never_negative = np.array(self._highs.getLp().col_lower_) >= 0
            capped = np.where(never_negative, np.minimum(costs, cap), costs)
            scale = float(power_of_two(np.abs(capped).max() / LARGEST_COST))
        columns = _int32(np.arange(len(costs)))
        _check(self._highs.changeColsCost(len(costs), columns, capped / scale))
        _check(self._highs.changeObjectiveOffset(self._constant(goal) / scale))
        return CostScaling(capped, scale, costs - capped)

    def _constant(self, goal: Goal) -> float:
        """The constant term of the goal's weighted sum."""
        return sum(weight * self._constants[name] for name, weight in goal.weights.items())

    def _solve_constant_model(self, goal: Goal) -> Solution:
        """Check the rows of a model with no variables, which HiGHS would only call empty."""
        model, value = self._highs.getLp(), self._constant(goal)
        if max([0, *model.row_lower_, *np.negative(model.row_upper_)]) > FEASIBILITY_TOLERANCE:
            return Solution(SolveStatus.INFEASIBLE, bound=math.inf)
        duals = np.zeros(len(self._row_scale))
        return Solution(SolveStatus.OPTIMAL, np.empty(0), value, value, duals)

    def _read_solution(self, scaling: CostScaling) -> Solution:
        """The status, values, bound and duals of the last run, in the model's units."""
        ending, info = self._highs.getModelStatus(), self._highs.getInfo()
        if ending == _Status.kUnboundedOrInfeasible:
            ending = self._unbounded_or_infeasible()
        if ending == _Status.kUnbounded:
            raise SolverFault("The model is unbounded.")
        status = _STATUSES.get(ending, SolveStatus.FAILED)
        if status is SolveStatus.INFEASIBLE:
            return Solution(status, bound=math.inf)
        values, objective, bound, duals = None, math.inf, -math.inf, None
        if info.primal_solution_status == _FEASIBLE or status is SolveStatus.OPTIMAL:
            values = np.array(self._highs.getSolution().col_value)
            values[self._integer] = np.round(values[self._integer]) + 0.0
            objective = scaling.objective(info.objective_function_value, values)
        if self._integer.any() and status is not SolveStatus.FAILED:
            bound = unrefuted(scaling.bound(info.mip_dual_bound), objective)
        elif status is SolveStatus.OPTIMAL:
            bound = scaling.bound(info.objective_function_value)
            duals = np.array(self._highs.getSolution().row_dual) * scaling.scale / self._row_scale
        return Solution(status, values, objective, bound, duals)

    def _unbounded_or_infeasible(self) -> Any:
        """Tell which of the two the model is, by solving it again with no costs."""
        self._set_costs(Goal({}))
        self._highs.run()
        status = self._highs.getModelStatus()
        return _Status.kUnbounded if status == _Status.kOptimal else status

    def _set_options(self, **options: Any) -> None:
        """Set HiGHS's options by name. Raises `SolverFault` for one that it rejects."""
        for name, value in options.items():
            _check(self._highs.setOptionValue(name, value))


@dataclass
class _Callbacks:
    """Passes a MILP's progress on. HiGHS swallows exceptions, so they are raised afterwards."""

    on_solution: Callable[[Solution], object] | None
    on_bound: Callable[[float], None] | None
    stop: Callable[[], bool] | None
    _last_bound: float = -math.inf
    _error: BaseException | None = None

    def run(self, highs: Any, scaling: CostScaling) -> None:
        """Run HiGHS with the callbacks attached, and then raise what any of them raised."""
        self._scaling = scaling
        if self.on_solution or self.on_bound or self.stop:
            highs.cbMipImprovingSolution.subscribe(self._on_improvement)
            highs.cbMipInterrupt.subscribe(self._on_poll)
        try:
            highs.run()
        finally:
            highs.clearCallbacks()
        if self._error is not None:
            raise self._error

    def _on_improvement(self, event: Any) -> None:
        """Pass on HiGHS's new incumbent, with its objective and bound unscaled."""
        found = event.data_out
        values = np.array(found.mip_solution)  # borrowed memory
        objective = self._scaling.objective(found.objective_function_value, values)
        bound = unrefuted(self._scaling.bound(found.mip_dual_bound), objective)
        self._notify(self.on_solution, Solution(SolveStatus.OUT_OF_TIME, values, objective, bound))

    def _on_poll(self, event: Any) -> None:
        """Pass on a bound that has risen, and interrupt HiGHS on a stop or an error."""
        found = event.data_out
        bound = self._scaling.bound(min(found.mip_dual_bound, found.mip_primal_bound))
        if math.isfinite(bound) and bound - BOUND_STEP * abs(bound) > self._last_bound:
            self._last_bound = bound
            self._notify(self.on_bound, bound)
        # The flag is sticky, so it is given its value every time.
        event.interrupt(self._error is not None or bool(self.stop and self.stop()))

    def _notify(self, receiver: Callable[[Any], object] | None, value: Any) -> None:
        """Call `receiver`, if there is one, and keep what it raises for later."""
        if receiver is not None and self._error is None:
            try:
                receiver(value)
            except BaseException as error:
                self._error = error


def _check(status: Any) -> None:
    """Raise `SolverFault` if a call to HiGHS returned an error."""
    if status == highspy.HighsStatus.kError:
        raise SolverFault("HiGHS refused a part of the model, or an option.")


def _concatenate(parts: list[np.ndarray]) -> np.ndarray:
    """Join flat arrays into one of floats, which is empty where there are none."""
    return np.concatenate([np.empty(0), *parts])


def _int32(values: np.ndarray) -> np.ndarray:
    return np.asarray(values, np.int32)
