"""Takes one table from another file, and matches that file's headers to its columns."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from gui import formats
from gui.background import Background
from gui.dialogs import files, messages
from gui.dialogs.form_dialog import FormDialog
from gui.dialogs.mapping import sheet_of
from gui.flows.watching import source_path
from gui.widgets import parts
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Sheet
from io_excel.jobs.sources import SourceSheet, preview_source, record_source
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Schema, Table
from solvers.core.sources import SOURCES, Source


class _Box(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the form. It must not change a match on its way."""
        event.ignore()


class SourceDialog(FormDialog):
    def __init__(self, parent: QWidget, workbook: Path, schema: Schema, start: Source) -> None:
        help = "The file is read again at every Refresh. Your workbook stays as it is."
        super().__init__(parent, "Take a table from another file", help, "Use this file")
        self.resize(1040, 600)
        self._workbook, self._schema, self._start = workbook, schema, start
        self._file: Path | None = None
        self._sheets: tuple[SourceSheet, ...] = ()
        self._reading = Background(self)
        self.table, self.sheet = _Box(), _Box()
        self.table.addItems([table.name for table in schema.tables])
        self.table.setCurrentText(start.table)
        self.file_name = parts.Line("No file yet")
        self.browse = parts.button("Choose…", self._browse)
        self.only_where = QLineEdit(start.only_where, placeholderText="Such as WERKS=1000")
        self.decimal_mark = _choices(SOURCES.column("Decimal mark"), start.decimal_mark)
        self.date_order = _choices(SOURCES.column("Date order"), start.date_order)
        self.headers: dict[str, QComboBox] = {}
        self.preview = Grid("Preview")
        self.preview.when_empty = "Choose a file to see its first rows."
        self._columns = QFormLayout()
        self._lay_out()
        self.table.activated.connect(self._read)
        self.sheet.activated.connect(self._match)
        self.confirm.setEnabled(False)
        if start.file:
            self.take(source_path(workbook, start))

    def take(self, file: Path) -> None:
        self._file = file
        self.file_name.setText(file.name)
        self._read()

    def apply(self) -> None:
        sheet = self._sheets[self.sheet.currentIndex()]
        chosen = {
            name: box.currentText() for name, box in self.headers.items() if box.currentData()
        }
        for column in self._table.columns:
            is_needed = column.required and self._table.grid is None and column.unless not in chosen
            if is_needed and column.name not in chosen:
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
        )
        record_source(self._workbook, source)

    @property
    def _table(self) -> Table:
        return self._schema.table(self.table.currentText())

    def _lay_out(self) -> None:
        form = QFormLayout()
        file = parts.row(self.file_name, None, self.browse)
        form.addRow("Table", self.table)
        form.addRow("File", file)
        for name, editor in (
            ("Sheet", self.sheet),
            ("Only where", self.only_where),
            ("Decimal mark", self.decimal_mark),
            ("Date order", self.date_order),
        ):
            editor.setToolTip(formats.tooltip(SOURCES.column(name).help))
            form.addRow(name, editor)
        heading = parts.label("Which header holds each column", "heading")
        left = parts.scrolled(
            parts.column(form, 8, heading, self._columns, None, margins=(0, 0, 8, 0))
        )
        left.setFixedWidth(400)
        panes = parts.row(left)
        panes.addWidget(parts.card(parts.column(self.preview, margins=4)), 1)
        self.body.addLayout(panes)

    def _browse(self) -> None:
        folder = (self._file or self._workbook).parent
        if file := files.to_open(self, "Choose the file", folder, files.EXPORTS):
            self.take(file)

    def _read(self) -> None:
        if (file := self._file) is not None:
            table = self._table
            self._show(())
            self.preview.when_empty = "Reading…"
            self._reading.run(lambda: preview_source(file, table), self._show, self._fail)

    def _fail(self, error: Exception) -> None:
        self.preview.when_empty = ""
        self.preview.viewport().update()
        self.complain(messages.explain(error))

    def _show(self, sheets: tuple[SourceSheet, ...]) -> None:
        self._sheets = sheets
        self.complain("")
        self.sheet.clear()
        self.sheet.addItems([sheet.preview.sheet for sheet in sheets])
        self.sheet.setCurrentText(self._start.sheet)
        self.confirm.setEnabled(bool(sheets))
        self._match()

    def _match(self) -> None:
        while self._columns.rowCount():
            self._columns.removeRow(0)
        self.headers = {}
        if not self._sheets:
            self.preview.show_sheet(Sheet())
            return
        sheet = self._sheets[self.sheet.currentIndex()]
        self.preview.show_sheet(sheet_of(sheet.preview))
        earlier = self._start.columns if self._start.table == self._table.name else {}
        for column in self._table.columns:
            if not column.derived:
                self.headers[column.name] = box = self._header_box(column, sheet)
                if earlier.get(column.name) in sheet.preview.headers:
                    box.setCurrentText(earlier[column.name])
                name = parts.label(column.name, "heading" if column.required else "")
                self._columns.addRow(name, box)

    def _header_box(self, column: Column, sheet: SourceSheet) -> QComboBox:
        """Only a required column starts on a suggestion: a wrong optional one is easily missed."""
        box, headers = _Box(), sheet.preview.headers
        box.setAccessibleName(column.name)
        box.setToolTip(formats.tooltip(column.help))
        suggested = sheet.suggested.get(column.name, ())
        if column.name not in sheet.found:
            box.addItem(f"Not used (perhaps {suggested[0]})" if suggested else "Not used", False)
        for header in dict.fromkeys(filter(None, (*suggested, *headers))):
            box.addItem(header, True)
        if start := sheet.found.get(column.name) or (column.required and next(iter(suggested), "")):
            box.setCurrentText(start)
        box.textActivated.connect(
            lambda text: self.preview.go_to(None, headers.index(text) if text in headers else None)
        )
        return box


def _choices(column: Column, value: str) -> QComboBox:
    box = _Box()
    box.addItem(formats.when_blank(column).capitalize(), "")
    for choice in column.choices:
        box.addItem(choice.capitalize(), choice)
    box.setCurrentIndex(max(0, box.findData(value)))
    return box
