"""ERP exports with the table that each holds and the column that each header is.

The reader's own matching comes first. Only what it leaves open is guessed, and a guess is written
into the source's Columns, so that it is read the same way every morning.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from io_excel.jobs.open import open_workbook
from io_excel.reading.cells import cell_at, text_of
from io_excel.reading.files import open_file
from io_excel.reading.header_guesses import HeaderGuesser, KnownCodes, samples_under
from io_excel.reading.headers import Header, find_header
from io_excel.reading.names import name_key
from io_excel.reading.positions import open_spreadsheet
from io_excel.reading.settings import SETTINGS_TABLE
from io_excel.reading.sheet import MAX_FILES, Sheet
from io_excel.reading.sheet_choice import sheets_named_for, without_reports
from io_excel.reading.source_tables import source_sheet
from io_excel.reading.table_guesses import guess_tables, known_codes
from solvers.core.problems import Refusal
from solvers.core.schema import Schema, Table
from solvers.core.sources import SOURCES, Source

SAMPLES = 4
BLANK = '""'
"""In Columns, the constant that keeps a column from being read from its usual header."""
_SUFFIXES = [
    ".xlsx",
    ".xlsm",
    ".xls",
    ".xlsb",
    ".ods",
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".xml",
    ".htm",
    ".html",
    ".mht",
    ".mhtml",
]
_PLANT_HEADERS = ("plant", "plnt", "werks", "werk")


@dataclass(frozen=True, eq=False)
class Export:
    """One sheet of a file."""

    source: Source
    """Its file is absolute, and its table is empty while the export is not used."""
    sheet: Sheet | None = None
    fault: str = ""
    """Why there is no `sheet`."""
    known: KnownCodes = field(default_factory=dict)
    guessed: frozenset[str] = frozenset()
    """The columns whose header is a guess that the planner has not touched."""

    @property
    def title(self) -> str:
        return " › ".join(filter(None, (Path(self.source.file).name, self.source.sheet)))


@dataclass(frozen=True)
class HeaderMatch:
    header: str
    samples: tuple[str, ...]
    column: str
    """Empty where the header is not used."""
    options: tuple[str, ...]
    """The table's columns, the likeliest first. There is none where the match cannot be changed."""
    is_guess: bool = False


def holds_exports(path: Path) -> bool:
    """Whether a file or folder is no workbook, but a lone table or tables without Settings."""
    try:
        sheets = open_spreadsheet(path).sheets
        if not path.is_dir():
            return sum(bool(sheet.head) for sheet in sheets) == 1
    except Refusal:
        return path.is_dir()
    if sheets_named_for(sheets, SETTINGS_TABLE):
        return False
    model = open_workbook(path).model
    return model is None or model.plant_setup is not None


def propose_exports(
    paths: Sequence[Path], schema: Schema, present: Sequence[Export] = ()
) -> list[Export]:
    """An export for each sheet of these files and folders that is not `present`. May refuse."""
    have = {export.source.file for export in present}
    files = [file for file in _files_in(paths) if str(file) not in have]
    opened = [_open_exports(file, schema) for file in files]
    tables = [table for table in schema.tables if not table.is_plan]
    sheets = [each.sheet for group in (present, *(e for e, _ in opened)) for each in group]
    known = known_codes([sheet for sheet in sheets if sheet], tables)
    taken, proposed = {export.source.table for export in present}, []
    # A workbook or a plan among the exports has better names than they, but older data.
    for wanted in (False, True):
        exports = [each for group, is_book in opened if is_book == wanted for each in group]
        readable = [(each, each.sheet) for each in exports if each.sheet]
        named = [(each.source.sheet or each.title, sheet) for each, sheet in readable]
        guessed = guess_tables(named, tables, known)
        for position, (export, _) in enumerate(readable):
            table = guessed.get(position)
            table = None if table is None or table.name in taken else table
            proposed.append(with_table(replace(export, known=known), table))
        proposed += [each for each in exports if not each.sheet]
        taken |= {export.source.table for export in proposed}
    if not present:
        proposed = _of_one_plant(proposed, schema)
    return proposed


def export_of(source: Source, schema: Schema) -> Export:
    """The export that a source with an absolute file names."""
    try:
        file = open_file(Path(source.file))
        return Export(source, source_sheet(file, source, schema.table(source.table)))
    except Refusal as refusal:
        return Export(source, fault=str(refusal))


def with_table(export: Export, table: Table | None) -> Export:
    """The export as another table with its headers guessed afresh, or with None as not used."""
    source = replace(export.source, table=table.name if table else "", columns={})
    if table is None or export.sheet is None:
        return replace(export, source=source, guessed=frozenset())
    header = find_header(export.sheet, table)
    guesses = HeaderGuesser(export.sheet, table, header, export.known).guesses()
    columns = {name: header.texts[index] for name, (index, _) in guesses.items()}
    columns = {name: text for name, text in columns.items() if ";" not in text}
    return replace(export, source=replace(source, columns=columns), guessed=frozenset(columns))


