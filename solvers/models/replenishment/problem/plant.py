"""A checked workbook as arrays. Days count from 0, and quantities are in the material's unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solvers.core.objective import Objective
from solvers.models.common.needs import Needs
from solvers.models.replenishment.problem.axes import STANDARD_AXES, Axes
from solvers.models.replenishment.problem.plan import Orders, Schedule, spread
from solvers.models.replenishment.problem.resources import SharedResource

MAIN = 0
"""The main warehouse comes first."""
NEVER = 10_000_000
"""A day that never comes."""
SPACE, TRUCKS = "Space", "Trucks"
"""The names of the shared resources that every plant has."""


@dataclass(frozen=True, eq=False)
class PlantMaterials:
    code: np.ndarray
    description: np.ndarray
    unit: np.ndarray
    space: np.ndarray
    """For one unit."""
    release_days: np.ndarray


@dataclass(frozen=True, eq=False)
class Warehouses:
    name: np.ndarray
    row: np.ndarray
    """Its row in the sheet."""
    distance: np.ndarray
    """NaN where it is not given."""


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
    valid_from: np.ndarray
    valid_until: np.ndarray
    approved: np.ndarray

    @cached_property
    def unit_price(self) -> np.ndarray:
        return self.batch_price / self.batch_size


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
        """Marks the lots that are released before they expire."""
        return (self.release <= self.expiry) & (self.release < NEVER)


class TermTables:
    """What the terms make of their columns, in the form that every solver and report reads.

    Terms fill it while the plant is prepared. It does not change after that.
    """

    axes: Axes
    resources: dict[str, SharedResource]
    can_order: np.ndarray
    """[offer, day]: a search may add an order. Several terms narrow it."""
    can_truck: np.ndarray
    """[warehouse, day]: a search may add a transfer. Several terms narrow it."""
    receives: np.ndarray
    """[warehouse]: suppliers deliver to it."""
    may_store: np.ndarray
    """[material, warehouse]: its deliveries may go there."""
    line_fee: np.ndarray
    """[offer]: paid once for each order line."""
    min_batches: np.ndarray
    max_batches: np.ndarray
    """[offer]: of an order line. The first is at least 1, and the second inf for no limit."""
    transfer_multiple: np.ndarray
    """[material]: 0 for any quantity."""
    shortage_penalty: np.ndarray
    """[material]: for one unit and day."""
    safety_stock: np.ndarray
    """[material, day], with Safety days added."""
    safety_factor: float
    """The share of the shortage penalty for a unit below safety stock."""
    ship_ahead: bool
    ship_ahead_factor: np.ndarray
    """[warehouse]: the share of the shortage penalty for a unit of its negative stock."""

    def __init__(self, offers: int, warehouses: int, days: int) -> None:
        self.axes, self.resources = Axes(STANDARD_AXES), {}
        self.can_order = np.ones((offers, days), bool)
        self.can_truck = np.ones((warehouses, days), bool)

    @property
    def space(self) -> SharedResource:
        return self.resources[SPACE]

    @property
    def trucks(self) -> SharedResource:
        return self.resources[TRUCKS]

    @property
    def truck_capacity(self) -> float:
        """inf for no limit."""
        return float(self.trucks.block_size[MAIN, 0])


@dataclass(frozen=True, eq=False)
class Plant:
    """How goods move, which the simulator needs, and in `tables` what that costs and may be."""

    start: np.datetime64
    days: int
    currency: str
    cost_tolerance: float
    avoidable_shortage: bool
    frozen_days: int
    materials: PlantMaterials
    warehouses: Warehouses
    offers: Offers
    calendar: Calendar
    lots: Lots
    needs: Needs
    """Row by row, those past the horizon included."""
    requirement: np.ndarray
    """[material, day]"""
    tables: TermTables
    current: Schedule | None = None
    """The workbook's plan, without the rows that are history."""
    locked_orders: frozenset[int] = frozenset()
    """Rows of the workbook's Orders."""
    locked_transfers: frozenset[int] = frozenset()
    fixed_cells: Mapping[tuple[str, int], str] = field(default_factory=dict)
    """By table and row, where the planner's file binds the search: "locked, Orders!A5"."""

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of materials, warehouses and days."""
        return len(self.materials.code), len(self.warehouses.name), self.days

    @property
    def axes(self) -> Axes:
        return self.tables.axes

    def objectives(self) -> tuple[Objective, ...]:
        return self.axes.objectives(self.currency)

    def dates(self, days: np.ndarray) -> np.ndarray:
        """The calendar dates of these day numbers."""
        return (self.start + np.asarray(days, np.int64)).astype("datetime64[s]")

    def material_of(self, orders: Orders) -> np.ndarray:
        return self.offers.material[orders.offer]

    def quantity(self, orders: Orders) -> np.ndarray:
        """What each row buys, in its material's unit."""
        return orders.batches * self.offers.batch_size[orders.offer]

    def least_by_material(self, by_offer: np.ndarray, among: np.ndarray) -> np.ndarray:
        """[material]: the least of `by_offer` over its offers that `among` marks, or inf."""
        least = np.full(self.shape[0], np.inf)
        np.minimum.at(least, self.offers.material[among], by_offer[among])
        return least

    def lots_by_day(self, day: np.ndarray, counted: np.ndarray) -> np.ndarray:
        """[material, warehouse, day]: the quantities of the marked lots, each on its `day`."""
        lots = self.lots
        return spread(self.shape, (lots.material, lots.warehouse, day), lots.quantity * counted)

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
    def lots_released(self) -> np.ndarray:
        """[material, warehouse, day]: what stock and open orders make usable on that day."""
        return self.lots_by_day(self.lots.release, self.lots.usable)

    @cached_property
    def lots_lost_unreleased(self) -> np.ndarray:
        """[material, warehouse, day]: what expires without ever having been usable."""
        return self.lots_by_day(self.lots.expiry, ~self.lots.usable)

    @cached_property
    def lots_held(self) -> np.ndarray:
        """[material, warehouse, day]: stock and open orders that take space and are not usable."""
        arrived = self.lots_by_day(self.lots.arrival, np.array(True))
        held = np.cumsum(arrived - self.lots_released - self.lots_lost_unreleased, axis=2)
        return np.where(held > self.tolerance[:, None, None], held, 0.0)

    @cached_property
    def tolerance(self) -> np.ndarray:
        """[material]: less than this is rounding noise, not stock."""
        lots, count = self.lots, self.shape[0]
        scale = self.requirement.sum(axis=1) + np.bincount(lots.material, lots.quantity, count)
        np.maximum.at(scale, self.offers.material, self.offers.batch_size)
        return np.maximum(1e-11 * scale, np.clip(1e-7 * scale, 1e-15, 1e-6))
