"""One cell read as its column declares: the value, or what is wrong and what to enter."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from io_excel.reading.cells import Cell, Fault, Shown, described, is_dash, text_of
from io_excel.reading.date_text import NO_DATE, date_readings, serial_date
from io_excel.reading.habits import DECIMAL_MARK, Habits
from io_excel.reading.names import fold, listed, name_key, tidy
from io_excel.reading.number_text import number_readings
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind

LARGEST = 1e15
"""A spreadsheet keeps 15 digits."""
_YES = ("yes", "y", "x", "true", "t", "1", "on", "ja", "j", "wahr", "oui", "vrai", "si", "sim")
_NO = ("no", "n", "false", "f", "0", "off", "nein", "falsch", "non", "faux", "nee", "nao")
_TRUTHS = dict.fromkeys((*_YES, "✓", "✔"), True) | dict.fromkeys(_NO, False)
Value = TypeVar("Value")


class BadCell(Exception):
    def __init__(self, message: str, group: str) -> None:
        super().__init__(message)
        self.message, self.group = message, group


@dataclass(frozen=True)
class Doubted:
    """A value that is used, with a warning."""

    value: Any
    message: str
    group: str


@dataclass(frozen=True)
class CellReader:
    column: Column
    habits: Habits = field(default_factory=Habits)
    factor: float = 1.0
    """From the header's unit to the column's."""
    bare_percent: bool | None = False
    """Whether 5 means 5%, as the header may say. None where that is in doubt."""
    is_amount: bool = False
    """A dash is zero of it, whatever a blank would mean."""

    def read(self, cell: Cell) -> Any:
        """None for a blank, and perhaps `Doubted`. Raises `BadCell`."""
        kind = self.column.kind
        if cell is None:
            return None
        if isinstance(cell, Fault):
            raise self._bad(cell, cell.remedy, cell.group)
        if kind.is_numeric:
            return self._dash() if is_dash(cell) else self._number(cell)
        if kind is Kind.TEXT:
            text = cell.strip() if isinstance(cell, str) else text_of(cell)
            return None if is_dash(cell) else text
        if is_dash(cell):
            return self._dash_for_no() if kind is Kind.YES_NO else None
        if kind is Kind.DATE:
            return self._date(cell)
        if kind is Kind.YES_NO:
            if (truth := _TRUTHS.get(fold(text_of(cell)).removesuffix(".0"))) is None:
                raise self._bad(cell, "Enter yes or no.", "Neither yes nor no")
            return truth
        return self._choice(cell) if kind is Kind.CHOICE else self._code(cell)

    def _dash_for_no(self) -> bool | Doubted | None:
        column = self.column
        if not (column.default or column.blank_means):
            return False
        blank = column.blank_means or "yes"
        message = f"{in_sentence(column)} is a dash, which is read as blank: {blank}."
        return Doubted(None, f"{message} Enter no if you mean that.", "Dash read as blank")

    def _bad(self, cell: Cell, remedy: str, group: str) -> BadCell:
        return BadCell(f"{in_sentence(self.column)} is {described(cell)}. {remedy}", group)

    def _code(self, cell: Cell) -> str:
        if isinstance(cell, dt.datetime | dt.time | dt.timedelta) or (
            isinstance(cell, float) and not abs(cell) < LARGEST
        ):
            remedy = "Excel may have changed the code: format the cell as text and type it again."
            raise self._bad(cell, remedy, "Code changed by Excel")
        return text_of(cell)

    def _choice(self, cell: Cell) -> str:
        column, text = self.column, text_of(cell)
        for spelling, choice in (
            *((c, c) for c in column.choices),
            *column.choice_aliases.items(),
        ):
            if (name_key(spelling) or spelling) == (name_key(text) or text):
                return choice
        remedy = f"Enter {listed(column.choices, 'or')}."
        raise self._bad(cell, remedy, f"Unknown {in_sentence(column)}")

    def _date(self, cell: Cell) -> dt.date | None:
        date = None
        if isinstance(cell, dt.datetime):
            # Near the epoch, it is a small number in a cell that has a date's format.
            date = cell.date() if cell.year >= 1910 else None
        elif isinstance(cell, float):
            date = serial_date(cell, self.habits.epoch)
        elif isinstance(cell, str):
            if NO_DATE.fullmatch(cell.strip()):
                return None
            separator, readings = date_readings(cell, self.habits.epoch)
            if readings and (date := self._settled(separator, readings)) is None:
                one, other = readings.values()
                raise BadCell(
                    f"{in_sentence(self.column)} is {described(cell)}, which could be "
                    f"{one.day} {one:%B} or {other.day} {other:%B}, and no other date settles "
                    f"the order of day and month. Enter {one} or {other}.",
                    "Ambiguous date",
                )
        if date is None:
            raise self._bad(cell, "Enter a date, such as 2027-03-01.", "Not a date")
        return date

    def _settled(self, topic: str, readings: Mapping[str, Value]) -> Value | None:
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        return readings.get(self.habits.settled.get(topic, ""))

    def _dash(self) -> float | Doubted | None:
        column = self.column
        said = f"{in_sentence(column)} is a dash, which is read as"
        if self.is_amount or (column.required and not column.unless):
            if not _allows(column, 0):
                return None
            if column.unit or column.kind is Kind.MONEY:
                return Doubted(0.0, f"{said} 0. Enter the number if it is not.", "Dash read as 0")
            return 0.0
        blank = column.blank_means or column.default
        if blank and _allows(column, 0):
            return Doubted(None, f"{said} blank: {blank}. Enter 0 for zero.", "Dash read as blank")
        return None

    def _number(self, cell: Cell) -> float | Doubted:
        column = self.column
        number = self._bare_number(cell) * self.factor + 0.0
        is_bare_share = column.kind is Kind.SHARE and "%" not in text_of(cell)
        if is_bare_share and number and self.bare_percent is None:
            remedy = f"Under a header with %, that is unclear: enter {number:g}% or {number:.2%}."
            raise self._bad(cell, remedy, "Ambiguous percentage")
        if is_bare_share and self.bare_percent:
            number /= 100
        if not abs(number) < LARGEST:
            raise self._bad(cell, "Enter a number of at most 15 digits.", "Number out of range")
        if column.kind is Kind.WHOLE and abs(number - round(number)) < 1e-9:
            number = float(round(number))
        if not _allows(column, number):
            if not _allows(column, round(number, 9)):
                raise self._bad(cell, f"Enter {_remedy(column, number)}.", "Number out of range")
            number = round(number, 9) + 0.0  # What a formula leaves of 0.3 - 0.1 - 0.2.
        if is_bare_share and number > 1 and not self.bare_percent:
            message = f"{in_sentence(column)} is {number:g}, which is {number:,.0%}."
            return Doubted(number, f"{message} Enter {number:g}% if you mean that.", "Large share")
        return number

    def _bare_number(self, cell: Cell) -> float:
        if isinstance(cell, float):
            return cell
        if isinstance(cell, Shown) and not isinstance(cell.value, bool):
            return cell.value
        if isinstance(cell, str):
            if cell.isascii() and cell.isdigit():
                return float(cell)
            unit = re.escape(self.column.unit.removesuffix("s"))
            text = re.sub(f"(?i) ?{unit}s?$", "", tidy(cell)) if unit and self.factor == 1 else cell
            if readings := number_readings(text):
                if (number := self._settled(DECIMAL_MARK, readings)) is not None:
                    return number
                small, large = sorted(readings.values(), key=abs)
                raise BadCell(
                    f"{in_sentence(self.column)} is {described(cell)}, which could be "
                    f"{large:.15g} or {small:.15g}, and no other number settles the decimal mark. "
                    f"Enter {large:.15g} or {_unmistakable(small)}.",
                    "Ambiguous number",
                )
        raise self._bad(cell, "Enter a plain number.", "Not a number")


def parse_entered_text(column: Column, text: str) -> Any:
    """One text on its own, as a setting's value. May raise `Refusal`."""
    try:
        value = CellReader(column).read(text if tidy(text) else None)
    except BadCell as bad:
        raise Refusal(bad.message[0].upper() + bad.message[1:]) from bad
    return as_setting(column, value.value if isinstance(value, Doubted) else value)


