"""Change single cells of the planner's own workbook, where nothing else in it would be lost."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from typing import Any, NamedTuple
from zipfile import ZipFile, is_zipfile

from openpyxl import load_workbook
from openpyxl.cell import MergedCell

from io_excel.writing.builder import put_cell
from solvers.core.problems import Refusal
from solvers.core.schema import Kind

_KEPT_PARTS = re.compile(
    r".*/|.*\.rels|\[Content_Types\]\.xml|docProps/.*|xl/(workbook|styles|sharedStrings)\.xml"
    r"|xl/(worksheets|theme|tables|printerSettings)/.*|xl/comments.*|xl/drawings/.*\.vml"
)
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_EXTENSION = re.compile(rb"<(\w+:)?extLst")


class CellChange(NamedTuple):
    sheet: str
    """A sheet that the workbook lacks is added."""
    row: int
    """From 1."""
    column: int
    """From 0."""
    value: Any
    kind: Kind | None = None


class NotInPlace(Refusal):
    """The workbook itself cannot take the changes, but a new one can."""


def with_changed_cells(data: bytes, changes: Iterable[CellChange]) -> bytes:
    """The .xlsx file with those changes. Raises `NotInPlace` where it would lose anything."""
    _refuse_what_would_be_lost(data)
    workbook, file = load_workbook(io.BytesIO(data), rich_text=True), io.BytesIO()
    sheets = {sheet.title.casefold(): sheet for sheet in workbook}
    for change in changes:
        if (name := change.sheet.casefold()) not in sheets:
            sheets[name] = workbook.create_sheet(change.sheet)
        cell = sheets[name].cell(change.row, change.column + 1)
        if isinstance(cell, MergedCell):
            raise NotInPlace(f"{change.sheet}!{cell.coordinate} is part of a merged cell")
        cell.value = None
        put_cell(sheets[name], change.row, change.column + 1, change.value, change.kind)
    workbook.save(file)
    return file.getvalue()


def _refuse_what_would_be_lost(data: bytes) -> None:
    """openpyxl drops drawings, macros and the values of formulas, and writes only .xlsx."""
    if not is_zipfile(io.BytesIO(data)):
        raise NotInPlace("it is not an .xlsx file")
    with ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" not in names or b"purl.oclc.org" in archive.read("xl/workbook.xml"):
            raise NotInPlace("it is not an ordinary .xlsx file")
        sheets = [archive.read(name) for name in names if name.startswith("xl/worksheets/")]
    if any(map(_FORMULA.search, sheets)):
        raise NotInPlace("it has formulas, which only Excel can work out again")
    if not all(map(_KEPT_PARTS.fullmatch, names)) or any(map(_EXTENSION.search, sheets)):
        raise NotInPlace("it has charts, pictures, macros or other parts that only Excel can keep")
