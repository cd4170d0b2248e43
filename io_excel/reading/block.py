"""One table extracted from one sheet: filtered, unpivoted, and stored column by column."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from io_excel.reading import header_words as named
from io_excel.reading.body import TableBody
from io_excel.reading.cells import (
    Cell,
    ErrorCell,
    Row,
    cell_at,
    column_cells,
    column_letters,
    is_dash,
    text_of,
)
from io_excel.reading.contents import Contents
from io_excel.reading.document_numbers import question_document_numbers
from io_excel.reading.doubts import Doubts
from io_excel.reading.header_checks import HeaderChecker
from io_excel.reading.header_units import HeaderUnit, header_unit
from io_excel.reading.headers import Header, find_header
from io_excel.reading.idle_lines import drop_negative_lines, drop_text_lines, is_export
from io_excel.reading.ledgers import keep_latest_balances
from io_excel.reading.line_states import drop_ended_lines
from io_excel.reading.locale_detection import LocaleDetector
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import code_key, join_words, name_key, quoted
from io_excel.reading.outside_locations import drop_other_moves, drop_outside_stock
from io_excel.reading.own_columns import release_own_columns
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.sheet import Sheet, check_size
from io_excel.reading.side_grid import code_and_unit
from io_excel.reading.stacked_rows import flattened
from io_excel.reading.status_headings import STATUS, statuses_by_heading
from io_excel.reading.suggestions import preview_sheet
from io_excel.reading.total_words import is_total_word
from io_excel.reading.twin_headers import settle_twin_headers
from io_excel.reading.unused import report_unused_columns
from solvers.core.measures import is_known_unit
from solvers.core.problems import Refusal, Severity
from solvers.core.schema import Fold, Kind, Table
from solvers.core.sources import Source, blank_fills, constant_in

_CONDITION = re.compile(r"([^=<>!]+?)\s*(=|<>|!=)([^=<>]*)")


@dataclass(frozen=True)
class Condition:
    header: str
    values: frozenset[str]
    """As `code_key` gives them. Empty text stands for a blank."""
    is_wanted: bool

    def holds(self, cell: Cell) -> bool:
        """Whether the cell, compared as a code, is among the values, or for <> is not."""
        return (code_key(text_of(cell)) in self.values) == self.is_wanted


def parse_conditions(text: str) -> tuple[Condition, ...]:
    """Parse an Only where text, such as WERKS=1000; LGORT<>0001,0002. May raise `Refusal`."""
    conditions = []
    for part in filter(None, map(str.strip, re.split("[;\n]", text))):
        if not (found := _CONDITION.fullmatch(part)):
            raise Refusal(
                f"{quoted(part)} is no condition. Write a header, = or <>, and the values, such "
                "as WERKS=1000; LGORT<>0001,0002."
            )
        values = (found[3], *found[3].split(","))
        keys = frozenset(code_key(value.strip().strip("\"'")) for value in values)
        conditions.append(Condition(found[1], keys, found[2] == "="))
    return tuple(conditions)


@dataclass
class CellBlock:
    table: Table
    origin: TableOrigin
    locale: LocaleDetector
    numbers: list[int]
    """The row in the sheet of each row."""
    across: list[int]
    """The column in the sheet of each row of a grid, or else -1."""
    cells: dict[str, list[Cell]] = field(default_factory=dict)
    extras: dict[str, list[Cell]] = field(default_factory=dict)
    units: dict[str, HeaderUnit] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    """Each column's header, with its unit."""
    labels: list[Cell] = field(default_factory=list)
    """All of a grid's dates or periods, also those over an empty column."""
    constants: dict[str, str] = field(default_factory=dict)
    fills: dict[str, str] = field(default_factory=dict)
    """The constants for only the blank cells of a column."""
    is_export: bool = False
    report_missing: dict[str, Callable[[], None]] = field(default_factory=dict)
    """For each missing column that another table may yet make needless."""
    inherited: set[str] = field(default_factory=set)
    """The required columns that may be blank, since another table has them too."""
    unit_columns: dict[int, tuple[str, list[Cell]]] = field(default_factory=dict)
    """The unused columns that may hold units: by index, the column each would be, and its cells."""
    doubts: Doubts | None = None


