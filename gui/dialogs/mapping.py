"""The dialogs that match a file's sheets and headers to a model's tables and columns."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui import formats
from gui.background import BackgroundTask
from gui.controllers.file_watcher import source_path
from gui.dialogs import files, messages
from gui.dialogs.forms import FormDialog
from gui.theme import theme
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridColumn, GridData
from io_excel.jobs.mappings import remember_answer
from io_excel.jobs.sources import SourceSheet, preview_source, record_source
from solvers.core.problems import Refusal
from solvers.core.questions import Preview, Question, QuestionKind
from solvers.core.schema import Column, Schema, Table
from solvers.core.sources import SOURCES, Source

UNDO_MATCH, KEEP_MATCH = "No, undo the match", "Yes, it is"


def _preview_table(preview: Preview) -> GridData:
    """Turn a sheet's headers and first rows into a grid's content."""
    columns = [
        GridColumn(header, np.array([row[index] for row in preview.rows], dtype=object))
        for index, header in enumerate(preview.headers)
    ]
    return GridData(columns)


class MappingDialog(FormDialog):
    """Asks which sheet or column is meant, and shows the data while the planner decides."""

    def __init__(self, parent: QWidget, question: Question) -> None:
        help = "The answer is remembered for sheets with these headers. Your file is not changed."
        super().__init__(parent, question.text, help, "Use this")
        self.setWindowTitle("Match your data")
        self.resize(900, 500)
        self._question = question
        self.options = QTreeWidget()
        self.options.setHeaderHidden(True)
        self.options.setIndentation(0)
        self.options.setAccessibleName("Answers")
        self.options.setProperty("role", "side")
        for option in question.options:
            is_suggested = option in question.suggested
            item = QTreeWidgetItem(self.options, [option + "  (suggested)" * is_suggested])
            if is_suggested:
                item.setIcon(0, theme.icon("star", "accent"))
        self.preview, self._caption = DataGrid("Preview"), ui.ElidedLabel(role="muted")
        left = ui.card(ui.column(self.options, margins=5))
        left.setFixedWidth(260)
        caption = ui.row(self._caption, margins=(8, 8, 8, 0))
        right = ui.card(ui.column(caption, self.preview, margins=3))
        self.body.addLayout(ui.row(left, (right, 1), spacing=ui.GAP))
        if question.may_decline:
            none = ui.button("None of these", self._answer_none_of_these)
            self.buttons.addButton(none, QDialogButtonBox.ButtonRole.ActionRole)
        self.options.itemSelectionChanged.connect(self._show_preview)
        self.options.itemDoubleClicked.connect(self.confirm.click)
        # With no suggestion nothing is selected, so Enter alone cannot record a wrong match.
        if question.suggested:
            place = question.options.index(question.suggested[0])
            self.options.setCurrentIndex(self.options.model().index(place, 0))
        self.options.setFocus()
        self._show_preview()

    @property
    def answer(self) -> str | None:
        """The option that is selected, or None."""
        chosen = self.options.selectedIndexes()
        return self._question.options[chosen[0].row()] if chosen else None

    def apply(self) -> None:
        """Remember the selected answer, or that none fits, for later readings."""
        remember_answer(self._question, self.answer)

    def _answer_none_of_these(self) -> None:
        """Accept the dialog with no option selected, which is remembered as the answer."""
        self.options.clearSelection()
        self.buttons.accepted.emit()

    def _show_preview(self) -> None:
        """Preview the rows for the selected answer at its column, and enable Use this if any."""
        question = self._question
        preview = question.preview(self.answer)
        self.confirm.setEnabled(self.answer is not None)
        self._caption.setText(f"The first rows of {preview.sheet}")
        self.preview.set_content(_preview_table(preview))
        headers = {QuestionKind.COLUMN: self.answer, QuestionKind.HEADER: question.subject}
        header = headers.get(question.kind)
        if header in preview.headers:
            self.preview.go_to(None, preview.headers.index(header))


class NoWheelComboBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Leave the wheel to scroll the form, so that it changes no match on its way."""
        event.ignore()


