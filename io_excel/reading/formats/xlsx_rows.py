"""One streaming pass over a sheet's XML.

No library tells all of these apart in one pass: a blank, an error, a formula without a value and
a merged cell. The stored size of the sheet is never used, since it is often wrong.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from io_excel.reading import cells
from io_excel.reading.cells import Cell, Row
from io_excel.reading.formats.package import LocalNames, Package, reporting_damage
from io_excel.reading.limits import MEGABYTE, MOST_CELLS, SMALL_PART, check_size
from io_excel.reading.sheet import Merge, NumberedRows

_ESCAPE = re.compile("_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_")
_CALCULATED = re.compile(rb"f>\s*<(?:\w+:)?v>(?!0?<)")
_NO_SUCH_DATE = cells.Fault(
    "####", "a number too large for its date format", "Correct it, or its format.", "Not a date"
)


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@dataclass(frozen=True)
class Context:
    """What the sheets of one workbook share."""

    texts: list[str | None]
    looks: Mapping[str, Callable[[float], Cell]]
    """By style, where the format makes a number a date, a percentage or a padded code."""
    awaits_calculation: bool
    """A program wrote it, and may have stored 0 for every formula."""

    @staticmethod
    def text(stored: str) -> str | None:
        return cells.text_cell(unescaped(stored))


@lru_cache(maxsize=4096)
def date_cell(epoch: dt.datetime, serial: float) -> Cell:
    try:
        when = cells.moment(serial, epoch)
    except (OverflowError, ValueError):
        return _NO_SUCH_DATE
    return when.time() if 0 <= serial < 1 else when


def duration(days: float) -> Cell:
    return dt.timedelta(seconds=round(days * 86_400)) if abs(days) < 1e8 else _NO_SUCH_DATE


def rows_of(
    package: Package, part: str, name: str, context: Context, merges: list[Merge]
) -> NumberedRows:
    ready: list[tuple[int, Row]] = []
    row: list[Cell] = []
    local, texts, looks = LocalNames(), context.texts, context.looks
    number = index = 0
    cell: dict[str, str] = {}
    stored: str | None = None
    wanted = phonetic = formula = False

    @cache
    def zeros_are_placeholders() -> bool:
        chunks = package.chunks(part, MEGABYTE)
        return context.awaits_calculation and not any(map(_CALCULATED.search, chunks))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal number, index, cell, stored, wanted, phonetic, formula
        tag = local[tag]
        if tag == "c":
            cell, stored, formula = attributes, None, False
            place = attributes.get("r")
            index = column_index_from_string(place.rstrip("0123456789")) - 1 if place else index + 1
        elif tag == "v" or tag == "t":
            wanted, stored = not phonetic, stored or ""
        elif tag == "row":
            number, index = int(attributes.get("r", number + 1)), -1
        elif tag == "f":
            formula = True
        elif tag == "is":
            stored = ""
        elif tag == "rPh":
            phonetic = True
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                merges.append(Merge(top, left - 1, bottom, right - 1))

    def text(piece: str) -> None:
        nonlocal stored
        if wanted:
            stored = stored + piece if stored else piece

    def value() -> Cell:
        kind = cell.get("t", "n")
        if not stored:
            is_empty_text = stored is not None and kind in ("str", "inlineStr")
            return cells.NEVER_CALCULATED if formula and not is_empty_text else None
        if kind == "s":
            return texts[int(stored)]
        if kind != "n":
            return _other_kind(kind, stored)
        if formula and stored == "0" and zeros_are_placeholders():
            return cells.NEVER_CALCULATED
        try:
            amount = float(stored)
        except ValueError:
            return context.text(stored)
        look = looks.get(cell.get("s", "0"))
        return look(amount) if look else amount

    def end(tag: str) -> None:
        nonlocal wanted, phonetic
        wanted = False
        tag = local[tag]
        if tag == "c":
            if (found := value()) is None:
                return
            if index == len(row):
                row.append(found)
            else:
                row.extend([None] * (index + 1 - len(row)))
                row[index] = found
        elif tag == "row":
            if row:
                ready.append((number, tuple(row)))
                row.clear()
        elif tag == "rPh":
            phonetic = False

    with reporting_damage(package.name):
        for count, _ in enumerate(package.parse(part, start, end, text)):
            # Not at once, so that a look at the top of a large sheet stays quick.
            if count == 16 and package.size(part) > SMALL_PART:
                _count_ahead(package, part, name)
            if len(row) > MOST_CELLS:
                check_size(name, cells=len(row))
            yield from ready
            ready.clear()


def _other_kind(kind: str, stored: str) -> Cell:
    if kind == "b":
        return cells.TRUE if stored.strip().lower() in ("1", "true") else cells.FALSE
    if kind == "e":
        return cells.error_cell(stored)
    if kind == "d":
        try:
            if stored[2:3] == ":":
                return dt.time.fromisoformat(stored).replace(tzinfo=None)
            return dt.datetime.fromisoformat(stored).replace(tzinfo=None)
        except ValueError:
            pass
    return Context.text(stored)


def _count_ahead(package: Package, part: str, name: str) -> None:
    """Counting is many times faster than parsing, so a sheet past a limit is refused early."""
    rows = filled = 0
    for chunk in package.chunks(part, MEGABYTE):
        rows += chunk.count(b"</row>")
        filled += chunk.count(b"</c>")
        check_size(name, rows, filled)
