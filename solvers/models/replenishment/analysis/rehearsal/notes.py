"""How a rehearsal was played, and where that differs from the workbook or from real life."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.core.book import Book
from solvers.core.wording import counted, day_name
from solvers.models.replenishment.analysis.rehearsal.premises import (
    deviations_in_full,
    workbook_mrp_in_full,
)
from solvers.models.replenishment.analysis.rehearsal.results import CONFIDENCE, WORKBOOK, Results
from solvers.models.replenishment.analysis.rehearsal.setup import Setup, on_offer
from solvers.models.replenishment.analysis.rehearsal.tuning import GRID
from solvers.models.replenishment.schema.planning import is_rolling

MOST_NAMED = 5
ENOUGH_WEEKS = 13


def notes(book: Book, results: Results) -> Iterator[str]:
    """One paragraph for each thing that a reader must know to judge the figures."""
    setup, start = results.setup, results.setup.plant.start
    yield (
        f"This is a simulation on the workbook's data, and not a record. It counts the days from "
        f"{day_name(start + setup.first_counted)} to {day_name(start + setup.days - 1)}, after "
        f"{counted(setup.first_counted // 7, 'week')} in which today's stock and open orders wash "
        "out. Stock that is left at the end keeps its worth, unless nothing needs it any more."
    )
    if not setup.is_certain:
        yield deviations_in_full(book, setup)
    if len(results.runs) > 1:
        yield (
            f"Each of the {len(results.runs):,} runs draws its own late deliveries and its own "
            "use. All three policies meet the same draws, and see none before it happens. A margin "
            f"is half of a {CONFIDENCE:.0%} confidence interval, and four times the runs halve it."
        )
    if setup.weeks < ENOUGH_WEEKS:
        yield (
            "In so few weeks, much depends on which orders happen to fall inside them, and no "
            f"margin shows that. Rehearse at least {ENOUGH_WEEKS} before you rely on the verdict."
        )
    yield from _future(setup)
    yield from _stockfront(book, setup)
    yield from _mrp(results)
    if setup.plant.shape[1] > 1:
        yield (
            "Production calls off its material each morning. For every policy, a truck runs when a "
            "call-off needs it, even in the frozen days, and is filled with what is needed next. "
            "Only Stockfront also books trucks ahead."
        )


def _future(setup: Setup) -> Iterator[str]:
    plant, future = setup.plant, setup.future
    if setup.known < plant.days:
        weeks = "week is" if future.repeated_weeks == 1 else f"{future.repeated_weeks} weeks are"
        yield (
            f"The workbook's needs end on {day_name(plant.start + setup.known - 1)}. After that, "
            f"its first {weeks} repeated over and over, so "
            f"that each planning run sees {setup.sight} days ahead. Closed days, budgets and the "
            "validity of offers keep their dates, and are not repeated."
        )
    unsold = np.flatnonzero(~on_offer(plant) & plant.requirement.any(axis=1))
    for materials, words in (
        (unsold, "No policy can buy a material that has no offer, so its shortages do not count"),
        (np.setdiff1d(future.lapsing, unsold), "Needs are not repeated once no offer is valid"),
    ):
        if len(materials):
            codes = ", ".join(plant.materials.code[materials[:MOST_NAMED]])
            yield (
                f"{words}. That concerns {counted(len(materials), 'material')}: {codes}"
                f"{' and others' * (len(materials) > MOST_NAMED)}."
            )


def _stockfront(book: Book, setup: Setup) -> Iterator[str]:
    if not is_rolling(book):
        yield (
            "The workbook's Planning is fixed, which takes the data as certain. Stockfront was "
            "rehearsed with rolling instead. Set Planning to rolling to get such plans."
        )
    own, every = int(book.setting("Review days")), counted(setup.interval, "day")
    pace = f"All policies plan every {every.removeprefix('1 ')}"
    if own < setup.interval:
        pace += (
            f", which is less often than the workbook's Review days of {own}. That takes "
            "somewhat larger buffers. The option Plan every changes it"
        )
    elif own > setup.interval:
        pace += f", which is more often than the workbook's Review days of {own}"
    pooled = ", which includes that of the runs that need not be played" * setup.is_certain
    yield (
        f"{pace}. Each time, Stockfront looks for the least avoidable cost with an Effort of "
        f"{setup.effort:g}{pooled}. A real search goes on far longer than an Effort of 1, and can "
        "find plans that are some percent cheaper, above all where trucks run. If the verdict is "
        "close, raise Effort."
    )
    if (setup.stated_safety != setup.plant.tables.safety_stock)[on_offer(setup.plant)].any():
        yield (
            "Where a material has deviations, its Safety stock and Safety days count as the "
            "workbook's MRP settings. Stockfront and tuned MRP size their own buffers for it, and "
            "no policy pays for falling below them. Clear those cells to let Stockfront plan so."
        )


def _mrp(results: Results) -> Iterator[str]:
    setup = results.setup
    yield workbook_mrp_in_full(setup)
    draws = "" if setup.is_certain else ", found on other draws than those that are reported"
    yield (
        f"Tuned MRP has the best of {len(GRID)} settings for each material{draws}. Both MRP "
        "policies buy from the best offer, and from a faster one only once half of the safety "
        "stock is gone. They deliver each material to one warehouse that has room for it."
    )
    if setup.is_certain:
        yield "These ERP settings allow for no deviations. Enter yours before you upload them."
    if results.runs and results.better_mrp == WORKBOOK:
        yield "The ERP settings did no better than the workbook's MRP, so the verdict is on that."
    elif results.tuned.bundles:
        yield "Tuned MRP does best if a supplier's orders until the next run are placed together."
    if any(each.mended or each.breaches for run in results.runs.values() for each in run):
        yield (
            "Where MRP's orders would break a supplier's terms or a budget, a buyer fills them up, "
            "moves them or cuts them. A minimum that cannot be reached is waived, and goods that "
            "come are taken in even past a limit on space or stock, at the usual costs. The table "
            "Rules counts all of these, for every policy."
        )
