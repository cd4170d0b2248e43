"""Numbers and dates stored as text, in any usual locale, and which locale a column uses."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from io_excel.reading.cells import EPOCH_1900, serial_to_datetime
from io_excel.reading.names import MAX_COMPARED, clean_text, fold

POINT, COMMA = "point", "comma"
CURRENCY = (
    r"(?:(?:US|CA|AU|NZ|HK|[ACRS])?\$|[€£¥₹₩₽₺₪฿]|EUR|USD|GBP|CHF|JPY|CNY|RMB|INR|BRL|CAD|AUD|NZD"
    r"|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|ZAR|SGD|HKD|KRW|AED|zł|Kč|kr\.?)"
)
_MAX_NUMBER_LENGTH = 60  # Characters. The limit keeps the patterns fast.
_SIGNS = str.maketrans("\u2212\u2013\u2019\u02bc", "--''")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SIGNED_NUMBER = re.compile(
    rf"(?P<first>[-+])? ?(?P<before>{CURRENCY})? ?(?P<second>[-+])?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<power>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<last>-)? ?(?:(?P<percent>%)|(?P<after>{CURRENCY}))?"
)
_PLAIN_DECIMAL = re.compile(r"[0-9]{1,15}([.,])(?:[0-9]{1,2}|[0-9]{4,20})")
_IN_BRACKETS = re.compile(rf"({CURRENCY})? ?\(([^-+]+)\)")
DAY_FIRST, MONTH_FIRST = "day first", "month first"
FIRST_SERIAL, END_SERIAL, LAST_DAY_SERIAL = 20_000, 100_000, 2_958_465
"""The serial numbers that count as dates: from 1954 to 2173, and that of 9999-12-31.

A smaller number is likelier a count of days or a year than a date.
"""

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
_UNAMBIGUOUS_DATES = (
    re.compile(r"(?P<year>[0-9]{4})([-./]) ?(?P<month>[0-9]{1,2})\2 ?(?P<day>[0-9]{1,2})\.?"),
    re.compile(r"(?P<year>[0-9]{4})年(?P<month>[0-9]{1,2})月(?P<day>[0-9]{1,2})日"),
    re.compile(r"(?P<year>19[0-9]{2}|2[01][0-9]{2}|9999)(?P<month>[0-9]{2})(?P<day>[0-9]{2})"),
    re.compile(f"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}"),
    re.compile(f"{_MONTH}{_GAP}{_DAY}[-./, ]{{1,2}}{_YEAR}"),
    re.compile(f"(?P<year>[0-9]{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
)
_AMBIGUOUS_DATE = re.compile(rf"([0-9]{{1,2}})([-./]) ?([0-9]{{1,2}})\2 ?{_YEAR}\.?")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
_NO_DATE = re.compile(
    r"(?:0{8}|0+[-./]0+[-./]0+|\. ?\.|/ ?/|00:00:00"
    r"|(?:0001|1753|1900|1901)[-./]?0?[01][-./]?0?[01]|1899[-./]?12[-./]?3[01]"
    r"|(?:0?[01][-./]0?[01]|0?1[- ]jan)[-./ ](?:0001|1753|1900|1901)"
    r"|(?:3[01][-./]12|12[-./]3[01]|3[01][- ]dec)[-./ ]1899)"
)
DECIMAL_MARK = "decimal mark"
DATE_SEPARATORS = "-./"
Evidence = set[tuple[str, str]]
"""Topics and their answers. Each separator of dates is a topic of its own, because 14.03.2027
says nothing about a 3/1/2027 that came from elsewhere."""


def _digits_pattern(mark: str, grouping: str) -> re.Pattern[str]:
    """The pattern of an unsigned number with this decimal mark and thousands separator."""
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{grouping}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if grouping == "," else ""
    return re.compile(rf"(?P<whole>[0-9]*|{thousands}{lakhs})(?:[{mark}](?P<part>[0-9]+))?")


_DIGITS_PATTERNS = {POINT: _digits_pattern(".", ","), COMMA: _digits_pattern(",", ".")}


def number_candidates(text: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of the text. Empty where none does."""
    if plain := _PLAIN_DECIMAL.fullmatch(text):  # Most are, and this is many times faster.
        return {POINT if plain[1] == "." else COMMA: float(text.replace(",", "."))}
    text = clean_text(text).translate(_SIGNS).translate(_FULL_WIDTH).removeprefix("'")
    if len(text) > _MAX_NUMBER_LENGTH:
        return {}
    if bracketed := _IN_BRACKETS.fullmatch(text):
        text = f"-{bracketed[1] or ''}{bracketed[2].strip()}"
    found = _SIGNED_NUMBER.fullmatch(text)
    if found is None or (found["before"] and (found["after"] or found["percent"])):
        return {}
    signs = [sign for sign in found.group("first", "second", "last") if sign]
    if len(signs) > 1:
        return {}
    power = int((found["power"] or "e0")[1:]) - (2 if found["percent"] else 0)
    candidates = {}
    for mark, pattern in _DIGITS_PATTERNS.items():
        parts = pattern.fullmatch(found["digits"])
        if parts and not (found["power"] and parts["gap"]):
            whole = re.sub("[^0-9]", "", parts["whole"])
            candidates[mark] = float(f"{''.join(signs)}0{whole}.{parts['part'] or 0}e{power}")
    return candidates


