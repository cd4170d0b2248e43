"""The method `exact`: ε-constraint on the whole MILP."""

from __future__ import annotations

from solvers.core.run import Run
from solvers.engines.exact.problem import MilpProblem
from solvers.engines.exact.search import run_epsilon_constraint
from solvers.models.common.siting.beginning import begin
from solvers.models.network_design.formulation import Formulation
from solvers.models.network_design.search.causes import plain_cause, why_no_plan

PROBLEM = MilpProblem(Formulation, why_no_plan, picked_by="shortage")


def search(run: Run) -> None:
    if begin(run, plain_cause(run.data)):
        run_epsilon_constraint(run, PROBLEM, run.parameter("gap"))
