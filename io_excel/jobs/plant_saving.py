"""Save a draft: as a new plant workbook, or cell by cell into the workbook that it came from."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from io_excel.jobs.mappings import load_mappings
from io_excel.jobs.open import open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.plant_draft import (
    PlantDraft,
    absolute_source,
    check_draft,
    source_cells,
    typed_settings,
    write_draft,
)
from io_excel.jobs.sources import forget_source, recorded_sources
from io_excel.reading.positions import (
    SheetLayout,
    cell_position,
    layout_of,
    listed_sources,
    open_spreadsheet,
    settings_by_name,
)
from io_excel.reading.settings import SETTINGS_TABLE
from io_excel.reading.sheet import Sheet, Spreadsheet
from io_excel.reading.sheet_choice import sheets_named_for
from io_excel.writing.cell_changes import CellChange, NotInPlace, with_changed_cells
from io_excel.writing.destination import atomic_write, check_destination
from solvers.core.edits import changed_cells, plain_columns
from solvers.core.problems import Place
from solvers.core.schema import SETTINGS, Table
from solvers.core.sources import SOURCES, Source

__all__ = ["NotInPlace", "save_as_new", "save_in_place"]


def save_as_new(draft: PlantDraft, destination: Path) -> None:
    """Write the draft's values as a workbook, but never over its own files. May raise `Refusal`."""
    inputs = [Path(source.file) for source in draft.sources]
    path = check_destination(destination, [*inputs, *filter(None, [draft.workbook])])
    write_draft(
        draft, path, [_seen_from(path, source) for source in draft.sources], draft.model.summary
    )
    _forget_recorded_sources(path)


def save_in_place(draft: PlantDraft) -> None:
    """Change in the draft's workbook only the cells that were changed. May raise `Refusal`.

    That is a `NotInPlace` where something would be lost, or would not read back as it was entered.
    """
    path = draft.workbook
    assert path is not None
    if path.suffix.lower() != ".xlsx" or path.is_dir():
        raise NotInPlace("it is not an .xlsx file")
    check_destination(path)
    data, file = path.read_bytes(), open_spreadsheet(path)
    if file.digest != draft.stamp:
        raise NotInPlace("another program has changed it in the meantime")
    changed = with_changed_cells(data, _ChangeList(draft, path, file).changes)
    # Beside the workbook, so that its sources are found.
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", delete=False) as trial:
        trial.write(changed)
    try:
        found = open_workbook(Path(trial.name))
    finally:
        Path(trial.name).unlink()
    if _content(found, draft) != _content(check_draft(draft).opened, draft):
        raise NotInPlace("in its layout, the changes would not be read back as you entered them")
    with atomic_write(path) as stream:
        stream.write(changed)
    _forget_recorded_sources(path)


def _forget_recorded_sources(workbook: Path) -> None:
    """They would overrule those that the workbook now lists."""
    for source in recorded_sources(workbook):
        forget_source(workbook, source.table)


def _seen_from(workbook: Path, source: Source) -> Source:
    """The source with a path from the workbook's folder if it is inside, so both can be moved."""
    with suppress(ValueError):
        inside = Path(source.file).relative_to(workbook.absolute().parent)
        return replace(source, file=inside.as_posix())
    return source


def _content(opened: Opened, draft: PlantDraft) -> object:
    """The settings, own tables and sources that were read, in a form that can be compared."""
    if (book := opened.book) is None:
        return None
    own = {table.name for table in book.schema.tables} - {each.table for each in draft.sources}
    tables = {name: plain_columns(book.table(name)) for name in own}
    sources = sorted(str(absolute_source(source, opened.path)) for source in opened.sources)
    return dict(book.settings), tables, sources