def date_candidates(text: str, epoch: dt.datetime) -> tuple[str, dict[str, dt.date]]:
    """Read a text as a date both ways: (separator, {`DAY_FIRST` or `MONTH_FIRST`: date}).

    An order that gives no valid date is left out. A form with only one reading, such as ISO or a
    serial number, has the separator "" and the same date under both keys.
    """
    text = _TIME.sub("", _WEEKDAY.sub("", fold(text)[:MAX_COMPARED].removeprefix("'")))
    if found := _AMBIGUOUS_DATE.fullmatch(text):
        first, separator, second, year = found.groups()
        orders = {DAY_FIRST: (second, first), MONTH_FIRST: (first, second)}
        dates = {order: valid_date(year, *month_day) for order, month_day in orders.items()}
        return separator, {order: date for order, date in dates.items() if date}
    if found := _SERIAL.fullmatch(text):
        date = serial_date(float(found[1]), epoch)
    else:
        matches = filter(None, (pattern.fullmatch(text) for pattern in _UNAMBIGUOUS_DATES))
        date = next((valid_date(*each.group("year", "month", "day")) for each in matches), None)
    return "", dict.fromkeys((DAY_FIRST, MONTH_FIRST), date) if date else {}


def is_no_date(text: str) -> bool:
    """Whether the text is a database's blank: zeros, or the first day of its calendar."""
    return bool(_NO_DATE.fullmatch(_TIME.sub("", fold(text)[:MAX_COMPARED])))


def serial_date(number: float, epoch: dt.datetime) -> dt.date | None:
    """The date of a serial day number, or of one like 20270301. None where it is implausible."""
    if FIRST_SERIAL <= number < END_SERIAL or number // 1 == LAST_DAY_SERIAL:
        with suppress(OverflowError):
            return serial_to_datetime(number, epoch).date()
    if 1e7 < number < 1e8 and number.is_integer():
        return date_candidates(f"{number:.0f}", epoch)[1].get(DAY_FIRST)
    return None


def valid_date(year: str, month: str, day: str) -> dt.date | None:
    """The date, or None if there is none, it is before 1900, or its month is unclear.

    `month` is a number or the start of a name. A two-digit year counts from 2000.
    """
    if month.isdigit():
        months = {int(month)}
    else:
        months = {n for n, names in enumerate(_MONTH_NAMES, 1) if f" {month}" in f" {names}"}
    full_year = int(year) + (2000 if len(year) == 2 else 0)
    if len(months) == 1 and full_year >= 1900:
        with suppress(ValueError):
            return dt.date(full_year, months.pop(), int(day))
    return None


@dataclass(frozen=True)
class LocaleHints:
    """The decimal mark and the orders of day and month that hold for one column, by topic."""

    choices: Mapping[str, str] = field(default_factory=dict)
    epoch: dt.datetime = EPOCH_1900
    stated_in: str = ""
    """Where the planner can state the locale of an export, such as "in Sources"."""
