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

from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus

_Status = highspy.HighsModelStatus
_STATUSES = {
    _Status.kOptimal: SolveStatus.OPTIMAL,
    _Status.kInfeasible: SolveStatus.INFEASIBLE,
    _Status.kTimeLimit: SolveStatus.OUT_OF_TIME,
    _Status.kSolutionLimit: SolveStatus.OUT_OF_TIME,  # the node limit
    _Status.kInterrupt: SolveStatus.OUT_OF_TIME,
}
_FEASIBLE = 2
LARGEST_COST = 1e6
"""After scaling. HiGHS loses its way among larger ones."""
FINEST_COST = 1e-2
"""After scaling. The dual tolerance is 1e-7, so HiGHS weighs smaller costs only roughly."""
CAP_TIMES_OBJECTIVE = 1e3
"""Where a huge penalty drowns the other costs, none counts for more than so many objectives."""
BOUND_NEWS = 1e-4
"""A bound is passed on when it has risen by this share."""


class SolverFault(RuntimeError):
    """HiGHS refused a call, or the model is unbounded. Both are faults of a formulation."""


@dataclass(frozen=True, eq=False)
class _Scaling:
    """How the costs that HiGHS holds stand for the goal's."""

    scale: float
    """What one of the solver's units of cost stands for."""
    smallest: float
    largest: float
    """Of the costs that variables have."""
    capped_off: np.ndarray
    """[column]: what was taken off each cost."""

    def drowns(self, value: float) -> bool:
        """Whether an objective of this size is made of costs too small for HiGHS to weigh."""
        dwarfed = abs(value) < min(self.scale, self.largest / CAP_TIMES_OBJECTIVE)
        is_zero = abs(value) < self.smallest / LARGEST_COST
        return dwarfed and not is_zero and self.smallest < FINEST_COST * self.scale

    def objective(self, scaled: float, values: np.ndarray) -> float:
        """What a solution really costs."""
        return scaled * self.scale + float(self.capped_off @ values)

    def bound(self, scaled: float) -> float:
        """The solver's bound, or -inf where its tolerance could have made that up."""
        return -math.inf if self.drowns(scaled * self.scale) else scaled * self.scale


