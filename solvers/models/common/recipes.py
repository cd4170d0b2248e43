"""What each product takes on a day, through any intermediates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import day_name
from solvers.models.common.frames import day_numbers, positions, runs
from solvers.models.common.needs import MOST_NEEDS, Needs
from solvers.models.common.units import Units

_LAST_DAY = 10_000_000
_Takes = dict[tuple[int, int, int], float]
"""By item, first day and last day: how much of it one batch takes."""


class _Line(NamedTuple):
    row: int
    part: int
    quantity: float
    first: int
    last: int


class Recipes:
    """The sheet Recipes. An item is a material, or after those a product that is none.

    An explosion ends at materials, and at the `stops`: products whose needs the caller wants to
    see, and will explode in turn.
    """

    def __init__(
        self,
        book: Book,
        materials: Sequence[str],
        start: np.datetime64,
        units: Units,
        problems: Problems,
        stops: Collection[str] = (),
    ) -> None:
        self._book, self._start, self._problems = book, start, problems
        sheet = book.table("Recipes")
        self.items = list(dict.fromkeys((*materials, *sheet["Product"])))
        self._lines = self._read_lines(sheet, units)
        self._materials = len(materials)
        self._stops = set(positions(np.array(list(stops), object), self.items).tolist())
        self._told: set[int] = set()
        order = self._parts_first()
        self.is_sound = order is not None
        """False after an error, when explosions give nothing."""
        self.levels = self._levels(order or [])
        """Masks [item] of the stops. None is a part of an item in its own level or a later one."""
        takes = self._flattened(order or [])
        self.sizes = np.array([len(each) for each in takes], np.int64)
        """[item]: the most entries that one need of it explodes into."""
        keys = np.array([key for each in takes for key in each], np.int64)
        self._part, self._first, self._last = keys.reshape(-1, 3).T
        self._each = np.array([amount for each in takes for amount in each.values()], float)

    def explode(self, needs: Needs) -> Needs:
        """What it takes to make these needs, each on its own day."""
        sizes = self.sizes[needs.material]
        if not self.has_room(needs, int(sizes.sum())):
            return needs[:0]
        entry, place = runs(sizes)
        line = (np.cumsum(self.sizes) - self.sizes)[needs.material[entry]] + place
        holds = (self._first[line] <= needs.day[entry]) & (needs.day[entry] <= self._last[line])
        entry, line = entry[holds], line[holds]
        self._warn_of_no_recipe(needs[np.bincount(entry, minlength=len(sizes)) == 0])
        quantity = self._each[line] * needs.quantity[entry]
        return replace(needs[entry], material=self._part[line], quantity=quantity)

    def has_room(self, needs: Needs, count: int) -> bool:
        """Whether so many entries, made from `needs`, are within the limit. Else an error."""
        if self.is_sound and count > MOST_NEEDS:
            self.is_sound = False
            self._problems.error(
                self._book.place(max(needs.rows, key=lambda name: (needs.rows[name] >= 0).sum())),
                f"with its recipes it makes {count:,} requirements, and the limit is "
                f"{MOST_NEEDS:,}. Add up the rows of one product and day, or split the workbook.",
            )
        return self.is_sound

    def _read_lines(self, sheet: pd.DataFrame, units: Units) -> dict[int, list[_Line]]:
        """Each product's lines, for one batch. Reports one that ends before it begins."""
        amounts = sheet["Quantity"] * units.factors("Recipes") / sheet["Base quantity"]
        amounts *= 1 + sheet["Scrap"]
        first, last = np.full(len(sheet), -_LAST_DAY), np.full(len(sheet), _LAST_DAY)
        if "Valid from" in sheet:
            first = day_numbers(sheet["Valid from"], self._start, -_LAST_DAY)
            last = day_numbers(sheet["Valid until"], self._start, _LAST_DAY)
        for row in np.flatnonzero(last < first).tolist():
            self._problems.error(
                self._book.place("Recipes", row, "Valid until"),
                "Valid until is before Valid from. Correct one of the dates.",
                "Validity ends before it begins",
            )
        product, part = (positions(sheet[name], self.items) for name in ("Product", "Material"))
        columns = (each.tolist() for each in (product, part, amounts, first.clip(0), last))
        lines: dict[int, list[_Line]] = defaultdict(list)
        for row, (owner, *cells) in enumerate(zip(*columns, strict=True)):
            lines[owner].append(_Line(row, *cells))
        return dict(lines)

    def _is_made(self, item: int) -> bool:
        return item >= self._materials or item in self._stops

    def _parts_first(self) -> list[int] | None:
        """The products, each after those that it is made from. None where they form a circle.

        A circle through a material, such as a starter or rework, is cut there with a warning.
        """
        while True:
            made_from = {
                product: [line.part for line in lines if self._is_made(line.part)]
                for product, lines in self._lines.items()
            }
            try:
                return list(TopologicalSorter(made_from).static_order())
            except CycleError as error:
                cycle = error.args[1][::-1]
            steps = [step for step in pairwise(cycle) if step[1] < self._materials]
            product, part = steps[0] if steps else cycle[:2]
            row = next(line.row for line in self._lines[product] if line.part == part)
            place = self._book.place("Recipes", row, "Material")
            found = f"the recipes go round in a circle: {' → '.join(self.items[i] for i in cycle)}."
            if not steps:
                self._problems.error(place, f"{found} Remove one of these rows.")
                return None
            self._stops.remove(part)
            self._problems.warn(
                place,
                f"{found} So {self.items[part]} comes only from stock and open orders. To have "
                "the rest made, remove one of these rows.",
                "Circle of recipes",
            )

    def _levels(self, order: list[int]) -> list[np.ndarray]:
        """The stops, grouped by the longest chain of stops above them."""
        depth, is_stop = [0] * len(self.items), np.isin(range(len(self.items)), list(self._stops))
        for product in reversed(order):
            below = depth[product] + (product in self._stops)
            for line in self._lines[product]:
                if self._is_made(line.part):
                    depth[line.part] = max(depth[line.part], below)
        depths = np.array(depth)
        return [is_stop & (depths == level) for level in np.unique(depths[is_stop])]

    def _flattened(self, order: list[int]) -> list[_Takes]:
        """[item]: what one batch takes of materials and stops."""
        takes: list[_Takes] = [defaultdict(float) for _ in self.items]
        for product in order:
            for _, part, quantity, first, last in self._lines[product]:
                ends_here = part < self._materials or part in self._stops
                within = {(part, first, last): 1.0} if ends_here else takes[part]
                for (item, begins, ends), each in within.items():
                    if (begins := max(begins, first)) <= (ends := min(ends, last)):
                        takes[product][item, begins, ends] += quantity * each
        return takes

    def _warn_of_no_recipe(self, idle: Needs) -> None:
        """Warn, once for each product, of needs on a day when none of its lines holds."""
        idle = idle[np.flatnonzero(idle.quantity > 0)]
        for item, entry in zip(*np.unique(idle.material, return_index=True), strict=True):
            if item not in self._told:
                self._told.add(item)
                self._problems.warn(
                    self._book.place(*idle.origin(entry), "Date"),
                    f"{self.items[item]} is made on {day_name(self._start + idle.day[entry])} for "
                    "this row, when no line of its recipe is valid, so nothing is bought for it. "
                    "Check Valid from and Valid until in Recipes.",
                    "No valid recipe",
                )
