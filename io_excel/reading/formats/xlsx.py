"""The parts of an .xlsx or .xlsm file: its sheets, shared texts and number formats."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from functools import partial
from urllib.parse import unquote

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

from io_excel.reading.cells import EPOCH_1900, EPOCH_1904, Cell, Shown, percentage
from io_excel.reading.formats.package import LocalNames, Package
from io_excel.reading.formats.xlsx_rows import Context, date_cell, duration, rows_of, unescaped
from io_excel.reading.limits import check_size
from io_excel.reading.sheet import Sheet, Spreadsheet

_EAST_ASIAN_DATES = frozenset((*range(27, 37), *range(50, 59)))
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')
_YES = ("1", "true")


def main_part(package: Package) -> str | None:
    """The workbook, or whatever else an Office file is mainly about."""
    if "_rels/.rels" in package:
        for kind, target in _relations(package, "").values():
            if kind == "officeDocument":
                return target
    return "xl/workbook.xml" if "xl/workbook.xml" in package else None


def open_xlsx(package: Package, part: str) -> Spreadsheet | None:
    """None where the file is another kind of Office document."""
    elements = package.elements(part)
    if elements[0][0] != "workbook":
        return None
    relations = _relations(package, part)
    parts = {kind: target for kind, target in relations.values() if target in package}

    def is_set(tag: str, flag: str) -> bool:
        return any(name == tag and given.get(flag) in _YES for name, given in elements)

    epoch = EPOCH_1904 if is_set("workbookPr", "date1904") else EPOCH_1900
    formats = _formats(package, parts["styles"]) if "styles" in parts else []
    dates = partial(date_cell, epoch)
    context = Context(
        _shared_texts(package, parts["sharedStrings"]) if "sharedStrings" in parts else [],
        {str(style): look for style, code in enumerate(formats) if (look := _look(code, dates))},
        awaits_calculation=is_set("calcPr", "fullCalcOnLoad"),
    )
    sheets = []
    for tag, attributes in elements:
        if tag == "sheet":
            kind, target = relations.get(attributes.get("id", ""), ("", ""))
            if kind == "worksheet":
                name = unescaped(attributes["name"])
                sheets.append(Sheet(name, partial(rows_of, package, target, name, context)))
    return Spreadsheet(tuple(sheets), epoch)


def _relations(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the part that each id stands for."""
    folder, name = posixpath.split(part)
    return {
        given["Id"]: (
            given["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, unquote(given["Target"]).replace("\\", "/"))),
        )
        for tag, given in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship"
    }


def _formats(package: Package, part: str) -> list[str]:
    """The number format of each style."""
    codes = dict(BUILTIN_FORMATS) | dict.fromkeys(_EAST_ASIAN_DATES, "yyyy-mm-dd")
    formats, section = [], ""
    for tag, attributes in package.elements(part):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(codes.get(int(attributes.get("numFmtId", 0)), ""))
    return formats


def _look(code: str, dates: Callable[[float], Cell]) -> Callable[[float], Cell] | None:
    """What a number with this format is, unless it is just a number."""
    bare = _LITERALS.sub("", code.partition(";")[0])
    if is_timedelta_format(code):
        return duration
    if is_date_format(bare) and bare.lower() not in ("general", "standard"):
        return dates
    if "%" in bare:
        return percentage
    if re.fullmatch("00+", code.partition(";")[0]):
        return partial(_padded, len(bare))
    return None


def _padded(digits: int, number: float) -> Cell:
    return Shown(number, f"{number:0{digits}.0f}") if number.is_integer() else number


def _shared_texts(package: Package, part: str) -> list[str | None]:
    texts: list[str | None] = []
    pieces: list[str] = []
    local = LocalNames()
    wanted = phonetic = False

    def start(tag: str, _: object) -> None:
        nonlocal wanted, phonetic
        phonetic = phonetic or local[tag] == "rPh"
        wanted = local[tag] == "t" and not phonetic

    def end(tag: str) -> None:
        nonlocal wanted, phonetic
        wanted = False
        if local[tag] == "si":
            texts.append(Context.text("".join(pieces)))
            pieces.clear()
        elif local[tag] == "rPh":
            phonetic = False

    def text(piece: str) -> None:
        if wanted:
            pieces.append(piece)

    for _ in package.parse(part, start, end, text):
        check_size(package.name, cells=len(texts))
    return texts
