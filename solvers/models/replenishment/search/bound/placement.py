"""The storing and trucking side of the bound: a linear model of space, for groups of materials.

Trucks may be fractional, a batch may be split, and the materials of a group stand in for each
other. So every real plan is a solution of this model, at no more than its real cost.
"""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.schedule import spread


class Placement:
    """Buying has to agree with `stock` and `backlog` [group, day], and `bought` [group]."""

    def __init__(self, plant: Plant, supply: np.ndarray, group: np.ndarray) -> None:
        self._plant, self._group, self.model = plant, group, LinearModel()
        model, warehouses = self.model, plant.warehouses
        need, supply = self._grouped(plant.requirement), self._grouped(supply)
        shape = supply.shape
        self.unit = power_of_two(np.maximum(need.max(axis=1), supply.max(axis=(1, 2))) / 4)
        unit = self.unit[:, None, None]
        stock = model.variables(shape, unit=unit)
        self.backlog = model.variables(need.shape, upper=need.cumsum(axis=1), unit=unit[:, 0])
        self.stock = stock.sum(axis=1)

        fixed = self._grouped(plant.fixed.transfers.as_array(plant.shape))
        most = np.where(plant.can_truck, np.inf, fixed)
        load = model.variables(shape, fixed, most, unit=unit)
        is_main = (np.arange(shape[1]) == MAIN)[:, None]
        drawn = need + self.backlog.previous() - self.backlog
        moved = (load.sum(axis=1) - drawn)[:, None] * is_main - load
        least, most = self._unplanned_changes(supply)
        change = model.variables(shape, least, most, unit=unit)
        self.bought = change.sum(axis=(1, 2))
        model.require("balance", stock == stock.previous() + supply + moved + change)

        space = stock.sum(axis=0) + self._grouped(plant.lots_held).sum(axis=0)
        bounded = np.isfinite(plant.space_limit)
        room = np.zeros(bounded.shape)
        np.subtract(
            plant.space_limit * (1 + 1e-9), warehouses.capacity[:, None], room, where=bounded
        )
        over = model.variables(shape[1:], upper=room, unit=self.unit.max())
        model.require("space", space - over <= warehouses.capacity[:, None], bounded)
        trucks = self._trucks(load.sum(axis=0), (drawn - least[:, MAIN]).sum(axis=0))
        self.cost = (
            warehouses.holding_cost[:, None] * space
            + warehouses.overflow_cost[:, None] * over
            + warehouses.truck_cost[:, None] * trucks
        ).sum()

    def _trucks(self, load: Expression, leaving: Expression) -> Expression:
        """`leaving` [day] is the most that leaves the main warehouse."""
        plant, model = self._plant, self.model
        running = plant.can_truck | (load.constant > 0)
        most = np.where(running, plant.warehouses.most_trucks[:, None], 0)
        trucks = model.variables(running.shape, upper=most)
        if np.isfinite(plant.truck_capacity):
            model.require("trucks", load <= plant.truck_capacity * (trucks + 1e-6), running)
        elif np.isfinite(plant.warehouses.capacity[MAIN]):
            # Even an endless truck brings no more than the main warehouse can take in.
            intake = plant.space_limit[MAIN] * (1 + 1e-9) + leaving.constant
            model.require(
                "trucks", load <= intake * trucks + self.backlog.sum(axis=0).previous(), running
            )
        return trucks

    def _unplanned_changes(self, supply: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The most that may vanish from a warehouse on a day, and the most that may appear."""
        plant, lots = self._plant, self._plant.lots
        dated = lots.quantity * lots.usable
        lost = spread(plant.shape, lots.material, lots.warehouse, lots.expiry, dated)
        lost[:, MAIN] = lost.sum(axis=1)
        lost = self._grouped(lost)
        may_come = self._grouped(plant.materials.may_store[:, :, None] + np.zeros(plant.shape)) > 0
        if plant.ship_ahead:
            may_come[:, MAIN + 1 :] = True
            lost[:, MAIN + 1 :, 1:] += supply[:, MAIN + 1 :, 1:]
        return -lost, np.where(may_come, np.inf, 0.0)

    def _grouped(self, quantities: np.ndarray) -> np.ndarray:
        """From [material, ...] to space [group, ...]."""
        totals = np.zeros((self._group.max() + 1, *quantities.shape[1:]))
        np.add.at(totals, self._group, (quantities.T * self._plant.materials.space).T)
        return totals
