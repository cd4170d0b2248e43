"""The method `exact`: ε-constraint on the whole MILP."""

from __future__ import annotations

import math

import numpy as np

from solvers.core.run import Run
from solvers.engines.exact.problem import LexicographicLevel, MilpProblem
from solvers.engines.exact.search import run_epsilon_constraint
from solvers.models.replenishment.milp.formulation import Formulation
from solvers.models.replenishment.milp.infeasibility import conflicts, why_no_plan
from solvers.models.replenishment.problem.axes import SHORTAGE, TOTAL
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.strategies.postponing import postponed


def search(run: Run) -> None:
    """Find the front within Cost tolerance, after the least shortage if none may be avoidable."""
    plant: Plant = run.data
    run.offer(plant.fixed)
    if plant.current is not None:
        run.offer(plant.current)
    tolerance = plant.cost_tolerance if math.isinf(run.high[TOTAL]) else math.inf
    focus = [LexicographicLevel(plant.axes.keys[TOTAL], tolerance)]
    if not plant.avoidable_shortage:
        focus.insert(0, LexicographicLevel(plant.axes.keys[SHORTAGE], 0.0))
    run_epsilon_constraint(
        run, MilpProblem(_LatestFormulation, _explain, tuple(focus)), run.parameter("gap")
    )


class _LatestFormulation(Formulation):
    def decisions(self, values: np.ndarray) -> Schedule:
        """The solution's plan, ordered as late as its costs allow."""
        return postponed(self.plant, super().decisions(values))


def _explain(plant: Plant) -> str:
    """Which locked or frozen rows leave the plant with no plan, or nothing."""
    found = conflicts(plant)
    return why_no_plan(found) if found else ""
