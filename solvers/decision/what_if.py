"""The what-ifs that planners ask most. A model gets each one whose tables and columns it has."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.core.edits import Cell, Edit, to_plain
from solvers.core.plan import round_significant
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind
from solvers.core.wording import counted

if TYPE_CHECKING:
    import pandas as pd

    from solvers.core.book import Book

SUPPLIER, DAYS, CHANGE, OF = "Supplier", "Days late", "Change", "Of"
SITE, STATUS, EVERYTHING = "Site", "Status", "Everything"
_DEMAND_AMOUNTS = {
    "Demand": "Quantity",
    "Requirements": "Quantity",
    "Production": "Batches",
    "Forecast": "Quantity",
}
_ITEM_COLUMNS = ("Product", "Material")
_TARIFF_COSTS = ("Cost per km", "Unit cost")


@dataclass(frozen=True)
class WhatIfTemplate:
    title: str
    help: str
    parameters: tuple[Column, ...]
    edit: Callable[[Book, Mapping[str, Any]], Edit]
    """Takes the book and the parameters' values. May raise `Refusal`."""


def what_if_templates(book: Book) -> Iterator[WhatIfTemplate]:
    """The ready-made what-ifs that this book's tables allow."""
    if late := _codes_in(book, SUPPLIER, "Lead time"):
        help = "Its lead times grow, and its open orders come later."
        days = Column(DAYS, Kind.WHOLE, "Calendar days.", default=3, minimum=1, maximum=365)
        parameters = (_choice(SUPPLIER, late), days)
        yield WhatIfTemplate("A supplier is late", help, parameters, _delay_supplier)
    if lost := _codes_in(book, SUPPLIER, "Approved") or _supplier_sites(book):
        help = "Nothing more comes from it, not even what is on order."
        yield WhatIfTemplate("A supplier is lost", help, (_choice(SUPPLIER, lost),), _bar_supplier)
    if sites := _sites_with_status(book):
        help = "Every plan then has it open, or closed, whatever that costs."
        parameters = (_choice(SITE, sites), _choice(STATUS, ["closed", "open"]))
        yield WhatIfTemplate("Force a site", help, parameters, _force_site)
    if demands := list(_demand_tables(book)):
        codes = {code for *_, rows, item in demands for code in rows[item].dropna()}
        change = Column(CHANGE, Kind.SHARE, "Such as 10% or -25%.", default=0.1, minimum=-1)
        parameters = (change, _choice(OF, [EVERYTHING, *sorted(codes)]))
        help = "Scales what is needed or ordered by customers. Enter 10% for more, -10% for less."
        yield WhatIfTemplate("Demand changes", help, parameters, _scale_demand)
    if any(len(rows) for _, rows in _tables_with(book, *_TARIFF_COSTS)):
        change = Column(CHANGE, Kind.SHARE, "Such as 10% or -25%.", default=0.1, minimum=-1)
        help = "Scales the costs in Tariffs. Lanes with a row of Rates keep their cost."
        yield WhatIfTemplate("Tariffs change", help, (change,), _scale_tariffs)


def _choice(name: str, choices: list[str]) -> Column:
    """A parameter that takes one of `choices`, by default the first."""
    return Column(name, Kind.CHOICE, "", choices=tuple(choices), default=choices[0])


