"""A form made from declared columns: the parameters of a method or of an action."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QFormLayout, QLineEdit, QWidget

from gui import formats
from gui.dialogs import files
from gui.preferences import Preferences
from gui.widgets import ui
from io_excel.jobs.cell_checks import parse_value
from solvers.core.schema import Column, Kind

Editor = QCheckBox | QComboBox | QDateEdit | QLineEdit


class ParameterForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.editors: dict[str, Editor] = {}
        self._columns: Sequence[Column] = ()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)

    def set_columns(self, columns: Sequence[Column], day: datetime.date | None = None) -> None:
        """Rebuild the form with an editor for each column. A date with no default shows `day`."""
        ui.clear_layout(self._form)
        self._columns = columns
        self.editors = {column.name: _make_editor(column, day) for column in columns}
        for column in columns:
            editor = self.editors[column.name]
            editor.setToolTip(formats.tooltip(column.help))
            editor.setAccessibleName(column.name)
            title = ui.label(formats.column_title(column))
            if column.names_workbook and isinstance(editor, QLineEdit):
                browse = ui.button("Browse…", partial(self._browse_for_workbook, editor))
                self._form.addRow(title, ui.row(editor, browse))
            else:
                self._form.addRow(title, editor)
        self.setVisible(bool(columns))

    def add_row(self, title: str, editor: QWidget) -> None:
        """Add an editor of the caller's own, in line with the others."""
        editor.setAccessibleName(title)
        self._form.addRow(ui.label(title), editor)

    def values(self) -> dict[str, Any]:
        """Return the parsed values that are filled in, by name. May raise `Refusal`."""
        values = {each.name: _read_editor(each, self.editors[each.name]) for each in self._columns}
        return {name: value for name, value in values.items() if value is not None}

    def _browse_for_workbook(self, editor: QLineEdit) -> None:
        """Ask for a workbook, and put its path into the editor."""
        if path := files.ask_to_open(self, "Choose the workbook", Preferences().folder()):
            editor.setText(str(path))


def _make_editor(column: Column, day: datetime.date | None) -> Editor:
    """Make a tick box, drop-down, date box or text box, for the column's kind and default.

    A date with no default starts on `day`, or else today.
    """
    if column.kind is Kind.YES_NO:
        tick = QCheckBox()
        tick.setChecked(bool(column.default))
        return tick
    if column.kind is Kind.CHOICE:
        box = QComboBox()
        box.addItems(column.choices)
        box.setCurrentText(column.default or "")
        return box
    if column.kind is Kind.DATE:
        day = column.default or day or datetime.date.today()
        calendar = QDateEdit(QDate(day.year, day.month, day.day))
        calendar.setCalendarPopup(True)
        calendar.setDisplayFormat(formats.date_pattern())
        return calendar
    return QLineEdit(placeholderText=formats.blank_meaning(column))


def _read_editor(column: Column, editor: Editor) -> Any:
    """Return an editor's value, parsed for its column. None if blank. May raise `Refusal`."""
    if isinstance(editor, QCheckBox):
        return editor.isChecked()
    if isinstance(editor, QComboBox):
        return editor.currentText()
    if isinstance(editor, QDateEdit):
        return editor.date().toPython()
    text = editor.text()
    if column.names_workbook:  # A path keeps its spaces.
        return text or None
    return parse_value(column, delocalise(column, text))


def delocalise(column: Column, text: str) -> str:
    """Rewrite a date or number typed in this locale so that any reader takes it the same way."""
    if column.kind is Kind.DATE:
        pattern = formats.date_pattern().replace("dd", "d").replace("MM", "M")
        date = QLocale().toDate(text.strip(), pattern)
        return date.toString("yyyy-MM-dd") if date.isValid() else text
    if column.kind.is_numeric and (number := formats.parse_number(text)) is not None:
        # The locale has settled the decimal mark. A fourth decimal keeps 1.250 from being 1,250.
        text = formats.editable_text(number).replace(QLocale().decimalPoint(), ".")
        text += "0" * (text[-4:-3] == ".")
    return text
