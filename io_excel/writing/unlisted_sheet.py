"""The hidden sheet that holds the part of a plan which its tables do not list."""

from __future__ import annotations

from io_excel.writing import theme
from io_excel.writing.builder import LONGEST_TEXT, WorkbookBuilder, put_cell
from solvers.core.product import NAME
from solvers.core.schema import UNLISTED

_HELP = f"{NAME} keeps here what the plan assumed, and how it goes on. It is safe to delete."


def add_unlisted(builder: WorkbookBuilder, text: str) -> None:
    """Add the sheet, if there is any text: a line of help, and the text in pieces under it."""
    if not text:
        return
    sheet = builder.add_sheet(UNLISTED, theme.Tab.PLAN)
    sheet.sheet_state = "hidden"
    pieces = (text[first : first + LONGEST_TEXT] for first in range(0, len(text), LONGEST_TEXT))
    for row, piece in enumerate((_HELP, *pieces), 1):
        put_cell(sheet, row, 1, piece)
