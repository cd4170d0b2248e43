"""Cells on the clipboard, so that a spreadsheet pastes numbers as numbers and text as text."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from gui import formats

# Without these marks, Excel and LibreOffice run "=1+1" and drop the zeros of "007".
_AS_TEXT = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""


def copy_cells(rows: Sequence[Sequence[Any]]) -> None:
    plain = io.StringIO()
    csv.writer(plain, delimiter="\t", lineterminator="\n").writerows(
        [formats.copied(value) for value in row] for row in rows
    )
    table = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    content = QMimeData()
    content.setText(plain.getvalue())
    content.setHtml(f'<meta charset="utf-8"><table>{table}</table>')
    QApplication.clipboard().setMimeData(content)


def _cell(value: Any) -> str:
    marks = _AS_TEXT if isinstance(value, str) else ""
    return f"<td{marks}>{html.escape(formats.copied(value))}</td>"
