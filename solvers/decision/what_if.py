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

if TYPE_CHECKING:
    import pandas as pd

    from solvers.core.book import Book

SUPPLIER, DAYS, CHANGE, OF = "Supplier", "Days late", "Change", "Of"
SITE, STATUS, EVERYTHING = "Site", "Status", "Everything"
_DEMAND = {"Demand": "Quantity", "Requirements": "Quantity", "Production": "Batches"}
_DEMANDED = ("Product", "Material")


@dataclass(frozen=True)
class WhatIfTemplate:
    title: str
    help: str
    parameters: tuple[Column, ...]
    edit: Callable[[Book, Mapping[str, Any]], Edit]
    """May raise `Refusal`."""


def what_if_templates(book: Book) -> Iterator[WhatIfTemplate]:
    if late := _values(book, SUPPLIER, "Lead time"):
        help = "Its lead times grow, and its open orders come later."
        days = Column(DAYS, Kind.WHOLE, "Calendar days.", default=3, minimum=1, maximum=365)
        yield WhatIfTemplate("A supplier is late", help, (_one_of(SUPPLIER, late), days), _late)
    if lost := _values(book, SUPPLIER, "Approved") or _supplier_sites(book):
        help = "Nothing more comes from it, not even what is on order."
        yield WhatIfTemplate("A supplier is lost", help, (_one_of(SUPPLIER, lost),), _lost)
    if sites := _sites_with_status(book):
        help = "Every plan then has it open, or closed, whatever that costs."
        parameters = (_one_of(SITE, sites), _one_of(STATUS, ["closed", "open"]))
        yield WhatIfTemplate("Force a site", help, parameters, _forced)
    if demands := list(_demands(book)):
        codes = {code for *_, rows, subject in demands for code in rows[subject].dropna()}
        change = Column(CHANGE, Kind.SHARE, "Such as 10% or -25%.", default=0.1, minimum=-1)
        parameters = (change, _one_of(OF, [EVERYTHING, *sorted(codes)]))
        help = "Scales what is needed or ordered by customers. Enter 10% for more, -10% for less."
        yield WhatIfTemplate("Demand changes", help, parameters, _scaled)


def _one_of(name: str, choices: list[str]) -> Column:
    return Column(name, Kind.CHOICE, "", choices=tuple(choices), default=choices[0])


def _having(book: Book, *columns: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """The input tables that declare all of those columns."""
    for table in book.schema.tables:
        if not table.is_plan and {each.name for each in table.columns}.issuperset(columns):
            yield table.name, book.table(table.name)


def _values(book: Book, column: str, beside: str) -> list[str]:
    return sorted({code for _, rows in _having(book, column, beside) for code in rows[column]})


def _supplier_sites(book: Book) -> list[str]:
    tables = _having(book, "Site", "Kind")
    return [site for _, rows in tables for site in rows["Site"][rows["Kind"] == "supplier"]]


def _sites_with_status(book: Book) -> list[str]:
    sites: list[str] = []
    for name, rows in _having(book, SITE, "Kind", STATUS):
        where = book.schema.table(name).column(STATUS).applies_where
        can_close = rows[where[0]] == where[1] if where else rows["Kind"] != "customer"
        sites += list(rows[SITE][can_close])
    return sites


def _cells(table: str, values: pd.Series) -> list[Cell]:
    rows = zip(values.index.tolist(), values.to_numpy(), strict=True)
    return [Cell(table, row, str(values.name), to_plain(value)) for row, value in rows]


def _late(book: Book, given: Mapping[str, Any]) -> Edit:
    supplier, days, cells = given[SUPPLIER], given[DAYS], []
    for name, rows in _having(book, SUPPLIER, "Lead time"):
        cells += _cells(name, rows["Lead time"][rows[SUPPLIER] == supplier] + days)
    for name, rows in _having(book, SUPPLIER, "Arrival date"):
        # What is overdue counts as due on the first day, so its delay starts there.
        due = rows["Arrival date"][rows[SUPPLIER] == supplier]
        due = due.clip(lower=np.datetime64(book.setting("Start date"), "s"))
        cells += _cells(name, due + np.timedelta64(days, "D"))
    return Edit(f"{supplier} is {days} day{'s' * (days != 1)} late", tuple(cells))


def _lost(book: Book, given: Mapping[str, Any]) -> Edit:
    supplier, cells = given[SUPPLIER], []
    for key, column, value in (
        (SUPPLIER, "Approved", False),
        ("Site", "Status", "closed"),
        ("Site", "Capacity", 0.0),
    ):
        for name, rows in _having(book, key, column):
            cells += [Cell(name, row, column, value) for row in _rows_of(rows, key, supplier)]
        if cells:
            break
    else:
        raise Refusal(f"{supplier} supplies nothing in this workbook. Choose another.")
    on_order = _having(book, SUPPLIER, "Arrival date")
    dropped = {
        name: gone for name, rows in on_order if (gone := _rows_of(rows, SUPPLIER, supplier))
    }
    return Edit(f"{supplier} is lost", tuple(cells), dropped)


def _forced(book: Book, given: Mapping[str, Any]) -> Edit:
    site, status, cells = given[SITE], given[STATUS], []
    for name, rows in _having(book, SITE, STATUS):
        cells += [Cell(name, row, STATUS, status) for row in _rows_of(rows, SITE, site)]
    return Edit(f"{site} is {status}", tuple(cells))


def _rows_of(rows: pd.DataFrame, column: str, code: str) -> list[int]:
    return np.flatnonzero(rows[column] == code).tolist()


def _demands(book: Book) -> Iterator[tuple[str, str, pd.DataFrame, str]]:
    """Each table of demand, its column of amounts, its rows, and the column of what is wanted."""
    for wanted, column in _DEMAND.items():
        for name, rows in _having(book, column):
            subject = next((each for each in _DEMANDED if each in rows), None)
            if name == wanted and subject is not None and len(rows):
                yield name, column, rows, subject


def _scaled(book: Book, given: Mapping[str, Any]) -> Edit:
    change, only, cells = given[CHANGE], given[OF], []
    if not change:
        raise Refusal("A change of 0% changes nothing. Enter one such as 10% or -10%.")
    for name, column, rows, subject in _demands(book):
        amounts = rows[column] if only == EVERYTHING else rows[column][rows[subject] == only]
        cells += _cells(name, (amounts * (1 + change)).map(round_significant))
    what = "Demand" if only == EVERYTHING else f"Demand for {only}"
    return Edit(f"{what} {'up' if change > 0 else 'down'} {abs(change) * 100:g}%", tuple(cells))
