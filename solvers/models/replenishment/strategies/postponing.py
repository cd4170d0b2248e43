"""Makes the MILP's plans order as late as the heuristic's do, where that costs nothing."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant


def postponed(plant: Plant, schedule: Schedule) -> Schedule:
    """The plan with later orders if the evaluator finds that no worse, or else itself."""
    annealer = Annealer(plant)
    annealer.start(schedule, Scalarisation(plant.axes.headline_weights), seed=0)
    if not annealer.could_order_later:
        return schedule
    later = annealer.best
    before, after = evaluate(plant, schedule), evaluate(plant, later)
    is_worse = (np.subtract(after.values, before.values) * plant.axes.signs > 0).any()
    is_worse |= after.nervousness > before.nervousness
    return schedule if after.broken_rules or is_worse else later
