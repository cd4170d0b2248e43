"""The methods `auto` and `exact`."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from solvers.core.run import Run
from solvers.engines.exact.problem import MilpProblem
from solvers.engines.exact.search import end_infeasible, run_epsilon_constraint
from solvers.models.supply_plan.evaluate import DIGITS, FILL
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.search.diving_search import DivingSearch
from solvers.models.supply_plan.search.infeasibility import explain_infeasibility

PROBLEM = MilpProblem(Formulation, explain_infeasibility, picked_by=FILL)


def auto(run: Run) -> None:
    """The method `auto`: fill the front by diving, and then improve it by ε-constraint."""
    _begin_search(run)
    search = DivingSearch(run)
    search.fill_front()
    if search.is_infeasible:
        end_infeasible(run, PROBLEM)
    else:
        run_epsilon_constraint(run, PROBLEM)


def exact(run: Run) -> None:
    """The method `exact`: ε-constraint on the whole MILP."""
    _begin_search(run)
    run_epsilon_constraint(run, PROBLEM, run.parameter("gap"))


def _begin_search(run: Run) -> None:
    """Round the run's limits inwards to the evaluator's digits, and offer the planner's plan."""
    # A plan that lies on a limit with more digits than its own could be rounded past it.
    for limits, inwards in ((run.low, ROUND_CEILING), (run.high, ROUND_FLOOR)):
        digits = Context(DIGITS, inwards)
        limits[:] = [float(digits.create_decimal(str(limit))) for limit in limits]
    if run.data.current is not None:
        run.offer(run.data.current)
