"""What a short workbook may leave out: Periods, Items and Production."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from solvers.core.book import Book, typed_frame
from solvers.core.problems import Problems
from solvers.models.common.network_columns import MOST_PERIODS, PLANT, PRODUCT_KIND
from solvers.models.common.unlimited import note_assumed


def with_implied(book: Book, problems: Problems) -> Book:
    """The book with whichever of the three it lacks, worked out from Demand and Sites."""
    frames, settings, demand = dict(book.frames), dict(book.settings), book.table("Demand")
    if settings.get("Periods") is None:
        settings["Periods"] = _last_period(book, problems)
    items = book.table("Items")
    products = items["Item"][items["Kind"] == PRODUCT_KIND].tolist()
    if items.empty:
        products = demand["Product"].dropna().unique().tolist()
        rows = [{"Item": name, "Kind": PRODUCT_KIND} for name in products]
        frames["Items"] = typed_frame(book.schema.table("Items"), rows)
        _check_item_codes(book, products, problems)
    if book.table("Production").empty:
        sites = book.table("Sites")
        pairs = product(sites["Site"][sites["Kind"] == PLANT], products)
        made = [{"Plant": plant, "Product": name, "Unit cost": 0} for plant, name in pairs]
        frames["Production"] = typed_frame(book.schema.table("Production"), made)
        message = "Production has no rows, so every plant makes every product, at no cost."
        note_assumed(problems, "Production", "Unit cost", message)
    return replace(book, frames=frames, settings=settings)


def _last_period(book: Book, problems: Problems) -> int:
    """The last period in Demand, or 1 where it names none."""
    period = book.table("Demand")["Period"].fillna(1)
    last = int(max(period, default=1))
    if last > MOST_PERIODS:
        problems.error(
            book.place("Demand", int(period.argmax()), "Period"),
            f"this is period {last:,}, and a plan has at most {MOST_PERIODS}. Number the periods "
            "1, 2, 3 and so on.",
        )
        return 1
    message = f"Periods is not given, so the plan ends with Demand, in period {last}."
    note_assumed(problems, "Settings", "Periods", message)
    return last


def _check_item_codes(book: Book, products: list[str], problems: Problems) -> None:
    """Report each item that another sheet names and Demand does not."""
    for table in book.schema.tables:
        for column in (each for each in table.columns if ("Items", "Item") in each.refers_to):
            codes = book.table(table.name)[column.name].dropna()
            for row, code in codes[~codes.isin(products)].items():
                problems.error(
                    book.place(table.name, row, column.name),
                    f"{code} is not a product in Demand. Spell it as it is there, or list all the "
                    "materials and products in Items.",
                    "Unknown item",
                )
