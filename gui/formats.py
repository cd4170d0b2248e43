"""Values as text in the user's locale, and the user's own text kept plain."""

from __future__ import annotations

import datetime
import html
import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QDate, QLocale

from solvers.core import wording
from solvers.core.objective import Limit, Objective, position
from solvers.core.plan import Plan
from solvers.core.schema import Column, Kind


class NumberWithKind(float):
    """A number that knows its kind, for a column that mixes money, shares and counts."""

    kind: Kind

    def __new__(cls, value: float, kind: Kind) -> NumberWithKind:
        made = super().__new__(cls, value)
        made.kind = kind
        return made


def replace_c_locale() -> None:
    """Replace the C locale, which has no thousands mark, by en_CA, which also has ISO dates."""
    if QLocale().language() == QLocale.Language.C:
        QLocale.setDefault(QLocale("en_CA"))


def is_blank(value: Any) -> bool:
    """Return whether a value is None, NaN, NaT or pandas' NA. An empty string is not blank."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA
        return True


def is_number(value: Any) -> bool:
    """Return whether a value is a Python or NumPy number, NaN included, and not a bool."""
    return isinstance(value, int | float | np.number) and not isinstance(value, bool)


def cell_text(value: Any, kind: Kind | None = None) -> str:
    """Format any value for display. Its own type counts before `kind`: a column may be mixed."""
    if is_blank(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]").item()
    if isinstance(value, datetime.date):
        return QLocale().toString(QDate(value.year, value.month, value.day), date_pattern())
    if not is_number(value):
        return str(value)
    if isinstance(value, NumberWithKind) and (kind := value.kind) is Kind.NUMBER:
        return number(value, 4)
    if kind is Kind.SHARE:
        # Near 100%, as a service level is, it is the small rest that tells plans apart.
        return percent(float(value), 3 + sum(near < value < 1 for near in (0.9, 0.999)))
    return fixed(float(value), 2) if kind is Kind.MONEY else number(float(value))


def exact_text(value: Any, kind: Kind | None = None) -> str:
    """Format an input value with no digit rounded away: a price of 0.004 is not 0.00."""
    if is_number(value) and not is_blank(value):
        if kind is Kind.SHARE:
            return number(value * 100, 12) + QLocale().percent()
        if kind is not Kind.MONEY or round(value, 2) != value:
            return number(float(value), 12)
    return cell_text(value, kind)


def fixed(value: float, decimals: int) -> str:
    """Format a number with exactly that many decimals. Infinity reads "unlimited", NaN as ""."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else "unlimited"
    return QLocale().toString(round(value, decimals) + 0.0, "f", decimals)


def number(value: float, digits: int = 6) -> str:
    """Format a number in the locale, with decimals up to `digits` significant digits in all.

    Trailing zeros are dropped. Digits before the decimal mark are all kept, even past `digits`.
    """
    if not math.isfinite(value) or abs(value) < 1e-12:
        return fixed(value, 0)
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return fixed(value, len(f"{value:.{decimals}f}".partition(".")[2].rstrip("0")))


def percent(share: float, digits: int = 3) -> str:
    """Format a share as a percentage, 0.125 as "12.5%", with `digits` as in `number`."""
    return number(share * 100, digits) + QLocale().percent() * math.isfinite(share)


def points(difference: float) -> str:
    """Format a difference between two shares, 0.0125 as "1.2 points"."""
    text = number(difference * 100, 2)
    if not math.isfinite(difference):
        return text
    return f"{text} point{'s' * (text.lstrip(QLocale().negativeSign()) != '1')}"


def round_gap_up(gap: float) -> float:
    """Round a gap up to a tenth of a percent: never down, because a proven gap is a promise."""
    return max(gap > 0, math.ceil(round(gap * 1000, 6))) / 1000


def short_text(value: float, kind: Kind) -> str:
    """Format a value to be read at a glance: three digits, or from 100 upwards no decimals."""
    if kind.is_numeric and kind is not Kind.SHARE and (not abs(value) < 100 or value % 1 == 0):
        return fixed(value, 0)
    return number(value, 3) if kind is Kind.NUMBER else cell_text(value, kind)


