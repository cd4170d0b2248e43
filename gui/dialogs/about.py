"""The keys, and About."""

from __future__ import annotations

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from gui.dialogs import messages
from gui.widgets import parts
from io_excel.jobs.log import start_log
from solvers.core.product import NAME, VERSION

_ON_THE_AXES = (
    ("Drag along an axis", "Set a limit. Drag the box to move it, or its edge to resize it"),
    ("Click an axis", "Clear its limit"),
    ("Click a line", "Select that plan. A double click opens it"),
    ("Drag an axis's name", "Move the axis. A double click types its limits"),
    ("Right-click", "Flip, hide or colour by an axis; copy or save the chart"),
    ("Left, Right", "Go to the next axis. With Shift, move it"),
    ("Up, Down", "Select the next plan along that axis"),
    ("Enter, Delete, F", "Type its limits, clear them, flip it"),
    ("Esc", "Clear every limit"),
)
_EVERYWHERE = (
    ("Ctrl+1", "Data. 2 to 5 are the other steps"),
    ("Ctrl+R", "Run"),
    ("Ctrl+.", "Stop"),
    ("Ctrl+Shift+R", "Find more plans inside the limits"),
    ("Ctrl+D", "Pin the selected plan"),
    ("Ctrl+N", "Name it, and write a note"),
    ("Ctrl+K", "Compare it with others"),
    ("Ctrl+S", "Save the run"),
    ("Ctrl+E", "Export"),
    ("Ctrl+P", "The decision as a PDF"),
    ("F5", "Read the workbook and its sources again"),
    ("Ctrl+F", "Search the table"),
    ("Ctrl+C", "Copy the cells or the chart"),
    ("Shift+F1", "The manual"),
)


def show_keys(parent: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Keys and mouse")
    form = QFormLayout()
    form.setHorizontalSpacing(24)
    native = QKeySequence.SequenceFormat.NativeText
    everywhere = [(QKeySequence(keys).toString(native), text) for keys, text in _EVERYWHERE]
    for title, lines in (("On the parallel axes", _ON_THE_AXES), ("Everywhere", everywhere)):
        form.addRow(parts.label(title, "title"))
        for keys, text in lines:
            form.addRow(parts.label(keys, "muted"), parts.label(text))
    buttons = parts.row(None, parts.button("Close", dialog.reject))
    dialog.setLayout(parts.column(form, buttons, margins=18))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def show_about(parent: QWidget) -> None:
    detail = (
        "Supply planning on the desktop. It works offline, and your data stays on this computer."
        "\n\nBuilt with Qt for Python and moocore (both under the LGPL), pyqtgraph, HiGHS, pymoo, "
        "Numba, NumPy, SciPy, pandas and openpyxl. The icons are Material Design Icons."
        f"\n\nThe log is {start_log()}"
    )
    messages.tell(parent, f"{NAME} {VERSION}", detail, "information-outline")
