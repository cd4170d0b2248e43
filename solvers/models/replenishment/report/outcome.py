"""A plan carried out once, for every part of the report to read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvers.models.replenishment.data import MAIN, NEVER, Plant
from solvers.models.replenishment.evaluate import daily_costs, order_costs
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import carry_out
from solvers.models.replenishment.tables import in_reading_order, traced


class Outcome:
    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant = plant
        self.schedule = in_reading_order(plant, traced(plant, schedule))
        self.orders, self.transfers = self.schedule.orders, self.schedule.transfers
        self.stock = carry_out(plant, self.schedule)
        self.costs = daily_costs(plant, self.schedule, self.stock).sum(axis=1)
        self.order_costs = order_costs(plant, self.orders)
        self.backlog = np.maximum(-self.stock.usable[:, MAIN], 0)
        """[material, day]"""
        self.balance = self.stock.usable.sum(axis=1)
        """[material, day]: usable stock in all warehouses, less the backlog."""

    @cached_property
    def lost(self) -> np.ndarray:
        """[lot]: what is written off inside the horizon."""
        lots = self.plant.lots
        lost = lots.quantity * ~lots.usable
        for fate in self.stock.lot_fates:
            lost[fate.lot] = fate.at_home + fate.in_main
        return lost * (lots.expiry < self.plant.days)

    def naming(self, material: np.ndarray) -> dict[str, np.ndarray]:
        """The column Material, and Description where the workbook has any."""
        materials = self.plant.materials
        return {"Material": materials.code[material]} | _if_given(
            "Description", materials.description, material
        )

    def unit(self, material: np.ndarray) -> dict[str, np.ndarray]:
        """The column Unit, where the workbook has any."""
        return _if_given("Unit", self.plant.materials.unit, material)

    def dates(self, days: np.ndarray) -> np.ndarray:
        """Blank for NEVER."""
        days = np.asarray(days, np.int64)
        return np.where(days < NEVER, self.plant.dates(days), np.datetime64("NaT", "s"))


def _if_given(name: str, texts: np.ndarray, material: np.ndarray) -> dict[str, np.ndarray]:
    return {name: texts[material]} if any(texts) else {}


def first_day(marks: np.ndarray) -> np.ndarray:
    """The first marked position along the last axis, or NEVER."""
    return np.where(marks.any(axis=-1), marks.argmax(axis=-1), NEVER)


def spells(marks: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """Each unbroken run of marked days in [row, day]: the row, its first day and the day after."""
    edges = np.diff(marks.astype(np.int8), axis=1, prepend=0, append=0)
    (rows, firsts), ends = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
    return zip(rows.tolist(), firsts.tolist(), ends.tolist(), strict=True)