def extract_block(
    sheet: Sheet, table: Table, locale: LocaleDetector, log: ReadLog, source: Source | None = None
) -> CellBlock:
    """Find the table's header in a non-empty sheet, and take its data rows. May raise `Refusal`."""
    sheet = flattened(sheet, [table])
    content = sheet.read()
    log.warn_once(sheet.warnings)
    answers = log.answers_for(table.name)
    header = find_header(sheet, table, source.columns if source else None, answers, content.merges)
    origin = TableOrigin(
        table.name,
        None if source and sheet.is_text else sheet.name,
        source.file if source else None,
        header.number,
        header.columns,
        (header.top, table.grid.values) if table.grid and header.across else ("", ""),
        sheet.joined,
        log.in_dialog,
    )
    body = TableBody(table, header, content, origin, log)
    units = body.pop_unit_row()
    body.drop_non_data_rows()
    statuses = statuses_by_heading(table, body, header, content, origin, log)
    if sheet.is_text:
        _check_shifted_rows(body, header, origin, log)
    filtered = _apply_source(source, body, header, origin, log) if source else []
    if table.erp.states:
        filtered += drop_ended_lines(table.erp.states, body, header, filtered, origin, log)
    filtered += _drop_foreign_lines(table, body, header, source, origin, log)
    filtered += keep_latest_balances(table, body, header, origin, log)

    contents = Contents(body.rows)
    settle_twin_headers(table, header, contents)
    _rematch_by_units(table, header, units)
    release_own_columns(table, header, body.rows, units, origin, log)
    filtered += _restated_columns(table, header)
    preview = preview_sheet(sheet, header.position, header.texts)
    checker = HeaderChecker(table, header, origin, preview, log)
    unused = checker.run(filtered) if body.rows or not header.columns else header.unused
    doubts, unit_columns = Doubts(header, preview, origin, log), {}
    if all(c.takes_only_code or c.name in checker.deferred for c in header.missing(table)):
        unused = [index for index in unused if index not in filtered]
        unit_columns = report_unused_columns(table, unused, contents, doubts)
    question_document_numbers(table, header, body.rows, preview, origin, log)
    if headerless := _headerless_columns(body.rows, header):
        letters = join_words(map(column_letters, headerless))
        log.problems.warn(
            origin.at(header.number, headerless[0]),
            f"there is no header over {letters}, so what stands there is not used. Add a header "
            "if it belongs to the table.",
        )

    block = CellBlock(table, origin, locale, body.numbers, [-1] * len(body.rows))
    block.constants, block.report_missing = header.constants, checker.deferred
    rows = _unpivot(block, body, header) if header.across else body.rows
    block.cells |= {name: column_cells(rows, index) for name, index in header.columns.items()}
    block.doubts, block.is_export = doubts, is_export(table, header, origin)
    block.fills = blank_fills(source.columns) if source else {}
    if statuses:
        block.cells[STATUS] = [statuses.get(number) for number in block.numbers]
    block.unit_columns = {i: (name, column_cells(rows, i)) for i, name in unit_columns.items()}
    if header.across:
        _apply_grid_units(block, header, units)
    block.extras = _extra_columns(table, header, rows, headerless)
    for name, index in header.columns.items():
        text = f"{name} ({units[index]})" if index in units else header.texts[index]
        block.headers[name] = text
        unit = block.units[name] = header_unit(table.column(name), text)
        if unit.error:
            remedy = origin.remedy(
                f"Convert the numbers, and name it {name}.",
                f"Take {name} from another header, under Columns in Sources.",
                "Choose another header for it under Read as.",
            )
            log.table_error(origin.at(header.number, index), f"{unit.error} {remedy}")
        elif unit.warning:
            log.problems.warn(origin.at(header.number, index), unit.warning)
    return block


