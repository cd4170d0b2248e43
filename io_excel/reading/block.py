"""One table cut out of one sheet: its cells column by column, in the long form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from io_excel.reading.body import Body, is_total_word
from io_excel.reading.cells import Cell, Fault, Row, cell_at, is_dash, letters, text_of
from io_excel.reading.findings import Findings, Origin
from io_excel.reading.habits import FileHabits
from io_excel.reading.header_checks import HeaderCheck
from io_excel.reading.header_units import HeaderUnit, header_unit
from io_excel.reading.headers import Header, find_header
from io_excel.reading.limits import check_size
from io_excel.reading.names import listed, name_key, quoted
from io_excel.reading.row_filter import Condition, parse_conditions
from io_excel.reading.sheet import Sheet
from io_excel.reading.suggestions import preview_sheet
from solvers.core.problems import Severity
from solvers.core.schema import Table
from solvers.core.sources import Source


@dataclass
class Block:
    table: Table
    origin: Origin
    habits: FileHabits
    numbers: list[int]
    """The row in the sheet of each row."""
    across: list[int]
    """The column in the sheet of each row of a grid, or else -1."""
    cells: dict[str, list[Cell]] = field(default_factory=dict)
    extras: dict[str, list[Cell]] = field(default_factory=dict)
    units: dict[str, HeaderUnit] = field(default_factory=dict)
    labels: list[Cell] = field(default_factory=list)
    """All of a grid's dates or periods, also those over an empty column."""


def cut_block(
    sheet: Sheet, table: Table, habits: FileHabits, findings: Findings, source: Source | None = None
) -> Block:
    """The sheet must hold something. May raise `Refusal`."""
    content = sheet.read()
    if (doubt := sheet.doubt()) and doubt not in findings.problems:
        findings.problems.append(doubt)
    answers = findings.memory.about(findings.model, table.name)
    header = find_header(sheet, table, source.columns if source else None, answers, content.merges)
    origin = Origin(
        table.name,
        None if source and sheet.is_text else sheet.name,
        source.file if source else None,
        header.number,
        header.columns,
        (table.grid.across, table.grid.values) if table.grid and header.across else ("", ""),
    )
    body = Body(table, header, content)
    units = body.take_units()
    body.keep_facts(origin, findings)
    if sheet.is_text:
        _check_shifted_rows(body, header, origin, findings)
    conditions = parse_conditions(source.only_where) if source else ()
    if source:
        _check_chosen_headers(source, header, origin, findings)
    filtered = [_filter(body, each, header, origin, findings) for each in conditions]

    unused = header.unused
    if body.rows or not header.columns:
        preview = preview_sheet(sheet, header.position, header.texts)
        unused = HeaderCheck(table, header, origin, preview, findings).run()
    nameless = _nameless_columns(body.rows, header)
    if not header.missing(table):
        _report_unused([i for i in unused if i not in filtered], header, origin, findings)
    _report_nameless(nameless, header, origin, findings)

    block, rows = _long_form(Block(table, origin, habits, [], []), body, header)
    block.cells |= {name: _column(rows, index) for name, index in header.columns.items()}
    block.extras = _extras(table, header, rows, nameless)
    for name, index in header.columns.items():
        text = f"{name} ({units[index]})" if index in units else header.texts[index]
        unit = block.units[name] = header_unit(table.column(name), text)
        if unit.error:
            findings.refuse(origin.at(header.number, index), unit.error)
        elif unit.warning:
            findings.problems.warn(origin.at(header.number, index), unit.warning)
    return block


def _extras(
    table: Table, header: Header, rows: Sequence[Row], nameless: Sequence[int]
) -> dict[str, list[Cell]]:
    """A grid's totals would be wrong beside each of its cells."""
    names = {index: header.texts[index] for index in header.unused}
    names = {i: name for i, name in names.items() if not (header.across and is_total_word(name))}
    names |= {index: f"Column {letters(index)}" for index in nameless}
    check_size(table.name, cells=len(rows) * len(names))
    taken = {name_key(column.name) for column in table.columns}
    return {_free_name(names[index], taken): _column(rows, index) for index in sorted(names)}


def _column(rows: Sequence[Row], index: int) -> list[Cell]:
    return [row[index] if index < len(row) else None for row in rows]


def _long_form(block: Block, body: Body, header: Header) -> tuple[Block, list[Row]]:
    """A grid's row is repeated for each of its cells that holds something."""
    if not header.across:
        block.numbers, block.across = body.numbers, [-1] * len(body.rows)
        return block, body.rows
    rows = []
    for number, row in zip(body.numbers, body.rows, strict=True):
        for index in header.across:
            if index < len(row) and row[index] is not None and not is_dash(row[index]):
                rows.append(row)
                block.numbers.append(number)
                block.across.append(index)
        check_size(block.table.name, rows=len(rows))
    across, values = block.origin.grid
    block.labels = list(header.across.values())
    block.cells[across] = [header.across[index] for index in block.across]
    block.cells[values] = [row[index] for row, index in zip(rows, block.across, strict=True)]
    return block, rows


