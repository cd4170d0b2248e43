"""The truth about a plan: its value on each axis, and the rules that it breaks."""

from __future__ import annotations

import numpy as np

from solvers.core.plan import Evaluation, round_significant
from solvers.models.replenishment.problem.axes import TOTAL
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.selection import nervousness
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.terms.catalogue import TERMS


def evaluate(plant: Plant, schedule: Schedule) -> Evaluation:
    """Simulate one plan, and let every term charge it and check it."""
    simulation = simulate(plant, schedule)
    broken = tuple(breach for term in TERMS for breach in term.broken(simulation))
    values = tuple(map(round_significant, axis_values(simulation)))
    return Evaluation(values, broken, nervousness(plant, schedule.orders))


def daily_values(simulation: Simulation) -> np.ndarray:
    """[..., axis, day]: what the terms charge. An order counts on the day it is placed."""
    plant = simulation.plant
    daily = np.zeros((*simulation.usable.shape[:-3], len(plant.axes), plant.days))
    for term in TERMS:
        for axis, amounts in term.charges(simulation):
            daily[..., axis, :] += amounts
    daily[..., TOTAL, :] = plant.axes.in_total @ daily
    return daily


def axis_values(simulation: Simulation) -> np.ndarray:
    """[..., axis]: the values over the whole horizon."""
    values = daily_values(simulation).sum(axis=-1)
    values[..., TOTAL] = (values * simulation.plant.axes.in_total).sum(axis=-1)
    return values