class Solver:
    """Holds its own copy of the model. An LP starts from the basis of the solve before."""

    def __init__(self, model: LinearModel, relaxed: bool = False) -> None:
        """`relaxed` lets whole variables take any value."""
        self._integer = model.integer & (not relaxed)
        self._costs = {
            name: np.bincount(total.column, total.coefficient, model.column_count)
            for name, total in model.objectives.items()
        }
        self._constants = {name: float(total.constant) for name, total in model.objectives.items()}
        self._row_scale = _joined([family.scale for family in model.families])
        self._limit_rows: dict[str, int] = {}
        self._highs = highspy.Highs()
        self._set(output_flag=False, threads=1, mip_abs_gap=1e-9)
        self._pass(model)

    def tighten_tolerances(self) -> None:
        """Trade speed for tolerances a hundred to a thousand times finer."""
        self._set(mip_feasibility_tolerance=1e-9, primal_feasibility_tolerance=1e-9)

    def fix(self, columns: np.ndarray, values: np.ndarray) -> None:
        self.set_bounds(columns, values, values)

    def set_bounds(self, columns: np.ndarray, lower: Any, upper: Any) -> None:
        """Replace the bounds of these columns, in the solver's units."""
        lower, upper = (
            np.broadcast_to(each, len(columns)).astype(float) for each in (lower, upper)
        )
        _checked(self._highs.changeColsBounds(len(columns), _int32(columns), lower, upper))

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
        _checked(
            self._highs.addCols(
                count,
                zeros,
                zeros,
                zeros + upper,
                len(entries),
                starts,
                _int32(rows[used]),
                entries,
            )
        )
        self._costs = {name: np.append(old, added[name]) for name, old in self._costs.items()}
        self._integer = np.append(self._integer, np.zeros(count, dtype=bool))
        return np.arange(first, first + count)

    def solve(
        self,
        goal: Goal,
        effort: SolveLimits | None = None,
        start: np.ndarray | None = None,
        on_solution: Callable[[Solution], None] | None = None,
        on_bound: Callable[[float], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> Solution:
        """`start` is a whole solution. One that is not feasible is ignored.

        While a model with whole variables is searched, each better solution and bound is passed on,
        and `stop` is asked whether to go on.
        """
        effort, began = effort or SolveLimits(), time.monotonic()
        self._limit(goal)
        if not len(self._integer):
            return self._without_columns(goal)
        listener = _Listener(on_solution, on_bound, stop)
        scaling = self._weigh(goal)
        solution = self._run(scaling, effort, start, listener)
        # Lower costs make a relaxation, so a solve with capped costs still proves a bound.
        while solution.values is not None and scaling.drowns(solution.objective):
            cap = CAP_TIMES_OBJECTIVE * abs(solution.objective)
            if (finer := self._weigh(goal, cap)).scale >= scaling.scale:
                break
            left = replace(effort, seconds=effort.seconds - (time.monotonic() - began))
            again, scaling = self._run(finer, left, solution.values, listener), finer
            if again.values is None:
                return replace(solution, status=SolveStatus.FAILED)
            better = min(again, solution, key=lambda each: each.objective)
            solution = replace(again, values=better.values, objective=better.objective)
        return solution

    def _run(
        self, scaling: _Scaling, effort: SolveLimits, start: np.ndarray | None, listener: _Listener
    ) -> Solution:
        """One run of HiGHS, with the costs that are set."""
        # The limit of an LP counts from this object's first solve, and that of a MIP from now.
        spent = 0.0 if self._integer.any() else self._highs.getRunTime()
        self._set(
            time_limit=spent + max(float(effort.seconds), 0.0),
            mip_max_nodes=2**31 - 1 if effort.nodes is None else effort.nodes,
            mip_rel_gap=float(effort.gap),
            random_seed=effort.seed % 2**31,
        )
        # Any change to the model discards a start, so it comes last.
        if start is not None and self._integer.any():
            _checked(self._highs.setSolution(len(start), _int32(np.arange(len(start))), start))
        listener.run(self._highs, scaling)
        return self._solution(scaling)

    def _pass(self, model: LinearModel) -> None:
        families, count = model.families, model.column_count
        lengths = _joined([np.bincount(f.terms.cell, minlength=len(f.low)) for f in families])
        entries = _joined([family.terms.coefficient for family in families])
        by_rows, minimise = 2, 1
        status = self._highs.passModel(
            *(count, model.row_count, len(entries), by_rows, minimise, 0.0),
            *(np.zeros(count), model.lower, model.upper),
            _joined([family.low for family in families]),
            _joined([family.high for family in families]),
            _int32(np.append(0, np.cumsum(lengths))),
            _int32(_joined([family.terms.column for family in families])),
            entries,
            _int32(self._integer),
        )
        _checked(status)

    def _limit(self, goal: Goal) -> None:
        """An objective gets its dense row only once it is limited."""
        for name in dict.fromkeys([*self._limit_rows, *(limit.key for limit in goal.limits)]):
            if name not in self._limit_rows:
                costs = self._costs[name]
                columns, scale = np.flatnonzero(costs), _cost_scale(costs)
                self._limit_rows[name] = len(self._row_scale)
                self._row_scale = np.append(self._row_scale, scale)
                entries = costs[columns] / scale
                _checked(self._highs.addRow(0.0, 0.0, len(columns), _int32(columns), entries))
            row, own = self._limit_rows[name], [each for each in goal.limits if each.key == name]
            low = max((limit.low for limit in own), default=-math.inf)
            high = min((limit.high for limit in own), default=math.inf)
            ends = (np.array([low, high]) - self._constants[name]) / self._row_scale[row]
            _checked(self._highs.changeRowBounds(row, *ends))

    def _weigh(self, goal: Goal, cap: float = math.inf) -> _Scaling:
        """Set the costs. Of a variable that is never negative, none is above `cap`."""
        costs = np.zeros(len(self._integer))
        for name, weight in goal.weights.items():
            costs += weight * self._costs[name]
        # HiGHS takes a cost that is not a number, and calls the outcome optimal.
        if not np.isfinite(costs).all():
            raise ValueError(f"These weights are not all numbers: {dict(goal.weights)}")
        capped, scale = costs, _cost_scale(costs)
        if math.isfinite(cap):
            never_negative = np.array(self._highs.getLp().col_lower_) >= 0
            capped = np.where(never_negative, np.minimum(costs, cap), costs)
            scale = float(power_of_two(np.abs(capped).max() / LARGEST_COST))
        columns = _int32(np.arange(len(costs)))
        _checked(self._highs.changeColsCost(len(costs), columns, capped / scale))
        _checked(self._highs.changeObjectiveOffset(self._constant(goal) / scale))
        smallest = np.abs(capped[capped != 0]).min(initial=np.inf)
        return _Scaling(scale, smallest, capped.max(initial=0.0), costs - capped)

    def _constant(self, goal: Goal) -> float:
        return sum(weight * self._constants[name] for name, weight in goal.weights.items())

    def _without_columns(self, goal: Goal) -> Solution:
        """HiGHS calls such a model empty, whatever its rows ask."""
        model, value = self._highs.getLp(), self._constant(goal)
        if max(model.row_lower_, default=0) > 1e-7 or min(model.row_upper_, default=0) < -1e-7:
            return Solution(SolveStatus.INFEASIBLE, bound=math.inf)
        return Solution(
            SolveStatus.OPTIMAL, np.empty(0), value, value, np.zeros(len(self._row_scale))
        )

    def _solution(self, scaling: _Scaling) -> Solution:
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
            bound = min(scaling.bound(info.mip_dual_bound), objective)
        elif status is SolveStatus.OPTIMAL:
            bound = scaling.bound(info.objective_function_value)
            duals = np.array(self._highs.getSolution().row_dual) * scaling.scale / self._row_scale
        return Solution(status, values, objective, bound, duals)

    def _unbounded_or_infeasible(self) -> Any:
        """With no costs nothing is unbounded."""
        self._weigh(Goal({}))
        self._highs.run()
        status = self._highs.getModelStatus()
        return _Status.kUnbounded if status == _Status.kOptimal else status

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            _checked(self._highs.setOptionValue(name, value))


class _Listener:
    """HiGHS swallows what a callback raises, so it is kept here and raised afterwards."""

    def __init__(
        self,
        on_solution: Callable[[Solution], None] | None,
        on_bound: Callable[[float], None] | None,
        stop: Callable[[], bool] | None,
    ) -> None:
        self._stop = stop
        self._on_solution, self._on_bound = on_solution, on_bound
        self._told = -math.inf
        self._error: BaseException | None = None

    def run(self, highs: Any, scaling: _Scaling) -> None:
        self._scaling = scaling
        if self._on_solution or self._on_bound or self._stop:
            highs.cbMipImprovingSolution.subscribe(self._improved)
            highs.cbMipInterrupt.subscribe(self._polled)
        try:
            highs.run()
        finally:
            highs.clearCallbacks()
        if self._error is not None:
            raise self._error

    def _improved(self, event: Any) -> None:
        found = event.data_out
        values = np.array(found.mip_solution)  # borrowed memory
        objective = self._scaling.objective(found.objective_function_value, values)
        bound = min(self._scaling.bound(found.mip_dual_bound), objective)
        self._tell(self._on_solution, Solution(SolveStatus.OUT_OF_TIME, values, objective, bound))

    def _polled(self, event: Any) -> None:
        found = event.data_out
        bound = self._scaling.bound(min(found.mip_dual_bound, found.mip_primal_bound))
        if math.isfinite(bound) and bound - BOUND_NEWS * abs(bound) > self._told:
            self._told = bound
            self._tell(self._on_bound, bound)
        # The flag is sticky, so it is given its value every time.
        event.interrupt(self._error is not None or bool(self._stop and self._stop()))

    def _tell(self, receiver: Callable[[Any], None] | None, news: Any) -> None:
        if receiver is not None and self._error is None:
            try:
                receiver(news)
            except BaseException as error:
                self._error = error


def _cost_scale(costs: np.ndarray) -> float:
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 1.0
    return float(power_of_two(max(np.median(sizes), sizes.max() / LARGEST_COST)))


def _checked(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFault("HiGHS refused a part of the model, or an option.")


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.empty(0), *parts])


def _int32(values: np.ndarray) -> np.ndarray:
    return np.asarray(values, np.int32)
