"""Read a workbook and its sources into a `Book`, with every problem that the declarations show."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from io_excel.reading import sheet_choice
from io_excel.reading.block import CellBlock, extract_block
from io_excel.reading.cells import text_of
from io_excel.reading.codes import CodeMatcher
from io_excel.reading.columns import observe_locale, read_rows, tell_assumed_mark
from io_excel.reading.constants import fill_lacking_values, known_codes
from io_excel.reading.files import csv_files, joint_digest, open_file, open_folder
from io_excel.reading.headers import find_header
from io_excel.reading.idle_lines import drop_faulty_idle_rows
from io_excel.reading.keys import check_keys
from io_excel.reading.known_headers import header_test
from io_excel.reading.locale_detection import LocaleDetector
from io_excel.reading.mappings import SavedMappings
from io_excel.reading.named_codes import strip_names
from io_excel.reading.names import join_words, name_key
from io_excel.reading.period_columns import split_periods
from io_excel.reading.read_log import ReadLog
from io_excel.reading.rows import Locator, TypedRows
from io_excel.reading.schedule_lines import share_open_quantities
from io_excel.reading.settings import (
    SETTINGS_TABLE,
    SettingsReader,
    is_today,
    override_entries,
    setting_entries,
)
from io_excel.reading.sheet import Sheet, Spreadsheet
from io_excel.reading.side_columns import fold_side_columns, split_by_status
from io_excel.reading.source_tables import SourceTables, source_file
from io_excel.reading.sublocations import join_sublocations
from io_excel.reading.unit_checks import (
    CURRENCY_NAME,
    apply_header_measures,
    warn_of_mixed_currencies,
)
from io_excel.reading.unit_columns import doubt_unit_columns
from io_excel.reading.unit_factors import apply_unit_factors
from solvers.core.book import Book, typed_frame
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Place, Problems, Refusal, Severity
from solvers.core.questions import Question
from solvers.core.schema import SETTINGS, START_DATE, UNLISTED, Schema, Table
from solvers.core.sources import SOURCES, Source


@dataclass
class ReadResult:
    files: tuple[Path, ...]
    """The workbook, then the other files whose change makes this result stale."""
    digest: str = ""
    book: Book | None = None
    valid_part: Book | None = None
    """Where there are errors: the rest of the book, if the model can check that on its own."""
    questions: tuple[Question, ...] = ()
    sources: tuple[Source, ...] = ()
    starts_today: bool = False


def read_workbook(
    path: Path,
    schemas: Sequence[Schema],
    overrides: Mapping[str, str],
    mappings: SavedMappings,
    problems: Problems,
    in_dialog: bool = False,
) -> ReadResult:
    """Read a workbook or a CSV folder. Whatever is wrong is added to `problems`, not raised."""
    read, log = ReadResult((path,)), ReadLog(problems, mappings, in_dialog)
    try:
        _read_into(read, schemas, overrides, log)
    except Refusal as refusal:
        problems.error(Place(), str(refusal))
    read.questions = tuple(log.questions)
    return read


def _read_into(
    read: ReadResult, schemas: Sequence[Schema], overrides: Mapping[str, str], log: ReadLog
) -> None:
    """Read the workbook into `read`, as far as its files allow. May raise `Refusal`."""
    file, problems = _open_workbook(read, schemas), log.problems
    settings_sheets = sheet_choice.sheets_named_for(file.sheets, SETTINGS_TABLE)
    entries = [entry for sheet in settings_sheets for entry in setting_entries(sheet, schemas)]
    read.starts_today = any(is_today(entry.cell) for entry in entries)
    entries += override_entries(overrides)
    if (schema := sheet_choice.choose_schema(file.sheets, entries, schemas, problems)) is None:
        return
    log.model, locale = schema.model, LocaleDetector(file.epoch)
    log.warn_once(warning for sheet in settings_sheets for warning in sheet.warnings)
    own_locale = locale.of_sheet(settings_sheets[0]) if settings_sheets else locale
    settings = SettingsReader(schema, entries, own_locale, problems)
    stated = (e.cell for e in reversed(entries) if name_key(e.name) == name_key(CURRENCY_NAME))
    log.currency = text_of(next(stated, None))
    hidden = [sheet for sheet in file.sheets if sheet.name == UNLISTED]
    rest = replace(file, sheets=tuple(s for s in file.sheets if s not in settings_sheets + hidden))
    blocks = _extract_blocks(read, rest, schema, locale, log)
    fill_lacking_values(blocks, log)
    strip_names(blocks, log)
    join_sublocations(blocks, log)
    doubt_unit_columns(blocks)
    for block in (block for parts in blocks.values() for block in parts):
        split_by_status(block, log)

    # Nothing is converted until every column has shown how it writes numbers and dates.
    evidence = {name: [observe_locale(block) for block in parts] for name, parts in blocks.items()}
    for block in (block for parts in blocks.values() for block in parts):
        tell_assumed_mark(block, log)
    values = settings.read(settings_sheets[0].name if settings_sheets else None)
    for block in (block for parts in blocks.values() for block in parts):
        split_periods(block, values.get(START_DATE), log)
    tables = {name: read_rows(parts, evidence[name]) for name, parts in blocks.items()}
    for name, rows in tables.items():
        share_open_quantities(rows, log)
        apply_unit_factors(rows, blocks[name], tables, log)
        fold_side_columns(rows, blocks[name], values.get(START_DATE), log)
    _check_tables(schema, values, tables, blocks, log)
    unlisted = "".join(map(_unlisted_text, hidden))
    read.book = replace(_make_book(schema, values, settings, tables), unlisted=unlisted)
    if problems.has_errors and _drop_faulty_rows(tables, log):
        read.valid_part = _make_book(schema, values, settings, tables)


def _unlisted_text(sheet: Sheet) -> str:
    """The text under the sheet's line of help. Nobody is asked to mend it, so damage gives none."""
    try:
        return "".join(text_of(cell) for row in sheet.read().rows[1:] for cell in row[:1])
    except Refusal:
        return ""


