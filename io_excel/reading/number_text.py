"""Numbers that are stored as text, in any usual locale."""

from __future__ import annotations

import re

from io_excel.reading.names import tidy

POINT, COMMA = "point", "comma"
CURRENCY = (
    r"(?:(?:US|CA|AU|NZ|HK|[ACRS])?\$|[€£¥₹₩₽₺₪฿]|EUR|USD|GBP|CHF|JPY|CNY|RMB|INR|BRL|CAD|AUD|NZD"
    r"|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|ZAR|SGD|HKD|KRW|AED|zł|Kč|kr\.?)"
)
_SIGNS = str.maketrans("\u2212\u2013\u2019\u02bc", "--''")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_DRESSED = re.compile(
    rf"(?P<first>[-+])? ?(?P<before>{CURRENCY})? ?(?P<second>[-+])?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<power>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<last>-)? ?(?:(?P<percent>%)|(?P<after>{CURRENCY}))?"
)
_IN_BRACKETS = re.compile(rf"({CURRENCY})? ?\(([^-+]+)\)")


def _layout(mark: str, grouping: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{grouping}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if grouping == "," else ""
    return re.compile(rf"(?P<whole>[0-9]*|{thousands}{lakhs})(?:[{mark}](?P<part>[0-9]+))?")


_LAYOUTS = {POINT: _layout(".", ","), COMMA: _layout(",", ".")}


def number_readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of the text. Empty where none does."""
    text = tidy(text).translate(_SIGNS).translate(_FULL_WIDTH).removeprefix("'")
    if len(text) > 60:
        return {}
    if bracketed := _IN_BRACKETS.fullmatch(text):
        text = f"-{bracketed[1] or ''}{bracketed[2].strip()}"
    found = _DRESSED.fullmatch(text)
    if found is None or (found["before"] and (found["after"] or found["percent"])):
        return {}
    signs = [sign for sign in found.group("first", "second", "last") if sign]
    if len(signs) > 1:
        return {}
    power = int((found["power"] or "e0")[1:]) - (2 if found["percent"] else 0)
    readings = {}
    for mark, layout in _LAYOUTS.items():
        parts = layout.fullmatch(found["digits"])
        if parts and not (found["power"] and parts["gap"]):
            whole = re.sub("[^0-9]", "", parts["whole"])
            readings[mark] = float(f"{''.join(signs)}0{whole}.{parts['part'] or 0}e{power}")
    return readings
