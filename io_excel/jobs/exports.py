"""ERP exports with the table that each holds and the column that each header is.

The reader's own matching comes first. Only what it leaves open is guessed, and a guess is written
into the source's Columns, so that it is read the same way every morning.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from io_excel.jobs.mappings import load_mappings
from io_excel.jobs.open import open_workbook
from io_excel.reading.cells import cell_at, text_of
from io_excel.reading.files import open_file
from io_excel.reading.header_guesses import HeaderGuesser, KnownCodes, samples_under, state_headers
from io_excel.reading.header_words import plant_columns
from io_excel.reading.headers import Header, find_header
from io_excel.reading.known_headers import header_test
from io_excel.reading.mappings import SavedAnswer
from io_excel.reading.names import name_key
from io_excel.reading.positions import open_spreadsheet
from io_excel.reading.settings import SETTINGS_TABLE
from io_excel.reading.sheet import MAX_FILES, Sheet
from io_excel.reading.sheet_choice import sheets_named_for, without_reports
from io_excel.reading.source_tables import source_sheet
from io_excel.reading.stacked_rows import flattened
from io_excel.reading.suggestions import LIKELY
from io_excel.reading.table_guesses import guess_tables, known_codes
from solvers.core.problems import Refusal
from solvers.core.questions import Question
from solvers.core.schema import Schema, Table
from solvers.core.sources import BLANKS_OF, SOURCES, Source, constant_in

SAMPLES = 4
BLANK = '""'
"""In Columns, the constant that keeps a column from being read from its usual header."""
_TABLE_FILE = re.compile(r"(?i)[^.~].*\.(xls[xmb]?|ods|csv|tsv|tab|txt|xml|m?html?|mht)")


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
    is_table_guessed: bool = False
    """Another table would fit nearly as well."""
    answers: tuple[SavedAnswer, ...] = ()
    """The planner's remembered answers, which the reader applies too."""
    plant_header: str = ""
    plants: Counter[str] = field(default_factory=Counter)
    """The number of rows of each plant under `plant_header`."""
    plant: str = ""

    @property
    def title(self) -> str:
        return " › ".join(filter(None, (Path(self.source.file).name, self.source.sheet)))

    @property
    def conditions(self) -> list[str]:
        return list(filter(None, map(str.strip, self.source.only_where.split(";"))))

    @property
    def has_guess(self) -> bool:
        return bool(self.guessed) or self.is_table_guessed

    def header_as(self, table: Table, columns: Mapping[str, str]) -> Header:
        """The header as the reader will take it, with those Columns in Sources."""
        assert self.sheet is not None
        answers = [answer for answer in self.answers if answer.table == table.name]
        return find_header(self.sheet, table, columns, answers)


@dataclass(frozen=True)
class HeaderMatch:
    header: str
    samples: tuple[str, ...]
    column: str
    """Empty where the header is not used."""
    options: tuple[str, ...]
    """The table's columns, the likeliest first. There is none where the match cannot be changed."""
    is_guess: bool = False
    perhaps: str = ""
    """For a header that is not used, a column that it resembles and that no other header is."""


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
    answers = _answers_about(schema)
    taken, proposed = {export.source.table for export in present}, []
    # A workbook or a plan among the exports has better names than they, but older data.
    for wanted in (False, True):
        exports = [each for group, is_book in opened if is_book == wanted for each in group]
        readable = [(each, each.sheet) for each in exports if each.sheet]
        named = [(each.source.sheet or each.title, sheet) for each, sheet in readable]
        guessed = guess_tables(named, tables, known)
        for position, (export, _) in enumerate(readable):
            table, is_clear = guessed.get(position, (None, True))
            table = None if table is None or table.name in taken else table
            matched = with_table(replace(export, known=known, answers=answers), table)
            proposed.append(replace(matched, is_table_guessed=not (is_clear or table is None)))
        proposed += [each for each in exports if not each.sheet]
        taken |= {export.source.table for export in proposed}
    proposed = [_with_plants(each, schema) for each in proposed]
    plants = plants_in([*present, *proposed])
    return with_plant(proposed, kept_plant(present) or plants[0]) if len(plants) > 1 else proposed


def plants_in(exports: Sequence[Export]) -> list[str]:
    """The plants that the exports name, the one with the most rows first."""
    counts = sum((export.plants for export in exports if export.source.table), Counter[str]())
    return [plant for plant, _ in counts.most_common() if plant]