def _drop_foreign_lines(
    table: Table,
    body: TableBody,
    header: Header,
    source: Source | None,
    origin: TableOrigin,
    log: ReadLog,
) -> list[int]:
    """Drop the lines of an export that are no rows of the table. Returns the columns that tell."""
    conditions = parse_conditions(source.only_where) if source else ()
    wanted = {name_key(each.header) for each in conditions if each.is_wanted}
    chosen = [index for index, text in enumerate(header.texts) if name_key(text) in wanted]
    used = drop_other_moves(table, body, header, chosen, origin)
    drop_outside_stock(table, body, header, log)
    if is_export(table, header, origin):
        drop_text_lines(table, body, header)
        drop_negative_lines(table, body, header)
    return used


def _restated_columns(table: Table, header: Header) -> list[int]:
    """Beside the factor of a row's unit, the columns that only say the same in the base unit."""
    if not any(
        s.fold is Fold.CONVERTS and s.column.name in header.columns for s in table.erp.sides
    ):
        return []
    return [index for index in header.unused if named.says(named.BASE_UNIT, header.texts[index])]


def _rematch_by_units(table: Table, header: Header, units: dict[int, str]) -> None:
    """Move a header to the column that its unit makes it, as working days under Lead time does."""
    known_names = NameIndex(table.columns)
    for name, index in list(header.columns.items()):
        found = known_names.match_header(f"{name} ({units[index]})") if index in units else None
        if found and found[1] not in header.columns:
            header.columns[found[1]] = header.columns.pop(name)


def _extra_columns(
    table: Table, header: Header, rows: Sequence[Row], headerless: Sequence[int]
) -> dict[str, list[Cell]]:
    """The cells of the undeclared columns by a unique header, except for a grid's totals."""
    names = {index: header.texts[index] for index in header.unused}
    names = {i: name for i, name in names.items() if not (header.across and is_total_word(name))}
    names |= {index: f"Column {column_letters(index)}" for index in headerless}
    check_size(table.name, cells=len(rows) * len(names))
    taken = {name_key(column.name) for column in table.columns}
    return {_unique_header(names[i], taken): column_cells(rows, i) for i in sorted(names)}


def _unpivot(block: CellBlock, body: TableBody, header: Header) -> list[Row]:
    """Give the block one row for each filled cell of a grid. Returns the sheet's row of each."""
    rows, block.numbers, block.across = [], [], []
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
    return rows


def _apply_grid_units(block: CellBlock, header: Header, unit_row: dict[int, str]) -> None:
    """Give each cell of a grid the unit that stands under its column's label, or after a code."""
    if not any(column.name == "Unit" for column in block.table.columns):
        return
    units = {index: unit_row.get(index) for index in header.across}
    if block.table.column(header.top).kind is Kind.CODE:
        labels = {index: code_and_unit(label) for index, label in header.across.items()}
        block.cells[header.top] = [labels[index][0] for index in block.across]
        units = {index: unit or labels[index][1] for index, unit in units.items()}
    else:
        # Under a date, it may be a weekday.
        units = {index: unit for index, unit in units.items() if unit and is_known_unit(unit)}
    if any(units.values()):
        own = block.cells.get("Unit", [None] * len(block.across))
        block.cells["Unit"] = [u or units.get(i) for u, i in zip(own, block.across, strict=True)]


