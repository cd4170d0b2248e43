"""The method `exact`: ε-constraint on the whole MILP."""

from __future__ import annotations

import math

from solvers.core.run import Run
from solvers.engines.exact.problem import LexicographicLevel, MilpProblem
from solvers.engines.exact.search import run_epsilon_constraint
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.formulation import KEYS, Formulation
from solvers.models.replenishment.objectives import SHORTAGE, TOTAL
from solvers.models.replenishment.search.whole_milp import conflicts, why_no_plan


def search(run: Run) -> None:
    plant: Plant = run.data
    run.offer(plant.fixed)
    if plant.current is not None:
        run.offer(plant.current)
    tolerance = plant.cost_tolerance if math.isinf(run.high[TOTAL]) else math.inf
    focus = [LexicographicLevel(KEYS[TOTAL], tolerance)]
    if not plant.avoidable_shortage:
        focus.insert(0, LexicographicLevel(KEYS[SHORTAGE], 0.0))
    run_epsilon_constraint(
        run, MilpProblem(Formulation, _explain, tuple(focus)), run.parameter("gap")
    )


def _explain(plant: Plant) -> str:
    found = conflicts(plant)
    return why_no_plan(found) if found else ""
