"""Ideal stock beside the paper's NSGA-III, over 30 start dates, and with ten times the materials.

Run: python -m benchmarks.ideal_stock [BOOK] [--generations N] [--split]
"""

from __future__ import annotations

import argparse
import datetime as dt
import time
import tracemalloc
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measuring import distinct, print_table, volume_among
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve, start_workers
from io_excel.jobs.study import run_study
from solvers.core.book import Book
from solvers.core.front import Front
from solvers.core.options import RunOptions
from solvers.core.tasks import Workers
from solvers.engines.pool import InlinePool
from solvers.models.ideal_stock.schema import COLD, SCHEMA, TANK, WAREHOUSE

START = dt.date(2027, 3, 1)

Row = tuple[str, str]


def generated_site() -> Book:
    """The paper's size: 50 frozen materials, 250 dry ones and 24 tanks, with 90 days of data."""
    random = np.random.default_rng(1)
    places = np.array(["Cold"] * 50 + ["Dry"] * 250 + [f"Tank {n}" for n in range(24)])
    codes = np.array([f"M{n}" for n in range(len(places))])
    usual, often = random.lognormal(6, 0.8, (len(codes), 1)), random.uniform(0.05, 0.4, (324, 1))
    daily = (usual * random.uniform(0.5, 1.5, (len(codes), 90))).round()
    daily *= random.random(daily.shape) < often
    locations = []
    for name in dict.fromkeys(places.tolist()):
        capacity = max(round(daily[places == name, :60].sum() * 0.75), 1)
        freezers = {"Freezer capacity": capacity // 5, "Freezer energy": 135}
        kinds: dict[str, dict[str, Any]] = {
            "Cold": {"Kind": COLD, "Holding cost": 90, **freezers},
            "Dry": {"Kind": WAREHOUSE, "Holding cost": 200, "Handling energy": 4e-4},
        }
        tank = {"Holding cost": random.integers(10, 50), "Full energy": random.integers(40, 90)}
        kind = kinds.get(name, {"Kind": TANK, **tank})
        locations.append({"Location": name, "Capacity": capacity, **kind})
    materials = {
        "Material": codes,
        "Location": places,
        "Lead time": random.integers(3, 50, len(codes)),
        "Lead time deviation": random.integers(1, 11, len(codes)),
    }
    material, day = np.nonzero(daily)
    needs = {"Date": np.datetime64(START) + day, "Material": codes[material]}
    tables = {
        "Locations": pd.DataFrame(locations),
        "Materials": pd.DataFrame(materials),
        "Requirements": pd.DataFrame(needs | {"Quantity": daily[material, day]}),
    }
    return Book.from_rows(SCHEMA, {"Start date": START, "Days": 60}, tables)


def tenfold(book: Book) -> Book:
    """Ten materials for each, with other quantities, in locations ten times as large."""
    random, tables = np.random.default_rng(2), {}
    for name in ("Materials", "Requirements"):
        frame = book.frames[name]
        copies = (frame.assign(Material=frame["Material"] + f"/{n}") for n in range(10))
        tables[name] = pd.concat(copies, ignore_index=True)
    quantity = tables["Requirements"]["Quantity"]
    tables["Requirements"]["Quantity"] = (
        quantity * random.uniform(0.7, 1.3, len(quantity))
    ).round()
    locations = book.frames["Locations"]
    return book.changed(tables=tables | {"Locations": locations.eval("Capacity = Capacity * 10")})


def beside_the_paper(name: str, ours: Front, theirs: Front) -> Iterator[Row]:
    volume = volume_among(ours, theirs)
    target, found = volume(theirs.values), np.array([plan.found_after for plan in ours.plans])
    yield (f"{name}: paper, plans and time", f"{len(theirs.plans):,} in {theirs.seconds:.1f} s")
    yield (f"{name}: hypervolume, auto and paper", f"{volume(ours.values):.4f} and {target:.4f}")
    # Plans that were dropped later are left out, so the time can only be overstated.
    moments = (when for when in found if volume(ours.values[found <= when]) > target)
    when = next(moments, None)
    sooner = f"{when:.2f} s, {theirs.seconds / when:,.0f} times sooner" if when else "never"
    yield (f"{name}: auto passes that hypervolume", sooner)
    unmatched = sum(not (ours.values <= row + 1e-9).all(axis=1).any() for row in theirs.values)
    yield (f"{name}: paper's plans that auto does not dominate or equal", f"{unmatched:,}")


def compare(
    opened: Opened, seconds: float, generations: int | None, workers: Workers
) -> Iterator[Row]:
    ours = solve(opened, RunOptions(seconds), workers)
    name = f"{len(ours.objectives)} objectives"
    yield (
        f"{name}: auto, plans in {seconds:g} s",
        f"{len(ours.plans):,}, of which {distinct(ours):,} distinct",
    )
    bests = (
        f"{each.key} {ours.best(each.key):,.6g}{' (proven)' if ours.gap(each.key) == 0 else ''}"
        for each in ours.objectives
    )
    yield (f"{name}: auto, least values", ", ".join(bests))
    if generations:
        theirs = solve(opened, RunOptions(None, generations, method="paper"), workers)
        yield from beside_the_paper(name, ours, theirs)


def roll(opened: Opened, workers: Workers) -> Iterator[Row]:
    assert opened.model is not None
    (study,) = opened.model.studies
    studied = run_study(opened, study, {"Dates": 30}, RunOptions(study.seconds), workers)
    plans = studied.report.table("Picks").frame["Plans"]
    yield (
        "30 start dates",
        f"{studied.seconds:.1f} s, {plans.min():,} to {plans.max():,} plans each",
    )


def effort(book: Book) -> tuple[float, float]:
    """Seconds of the processor and peak megabytes, to prepare and search two steps."""

    def work() -> None:
        solve(open_book(book, Path("site.xlsx")), RunOptions(None, 2), InlinePool())

    started = time.process_time()
    work()
    seconds = time.process_time() - started
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def grow(book: Book) -> Iterator[Row]:
    effort(book)  # It loads what only the first search has to.
    measures = zip(
        ("time", "memory"), ("s", "MB"), effort(book), effort(tenfold(book)), strict=True
    )
    for name, unit, small, large in measures:
        ratio = f"{large / small:.1f} times ({small:.1f} to {large:.1f} {unit})"
        yield (f"Ten times the materials: {name}", ratio)


def rows(book: Book, generations: int | None, split: bool) -> Iterator[Row]:
    three, five = (open_book(book.changed({"Split risk": on}), Path()) for on in (False, True))
    with closing(start_workers()) as workers:
        if split:
            yield from compare(five, 5, generations or 329, workers)
            return
        yield from compare(three, 2, generations or 2000, workers)
        yield from compare(five, 5, None, workers)
        yield from roll(three, workers)
    yield from grow(book)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, help="default: a generated site")
    parser.add_argument("--generations", type=int, help="of the paper's method")
    parser.add_argument("--split", action="store_true", help="run it on five objectives instead")
    arguments = parser.parse_args()
    book = open_workbook(arguments.book).book if arguments.book else generated_site()
    if book is None or book.schema is not SCHEMA:
        parser.error("BOOK is not an Ideal stock workbook")
    print_table(("Measure", "Result"), rows(book, arguments.generations, arguments.split))


if __name__ == "__main__":
    main()
