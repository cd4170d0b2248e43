"""What has happened to each material since the last plan, and so how firmly its orders stay."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.wording import amount, day_name
from solvers.models.replenishment.prepare.changed_terms import changed_terms
from solvers.models.replenishment.prepare.uncertainty import days_to_bridge
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.basis import (
    Basis,
    Outlook,
    overdue_quantity,
    read_basis,
    terms_of,
)
from solvers.models.replenishment.problem.plant import News, Plant

NO_NEWS, SIDE_NEWS = 100.0, 5.0
"""How many times as much a change must save, with no news, or with none that is the material's own
and fresh. The first is far above what another seed finds, but lets a very poor plan be mended."""
SMALL_LOSS, SMALL_GAIN = 1.5, 3.0
"""Moves in stock of up to so many working days' use are small. A gain only costs some holding, and
Firm days make one every morning, as a day of forecast drops out."""
CYCLE_DAYS = 14
"""News counts for so many days after the next week's orders can have come."""
ROUNDING = 1e-5
"""The basis keeps about seven digits."""


def read_news(book: Book, plant: Plant) -> News | None:
    """The news since the workbook's plan was made, or None where it has no basis."""
    basis = None if plant.current is None else read_basis(book.unlisted)
    if basis is None or plant.current is None:
        return None
    passed = int((plant.start - basis.start).astype(np.int64))
    if not 0 <= passed < min(basis.horizon, basis.outlook.needs.shape[1]):
        return None
    # Under fixed, a second run on the same day is a search for the optimum.
    days = int(book.setting("Steady days")) if plant.rolling or passed else 0
    moves = _Moves(plant, basis, passed, days)
    terms = changed_terms(plant, basis.terms, terms_of(book))
    has_news = moves.are_large | moves.is_newly_overdue
    has_news[list(terms)] = True

    reasons = np.full(plant.shape[0], "", object)
    for material in np.flatnonzero(has_news | moves.are_any).tolist():
        clauses = [terms.get(material), *moves.clauses(material, has_news[material])]
        reasons[material] = "; ".join(filter(None, clauses))
    is_touched = _shares_an_order(plant, has_news, days) | moves.was_overdue | moves.run_short
    firmness = np.where(is_touched, SIDE_NEWS, NO_NEWS)
    return News(
        basis.horizon - passed,
        min(days, basis.horizon - passed),
        np.where(has_news, 1.0, firmness),
        reasons,
        np.where(has_news, 0.0, moves.drift),
    )


