"""The day on which each order is first needed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.models.replenishment.analysis.report.view import SimulatedPlan, first_day, row_blocks
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plant import MAIN

MATERIALS_A_REPLAY = 100
"""A replay holds every delivery once for each order of a material, so it takes only so many."""


def need_days(plan: SimulatedPlan) -> np.ndarray:
    """[order]: the first day that would be short without it, or NEVER.

    An order that comes into a shortage was needed when that shortage began.
    """
    plant, orders, day = plan.plant, plan.orders, np.arange(plan.plant.days)
    material, release = plant.material_of(orders), timing.releases(plant, orders)
    noise, quantity = plant.tolerance[:, None], plant.quantity(orders)

    def first_short(at: slice | np.ndarray, balances: np.ndarray) -> np.ndarray:
        return first_day((balances < -noise[material[at]]) & (day >= release[at, None]))

    ahead = np.empty(len(orders), np.int64)
    for at in row_blocks(len(orders), plant.days):
        ahead[at] = first_short(at, plan.balance[material[at]] - quantity[at, None])
    perishable = np.flatnonzero(plant.materials.shelf_life[material] < plant.days)
    # Materials with as many orders go together, since a replay is as large as its busiest one.
    busiest = np.argsort(np.bincount(material[perishable], minlength=plant.shape[0]), kind="stable")
    groups = np.argsort(busiest)[material[perishable]] // MATERIALS_A_REPLAY
    for group in np.unique(groups):
        some = perishable[groups == group]
        ahead[some] = first_short(some, _balances_without(plan, some))

    short = plan.balance < -noise
    began = np.maximum.accumulate(np.where(short, 0, day + 1), axis=1)
    eve = np.minimum(release, plant.days) - 1
    return np.where((eve >= 0) & short[material, eve], began[material, eve], ahead)


def _balances_without(plan: SimulatedPlan, orders: np.ndarray) -> np.ndarray:
    """[order, day]: its material's balance over all warehouses without it, or 0 where that is no
    worse than with it. Without one order less of the others expires, so this takes a replay."""
    plant, lots = plan.plant, len(plan.plant.lots.quantity) + orders
    came = plan.stock.deliveries
    material = came.material[lots]
    # Materials do not affect each other, so one run leaves out an order of each. Run 0 has all.
    run = pd.Series(material).groupby(material).cumcount().to_numpy() + 1
    codes = np.unique(material)
    among = np.flatnonzero(np.isin(came.material, codes))
    came = came[among]
    quantity = np.tile(came.quantity, (run.max() + 1, 1))
    quantity[run, np.searchsorted(among, lots)] = 0
    pooled = replace(
        came,
        material=np.searchsorted(codes, came.material),
        warehouse=np.full(len(came.material), MAIN),
        quantity=quantity,
    )
    stock, at = Inventory(pooled, (len(codes), 1, plant.days)), np.searchsorted(codes, material)
    balances = np.zeros((len(orders), plant.days))
    for day in range(plant.days):
        stock.receive(day)
        stock.consume(plant.requirement[codes, day])
        left, planned = stock.balance[run, at, MAIN], stock.balance[0, at, MAIN]
        balances[:, day] = left * (left < planned - plant.tolerance[material])
        stock.write_off(day)
    return balances
