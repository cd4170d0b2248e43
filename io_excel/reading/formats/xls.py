"""The .xls format, through xlrd, which keeps number formats and errors, and no empty cells."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

import xlrd

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.formats.number_formats import BUILT_IN, Converter, converter_for
from io_excel.reading.formats.package import damage_refusal, encryption_refusal
from io_excel.reading.sheet import Merge, Sheet, SheetContent, Spreadsheet


def open_xls(name: str, data: bytes) -> Spreadsheet:
    """Open a workbook's worksheets, each read whole at its first use. Refuses damage."""
    with _refusing_damage(name):
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # Many exporters write a faulty index of sectors.
        )
    epoch = cells.EPOCH_1904 if book.datemode else cells.EPOCH_1900
    codes = BUILT_IN | {key: f.format_str for key, f in book.format_map.items() if f.format_str}
    converters = [converter_for(codes.get(style.format_key, ""), epoch) for style in book.xf_list]
    load = cache(partial(_read_sheet, name, book, converters))
    sheets = tuple(
        Sheet(title, partial(lambda index, merges: load(index).stream(merges), index))
        for index, title in enumerate(book.sheet_names())
    )
    return Spreadsheet(sheets, epoch)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    """Turn any error of xlrd in the block into a refusal. Damage raises errors of every kind."""
    try:
        yield
    except Exception as error:
        refusal = encryption_refusal if "encrypted" in str(error) else damage_refusal
        raise refusal(name) from error


def _read_sheet(
    name: str, book: xlrd.Book, converters: Sequence[Converter | None], index: int
) -> SheetContent:
    """The non-empty rows and the merged ranges of a sheet."""
    content = SheetContent()
    with _refusing_damage(name):
        sheet = book.sheet_by_index(index)
        for top, bottom, left, right in sheet.merged_cells:
            content.merges.append(Merge(top + 1, left, bottom, right - 1))
        for number, found in enumerate(sheet.get_rows(), 1):
            if row := cells.trim_trailing_blanks([_to_cell(cell, converters) for cell in found]):
                content.numbers.append(number)
                content.rows.append(row)
        book.unload_sheet(index)
    return content


def _to_cell(cell: xlrd.sheet.Cell, converters: Sequence[Converter | None]) -> Cell:
    """One of xlrd's cells, typed by its kind and its number format."""
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        convert = converters[cell.xf_index]
        return convert(float(cell.value)) if convert else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cells.TRUE if cell.value else cells.FALSE
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return cells.formula_error(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return cells.text_cell(cell.value)
