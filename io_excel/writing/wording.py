"""Values and declarations in words, alike in workbooks, the reference and the terminal."""

from __future__ import annotations

import datetime as dt
from typing import Any

from solvers.core.schema import Column, Kind


def format_value(value: Any, kind: Kind) -> str:
    """A value as text by its kind, in no locale: yes or no, an ISO date, 12.5% or 1,200.00."""
    if kind is Kind.YES_NO:
        return "yes" if value else "no"
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if kind is Kind.SHARE:
        return f"{value * 100:.6g}%"
    if kind is Kind.MONEY and not 0 < abs(value) < 1:
        return f"{value:,.2f}"
    return f"{value:,.10g}" if kind.is_numeric else str(value)


def blank_text(column: Column) -> str:
    """What a blank cell stands for; empty where it stands for nothing."""
    if column.blank_means is not None:
        return column.blank_means
    if column.default is None:
        return ""
    return format_value(column.default, Kind.NUMBER if column.kind is Kind.MONEY else column.kind)


def need_text(column: Column) -> str:
    """Whether the column is required, optional or derived, in words."""
    if column.derived:
        return "filled in by the export"
    if column.required:
        return f"required, unless {column.unless} is given" if column.unless else "required"
    return "optional"


def allowed_text(column: Column) -> str:
    """What the column accepts, such as "whole number from 1 to 1,100 (days)"."""
    if column.kind is Kind.CHOICE:
        return join_with_or(column.choices)
    words = column.kind.value
    kind = Kind.SHARE if column.kind is Kind.SHARE else Kind.NUMBER
    ends = (column.minimum, column.maximum)
    low, high = (None if end is None else format_value(end, kind) for end in ends)
    if column.positive:
        words += " above 0" + (f", at most {high}" if high else "")
    elif low and high:
        words += f" from {low} to {high}"
    elif low or high:
        words += f", {low} or more" if low else f", at most {high}"
    if column.refers_to and not column.allows_unknown:
        words += f" from {join_with_or([table for table, _ in column.refers_to])}"
    return f"{words} ({column.unit})" if column.unit else words


def column_help_text(column: Column) -> str:
    """The column's help, whether it is needed, what it accepts, and what a blank means."""
    need = need_text(column)
    lines = [column.help, f"{need[0].upper()}{need[1:]}: {allowed_text(column)}."]
    if blank := blank_text(column):
        lines.append(f"Blank means {blank}.")
    return "\n".join(lines)


def join_with_or(words: tuple[str, ...] | list[str]) -> str:
    """Join one or more words as "a, b or c"."""
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
