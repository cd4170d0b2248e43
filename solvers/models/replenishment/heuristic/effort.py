"""How long annealing takes, as an estimate that needs no clock."""

from __future__ import annotations

from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.problem.plant import Plant


def seconds_for(plant: Plant, rebuilds: float, materials: int = 0) -> float:
    """The nominal time of so many rebuilds. It follows from the size alone, so that runs repeat.

    `materials` is for a part of the plant that has only so many.
    """
    materials, (warehouses, days) = materials or plant.shape[0], plant.shape[1:]
    each = params.REBUILD_SECONDS + params.CELL_SECONDS * warehouses * days
    return rebuilds * (each + params.MATERIAL_SECONDS * materials)


def rebuilds_in(plant: Plant, seconds: float) -> int:
    """How many rebuilds fit into a nominal time, and at least one."""
    return max(int(seconds / seconds_for(plant, 1)), 1)
