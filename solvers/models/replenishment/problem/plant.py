"""A checked workbook as arrays. Days count from 0, and quantities are in the material's unit."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solvers.core.objective import Objective
from solvers.models.common.needs import Needs
from solvers.models.replenishment.problem.axes import STANDARD_AXES, Axes
from solvers.models.replenishment.problem.news import News
from solvers.models.replenishment.problem.offers import Offers, Suppliers
from solvers.models.replenishment.problem.plan import Orders, Schedule, spread
from solvers.models.replenishment.problem.quantiles import Quantiles
from solvers.models.replenishment.problem.resources import SharedResource

if TYPE_CHECKING:
    import pandas as pd

MAIN = 0
"""The main warehouse comes first."""
NEVER = 10_000_000
"""A day that never comes."""
A_MONDAY = np.datetime64("2001-01-01")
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
    shelf_life: np.ndarray
    """Days from a purchase's arrival to its expiry, or NEVER."""


@dataclass(frozen=True, eq=False)
class Warehouses:
    name: np.ndarray
    row: np.ndarray
    """Its row in the sheet."""
    distance: np.ndarray
    """NaN where it is not given."""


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
    week: np.ndarray
    """Marks the working days from Monday to Sunday."""
    holidays: tuple[np.ndarray, ...]
    """[calendar]: the dates on which a supplier is closed."""
    next_delivery: np.ndarray
    """[calendar, warehouse, day]: as `next_open`, and on a day when the supplier ships."""
    own_calendars: Mapping[str, int]
    """For the suppliers in Closed days. All others have calendar 0."""
    of_offer: np.ndarray
    """[offer]: its supplier's calendar."""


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
    due: np.ndarray
    """An open order's stated day, which is negative if it is overdue. 0 for stock."""
    row: np.ndarray
    label: np.ndarray
    """The lot's number or the order's reference."""
    supplier: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> Lots:
        return Lots(*(getattr(self, each.name)[chosen] for each in fields(self)))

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
    order_weekdays: np.ndarray
    """[supplier, Monday to Sunday]: marks its Order days."""
    receives: np.ndarray
    """[warehouse]: suppliers deliver to it."""
    may_store: np.ndarray
    """[material, warehouse]: its deliveries may go there."""
    line_fee: np.ndarray
    """[offer]: paid once for each order line."""
    min_batches: np.ndarray
    max_batches: np.ndarray
    """[offer]: of an order line. The first is at least 1, and the second inf for no limit."""
    unit_cost: np.ndarray
    """[material]: what one unit is worth."""
    holding_rate: np.ndarray
    """[material]: for one unit and night in any warehouse, beside what its space costs."""
    most_stock: np.ndarray
    """[material, day]: over all warehouses, or inf."""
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


class Use(NamedTuple):
    """[material]: how much it uses on a day for each unit of its requirement."""

    factor: Quantiles
    """A value below 0 stands for 0."""
    deviation: np.ndarray
    """As typed, or as learned. 0 if use is always as planned."""
    mean: np.ndarray
    variance: np.ndarray
    skewness: np.ndarray
    """0 for a typed deviation."""
    persistence: np.ndarray
    """The correlation of one day's normal score with the next day's."""
    doubt: np.ndarray
    """The variance of the error in a learned `mean`."""


@dataclass(frozen=True, eq=False)
class Rolling:
    """What a plant that plans again every few days adds: what may go wrong, and what that costs."""

    listed: Plant
    """The same plant for the days of the horizon alone, with everything on time."""
    review_days: int
    use: Use
    use_spread: np.ndarray
    """[material]: what a day with a requirement of 1 adds to `use_variance`."""
    use_variance: np.ndarray
    extra_use: np.ndarray
    """[material, day]: the variance and the mean of the error in use that no run has made good."""
    first_lead: np.ndarray
    still_to_come: np.ndarray
    """[offer, n]: the chance that a new order takes more than `first_lead` [offer] + n days. Each
    row begins with 1 and ends with 0."""
    lot_offer: np.ndarray
    """[lot]: the offer whose lateness an open order has, or -1."""
    lots_to_come: np.ndarray
    """[open order, day]: the chance that it is not usable yet."""
    risk_penalty: np.ndarray
    """[material]: for one unit and day of a shortage that only a deviation causes."""
    service_floor: np.ndarray
    """[material]: the Service level that gave that penalty, or NaN."""
    first_reach: np.ndarray
    """[material]: the first day on which production can have a new order, or NEVER."""
    rush_cost: np.ndarray
    """[material]: with a Service level, the most that one more order can cost. Otherwise 0. A known
    shortage costs that on each day from `first_reach` on, so that covering it always pays."""

    @property
    def demand_deviation(self) -> np.ndarray:
        return self.use.deviation

    @property
    def in_reach(self) -> np.ndarray:
        """[material, day]: marks the days from `first_reach` on."""
        return np.asarray(np.arange(self.use_variance.shape[1]) >= self.first_reach[:, None])


