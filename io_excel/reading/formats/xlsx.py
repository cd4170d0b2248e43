"""The .xlsx and .xlsm formats, with one streaming pass over each sheet's XML.

No library tells all of these apart in one pass: a blank, an error, a formula without a value and
a merged cell. The stored size of the sheet is never used, since it is often wrong.
"""

from __future__ import annotations

import datetime as dt
import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from urllib.parse import unquote

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from io_excel.reading import cells
from io_excel.reading.cells import Cell, Row
from io_excel.reading.formats.number_formats import BUILT_IN, Converter, converter_for
from io_excel.reading.formats.package import LocalNames, ZipPackage, parse_chunks, refusing_damage
from io_excel.reading.formats.plain_rows import without_plain_rows
from io_excel.reading.sheet import Merge, NumberedRows, Sheet, Spreadsheet, check_size
from solvers.core.file_limits import MAX_CELLS, MEGABYTE, SMALL_PART

_YES = ("1", "true")
_CHUNKS_BEFORE_COUNTING = 16  # Not at once, so that a look at the top of a large sheet stays quick.
_ESCAPE = re.compile("_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_")
_CALCULATED = re.compile(rb"f>\s*<(?:\w+:)?v>(?!0?<)")


def main_part(package: ZipPackage) -> str | None:
    """The path of an Office file's main part, such as its workbook; None if it has none."""
    if "_rels/.rels" in package:
        for kind, target in _relations(package, "").values():
            if kind == "officeDocument":
                return target
    return "xl/workbook.xml" if "xl/workbook.xml" in package else None


def open_xlsx(package: ZipPackage, part: str) -> Spreadsheet | None:
    """Open the workbook at `part`. None where it is another kind of Office document."""
    elements = package.elements(part)
    if elements[0][0] != "workbook":
        return None
    relations = _relations(package, part)
    parts = {kind: target for kind, target in relations.values() if target in package}

    def is_set(tag: str, flag: str) -> bool:
        """Whether the workbook has an element `tag` whose attribute `flag` is true."""
        return any(name == tag and given.get(flag) in _YES for name, given in elements)

    epoch = cells.EPOCH_1904 if is_set("workbookPr", "date1904") else cells.EPOCH_1900
    formats = _number_formats(package, parts["styles"]) if "styles" in parts else []
    shared = SharedParts(
        _shared_texts(package, parts["sharedStrings"]) if "sharedStrings" in parts else [],
        {
            str(style): convert
            for style, code in enumerate(formats)
            if (convert := converter_for(code, epoch))
        },
        awaits_calculation=is_set("calcPr", "fullCalcOnLoad"),
    )
    sheets = []
    for tag, attributes in elements:
        if tag == "sheet":
            kind, target = relations.get(attributes.get("id", ""), ("", ""))
            if kind == "worksheet":
                name = unescaped(attributes["name"])
                sheets.append(Sheet(name, partial(_stream_rows, package, target, name, shared)))
    return Spreadsheet(tuple(sheets), epoch)


