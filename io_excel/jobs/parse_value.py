"""Read one typed text, such as an option of a command, as a cell of that column is read."""

from __future__ import annotations

from typing import Any

from solvers.core.schema import Column


def parse_value(column: Column, text: str) -> Any:
    """A float, int, bool, str or `datetime.date`, or None for a blank. May raise `Refusal`."""
    from io_excel.reading.values import parse_entered_text

    return parse_entered_text(column, text)
