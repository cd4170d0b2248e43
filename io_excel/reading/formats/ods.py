"""OpenDocument spreadsheets, streamed: their repeat counts make a full grid unsafe to build."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field

from io_excel.reading import cells
from io_excel.reading.cells import Cell, Row
from io_excel.reading.formats.package import LocalNames, Package, encrypted
from io_excel.reading.limits import MOST_COLUMNS, check_size
from io_excel.reading.sheet import Merge, Sheet, Spreadsheet

_CELLS = ("table-cell", "covered-table-cell")
_NOT_CONTENT = ("annotation", "frame", "shapes", "custom-shape", "dde-links")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


@dataclass
class _Table:
    name: str
    rows: list[tuple[int, Row]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    size: int = 0

    def stream(self, merges: list[Merge]) -> Iterator[tuple[int, Row]]:
        merges += self.merges
        return iter(self.rows)


class _Parser:
    def __init__(self) -> None:
        self.tables: list[_Table] = []
        self.epoch = cells.EPOCH_1900
        self._local = LocalNames()
        self._row: list[Cell] = []
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._number = self._index = self._repeats = self._aside = 0
        self._in_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = self._local[tag]
        self._aside += tag in _NOT_CONTENT
        if self._aside:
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
            self.tables.append(_Table(given.get("name", "")))
            self._number = 1
        elif tag == "null-date" and "date-value" in given:
            self.epoch = dt.datetime.fromisoformat(given["date-value"])

    def text(self, piece: str) -> None:
        if self._in_paragraph and not self._aside:
            self._paragraphs[-1] += piece

    def end(self, tag: str) -> None:
        tag = self._local[tag]
        if self._aside:
            self._aside -= tag in _NOT_CONTENT
        elif tag == "p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            self._end_row()

    def _end_cell(self) -> None:
        given, index = self._cell, self._index
        repeats = int(given.get("number-columns-repeated", 1))
        self._index += repeats
        value = _value(given, "\n".join(self._paragraphs), bool(self._paragraphs))
        if value is None:
            return
        if self._index > MOST_COLUMNS:
            raise ValueError("a cell past the last column")
        self._row += [None] * (index - len(self._row)) + [value] * repeats
        down = int(given.get("number-rows-spanned", 1)) - 1
        across = int(given.get("number-columns-spanned", 1)) - 1
        if down or across:
            merge = Merge(self._number, index, self._number + down, index + across)
            self.tables[-1].merges.append(merge)

    def _end_row(self) -> None:
        if self._row:
            table, row = self.tables[-1], tuple(self._row)
            table.size += len(row) * self._repeats
            check_size(table.name, len(table.rows) + self._repeats, table.size)
            table.rows += [(self._number + step, row) for step in range(self._repeats)]
            self._row = []
        self._number += self._repeats


def _value(given: dict[str, str], text: str, has_text: bool) -> Cell:
    kind = given.get("value-type")
    if kind == "error":
        return cells.error_cell(text)
    if kind in ("float", "currency"):
        number = float(given["value"])
        is_padded = len(text) > 1 and text[0] == "0" and text.isdecimal() and float(text) == number
        return cells.Shown(number, text) if is_padded else number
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


def open_ods(package: Package) -> Spreadsheet:
    manifest = "META-INF/manifest.xml"
    if manifest in package and "encryption-data" in dict(package.elements(manifest)):
        raise encrypted(package.name)
    parser = _Parser()
    for _ in package.parse("content.xml", parser.start, parser.end, parser.text):
        pass
    sheets = tuple(Sheet(table.name, table.stream) for table in parser.tables)
    return Spreadsheet(sheets, parser.epoch)