def _relations(package: ZipPackage, part: str) -> dict[str, tuple[str, str]]:
    """The (kind, target part) of each of a part's relationships, by id."""
    folder, name = posixpath.split(part)
    return {
        given["Id"]: (
            given["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, unquote(given["Target"]).replace("\\", "/"))),
        )
        for tag, given in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship"
    }


def _number_formats(package: ZipPackage, part: str) -> list[str]:
    """The number format of each cell style, by index."""
    codes = dict(BUILT_IN)
    formats, section = [], ""
    for tag, attributes in package.elements(part):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(codes.get(int(attributes.get("numFmtId", 0)), ""))
    return formats


def _shared_texts(package: ZipPackage, part: str) -> list[str | None]:
    """The workbook's shared strings by index, with None for blanks. Refuses too many."""
    texts: list[str | None] = []
    pieces: list[str] = []
    local = LocalNames()
    wanted = phonetic = False

    def start(tag: str, _: object) -> None:
        """Begin collecting at a text element, unless it is inside a phonetic guide."""
        nonlocal wanted, phonetic
        phonetic = phonetic or local[tag] == "rPh"
        wanted = local[tag] == "t" and not phonetic

    def end(tag: str) -> None:
        """Stop collecting, and store the joined text at the end of a shared string."""
        nonlocal wanted, phonetic
        wanted = False
        if local[tag] == "si":
            texts.append(cells.text_cell(unescaped("".join(pieces))))
            pieces.clear()
        elif local[tag] == "rPh":
            phonetic = False

    def text(piece: str) -> None:
        """Collect a piece of the string's text, if it is wanted."""
        if wanted:
            pieces.append(piece)

    for _ in package.parse(part, start, end, text):
        check_size(package.name, cells=len(texts))
    return texts


def unescaped(text: str) -> str:
    """The text with Excel's _xHHHH_ escapes turned back into their characters."""
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@dataclass(frozen=True)
class SharedParts:
    """What the sheets of one workbook share."""

    texts: list[str | None]
    converters: Mapping[str, Converter]
    """By style, where the format makes a number a date, a percentage or a padded code."""
    awaits_calculation: bool
    """A program wrote it, and may have stored 0 for every formula."""


def _stream_rows(
    package: ZipPackage, part: str, name: str, shared: SharedParts, merges: list[Merge]
) -> NumberedRows:
    """Yield a sheet's non-empty rows with their numbers, and add its merged ranges to `merges`."""
    ready: list[tuple[int, Row]] = []
    row: list[Cell] = []
    local, texts, converters = LocalNames(), shared.texts, shared.converters
    non_numeric = cache(_non_numeric_cell)  # Codes repeat down a column.
    pieces: list[str] = []  # Expat appends every text itself, which saves a call for each.
    number = index = 0
    cell: dict[str, str] = {}
    stored: str | None = None
    wanted = phonetic = formula = False

    @cache
    def zeros_are_placeholders() -> bool:
        """Whether formulas' zeros are stand-ins: calculation is due, and none has a result."""
        chunks = package.chunks(part, MEGABYTE)
        return shared.awaits_calculation and not any(map(_CALCULATED.search, chunks))

    def start(tag: str, attributes: dict[str, str]) -> None:
        """Handle an opening tag: begin a row, cell, value or formula, or record a merge."""
        nonlocal number, index, cell, stored, wanted, phonetic, formula
        if tag == "c":
            cell, stored, formula = attributes, None, False
            place = attributes.get("r")
            index = column_index_from_string(place.rstrip("0123456789")) - 1 if place else index + 1
        elif tag == "v" or tag == "t":
            wanted = not phonetic
            pieces.clear()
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
        elif local[tag] != tag:  # Few files have prefixes, so they are looked for last.
            start(local[tag], attributes)

    def value() -> Cell:
        """The finished cell, typed by its kind and style. A formula with no result is an error."""
        kind = cell.get("t", "n")
        if not stored:
            is_empty_text = stored is not None and kind in ("str", "inlineStr")
            return cells.NEVER_CALCULATED if formula and not is_empty_text else None
        if kind == "s":
            return texts[int(stored)]
        if kind != "n":
            return non_numeric(kind, stored)
        if formula and stored == "0" and zeros_are_placeholders():
            return cells.NEVER_CALCULATED
        try:
            amount = float(stored)
        except ValueError:
            return cells.text_cell(unescaped(stored))
        convert = converters.get(cell.get("s", "0"))
        return convert(amount) if convert else amount

    def end(tag: str) -> None:
        """Handle a closing tag: put a filled cell into its row, or queue a filled row."""
        nonlocal stored, wanted, phonetic
        if wanted:  # It closes a value, which holds no other tags.
            wanted, stored = False, stored + "".join(pieces) if stored else "".join(pieces)
        elif tag == "c":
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
        elif tag != "is" and local[tag] != tag:
            end(local[tag])

    def parse_cell(xml: bytes) -> Cell:
        """The cell that this XML holds. It is called between rows only."""
        nonlocal index
        index = -1
        list(parse_chunks([xml], start, end, pieces.append))
        return row.pop() if row else None

    with refusing_damage(package.name):
        chunks = without_plain_rows(package.chunks(part), parse_cell, ready)
        for count, _ in enumerate(parse_chunks(chunks, start, end, pieces.append)):
            if not wanted:
                pieces.clear()
            if count == _CHUNKS_BEFORE_COUNTING and package.size(part) > SMALL_PART:
                _check_size_by_tags(package, part, name)
            if len(row) > MAX_CELLS:
                check_size(name, cells=len(row))
            yield from ready
            ready.clear()


def _non_numeric_cell(kind: str, stored: str) -> Cell:
    """The cell for a stored boolean ("b"), error ("e") or ISO date ("d"). Otherwise text."""
    if kind == "b":
        return cells.TRUE if stored.strip().lower() in _YES else cells.FALSE
    if kind == "e":
        return cells.formula_error(stored)
    if kind == "d":
        with suppress(ValueError):
            if stored[2:3] == ":":
                return dt.time.fromisoformat(stored).replace(tzinfo=None)
            return dt.datetime.fromisoformat(stored).replace(tzinfo=None)
    return cells.text_cell(unescaped(stored))


def _check_size_by_tags(package: ZipPackage, part: str, name: str) -> None:
    """Refuse a sheet past a limit by counting its tags, many times faster than parsing it."""
    rows = filled = 0
    for chunk in package.chunks(part, MEGABYTE):
        rows += chunk.count(b"</row>")
        filled += chunk.count(b"</c>")
        check_size(name, rows, filled)
