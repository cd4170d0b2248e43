"""Cells on the clipboard, so that a spreadsheet pastes numbers as numbers and text as text."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QAbstractItemView, QApplication

from gui import formats
from gui.widgets import ui
from solvers.core.wording import without_formula

# Without these marks, Excel and LibreOffice run "=1+1" and drop the zeros of "007".
_AS_TEXT = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""
_LINE_BREAK = '<br style="mso-data-placement:same-cell">'


def copy_cells(rows: Sequence[Sequence[Any]]) -> None:
    """Copy rows of values as a table, which spreadsheets prefer, and as plain text."""
    convert = lru_cache(maxsize=None, typed=True)(_as_text_and_html)
    cells = [list(map(convert, row)) for row in rows]
    plain = io.StringIO()
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    writer.writerows([text for text, _ in row] for row in cells)
    table = "".join(f"<tr>{''.join(cell for _, cell in row)}</tr>" for row in cells)
    content = QMimeData()
    content.setText(plain.getvalue())
    content.setHtml(f'<meta charset="utf-8"><table>{table}</table>')
    QApplication.clipboard().setMimeData(content)


def copy_lines_as_text(view: QAbstractItemView) -> None:
    """Make Ctrl+C in a list copy its current line as text. Qt's own copy has no such mark."""

    def copy() -> None:
        if text := view.currentIndex().data():
            copy_cells([[text]])

    ui.add_context_action(view, "Copy", copy, copies=True)


def _as_text_and_html(value: Any) -> tuple[str, str]:
    """Return a value as plain text and as an HTML cell, in which a string stays text."""
    text = formats.clipboard_text(value)
    if not isinstance(value, str):
        return text, f"<td>{html.escape(text)}</td>"
    lines = _LINE_BREAK.join(html.escape(text).splitlines())
    return without_formula(text), f"<td{_AS_TEXT}>{lines}</td>"
