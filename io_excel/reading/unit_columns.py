"""Find an unused column of units that differ from those in which its rows are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from io_excel.reading import header_words as named
from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell, text_of
from io_excel.reading.names import code_key, quoted
from solvers.core.measures import is_known_unit, unit_key, unit_ratio

_UNIT, _MATERIAL = "Unit", "Material"


def doubt_unit_columns(blocks: Mapping[str, Sequence[CellBlock]]) -> None:
    """Report these columns. It takes all tables, since the material's own unit is harmless."""
    every = [block for parts in blocks.values() for block in parts]
    if not any(block.unit_columns for block in every):
        return
    listing = [block for block in every if _UNIT in block.cells and block.table.key]
    listed = {unit_key(text_of(cell)) for block in listing for cell in set(block.cells[_UNIT])}
    own = {
        code_key(text_of(material)): text_of(unit)
        for block in listing
        if block.table.key == (_MATERIAL,)
        for material, unit in zip(block.cells.get(_MATERIAL, ()), block.cells[_UNIT], strict=False)
    }
    for block in every:
        for index, (meaning, cells) in block.unit_columns.items():
            assert block.doubts is not None
            is_named = named.says(named.UNIT, block.doubts.header.texts[index])
            if why := _difference(block, cells, own, listed - {""}, is_named):
                block.doubts.report(index, why, [meaning])


def _difference(
    block: CellBlock,
    cells: Sequence[Cell],
    own: Mapping[str, str],
    listed: set[str],
    is_named: bool,
) -> str:
    """How the cells differ from the rows' units. Empty if they do not, or are no units."""
    texts = {text_of(cell) for cell in set(cells)} - {""}
    units = {text for text in texts if is_known_unit(text) or unit_key(text) in listed}
    if not is_named and len(units) * 2 <= len(texts):
        return ""
    blank = [None] * len(cells)
    rows = zip(block.cells.get(_MATERIAL, blank), block.cells.get(_UNIT, blank), cells, strict=True)
    others = []
    for material, stated, cell in dict.fromkeys(rows):
        read_in = text_of(stated) or own.get(code_key(text_of(material)), "")
        # With no unit to go by, only a mix of units does harm.
        is_moot = not read_in and len(units) < 2 and block.table.key != (_MATERIAL,)
        if (unit := text_of(cell)) and not is_moot and unit_ratio(unit, read_in) != 1:
            others.append((text_of(material), unit, read_in))
    # A lone letter such as L or T is more often an ERP system's category than a unit.
    is_letters = not is_named and all(len(text) == 1 for text in texts)
    if not others or (is_letters and not all(unit_ratio(*each[1:]) for each in others)):
        return ""
    material, unit, read_in = others[0]
    read = f"is read in {read_in}" if read_in else "has no unit"
    return f"it says {quoted(unit)} where {material or 'the row'} {read}"