def _apply_source(
    source: Source, body: TableBody, header: Header, origin: TableOrigin, log: ReadLog
) -> list[int]:
    """Report the source's unknown headers, and filter the rows. Returns the columns filtered on."""

    def report_unknown(text: str, use: str) -> None:
        """Log an error that the file lacks the header `text`, which `use` says what needs."""
        log.table_error(
            origin.at(header.number),
            f"there is no header {quoted(text)}, which {use}. The file has "
            f"{join_words(filter(None, header.texts))}. Correct the source.",
        )

    conditions = parse_conditions(source.only_where)
    for column, text in source.columns.items():
        known = map(name_key, (*header.texts, *header.labels))
        if constant_in(text) is None and name_key(text) not in known:
            report_unknown(text, f"Columns takes {column} from")
    indexes = {name_key(name): index for name, index in header.columns.items()}
    indexes |= {name_key(text): index for index, text in enumerate(header.texts) if text}
    filtered = []
    for condition in conditions:
        if (index := indexes.get(name_key(condition.header))) is None:
            report_unknown(condition.header, "Only where asks about")
            body.numbers, body.rows = [], []
        else:
            _filter_rows(body, condition, index, origin, log)
            filtered.append(index)
    return filtered


def _filter_rows(
    body: TableBody, condition: Condition, index: int, origin: TableOrigin, log: ReadLog
) -> None:
    """Keep the rows whose cell in column `index` meets the condition, and log the others."""
    cells = column_cells(body.rows, index)
    holds = {cell: condition.holds(cell) for cell in dict.fromkeys(cells)}
    for number, cell in zip(body.numbers, cells, strict=True):
        if isinstance(cell, ErrorCell):
            message = f"{condition.header} is {cell.found}. {cell.remedy}"
            log.problems.error(origin.at(number, index), message, cell.group)
    kept = [position for position, cell in enumerate(cells) if holds[cell]]
    if len(kept) < len(cells):
        first = next(n for n, cell in zip(body.numbers, cells, strict=True) if not holds[cell])
        seen = join_words(quoted(text_of(cell)) for cell in holds)
        why = f"with another {condition.header} than Only where asks for"
        advice = "" if kept else f"No row is left: the file has only {seen}. Check Only where."
        if kept and condition.is_wanted and not holds.get(None, True):
            advice = "It is blank in some. If a blank means the same as above, fill it in."
        severity = Severity.WARNING if advice else Severity.NOTE
        log.leave_out(origin.at(first, index), len(cells) - len(kept), why, advice, severity)
    body.numbers, body.rows = [body.numbers[p] for p in kept], [body.rows[p] for p in kept]


def _check_shifted_rows(body: TableBody, header: Header, origin: TableOrigin, log: ReadLog) -> None:
    """Report CSV rows with more cells than headers, as an unquoted 1,5 between commas gives."""
    width = len(header.cells)
    usual = max(width, min(map(len, body.rows), default=0))
    for number, row in zip(body.numbers, body.rows if header.columns else (), strict=False):
        if any(row[width:]) or (len(row) > usual and _has_digits_side_by_side(row)):
            log.problems.error(
                origin.at(number, len(row) - 1),
                f"the row has {len(row)} cells and the header {width}, so a value may have been "
                "split at a separator. Put that value in quotes, or give the column a header.",
                "More cells than headers",
            )


def _has_digits_side_by_side(row: Row) -> bool:
    """Whether a cell ends in a digit and the next begins with one, as a split 1,5 would."""
    texts = map(text_of, row)
    return any(one[-1:].isdigit() and other[:1].isdigit() for one, other in pairwise(texts))


def _headerless_columns(rows: Sequence[Row], header: Header) -> list[int]:
    """The indexes of the columns that hold something but have no header, ascending."""
    width = len(header.texts)
    gaps = [i for i, text in enumerate(header.texts) if not text and i not in header.across]
    found = {index for index in gaps if any(cell_at(row, index) is not None for row in rows)}
    for row in rows if max(map(len, rows), default=0) > width else ():
        found.update(index for index in range(width, len(row)) if row[index] is not None)
    return sorted(found)


def _unique_header(name: str, taken: set[str]) -> str:
    """The name, numbered if it is taken, so that an export reads back. Adds it to `taken`."""
    free, count = name, 1
    while (name_key(free) or free) in taken:
        count += 1
        free = f"{name} {count}"
    taken.add(name_key(free) or free)
    return free