def tick_label(value: float, step: float, largest: float, kind: Kind = Kind.NUMBER) -> str:
    """Label a tick briefly, as "12k", yet differently from the tick one `step` away."""
    if kind is Kind.SHARE:
        return number(value * 100) + QLocale().percent()
    for size, letter in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if value and largest >= max(size, 1e4) and step >= size / 100:
            return number(value / size, 9) + letter
    return number(value, 12)


counted = partial(wording.counted, digits=lambda count: fixed(count, 0))


def count_of_total(count: int, total: int, thing: str) -> str:
    """Return "3 of 5 rows", or "5 rows" where the count is the total."""
    whole = counted(total, thing)
    return whole if count == total else f"{fixed(count, 0)} of {whole}"


def amount(value: float, kind: Kind, unit: str = "") -> str:
    """Format a rounded value with its unit, as "1,200 EUR". A blank gives ""."""
    return "" if is_blank(value) else f"{short_text(value, kind)} {unit}".strip()


def objective_text(objective: Objective, value: float) -> str:
    """Format an objective's value, rounded and with its unit."""
    return amount(value, objective.kind, objective.unit)


def column_title(column: Column) -> str:
    """Return a column's name with a capital, and its unit unless the name has it."""
    name = column.name[:1].upper() + column.name[1:]
    return f"{name} ({column.unit})" if column.unit.casefold() not in name.casefold() else name


def blank_meaning(column: Column) -> str:
    """Return what a blank cell of the column means, or else its default value."""
    return column.blank_means or cell_text(column.default, column.kind)


def limit_text(objectives: Sequence[Objective], limit: Limit) -> str:
    """Put a limit in words, as "Cost at least 2 EUR and at most 6 EUR"."""
    objective = objectives[position(objectives, limit.key)]
    ends = [
        f"{words} {objective_text(objective, value)}"
        for words, value in (("at least", limit.low), ("at most", limit.high))
        if math.isfinite(value)
    ]
    return f"{objective.name} {' and '.join(ends)}"


def title_with_broken_rules(plan: Plan) -> str:
    """Return the plan's title, followed by its count of broken rules if it has any."""
    broken = len(plan.evaluation.broken_rules)
    return f"{plan.title} ({counted(broken, 'broken rule')})" if broken else plan.title


def name_with_unit(objective: Objective) -> str:
    return f"{objective.name} ({objective.unit})" if objective.unit else objective.name


def date_pattern() -> str:
    """Return the locale's short date format for Qt, with a four-digit year."""
    return re.sub("y+", "yyyy", QLocale().dateFormat(QLocale.FormatType.ShortFormat))


def long_date(day: datetime.date) -> str:
    """Format a date in the locale's words, with its day of the week."""
    return QLocale().toString(QDate(day.year, day.month, day.day), QLocale.FormatType.LongFormat)


def editable_text(value: float) -> str:
    """Format a number for an edit box: every digit, and no thousands mark to be misread."""
    digits = np.format_float_positional(value, precision=15, fractional=False, trim="-")
    return digits.replace(".", QLocale().decimalPoint())


def clipboard_text(value: Any) -> str:
    """Format a value so that a spreadsheet in this locale reads it back unchanged."""
    is_finite = is_number(value) and math.isfinite(value)
    return editable_text(float(value)) if is_finite else cell_text(value)


def sort_key(value: Any) -> tuple[int, Any]:
    """Order numbers, then dates, then text, in which RM-9 comes before RM-10."""
    if is_number(value):
        return 0, float(value)
    if isinstance(value, datetime.date | np.datetime64):
        return 1, str(value)
    return 2, re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(value).casefold())


def parse_number(text: str) -> float | None:
    """Parse a finite number in the user's locale, ignoring spaces. None if it is not one."""
    value, understood = QLocale().toDouble("".join(text.split()))
    return value if understood and math.isfinite(value) else None


def tooltip(text: str) -> str:
    """Escape text as HTML, since Qt would otherwise guess whether a tooltip is HTML."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def button_text(text: str) -> str:
    """Escape text for a button or a menu, where a lone & marks a shortcut."""
    return text.replace("&", "&&")
