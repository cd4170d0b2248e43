"""How still the next week's orders hold, and what that costs: `python -m benchmarks.steadiness`."""

from __future__ import annotations

import argparse
import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import print_table
from io_excel.jobs.editing import plan_as_edit
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve, start_workers
from solvers.core.book import Book
from solvers.core.edits import apply_edit
from solvers.core.options import RunOptions
from solvers.core.plan import Plan
from solvers.core.tasks import Workers
from solvers.models.replenishment.declarations import ADVANCE
from solvers.models.replenishment.model import Replenishment

MODEL = Replenishment()
HEADER = ("Case", "Lines", "Changed", "Of those, unconnected", "Cost ÷ a fresh plan's")
WEEK, RISE = np.timedelta64(7, "D"), 1.5
Line = tuple[str, str, Any, float]
"""Material, supplier, order date and batches."""


@dataclass(frozen=True)
class Planned:
    opened: Opened
    plan: Plan

    @property
    def cost(self) -> float:
        return float(self.plan.values[self.opened.data.axes.headline])

    def lines(self, first: np.datetime64) -> set[Line]:
        """The order lines of the week from that date."""
        rows = MODEL.plan_tables(self.opened.data, self.plan.decisions)["Orders"]
        rows = rows[rows["Order date"].between(first, first + WEEK, "left")]
        batches = rows.groupby(["Material", "Supplier", "Order date"])["Batches"].sum()
        return {(*key, count) for key, count in batches.items()}

    def as_exported(self) -> Book:
        book, data = self.opened.book, self.opened.data
        assert book is not None
        record = MODEL.plan_record(book, data, self.plan.decisions)
        return replace(apply_edit(book, plan_as_edit(self.opened, self.plan)), unlisted=record)

    def next_morning(self) -> Book:
        book, data = self.opened.book, self.opened.data
        assert book is not None
        to = np.busday_offset(data.start, 1, "backward", data.calendar.week).astype(dt.date)
        return ADVANCE.apply(book, data, self.plan.decisions, {"To": to})


def with_nothing_overdue(book: Book) -> Book:
    """Overdue orders come on the first day. A morning on which they still have not is not quiet."""
    orders, start = book.table("Open orders"), np.datetime64(book.setting("Start date"), "s")
    due = np.maximum(orders["Arrival date"].to_numpy(), start)
    return book.changed(tables={"Open orders": orders.assign(**{"Arrival date": due})})


def rows(
    book: Book, options: RunOptions, mornings: int, workers: Workers
) -> Iterator[Sequence[str]]:
    seeds = iter(range(10_000))

    def planned(book: Book) -> Planned:
        opened = open_book(book, Path("plant"))
        plans = solve(opened, replace(options, seed=next(seeds)), workers).plans
        return Planned(opened, plans[MODEL.default_pick(opened.data, plans)])

    def compared(title: str, last: Planned, now: Planned, news: set[str]) -> Sequence[str]:
        before, after = (each.lines(now.opened.data.start) for each in (last, now))
        orders = {line[1:3] for line in before | after if line[0] in news}
        connected = news | {line[0] for line in before | after if line[1:3] in orders}
        changed = {line[:3] for line in before ^ after}
        assert now.opened.book is not None
        fresh = planned(now.opened.book.changed(tables={"Orders": [], "Transfers": []}))
        counts = len(before), len(changed), sum(line[0] not in connected for line in changed)
        return title, *map(str, counts), f"{now.cost / fresh.cost:.3f}"

    first = last = planned(with_nothing_overdue(book))
    longer = first.as_exported().changed({"Days": first.opened.data.horizon + 1})
    yield compared("Another seed, and one more day", first, planned(longer), set())
    for morning in range(1, mornings + 1):
        now = planned(last.next_morning())
        yield compared(f"Quiet morning {morning}", last, now, set())
        last = now

    book = first.next_morning()
    sellers = [line[1] for line in sorted(first.lines(first.opened.data.start + 1))]
    offers, supplier = book.frames["Offers"], max(sellers, key=sellers.count)
    rises = offers["Supplier"] == supplier
    prices = offers.columns.intersection(["Unit price", "Batch price"])
    dearer = offers.assign(**{name: offers[name] * np.where(rises, RISE, 1) for name in prices})
    now = planned(book.changed(tables={"Offers": dearer}))
    title = f"The busiest supplier's prices rise by {RISE - 1:.0%}"
    yield compared(title, first, now, set(offers["Material"][rises]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, help="by default, the example")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--mornings", type=int, default=5)
    arguments = parser.parse_args()
    book = open_workbook(arguments.book).book if arguments.book else MODEL.example()
    assert book is not None
    with closing(start_workers()) as workers:
        print_table(HEADER, rows(book, RunOptions(arguments.seconds), arguments.mornings, workers))


if __name__ == "__main__":
    main()
