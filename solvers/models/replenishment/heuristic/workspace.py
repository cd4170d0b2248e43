"""Allocates the kernels' working room, since they allocate nothing themselves."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.heuristic import arrays, params
from solvers.models.replenishment.heuristic.packing import PackedPlant
from solvers.models.replenishment.problem.expectation import MOST_ENUMERATED
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import Plant


def new_solution(plant: Plant) -> arrays.WorkingSolution:
    """A solution with no orders and no transfers."""
    materials, _, days = plant.shape
    return arrays.WorkingSolution(
        accounts=np.zeros(materials, arrays.ACCOUNT),
        orders=np.zeros((materials, days + params.SPARE_ORDER_ROWS), arrays.ORDER),
        shipped=np.zeros(plant.shape),
        space=np.zeros(plant.shape),
    )


def new_workspace(plant: Plant, packed: PackedPlant) -> arrays.Workspace:
    """An empty ledger, and working room for the material that needs the most."""
    (materials, warehouses, days), items = plant.shape, packed.arrays.materials
    buckets = params.EVEN_BUCKETS + 2 * days + 3
    lines = days * max((items["end_offer"] - items["first_offer"]).max(), 1)
    # Half of the steps must hold one label's whole path, or one more step for each bucket.
    steps = max(min(buckets * lines, params.MOST_STEPS), 2 * (lines + buckets))
    lots = (items["end_lot"] - items["first_lot"]).max() + warehouses * days
    weights = np.zeros(len(plant.axes) + arrays.EXTRA_MEASURES)
    return arrays.Workspace(
        new_ledger(plant, packed, weights),
        nodes=np.zeros((days + 1, warehouses), arrays.NODE),
        released=np.zeros((warehouses, days)),
        waiting=np.zeros((warehouses, days)),
        net=np.zeros(days),
        levels=np.zeros(2 * days),
        edges=np.zeros(buckets),
        labels=np.zeros((3, buckets), arrays.LABEL),
        steps=np.zeros(steps, arrays.STEP),
        options=np.zeros(lines, arrays.OPTION),
        counts=np.zeros(
            3 * plant.offers.break_price.shape[1]
            + params.CONTAINERS_TRIED * len(plant.tables.resources)
        ),
        line_costs=np.zeros(params.CACHED_LINES, arrays.LINE_COST),
        had_line=np.zeros(days, bool),
        ends_cover=np.zeros(days, bool),
        move=np.zeros(1, arrays.MOVE),
        unusable=np.zeros(days),
        perishing=np.zeros((warehouses, days)),
        lots=np.zeros(lots, arrays.LOT),
        left=np.zeros((warehouses, lots + 2)),
        tally=np.zeros_like(packed.arrays.fixed_batches),
        chosen=np.zeros(materials + 1, np.int64),
        flags=np.zeros(materials, np.int64),
        risk_days=np.zeros(days, arrays.RISK_DAY),
        doubts=np.zeros((days, MOST_ENUMERATED), arrays.DOUBT),
        outcomes=np.zeros((days, 2**MOST_ENUMERATED), arrays.OUTCOME),
        risk_grid=np.zeros((days, params.GRID_POINTS)),
        lateness=np.zeros(params.GRID_POINTS),
    )


def new_ledger(plant: Plant, packed: PackedPlant, weights: np.ndarray) -> arrays.Ledger:
    """A ledger with only the given orders and any other parts in it."""
    given = packed.given.orders
    shape = (len(plant.suppliers.code), plant.horizon) if plant.rolling else (0, 0)
    lines = spread(shape, (plant.offers.seller[given.offer], given.day), np.ones(len(given)))
    if packed.others:
        lines += packed.others.lines
    return arrays.Ledger(
        plant.shape[1],
        plant.horizon,
        packed.resource_rows.copy(),
        packed.resource_days.copy(),
        weights,
        lines,
        np.array([np.count_nonzero(lines)], float),
    )
