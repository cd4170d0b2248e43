"""The unit in a header, such as Lead time (weeks). It is applied or reported, never ignored."""

from __future__ import annotations

import re
from dataclasses import dataclass

from io_excel.reading.durations import DAYS_IN
from io_excel.reading.locales import CURRENCY
from io_excel.reading.names import fold, name_key, quoted
from solvers.core.schema import Column, Kind

_MAX_HEADER_LENGTH = 200  # Characters. The limit keeps the patterns fast.
_STEM_LENGTH = 5  # Letters of a unit's word that must be in the column's own description.
_MEASURES = (
    "kg|kgs|g|mg|t|tons?|tonnes?|kilograms?|grams?|lbs?|oz|l|ml|hl|lit(?:re|er)s?|m3|gal"
    "|pallets?|drums?|bags?|boxes|cases|cartons?"
)
_COUNTS = (
    "units?|pcs|pieces|ea|each|qty|no|number|batches|required|optional|items?|cun|bun|kme|gmein"
    "|quantity|menge|anzahl|stuck|stk|einheit|meins|erfme|amein|bmein|bstme|lmein"
)
_DISTANCES = {"km": 1, "kilometre": 1, "kilometer": 1, "mi": 1.609344, "mile": 1.609344}
_SPEEDS = {"km/h": 1, "kmh": 1, "kph": 1, "mph": _DISTANCES["mile"]}
_FACTORS: dict[str, dict[str, float]] = {"days": DAYS_IN, "km": _DISTANCES, "km/h": _SPEEDS}
_PER_MILE = re.compile(r"(?:per|/|\b|_)mi(?:les?)?\b")
_CURRENCY = CURRENCY.lower()
_WORKING_DAYS = re.compile(
    r"(.+?)(?:in)?(?:(?:work|working|business|bus)days?|working|[wb]ds?|(?:arbeits|werk)tagen?)"
)
WORKING_DAYS = "working days"
_BRACKETS = re.compile(r"(.+?) ?[(\[](.*)[)\]][ *:]*")
_SUFFIX = re.compile(
    rf"(.+?)(?<![ _]per)(?:[ _,/]+(?:in[ _])?({_MEASURES}|days|weeks|months|years|km|miles"
    rf"|pcs|units|pct|{_CURRENCY})|[ _,/]*(?:in[ _]?)?(hours|hrs|minutes|seconds|secs)"
    r"|[ _,/]+(?:in[ _])?(h|sec|stunden|sekunden)|[ _,]*(?:in )?(%|[€$£]))"
)
_SCALED = re.compile(
    rf"(?<![0-9])'?0{{3}}|\b10{{2,}}|\b1[,.' ]000|thousand|million|\b(?:tsd|mio|k|cents?|ct)\b"
    rf"|\b[kmt](?:{_CURRENCY})|{_CURRENCY}[km]\b"
)
_PERIODS = re.compile(r"hour|week|month|year|annu|^day")
_FILLERS = re.compile(
    rf"\b(?:in|a|per|of|and)\b|(?<!per )(?<!/)\b(?:{_COUNTS})\b|{_CURRENCY}|[\W_]"
)


@dataclass(frozen=True)
class HeaderUnit:
    factor: float = 1.0
    is_percent: bool = False
    measure: str = ""
    """Such as kg, for the rows' Unit."""
    error: str = ""
    warning: str = ""


def split_unit(header: str) -> tuple[str, str]:
    """Split a header into its folded name and its unit, which may be empty."""
    text = fold(header)[:_MAX_HEADER_LENGTH]
    if found := _BRACKETS.fullmatch(text) or _SUFFIX.fullmatch(text):
        name, *units = found.groups()
        return name, next(filter(None, units), "").strip().removeprefix("in ")
    return text, ""


def without_working_days(header: str) -> str:
    """The key of a header that ends in working days, in any spelling, without them. Else ""."""
    found = _WORKING_DAYS.fullmatch(name_key(header[:_MAX_HEADER_LENGTH]))
    return found[1] if found else ""


def unit_factor(column: Column, unit: str) -> float | None:
    """How many of the column's own unit make one `unit`, where that is known."""
    factors = _FACTORS.get(column.unit, {}) | dict(column.rough_units)
    unit = unit.removesuffix("(s)").removesuffix(".")
    return factors.get(unit) or factors.get(unit.removesuffix("s"))


def header_unit(column: Column, header: str) -> HeaderUnit:
    """How to convert the numbers under this header to the column's unit, or why that fails."""
    name, unit = split_unit(header)
    if column.name.endswith("per km") and _PER_MILE.search(f"{name} {unit}"):
        return HeaderUnit(1 / _DISTANCES["mile"])
    if not unit or not column.kind.is_numeric or unit == split_unit(column.name)[1]:
        return HeaderUnit()
    if unit == "s" and re.search(r"\w\(s\)", header):  # Day(s) is a plural, and not in seconds.
        return HeaderUnit()
    if without_working_days(column.name) and without_working_days(header):
        return HeaderUnit()
    if unit in ("%", "pct", "percent") and column.kind is Kind.SHARE:
        return HeaderUnit(is_percent=True)
    if factor := unit_factor(column, unit):
        return HeaderUnit(factor)
    meant = fold(f"{column.name} {column.unit} {column.help}")
    other_period = any(period not in meant for period in _PERIODS.findall(unit))
    other_unit = column.unit in _FACTORS and (
        re.search(r"work|business|^ms?$", unit) or unit.removesuffix("s") in DAYS_IN
    )
    if _SCALED.search(unit) or other_period or other_unit or "%" in unit:
        return HeaderUnit(
            error=f"the header {quoted(header)} gives a unit that cannot be converted. "
            f"{column.name}: {column.help}"
        )
    if re.fullmatch(_MEASURES, unit) and column.kind is Kind.NUMBER:
        return HeaderUnit(measure=unit)
    if all(
        word[:_STEM_LENGTH].removesuffix("s") in meant for word in _FILLERS.sub(" ", unit).split()
    ):
        return HeaderUnit()
    return HeaderUnit(
        warning=f"{quoted(header)} is read as {column.name}, with its numbers as they stand. "
        f"{column.help} Convert them if {quoted(unit)} means something else."
    )


def has_known_unit(column: Column, header: str) -> bool:
    """Whether the column is numeric, and the header has no unit or one that converts cleanly."""
    unit = header_unit(column, header)
    return column.kind.is_numeric and not (unit.error or unit.warning)
