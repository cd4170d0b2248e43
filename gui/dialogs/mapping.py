"""Asks which sheet or column is meant, and shows the data while the planner decides."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QWidget

from gui.dialogs.form_dialog import FormDialog
from gui.theme import theme
from gui.widgets import parts
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Field, Sheet
from io_excel.jobs.mappings import remember_answer
from solvers.core.questions import Preview, Question, QuestionKind


def sheet_of(preview: Preview) -> Sheet:
    return Sheet(
        [
            Field(header, np.array([row[place] for row in preview.rows], dtype=object))
            for place, header in enumerate(preview.headers)
        ]
    )


class MappingDialog(FormDialog):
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
        self.preview, self._caption = Grid("Preview"), parts.Line(role="muted")
        left = parts.card(parts.column(self.options, margins=5))
        left.setFixedWidth(260)
        right = parts.column(
            parts.row(self._caption, margins=(8, 8, 8, 0)), self.preview, margins=3
        )
        panes = parts.row(left, spacing=parts.GAP)
        panes.addWidget(parts.card(right), 1)
        self.body.addLayout(panes)
        if question.may_decline:
            none = parts.button("None of these", self._decline)
            self.buttons.addButton(none, QDialogButtonBox.ButtonRole.ActionRole)
        self.options.itemSelectionChanged.connect(self._show)
        self.options.itemDoubleClicked.connect(self.confirm.click)
        # With no suggestion nothing is selected, so Enter alone cannot record a wrong match.
        if question.suggested:
            place = question.options.index(question.suggested[0])
            self.options.setCurrentIndex(self.options.model().index(place, 0))
        self.options.setFocus()
        self._show()

    @property
    def answer(self) -> str | None:
        chosen = self.options.selectedIndexes()
        return self._question.options[chosen[0].row()] if chosen else None

    def apply(self) -> None:
        remember_answer(self._question, self.answer)

    def _decline(self) -> None:
        self.options.clearSelection()
        self.buttons.accepted.emit()

    def _show(self) -> None:
        question = self._question
        preview = question.preview(self.answer)
        self.confirm.setEnabled(self.answer is not None)
        self._caption.setText(f"The first rows of {preview.sheet}")
        self.preview.show_sheet(sheet_of(preview))
        header = {QuestionKind.COLUMN: self.answer, QuestionKind.HEADER: question.subject}.get(
            question.kind
        )
        if header in preview.headers:
            self.preview.go_to(None, preview.headers.index(header))
