"""Tables that come from other files, by the Sources sheet or as the window has remembered."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from io_excel.reading.block import CellBlock, extract_block, parse_conditions
from io_excel.reading.columns import observe_locale, read_rows
from io_excel.reading.files import open_file
from io_excel.reading.formats.text import check_encoding
from io_excel.reading.headers import find_header
from io_excel.reading.known_headers import header_test
from io_excel.reading.locale_detection import LocaleDetector
from io_excel.reading.locales import DATE_SEPARATORS, DECIMAL_MARK
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.sheet import Sheet, Spreadsheet
from io_excel.reading.sheet_choice import sheets_named_for
from solvers.core.problem_groups import EMPTY_SOURCE
from solvers.core.problems import Place, Refusal
from solvers.core.schema import Schema, Table
from solvers.core.sources import BLANKS_OF, QUOTES, SOURCES, Source, constant_in

_MAPPED = re.compile(rf"(?:=[ ]*[{QUOTES}][^{QUOTES}\n]*[{QUOTES}]|[^;\n])+")


@dataclass
class SourceTables:
    schema: Schema
    folder: Path
    log: ReadLog
    sources: list[tuple[Source, Place]] = field(default_factory=list)
    files: dict[Path, Spreadsheet] = field(default_factory=dict)
    """Those that have been opened."""
    _opened: dict[tuple[Path, str], Spreadsheet] = field(default_factory=dict)
    _locale: dict[tuple[Path, str, str], LocaleDetector] = field(default_factory=dict)

    def add_listed(self, sheet: Sheet) -> None:
        """Add the sources that a Sources sheet lists, and report its faulty rows."""
        block = extract_block(sheet, SOURCES, LocaleDetector(), self.log)
        rows = read_rows([block], [observe_locale(block)])
        known_names, has_error = NameIndex(self.schema.tables), rows.has_error()
        for row in range(len(rows.kept) if SOURCES.name not in self.log.incomplete else 0):
            texts = [rows.column(column.name)[row] or "" for column in SOURCES.columns]
            name, file, sheet_name, columns, only_where, mark, order, encoding = texts
            found, column = known_names.match_sheet(name), "Table"
            try:
                if found is None:
                    tables = join_words((table.name for table in self.schema.tables), "or", 30)
                    raise Refusal(f"there is no table {quoted(name)}. Enter {tables}.")
                column = "Columns"
                mapping = _parse_column_mapping(columns, self.schema.table(found[1]))
                column = "Only where"
                parse_conditions(only_where)
                column = "Encoding"
                check_encoding(encoding or "utf-8")
                column = "File"
                source = Source(
                    found[1], file, sheet_name, mapping, only_where, mark, order, encoding
                )
                if any(source == earlier for earlier, _ in self.sources):
                    raise Refusal("this source is listed twice, and would count twice. Delete one.")
                if not has_error[row]:
                    self.sources.append((source, rows.place(row, column)))
                    continue
            except Refusal as refusal:
                rows.report([row] if name else [], column, str(refusal), "Faulty source")
            self.log.incomplete.add(found[1] if found else SOURCES.name)
        self.log.problems.extend(rows.problems())

    def add_remembered(self, remembered: Sequence[Source]) -> None:
        """Add the sources chosen in the window, which replace listed ones of the same table."""
        tables = {table.name for table in self.schema.tables}
        for source in (each for each in remembered if each.table in tables):
            self.sources = [each for each in self.sources if each[0].table != source.table]
            self.sources.append((source, Place()))
            message = f"{source.table} is taken from {source.file}, as chosen in the window."
            self.log.problems.note(Place(), message)

    def blocks_of(self, table: Table) -> list[CellBlock]:
        """Extract the table from each of its sources. One that cannot be read is an error."""
        blocks = []
        self.log.mapped_headers = {
            (source.file, source.table, name_key(text))
            for source, _ in self.sources
            for text in source.columns.values()
            if constant_in(text) is None
        }
        for source, place in (each for each in self.sources if each[0].table == table.name):
            try:
                blocks.append(self._extract_block(source))
            except Refusal as refusal:
                message = str(refusal) if place.cell else f"The source of {source.table}: {refusal}"
                self.log.problems.error(place, message)
                self.log.incomplete.add(source.table)
        return blocks

    def _extract_block(self, source: Source) -> CellBlock:
        """Open the source's file, only once for all sources, and extract its table. May refuse."""
        path = source_file(self.folder, source)
        if (key := (path, source.encoding)) not in self._opened:
            mapped = [header for each, _ in self.sources for header in each.columns.values()]
            self._opened[key] = open_file(*key, header_test(self.schema.tables, mapped))
        file = self.files[path] = self._opened[key]
        stated = {DECIMAL_MARK: source.decimal_mark}
        stated |= dict.fromkeys(DATE_SEPARATORS, source.date_order)
        locale = self._locale.setdefault(
            (path, source.decimal_mark, source.date_order),
            LocaleDetector(
                file.epoch,
                {topic: answer for topic, answer in stated.items() if answer},
                stated_in="under Exports" if self.log.in_dialog else "in Sources",
                separator=file.sheets[0].separator if file.sheets else "",
            ),
        )
        table = self.schema.table(source.table)
        sheet = source_sheet(file, source, table)
        block = extract_block(sheet, table, locale, self.log, source)
        is_bare = not block.numbers and sheet.head[-1][0] == block.origin.header_row
        if is_bare and table.name not in self.log.incomplete:
            message = "there are no rows under the header. If there should be, export it again."
            self.log.problems.warn(block.origin.at(), message, EMPTY_SOURCE)
        return block