def _tables_with(book: Book, *columns: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """The name and rows of each input table that declares all of these columns."""
    for table in book.schema.tables:
        if not table.is_plan and {each.name for each in table.columns}.issuperset(columns):
            yield table.name, book.table(table.name)


def _codes_in(book: Book, column: str, beside: str) -> list[str]:
    """The sorted codes in `column`, over the tables that also have the column `beside`."""
    return sorted({code for _, rows in _tables_with(book, column, beside) for code in rows[column]})


def _supplier_sites(book: Book) -> list[str]:
    """The names of the sites whose Kind is supplier."""
    tables = _tables_with(book, "Site", "Kind")
    return [site for _, rows in tables for site in rows["Site"][rows["Kind"] == "supplier"]]


def _sites_with_status(book: Book) -> list[str]:
    """The sites that can be forced open or closed."""
    sites: list[str] = []
    for name, rows in _tables_with(book, SITE, "Kind", STATUS):
        where = book.schema.table(name).column(STATUS).applies_where
        can_close = rows[where[0]] == where[1] if where else rows["Kind"] != "customer"
        sites += list(rows[SITE][can_close])
    return sites


def _as_cells(table: str, values: pd.Series) -> list[Cell]:
    """A column's new `values`, indexed by row, as cells of an edit to `table`."""
    rows = zip(values.index.tolist(), values.to_numpy(), strict=True)
    return [Cell(table, row, str(values.name), to_plain(value)) for row, value in rows]


def _delay_supplier(book: Book, given: Mapping[str, Any]) -> Edit:
    """The edit that adds days to a supplier's lead times and to its open orders' arrivals."""
    supplier, days, cells = given[SUPPLIER], given[DAYS], []
    for name, rows in _tables_with(book, SUPPLIER, "Lead time"):
        column, times = book.schema.table(name).column("Lead time"), rows["Lead time"]
        if column.inherits_from:
            times = times.fillna(
                book.inherited(name, column.name).where(rows[column.unless].isna())
            )
        cells += _as_cells(name, times[rows[SUPPLIER] == supplier] + days)
    for name, rows in _tables_with(book, SUPPLIER, "Arrival date"):
        # What is overdue counts as due on the first day, so its delay starts there.
        due = rows["Arrival date"][rows[SUPPLIER] == supplier]
        due = due.clip(lower=np.datetime64(book.setting("Start date"), "s"))
        cells += _as_cells(name, due + np.timedelta64(days, "D"))
    for name, rows in _tables_with(book, SUPPLIER, "Order date", "Received date"):
        # Past deliveries must take longer too, or they would seem early and undo the delay.
        ordered = rows["Order date"][rows[SUPPLIER] == supplier]
        cells += _as_cells(name, ordered - np.timedelta64(days, "D"))
    return Edit(f"{supplier} is {counted(days, 'day')} late", tuple(cells))


def _bar_supplier(book: Book, given: Mapping[str, Any]) -> Edit:
    """The edit that bars or closes a supplier, and drops its open orders."""
    supplier, cells = given[SUPPLIER], []
    for key, column, value in (
        (SUPPLIER, "Approved", False),
        ("Site", "Status", "closed"),
        ("Site", "Capacity", 0.0),
    ):
        for name, rows in _tables_with(book, key, column):
            cells += [Cell(name, row, column, value) for row in _rows_where(rows, key, supplier)]
        if cells:
            break
    else:
        raise Refusal(f"{supplier} supplies nothing in this workbook. Choose another.")
    on_order = _tables_with(book, SUPPLIER, "Arrival date")
    dropped = {
        name: gone for name, rows in on_order if (gone := _rows_where(rows, SUPPLIER, supplier))
    }
    return Edit(f"{supplier} is lost", tuple(cells), dropped)


def _force_site(book: Book, given: Mapping[str, Any]) -> Edit:
    """The edit that sets a site's status to open or closed."""
    site, status, cells = given[SITE], given[STATUS], []
    for name, rows in _tables_with(book, SITE, STATUS):
        cells += [Cell(name, row, STATUS, status) for row in _rows_where(rows, SITE, site)]
    return Edit(f"{site} is {status}", tuple(cells))


def _rows_where(rows: pd.DataFrame, column: str, code: str) -> list[int]:
    """The positions of the rows that have `code` in `column`."""
    return np.flatnonzero(rows[column] == code).tolist()


def _demand_tables(book: Book) -> Iterator[tuple[str, str, pd.DataFrame, str]]:
    """For each table of demand: its name, its column of amounts, its rows and its item column."""
    for wanted, column in _DEMAND_AMOUNTS.items():
        for name, rows in _tables_with(book, column):
            item = next((each for each in _ITEM_COLUMNS if each in rows), None)
            if name == wanted and item is not None and len(rows):
                yield name, column, rows, item


def _scale_demand(book: Book, given: Mapping[str, Any]) -> Edit:
    """The edit that changes the demand for one item, or for all, by a share."""
    change, only, cells = given[CHANGE], given[OF], []
    for name, column, rows, item in _demand_tables(book):
        amounts = rows[column] if only == EVERYTHING else rows[column][rows[item] == only]
        cells += _as_cells(name, (amounts * (1 + change)).map(round_significant))
    what = "Demand" if only == EVERYTHING else f"Demand for {only}"
    return _scaling(what, change, cells)


def _scale_tariffs(book: Book, given: Mapping[str, Any]) -> Edit:
    """The edit that changes every cost in the tariffs by a share."""
    change, cells = given[CHANGE], []
    for name, rows in _tables_with(book, *_TARIFF_COSTS):
        for costs in (rows[column][rows[column] > 0] for column in _TARIFF_COSTS):
            cells += _as_cells(name, (costs * (1 + change)).map(round_significant))
    return _scaling("Tariffs", change, cells)


def _scaling(what: str, change: float, cells: list[Cell]) -> Edit:
    """The edit of these cells, named for its change. One of 0% is refused."""
    if not change:
        raise Refusal("A change of 0% changes nothing. Enter one such as 10% or -10%.")
    return Edit(f"{what} {'up' if change > 0 else 'down'} {abs(change) * 100:g}%", tuple(cells))
