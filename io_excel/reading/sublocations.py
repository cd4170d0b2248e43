"""A shelf that an export names by its path, as Odoo does in WH/Stock/Shelf 1."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence

from io_excel.reading import header_words as named
from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell, text_of
from io_excel.reading.constants import known_codes
from io_excel.reading.names import code_key, join_words, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.unused import may_change_plan

_WAREHOUSE = "Warehouse"
_HELD = re.compile(r"qualit|\b(?:qc|qa|qs|hold)\b|damage|defe[ck]t|reject|return|retour")


def join_sublocations(blocks: Mapping[str, Sequence[CellBlock]], log: ReadLog) -> None:
    """Count each location that is not listed in the nearest listed one above it."""
    for block in (block for parts in blocks.values() for block in parts):
        if not (block.is_export and block.table.erp.rows.amount and _WAREHOUSE in block.cells):
            continue
        cells = block.cells[_WAREHOUSE]
        known = known_codes(block.table.column(_WAREHOUSE).refers_to, blocks)
        above = {c: found for c in dict.fromkeys(cells) if (found := _listed_above(c, known))}
        if above:
            block.cells[_WAREHOUSE] = [above.get(cell, cell) for cell in cells]
            shown = join_words((quoted(text_of(cell)) for cell in above), most=4)
            log.problems.note(
                block.origin.at(block.origin.header_row, block.origin.columns.get(_WAREHOUSE, 0)),
                f"rows in {shown} count in the warehouse with which that path starts.",
            )


def _listed_above(cell: Cell, known: Collection[str]) -> str:
    """Empty for a location such as WH/Stock/Quarantine, whose stock may not be free."""
    path = text_of(cell)
    while code_key(path) not in known:
        path, _, last = path.rpartition("/")
        if not path or may_change_plan(last) or named.says(_HELD, last):
            return ""
    return "" if path == text_of(cell) else path