def with_match(export: Export, table: Table, text: str, column: str) -> Export:
    """The export with the header `text` as that column, or with no column as not used."""
    assert export.sheet is not None
    if ";" in text and column:
        raise Refusal("A header with a semicolon cannot be matched. Rename it in the export.")
    columns = {
        name: chosen
        for name, chosen in export.source.columns.items()
        if name != column and name_key(chosen) != name_key(text)
    }
    usual = _column_of(find_header(export.sheet, table, columns), text)
    if column != usual:
        columns |= {column: text} if column else {usual: BLANK}
    guessed = export.guessed.intersection(columns) - {column}
    return replace(export, source=replace(export.source, columns=columns), guessed=guessed)


def header_matches(export: Export, table: Table | None) -> list[HeaderMatch]:
    """Each header with its first values and its column. A grid's dates are one entry."""
    if (sheet := export.sheet) is None:
        return []
    table = table or Table("", "", ())
    header = find_header(sheet, table, export.source.columns)
    guesser = HeaderGuesser(sheet, table, header, export.known)
    columns = [column for column in table.columns if not column.derived]
    by_index, matches = {index: name for name, index in header.columns.items()}, []
    for index, text in enumerate(header.texts):
        samples = tuple(dict.fromkeys(samples_under(sheet, header, index)))[:SAMPLES]
        if table.grid and index == min(header.across, default=None):
            span = f"{text} … {header.texts[max(header.across)]}"
            meaning = f"{table.grid.values} by {table.grid.across.lower()}"
            matches.append(HeaderMatch(span, samples, meaning, ()))
        elif text and index not in header.across:
            scores = {column.name: guesser.score(column, index) for column in columns}
            options = tuple(sorted(scores, key=lambda name: -scores[name]))
            column = by_index.get(index, "")
            matches.append(HeaderMatch(text, samples, column, options, column in export.guessed))
    return matches


def _column_of(header: Header, text: str) -> str:
    """The column that the header with that text is read as, or an empty text."""
    return next((name for name, at in header.columns.items() if header.texts[at] == text), "")


def _files_in(paths: Sequence[Path]) -> list[Path]:
    """The files, and the tables in the folders. The newest comes first, and so wins a tie."""
    files = []
    try:
        for path in paths:
            inside = sorted(path.iterdir()) if path.is_dir() else []
            files += [f for f in inside if f.suffix.lower() in _SUFFIXES and f.name[0] not in ".~"]
            files += [] if path.is_dir() else [path]
        files.sort(key=lambda file: -file.stat().st_mtime)
    except OSError as error:
        raise Refusal(f"{error.filename} cannot be read ({error.strerror}).") from error
    if not files:
        raise Refusal("The folder holds no spreadsheet or CSV file. Choose the exports themselves.")
    if len(files) > MAX_FILES:
        raise Refusal(f"There are more than {MAX_FILES} files. Choose only today's exports.")
    return list(dict.fromkeys(Path(os.path.abspath(file)) for file in files))


def _open_exports(path: Path, schema: Schema) -> tuple[list[Export], bool]:
    """The file's filled sheets, not yet used, and whether it is a workbook with Settings."""
    source = Source("", str(path))
    try:
        filled = [sheet for sheet in open_file(path).sheets if sheet.head]
        settings = sheets_named_for(filled, SETTINGS_TABLE)
        skipped = [*settings, *sheets_named_for(filled, SOURCES)] if len(filled) > 1 else []
        sheets = [s for s in without_reports(filled, schema.tables) if s not in skipped]
    except Refusal as refusal:
        return [Export(source, fault=str(refusal))], False
    if not sheets:
        return [Export(source, fault=f"{path.name} holds no rows: export it again.")], False
    # A lone sheet is not named, since its name often holds the day of the export.
    named = [replace(source, sheet=sheet.name * (len(filled) > 1)) for sheet in sheets]
    return list(map(Export, named, sheets)), bool(settings and skipped)


def _of_one_plant(exports: list[Export], schema: Schema) -> list[Export]:
    """Where the exports hold several plants, keep each to the one with the most rows."""
    plants: Counter[str] = Counter()
    headers = {}
    for export in exports:
        if export.sheet is None or not export.source.table:
            continue
        header = find_header(export.sheet, schema.table(export.source.table), export.source.columns)
        for index in header.unused:
            if name_key(header.texts[index]) in _PLANT_HEADERS:
                headers[export] = header.texts[index]
                rows = export.sheet.read().rows[header.position + 1 :]
                plants.update(text_of(cell_at(row, index)) for row in rows)
    for no_plant in ("", *headers.values()):
        del plants[no_plant]
    if len(plants) < 2:
        return exports
    # A row with no plant, such as a price, holds for all of them.
    kept = f"={plants.most_common(1)[0][0]},"
    return [
        replace(each, source=replace(each.source, only_where=headers[each] + kept))
        if each in headers
        else each
        for each in exports
    ]
