"""Values and declarations in words, alike in workbooks, the reference and the terminal."""

from __future__ import annotations

import datetime as dt
from typing import Any

from solvers.core.schema import Column, Kind


def shown(value: Any, kind: Kind) -> str:
    if kind is Kind.YES_NO:
        return "yes" if value else "no"
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if kind is Kind.SHARE:
        return f"{value * 100:.6g}%"
    if kind is Kind.MONEY and not 0 < abs(value) < 1:
        return f"{value:,.2f}"
    return f"{value:,.10g}" if kind.is_numeric else str(value)


def when_blank(column: Column) -> str:
    """What a blank cell stands for; empty where it stands for nothing."""
    if column.blank_means is not None:
        return column.blank_means
    if column.default is None:
        return ""
    return shown(column.default, Kind.NUMBER if column.kind is Kind.MONEY else column.kind)


def need(column: Column) -> str:
    if column.derived:
        return "filled in by the export"
    if column.required:
        return f"required, unless {column.unless} is given" if column.unless else "required"
    return "optional"


def allowed(column: Column) -> str:
    """Such as "whole number from 1 to 1,100 (days)"."""
    if column.kind is Kind.CHOICE:
        return either(column.choices)
    words = column.kind.value
    low, high = (
        None
        if end is None
        else shown(end, Kind.SHARE if column.kind is Kind.SHARE else Kind.NUMBER)
        for end in (column.minimum, column.maximum)
    )
    if column.positive:
        words += " above 0" + (f", at most {high}" if high else "")
    elif low and high:
        words += f" from {low} to {high}"
    elif low or high:
        words += f", {low} or more" if low else f", at most {high}"
    if column.refers_to and not column.allows_unknown:
        words += f" from {either([table for table, _ in column.refers_to])}"
    return f"{words} ({column.unit})" if column.unit else words


def explained(column: Column) -> str:
    """All that someone who fills in the column needs to know."""
    lines = [column.help, f"{need(column)[0].upper()}{need(column)[1:]}: {allowed(column)}."]
    if blank := when_blank(column):
        lines.append(f"Blank means {blank}.")
    return "\n".join(lines)


def either(words: tuple[str, ...] | list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
