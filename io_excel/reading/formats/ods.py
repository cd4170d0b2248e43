"""OpenDocument spreadsheets, streamed: their repeat counts make a full grid unsafe to build."""

from __future__ import annotations

import datetime as dt

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.durations import parse_duration
from io_excel.reading.formats.package import LocalNames, ZipPackage, encryption_refusal
from io_excel.reading.sheet import Merge, Sheet, SheetContent, Spreadsheet, check_size
from solvers.core.file_limits import MAX_COLUMNS

_CELLS = ("table-cell", "covered-table-cell")
_NOT_CONTENT = ("annotation", "frame", "shapes", "custom-shape", "dde-links")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


class _OdsParser:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._content, self._size = SheetContent(), 0
        self.epoch = cells.EPOCH_1900
        self._local = LocalNames()
        self._row: list[Cell] = []
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._number = self._index = self._repeats = self._ignored_depth = 0
        self._in_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle an opening tag: begin a sheet, row, cell or paragraph, or note the epoch."""
        tag = self._local[tag]
        self._ignored_depth += tag in _NOT_CONTENT
        if self._ignored_depth:
            return
        given = {self._local[key]: value for key, value in attributes.items()}
        if tag in _CELLS:
            self._cell, self._paragraphs = given, []
            if "error" in attributes.values():
                given["value-type"] = "error"
        elif tag == "p":
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag])
        elif tag == "table-row":
            self._index, self._repeats = 0, int(given.get("number-rows-repeated", 1))
        elif tag == "table":
            self._content, self._size, self._number = SheetContent(), 0, 1
            self.sheets.append(Sheet(given.get("name", ""), self._content.stream))
        elif tag == "null-date" and "date-value" in given:
            self.epoch = dt.datetime.fromisoformat(given["date-value"])

    def text(self, piece: str) -> None:
        """Add text to the cell's open paragraph, unless it is inside an ignored element."""
        if self._in_paragraph and not self._ignored_depth:
            self._paragraphs[-1] += piece

    def end(self, tag: str) -> None:
        """Handle a closing tag: finish the paragraph, cell, row or ignored element."""
        tag = self._local[tag]
        if self._ignored_depth:
            self._ignored_depth -= tag in _NOT_CONTENT
        elif tag == "p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            self._end_row()

    def _end_cell(self) -> None:
        """Add a filled cell to the row as often as it repeats, and record its merged range.

        A blank only moves the column on. Raises `ValueError` for a cell past `MAX_COLUMNS`.
        """
        given, index = self._cell, self._index
        repeats = int(given.get("number-columns-repeated", 1))
        self._index += repeats
        value = _to_cell(given, "\n".join(self._paragraphs), bool(self._paragraphs))
        if value is None:
            return
        if self._index > MAX_COLUMNS:
            raise ValueError("a cell past the last column")
        self._row += [None] * (index - len(self._row)) + [value] * repeats
        down = int(given.get("number-rows-spanned", 1)) - 1
        across = int(given.get("number-columns-spanned", 1)) - 1
        if down or across:
            merge = Merge(self._number, index, self._number + down, index + across)
            self._content.merges.append(merge)

    def _end_row(self) -> None:
        """Store a filled row as often as it repeats, refusing a sheet that grows too large.

        An empty row is dropped, and only moves the row number on.
        """
        if self._row:
            self._size += len(self._row) * self._repeats
            check_size(self.sheets[-1].name, len(self._content.rows) + self._repeats, self._size)
            self._content.numbers.extend(range(self._number, self._number + self._repeats))
            self._content.rows.extend([tuple(self._row)] * self._repeats)
            self._row = []
        self._number += self._repeats


def _to_cell(given: dict[str, str], text: str, has_text: bool) -> Cell:
    """The typed cell for an OpenDocument cell's attributes `given` and its shown `text`."""
    kind = given.get("value-type")
    if kind == "error":
        return cells.formula_error(text)
    if kind in ("float", "currency"):
        return cells.shown_number(float(given["value"]), text)
    if kind == "time" and (span := parse_duration(given.get("time-value", ""))) is not None:
        return span
    if kind == "percentage":
        return cells.percentage(float(given["value"]))
    if kind == "boolean":
        return cells.TRUE if given["boolean-value"] == "true" else cells.FALSE
    if kind == "date":
        try:
            return dt.datetime.fromisoformat(given["date-value"]).replace(tzinfo=None)
        except ValueError:
            return given["date-value"]
    if kind is None and "formula" in given and not has_text:
        return cells.NEVER_CALCULATED
    return cells.text_cell(text or given.get("string-value", ""))


def open_ods(package: ZipPackage) -> Spreadsheet:
    """Parse all the sheets of an .ods file at once. Refuses one that is encrypted or too large."""
    manifest = "META-INF/manifest.xml"
    if manifest in package and "encryption-data" in dict(package.elements(manifest)):
        raise encryption_refusal(package.name)
    parser = _OdsParser()
    for _ in package.parse("content.xml", parser.start, parser.end, parser.text):
        pass
    return Spreadsheet(tuple(parser.sheets), parser.epoch)