def _check_chosen_headers(
    source: Source, header: Header, origin: Origin, findings: Findings
) -> None:
    present = set(map(name_key, header.texts))
    for column, text in source.columns.items():
        if name_key(text) not in present:
            message = _no_such_header(text, f"Columns takes {column} from", header)
            findings.refuse(origin.at(header.number), message)


def _no_such_header(text: str, use: str, header: Header) -> str:
    return (
        f"there is no header {quoted(text)}, which {use}. The file has "
        f"{listed(filter(None, header.texts))}. Correct the source."
    )


def _filter(
    body: Body, condition: Condition, header: Header, origin: Origin, findings: Findings
) -> int | None:
    """Returns the column that the condition looks at."""
    indexes = {name_key(name): index for name, index in header.columns.items()}
    indexes |= {name_key(text): index for index, text in enumerate(header.texts) if text}
    if (index := indexes.get(name_key(condition.header))) is None:
        message = _no_such_header(condition.header, "Only where asks about", header)
        findings.refuse(origin.at(header.number), message)
        body.numbers, body.rows = [], []
        return None
    cells = _column(body.rows, index)
    holds = {cell: condition.holds(cell) for cell in dict.fromkeys(cells)}
    for number, cell in zip(body.numbers, cells, strict=True):
        if isinstance(cell, Fault):
            message = f"{condition.header} is {cell.found}. {cell.remedy}"
            findings.problems.error(origin.at(number, index), message, cell.group)
    kept = [position for position, cell in enumerate(cells) if holds[cell]]
    if len(kept) < len(cells):
        first = next(n for n, cell in zip(body.numbers, cells, strict=True) if not holds[cell])
        seen = listed(quoted(text_of(cell)) for cell in holds)
        place, why = (
            origin.at(first, index),
            f"with another {condition.header} than Only where asks for",
        )
        if kept:
            findings.leave_out(place, len(cells) - len(kept), why, severity=Severity.NOTE)
        else:
            advice = f"No row is left: the file has only {seen}. Check Only where."
            findings.leave_out(place, len(cells), why, advice)
    body.numbers, body.rows = [body.numbers[p] for p in kept], [body.rows[p] for p in kept]
    return index


def _check_shifted_rows(body: Body, header: Header, origin: Origin, findings: Findings) -> None:
    """An unquoted 1,5 between commas reads as 1, and only the cell too many gives it away."""
    width = len(header.cells)
    usual = max(width, min(map(len, body.rows), default=0))
    for number, row in zip(body.numbers, body.rows if header.columns else (), strict=False):
        if any(row[width:]) or (len(row) > usual and _has_digits_side_by_side(row)):
            findings.problems.error(
                origin.at(number, len(row) - 1),
                f"the row has {len(row)} cells and the header {width}, so a value may have been "
                "split at a separator. Put that value in quotes, or give the column a header.",
                "More cells than headers",
            )


def _has_digits_side_by_side(row: Row) -> bool:
    texts = map(text_of, row)
    return any(one[-1:].isdigit() and other[:1].isdigit() for one, other in pairwise(texts))


def _nameless_columns(rows: Sequence[Row], header: Header) -> list[int]:
    width = len(header.texts)
    gaps = [i for i, text in enumerate(header.texts) if not text and i not in header.across]
    found = {index for index in gaps if any(cell_at(row, index) is not None for row in rows)}
    for row in rows:
        if len(row) > width:
            found.update(index for index in range(width, len(row)) if row[index] is not None)
    return sorted(found)


def _report_unused(indexes: list[int], header: Header, origin: Origin, findings: Findings) -> None:
    if indexes:
        names = listed(quoted(header.texts[index]) for index in indexes)
        findings.problems.note(origin.at(header.number, indexes[0]), f"not used: {names}.")


def _report_nameless(
    indexes: list[int], header: Header, origin: Origin, findings: Findings
) -> None:
    if indexes:
        findings.problems.warn(
            origin.at(header.number, indexes[0]),
            f"there is no header over {listed(map(letters, indexes))}, so what stands there is "
            "not used. Add a header if it belongs to the table.",
        )


def _free_name(name: str, taken: set[str]) -> str:
    """The export writes it beside the declared columns, and must be readable again."""
    free, count = name, 1
    while (name_key(free) or free) in taken:
        count += 1
        free = f"{name} {count}"
    taken.add(name_key(free) or free)
    return free
