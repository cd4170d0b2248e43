"""How much room a text takes in a cell. Widths are in digits, as a sheet counts them."""

from __future__ import annotations

import math

LINE_HEIGHT = 15
TALLEST_ROW = 400
_INDENT = 2


def text_width(text: str) -> float:
    return sum(1.8 if letter >= "\u2e80" else 1.2 if letter.isupper() else 1.0 for letter in text)


def row_height(text: str, width: float) -> float:
    """In points. Spreadsheet programs do not fit rows to wrapped text when they open a file."""
    lines = sum(math.ceil(text_width(line) / (width - _INDENT)) or 1 for line in text.split("\n"))
    return min(TALLEST_ROW, lines * LINE_HEIGHT + 2)
