"""Numbers, dates and counts as messages show them."""

from __future__ import annotations

from typing import Any

import numpy as np


def amount(value: float) -> str:
    return f"{value:,.10g}"


def day_name(date: Any) -> str:
    """Such as "1 March 2027", which no reader can take for another day."""
    day = np.datetime64(date, "D").item()
    return f"{day.day} {day:%B} {day.year}"


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
