"""Read a workbook and its sources into a `Book`, with every problem that the declarations show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from io_excel.reading.block import Block, cut_block
from io_excel.reading.codes import Codes
from io_excel.reading.columns import observe, read_rows
from io_excel.reading.currencies import warn_of_mixed_currencies
from io_excel.reading.files import csv_files, joint_digest, open_file, open_folder
from io_excel.reading.findings import Findings
from io_excel.reading.habits import FileHabits
from io_excel.reading.headers import find_header
from io_excel.reading.keys import check_keys
from io_excel.reading.mappings import SavedMappings
from io_excel.reading.measures import apply_header_measures
from io_excel.reading.names import listed
from io_excel.reading.rows import Locator, Rows
from io_excel.reading.settings import SETTINGS_TABLE, Settings, entries_in, overriding
from io_excel.reading.sheet import Sheet, Spreadsheet
from io_excel.reading.sheet_choice import SheetChoice, choose_schema, named, without_reports
from io_excel.reading.source_tables import SourceTables
from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Place, Problems, Refusal, Severity
from solvers.core.questions import Question
from solvers.core.schema import SETTINGS, Schema, Table
from solvers.core.sources import SOURCES, Source


@dataclass
class ReadResult:
    files: tuple[Path, ...]
    """Whose change makes this reading stale."""
    digest: str = ""
    book: Book | None = None
    valid_part: Book | None = None
    """Where there are errors: the rest of the book, if the model can check that on its own."""
    questions: tuple[Question, ...] = ()
    sources: tuple[Source, ...] = ()


def read_workbook(
    path: Path,
    schemas: Sequence[Schema],
    overrides: Mapping[str, str],
    memory: SavedMappings,
    problems: Problems,
) -> ReadResult:
    """Whatever is wrong with the files is added to `problems`, not raised."""
    read, findings = ReadResult((path,)), Findings(problems, memory)
    try:
        _read_into(read, path, schemas, overrides, findings)
    except Refusal as refusal:
        problems.error(Place(), str(refusal))
    read.questions = tuple(findings.questions)
    return read


def _read_into(
    read: ReadResult,
    path: Path,
    schemas: Sequence[Schema],
    overrides: Mapping[str, str],
    findings: Findings,
) -> None:
    file, problems = _open(path, read), findings.problems
    settings_sheets = named(file.sheets, SETTINGS_TABLE)
    entries = [entry for sheet in settings_sheets for entry in entries_in(sheet, schemas)]
    entries += overriding(overrides)
    if (schema := choose_schema(file.sheets, entries, schemas, problems)) is None:
        return
    findings.model, habits = schema.model, FileHabits(file.epoch)
    settings = Settings(schema, entries, habits, problems)
    rest = replace(file, sheets=tuple(s for s in file.sheets if s not in settings_sheets))
    blocks = _blocks(path, rest, schema, habits, findings, read)

    # Nothing is converted until every column has shown how it writes numbers and dates.
    clues = {name: [observe(block) for block in parts] for name, parts in blocks.items()}
    values = settings.read(settings_sheets[0].name if settings_sheets else None)
    tables = {name: read_rows(parts, clues[name]) for name, parts in blocks.items()}
    _check(schema, values, tables, blocks, findings)
    read.book = _book(schema, values, settings, tables)
    if problems.has_errors and _set_faulty_rows_aside(tables, findings):
        read.valid_part = _book(schema, values, settings, tables)


def _open(path: Path, read: ReadResult) -> Spreadsheet:
    if _is_folder(path):
        read.files += tuple(csv_files(path))
        file = open_folder(read.files[1:])
    elif (file := open_file(path)).sheets and file.sheets[0].is_text:
        raise Refusal(
            f"{path.name} is plain text, not a workbook: open a workbook, or a folder that holds "
            "one CSV file for each sheet."
        )
    read.digest = file.digest
    return file


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # Opening it says what is wrong.
        return False


def _blocks(
    path: Path,
    file: Spreadsheet,
    schema: Schema,
    habits: FileHabits,
    findings: Findings,
    read: ReadResult,
) -> dict[str, list[Block]]:
    sources = SourceTables(schema, path if path.is_dir() else path.parent, findings)
    # The planner's own sheet of that name may only say where the figures came from.
    listings = [
        s for s in named(file.sheets, SOURCES) if s.head and find_header(s, SOURCES).columns
    ]
    for sheet in listings:
        sources.list_sheet(sheet)
    sources.add_remembered(findings.memory.sources_of(path.resolve()))
    blocks: dict[str, list[Block]] = defaultdict(list)
    for block in sources.blocks():
        blocks[block.table.name].append(block)
    read.sources = tuple(source for source, _ in sources.sources)
    read.files = tuple(dict.fromkeys((*read.files, *sources.files)))
    opened = {path: file} | {where: each for where, each in sources.files.items() if each}
    read.digest = joint_digest([each.digest for each in opened.values()])
    if blind := [where.name for where, each in opened.items() if each.hides_errors]:
        findings.problems.warn(
            Place(),
            f"In the older format of {listed(blind)}, an error cell such as #N/A cannot be told "
            "from a blank. Save as .xlsx to have error cells found.",
        )

    taken = {where.stem for where in sources.files if where.parent == path}
    own = [sheet for sheet in file.sheets if sheet not in listings and sheet.name not in taken]
    elsewhere = {source.table: source.file for source in read.sources}
    choice = SheetChoice(without_reports(own, schema.tables), findings)
    for name, sheet in choice.choose(schema.tables, elsewhere).items():
        if name in elsewhere:
            _warn_of_replaced(sheet, name, elsewhere[name], findings)
        elif _holds_only_a_remark(sheet, schema.table(name)):
            message = f"this sheet has no header and no rows, so {name} is taken to be empty."
            findings.problems.warn(Place(sheet.name), message)
        else:
            blocks[name].append(cut_block(sheet, schema.table(name), habits, findings))
    return {table.name: blocks[table.name] for table in schema.tables if table.name in blocks}


def _holds_only_a_remark(sheet: Sheet, table: Table) -> bool:
    """Such as "None this week". A CSV file with a strange separator has more rows than one."""
    filled = sum(cell is not None for _, row in sheet.head for cell in row)
    return filled == 1 and not table.required and not find_header(sheet, table).columns


def _warn_of_replaced(sheet: Sheet, table: str, file: str, findings: Findings) -> None:
    if len(sheet.head) > 1:
        message = f"this sheet's rows are left out, since {table} is taken from {file}."
        findings.problems.warn(Place(sheet.name), message, LEFT_OUT)


def _check(
    schema: Schema,
    settings: Mapping[str, Any],
    tables: Mapping[str, Rows],
    blocks: Mapping[str, Sequence[Block]],
    findings: Findings,
) -> None:
    for name, rows in tables.items():
        if rows.table.required and not len(rows.kept) and name not in findings.incomplete:
            findings.refuse(
                rows.spots.place(None, None), f"{name} has no rows. Enter at least one."
            )
    skipping = None
    if rule := schema.skipping:
        chosen = settings.get(rule.setting, schema.setting(rule.setting).default)
        skipping = rule.master if chosen == "skip" else None
    Codes(tables, findings).match(skipping)
    for name, rows in tables.items():
        apply_header_measures(rows, blocks[name], tables)
        check_keys(rows, findings)
        warn_of_mixed_currencies(rows, blocks[name])
        findings.problems.extend(rows.problems())


def _book(
    schema: Schema, values: Mapping[str, Any], settings: Settings, tables: Mapping[str, Rows]
) -> Book:
    return Book(
        schema,
        values,
        {name: rows.frame() for name, rows in tables.items()},
        {name: rows.extras_frame() for name, rows in tables.items() if rows.extras},
        Locator({name: rows.kept_spots() for name, rows in tables.items()}, settings.places),
    )


def _set_faulty_rows_aside(tables: Mapping[str, Rows], findings: Findings) -> bool:
    """False where the rest would give errors that are only echoes of those found."""
    errors = [problem for problem in findings.problems if problem.severity is Severity.ERROR]
    if findings.incomplete or any(p.place.table == SETTINGS or p.place.row is None for p in errors):
        return False
    masters = {name for r in tables.values() for c in r.table.columns for name, _ in c.refers_to}
    faulty = {name: rows for name, rows in tables.items() if rows.errors()}
    if any(rows.table.key for rows in faulty.values()):
        return False
    filled = [rows for rows in tables.values() if rows.kept.any() and not rows.table.is_plan]
    for rows in faulty.values():
        rows.kept &= ~rows.faulty()
    Codes(tables, findings).drop_orphans()
    if masters & faulty.keys():
        for rows in tables.values():
            rows.kept &= not rows.table.is_plan
    return all(rows.kept.any() for rows in filled)
