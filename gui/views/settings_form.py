"""The settings in force, each with its help."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gui import formats
from gui.widgets import parts
from gui.widgets.heading import Heading
from solvers.core.problems import Problem, Severity
from solvers.core.schema import SETTINGS

if TYPE_CHECKING:
    from solvers.core.book import Book


class SettingsForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        heading = Heading()
        heading.say(SETTINGS, "Change them on the workbook's Settings sheet. Grey is a default.")
        self.boxes: dict[str, QLineEdit] = {}
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(2, 1)
        self._area = parts.scrolled(parts.column(self._grid, None, margins=(14, 4, 14, 12)))
        self.setLayout(parts.column(heading, self._area, margins=1, spacing=0))

    def show_book(self, book: Book, problems: Sequence[Problem]) -> None:
        parts.empty(self._grid)
        faults = {
            problem.place.column: problem.message
            for problem in problems
            if problem.place.table == SETTINGS and problem.severity is Severity.ERROR
        }
        self.boxes = {}
        for line, setting in enumerate(book.schema.settings):
            box = QLineEdit(formats.in_full(book.settings.get(setting.name), setting.kind))
            box.setReadOnly(True)
            box.setFixedWidth(210)
            box.setAccessibleName(setting.name)
            fault = faults.get(setting.name)
            box.setPlaceholderText("" if fault else formats.when_blank(setting))
            help = parts.label(fault or setting.help, "error" if fault else "muted", wraps=True)
            for place, widget in enumerate((parts.label(formats.titled(setting)), box, help)):
                self._grid.addWidget(widget, line, place)
            self.boxes[setting.name] = box

    def go_to(self, name: str | None) -> None:
        for setting, box in self.boxes.items():
            parts.set_role(box, "found" if setting == name else "")
        if name in self.boxes:
            self._area.ensureWidgetVisible(self.boxes[name])
