"""Numbers, dates and counts as messages show them."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable
from typing import Any


def amount(value: float) -> str:
    """A number with thousands marks, and up to ten digits."""
    return f"{value:,.10g}"


def day_name(date: Any) -> str:
    """A date of any type as "1 March 2027", which no reader can take for another day."""
    day = datetime.date.fromisoformat(str(date)[:10])
    return f"{day.day} {day:%B} {day.year}"


def counted(
    count: int, one: str, many: str | None = None, digits: Callable[[int], str] = "{:,}".format
) -> str:
    """The count with its noun, such as "1 plan" or "1,200 plans"."""
    return f"{digits(count)} {one if count == 1 else many or one + 's'}"


def join_words(names: Iterable[str], joint: str = "and", most: int = 12) -> str:
    """Join as "a, b and c". Beyond `most` words, the rest are only counted."""
    words = list(names)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def without_formula(text: str) -> str:
    """The text for a plain-text table, after an apostrophe if a spreadsheet would run it."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
