"""Dates that are stored as text or as a bare number."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress

from io_excel.reading.cells import moment
from io_excel.reading.names import fold

DAY_FIRST, MONTH_FIRST = "day first", "month first"
SERIALS = (20_000, 2_958_466)
"""From 1954. A smaller number is more likely a count of days or a year than a date."""

# English, German, French, Spanish, Portuguese, Italian and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|mo|di|mi|do|fr|sa|so|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch)\b[., ]+"
)
_TIME = re.compile(
    r"(?:t|,? )(?:[01]?[0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:[.,][0-9]+)?)?"
    r" ?(?:[ap]m)? ?(?:z|utc|[-+][0-9]{2}:?[0-9]{2})?$"
)
_YEAR = "(?P<year>[0-9]{4}|[2-6][0-9])"
_DAY = "(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?"
_MONTH, _GAP = "(?P<month>[a-z]{3,10})", "(?:[-./, ]{0,2}| de | of )"
_CERTAIN = tuple(
    map(
        re.compile,
        (
            r"(?P<year>[0-9]{4})([-./]) ?(?P<month>[0-9]{1,2})\2 ?(?P<day>[0-9]{1,2})\.?",
            r"(?P<year>[0-9]{4})年(?P<month>[0-9]{1,2})月(?P<day>[0-9]{1,2})日",
            r"(?P<year>19[0-9]{2}|2[01][0-9]{2}|9999)(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
            f"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",
            f"{_MONTH}{_GAP}{_DAY}[-./, ]{{1,2}}{_YEAR}",
            f"(?P<year>[0-9]{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",
        ),
    )
)
_EITHER_WAY = re.compile(rf"([0-9]{{1,2}})([-./]) ?([0-9]{{1,2}})\2 ?{_YEAR}\.?")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
NO_DATE = re.compile(r"0{8}|00[-./]00[-./]0000|0000-00-00")
"""How ERP systems write a blank."""


def date_readings(text: str, epoch: dt.datetime) -> tuple[str, dict[str, dt.date]]:
    """The separator, and the date under each order of day and month that makes sense of it."""
    text = _TIME.sub("", _WEEKDAY.sub("", fold(text)[:80].removeprefix("'")))
    if found := _EITHER_WAY.fullmatch(text):
        first, separator, second, year = found.groups()
        dates = {DAY_FIRST: _date(year, second, first), MONTH_FIRST: _date(year, first, second)}
        return separator, {order: date for order, date in dates.items() if date}
    if found := _SERIAL.fullmatch(text):
        date = serial_date(float(found[1]), epoch)
    else:
        matches = filter(None, (pattern.fullmatch(text) for pattern in _CERTAIN))
        date = next((_date(*each.group("year", "month", "day")) for each in matches), None)
    return "", dict.fromkeys((DAY_FIRST, MONTH_FIRST), date) if date else {}


def serial_date(number: float, epoch: dt.datetime) -> dt.date | None:
    """Also 20270301. Between 2173 and the customary last day, a number is no date."""
    if SERIALS[0] <= number < 100_000 or SERIALS[1] - 1 <= number < SERIALS[1]:
        with suppress(OverflowError):
            return moment(number, epoch).date()
    if 1e7 < number < 1e8 and number.is_integer():
        return date_readings(f"{number:.0f}", epoch)[1].get(DAY_FIRST)
    return None


def _date(year: str, month: str, day: str) -> dt.date | None:
    if month.isdigit():
        months = {int(month)}
    else:
        months = {n for n, names in enumerate(_MONTH_NAMES, 1) if f" {month}" in f" {names}"}
    full_year = int(year) + (2000 if len(year) == 2 else 0)
    if len(months) == 1 and full_year >= 1900:
        with suppress(ValueError):
            return dt.date(full_year, months.pop(), int(day))
    return None
