"""The dates and periods of a grid, and weeks and months such as W09.2027 or Mar 2027."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress

from io_excel.reading.cells import EPOCH_1900, Cell, ErrorCell, text_of
from io_excel.reading.locales import date_candidates, serial_date, valid_date
from io_excel.reading.names import MAX_COMPARED, fold
from solvers.core.schema import Kind

_PERIOD = re.compile(r"(?i)(?:p|t|w|m|wk|per|period|week|month)?[ ._-]*([0-9]{1,3})")
_GAP = "[-./_, ']{0,2}"
_YEAR, _ANY_YEAR = "(?P<year>20[0-9]{2})", "(?P<year>(?:20)?[2-6][0-9])"
_WEEK = f"(?:w|wk|week|cw|kw){_GAP}(?P<week>[0-9]{{1,2}})"
_WEEKS = (re.compile(f"{_WEEK}[-./_, ']{{1,2}}{_ANY_YEAR}"), re.compile(_YEAR + _GAP + _WEEK))
# A bare 09.2027 could be a week or a month, and Mar 27 a day, so neither is read on its own.
_MONTH = "(?:m ?(?=[0-9]))?(?P<month>[a-z]{3,10}|(?<=m)[0-9]{1,2}|(?<=m )[0-9]{1,2})"
_MONTHS = (re.compile(_MONTH + _GAP + _YEAR), re.compile(_YEAR + _GAP + _MONTH))
_NUMBERED = (
    re.compile(f"(?P<number>[0-9]{{1,2}})[-./]{_YEAR}"),
    re.compile(f"{_YEAR}[-/](?P<number>[0-9]{{2}})"),
)
_MOST_WEEKS = 53


def named_period(cell: Cell) -> tuple[dt.datetime, str] | None:
    """The first day of the ISO week or the month that a text names, and "week" or "month"."""
    text = fold(cell)[:MAX_COMPARED] if isinstance(cell, str) else ""
    for pattern in _WEEKS:
        if found := pattern.fullmatch(text):
            year = 2000 + int(found["year"]) % 100
            with suppress(ValueError):
                return dt.datetime.fromisocalendar(year, int(found["week"]), 1), "week"
    for pattern in _MONTHS:
        if (found := pattern.fullmatch(text)) and (
            first := valid_date(found["year"], found["month"], "1")
        ):
            return dt.datetime.combine(first, dt.time()), "month"
    return None


def grid_label(cell: Cell, kind: Kind) -> Cell:
    """The date or period over a column of a grid, or None where the cell is no such thing."""
    if isinstance(cell, ErrorCell):
        return cell
    if kind is not Kind.DATE:
        period = _PERIOD.fullmatch(text_of(cell))
        return float(period[1]) if period else None
    if isinstance(cell, str):
        return cell if date_candidates(cell, EPOCH_1900)[1] else None
    if isinstance(cell, float):
        return cell if serial_date(cell, EPOCH_1900) else None
    return cell if isinstance(cell, dt.datetime) else None


def is_period(cell: Cell) -> bool:
    """Whether the cell names a week or a month, perhaps only beside others and the start date."""
    return bool(named_period(cell) or bare_week(cell) or numbered_period(cell))


def bare_week(cell: Cell) -> int | None:
    """The number of a week without its year, such as KW 9."""
    found = re.fullmatch(_WEEK, fold(cell)[:MAX_COMPARED]) if isinstance(cell, str) else None
    return int(found["week"]) if found and 0 < int(found["week"]) <= _MOST_WEEKS else None


def numbered_period(cell: Cell) -> tuple[int, int] | None:
    """The year and the number in 03.2027, which may be a week's or a month's."""
    text = text_of(cell)[:MAX_COMPARED] if isinstance(cell, str | float) else ""
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _NUMBERED)), None)
    is_valid = found and 0 < int(found["number"]) <= _MOST_WEEKS
    return (int(found["year"]), int(found["number"])) if found and is_valid else None
