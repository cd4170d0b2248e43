"""One cell read as its column declares: the value, or what is wrong and what to enter."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from io_excel.reading import locales
from io_excel.reading.cells import Cell, ErrorCell, Formatted, describe_cell, is_dash, text_of
from io_excel.reading.durations import duration_days
from io_excel.reading.header_units import unit_factor
from io_excel.reading.names import clean_text, fold, join_words, name_key
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind

LARGEST = 1e15
"""The size from which a number is refused, since a spreadsheet keeps only 15 digits."""
_FIRST_YEAR = 1910  # An earlier date is a small number in a cell that has a date's format.
_DECIMALS = 9  # Beyond these is what a formula leaves of 0.3 - 0.1 - 0.2.
_YES = ("yes", "y", "x", "true", "t", "1", "on", "ja", "j", "wahr", "oui", "vrai", "si", "sim")
_NO = ("no", "n", "false", "f", "0", "off", "nein", "falsch", "non", "faux", "nee", "nao")
_TRUTHS = dict.fromkeys((*_YES, "✓", "✔"), True) | dict.fromkeys(_NO, False)
_WITH_UNIT = re.compile(r" *([0-9.,]{1,20}) *([^\W\d]{1,10})\.? *")
Value = TypeVar("Value")


class InvalidCell(Exception):
    def __init__(self, message: str, group: str = "") -> None:
        super().__init__(message)
        self.message, self.group = message, group


@dataclass(frozen=True)
class WarnedValue:
    """A value that is used, with a warning."""

    value: Any
    message: str
    group: str


@dataclass(frozen=True)
class CellReader:
    column: Column
    locale: locales.LocaleHints = field(default_factory=locales.LocaleHints)
    factor: float = 1.0
    """The factor from the header's unit to the column's."""
    bare_percent: bool | None = False
    """Whether 5 means 5%, as the header may say. None where that is in doubt."""
    is_amount: bool = False
    """A dash is zero of it, whatever a blank would mean."""

    def read(self, cell: Cell) -> Any:
        """The cell's typed value, perhaps as `WarnedValue`, or None. Raises `InvalidCell`."""
        kind = self.column.kind
        if cell is None:
            return None
        if isinstance(cell, ErrorCell):
            raise self._invalid(cell, cell.remedy, cell.group)
        if kind.is_numeric:
            return self._read_numeric_dash() if is_dash(cell) else self._read_number(cell)
        if kind is Kind.TEXT:
            text = cell.strip() if isinstance(cell, str) else text_of(cell)
            return None if is_dash(cell) else text
        if is_dash(cell):
            return self._read_yes_no_dash() if kind is Kind.YES_NO else None
        if kind is Kind.DATE:
            return self._read_date(cell)
        if kind is Kind.YES_NO:
            if (truth := _TRUTHS.get(fold(text_of(cell)).removesuffix(".0"))) is None:
                raise self._invalid(cell, "Enter yes or no.", "Neither yes nor no")
            return truth
        return self._read_choice(cell) if kind is Kind.CHOICE else self._read_code(cell)

    def _read_yes_no_dash(self) -> bool | WarnedValue | None:
        """A dash in a yes/no column: no, or a blank with a warning where blank may not mean no."""
        column = self.column
        if not (column.default or column.blank_means):
            return False
        blank = column.blank_means or "yes"
        message = f"{mid_sentence_name(column)} is a dash, which is read as blank: {blank}."
        return WarnedValue(None, f"{message} Enter no if you mean that.", "Dash read as blank")

    def _invalid(self, cell: Cell, remedy: str, group: str) -> InvalidCell:
        """The error, for the caller to raise, that says what the cell is and gives the remedy."""
        name = mid_sentence_name(self.column)
        return InvalidCell(f"{name} is {describe_cell(cell)}. {remedy}", group)

    def _read_code(self, cell: Cell) -> str:
        """The cell's text as a code. `InvalidCell` for a date, or a number past 15 digits."""
        is_rounded = isinstance(cell, float) and not abs(cell) < LARGEST
        if is_rounded or isinstance(cell, dt.datetime | dt.time | dt.timedelta):
            remedy = "Excel may have changed the code: format the cell as text and type it again."
            raise self._invalid(cell, remedy, "Code changed by Excel")
        return text_of(cell)

    def _read_choice(self, cell: Cell) -> str:
        """The declared choice that the cell names, perhaps by an alias. Else `InvalidCell`."""
        column, text = self.column, text_of(cell)
        for spelling, choice in [*((c, c) for c in column.choices), *column.choice_aliases.items()]:
            if (name_key(spelling) or spelling) == (name_key(text) or text):
                return choice
        remedy = f"Enter {join_words(column.choices, 'or')}."
        raise self._invalid(cell, remedy, f"Unknown {mid_sentence_name(column)}")

    def _read_date(self, cell: Cell) -> dt.date | None:
        """The date in a date, serial number or text. None for one that means "no date".

        Raises `InvalidCell` for anything else, and where the order of day and month is unsettled.
        """
        date = None
        if locales.is_no_date(text_of(cell)):
            if self.column.required:
                raise self._invalid(cell, "That stands for no date. Enter one.", "Not a date")
            return None
        if isinstance(cell, dt.datetime):
            date = cell.date() if cell.year >= _FIRST_YEAR else None
        elif isinstance(cell, float):
            date = locales.serial_date(cell, self.locale.epoch)
        elif isinstance(cell, str):
            separator, candidates = locales.date_candidates(cell, self.locale.epoch)
            if candidates and (date := self._pick_candidate(separator, candidates)) is None:
                one, other = candidates.values()
                remedy = self._stating("Date order") or f"Enter {one} or {other}"
                raise InvalidCell(
                    f"{mid_sentence_name(self.column)} is {describe_cell(cell)}, which could be "
                    f"{one.day} {one:%B} or {other.day} {other:%B}, and no other date settles "
                    f"the order of day and month. {remedy}.",
                    "Ambiguous date",
                )
        if date is None:
            raise self._invalid(cell, "Enter a date, such as 2027-03-01.", "Not a date")
        return date

    def _stating(self, what: str) -> str:
        """The remedy for an export, which is never edited. Empty for the workbook's own cells."""
        where = self.locale.stated_in
        return where and f"Leave the cell as it is, and fill in the file's {what} {where}"

    def _pick_candidate(self, topic: str, candidates: Mapping[str, Value]) -> Value | None:
        """The value on which all candidates agree, or else that of the locale, or else None."""
        if len(set(candidates.values())) == 1:
            return next(iter(candidates.values()))
        return candidates.get(self.locale.choices.get(topic, ""))

    def _read_numeric_dash(self) -> float | WarnedValue | None:
        """A dash in a numeric column: 0 for an amount or a required value, and otherwise blank.

        It is blank too where 0 is out of range, and has a warning where the reading could mislead.
        """
        column = self.column
        said = f"{mid_sentence_name(column)} is a dash, which is read as"
        if self.is_amount or (column.required and not column.unless):
            if not _is_in_range(column, 0):
                return None
            if column.unit or column.kind is Kind.MONEY:
                message = f"{said} 0. Enter the number if it is not."
                return WarnedValue(0.0, message, "Dash read as 0")
            return 0.0
        blank = column.blank_means or column.default
        if blank and _is_in_range(column, 0):
            message = f"{said} blank: {blank}. Enter 0 for zero."
            return WarnedValue(None, message, "Dash read as blank")
        return None

    def _read_number(self, cell: Cell) -> float | WarnedValue:
        """The cell's number in the column's unit, checked against the column's range."""
        column = self.column
        number = self._converted_number(cell) + 0.0
        is_bare_share = column.kind is Kind.SHARE and "%" not in text_of(cell)
        if is_bare_share and number and self.bare_percent is None:
            remedy = (
                f"Under a header with %, that is unclear: enter {number:g}% or {number:.2%}, or "
                f"take the % out of the header if it is {number:.2%}."
            )
            raise self._invalid(cell, remedy, "Ambiguous percentage")
        if is_bare_share and self.bare_percent:
            number /= 100
        if not abs(number) < LARGEST:
            raise self._invalid(cell, "Enter a number of at most 15 digits.", "Number out of range")
        if column.kind is Kind.WHOLE and abs(number - round(number)) < 10.0**-_DECIMALS:
            number = float(round(number))
        if not _is_in_range(column, number):
            if not _is_in_range(column, round(number, _DECIMALS)):
                remedy = f"Enter {_broken_bound_text(column, number)}."
                raise self._invalid(cell, remedy, "Number out of range")
            number = round(number, _DECIMALS) + 0.0
        if column.kind is Kind.MONEY and number and "%" in text_of(cell):
            message = (
                f"{mid_sentence_name(column)} is an amount of money, so this percentage is read as "
                f"{number:g}. Enter the amount."
            )
            return WarnedValue(number, message, "Percentage as money")
        if is_bare_share and number > 1 and not self.bare_percent:
            message = f"{mid_sentence_name(column)} is {number:g}, which is {number:,.0%}."
            message += f" Enter {number:g}% if you mean that."
            return WarnedValue(number, message, "Large share")
        return number

    def _converted_number(self, cell: Cell) -> float:
        """The number in the column's unit. One in the cell, as in 6 months, beats the header's."""
        column, factor = self.column, self.factor
        found = isinstance(cell, str) and _WITH_UNIT.fullmatch(cell)
        if found and (own := unit_factor(column, fold(found[2]))):
            cell, factor = found[1], own
        elif column.unit and unit_factor(column, "h") and (days := duration_days(cell)) is not None:
            cell, factor = days * 24, 1 / 24
        number = self._raw_number(cell) * factor
        if factor == 1 or not abs(number) < LARGEST:
            return number
        number = round(number, _DECIMALS)  # Or 72 hours could be a hair over 3 days.
        return number // 1 if column.rough_units else number

    def _raw_number(self, cell: Cell) -> float:
        """The cell's number, before unit and range apply. `InvalidCell` if none or ambiguous."""
        if isinstance(cell, float):
            return cell
        if isinstance(cell, Formatted) and not isinstance(cell.value, bool):
            return cell.value
        if isinstance(cell, str):
            if cell.isascii() and cell.isdigit():
                return float(cell)
            unit = re.escape(self.column.unit.removesuffix("s"))
            has_unit = unit and self.factor == 1
            text = re.sub(f"(?i) ?{unit}s?$", "", clean_text(cell)) if has_unit else cell
            if candidates := locales.number_candidates(text):
                if (number := self._pick_candidate(locales.DECIMAL_MARK, candidates)) is not None:
                    return number
                small, large = sorted(candidates.values(), key=abs)
                remedy = self._stating("Decimal mark") or _rewriting(small, large)
                raise InvalidCell(
                    f"{mid_sentence_name(self.column)} is {describe_cell(cell)}, which could be "
                    f"{large:.15g} or {small:.15g}, and no other number settles the decimal mark. "
                    f"{remedy}.",
                    "Ambiguous number",
                )
        raise self._invalid(cell, "Enter a plain number.", "Not a number")


