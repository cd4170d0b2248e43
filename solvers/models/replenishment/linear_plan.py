"""A plan whose rows are still unknown, with the stock and trucks that follow from them."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.models.replenishment.ceilings import Ceilings, arrival_days
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules import expiry
from solvers.models.replenishment.stock import TRUCK_EXCESS_IGNORED


class LinearPlan:
    """Batches are [offer, warehouse, order day], and quantities [material, warehouse, day].

    With `elastic`, each locked or frozen row may be dropped.
    """

    def __init__(self, plant: Plant, ceilings: Ceilings, elastic: bool = False) -> None:
        self.plant = plant
        self.model = model = LinearModel()
        typical = np.maximum(plant.requirement, plant.safety_stock).max(axis=1)
        self.unit = power_of_two(np.where(typical > 0, typical, ceilings.stock))[:, None, None]
        """[material, 1, 1]: what the solver counts in."""

        orders, transfers = plant.fixed.orders, plant.fixed.transfers
        self.kept_orders = model.variables(len(orders), not elastic, 1, integer=True)
        self.kept_transfers = model.variables(len(transfers), not elastic, 1, integer=True)
        self.added_batches = model.variables(
            ceilings.batches.shape, 0, ceilings.batches, integer=True
        )
        self.added_shipped = self.quantities(ceilings.shipped)
        self.batches = self.added_batches + (self.kept_orders * orders.batches).spread(
            ceilings.batches.shape, orders.offer, orders.warehouse, orders.day
        )
        self.shipped = self.added_shipped + (self.kept_transfers * transfers.quantity).spread(
            plant.shape, transfers.material, transfers.warehouse, transfers.day
        )

        most = np.broadcast_to(ceilings.stock[:, None, None], plant.shape)
        # Locked transfers may ask for more than there is, which a rule then refuses.
        most_short = (most * plant.ship_ahead) + np.cumsum(transfers.as_array(plant.shape), axis=2)
        most_short[:, MAIN] = np.cumsum(plant.requirement, axis=1)
        self.on_hand, self.short = self.quantities(most), self.quantities(most_short)
        """Usable closing stock is their difference."""
        self.expired = expiry.written_off(plant, self)
        released = self._delivered(plant.materials.release_days)
        self._balance_stock(released)

        per_unit = plant.materials.space[:, None, None]
        held = self._awaiting_release(released, most) + plant.lots_held
        self.space = ((self.on_hand + held) * per_unit).sum(axis=0)
        """[warehouse, day]"""
        self.placed = self._placed()
        """[offer, day]: 1 if anything is ordered, for offers with a minimum or an Order cost."""
        self.trucks = self._trucks(per_unit)
        """[warehouse, day]"""

    def quantities(self, most: np.ndarray) -> Expression:
        return self.model.variables(self.plant.shape, 0, most, unit=self.unit)

    def forbid(self, rule: str, amount: Expression, where: np.ndarray) -> None:
        """`amount`, which is never negative, is zero in the marked cells."""
        self.model.require(rule, amount <= 0, where & (self.model.upper_bound(amount) > 0))

    def _delivered(self, wait: np.ndarray) -> Expression:
        """What the orders bring, counted `wait` [material] days after its arrival."""
        plant, offers = self.plant, self.plant.offers
        day = arrival_days(plant) + wait[offers.material, None, None]
        quantity = self.batches * (offers.batch_size[:, None, None] * (day < plant.days))
        material, warehouse = offers.material[:, None, None], np.arange(plant.shape[1])[:, None]
        return quantity.spread(plant.shape, material, warehouse, np.minimum(day, plant.days - 1))

    def _balance_stock(self, released: Expression) -> None:
        plant, usable = self.plant, self.on_hand - self.short
        is_main = (np.arange(plant.shape[1]) == MAIN)[:, None]
        trucked_less_used = (self.shipped.sum(axis=1) - plant.requirement)[:, None] * is_main
        change = released + plant.lots_released + trucked_less_used - self.shipped - self.expired
        self.model.require("Stock balance", usable == usable.previous() + change)

    def _awaiting_release(self, released: Expression, most: np.ndarray) -> Expression:
        wait = self.plant.materials.release_days
        waits = (wait > 0)[:, None, None]
        held = self.quantities(most * waits)
        if waits.any():
            change = self._delivered(np.zeros_like(wait)) - released
            self.model.require("Release days", held == held.previous() + change, waits)
        return held

    def _placed(self) -> Expression:
        offers, most = self.plant.offers, self.model.upper_bound(self.batches)
        matters = ((offers.minimum_batches > 1) | (offers.order_cost > 0))[:, None, None]
        matters = matters & (most > 0)
        placed = self.model.binaries(matters.any(axis=1))
        self.model.require("Order placed", self.batches <= placed[:, None] * most, matters)
        return placed

    def _trucks(self, per_unit: np.ndarray) -> Expression:
        model, capacity = self.model, self.plant.truck_capacity
        most = model.upper_bound(self.shipped)
        if np.isfinite(capacity):
            load, most_load = (self.shipped * per_unit).sum(axis=0), (most * per_unit).sum(axis=0)
            needed = np.maximum(np.ceil(most_load / capacity - TRUCK_EXCESS_IGNORED), 0)
            trucks = model.variables(needed.shape, 0, needed, integer=True)
            model.require("Trucks", load <= trucks * np.minimum(capacity, most_load), needed > 0)
            share = most * per_unit / capacity
            one_is_enough = (share > TRUCK_EXCESS_IGNORED) & (share < 1)
        else:
            one_is_enough = most > 0
            trucks = model.binaries(one_is_enough.any(axis=0))
        model.require("A truck runs", self.shipped <= trucks * most, one_is_enough)
        return trucks