@dataclass(frozen=True, eq=False)
class Plant:
    """How goods move, which the simulator needs, and in `tables` what that costs and may be.

    Under rolling planning its `days` run on past the horizon, and so do its plans.
    """

    start: np.datetime64
    days: int
    currency: str
    cost_tolerance: float
    avoidable_shortage: bool
    frozen_days: int
    materials: PlantMaterials
    warehouses: Warehouses
    suppliers: Suppliers
    offers: Offers
    calendar: Calendar
    lots: Lots
    needs: Needs
    """Row by row, those past the horizon included."""
    requirement: np.ndarray
    """[material, day]"""
    lateness: Quantiles
    """[offer]: the days that it takes beyond its lead time, before rounding to whole ones."""
    tables: TermTables
    record: pd.DataFrame | None = None
    """For each `seller` and `material` (or -1) in Receipts: its `rows`, how many came `on_time`,
    the sums of the calendar days `promised`, `taken` and `overdue`, and the `least` and the `most`
    days that one was late."""
    current: Schedule | None = None
    """The workbook's plan, without the rows that are history."""
    locked_orders: frozenset[int] = frozenset()
    """Rows of the workbook's Orders."""
    locked_transfers: frozenset[int] = frozenset()
    closed_lines: Orders = field(default_factory=Orders.of)
    """The locked rows with no batches. A search adds nothing of their offer on their day."""
    fixed_cells: Mapping[tuple[str, int], str] = field(default_factory=dict)
    """By table and row, where the planner's file binds the search: "locked, Orders!A5"."""
    rolling: Rolling | None = None
    news: News | None = None

    def __getstate__(self) -> dict[str, object]:
        """Its fields alone. What is cached is half of a large plant, and few workers need it."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def listed(self) -> Plant:
        """The plant for the days of the horizon, which are those that reports and sheets show."""
        return self.rolling.listed if self.rolling else self

    @property
    def horizon(self) -> int:
        """The number of days whose orders and transfers are listed."""
        return self.listed.days

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of materials, warehouses and days."""
        return len(self.materials.code), len(self.warehouses.name), self.days

    @property
    def axes(self) -> Axes:
        return self.tables.axes

    def with_plan_of(self, other: Plant) -> Plant:
        """This plant with the other's current plan and its locks."""
        return replace(
            self,
            current=other.current,
            locked_orders=other.locked_orders,
            locked_transfers=other.locked_transfers,
            closed_lines=other.closed_lines,
            fixed_cells=other.fixed_cells,
        )

    def is_closed(self, orders: Orders) -> np.ndarray:
        """Marks the rows that belong to one of the `closed_lines`."""
        return orders.on_lines_of(self.closed_lines)

    def objectives(self) -> tuple[Objective, ...]:
        return self.axes.objectives(self.currency)

    def date(self, day: int) -> datetime.date:
        return datetime.date.fromisoformat(str(self.start + day))

    def dates(self, days: np.ndarray) -> np.ndarray:
        """The calendar dates of these day numbers."""
        return (self.start + np.asarray(days, np.int64)).astype("datetime64[s]")

    @cached_property
    def weekday(self) -> np.ndarray:
        """[day]: 0 for Monday."""
        return np.asarray((self.start - A_MONDAY + np.arange(self.days)).astype(np.int64) % 7)

    @cached_property
    def week_start(self) -> np.ndarray:
        """[day]: the Monday of its week, or day 0 in the first week."""
        return np.asarray(np.maximum(np.arange(self.days) - self.weekday, 0))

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
    def lowest_price(self) -> np.ndarray:
        """[material]: of a unit, over the approved offers that have not ended, or 0 with none."""
        offers = self.offers
        in_force = offers.approved & (offers.valid_until >= 0)
        return np.nan_to_num(self.least_by_material(offers.unit_price, in_force), posinf=0.0)

    @property
    def lots_released(self) -> np.ndarray:
        """[material, warehouse, day]: what stock and open orders make usable on that day."""
        return self.lots_by_day(self.lots.release, self.lots.usable)

    @property
    def lots_lost_unreleased(self) -> np.ndarray:
        """[material, warehouse, day]: what expires without ever having been usable."""
        return self.lots_by_day(self.lots.expiry, ~self.lots.usable)

    @cached_property
    def lots_held(self) -> np.ndarray:
        """[material, warehouse, day]: stock and open orders that take space and are not usable."""
        if (self.lots.usable & (self.lots.arrival == self.lots.release)).all():
            return np.zeros(self.shape)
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
