"""How stock, deliveries and needs differ from what the current plan assumed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvers.core.wording import amount, day_name
from solvers.models.replenishment.prepare.uncertainty import days_to_bridge
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.basis import Basis, Projection, overdue_quantity
from solvers.models.replenishment.problem.plant import NEVER, Plant

SMALL_LOSS, SMALL_GAIN = 1.5, 3.0
"""Moves in stock of up to so many working days' use are small. A gain only costs some holding, and
Firm days make one every morning, as a day of forecast drops out."""
CYCLE_DAYS = 14
"""A move bears on an order for so many days after that can have come."""
ROUNDING = 1e-5
"""The basis keeps about seven digits."""
MINOR = 0.25
"""A move below this share of a material's largest is not worth a clause."""


class StockMoves:
    """Its public arrays are [material]."""

    def __init__(self, plant: Plant, basis: Basis, passed: int, steady_days: int) -> None:
        assert plant.current is not None
        self._plant, self._passed, now = plant, passed, Projection.of(plant, plant.current)
        then = pd.Index(basis.materials).get_indexer(plant.materials.code)
        day, seen = np.arange(now.needs.shape[1]), basis.projection.needs.shape[1] - passed
        self._seen = day < seen

        def by_material(old: np.ndarray) -> np.ndarray:
            """The basis's values for today's materials, and 0 for a new one."""
            return np.asarray((old[then].T * (then >= 0)).T)

        def from_today(old: np.ndarray, is_level: bool) -> np.ndarray:
            """The same by today's days. Past the basis's end, nothing moves."""
            rows = by_material(old)[:, passed + np.minimum(day, seen - 1)]
            return np.asarray(rows * (is_level | self._seen))

        pairs = zip(Projection._fields, basis.projection, strict=True)
        old = Projection(
            *(from_today(each, name in ("opening", "balance")) for name, each in pairs)
        )
        size = np.max([abs(each).max(axis=1) for each in (*old, *now)], axis=0)
        self._noise = ROUNDING * size + plant.tolerance
        noise = self._noise[:, None]
        self._by = Projection(
            *((a - b) * (abs(a - b) > noise) for a, b in zip(now, old, strict=True))
        )
        self._was_due = by_material(basis.projection.arrivals)[:, :passed].sum(axis=1)
        self._drift, self.were_edited = by_material(basis.drift), by_material(basis.edited)

        self._overdue, overdue_then = overdue_quantity(plant), by_material(basis.overdue)
        self._more_overdue, self.were_overdue = self._overdue - overdue_then, overdue_then > 0
        fell_due = self._overdue - overdue_quantity(plant, -passed)
        self.are_newly_overdue = np.maximum(fell_due, self._more_overdue) > self._noise

        slowest = -plant.least_by_material(-days_to_bridge(plant), plant.offers.approved)
        slowest = np.maximum(slowest, 0)
        is_reached = day <= slowest[:, None] + steady_days
        self._near = is_reached | (
            self._seen & (day <= slowest[:, None] + steady_days + CYCLE_DAYS)
        )
        is_open = day >= np.minimum(timing.first_reach(plant), day[-1])[:, None]
        usual = np.average(now.needs, axis=1, weights=self._near) / plant.calendar.week.mean()
        total = self._by.balance + self._drift[:, None]
        matters = total < -SMALL_LOSS * usual[:, None] - noise
        matters |= total > SMALL_GAIN * usual[:, None] + noise
        is_low = now.balance < plant.tables.safety_stock[:, day]
        matters |= is_low & (self._by.balance < 0) & is_reached
        self.are_large = (matters & is_open & self._near).any(axis=1)
        self.drift = np.minimum(total[np.arange(len(total)), self._near.sum(axis=1) - 1], 0)
        """The loss of stock, with that of earlier days, at the end of the days that count."""

        self._backlog = (now.balance < 0) & is_open & is_reached & (day < plant.horizon)
        self.run_short = self._backlog.any(axis=1)
        differs = (self._by.balance != 0) & self._seen
        first = np.where(differs.any(axis=1), differs.argmax(axis=1) - slowest - CYCLE_DAYS, NEVER)
        self.bear_from = np.where(self.were_overdue | self.run_short, 0, first)
        """The first order day that its moves can bear on, or NEVER."""
        self.end_bears_from = basis.horizon - passed - slowest - CYCLE_DAYS
        """The same for the days that the last plan did not list."""

    def clauses(self, material: int, is_news: bool) -> Iterator[str]:
        """What moved for a material, the largest first. Of news, only what is near."""
        by, noise, counts = (
            self._by,
            self._noise[material],
            self._near[material] if is_news else self._seen,
        )
        opening = by.opening[material, 0]
        needs, arrivals = (np.cumsum(each[material] * counts) for each in (by.needs, by.arrivals))
        if (late := self._overdue[material]) and (self._passed or self.are_newly_overdue[material]):
            still = "" if self.are_newly_overdue[material] else "still "
            yield f"{self._quantity(material, late)} on order is {still}overdue"
            if self._passed:  # it was to be in stock by now, and counts as coming today
                opening, arrivals = opening + late, arrivals - late
        elif self._more_overdue[material] < -noise:
            yield "an overdue delivery has come, or has a new date"
        late = arrivals[-1]
        if noise < late <= self._was_due[material] + noise and opening < -late / 2:
            date = self._date(np.argmax(arrivals >= late - noise))
            yield f"{self._quantity(material, late)} that was due has been put off to {date}"
            opening, arrivals = opening + late, arrivals * 0

        found = [
            (abs(opening), f"stock is {self._more_or_less(material, opening)} than expected"),
            self._clause(material, needs, "is needed"),
            self._clause(material, arrivals, "arrives"),
        ]
        if not self._passed and by.ordered[material, 1:].any() and found[2][0]:
            found[2] = found[2][0], "its planned orders were edited"
        if is_news:
            lost = self._quantity(material, -self._drift[material])
            found.append((-self._drift[material], f"it had fallen {lost} behind on earlier days"))
        least = max(MINOR * max(size for size, _ in found), noise)
        yield from (text for size, text in sorted(found, reverse=True) if size > least)
        is_explained = any(each[material].any() for each in (by.opening, by.needs, by.arrivals))
        if by.balance[material].any() and not (is_explained or self.were_overdue[material]):
            first = self._date(np.flatnonzero(by.balance[material])[0])
            yield f"its stock is released or expires differently from {first}"
        if self.run_short[material] and not is_news:
            first = self._date(self._backlog[material].argmax())
            yield f"the last plan leaves it short from {first}"

    def _clause(self, material: int, so_far: np.ndarray, verb: str) -> tuple[float, str]:
        """The largest difference in a running total, and a clause on it."""
        sizes = abs(so_far)
        day = int(np.argmax(sizes >= 0.999 * sizes.max()))
        date = self._date(day)
        if sizes[-1] > self._noise[material]:
            return sizes[day], f"{self._more_or_less(material, so_far[day])} {verb} by {date}"
        when = "sooner, by" if so_far[day] > 0 else "later than"
        return sizes[day], f"{self._quantity(material, sizes[day])} {verb} {when} {date}"

    def _more_or_less(self, material: int, change: float) -> str:
        return f"{self._quantity(material, abs(change))} {'more' if change > 0 else 'less'}"

    def _quantity(self, material: int, quantity: float) -> str:
        rounded = round(quantity) if quantity >= 100 else float(f"{quantity:.3g}")
        return f"{amount(rounded)} {self._plant.materials.unit[material] or ''}".strip()

    def _date(self, day: int | np.integer) -> str:
        return day_name(self._plant.start + day)
