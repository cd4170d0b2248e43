"""How the search takes to size, to units and to plant rules."""

from __future__ import annotations

import tracemalloc
from collections.abc import Iterator, Sequence
from pathlib import Path
from threading import Event

from benchmarks.measuring import measured
from benchmarks.replenishment import plants
from benchmarks.replenishment.rivals import TOTAL
from io_excel.jobs.open import open_book
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve
from solvers.core.book import Book
from solvers.core.front import Front
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.model import Replenishment

MODEL = Replenishment()
HEADER = ("Variation", "Result")


def rows(small: Book, large: Book, seconds: float) -> Iterator[Sequence[str]]:
    once, tenfold = _first_plan(large), _first_plan(plants.tenfold(large), repeats=1)
    yield "Ten times the materials: time to the first plan", _ratio(tenfold[0], once[0], "s")
    yield "Ten times the materials: memory for it", _ratio(tenfold[1], once[1], "MB")

    usual_time = _first_plan(small)[0]
    for name, book in (
        ("Batches of 17.3 and 1,000", plants.with_odd_batches(small)),
        ("Other units", plants.in_other_units(small)),
    ):
        yield f"{name}: time to the first plan", _ratio(_first_plan(book)[0], usual_time, "s")
    costs = [
        measured(_opened(book), RunOptions(seconds)).front.best(TOTAL)
        for book in (plants.in_other_units(small), small)
    ]
    yield "Other units: least total cost", f"{costs[0] / costs[1] - 1:+.2%}"

    example = MODEL.example()
    times = _first_plan(example)[0], _first_plan(plants.without_rules(example))[0]
    yield "The example's plant rules: time to the first plan", _ratio(*times, "s")
    run = measured(_opened(example), RunOptions(seconds))
    yield f"The example, {seconds:g} s", f"{run.distinct} distinct plans"


def _first_plan(book: Book, repeats: int = 5) -> tuple[float, float]:
    """Its seconds, and the megabytes that the search allocates until then."""

    def until_the_first() -> float:
        stop, opened = Event(), _opened(book)

        def heard(front: Front) -> None:
            if front.plans:
                stop.set()

        tracemalloc.reset_peak()
        return solve(opened, RunOptions(), InlinePool(), stop, heard).history[0].seconds

    seconds = min(until_the_first() for _ in range(repeats))
    tracemalloc.start()
    until_the_first()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def _opened(book: Book) -> Opened:
    return open_book(book, Path("benchmark.xlsx"))


def _ratio(value: float, usual: float, unit: str) -> str:
    return f"{value / usual:.1f} times ({value:.3g} {unit} against {usual:.3g})"
