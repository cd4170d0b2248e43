"""The fonts and colours that every workbook shares, and the room that text takes in them."""

from __future__ import annotations

import math
from enum import Enum

from openpyxl.styles import Border, Font, PatternFill, Side

FONT_NAME = "Calibri"
NAVY, GREY, RED, PALE, RULE = "1F3A5F", "5F6B7A", "B42318", "E3EAF3", "D0D7E1"
SERIES_COLOURS = ("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "7F7F7F", "C9B800")
"""The colours of a chart's series, which the usual kinds of colour blindness tell apart too."""
LINE_HEIGHT = 15
TALLEST_ROW = 400
_INDENT = 2


def font(colour: str = "000000", size: int = 11, bold: bool = False, link: bool = False) -> Font:
    """The workbooks' font in that RRGGBB colour, underlined for a `link`."""
    underline = "single" if link else None
    return Font(name=FONT_NAME, size=size, bold=bold, color=f"FF{colour}", underline=underline)


def fill(colour: str) -> PatternFill:
    """A solid fill of that RRGGBB colour, for a cell or a conditional format."""
    # A conditional format takes its colour from the end, and a cell from the start.
    return PatternFill("solid", start_color=f"FF{colour}", end_color=f"FF{colour}")


class HeaderStyle(Enum):
    """A header's fill and text colours tell what its column is for."""

    MAIN = (NAVY, "FFFFFF")
    OPTIONAL = (PALE, NAVY)
    DERIVED = ("D9D9D9", "404040")
    PLANNERS_OWN = ("FFF2CC", "5C4A00")


class Tab(Enum):
    RESULT = NAVY
    PLAN = "009E73"
    ALERT = RED
    INPUT = "A6A6A6"


UNDERLINED = Border(bottom=Side("thin", color=f"FF{RULE}"))
HIGHLIGHT = fill("D5F0E3")
BELOW_ZERO = Font(color=f"FF{RED}", bold=True)


def text_width(text: str) -> float:
    """The text's approximate width in digits, as a sheet counts column widths."""
    return sum(1.8 if letter >= "\u2e80" else 1.2 if letter.isupper() else 1.0 for letter in text)


def row_height(text: str, width: float) -> float:
    """The height in points for text wrapped at `width`. Opening a file does not fit its rows."""
    lines = sum(math.ceil(text_width(line) / (width - _INDENT)) or 1 for line in text.split("\n"))
    return min(TALLEST_ROW, lines * LINE_HEIGHT + 2)