def kept_plant(exports: Sequence[Export]) -> str:
    """The plant that `with_plant` last kept, or an empty text for all of them."""
    return next((export.plant for export in exports if export.plant), "")


def with_plant(exports: Sequence[Export], plant: str) -> list[Export]:
    """The exports with only that plant's rows, or with an empty text those of every plant."""

    def narrowed(export: Export) -> Export:
        start = f"{export.plant_header}="
        others = [part for part in export.conditions if not part.startswith(start)]
        # A row with no plant, such as a price, holds for all of them.
        own = [start + plant + "," * ("" in export.plants)] if plant else []
        source = replace(export.source, only_where="; ".join((*own, *others)))
        return replace(export, source=source, plant=plant)

    return [narrowed(each) if each.plant_header else each for each in exports]


def read_export(export: Export, schema: Schema) -> Export:
    """The export with its sheet read afresh, as its source says."""
    source = export.source
    try:
        is_header = header_test(schema.tables, source.columns.values())
        file = open_file(Path(source.file), source.encoding, is_header)
        sheet = source_sheet(file, source, _table_or_first(source, schema))
    except Refusal as refusal:
        return replace(export, sheet=None, fault=str(refusal))
    sheet = flattened(sheet, schema.tables)
    return replace(export, sheet=sheet, fault="", answers=_answers_about(schema))


def with_table(export: Export, table: Table | None) -> Export:
    """The export as another table with its headers guessed afresh, or with None as not used."""
    source = replace(export.source, table=table.name if table else "", columns={})
    export = replace(export, is_table_guessed=False)
    if table is None or export.sheet is None:
        return replace(export, source=source, guessed=frozenset())
    header = export.header_as(table, {})
    guesses = HeaderGuesser(export.sheet, table, header, export.known).guesses()
    columns = {name: _for_columns(header.texts[index]) for name, (index, _) in guesses.items()}
    return replace(export, source=replace(source, columns=columns), guessed=frozenset(columns))


def with_match(export: Export, table: Table, text: str, column: str) -> Export:
    """The export with the header `text` as that column, or with no column as not used."""
    assert export.sheet is not None
    columns = {
        name: chosen
        for name, chosen in export.source.columns.items()
        if name != column and name_key(chosen) != name_key(text)
    }
    usual = _column_of(export.header_as(table, columns), text)
    if column != usual:
        columns |= {column: _for_columns(text)} if column else {usual: BLANK}
    guessed = export.guessed.intersection(columns) - {column}
    return replace(export, source=replace(export.source, columns=columns), guessed=guessed)


def header_matches(export: Export, table: Table | None) -> list[HeaderMatch]:
    """Each header with its first values and its column. A grid's dates are one entry."""
    if (sheet := export.sheet) is None:
        return []
    table = table or Table("", "", ())
    header = export.header_as(table, export.source.columns)
    guesser = HeaderGuesser(sheet, table, header, export.known)
    columns = [column for column in table.readable_columns if not column.derived]
    absent = {column.name for column in table.columns} - header.found(table)
    states, matches = set(map(name_key, state_headers(table))), []
    for index, text in enumerate(header.labels):
        samples = tuple(dict.fromkeys(samples_under(sheet, header, index)))[:SAMPLES]
        if table.grid and index == min(header.across, default=None):
            span = f"{text} … {header.texts[max(header.across)]}"
            meaning = f"{table.grid.values} by {table.grid.across.lower()}"
            matches.append(HeaderMatch(span, samples, meaning, ()))
        elif name_key(text) in states and index in header.unused:
            matches.append(HeaderMatch(text, samples, "Tells which lines have ended", ()))
        elif text and index not in header.across:
            scores = {column.name: guesser.score(column, index) for column in columns}
            options = tuple(sorted(scores, key=lambda name: -scores[name]))
            column = next((c.name for c in columns if header.columns.get(c.name) == index), "")
            likely = (name for name in options if scores[name] >= LIKELY and name in absent)
            perhaps = "" if column or index in header.outranked else next(likely, "")
            is_guess = column in export.guessed
            matches.append(HeaderMatch(text, samples, column, options, is_guess, perhaps))
    return matches