class _Moves:
    """How stock, deliveries and needs differ from the basis, under the current plan."""

    def __init__(self, plant: Plant, basis: Basis, passed: int, steady_days: int) -> None:
        assert plant.current is not None
        self._plant, self._now = plant, (now := Outlook.of(plant, plant.current))
        then = pd.Index(basis.materials).get_indexer(plant.materials.code)
        day, seen = np.arange(now.needs.shape[1]), basis.outlook.needs.shape[1] - passed

        def today(old: np.ndarray, is_level: bool) -> np.ndarray:
            """An array of the basis by today's materials and days. Past its end nothing moves."""
            rows = old[then][:, passed + np.minimum(day, seen - 1)] * (then >= 0)[:, None]
            return np.asarray(rows * (is_level | (day < seen)))

        pairs = zip(Outlook._fields, basis.outlook, strict=True)
        old = Outlook(*(today(each, name in ("opening", "balance")) for name, each in pairs))
        size = np.abs(np.array([*old, *now])).max(axis=(0, 2))
        self._noise = noise = ROUNDING * size[:, None] + plant.tolerance[:, None]
        self._by = Outlook(*((a - b) * (abs(a - b) > noise) for a, b in zip(now, old, strict=True)))
        overdue, drift = (each[then] * (then >= 0) for each in (basis.overdue, basis.drift))
        self._overdue, self._more_overdue = (
            overdue_quantity(plant),
            overdue_quantity(plant) - overdue,
        )
        fell_due = self._overdue - overdue_quantity(plant, -passed)
        self.is_newly_overdue = np.maximum(fell_due, self._more_overdue) > noise[:, 0]
        self.was_overdue, self._passed = overdue > 0, passed

        longest = -plant.least_by_material(-days_to_bridge(plant), plant.offers.approved)
        last_reached = np.maximum(longest, 0)[:, None] + steady_days
        in_reach = day >= np.minimum(timing.first_reach(plant), day[-1])[:, None]
        self._near = day <= np.where(day < seen, last_reached + CYCLE_DAYS, last_reached)
        usual = (now.needs * self._near).sum(axis=1) / self._near.sum(axis=1)
        usual, total = (
            usual[:, None] / plant.calendar.week.mean(),
            self._by.balance + drift[:, None],
        )
        is_short = (self._by.balance < 0) & (now.balance < plant.tables.safety_stock[:, day])
        matters = (total < -SMALL_LOSS * usual - noise) | (total > SMALL_GAIN * usual + noise)
        matters |= is_short & (day <= last_reached)
        self.are_large = (matters & in_reach & self._near).any(axis=1)
        # As after the buyer has dropped a line, which the basis then counts on.
        self._backlog = (now.balance < 0) & in_reach & (day <= last_reached) & (day < plant.horizon)
        self.run_short = self._backlog.any(axis=1)
        self.are_any = self._by.balance.any(axis=1) | self.was_overdue | self.run_short
        self.drift = np.minimum(total[np.arange(len(total)), self._near.sum(axis=1) - 1], 0)
        self._drift_before = drift

    def clauses(self, material: int, is_news: bool) -> Iterator[str]:
        """What moved for a material, the largest first. Of news, only what is near."""
        by, plant = self._by, self._plant
        near = self._near[material] | (not is_news)
        opening = by.opening[material, 0]
        needs, arrivals = (np.cumsum(each[material] * near) for each in (by.needs, by.arrivals))
        late = self._overdue[material]
        if late and (self._passed or self.is_newly_overdue[material]):
            still = "" if self.is_newly_overdue[material] else "still "
            yield f"{self._quantity(material, late)} on order is {still}overdue"
            if self._passed:  # it was to be in stock by now, and counts as coming today
                opening, arrivals = opening + late, arrivals - late
        elif self._more_overdue[material] < -self._noise[material, 0]:
            yield "an overdue delivery has come, or has a new date"
        found = [
            (abs(opening), f"stock is {self._more_or_less(material, opening)} than expected"),
            self._clause(material, needs, "is needed"),
            self._clause(material, arrivals, "arrives"),
        ]
        if not self._passed and by.ordered[material, 1:].any() and found[2][0]:
            found[2] = found[2][0], "its planned orders were edited"
        largest = max(size for size, _ in found)
        if largest > self._noise[material, 0]:
            yield from (text for size, text in sorted(found, reverse=True) if size > largest / 4)
        elif by.balance[material].any() and not self.was_overdue[material]:
            first = day_name(plant.start + np.flatnonzero(by.balance[material])[0])
            yield f"its stock is released or expires differently from {first}"
        if self.run_short[material] and not is_news:
            first = day_name(plant.start + self._backlog[material].argmax())
            yield f"the last plan leaves it short from {first}"
        if is_news and (lost := -self._drift_before[material]) > largest / 4:
            yield f"it had fallen {self._quantity(material, lost)} behind on earlier days"

    def _clause(self, material: int, so_far: np.ndarray, verb: str) -> tuple[float, str]:
        """The largest difference in a running total, and a clause on it."""
        sizes = abs(so_far)
        day = int(np.argmax(sizes >= 0.999 * sizes.max()))
        date = day_name(self._plant.start + day)
        if sizes[-1] > self._noise[material, 0]:
            return sizes[day], f"{self._more_or_less(material, so_far[day])} {verb} by {date}"
        when = "sooner, by" if so_far[day] > 0 else "later than"
        return sizes[day], f"{self._quantity(material, sizes[day])} {verb} {when} {date}"

    def _more_or_less(self, material: int, change: float) -> str:
        return f"{self._quantity(material, abs(change))} {'more' if change > 0 else 'less'}"

    def _quantity(self, material: int, quantity: float) -> str:
        rounded = round(quantity) if quantity >= 100 else float(f"{quantity:.3g}")
        return f"{amount(rounded)} {self._plant.materials.unit[material] or ''}".strip()


def _shares_an_order(plant: Plant, has_news: np.ndarray, days: int) -> np.ndarray:
    """Marks the materials on a purchase order of the first `days` with one that has news."""
    assert plant.current is not None
    orders = plant.current.before(days).orders
    material, order = (
        plant.material_of(orders),
        plant.offers.seller[orders.offer] * days + orders.day,
    )
    return np.isin(np.arange(plant.shape[0]), material[np.isin(order, order[has_news[material]])])
