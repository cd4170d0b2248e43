"""The simulator: carries out one plan, many plans, or many runs of one, and tells what is where.

Within a day deliveries are released, trucks run, production draws, and lots expire.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.models.replenishment.problem.lots import Deliveries, Inventory
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy

Dispatcher = Callable[[int, Inventory], np.ndarray]
"""Decides a day's transfers [..., material, warehouse], from the stock after its receipts."""


@dataclass(frozen=True, eq=False)
class Simulation:
    """Quantities are [..., material, warehouse, day], and stocks are at the day's close."""

    plant: Plant
    schedule: Schedule
    deliveries: Deliveries
    usable: np.ndarray
    """Negative for a backlog."""
    shipped: np.ndarray
    expired: np.ndarray
    """Of usable stock."""
    remainders: np.ndarray
    """[..., delivery, warehouse]: what a dated lot has left on its expiry date or the last day."""

    @cached_property
    def on_hand(self) -> np.ndarray:
        return np.maximum(self.usable, 0)

    @cached_property
    def short(self) -> np.ndarray:
        """The backlog in the main warehouse, and in the others what they have shipped ahead."""
        return np.maximum(-self.usable, 0)

    @cached_property
    def held(self) -> np.ndarray:
        """Stock that is blocked, or not yet released."""
        bought = self.deliveries[len(self.plant.lots.material) :]
        waiting = bought.awaiting_release(self.plant)
        return self.plant.lots_held + waiting if np.ndim(waiting) else self.plant.lots_held

    @cached_property
    def in_stock(self) -> np.ndarray:
        """[..., material, day]: all closing stock, usable or not."""
        return np.asarray((self.on_hand + self.held).sum(axis=-2))

    @property
    def written_off(self) -> np.ndarray:
        """All that expires, whether or not it was ever usable."""
        return self.expired + self.plant.lots_lost_unreleased

    @cached_property
    def space(self) -> np.ndarray:
        """[..., warehouse, day]: the space that stock takes."""
        return summed(self.plant.materials.space, self.on_hand + self.held)

    @cached_property
    def load(self) -> np.ndarray:
        """[..., warehouse, day]: the space shipped."""
        return summed(self.plant.materials.space, self.shipped)

    @cached_property
    def trucks(self) -> np.ndarray:
        """[..., warehouse, day]"""
        return self.blocks(self.plant.tables.trucks)

    def use(self, resource: SharedResource) -> np.ndarray:
        """[..., row, day]: how much of a shared resource the plan uses."""
        if resource.used_by is UsedBy.ORDERS:
            return resource.ordered(self.schedule.orders)[0]
        return self.space if resource.used_by is UsedBy.STOCK else self.load

    def blocks(self, resource: SharedResource) -> np.ndarray:
        """[..., row, day]: the trucks, purchase orders or other whole blocks that it takes."""
        if resource.used_by is UsedBy.ORDERS:
            return resource.blocks(*resource.ordered(self.schedule.orders))
        users = self.shipped if resource.used_by is UsedBy.TRANSFERS else self.on_hand
        return resource.blocks(self.use(resource), np.asarray(users.any(axis=-3)))


def simulate(
    plant: Plant,
    schedule: Schedule,
    dispatcher: Dispatcher | None = None,
    deliveries: Deliveries | None = None,
    requirement: np.ndarray | None = None,
) -> Simulation:
    """Carry out a plan.

    A `dispatcher` decides the transfers in place of the plan's. Other `deliveries`, and another
    `requirement` [..., material, day], say how things turn out if not as planned.
    """
    deliveries = deliveries or Deliveries.of(plant, schedule.orders)
    need = plant.requirement if requirement is None else requirement
    shipped = schedule.transfers.as_array(plant.shape)
    stock = carry_out(deliveries, shipped, need, plant.tolerance, dispatcher)
    return Simulation(plant, schedule, deliveries, *stock)


def carry_out(
    deliveries: Deliveries,
    shipped: np.ndarray,
    need: np.ndarray,
    tolerance: np.ndarray,
    dispatcher: Dispatcher | None = None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The four arrays of a `Simulation`, for any materials, warehouses and days."""
    materials, warehouses, days = shipped.shape[-3:]
    shape = materials, warehouses, days
    if dispatcher is None and (deliveries.expiry >= NEVER).all():
        # With nothing to decide and no lot to follow, stock is a running sum.
        change = deliveries.by_day(shape, deliveries.release) - shipped
        change[..., MAIN, :] += shipped.sum(axis=-2) - need
        usable, expired = np.cumsum(change, axis=-1), np.zeros(change.shape)
        remainders = np.zeros((len(deliveries.material), warehouses))
    else:
        inventory, planned = Inventory(deliveries, shape), shipped
        usable, shipped = np.empty_like(inventory.receipts), np.empty_like(inventory.receipts)
        expired = np.zeros(usable.shape)
        for day in range(days):
            inventory.receive(day)
            shipped[..., day] = dispatcher(day, inventory) if dispatcher else planned[..., day]
            inventory.ship(shipped[..., day])
            inventory.consume(need[..., day])
            if (gone := inventory.write_off(day)) is not None:
                expired[..., day] = gone * (gone > tolerance[:, None])
            usable[..., day] = inventory.balance
        remainders = inventory.remainders()
        remainders[remainders <= tolerance[deliveries.material, None]] = 0.0
    noise = tolerance[:, None, None]
    np.copyto(usable, 0.0, where=(usable <= noise) & (usable >= -noise))
    return usable, shipped, expired, remainders


def ship_when_there(planned: Simulation) -> Dispatcher:
    """A dispatcher for one replay: each planned transfer takes what is there, and the rest follows
    on the next day that trucks run. It ships ahead of stock only as far as the plan does."""
    plant, noise = planned.plant, planned.plant.tolerance
    may_ship = plant.calendar.trucks_run | (planned.shipped > 0)
    waiting: dict[int, np.ndarray] = {}

    def dispatch(day: int, inventory: Inventory) -> np.ndarray:
        shipped = np.zeros_like(inventory.balance)
        for source in np.flatnonzero(may_ship[..., day].any(axis=0)).tolist():
            wanted = waiting.get(source, 0.0) + planned.shipped[:, source, day]
            there = inventory.balance[..., source] + planned.short[:, source, day]
            gone = np.where(there >= wanted - noise, wanted, there * (there > noise))
            shipped[..., source] = gone = gone * may_ship[:, source, day]
            waiting[source] = wanted - gone
        return shipped

    return dispatch


def summed(by_material: np.ndarray, quantities: np.ndarray) -> np.ndarray:
    """[..., warehouse, day]: the sum over materials of quantities × a figure for each material."""
    return np.einsum("m,...mkt->...kt", by_material, quantities)
