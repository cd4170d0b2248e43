"""The methods `auto` and `exact`."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from solvers.core.run import Run
from solvers.engines.exact.problem import MilpProblem
from solvers.engines.exact.search import end_infeasible, run_epsilon_constraint
from solvers.models.supply_plan.evaluate import DIGITS
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.search.hopeless import why_no_plan
from solvers.models.supply_plan.search.sketch import Sketch

PROBLEM = MilpProblem(Formulation, why_no_plan)


def auto(run: Run) -> None:
    _begin(run)
    sketch = Sketch(run)
    sketch.draw()
    if sketch.is_hopeless:
        end_infeasible(run, PROBLEM)
    else:
        run_epsilon_constraint(run, PROBLEM)


def exact(run: Run) -> None:
    _begin(run)
    run_epsilon_constraint(run, PROBLEM, run.parameter("gap"))


def _begin(run: Run) -> None:
    # A plan that lies on a limit with more digits than its own could be rounded past it.
    for limits, inwards in ((run.low, ROUND_CEILING), (run.high, ROUND_FLOOR)):
        digits = Context(DIGITS, inwards)
        limits[:] = [float(digits.create_decimal(str(limit))) for limit in limits]
    if run.data.current is not None:
        run.offer(run.data.current)
