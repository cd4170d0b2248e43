"""The locations in an export that only balance the ERP system's books, and are not the plant's."""

from __future__ import annotations

import re
from collections.abc import Collection

from io_excel.reading.body import TableBody
from io_excel.reading.cells import Cell, column_cells, text_of
from io_excel.reading.headers import Header
from io_excel.reading.names import code_key, fold, join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from solvers.core.schema import Moves, Table

_OUTSIDE = re.compile(
    r"(^|/)(virtual locations?|virtuelle (lagerorte|standorte)|partners?( locations?)?"
    r"|partner-?(lagerorte|standorte))/"
    r"|^(customers|vendors|kunden|lieferanten)$"
    r"|(^|/|: )(scrap|ausschuss|inventory (adjustment|loss)|inter-\w+ transit)( - \w+)?$"
)
_SOURCES = ("sourcelocation", "from", "quelllagerort", "quellstandort", "von")
_DESTINATIONS = ("destinationlocation", "to", "ziellagerort", "zielstandort", "nach")
_PRODUCTION = re.compile(r"(^|: )produ[ck]tion$")
"""Outside as an end of a move. Stock that lies in a location of this name may well be real."""
_OWN_PATH = re.compile(r"\w/(stock|lager|bestand|input|output|pre-production)\b")
_SUPPLYING = re.compile(r"partner|vendor|supplier|lieferant|customer|kunde|transit")
_WAREHOUSE = "Warehouse"


def drop_other_moves(
    table: Table,
    body: TableBody,
    header: Header,
    chosen: Collection[int],
    origin: TableOrigin,
) -> list[int]:
    """Of a list of stock moves, keep those that the table takes. Returns the columns that tell.

    Where Only where has `chosen` the values of one of these columns, that choice stands.
    """
    if (wanted := table.erp.rows.moves) is None:
        return []
    source, destination = (
        next((i for i, text in enumerate(header.texts) if name_key(text) in names), None)
        for names in (_SOURCES, _DESTINATIONS)
    )
    ends = {i: column_cells(body.rows, i) for i in (source, destination) if i is not None}
    if ends.keys() & chosen:
        return []
    names = {cell: fold(text_of(cell)) for cells in ends.values() for cell in set(cells)}
    outside = {c for c, name in names.items() if _OUTSIDE.search(name) or _PRODUCTION.search(name)}
    # A planner's own column To may say Production too, but has no path such as WH/Stock.
    has_path = any("/" in names[c] if c in outside else _OWN_PATH.search(names[c]) for c in names)
    if not outside or not has_path:
        return []
    inside = names.keys() - outside
    supplying = {cell for cell in outside if _SUPPLYING.search(names[cell])}
    starts, stops = (inside, outside) if wanted is Moves.NEEDS else (supplying, inside)
    for index in ends:
        allowed = {None, *(starts if index == source else stops)}
        cells = column_cells(body.rows, index)
        if others := [cell for cell in dict.fromkeys(cells) if cell not in allowed]:
            text = header.texts[index]
            body.leave_out(
                [cell not in allowed for cell in cells],
                index,
                f"with {_listed(others)} under {quoted(text)}",
                f"{table.name} takes only a move that {wanted.value}. To choose the moves "
                f"yourself, list the values of {text} under {origin.source_field('Only where')}.",
            )
    return list(ends)


def drop_outside_stock(table: Table, body: TableBody, header: Header, log: ReadLog) -> None:
    """Leave out the rows in such a location, unless the planner lists it as a warehouse."""
    index = header.columns.get(_WAREHOUSE)
    if index is None or not table.erp.rows.amount:
        return
    cells, (master, *_) = column_cells(body.rows, index), table.column(_WAREHOUSE).refers_to
    outside = [
        cell
        for cell in dict.fromkeys(cells)
        if _OUTSIDE.search(fold(text_of(cell)))
        and code_key(text_of(cell)) not in log.listed_codes(master)
    ]
    if outside:
        body.leave_out(
            [cell in outside for cell in cells],
            index,
            f"in {_listed(outside)}, which is not the plant's stock",
            f"To count such a location, add it to {master[0]}.",
        )


def _listed(cells: list[Cell]) -> str:
    return join_words((quoted(text_of(cell)) for cell in cells), "or", 4)