class SourceDialog(FormDialog):
    """Takes one table from another file, and matches that file's headers to its columns."""

    def __init__(self, parent: QWidget, workbook: Path, schema: Schema, start: Source) -> None:
        help = "The file is read again at every Refresh. Your workbook stays as it is."
        super().__init__(parent, "Take a table from another file", help, "Use this file")
        self.resize(1040, 600)
        self._workbook, self._schema, self._initial = workbook, schema, start
        self._file: Path | None = None
        self._sheets: tuple[SourceSheet, ...] = ()
        self._task = BackgroundTask(self)
        self.table, self.sheet = NoWheelComboBox(), NoWheelComboBox()
        self.table.addItems([table.name for table in schema.tables])
        self.table.setCurrentText(start.table)
        self.file_name = ui.ElidedLabel("No file yet")
        self.browse = ui.button("Choose…", self._browse_for_file)
        self.only_where = QLineEdit(start.only_where, placeholderText="Such as WERKS=1000")
        self.decimal_mark = make_choice_box(SOURCES.column("Decimal mark"), start.decimal_mark)
        self.date_order = make_choice_box(SOURCES.column("Date order"), start.date_order)
        self.encoding = QLineEdit(start.encoding, placeholderText="As found")
        self.encoding.editingFinished.connect(self._change_encoding)
        self.headers: dict[str, QComboBox] = {}
        self.preview = DataGrid("Preview")
        self.preview.when_empty = "Choose a file to see its first rows."
        self._columns = QFormLayout()
        self._build_layout()
        self.table.activated.connect(self._start_preview)
        self.sheet.activated.connect(self._build_header_boxes)
        self.confirm.setEnabled(False)
        if start.file:
            self.set_file(source_path(workbook, start))

    def set_file(self, file: Path) -> None:
        """Take that file as the source, and read its preview in the background."""
        self._file = file
        self.file_name.setText(file.name)
        self._start_preview()

    def apply(self) -> None:
        """Record the source for the workbook.

        Raises `Refusal` where a required column has no header, or a header is chosen twice.
        """
        sheet = self._sheets[self.sheet.currentIndex()]
        chosen = {
            name: box.currentText() for name, box in self.headers.items() if box.currentData()
        }
        for column in self._table.columns:
            is_needed = column.required and self._table.grid is None and column.unless not in chosen
            if is_needed and column.name not in chosen and not column.inherits_from:
                raise Refusal(f"Choose the header that holds {column.name}.")
        if twice := [each for each in chosen.values() if list(chosen.values()).count(each) > 1]:
            raise Refusal(f"{twice[0]} is chosen for two columns. Choose it for one only.")
        source = Source(
            self._table.name,
            str(self._file),
            sheet.preview.sheet if len(self._sheets) > 1 else "",
            {name: header for name, header in chosen.items() if sheet.found.get(name) != header},
            self.only_where.text().strip(),
            self.decimal_mark.currentData(),
            self.date_order.currentData(),
            self.encoding.text().strip(),
        )
        record_source(self._workbook, source)

    @property
    def _table(self) -> Table:
        """The schema's table that is chosen in the Table box."""
        return self._schema.table(self.table.currentText())

    def _build_layout(self) -> None:
        form = QFormLayout()
        form.addRow("Table", self.table)
        form.addRow("File", ui.row(self.file_name, None, self.browse))
        for name, editor in (
            ("Sheet", self.sheet),
            ("Only where", self.only_where),
            ("Decimal mark", self.decimal_mark),
            ("Date order", self.date_order),
            ("Encoding", self.encoding),
        ):
            editor.setToolTip(formats.tooltip(SOURCES.column(name).help))
            form.addRow(name, editor)
        heading = ui.label("Which header holds each column", "heading")
        columns = ui.column(form, 8, heading, self._columns, None, margins=(0, 0, 8, 0))
        left, right = ui.scrolled(columns), ui.card(ui.column(self.preview, margins=4))
        left.setFixedWidth(400)
        self.body.addLayout(ui.row(left, (right, 1)))

    def _browse_for_file(self) -> None:
        """Ask for the source's file, and preview it."""
        folder = (self._file or self._workbook).parent
        if file := files.ask_to_open(self, "Choose the file", folder, files.SOURCE_FILTER):
            self.set_file(file)

    def _change_encoding(self) -> None:
        """Read the preview again if another encoding was typed."""
        if self.encoding.isModified():
            self.encoding.setModified(False)
            self._start_preview()

    def _start_preview(self) -> None:
        """Clear the preview, and read the file's sheets for the chosen table in the background."""
        if (file := self._file) is not None:
            table, encoding = self._table, self.encoding.text().strip()
            self._show_sheets(())
            self.preview.when_empty = "Reading…"
            self._task.run(
                lambda: preview_source(file, table, encoding),
                self._show_sheets,
                self._show_read_failure,
            )

    def _show_read_failure(self, error: Exception) -> None:
        """Show in the error line why the file was not read, and remove the grid's "Reading…"."""
        self.preview.when_empty = ""
        self.preview.viewport().update()
        self.show_error(messages.error_text(error))

    def _show_sheets(self, sheets: tuple[SourceSheet, ...]) -> None:
        """List the file's sheets, clear any error, and rebuild the header boxes.

        With no sheets, the dialog cannot be confirmed.
        """
        self._sheets = sheets
        self.show_error("")
        self.sheet.clear()
        self.sheet.addItems([sheet.preview.sheet for sheet in sheets])
        self.sheet.setCurrentText(self._initial.sheet)
        self.confirm.setEnabled(bool(sheets))
        self._build_header_boxes()

    def _build_header_boxes(self) -> None:
        """Preview the chosen sheet, and make a box for each column in which to pick its header."""
        while self._columns.rowCount():
            self._columns.removeRow(0)
        self.headers = {}
        if not self._sheets:
            self.preview.set_content(GridData())
            return
        sheet = self._sheets[self.sheet.currentIndex()]
        self.preview.set_content(_preview_table(sheet.preview))
        earlier = self._initial.columns if self._initial.table == self._table.name else {}
        for column in self._table.columns:
            if not column.derived:
                self.headers[column.name] = box = self._make_header_box(column, sheet)
                if earlier.get(column.name) in sheet.preview.headers:
                    box.setCurrentText(earlier[column.name])
                name = ui.label(column.name, "heading" if column.required else "")
                self._columns.addRow(name, box)

    def _make_header_box(self, column: Column, sheet: SourceSheet) -> QComboBox:
        """Make the box that picks a column's header. Only a required column starts on a guess."""
        box, headers = NoWheelComboBox(), sheet.preview.headers
        box.setAccessibleName(column.name)
        box.setToolTip(formats.tooltip(column.help))
        suggested = sheet.suggested.get(column.name, ())
        if column.name not in sheet.found:
            box.addItem(f"Not used (perhaps {suggested[0]})" if suggested else "Not used", False)
        for header in dict.fromkeys(filter(None, (*suggested, *headers))):
            box.addItem(header, True)
        # A wrong guess for an optional column would be easily missed.
        if start := sheet.found.get(column.name) or (column.required and next(iter(suggested), "")):
            box.setCurrentText(start)
        box.textActivated.connect(
            lambda text: self.preview.go_to(None, headers.index(text) if text in headers else None)
        )
        return box


def make_choice_box(column: Column, value: str) -> QComboBox:
    """Make a drop-down of blank and the column's choices, with `value` selected."""
    box = NoWheelComboBox()
    box.addItem(formats.blank_meaning(column).capitalize(), "")
    for choice in column.choices:
        box.addItem(choice.capitalize(), choice)
    box.setCurrentIndex(max(0, box.findData(value)))
    return box