def _open_workbook(read: ReadResult, schemas: Sequence[Schema]) -> Spreadsheet:
    """Open the workbook or CSV folder, and note its files and digest in `read`.

    Refuses a lone CSV file.
    """
    path = read.files[0]
    if os.path.isdir(path):  # noqa: PTH112 (`Path.is_dir` may raise. Opening says what is wrong.)
        read.files += tuple(csv_files(path))
        tables = [SETTINGS_TABLE, SOURCES, *(each for s in schemas for each in s.tables)]
        file = open_folder(read.files[1:], header_test(tables))
    elif (file := open_file(path)).sheets and file.sheets[0].is_text:
        raise Refusal(
            f"{path.name} is plain text, not a workbook: open a workbook, or a folder that holds "
            "one CSV file for each sheet."
        )
    read.digest = file.digest
    return file


def _extract_blocks(
    read: ReadResult, file: Spreadsheet, schema: Schema, locale: LocaleDetector, log: ReadLog
) -> dict[str, list[CellBlock]]:
    """The cells of each table, from its source files or else from its own sheet."""
    path = read.files[0]
    sources = SourceTables(schema, path if path.is_dir() else path.parent, log)
    # The planner's own sheet of that name may only say where the figures came from.
    candidates = sheet_choice.sheets_named_for(file.sheets, SOURCES)
    listings = [s for s in candidates if s.head and find_header(s, SOURCES).columns]
    for listing in listings:
        sources.add_listed(listing)
    sources.add_remembered(log.mappings.sources_of(path.resolve()))
    read.sources = tuple(source for source, _ in sources.sources)
    files = [source_file(sources.folder, source) for source in read.sources]
    # Also a missing file, so that the window sees it arrive.
    read.files = tuple(dict.fromkeys((*read.files, *files)))
    taken = {where.stem for where in files if where.parent == path}
    own = [sheet for sheet in file.sheets if sheet not in listings and sheet.name not in taken]
    elsewhere = {source.table: source.file for source in read.sources}
    more = {table.name: sheet_choice.continuations(own, table) for table in schema.tables}
    own = [sheet for sheet in own if not any(sheet in each for each in more.values())]
    choice = sheet_choice.SheetMatcher(sheet_choice.without_reports(own, schema.tables), log)
    sheets = choice.choose(schema.tables, elsewhere)
    blocks: dict[str, list[CellBlock]] = {}
    for table in schema.tables:
        # A row that says Total is data if a table before this one lists that code.
        log.listed_codes = cache(lambda master: known_codes([master], blocks))
        parts = sources.blocks_of(table)
        for sheet in (sheets.get(table.name), *(each for each in more[table.name] if each.head)):
            if sheet and _is_to_be_read(sheet, table, elsewhere.get(table.name), log):
                parts.append(extract_block(sheet, table, locale.of_sheet(sheet), log))
        if parts:
            blocks[table.name] = parts
    log.listed_codes = lambda master: ()  # Blocks refer to the log, so this would keep them alive.
    opened = {path: file} | {each: sources.files[each] for each in files if each in sources.files}
    read.digest = joint_digest([each.digest for each in opened.values()])
    if binary := [where.name for where, each in opened.items() if each.hides_errors]:
        log.problems.warn(
            Place(),
            f"In the binary format of {join_words(binary)}, an error cell such as #N/A cannot be "
            "told from a blank. Save as .xlsx to have error cells found.",
        )
    return blocks