def lacking_values(export: Export, table: Table) -> dict[str, str | None]:
    """Each column that no header is: its constant, else "" if it is required, or else None.

    The same follows for the blank cells of each column that a header is.
    """
    if export.sheet is None:
        return {}
    header = export.header_as(table, export.source.columns)
    found = header.found(table) - header.constants.keys()
    needed = {c.name for c in header.missing(table) if not (c.takes_only_code or c.inherits_from)}
    fillable = [BLANKS_OF + c.name for c in table.columns if c.name in header.columns]
    fills = {name: constant_in(export.source.columns.get(name, "")) for name in fillable}
    return {
        column.name: header.constants.get(column.name, "" if column.name in needed else None)
        for column in table.columns
        if column.name not in found and not column.derived
    } | fills


def with_constant(export: Export, column: str, text: str) -> Export:
    """The export with one value in that column of every row, or with no text without one."""
    columns = {name: each for name, each in export.source.columns.items() if name != column}
    columns |= {column: f'"{text}"'} if text else {}
    return replace(export, source=replace(export.source, columns=columns))


def is_about(question: Question, export: Export, table: Table) -> bool:
    """Whether the reader's question is about this export."""
    if export.sheet is None or export.source.table != question.table:
        return False
    texts = export.header_as(table, export.source.columns).texts
    return set(question.preview().headers) <= set(texts)


def _for_columns(header: str) -> str:
    """The header without the semicolons that part Columns. Matching ignores punctuation."""
    return header.replace(";", ",")


def _table_or_first(source: Source, schema: Schema) -> Table:
    """The table by which to find the header, also of an export that is not used."""
    return schema.table(source.table) if source.table else schema.tables[0]


def _answers_about(schema: Schema) -> tuple[SavedAnswer, ...]:
    return tuple(answer for answer in load_mappings().answers if answer.model == schema.model)


def _column_of(header: Header, text: str) -> str:
    """The column that the header with that text is read as, or an empty text."""
    return next((name for name, at in header.columns.items() if header.labels[at] == text), "")


def _files_in(paths: Sequence[Path]) -> list[Path]:
    """The files, and the tables in the folders. The newest comes first, and so wins a tie."""
    files = []
    try:
        for path in paths:
            inside = sorted(path.iterdir()) if path.is_dir() else []
            files += [f for f in inside if _TABLE_FILE.fullmatch(f.name)]
            files += [] if path.is_dir() else [path]
        files.sort(key=lambda file: -file.stat().st_mtime)
    except OSError as error:
        raise Refusal(f"{error.filename} cannot be read ({error.strerror}).") from error
    if not files:
        raise Refusal("The folder holds no spreadsheet or CSV file. Choose the exports themselves.")
    if len(files) > MAX_FILES:
        raise Refusal(f"There are more than {MAX_FILES} files. Choose only today's exports.")
    return list(dict.fromkeys(file.absolute() for file in files))


def _open_exports(path: Path, schema: Schema) -> tuple[list[Export], bool]:
    """The file's filled sheets, not yet used, and whether it is a workbook with Settings."""
    source = Source("", str(path))
    try:
        filled = [
            sheet for sheet in open_file(path, "", header_test(schema.tables)).sheets if sheet.head
        ]
        settings = sheets_named_for(filled, SETTINGS_TABLE)
        skipped = [*settings, *sheets_named_for(filled, SOURCES)] if len(filled) > 1 else []
        sheets = [s for s in without_reports(filled, schema.tables) if s not in skipped]
        sheets = [flattened(sheet, schema.tables) for sheet in sheets]
    except Refusal as refusal:
        return [Export(source, fault=str(refusal))], False
    if not sheets:
        return [Export(source, fault=f"{path.name} holds no rows: export it again.")], False
    # A lone sheet is not named, since its name often holds the day of the export.
    named = [replace(source, sheet=sheet.name * (len(filled) > 1)) for sheet in sheets]
    return list(map(Export, named, sheets)), bool(settings and skipped)


def _with_plants(export: Export, schema: Schema) -> Export:
    """The export with the rows of each plant counted, if it has a column for the plant."""
    if (sheet := export.sheet) is None:
        return export
    header = export.header_as(_table_or_first(export.source, schema), export.source.columns)
    for index in plant_columns(header.texts, header.unused):
        rows = sheet.read().rows[header.position + 1 :]
        plants = Counter(text_of(cell_at(row, index)) for row in rows)
        del plants[text := header.texts[index]]
        return replace(export, plant_header=text, plants=plants)
    return export
