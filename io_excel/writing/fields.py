"""A column as it will stand in a sheet: plain values, each with its number format."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.styles import Alignment
from openpyxl.utils.datetime import to_excel

from io_excel.writing import number_formats
from io_excel.writing.encoded import Encoded, factorize
from io_excel.writing.theme import HeaderStyle
from solvers.core.schema import Column, Kind

Value = str | float | bool | None
"""A value as a sheet's cell stores it. A date is its serial number."""

FIRST_EXCEL_DAY = dt.date(1900, 3, 1)
"""The first day written as a date. Spreadsheets disagree on the serial numbers of earlier days."""


@dataclass(frozen=True, eq=False)
class SheetField:
    header: str | dt.date
    values: Sequence[Value]
    formats: Sequence[str]
    heading: HeaderStyle = HeaderStyle.MAIN
    declared: Column | None = None
    """Gives the header its help, and the cells their list or range."""
    wrap_at: int | None = None
    """The width at which its text runs on in the next line."""

    @property
    def distinct(self) -> tuple[Sequence[Value], Sequence[str], np.ndarray]:
        """The values and formats of its distinct cells, and for each row its place among those."""
        values, formats = self.values, self.formats
        if isinstance(values, Encoded) and isinstance(formats, Encoded):
            return values.dictionary, formats.dictionary, values.codes
        return list(values), list(formats), np.arange(len(values))

    def rows(self, part: slice) -> SheetField:
        """The same column with only those rows."""
        return replace(self, values=self.values[part], formats=self.formats[part])

    def with_formats(self, formats: Sequence[str]) -> SheetField:
        """The same column with a new format for each of its `distinct` cells."""
        values, _, codes = self.distinct
        return replace(self, values=Encoded(values, codes), formats=Encoded(formats, codes))

    @property
    def is_text(self) -> bool:
        """Whether its first filled value is text. With none, unless declared a number or a date."""
        first = next((value for value in self.distinct[0] if value is not None), None)
        if first is None and self.declared is not None:
            return not (self.declared.kind.is_numeric or self.declared.kind is Kind.DATE)
        return first is None or isinstance(first, str)

    def alignment(self, wrap: bool = False, top: bool = False) -> Alignment:
        """The cells' alignment: text at the left with an indent, and anything else at the right."""
        side, indent = ("left", 1) if self.is_text else ("right", 0)
        return Alignment(side, "top" if top else "center", wrap_text=wrap or None, indent=indent)


def to_cells(
    column: pd.Series, kind: Kind | None = None, editable: bool = False
) -> tuple[Sequence[Value], Sequence[str]]:
    """The cell values and number formats of a column. Without a kind, each goes by its type."""
    if kind is None and column.dtype.kind in "fiub":
        kind = Kind.YES_NO if column.dtype.kind == "b" else Kind.NUMBER
    codes, distinct = factorize(column)
    if kind is not None and kind.is_numeric and column.dtype.kind in "fiu":
        numbers = distinct.to_numpy(dtype=float, na_value=np.nan)
        values = np.where(np.isfinite(numbers), numbers.astype(object), np.array(None)).tolist()
        formats = number_formats.for_numbers(numbers, kind, editable).tolist()
    else:
        given = distinct.astype(object).where(distinct.notna(), None)
        cells = [to_cell(value, kind, editable) for value in given.tolist()]
        values, formats = [value for value, _ in cells], [each for _, each in cells]
    return Encoded(values, codes), Encoded(formats, codes)


def to_cell(value: Any, kind: Kind | None = None, editable: bool = False) -> tuple[Value, str]:
    """One value as a sheet stores it, and its number format."""
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    elif isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        return None, number_formats.GENERAL if kind is None else number_formats.for_new_cells(kind)
    if isinstance(value, bool):
        if kind is None and editable:  # The planner's own TRUE stays what it was.
            return value, number_formats.GENERAL
        return "yes" if value else "no", number_formats.TEXT
    if isinstance(value, int | float):
        if kind is None or not kind.is_numeric:
            return float(value), number_formats.GENERAL
        return float(value), number_formats.for_numbers(np.array([float(value)]), kind, editable)[0]
    if isinstance(value, dt.date):
        return _date_cell(value)
    if isinstance(value, dt.time | dt.timedelta):
        return to_excel(value), "[h]:mm:ss" if isinstance(value, dt.timedelta) else "hh:mm:ss"
    return str(value) or None, number_formats.TEXT


def text_field(header: str, texts: Sequence[str | None], wrap_at: int | None = None) -> SheetField:
    """A column of texts in the General format, in which an empty text is a blank cell."""
    # Excel shows a long text in a cell formatted as text as ####.
    formats = [number_formats.GENERAL] * len(texts)
    return SheetField(header, [text or None for text in texts], formats, wrap_at=wrap_at)


def _date_cell(value: dt.date) -> tuple[Value, str]:
    """A date as Excel's serial number and its format, or as ISO text if too early for Excel."""
    day = dt.date(value.year, value.month, value.day)
    if day < FIRST_EXCEL_DAY:
        return day.isoformat(), number_formats.TEXT
    if isinstance(value, dt.datetime) and value.time() != dt.time():
        return to_excel(dt.datetime.combine(day, value.time())), number_formats.DATE_AND_TIME
    return float(to_excel(day)), number_formats.DATE
