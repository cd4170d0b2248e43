"""Where a workbook's settings, sources and columns stand, so that single cells can be changed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from openpyxl.utils import coordinate_to_tuple

from io_excel.reading.files import csv_files, open_file, open_folder
from io_excel.reading.headers import find_header
from io_excel.reading.known_headers import header_test
from io_excel.reading.mappings import SavedAnswer, SavedMappings
from io_excel.reading.name_index import NameIndex
from io_excel.reading.read_log import ReadLog
from io_excel.reading.settings import SETTINGS_TABLE, SettingEntry, setting_entries
from io_excel.reading.sheet import Sheet, Spreadsheet
from io_excel.reading.sheet_choice import sheets_named_for
from io_excel.reading.source_tables import SourceTables
from solvers.core.problems import Place, Problems
from solvers.core.schema import Schema, Table
from solvers.core.sources import SOURCES, Source


@dataclass
class SheetLayout:
    """A table's place in its sheet. The defaults are those of a sheet that is yet to be added."""

    sheet: str
    header_row: int = 1
    last_row: int = 1
    width: int = 0
    columns: dict[str, int] = field(default_factory=dict)


def open_spreadsheet(path: Path) -> Spreadsheet:
    """Open a workbook or a folder of CSV files. May raise `Refusal`."""
    return (
        open_folder(csv_files(path), header_test([SETTINGS_TABLE, SOURCES]))
        if path.is_dir()
        else open_file(path)
    )


def cell_position(place: Place) -> tuple[int, int]:
    """The row, from 1, and the column, from 0, of a place's cell."""
    row, column = coordinate_to_tuple(place.cell)
    return row, column - 1


def layout_of(
    sheet: Sheet | None, table: Table, answers: Sequence[SavedAnswer] = ()
) -> SheetLayout:
    if sheet is None or not sheet.head:
        return SheetLayout(sheet.name if sheet else table.name)
    header, content = find_header(sheet, table, answers=answers), sheet.read()
    width = max(map(len, content.rows))
    return SheetLayout(sheet.name, header.number, content.numbers[-1], width, dict(header.columns))


def settings_by_name(sheets: Sequence[Sheet], schema: Schema) -> dict[str, SettingEntry]:
    """The entry of each setting that has a row."""
    names = NameIndex(schema.settings)
    return {
        found[1]: entry
        for sheet in sheets_named_for(sheets, SETTINGS_TABLE)
        for entry in setting_entries(sheet, [schema])
        if (found := names.match_header(entry.name))
    }


def listed_sources(sheet: Sheet, schema: Schema) -> list[tuple[Source, Place]]:
    """The sound rows of a Sources sheet, each with a cell in its row."""
    tables = SourceTables(schema, Path(), ReadLog(Problems(), SavedMappings()))
    tables.add_listed(sheet)
    return tables.sources