class _ChangeList:
    """The cells to change in a workbook so that it holds the draft."""

    def __init__(self, draft: PlantDraft, path: Path, file: Spreadsheet) -> None:
        self._draft, self._path, self._sheets = draft, path, file.sheets
        self.changes: list[CellChange] = []
        self._change_settings()
        self._change_sources()
        for name in draft.book.frames:
            self._change_table(draft.model.schema.table(name))

    def _change_settings(self) -> None:
        schema, values = self._draft.model.schema, typed_settings(self._draft)
        entries = settings_by_name(self._sheets, schema)
        layout = layout_of(self._sheet_named_for(SETTINGS_TABLE), SETTINGS_TABLE)
        for _, name in changed_cells(self._draft.edits, SETTINGS):
            value, kind = values.get(name), schema.setting(name).kind
            if entry := entries.get(name):
                row, column = cell_position(entry.place)
                self.changes.append(CellChange(entry.place.sheet or "", row, column, value, kind))
            elif value is not None:
                self._write_row(layout, SETTINGS_TABLE, None, {"Setting": name, "Value": value})

    def _change_sources(self) -> None:
        """Keep the rows of unchanged sources, and give a changed one the row of its file."""
        sheet, wanted = self._sheet_named_for(SOURCES), self._draft.sources
        layout = layout_of(sheet, SOURCES)
        for listed, place in listed_sources(sheet, self._draft.model.schema) if sheet else ():
            old = absolute_source(listed, self._path)
            heirs = [new for new in wanted if new.file == old.file and new.sheet == old.sheet]
            if not heirs:
                self._clear_row(layout, _row_of(place))
                continue
            wanted.remove(heir := old if old in heirs else heirs[0])
            before, after = source_cells(old), source_cells(heir)
            differing = {name: text for name, text in after.items() if text != before[name]}
            self._write_row(layout, SOURCES, _row_of(place), differing)
        for source in wanted:
            self._write_row(layout, SOURCES, None, source_cells(_seen_from(self._path, source)))

    def _change_table(self, table: Table) -> None:
        draft, name = self._draft, table.name
        before = range(len(draft.start.frames.get(name, ())))
        kept = list(before)  # New rows come after all of these.
        for edit in draft.edits:
            kept = [row for at, row in enumerate(kept) if at not in edit.dropped.get(name, ())]
        touched = changed_cells(draft.edits, name)
        if not touched and len(kept) == len(before):
            return
        title = draft.start.place(name).sheet
        sheet = next((each for each in self._sheets if each.name == title), None)
        answers = [
            a for a in load_mappings().answers if (a.model, a.table) == (draft.model.name, name)
        ]
        layout = layout_of(sheet, table, answers)
        for row in sorted({*before} - {*kept}):
            self._clear_row(layout, _row_of(draft.start.place(name, row)))
        frame = draft.book.frames[name].astype(object)
        for row, values in enumerate(frame.where(frame.notna(), None).to_dict("records")):
            if row >= len(kept):
                self._write_row(layout, table, None, values)
            elif cells := {c: value for c, value in values.items() if (row, c) in touched}:
                self._write_row(layout, table, _row_of(draft.start.place(name, kept[row])), cells)

    def _sheet_named_for(self, table: Table) -> Sheet | None:
        return next((each for each in sheets_named_for(self._sheets, table) if each.head), None)

    def _write_row(
        self, layout: SheetLayout, table: Table, row: int | None, values: Mapping[str, Any]
    ) -> None:
        """Set cells in that row of the sheet, or in a new last one. A missing header is added."""
        if row is None:
            row = layout.last_row = layout.last_row + 1
        for name, value in values.items():
            column = table.column(name)
            if name not in layout.columns and (value is not None or column.required):
                layout.columns[name], layout.width = layout.width, layout.width + 1
                self.changes.append(
                    CellChange(layout.sheet, layout.header_row, layout.columns[name], name)
                )
            if name in layout.columns:
                change = CellChange(layout.sheet, row, layout.columns[name], value, column.kind)
                self.changes.append(change)

    def _clear_row(self, layout: SheetLayout, row: int) -> None:
        """Empty a row. Closing the gap would move what the planner keeps below it."""
        self.changes += [CellChange(layout.sheet, row, at, None) for at in range(layout.width)]


def _row_of(place: Place) -> int:
    return cell_position(place)[0]
