"""Solves a linear model with HiGHS.

HiGHS does not listen for a stop in presolve or in the root LP. So a solve that may be long belongs
in a worker process, which can be ended, and streams what it finds.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Effort, Goal, Solution, Verdict

_Status = highspy.HighsModelStatus
_VERDICTS = {
    _Status.kOptimal: Verdict.OPTIMAL,
    _Status.kInfeasible: Verdict.INFEASIBLE,
    _Status.kTimeLimit: Verdict.OUT_OF_TIME,
    _Status.kSolutionLimit: Verdict.OUT_OF_TIME,  # the node limit
    _Status.kInterrupt: Verdict.OUT_OF_TIME,
}
_FEASIBLE = 2
LARGEST_COST = 1e6
"""After scaling. HiGHS loses its way among larger ones."""
BOUND_NEWS = 1e-4
"""A bound is passed on when it has risen by this share."""


class SolverFault(RuntimeError):
    """HiGHS refused a call, or the model is unbounded. Both are faults of a formulation."""


class Solver:
    """Holds its own copy of the model. An LP starts from the basis of the solve before."""

    def __init__(self, model: LinearModel, relaxed: bool = False) -> None:
        """`relaxed` lets whole variables take any value."""
        self._whole = model.whole & (not relaxed)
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

    def tighten(self) -> None:
        """Trade speed for tolerances a hundred to a thousand times finer."""
        self._set(mip_feasibility_tolerance=1e-9, primal_feasibility_tolerance=1e-9)

    def fix(self, columns: np.ndarray, values: np.ndarray) -> None:
        self.bound(columns, values, values)

    def bound(self, columns: np.ndarray, lower: Any, upper: Any) -> None:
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
        count, first = len(coefficients), len(self._whole)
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
        self._whole = np.append(self._whole, np.zeros(count, dtype=bool))
        return np.arange(first, first + count)

    def solve(
        self,
        goal: Goal,
        effort: Effort | None = None,
        start: np.ndarray | None = None,
        on_solution: Callable[[Solution], None] | None = None,
        on_bound: Callable[[float], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> Solution:
        """`start` is a whole solution. One that is not feasible is ignored.

        While a model with whole variables is searched, each better solution and bound is passed on,
        and `stop` is asked whether to go on.
        """
        effort = effort or Effort()
        self._limit(goal)
        scale = self._weigh(goal)
        # The limit of an LP counts from this object's first solve, and that of a MIP from now.
        spent = 0.0 if self._whole.any() else self._highs.getRunTime()
        self._set(
            time_limit=spent + max(float(effort.seconds), 0.0),
            mip_max_nodes=2**31 - 1 if effort.nodes is None else effort.nodes,
            mip_rel_gap=float(effort.gap),
            random_seed=effort.seed % 2**31,
        )
        if not len(self._whole):
            return self._without_columns(goal)
        # Any change to the model discards a start, so it comes last.
        if start is not None and self._whole.any():
            _checked(self._highs.setSolution(len(start), _int32(np.arange(len(start))), start))
        _Listener(scale, on_solution, on_bound, stop).run(self._highs)
        return self._solution(scale)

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
            _int32(self._whole),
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

    def _weigh(self, goal: Goal) -> float:
        """Set the costs, and return what one of the solver's units of cost stands for."""
        costs = np.zeros(len(self._whole))
        for name, weight in goal.weights.items():
            costs += weight * self._costs[name]
        # HiGHS takes a cost that is not a number, and calls the outcome optimal.
        if not np.isfinite(costs).all():
            raise ValueError(f"These weights are not all numbers: {dict(goal.weights)}")
        scale, columns = _cost_scale(costs), _int32(np.arange(len(costs)))
        _checked(self._highs.changeColsCost(len(costs), columns, costs / scale))
        _checked(self._highs.changeObjectiveOffset(self._constant(goal) / scale))
        return scale

    def _constant(self, goal: Goal) -> float:
        return sum(weight * self._constants[name] for name, weight in goal.weights.items())

    def _without_columns(self, goal: Goal) -> Solution:
        """HiGHS calls such a model empty, whatever its rows ask."""
        model, value = self._highs.getLp(), self._constant(goal)
        if max(model.row_lower_, default=0) > 1e-7 or min(model.row_upper_, default=0) < -1e-7:
            return Solution(Verdict.INFEASIBLE, bound=math.inf)
        return Solution(Verdict.OPTIMAL, np.empty(0), value, value, np.zeros(len(self._row_scale)))

    def _solution(self, scale: float) -> Solution:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status == _Status.kUnboundedOrInfeasible:
            status = self._unbounded_or_infeasible()
        if status == _Status.kUnbounded:
            raise SolverFault("The model is unbounded.")
        verdict = _VERDICTS.get(status, Verdict.FAILED)
        if verdict is Verdict.INFEASIBLE:
            return Solution(verdict, bound=math.inf)
        values, objective, bound, duals = None, math.inf, -math.inf, None
        if info.primal_solution_status == _FEASIBLE or verdict is Verdict.OPTIMAL:
            values = np.array(self._highs.getSolution().col_value)
            values[self._whole] = np.round(values[self._whole]) + 0.0
            objective = info.objective_function_value * scale
        if self._whole.any() and verdict is not Verdict.FAILED:
            bound = min(info.mip_dual_bound * scale, objective)
        elif verdict is Verdict.OPTIMAL:
            bound = objective
            duals = np.array(self._highs.getSolution().row_dual) * scale / self._row_scale
        return Solution(verdict, values, objective, bound, duals)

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
        scale: float,
        on_solution: Callable[[Solution], None] | None,
        on_bound: Callable[[float], None] | None,
        stop: Callable[[], bool] | None,
    ) -> None:
        self._stop = stop
        self._scale, self._on_solution, self._on_bound = scale, on_solution, on_bound
        self._told = -math.inf
        self._error: BaseException | None = None

    def run(self, highs: Any) -> None:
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
        objective = found.objective_function_value * self._scale
        bound = min(found.mip_dual_bound * self._scale, objective)
        values = np.array(found.mip_solution)  # borrowed memory
        self._tell(self._on_solution, Solution(Verdict.OUT_OF_TIME, values, objective, bound))

    def _polled(self, event: Any) -> None:
        found = event.data_out
        bound = min(found.mip_dual_bound, found.mip_primal_bound) * self._scale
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
