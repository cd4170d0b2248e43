"""A checked workbook as arrays. Days count from 0, and quantities are in the material's unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solvers.models.common.needs import Needs
from solvers.models.replenishment.schedule import Orders, Schedule, spread

MAIN = 0
"""The main warehouse comes first."""
NEVER = 10_000_000
"""A day that never comes."""


@dataclass(frozen=True, eq=False)
class Materials:
    code: np.ndarray
    description: np.ndarray
    unit: np.ndarray
    shortage_penalty: np.ndarray
    space: np.ndarray
    """For one unit."""
    release_days: np.ndarray
    transfer_multiple: np.ndarray
    """0 for any quantity."""
    may_store: np.ndarray
    """[material, warehouse]: its deliveries may go there."""


@dataclass(frozen=True, eq=False)
class Warehouses:
    name: np.ndarray
    capacity: np.ndarray
    holding_cost: np.ndarray
    overflow_cost: np.ndarray
    truck_cost: np.ndarray
    most_trucks: np.ndarray
    """inf for no limit."""
    shortage_factor: np.ndarray
    distance: np.ndarray
    """NaN where it is not given."""
    receives: np.ndarray


@dataclass(frozen=True, eq=False)
class Offers:
    """One for each row of the sheet."""

    material: np.ndarray
    supplier: np.ndarray
    batch_size: np.ndarray
    batch_price: np.ndarray
    lead_time: np.ndarray
    """Whole days."""
    lead_time_deviation: np.ndarray
    minimum_batches: np.ndarray
    """At least 1."""
    maximum_batches: np.ndarray
    """inf for no limit."""
    order_cost: np.ndarray
    valid_from: np.ndarray
    valid_until: np.ndarray
    approved: np.ndarray


@dataclass(frozen=True, eq=False)
class Calendar:
    working: np.ndarray
    """[day]: a working day that is not closed for all."""
    next_open: np.ndarray
    """[warehouse, day]: its first open day from then on. It reaches past the longest lead time."""
    takes_orders: np.ndarray
    """[offer, day]: a working day on which the supplier is open."""
    trucks_run: np.ndarray
    """[warehouse, day]: it and the main warehouse are both open. Never for the main one."""


@dataclass(frozen=True, eq=False)
class Lots:
    """What comes whatever the plan: each row of Stock, then each row of Open orders."""

    material: np.ndarray
    warehouse: np.ndarray
    quantity: np.ndarray
    arrival: np.ndarray
    """It takes space from this day."""
    release: np.ndarray
    """It is usable from this day. NEVER for blocked stock."""
    expiry: np.ndarray
    """The rest is written off on this day, after use, and not before `arrival`. Or NEVER."""
    is_open_order: np.ndarray
    row: np.ndarray
    label: np.ndarray
    """The lot's number or the order's reference."""
    supplier: np.ndarray

    @cached_property
    def usable(self) -> np.ndarray:
        """It is released before it expires."""
        return (self.release <= self.expiry) & (self.release < NEVER)


@dataclass(frozen=True, eq=False)
class Plant:
    start: np.datetime64
    days: int
    currency: str
    truck_capacity: float
    """inf for no limit."""
    overflow_allowance: float
    ship_ahead: bool
    safety_factor: float
    cost_tolerance: float
    avoidable_shortage: bool
    frozen_days: int
    materials: Materials
    warehouses: Warehouses
    offers: Offers
    calendar: Calendar
    lots: Lots
    needs: Needs
    """Row by row, those past the horizon included."""
    requirement: np.ndarray
    """[material, day]"""
    safety_stock: np.ndarray
    """[material, day], with Safety days added."""
    space_limit: np.ndarray
    """[warehouse, day]: the hard limit."""
    current: Schedule | None
    """The workbook's plan, without the rows that are history."""
    locked_orders: frozenset[int]
    """Rows of the workbook's Orders."""
    locked_transfers: frozenset[int]
    fixed_cells: Mapping[tuple[str, int], str] = field(default_factory=dict)
    """By table and row, where the planner's file binds the search: "locked, Orders!A5"."""

    @property
    def shape(self) -> tuple[int, int, int]:
        """Materials, warehouses, days."""
        return len(self.materials.code), len(self.warehouses.name), self.days

    def dates(self, days: np.ndarray) -> np.ndarray:
        return (self.start + np.asarray(days, np.int64)).astype("datetime64[s]")

    def arrival(self, orders: Orders) -> np.ndarray:
        """The day of each delivery, which may lie past the horizon."""
        due = orders.day + self.offers.lead_time[orders.offer]
        return self.calendar.next_open[orders.warehouse, due]

    def release(self, orders: Orders) -> np.ndarray:
        material = self.offers.material[orders.offer]
        return self.arrival(orders) + self.materials.release_days[material]

    def quantity(self, orders: Orders) -> np.ndarray:
        return orders.batches * self.offers.batch_size[orders.offer]

    @cached_property
    def fixed(self) -> Schedule:
        """The rows of the current plan that are locked, or inside the frozen days."""
        plan = self.current or Schedule.empty()
        orders, transfers, frozen = plan.orders, plan.transfers, self.frozen_days
        return Schedule(
            orders[np.isin(orders.row, list(self.locked_orders)) | (orders.day < frozen)],
            transfers[
                np.isin(transfers.row, list(self.locked_transfers)) | (transfers.day < frozen)
            ],
        )

    @cached_property
    def can_order(self) -> np.ndarray:
        """[offer, day]: a search may add an order."""
        offers, day = self.offers, np.arange(self.days)
        valid = (offers.valid_from[:, None] <= day) & (day <= offers.valid_until[:, None])
        usable = offers.approved & (offers.minimum_batches <= offers.maximum_batches)
        return valid & usable[:, None] & self.calendar.takes_orders & (day >= self.frozen_days)

    @cached_property
    def can_truck(self) -> np.ndarray:
        """[warehouse, day]: a search may add a transfer."""
        return self.calendar.trucks_run & (np.arange(self.days) >= self.frozen_days)

    @cached_property
    def lots_released(self) -> np.ndarray:
        """[material, warehouse, day]: what stock and open orders make usable on that day."""
        lots = self.lots
        usable = lots.quantity * lots.usable
        return spread(self.shape, lots.material, lots.warehouse, lots.release, usable)

    @cached_property
    def lots_lost_unreleased(self) -> np.ndarray:
        """[material, warehouse, day]: what expires without ever having been usable."""
        lots = self.lots
        lost = lots.quantity * ~lots.usable
        return spread(self.shape, lots.material, lots.warehouse, lots.expiry, lost)

    @cached_property
    def lots_held(self) -> np.ndarray:
        """[material, warehouse, day]: stock and open orders that take space and are not usable."""
        lots = self.lots
        arrived = spread(self.shape, lots.material, lots.warehouse, lots.arrival, lots.quantity)
        held = np.cumsum(arrived - self.lots_released - self.lots_lost_unreleased, axis=2)
        return np.where(held > self.tolerance[:, None, None], held, 0.0)

    @cached_property
    def tolerance(self) -> np.ndarray:
        """[material]: less than this is rounding noise, not stock."""
        lots, count = self.lots, self.shape[0]
        scale = self.requirement.sum(axis=1) + np.bincount(lots.material, lots.quantity, count)
        np.maximum.at(scale, self.offers.material, self.offers.batch_size)
        return np.maximum(1e-11 * scale, np.clip(1e-7 * scale, 1e-15, 1e-6))