def _parse_column_mapping(text: str, table: Table) -> dict[str, str]:
    """Parse "Column=Header; ..." into {declared column: header}. May raise `Refusal`."""
    known_names = NameIndex(table.readable_columns)
    mapping: dict[str, str] = {}
    for part in filter(None, map(str.strip, _MAPPED.findall(text))):
        name, _, header = (each.strip() for each in part.partition("="))
        found = known_names.lookup(name)
        if name.casefold().startswith(BLANKS_OF.casefold()) and constant_in(header):
            found = known_names.lookup(name[len(BLANKS_OF) :])
            found = found and (found[0], BLANKS_OF + found[1])
        if found is None or not header:
            raise Refusal(
                f"{quoted(part)} does not map a column of {table.name}. Write Column=Header, "
                f"where Column is {join_words((c.name for c in table.columns), 'or', 30)}."
            )
        taken = [name_key(each) for each in mapping.values() if constant_in(each) is None]
        if found[1] in mapping or (constant_in(header) is None and name_key(header) in taken):
            raise Refusal(f"{quoted(part)} repeats a column or a header. Map each only once.")
        mapping[found[1]] = header
    return mapping


def source_file(folder: Path, source: Source) -> Path:
    """The path of a source's file. A workbook that was made on Windows must work elsewhere too."""
    return folder / source.file.strip('"').replace("\\", "/")


def source_sheet(file: Spreadsheet, source: Source, table: Table) -> Sheet:
    """The source's sheet: the one it names, or the only one filled or fitting. Else refuses."""
    sheets = [sheet for sheet in file.sheets if sheet.head]
    if not sheets:
        raise Refusal(f"{source.file} holds no rows: export it again.")
    names = join_words((quoted(sheet.name) for sheet in sheets), "or")
    if source.sheet and not sheets[0].is_text:
        wanted = [s for s in sheets if s.name == source.sheet]
        wanted += [s for s in sheets if name_key(s.name) == name_key(source.sheet)]
        if not wanted:
            raise Refusal(
                f"{source.file} has no rows in a sheet {quoted(source.sheet)}. Use {names}."
            )
        return wanted[0]
    if len(sheets) > 1:
        fitting = [s for s in sheets if not find_header(s, table, source.columns).missing(table)]
        sheets = sheets_named_for(sheets, table) or fitting
    if len(sheets) != 1:
        raise Refusal(f"{source.file} has several sheets. Enter {names} as the source's Sheet.")
    return sheets[0]
