"""Work is measured in nominal seconds, from the plant's size alone, so that a run repeats."""

from __future__ import annotations

from solvers.models.replenishment.data import Plant

REBUILD_SECONDS, CELL_SECONDS, MATERIAL_SECONDS = 3e-6, 2.5e-7, 5e-9
"""One rebuild: a fixed part, a part for each warehouse and day, and one for each material."""


def seconds_for(plant: Plant, rebuilds: float) -> float:
    materials, warehouses, days = plant.shape
    each = REBUILD_SECONDS + CELL_SECONDS * warehouses * days + MATERIAL_SECONDS * materials
    return rebuilds * each


def rebuilds_in(plant: Plant, seconds: float) -> int:
    return max(int(seconds / seconds_for(plant, 1)), 1)
