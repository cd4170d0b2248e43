"""What Excel's number formats make of a number: a date, a duration, a percentage or a code."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from functools import lru_cache, partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

from io_excel.reading import cells
from io_excel.reading.cells import Cell
from io_excel.reading.locales import LAST_DAY_SERIAL

Converter = Callable[[float], Cell]
_EAST_ASIAN_DATES = (*range(27, 37), *range(50, 59))
BUILT_IN: dict[int, str] = dict(BUILTIN_FORMATS) | dict.fromkeys(_EAST_ASIAN_DATES, "yyyy-mm-dd")
"""The formats that a file names only by their number."""
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')
_NO_SUCH_DATE = cells.ErrorCell(
    "####", "a number too large for its date format", "Correct it, or its format.", "Not a date"
)


def converter_for(code: str, epoch: dt.datetime) -> Converter | None:
    """What makes a number with this format a date, duration, percentage or code; or None."""
    bare = _LITERALS.sub("", code.partition(";")[0])
    if is_timedelta_format(code):
        return _duration_cell
    if is_date_format(bare) and bare.lower() not in ("general", "standard"):
        return partial(_date_cell, epoch)
    if "%" in bare:
        return cells.percentage
    if re.fullmatch("00+", code.partition(";")[0]):
        return partial(_zero_padded, len(bare))
    return None


def _zero_padded(digits: int, number: float) -> Cell:
    """A whole number as a cell that shows leading zeros up to `digits`. A fraction stays plain."""
    return cells.Formatted(number, f"{number:0{digits}.0f}") if number.is_integer() else number


@lru_cache(maxsize=4096)
def _date_cell(epoch: dt.datetime, serial: float) -> Cell:
    """A serial number as a datetime, as a time if below 1, or as an error cell if out of range."""
    if serial // 1 == LAST_DAY_SERIAL:  # "No end", which exporters do not shift for 1904.
        epoch = cells.EPOCH_1900
    try:
        when = cells.serial_to_datetime(serial, epoch)
    except (OverflowError, ValueError):
        return _NO_SUCH_DATE
    return when.time() if 0 <= serial < 1 else when


def _duration_cell(days: float) -> Cell:
    """A number of days as a duration to the second, or as an error cell if it is absurd."""
    return dt.timedelta(seconds=round(days * 86_400)) if abs(days) < 1e8 else _NO_SUCH_DATE
