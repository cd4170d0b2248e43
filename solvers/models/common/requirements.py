"""Turns Production, Recipes and Requirements into dated needs, and settles the horizon."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT, NO_NEEDS
from solvers.core.problems import Place, Problems
from solvers.core.wording import counted, day_name
from solvers.models.common.columns import MOST_DAYS
from solvers.models.common.frames import day_numbers, positions, texts
from solvers.models.common.needs import Needs
from solvers.models.common.recipes import Recipes
from solvers.models.common.units import Units

MOST_MATERIAL_DAYS = 2_000_000  # a limit on memory
LATEST_START = np.datetime64("9500-01-01")
"""Leaves room for the longest plan, lead time and shelf life before the calendar ends."""


def read_needs(
    book: Book, materials: Sequence[str], start: np.datetime64, units: Units, problems: Problems
) -> Needs:
    """Every open need, from Requirements and from Production exploded through Recipes."""
    recipes = Recipes(book, materials, start, units, problems)
    production = production_needs(book, recipes.items, start, problems)
    direct = direct_needs(book, "Requirements", materials, start, units, problems)
    return recipes.explode(production).joined(direct)


def production_needs(
    book: Book, items: Sequence[str], start: np.datetime64, problems: Problems
) -> Needs:
    """The open rows of Production, each as a need for its product among `items`."""
    sheet, (day, rows) = book.table("Production"), _open_rows(book, "Production", start, problems)
    products, batches = texts(sheet["Product"]), sheet["Batches"].to_numpy()
    item = positions(products, items)
    rows = rows[item[rows] >= 0]
    needs = Needs.of_rows("Production", rows, item[rows], day[rows], batches[rows])
    return replace(needs, products=products, batches=batches)


def direct_needs(
    book: Book,
    table: str,
    items: Sequence[str],
    start: np.datetime64,
    units: Units,
    problems: Problems,
) -> Needs:
    """The open rows of Requirements, or of a sheet like it."""
    sheet, (day, rows) = book.table(table), _open_rows(book, table, start, problems)
    item = positions(sheet["Material"], items)
    quantity = sheet["Quantity"].to_numpy() * units.factors(table)
    return Needs.of_rows(table, rows, item[rows], day[rows], quantity[rows])


def horizon(
    book: Book, needs: Needs, materials: int, start: np.datetime64, problems: Problems
) -> int | None:
    """The plan's length in days: Days, or else up to the last need. None after an error."""
    if start > LATEST_START:
        problems.error(
            book.setting_place("Start date"),
            f"a plan from {day_name(start)} can have dates past the year 9999, which "
            "no spreadsheet can hold. Enter the day on which the plan starts.",
        )
        return None
    days, place = book.setting("Days"), book.setting_place("Days")
    if days is None:
        if not len(needs.day):
            # An error in Recipes leaves Production without needs, and is the one to mend.
            if problems.has_errors and len(needs.products):
                return None
            problems.error(
                place,
                "nothing is required from the start date on, so the plan has no length. Fill in "
                "Production or Requirements, or enter Days in Settings.",
                NO_NEEDS,
            )
            return None
        last = int(needs.day.argmax())
        days = int(needs.day[last]) + 1
        if days > MOST_DAYS:
            problems.error(
                need_place(book, needs, last),
                f"{day_name(start + days - 1)} would make the plan {days:,} days long, and the "
                f"limit is {MOST_DAYS:,}. Correct the date, or enter Days in Settings.",
            )
            return None
    if materials * days > MOST_MATERIAL_DAYS:
        problems.error(
            place,
            f"{materials:,} materials × {days:,} days is past the limit of "
            f"{MOST_MATERIAL_DAYS:,}. Plan fewer days, or split the materials.",
        )
        return None
    return int(days)


def need_place(book: Book, needs: Needs, index: int) -> Place:
    """The Date cell of the row that gave rise to need `index`."""
    return book.place(*needs.origin(index), "Date")


def rows_to_do(book: Book, table: str, problems: Problems) -> np.ndarray:
    """Marks the rows that are not Done, and counts the others in a note."""
    to_do = ~book.table(table)["Done"].to_numpy(dtype=bool)
    if not to_do.all():
        problems.note(
            book.place(table, int(to_do.argmin()), "Done"),
            f"{counted(int((~to_do).sum()), 'row')} marked as done, left out.",
            LEFT_OUT,
        )
    return to_do


def _open_rows(
    book: Book, table: str, start: np.datetime64, problems: Problems
) -> tuple[np.ndarray, np.ndarray]:
    """Every row's day from 0, and the rows still to do. Reports those left out or moved."""
    days, to_do = day_numbers(book.table(table)["Date"], start), rows_to_do(book, table, problems)
    overdue = np.flatnonzero(to_do & (days < 0))
    if len(overdue):
        place, rows = book.place(table, int(overdue[0]), "Date"), counted(len(overdue), "row")
        if book.has_column(table, "Done"):
            problems.warn(
                place,
                f"{rows} overdue and not done, moved to the first day. Mark what is finished "
                "as Done.",
            )
        else:
            to_do[overdue] = False
            problems.warn(
                place,
                f"{rows} dated before the start date, left out. With a Done column, what is "
                "overdue and not done falls on the first day.",
                LEFT_OUT,
            )
    return np.maximum(days, 0), np.flatnonzero(to_do)
