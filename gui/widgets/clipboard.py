"""Cells on the clipboard, so that a spreadsheet pastes numbers as numbers and text as text."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from gui import formats

# Without these marks, Excel and LibreOffice run "=1+1" and drop the zeros of "007".
_AS_TEXT = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""


def copy_cells(rows: Sequence[Sequence[Any]]) -> None:
    both = lru_cache(maxsize=None, typed=True)(_both_ways)
    cells = [list(map(both, row)) for row in rows]
    plain = io.StringIO()
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    writer.writerows([text for text, _ in row] for row in cells)
    table = "".join(f"<tr>{''.join(cell for _, cell in row)}</tr>" for row in cells)
    content = QMimeData()
    content.setText(plain.getvalue())
    content.setHtml(f'<meta charset="utf-8"><table>{table}</table>')
    QApplication.clipboard().setMimeData(content)


def _both_ways(value: Any) -> tuple[str, str]:
    text, marks = formats.copied(value), _AS_TEXT if isinstance(value, str) else ""
    return text, f"<td{marks}>{html.escape(text)}</td>"