def as_setting(column: Column, value: Any) -> Any:
    return int(value) if column.kind is Kind.WHOLE and value is not None else value


def in_sentence(column: Column) -> str:
    """Lead time becomes "lead time", but HVAC energy, From and Locked stay."""
    name = column.name
    is_noun = column.kind is not Kind.YES_NO and not re.search(r"(?i)\b(from|to|in|per)$", name)
    return name[0].lower() + name[1:] if is_noun and name[1:2].islower() else name


def _unmistakable(number: float) -> str:
    text = f"{number:.15g}"
    return f"{text}0" if text[-4:-3] == "." else text


def _allows(column: Column, number: float) -> bool:
    return not (
        (column.minimum is not None and number < column.minimum)
        or (column.maximum is not None and number > column.maximum)
        or (column.positive and number <= 0)
        or (column.kind is Kind.WHOLE and number % 1)
    )


def _remedy(column: Column, number: float) -> str:
    """The bound that the number breaks, such as "0 or more days"."""

    def shown(bound: float) -> str:
        return f"{bound:.0%}" if column.kind is Kind.SHARE else f"{bound:,.15g}"

    if column.positive and number <= 0:
        words = "more than 0"
    elif column.minimum is not None and number < column.minimum:
        words = f"{shown(column.minimum)} or more"
    elif column.maximum is not None and number > column.maximum:
        words = f"at most {shown(column.maximum)}"
    else:
        words = "a whole number of" if column.unit else "a whole number"
    return f"{words} {column.unit}".strip()
