"""The method `exact`: ε-constraint on the whole MILP."""

from __future__ import annotations

import math

import numpy as np

from solvers.core.problems import Refusal
from solvers.core.run import Run
from solvers.engines.exact.problem import LexicographicLevel, MilpProblem
from solvers.engines.exact.search import run_epsilon_constraint
from solvers.models.replenishment.milp.formulation import Formulation
from solvers.models.replenishment.milp.infeasibility import conflicts, why_no_plan
from solvers.models.replenishment.milp.rolling_axes import is_certain
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.strategies.own_plan import own_plan
from solvers.models.replenishment.strategies.postponing import postponed

NOT_CERTAIN = (
    "The method exact cannot plan for a Lead time deviation, a Demand deviation or an overdue open "
    "order. Use the method auto, or set Planning to fixed."
)


def search(run: Run) -> None:
    """Find the front within Cost tolerance, after the least shortage if none may be avoidable."""
    plant: Plant = run.data
    if not is_certain(plant):
        raise Refusal(NOT_CERTAIN)
    run.offer(plant.fixed)
    if (own := own_plan(plant)) is not None:
        run.offer(own)
    cost = plant.axes.headline
    tolerance = plant.cost_tolerance if math.isinf(run.high[cost]) else math.inf
    focus = [LexicographicLevel(plant.axes.keys[cost], tolerance)]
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
