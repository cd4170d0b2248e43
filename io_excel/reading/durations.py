"""Spans of time as exports write them: 48:00:00, 2 days 04:00:00, 2d 4h, P2DT4H or 2W+3D."""

from __future__ import annotations

import datetime as dt
import re

from io_excel.reading.cells import Cell

DAYS_IN: dict[str, float] = {
    **dict.fromkeys(("w", "wk", "week", "woche", "wochen"), 7),
    **dict.fromkeys(("d", "day", "calendar day", "t", "tag", "tage", "tagen"), 1),
    **dict.fromkeys(("h", "hr", "hour", "std", "stunde", "stunden"), 1 / 24),
    **dict.fromkeys(("min", "minute", "minuten"), 1 / 1440),
    **dict.fromkeys(("s", "sec", "second", "sek", "sekunden"), 1 / 86_400),
}
"""The days in each unit of time, by its name in the singular."""
_PART = "([0-9]{1,9})"
_SECONDS = r"([0-9]{1,9})(?:\.[0-9]+)?"
_FORMS = (
    re.compile(rf"(?:{_PART}(?: days?,? |d ?|\.| ))?{_PART}:([0-5][0-9])(?::{_SECONDS})?"),
    re.compile(rf"p(?=.*[0-9])(?:{_PART}d)?(?:t(?:{_PART}h)?(?:{_PART}m)?(?:{_SECONDS}s)?)?"),
    # A lone 2m is left out, since it could be months.
    re.compile(rf"(?=.*[dh])(?:{_PART}d ?)?(?:{_PART}h ?)?(?:{_PART}m ?)?(?:{_PART}s)?"),
)
_FORMULA_DAYS = {"D": 1, "T": 1, "W": 7, "M": 30, "Q": 91, "Y": 365, "J": 365}
# Only capitals and at most a year's months, lest minutes be taken for months.
_TERM = "(?:[0-9]{1,4}[DTWQYJ]|(?:[0-9]|1[0-2])M)"
_FORMULA = re.compile(rf"<?\+?{_TERM}(?: ?[+-] ?{_TERM}){{0,5}}>?")


def parse_duration(text: str) -> dt.timedelta | None:
    """The span that a text of days, hours, minutes and seconds gives, or None."""
    for form in _FORMS:
        if found := form.fullmatch(text.strip().lower()):
            days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
            if days < 1e8:
                return dt.timedelta(days, seconds, minutes=minutes, hours=hours)
    return None


def duration_days(cell: Cell) -> float | None:
    """The days in a cell that holds a duration, or None for any other cell."""
    if isinstance(cell, dt.time):
        cell = cell.isoformat()
    if isinstance(cell, str) and _FORMULA.fullmatch(cell.strip()):
        terms = re.findall("(-?[0-9]+)([A-Z])", cell.replace(" ", ""))
        return float(sum(int(count) * _FORMULA_DAYS[unit] for count, unit in terms))
    span = parse_duration(cell) if isinstance(cell, str) else cell
    return span / dt.timedelta(days=1) if isinstance(span, dt.timedelta) else None
