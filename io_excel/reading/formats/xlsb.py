"""The binary format .xlsb, through calamine."""

from __future__ import annotations

import datetime as dt
import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.formats.package import ZipPackage, damage_refusal, encryption_refusal
from io_excel.reading.sheet import Merge, Sheet, SheetContent, Spreadsheet
from solvers.core.file_limits import MAX_CELLS
from solvers.core.problems import Refusal

_XLSB_ROW, _XLSB_VALUES, _XLSB_PROPERTIES = 0, range(2, 12), 153


def open_xlsb(package: ZipPackage, part: str, data: bytes) -> Spreadsheet:
    """Open the .xlsb workbook at `part`, after refusing it if any sheet is too large."""
    for each in package:
        if "/worksheets/" in each and each.endswith(".bin"):
            _check_extent(package, each)
    flags = (body[0] for kind, body in _records(package, part) if kind == _XLSB_PROPERTIES)
    return _open_with_calamine(package.name, data, is_1904=bool(next(flags, 0) & 1))


def _open_with_calamine(name: str, data: bytes, is_1904: bool) -> Spreadsheet:
    """Open a binary workbook's worksheets, each read whole at its first use. Refuses damage."""
    with _refusing_damage(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    load = cache(partial(_read_sheet, name, book))
    sheets = tuple(
        Sheet(sheet.name, partial(lambda title, merges: load(title).stream(merges), sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    )
    epoch = cells.EPOCH_1904 if is_1904 else cells.EPOCH_1900
    return Spreadsheet(sheets, epoch, hides_errors=True)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    """Turn any error or panic of calamine in the block into a refusal: encrypted or damaged."""
    try:
        yield
    except PasswordError as error:
        raise encryption_refusal(name) from error
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise damage_refusal(name) from error
        raise


def _read_sheet(file: str, book: CalamineWorkbook, name: str) -> SheetContent:
    """The non-empty rows and the merged ranges of the sheet `name`. Refuses a damaged file."""
    content = SheetContent()
    with _refusing_damage(file):
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return content
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            content.merges.append(Merge(top + 1, left, bottom + 1, right))
        margin: list[Cell] = [None] * sheet.start[1]
        for number, values in enumerate(sheet.iter_rows(), 1):
            is_empty = values.count("") == len(values)
            if not is_empty and (
                row := cells.trim_trailing_blanks(margin + list(map(_to_cell, values)))
            ):
                content.numbers.append(number)
                content.rows.append(row)
    return content


def _to_cell(value: Any) -> Cell:
    """One of calamine's values as a cell: numbers as floats, dates as datetimes, "" as None."""
    if isinstance(value, str):
        return cells.text_cell(value)
    if isinstance(value, bool):
        return cells.TRUE if value else cells.FALSE
    if isinstance(value, int):
        return float(value)
    return dt.datetime.combine(value, dt.time()) if type(value) is dt.date else value


def _check_extent(package: ZipPackage, part: str) -> None:
    """Refuse too large a sheet: calamine builds its whole rectangle, and aborts without memory."""
    row = rows = columns = 0
    for kind, body in _records(package, part):
        if kind == _XLSB_ROW and len(body) >= 4:
            row = struct.unpack_from("<I", body)[0] + 1
        elif kind in _XLSB_VALUES and len(body) >= 4:
            rows, columns = max(rows, row), max(columns, struct.unpack_from("<I", body)[0] + 1)
    if rows * columns > MAX_CELLS:
        raise Refusal(
            f"A sheet of {package.name} spans {rows:,} rows and {columns:,} columns, past the "
            f"limit of {MAX_CELLS:,} cells: delete its stray cells, or save the file as .xlsx."
        )


def _records(package: ZipPackage, part: str) -> Iterator[tuple[int, bytes]]:
    """The (kind, body) of each .xlsb record. Kind and length are stored seven bits to a byte."""
    data, at = b"".join(package.chunks(part)), 0

    def number() -> int:
        """Read the next variable-length integer, and move past it."""
        nonlocal at
        total = shift = 0
        while data[at] & 0x80 and shift < 21:
            total |= (data[at] & 0x7F) << shift
            at, shift = at + 1, shift + 7
        at += 1
        return total | data[at - 1] << shift

    while at < len(data):
        kind, length = number(), number()
        yield kind, data[at : at + length]
        at += length
