"""How much of what a plan buys gets used, by the end or after it. The rest is waste."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders, Schedule
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant
from solvers.models.replenishment.problem.simulate import Simulation, simulate

BUFFER_DEVIATIONS = 3
"""At the very end, the buffer against uncertain use is so many of its standard deviations."""
_kept_anyway: WeakKeyDictionary[Plant, np.ndarray] = WeakKeyDictionary()


def worth_keeping(plant: Plant) -> np.ndarray:
    """[material]: the most leftover that later requirements and the buffer can use."""
    needs, later = plant.needs, plant.needs.day - plant.days
    in_reach = (later >= 0) & (later < plant.materials.shelf_life[needs.material])
    wanted = np.bincount(needs.material, needs.quantity * in_reach, plant.shape[0])
    wanted = wanted + plant.tables.safety_stock[:, -1]
    if rolling := plant.rolling:
        deviation = np.sqrt(rolling.use_variance[:, -1])
        wanted += np.maximum(rolling.extra_use[:, -1] + BUFFER_DEVIATIONS * deviation, 0)
    return np.asarray(wanted)


def useful_purchases(simulation: Simulation) -> np.ndarray:
    """[material]: what is bought, less what that adds to write-offs and to useless leftover."""
    plant = simulation.plant
    return np.asarray(np.minimum(leftover(simulation), worth_keeping(plant)) - kept_anyway(plant))


def leftover(simulation: Simulation) -> np.ndarray:
    """[material]: usable stock at the very end and what is still to come, less any backlog."""
    at_end = simulation.usable[:, :, -1].sum(axis=1)
    return np.asarray(at_end + on_its_way(simulation.plant, simulation.deliveries))


def on_its_way(plant: Plant, deliveries: Deliveries) -> np.ndarray:
    """[material]: what is released only after the very end."""
    is_later = (plant.days <= deliveries.release) & (deliveries.release < NEVER)
    return np.bincount(deliveries.material, deliveries.quantity * is_later, plant.shape[0])


def kept_anyway(plant: Plant) -> np.ndarray:
    """[material]: the useful leftover with nothing bought, if the warehouses were one."""
    if plant not in _kept_anyway:
        lots = Deliveries.of(plant, Orders.of())
        pooled = replace(lots, warehouse=np.full_like(lots.warehouse, MAIN))
        left = leftover(simulate(plant, Schedule.empty(), deliveries=pooled))
        _kept_anyway[plant] = np.minimum(left, worth_keeping(plant))
    return _kept_anyway[plant]
