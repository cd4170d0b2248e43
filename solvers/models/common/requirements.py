"""Turns Production, Recipes and Requirements into dated needs, and settles the horizon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Place, Problems
from solvers.core.wording import counted, day_name
from solvers.models.common.columns import MOST_DAYS
from solvers.models.common.frames import day_numbers, positions, texts
from solvers.models.common.needs import Needs
from solvers.models.common.units import Units

MOST_MATERIAL_DAYS, MOST_NEEDS = 2_000_000, 5_000_000  # limits on memory


def read_needs(
    book: Book, materials: Sequence[str], start: np.datetime64, units: Units, problems: Problems
) -> Needs:
    """Every open need, from Requirements and from Production exploded through Recipes."""
    takes = explode_recipes(book, materials, units, problems)
    production, requirements = book.table("Production"), book.table("Requirements")
    made_on, made = _open_rows(book, "Production", start, problems)
    needed_on, needed = _open_rows(book, "Requirements", start, problems)
    products, batches = texts(production["Product"]), production["Batches"].to_numpy()

    recipes = [takes.get(products[row], {}) for row in made]
    sizes = [len(recipe) for recipe in recipes]
    if sum(sizes) > MOST_NEEDS:
        problems.error(
            book.place("Production"),
            f"with its recipes it makes {sum(sizes):,} requirements, and the limit is "
            f"{MOST_NEEDS:,}. Add up the rows of one product and day, or split the workbook.",
        )
        made, recipes, sizes = made[:0], [], []
    rows = np.repeat(made, sizes)
    parts = np.fromiter((part for recipe in recipes for part in recipe), np.int64)
    each = np.fromiter((amount for recipe in recipes for amount in recipe.values()), np.float64)

    direct = requirements["Quantity"].to_numpy() * units.factors("Requirements")
    return Needs(
        material=np.concatenate([parts, positions(requirements["Material"], materials)[needed]]),
        day=np.concatenate([made_on[rows], needed_on[needed]]),
        quantity=np.concatenate([each * batches[rows], direct[needed]]),
        production_row=np.concatenate([rows, np.full(len(needed), -1)]),
        requirement_row=np.concatenate([np.full(len(rows), -1), needed]),
        products=products,
        batches=batches,
    )


def horizon(
    book: Book, needs: Needs, materials: int, start: np.datetime64, problems: Problems
) -> int | None:
    """The plan's length in days: Days, or else up to the last need. None after an error."""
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
    """The Date cell of the Production or Requirements row that gave rise to need `index`."""
    if needs.production_row[index] >= 0:
        return book.place("Production", int(needs.production_row[index]), "Date")
    return book.place("Requirements", int(needs.requirement_row[index]), "Date")


def _open_rows(
    book: Book, table: str, start: np.datetime64, problems: Problems
) -> tuple[np.ndarray, np.ndarray]:
    """Every row's day from 0, and the rows still to do. Reports those left out or moved."""
    frame = book.table(table)
    days, to_do = day_numbers(frame["Date"], start), ~frame["Done"].to_numpy(dtype=bool)
    if not to_do.all():
        problems.note(
            book.place(table, int(to_do.argmin()), "Done"),
            f"{counted(int((~to_do).sum()), 'row')} marked as done, left out.",
            LEFT_OUT,
        )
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


def explode_recipes(
    book: Book, materials: Sequence[str], units: Units, problems: Problems
) -> dict[str, dict[int, float]]:
    """By product, what one batch takes of each material (by index), through any intermediates."""
    recipes = book.table("Recipes")
    amounts = recipes["Quantity"] * units.factors("Recipes") / recipes["Base quantity"]
    amounts *= 1 + recipes["Scrap"]
    bought = {code: index for index, code in enumerate(materials)}
    lines: dict[str, list[tuple[int, str, float]]] = defaultdict(list)
    for row, (product, part, quantity) in enumerate(
        zip(recipes["Product"], recipes["Material"], amounts, strict=True)
    ):
        lines[product].append((row, part, quantity))

    intermediates = {
        product: [part for _, part, _ in parts if part not in bought]
        for product, parts in lines.items()
    }
    try:
        order = list(TopologicalSorter(intermediates).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        row = next(row for row, part, _ in lines[cycle[0]] if part == cycle[1])
        problems.error(
            book.place("Recipes", row, "Material"),
            f"the recipes go round in a circle: {' → '.join(cycle)}. Remove one of these rows.",
        )
        return {}

    takes: dict[str, dict[int, float]] = {}
    for product in order:
        total: dict[int, float] = defaultdict(float)
        for _, part, quantity in lines[product]:
            for material, each in ({bought[part]: 1.0} if part in bought else takes[part]).items():
                total[material] += quantity * each
        takes[product] = dict(total)
    return takes
