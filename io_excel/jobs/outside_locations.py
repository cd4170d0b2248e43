"""The locations in an export that only balance the ERP system's books, and are not the plant's."""

from __future__ import annotations

import re

from io_excel.reading.cells import cell_at, text_of
from io_excel.reading.headers import Header
from io_excel.reading.names import fold, name_key
from io_excel.reading.sheet import Sheet
from solvers.core.schema import Table

_OUTSIDE = re.compile(
    r"(^|/)(virtual locations?|virtuelle (lagerorte|standorte)|partners?( locations?)?"
    r"|partner-?(lagerorte|standorte))/"
    r"|^(customers|vendors|kunden|lieferanten)$"
    r"|(^|/|: )(scrap|ausschuss|inventory (adjustment|loss)|inter-\w+ transit)( - \w+)?$"
)
_SOURCES = ("sourcelocation", "from", "quelllagerort", "quellstandort", "von")
_DESTINATIONS = ("destinationlocation", "to", "ziellagerort", "zielstandort", "nach")
_USED_UP = ("production", "produktion")
"""Outside as the end of a move. Stock that lies in a location of this name may well be real."""


def inside_conditions(sheet: Sheet, table: Table, header: Header) -> tuple[str, ...]:
    """The conditions for Only where that keep the plant's own stock, or the moves that use it."""

    def outside_under(index: int, *more: str) -> tuple[list[str], bool]:
        """The outside locations in a column, and whether it has others too."""
        cells = dict.fromkeys(cell_at(row, index) for row in sheet.read().rows[header.position :])
        names = [text for text in map(text_of, cells) if text not in ("", header.texts[index])]
        found = [name for name in names if _OUTSIDE.search(fold(name)) or fold(name) in more]
        return found, len(found) < len(names)

    conditions = []
    for index, text in enumerate(header.texts):
        is_move = table.name == "Requirements" and name_key(text) in (*_SOURCES, *_DESTINATIONS)
        if is_move or index == header.columns.get("Warehouse"):
            outside, has_others = outside_under(index, *(_USED_UP if is_move else ()))
            is_destination = is_move and name_key(text) in _DESTINATIONS
            if outside and (has_others or not is_destination):
                conditions.append(f"{text}{'=' if is_destination else '<>'}{','.join(outside)}")
    return tuple(conditions)
