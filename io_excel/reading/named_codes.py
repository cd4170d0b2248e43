"""A code and its name in one cell, as Odoo writes a product and SAP a vendor."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from io_excel.reading.block import CellBlock
from io_excel.reading.constants import known_codes
from io_excel.reading.names import code_key, quoted
from io_excel.reading.read_log import ReadLog
from solvers.core.schema import Column, Kind

_IN_BRACKETS = re.compile(r"\[([^\]]+)\] .+")
_OR_NUMBER_FIRST = re.compile(rf"{_IN_BRACKETS.pattern}|([0-9]+) +\S.*")


def strip_names(blocks: Mapping[str, Sequence[CellBlock]], log: ReadLog) -> None:
    """Cut each such cell down to its code, where that is known and the whole cell is not."""
    for block in (block for parts in blocks.values() for block in parts):
        for column in block.table.columns:
            if column.kind is Kind.CODE and column.name in block.cells:
                _strip_column(block, column, blocks, log)


def _strip_column(
    block: CellBlock, column: Column, blocks: Mapping[str, Sequence[CellBlock]], log: ReadLog
) -> None:
    # "4711 blue" may be another material than 4711, but is no other supplier.
    pattern = _OR_NUMBER_FIRST if column.allows_unknown else _IN_BRACKETS
    cells = block.cells[column.name]
    texts = (cell for cell in dict.fromkeys(cells) if isinstance(cell, str))
    if not (found := [match for text in texts if (match := pattern.fullmatch(text))]):
        return
    # A product has no master, but may be a material too.
    own = (block.table.name, column.name)
    beside = (each.refers_to for each in block.table.columns if own in each.refers_to)
    known = known_codes([m for m in column.refers_to or next(beside, ()) if m != own], blocks)
    codes = {
        match[0]: code
        for match in found
        if code_key(code := match[1] or match[2]) in known and code_key(match[0]) not in known
    }
    if codes:
        block.cells[column.name] = [codes.get(c, c) if isinstance(c, str) else c for c in cells]
        whole, code = next(iter(codes.items()))
        place = block.origin.at(block.origin.header_row, block.origin.columns.get(column.name, 0))
        log.problems.note(place, f"a cell such as {quoted(whole)} is read as {quoted(code)}.")
