"""A plan carried out once, for every part of the report to read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvers.models.replenishment.analysis.report.purchase_orders import PurchaseOrders
from solvers.models.replenishment.analysis.report.row_index import RowIndex
from solvers.models.replenishment.problem.evaluate import axis_values
from solvers.models.replenishment.problem.expectation import Expectation
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant
from solvers.models.replenishment.problem.sheets import in_reading_order, traced
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.terms.purchase import row_costs

CELLS_AT_ONCE = 50_000


class SimulatedPlan:
    """The days of the horizon, or `with_tail` all that the plant costs."""

    def __init__(self, plant: Plant, schedule: Schedule, with_tail: bool = False) -> None:
        self._whole_plant, self.given = plant, schedule
        if not with_tail:
            plant, schedule = plant.listed, schedule.before(plant.horizon)
        self.plant = plant
        self.schedule = in_reading_order(plant, traced(plant, schedule))
        self.orders, self.transfers = self.schedule.orders, self.schedule.transfers
        self.order_costs = row_costs(plant, self.orders)

    @cached_property
    def stock(self) -> Simulation:
        return simulate(self.plant, self.schedule)

    @property
    def backlog(self) -> np.ndarray:
        """[material, day]"""
        return self.stock.short[:, MAIN]

    @cached_property
    def balance(self) -> np.ndarray:
        """[material, day]: usable stock in all warehouses, less the backlog."""
        return np.asarray(self.stock.usable.sum(axis=1))

    @property
    def whole(self) -> SimulatedPlan:
        """The plan with its tail. Its orders begin with the listed ones, in the same order."""
        # Caching `self` would make a cycle, and keep its arrays until a full garbage collection.
        return self if self._whole_plant is self.plant else self._with_tail

    @cached_property
    def _with_tail(self) -> SimulatedPlan:
        return SimulatedPlan(self._whole_plant, self.given, with_tail=True)

    @cached_property
    def values(self) -> np.ndarray:
        """[axis]"""
        return axis_values(self.stock)

    @cached_property
    def expected(self) -> Expectation:
        """Under rolling planning, for all the days of `whole`."""
        return Expectation(self.stock) if self.whole is self else self.whole.expected

    @cached_property
    def lost(self) -> np.ndarray:
        """[lot]: what is written off inside the horizon."""
        lots = self.plant.lots
        left = self.stock.remainders[: len(lots.quantity)].sum(axis=1)
        lost = np.where(lots.usable, left, lots.quantity)
        return lost * (lots.expiry < self.plant.days)

    @cached_property
    def order_losses(self) -> np.ndarray:
        """[order]: what passes its Shelf life unused inside the horizon."""
        first = len(self.plant.lots.quantity)
        expires = self.stock.deliveries.expiry[first:] < self.plant.days
        return np.asarray(self.stock.remainders[first:].sum(axis=1) * expires)

    @cached_property
    def orders_of(self) -> RowIndex:
        """By material, the positions of its orders."""
        return RowIndex(self.plant.material_of(self.orders))

    @cached_property
    def purchase_orders(self) -> PurchaseOrders:
        return PurchaseOrders(self.plant, self.orders)

    def supplier_columns(self, codes: np.ndarray) -> dict[str, np.ndarray]:
        """The column Supplier, and Name where the workbook has any."""
        suppliers = self.plant.suppliers
        if not any(suppliers.name):
            return {"Supplier": codes}
        names = dict(zip(suppliers.code, suppliers.name, strict=True))
        return {"Supplier": codes, "Name": np.array([names.get(code) for code in codes], object)}

    def material_columns(self, material: np.ndarray) -> dict[str, np.ndarray]:
        """The column Material, and Description where the workbook has any."""
        materials = self.plant.materials
        return {"Material": materials.code[material]} | _if_given(
            "Description", materials.description, material
        )

    def unit_column(self, material: np.ndarray) -> dict[str, np.ndarray]:
        """The column Unit, where the workbook has any."""
        return _if_given("Unit", self.plant.materials.unit, material)

    def dates(self, days: np.ndarray) -> np.ndarray:
        """The calendar dates of day numbers, with a blank for NEVER."""
        days = np.asarray(days, np.int64)
        return np.where(days < NEVER, self.plant.dates(days), np.datetime64("NaT", "s"))


def _if_given(name: str, texts: np.ndarray, material: np.ndarray) -> dict[str, np.ndarray]:
    """One column of these materials' texts, or none where no material has such a text."""
    return {name: texts[material]} if any(texts) else {}


def supplier_label(plant: Plant, offer: int) -> str:
    """An offer's supplier as its code and any Name, for charts and sentences."""
    code, name = plant.offers.supplier[offer], plant.suppliers.name[plant.offers.seller[offer]]
    return f"{code} ({name})" if name and name != code else str(code)


def without_noise(values: np.ndarray) -> np.ndarray:
    """Amounts without the last digits that sums and exchange rates leave."""
    return np.asarray(np.round(values, 8) + 0.0)


def row_blocks(rows: int, days: int) -> Iterator[slice]:
    """Slices of so many rows, each few enough that its arrays [row, day] stay in the cache."""
    step = max(1, CELLS_AT_ONCE // days)
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def first_day(marks: np.ndarray) -> np.ndarray:
    """The first marked position along the last axis, or NEVER."""
    return np.where(marks.any(axis=-1), marks.argmax(axis=-1), NEVER)