def parse_entered_text(column: Column, text: str) -> Any:
    """Parse a text that the user typed as a value of the column. May raise `Refusal`."""
    try:
        value = CellReader(column).read(text if clean_text(text) else None)
    except InvalidCell as bad:
        raise Refusal(bad.message[0].upper() + bad.message[1:]) from bad
    return to_setting_value(column, value.value if isinstance(value, WarnedValue) else value)


def to_setting_value(column: Column, value: Any) -> Any:
    """The value, as an int where the column holds whole numbers."""
    return int(value) if column.kind is Kind.WHOLE and value is not None else value


def mid_sentence_name(column: Column) -> str:
    """The column's name inside a sentence: "lead time", but HVAC energy, From and Locked stay."""
    name = column.name
    is_noun = column.kind is not Kind.YES_NO and not re.search(r"(?i)\b(from|to|in|per)$", name)
    return name[0].lower() + name[1:] if is_noun and name[1:2].islower() else name


def _rewriting(small: float, large: float) -> str:
    """How to write either number so that no locale misreads it."""
    text = f"{small:.15g}"
    if text[-4:-3] != ".":
        return f"Enter {large:.15g} or {text}"
    return f"An added 0 marks a fraction. Enter {large:.15g} or {text}0"


def _is_in_range(column: Column, number: float) -> bool:
    """Whether the number keeps the column's bounds, and is whole where it must be."""
    return not (
        (column.minimum is not None and number < column.minimum)
        or (column.maximum is not None and number > column.maximum)
        or (column.positive and number <= 0)
        or (column.kind is Kind.WHOLE and number % 1)
    )


def _broken_bound_text(column: Column, number: float) -> str:
    """The bound that the number breaks, such as "0 or more days"."""

    def shown(bound: float) -> str:
        """A bound as text: a percentage for a share, or else a plain number."""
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
