"""A plant of thousands of materials: a search that is cut short, a full one, and how both scale."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measuring import Measured, measured
from benchmarks.replenishment import plants
from benchmarks.replenishment.factory import factory
from benchmarks.replenishment.supplier_terms import generated_with_terms
from io_excel.jobs.open import open_book
from io_excel.jobs.opened import Opened
from solvers.core.book import Book
from solvers.core.options import RunOptions

DAYS, SHORT_SECONDS = 180, 2.0
KINDS = tuple(
    planning + plant
    for plant in ("", "-factory", "-terms", "-one-site")
    for planning in ("fixed", "rolling")
)
TAIL_DAYS = 60
"""The factory's production plan runs on for so long after the horizon."""
HEADER = (
    *("Plant", "Materials", "Limit, s", "Seconds", "Cut short", "Whole plan, s", "First plan, s"),
    *("Cost ÷ plain MRP's", "MRP breaks rules", "Proven gap", "Plans", "Distinct", "Peak MB"),
)


def rows(kinds: Sequence[str], materials: int, seconds: float) -> Iterator[Sequence[str]]:
    """Each kind with a tenth of the materials and of the time, and then with all."""
    for kind in kinds:
        for count, limits in (
            (materials // 10, [seconds / 10]),
            (materials, [SHORT_SECONDS, seconds]),
        ):
            opened = open_book(_book(kind, count), Path(kind))
            for limit in limits:
                run = measured(opened, RunOptions(limit))
                yield kind, f"{count:,}", f"{limit:g}", *_cells(opened, run)


def _book(kind: str, materials: int) -> Book:
    if "factory" in kind:
        book = factory(materials, DAYS + TAIL_DAYS * ("rolling" in kind))
    else:
        book = (generated_with_terms if "terms" in kind else plants.generated)(materials, DAYS)
    book = plants.on_one_site(book) if "one-site" in kind else book
    return plants.as_rolling(book, DAYS) if "rolling" in kind else book


def _cells(opened: Opened, run: Measured) -> Sequence[str]:
    front, axes, (mrp,) = run.front, opened.data.axes, opened.baselines
    if not front.plans:
        return f"{front.seconds:.1f}", "no plan"
    key = axes.keys[axes.headline]
    return (
        *(f"{front.seconds:.1f}", "yes" if front.warning else "no"),
        *(f"{front.history[0].seconds:.1f}", f"{run.first_plan(key):.1f}"),
        f"{front.best(key) / mrp.values[axes.headline]:.3f}",
        "yes" if mrp.evaluation.broken_rules else "no",
        "none" if (gap := front.gap(key)) is None else f"{gap:.1%}",
        *(str(len(front.plans)), str(run.distinct), f"{run.megabytes:,.0f}"),
    )
