"""A row that says itself what its unit holds, as Business Central's and ERPNext's do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from io_excel.reading import header_words as named
from io_excel.reading.block import CellBlock
from io_excel.reading.names import code_key, name_key, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.remedies import doubt_remedy
from io_excel.reading.rows import TypedRows
from solvers.core.measures import unit_key, unit_ratio
from solvers.core.schema import Fold
from solvers.core.wording import counted

_UNIT, _MATERIAL = "Unit", "Material"


def apply_unit_factors(
    rows: TypedRows, blocks: Sequence[CellBlock], tables: Mapping[str, TypedRows], log: ReadLog
) -> None:
    """Turn the row's quantities into the base unit, unless its unit converts without that.

    A row with no unit of its own may be in the base unit already, so its factor must be certain.
    """
    sides = rows.table.erp.sides
    side = next((each for each in sides if each.fold is Fold.CONVERTS), None)
    if side is None or (factors := rows.values.get(side.column.name)) is None:
        return
    amounts = {side.into, "Received", *(s.column.name for s in sides if s.into == side.into)}
    amounts = (amounts & rows.values.keys()) - {side.column.name}
    own = dict(_units_in(tables.get("Materials")))
    listed = {(code, unit_key(unit)) for code, unit in _units_in(tables.get("Units"))}
    in_base = [
        {name for name, text in block.headers.items() if named.says(named.BASE_UNIT, text)}
        for block in blocks
    ]
    units, materials = rows.column(_UNIT), rows.column(_MATERIAL)
    is_certain = [_is_certain(block, side.column.name) for block in blocks]
    doubtful = []
    for row, part in enumerate(rows.addresses.rows[:, 0].tolist()):
        if factors[row] in (None, 1):
            continue
        if (unit := units[row]) and _UNIT not in in_base[part]:
            code, key = code_key(materials[row] or ""), unit_key(unit)
            is_known = listed & {(code, key), ("", key)} or unit_ratio(unit, own.get(code, ""))
            if is_known and side.into not in in_base[part]:
                continue
            units[row] = None
        elif not is_certain[part]:
            doubtful.append(row)
            continue
        for name in amounts - in_base[part]:
            if rows.values[name][row] is not None:
                rows.values[name][row] *= factors[row]
    if doubtful:
        block, name = blocks[rows.addresses.rows[doubtful[0], 0]], side.column.name
        text = block.headers[name]
        log.problems.warn(
            rows.place(doubtful[0], name),
            f"{quoted(text)} is not used in {counted(len(doubtful), 'row')} with no unit to "
            f"convert from. {doubt_remedy(block.origin, text, [name])}",
        )


def _is_certain(block: CellBlock, name: str) -> bool:
    """Whether the planner has named the column, or an export's header says that it is per unit."""
    if name not in block.origin.columns or block.doubts is None:
        return True
    text = block.headers[name]
    is_named = name_key(text) == name_key(name) or block.doubts.is_mapped(
        block.origin.columns[name]
    )
    return is_named or bool(block.origin.file and named.says(named.UNIT, text))


def _units_in(rows: TypedRows | None) -> list[tuple[str, str]]:
    """The key of each row's material, with its unit."""
    pairs = zip(rows.column(_MATERIAL), rows.column(_UNIT), strict=True) if rows else ()
    return [(code_key(code or ""), unit) for code, unit in pairs if unit]
