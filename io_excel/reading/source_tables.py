"""Tables that come from other files, by the Sources sheet or as the window has remembered."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from io_excel.reading.block import Block, cut_block
from io_excel.reading.columns import observe, read_rows
from io_excel.reading.files import open_file
from io_excel.reading.findings import Findings
from io_excel.reading.habits import DATE_SEPARATORS, DECIMAL_MARK, FileHabits
from io_excel.reading.headers import find_header
from io_excel.reading.names import listed, name_key, quoted
from io_excel.reading.row_filter import parse_conditions
from io_excel.reading.sheet import Sheet, Spreadsheet
from io_excel.reading.sheet_choice import named
from io_excel.reading.spellings import Spellings
from solvers.core.problems import Place, Refusal
from solvers.core.schema import Schema, Table
from solvers.core.sources import SOURCES, Source


@dataclass
class SourceTables:
    schema: Schema
    folder: Path
    findings: Findings
    sources: list[tuple[Source, Place]] = field(default_factory=list)
    files: dict[Path, Spreadsheet | None] = field(default_factory=dict)
    """Also those that are missing, so that the window sees them arrive."""
    _habits: dict[tuple[Path, str, str], FileHabits] = field(default_factory=dict)

    def list_sheet(self, sheet: Sheet) -> None:
        block = cut_block(sheet, SOURCES, FileHabits(), self.findings)
        rows = read_rows([block], [observe(block)])
        spellings, faulty = Spellings(self.schema.tables), rows.faulty()
        for row in range(len(rows.kept) if SOURCES.name not in self.findings.incomplete else 0):
            texts = [rows.column(column.name)[row] or "" for column in SOURCES.columns]
            name, file, sheet_name, columns, only_where, mark, order = texts
            found, column = spellings.sheet(name), "Table"
            try:
                if found is None:
                    tables = listed((table.name for table in self.schema.tables), "or", 30)
                    raise Refusal(f"there is no table {quoted(name)}. Enter {tables}.")
                column = "Columns"
                mapping = _mapping(columns, self.schema.table(found[1]))
                column = "Only where"
                parse_conditions(only_where)
                column = "File"
                source = Source(found[1], file, sheet_name, mapping, only_where, mark, order)
                if any(source == earlier for earlier, _ in self.sources):
                    raise Refusal("this source is listed twice, and would count twice. Delete one.")
                if not faulty[row]:
                    self.sources.append((source, rows.place(row, column)))
                    continue
            except Refusal as refusal:
                rows.remark([row] if name else [], column, str(refusal), "Faulty source")
            self.findings.incomplete.add(found[1] if found else SOURCES.name)
        self.findings.problems.extend(rows.problems())

    def add_remembered(self, remembered: Sequence[Source]) -> None:
        tables = {table.name for table in self.schema.tables}
        for source in (each for each in remembered if each.table in tables):
            self.sources = [each for each in self.sources if each[0].table != source.table]
            self.sources.append((source, Place()))
            self.findings.problems.note(
                Place(), f"{source.table} is taken from {source.file}, as chosen in the window."
            )

    def blocks(self) -> list[Block]:
        blocks = []
        for source, place in self.sources:
            try:
                blocks.append(self._block(source))
            except Refusal as refusal:
                message = str(refusal) if place.cell else f"The source of {source.table}: {refusal}"
                self.findings.problems.error(place, message)
                self.findings.incomplete.add(source.table)
        return blocks

    def _block(self, source: Source) -> Block:
        # A workbook that was made on Windows must work elsewhere too.
        path = self.folder / source.file.strip('"').replace("\\", "/")
        file = self.files.setdefault(path, None) or open_file(path)
        self.files[path] = file
        stated = {DECIMAL_MARK: source.decimal_mark}
        stated |= dict.fromkeys(DATE_SEPARATORS, source.date_order)
        habits = self._habits.setdefault(
            (path, source.decimal_mark, source.date_order),
            FileHabits(file.epoch, {topic: answer for topic, answer in stated.items() if answer}),
        )
        table = self.schema.table(source.table)
        return cut_block(_sheet_of(file, source, table), table, habits, self.findings, source)


def _mapping(text: str, table: Table) -> dict[str, str]:
    spellings = Spellings(table.columns)
    mapping: dict[str, str] = {}
    for part in filter(None, map(str.strip, re.split("[;\n]", text))):
        name, _, header = (each.strip() for each in part.partition("="))
        found = spellings.exactly(name)
        if found is None or not header:
            raise Refusal(
                f"{quoted(part)} does not map a column of {table.name}. Write Column=Header, "
                f"where Column is {listed((c.name for c in table.columns), 'or', 30)}."
            )
        if found[1] in mapping or name_key(header) in map(name_key, mapping.values()):
            raise Refusal(f"{quoted(part)} repeats a column or a header. Map each only once.")
        mapping[found[1]] = header
    return mapping


def _sheet_of(file: Spreadsheet, source: Source, table: Table) -> Sheet:
    sheets = [sheet for sheet in file.sheets if sheet.head]
    if not sheets:
        raise Refusal(f"{source.file} holds no rows: export it again.")
    names = listed((quoted(sheet.name) for sheet in sheets), "or")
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
        sheets = named(sheets, table) or fitting
    if len(sheets) != 1:
        raise Refusal(f"{source.file} has several sheets. Enter {names} as the source's Sheet.")
    return sheets[0]
