"""The storing and trucking side of the bound: a linear model of space, for groups of materials.

Trucks may be fractional, a batch may be split, and the materials of a group stand in for each
other. So every real plan is a solution of this model, at no more than its real cost.
"""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.models.replenishment.problem.lots import SUPPORT
from solvers.models.replenishment.problem.plant import MAIN, Plant


class MasterProblem:
    """The flow of space through the warehouses, to which the terms add their costs and limits.

    Buying has to agree with `stock` and `backlog` [group, day], and `bought` [group].
    """

    def __init__(self, plant: Plant, supply: np.ndarray, group: np.ndarray) -> None:
        """`supply` [material, warehouse, day] comes whatever the plan. `group` is [material]."""
        self.plant, self._group, self.cost = plant, group, Expression(0.0)
        self.model = model = LinearModel()
        need, supply = self._grouped(plant.requirement), self._grouped(supply)
        shape = supply.shape
        # The solver counts in a quarter of the largest flow, so that usual ones are near 1.
        self.unit = power_of_two(np.maximum(need.max(axis=1), supply.max(axis=(1, 2))) / 4)
        unit = self.unit[:, None, None]
        stock = model.variables(shape, unit=unit)
        self.backlog = model.variables(need.shape, upper=need.cumsum(axis=1), unit=unit[:, 0])
        self.stock = stock.sum(axis=1)

        fixed = self._grouped(plant.fixed.transfers.as_array(plant.shape))
        most = np.where(plant.tables.can_truck, np.inf, fixed)
        load = model.variables(shape, fixed, most, unit=unit)
        is_main = (np.arange(shape[1]) == MAIN)[:, None]
        drawn = need + self.backlog.previous() - self.backlog
        moved = (load.sum(axis=1) - drawn)[:, None] * is_main - load
        least, most = self._range_of_change(supply)
        change = model.variables(shape, least, most, unit=unit)
        self.bought = change.sum(axis=(1, 2))
        model.require("balance", stock == stock.previous() + supply + moved + change)

        self.space = stock.sum(axis=0) + self._grouped(plant.lots_held).sum(axis=0)
        self.load = load.sum(axis=0)
        """`space` and `load` are [warehouse, day]."""
        self.most_leaving_main = (drawn.constant - least[:, MAIN]).sum(axis=0)
        """[day]: by use and by expiry, apart from a backlog that is made good."""

    def _range_of_change(self, supply: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[group, warehouse, day]: the least and the most by which expiry and purchases may change
        the stock."""
        plant = self.plant
        lost = plant.lots_by_day(plant.lots.expiry, plant.lots.usable)
        lost[:, MAIN] = lost.sum(axis=1)
        lost = self._grouped(lost)
        may_come = self._grouped(plant.tables.may_store[:, :, None] + np.zeros(plant.shape)) > 0
        if plant.tables.ship_ahead:
            may_come[:, SUPPORT] = True
            lost[:, SUPPORT, 1:] += supply[:, SUPPORT, 1:]
        perishes = (plant.materials.shelf_life < plant.days)[:, None, None] + np.zeros(plant.shape)
        lost[self._grouped(perishes) > 0] = np.inf
        return -lost, np.where(may_come, np.inf, 0.0)

    def _grouped(self, quantities: np.ndarray) -> np.ndarray:
        """From quantities [material, ...] to the space [group, ...] that they take."""
        totals = np.zeros((self._group.max() + 1, *quantities.shape[1:]))
        np.add.at(totals, self._group, (quantities.T * self.plant.materials.space).T)
        return totals
