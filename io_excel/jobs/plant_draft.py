"""A plant workbook while it is made or changed in the window: its exports and its own sheets."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from io_excel.jobs.editing import without_derived_cells
from io_excel.jobs.exports import Export, propose_exports, read_export
from io_excel.jobs.open import open_workbook
from io_excel.jobs.opened import Opened
from io_excel.reading.names import join_words, quoted
from io_excel.reading.positions import open_spreadsheet, settings_by_name
from io_excel.reading.settings import TODAY, is_today
from io_excel.reading.source_tables import source_file
from io_excel.reading.values import parse_entered_text
from io_excel.writing.input_book import template_book, write_book
from solvers.core.book import Book
from solvers.core.edits import Edit, apply_edit, to_plain
from solvers.core.model import Model
from solvers.core.plant_setup import Proposal
from solvers.core.problem_groups import NO_NEEDS
from solvers.core.problems import Place, Problem, Refusal, Severity
from solvers.core.schema import Kind, Schema
from solvers.core.sources import SOURCES, Source, columns_text


@dataclass(frozen=True, eq=False)
class PlantDraft:
    model: Model
    exports: tuple[Export, ...]
    start: Book
    """The settings and own tables before `edits`. A date setting is text, which may be "today"."""
    edits: tuple[Edit, ...] = ()
    workbook: Path | None = None
    """The workbook that is being changed. None for a new one."""
    stamp: str = ""
    """That workbook's digest when it was read."""

    @property
    def sources(self) -> list[Source]:
        return [export.source for export in self.exports if export.source.table]

    @cached_property
    def book(self) -> Book:
        """The settings and own tables as they now stand."""
        book = self.start
        for edit in self.edits:
            book = apply_edit(book, edit)
        return book


@dataclass(frozen=True)
class DraftCheck:
    opened: Opened
    """The workbook as it would be read. Its problems name exports without their folders."""
    proposal: Proposal


def new_draft(model: Model, paths: Sequence[Path]) -> PlantDraft:
    """A workbook for these files and folders, with the suggested settings. May raise `Refusal`."""
    assert model.plant_setup is not None
    template = template_book(model.schema)
    dates = {each.name: TODAY for each in model.schema.settings if each.kind is Kind.DATE}
    frames = {name: template.frames[name] for name in model.plant_setup.own_tables}
    start = Book(_with_dates_as_text(model.schema), {**template.settings, **dates}, frames)
    return PlantDraft(model, tuple(propose_exports(paths, model.schema) if paths else ()), start)


def open_draft(workbook: Path) -> PlantDraft:
    """A workbook as it is on disk now, ready to be changed. May raise `Refusal`."""
    file, opened = open_spreadsheet(workbook), open_workbook(workbook)
    if opened.model is None or (book := opened.book) is None:
        raise Refusal(str(opened.problems[0]))
    schema, settings = book.schema, dict(book.settings)
    entries = settings_by_name(file.sheets, schema)
    for name in (each.name for each in schema.settings if each.kind is Kind.DATE):
        says_today = name in entries and is_today(entries[name].cell)
        settings[name] = TODAY if says_today else to_plain(settings.get(name))
    elsewhere = {source.table for source in opened.sources}
    typed_in = without_derived_cells(book).frames
    frames = {name: frame for name, frame in typed_in.items() if name not in elsewhere}
    extras = {name: frame for name, frame in book.extras.items() if name in frames}
    start = Book(_with_dates_as_text(schema), settings, frames, extras, book.locator)
    exports = [read_export(Export(absolute_source(s, workbook)), schema) for s in opened.sources]
    return PlantDraft(opened.model, tuple(exports), start, (), workbook, file.digest)


def check_draft(draft: PlantDraft) -> DraftCheck:
    """Read the draft just as its workbook will be read, and see what rows its exports call for."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.xlsx"
        write_draft(draft, path, draft.sources, summary=None)
        opened = open_workbook(path, in_dialog=True)
    setup, proposal = draft.model.plant_setup, Proposal()
    if setup and opened.book is not None and draft.sources:
        found, elsewhere = setup.propose(opened.book), {each.table for each in draft.sources}
        rows = {name: rows for name, rows in found.rows.items() if name not in elsewhere}
        proposal = replace(found, rows=rows)
    doubts = [doubt for export in draft.exports for doubt in _doubts_about(export)]
    problems = tuple(map(_for_dialog, (*doubts, *opened.problems)))
    return DraftCheck(replace(opened, problems=problems), proposal)


def write_draft(
    draft: PlantDraft, path: Path, sources: Sequence[Source], summary: str | None
) -> None:
    """Write the draft's values as a new workbook with those sources, and Help if `summary`."""
    book, elsewhere = draft.book, {source.table for source in sources}
    frames = {n: rows for n, rows in book.frames.items() if len(rows) or n not in elsewhere}
    whole = Book(draft.model.schema, typed_settings(draft), frames, book.extras)
    listing = pd.DataFrame(map(source_cells, sources), columns=[c.name for c in SOURCES.columns])
    write_book(whole, path, summary, listing)


def typed_settings(draft: PlantDraft) -> dict[str, object]:
    """The settings with their dates as dates. Any other text stays, for the reader to judge."""
    settings = dict(draft.book.settings)
    for column in draft.model.schema.settings:
        if column.kind is Kind.DATE and (text := settings.get(column.name)):
            with suppress(Refusal):
                settings[column.name] = parse_entered_text(column, text)
    return settings


def source_cells(source: Source) -> dict[str, str | None]:
    """The source as a row of Sources."""
    texts = (
        columns_text(each) if isinstance(each, dict) else each for each in vars(source).values()
    )
    return {column.name: text or None for column, text in zip(SOURCES.columns, texts, strict=True)}


def absolute_source(source: Source, workbook: Path) -> Source:
    folder = workbook if workbook.is_dir() else workbook.parent
    return replace(source, file=str(source_file(folder, source)))


def _doubts_about(export: Export) -> Iterator[Problem]:
    """Warnings of an export or of rows that are not used, and a note of what was guessed."""
    source = export.source
    place = Place(source.sheet or None, file=source.file)
    if not source.table:
        message = export.fault or "this file is not used. Choose its table if it counts."
        yield Problem(Severity.WARNING, message, place)
        return
    guesses = [
        f"{quoted(h)} is {name}" for name, h in source.columns.items() if name in export.guessed
    ]
    guesses = [f"the table is {source.table}"] * export.is_table_guessed + guesses
    if guesses:
        yield Problem(Severity.NOTE, f"guessed: {join_words(guesses)}.", place)


def _for_dialog(problem: Problem) -> Problem:
    """The problem without its export's folder, and with the dialog's way to add needs."""
    file = problem.place.file
    place = replace(problem.place, file=file and Path(file).name)
    more = " If an export holds the needs, add it under Exports, and choose its Table."
    return replace(
        problem, message=problem.message + more * (problem.group == NO_NEEDS), place=place
    )


def _with_dates_as_text(schema: Schema) -> Schema:
    settings = (replace(s, kind=Kind.TEXT) if s.kind is Kind.DATE else s for s in schema.settings)
    return replace(schema, settings=tuple(settings))