def _is_to_be_read(sheet: Sheet, table: Table, source: str | None, log: ReadLog) -> bool:
    """False, with a warning, for a sheet that a source replaces or that holds only a remark."""
    if source is not None:
        if len(sheet.head) > 1:
            message = f"this sheet's rows are left out, since {table.name} is taken from {source}."
            log.problems.warn(Place(sheet.name), message, LEFT_OUT)
        return False
    if _holds_only_a_remark(sheet, table):
        message = f"this sheet has no header and no rows, so {table.name} is taken to be empty."
        log.problems.warn(Place(sheet.name), message)
        return False
    return True


def _holds_only_a_remark(sheet: Sheet, table: Table) -> bool:
    """Whether an optional table's sheet has just one cell, such as "None this week"."""
    filled = sum(cell is not None for _, row in sheet.head for cell in row)
    return filled == 1 and not table.required and not find_header(sheet, table).columns


def _check_tables(
    schema: Schema,
    settings: Mapping[str, Any],
    tables: Mapping[str, TypedRows],
    blocks: Mapping[str, Sequence[CellBlock]],
    log: ReadLog,
) -> None:
    """Check for empty tables, unknown codes, conflicting keys, and mixed units or currencies."""
    for name, rows in tables.items():
        if rows.table.required and not len(rows.kept) and name not in log.incomplete:
            place = rows.addresses.place(None, None)
            log.table_error(place, f"{name} has no rows. Enter at least one.")
    skipping = None
    if rule := schema.skipping:
        chosen = settings.get(rule.setting, schema.setting(rule.setting).default)
        skipping = rule.master if chosen == "skip" else None
    CodeMatcher(tables, log).match(skipping)
    for name, rows in tables.items():
        drop_faulty_idle_rows(rows, log)
        apply_header_measures(rows, blocks, tables)
        check_keys(rows, log)
        warn_of_mixed_currencies(rows, blocks[name], settings.get(CURRENCY_NAME) or "")
        if rows.table.is_history:
            log.problems.extend(rows.leave_out_faulty())
        log.problems.extend(rows.problems())


def _make_book(
    schema: Schema,
    values: Mapping[str, Any],
    settings: SettingsReader,
    tables: Mapping[str, TypedRows],
) -> Book:
    """The book of the settings' values and the kept rows, with their extra columns and places."""
    return Book(
        schema,
        values,
        {
            name: typed_frame(rows.table, rows.kept_frame(rows.values))
            for name, rows in tables.items()
        },
        {name: rows.kept_frame(rows.extras) for name, rows in tables.items() if rows.extras},
        Locator({name: rows.kept_addresses() for name, rows in tables.items()}, settings.places),
    )


def _drop_faulty_rows(tables: Mapping[str, TypedRows], log: ReadLog) -> bool:
    """Drop the rows with errors. False where checking the rest would only echo those errors."""
    errors = [problem for problem in log.problems if problem.severity is Severity.ERROR]
    if log.incomplete or any(p.place.table == SETTINGS or p.place.row is None for p in errors):
        return False
    masters = {name for r in tables.values() for c in r.table.columns for name, _ in c.refers_to}
    has_error = {name: rows for name, rows in tables.items() if rows.errors()}
    if any(rows.table.key for rows in has_error.values()):
        return False
    filled = [rows for rows in tables.values() if rows.kept.any() and not rows.table.is_plan]
    for rows in has_error.values():
        rows.kept &= ~rows.has_error()
    CodeMatcher(tables, log).drop_orphans()
    if masters & has_error.keys():
        for rows in tables.values():
            rows.kept &= not rows.table.is_plan
    return all(rows.kept.any() for rows in filled)
