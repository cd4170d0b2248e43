"""Excel's XML Spreadsheet 2003, which ERP systems often name .xls."""

from __future__ import annotations

import datetime as dt
import io
import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, ParseError, iterparse

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.formats.number_formats import Converter, converter_for
from io_excel.reading.formats.package import damage_refusal
from io_excel.reading.formats.spans import SpannedRows
from io_excel.reading.formats.text import Decoded
from io_excel.reading.sheet import Sheet, Spreadsheet

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_ROOT = re.compile(r"<(?:\w+:)?Workbook\s[^>]*office:spreadsheet")
_NAMED_FORMATS = {"Percent": "0%"} | dict.fromkeys(
    ("General Date", "Long Date", "Medium Date", "Short Date"), "yyyy-mm-dd"
)
_PLAIN_FORMATS = ("General Number", "Fixed", "Standard", "Scientific", "Currency", "Euro Currency")
_DAY_0 = dt.datetime(1899, 12, 31)  # From which this format counts a time or a duration.


def is_workbook(text: str) -> bool:
    """Whether the markup is of this format."""
    return _ROOT.search(text) is not None


def open_xml2003(name: str, decoded: Decoded) -> Spreadsheet:
    """Parse all the sheets at once. Refuses a file that is damaged or too large."""
    if "<!ENTITY" in decoded.text:  # No spreadsheet declares any, and they can unfold without end.
        raise damage_refusal(name)
    sheets, rows = [], SpannedRows(name)
    converters: dict[str | None, Converter | None] = {}
    try:
        for _, element in iterparse(io.StringIO(decoded.text.lstrip())):
            if element.tag == f"{_SS}Row":
                _add_row(rows, element, converters)
                element.clear()
            elif element.tag == f"{_SS}Style":
                inherited = converters.get(_given(element, "Parent"))
                own = element.find(f"{_SS}NumberFormat")
                converters[_given(element, "ID")] = inherited if own is None else _converter(own)
            elif element.tag == f"{_SS}Worksheet":
                title = _given(element, "Name") or ""
                sheets.append(Sheet(title, rows.content.stream, warnings=decoded.warnings))
                rows = SpannedRows(name)
    except (ParseError, ValueError) as error:
        raise damage_refusal(name) from error
    return Spreadsheet(tuple(sheets))


def _given(element: Element, attribute: str) -> str | None:
    """An attribute, which some programs write without its prefix."""
    return element.get(_SS + attribute) or element.get(attribute)


def _converter(number_format: Element) -> Converter | None:
    """What a NumberFormat makes of a number. It holds a format's code, or its name."""
    code = _given(number_format, "Format") or ""
    if code in _PLAIN_FORMATS:
        return None
    return converter_for(_NAMED_FORMATS.get(code, code), cells.EPOCH_1900)


def _add_row(
    rows: SpannedRows, row: Element, converters: Mapping[str | None, Converter | None]
) -> None:
    """Add a Row's cells, each at its Index if it has one."""
    if number := _given(row, "Index"):
        rows.move_to(int(number))
    for cell in row.iterfind(f"{_SS}Cell"):
        if index := _given(cell, "Index"):
            rows.index = int(index) - 1
        down, across = (int(_given(cell, each) or 0) + 1 for each in ("MergeDown", "MergeAcross"))
        rows.add(_to_cell(cell, converters.get(_given(cell, "StyleID"))), down, across)
    rows.end_row()


def _to_cell(cell: Element, convert: Converter | None) -> Cell:
    """The typed value of a Cell. One that is not of its stated type stays text."""
    data = cell.find(f"{_SS}Data")
    if data is None:
        return cells.NEVER_CALCULATED if _given(cell, "Formula") else None
    kind, text = _given(data, "Type"), "".join(data.itertext())
    try:
        if kind == "Number":
            return convert(float(text)) if convert else float(text)
        if kind == "DateTime":
            when = dt.datetime.fromisoformat(text.strip()).replace(tzinfo=None)
            is_span = convert and isinstance(convert(1.0), dt.timedelta)
            return when - _DAY_0 if is_span else when
    except ValueError:
        return cells.text_cell(text)
    if kind == "Boolean":
        return cells.TRUE if text.strip().lower() in ("1", "true") else cells.FALSE
    return cells.formula_error(text) if kind == "Error" else cells.text_cell(text)
