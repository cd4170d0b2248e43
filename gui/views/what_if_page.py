"""The data and the settings to change, the changes so far, and what is wrong with them."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QListWidget

from gui import formats
from gui.dialogs.forms import ShortcutDialog
from gui.session import LazyPage, Session
from gui.views.book_editor import BookEditor
from gui.views.problem_list import ProblemList, count_by_severity
from gui.widgets import ui
from gui.widgets.clipboard import copy_lines_as_text
from io_excel.jobs.opened import Opened
from solvers.core.problems import Severity
from solvers.decision.what_if import what_if_templates


class WhatIfPage(LazyPage):
    def __init__(self, session: Session) -> None:
        what_if = session.what_if
        super().__init__(session, what_if.changed, session.studies.changed)
        self._workbook: Opened | None = None
        self.editor = BookEditor(what_if.edited, of_plan=False)
        self._shortcuts, self.status = ui.row(), ui.ElidedLabel(role="muted")
        self.run = ui.button("Run the what-if", self._confirm_and_run_what_if, "primary", "play")
        self.clear = ui.button("Undo all", self._undo_all, "link")
        title = ui.label("What if", "title")
        top = ui.row(4, title, 6, self._shortcuts, 6, self.status, None, self.run)
        self.changes, self.problems = QListWidget(), ProblemList()
        self.changes.setAccessibleName("Changes")
        copy_lines_as_text(self.changes)
        self.changes.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self._count = ui.ElidedLabel(role="heading")
        self._problem_counts = ui.ElidedLabel(role="heading")
        self._problem_counts.setMinimumHeight(self.clear.sizeHint().height())
        cards = [
            ui.card(ui.column(ui.row(4, *heading), body, margins=5, spacing=0))
            for heading, body in (
                ((self._count, None, self.clear), self.changes),
                ((self._problem_counts,), self.problems),
            )
        ]
        below = ui.Splitter("below the what-if", False, (cards[0], 40), (cards[1], 60))
        split = ui.Splitter("what if", True, (self.editor, 76), (below, 24))
        self.setLayout(ui.column(top, split, spacing=ui.GAP))
        self.editor.commit_cell_before(self.run, self.clear)
        self.setFocusProxy(self.editor)
        self.problems.place_chosen.connect(self.editor.go_to)

    def refresh(self) -> None:
        """List the changes, update Run, and show the problems that they add once checked."""
        what_if = self.session.what_if
        edits, checked = what_if.edited.edits, what_if.checked
        if what_if.workbook is not self._workbook:
            self._build_shortcut_buttons()
        self.changes.clear()
        self.changes.addItems([edit.title for edit in reversed(edits)])
        self._count.setText(formats.counted(len(edits), "change") if edits else "No changes yet")
        self.clear.setEnabled(bool(edits))
        is_ready = bool(edits) and checked is not None and checked.is_usable
        self.run.setEnabled(is_ready and not self.session.studies.running)
        if checked is None:
            self._problem_counts.setText("Checking…")
            return
        known = {each.message for each in what_if.workbook.problems} if what_if.workbook else set()
        found = [
            each
            for each in checked.problems
            if each.severity is not Severity.NOTE and each.message not in known
        ]
        self._problem_counts.setText(count_by_severity(found) or "No new problems")
        self.problems.show_problems(found)
        self.editor.mark_problems(found)
        self.status.setText(
            "Your file is never changed." if checked.is_usable else "Mend the errors, or undo."
        )

    def forget(self) -> None:
        self._workbook = None

    def _build_shortcut_buttons(self) -> None:
        """Make a button for each ready-made what-if that the present workbook allows."""
        what_if = self.session.what_if
        self._workbook, book = what_if.workbook, what_if.edited.book
        ui.clear_layout(self._shortcuts)
        for shortcut in what_if_templates(book) if book else ():
            ask = partial(self._open_shortcut_dialog, shortcut.title)
            self._shortcuts.addWidget(ui.button(f"{shortcut.title}…", ask))

    def _open_shortcut_dialog(self, title: str) -> None:
        """Open the dialog of the shortcut with that title, with choices from the edited data."""
        edited = self.session.what_if.edited
        for shortcut in what_if_templates(edited.book) if edited.book else ():
            if shortcut.title == title:
                ShortcutDialog(self, shortcut, edited).open()

    def _undo_all(self) -> None:
        """Undo every change to the data, keeping them for Redo."""
        edited = self.session.what_if.edited
        edited.undo(len(edited.edits))

    def _confirm_and_run_what_if(self) -> None:
        """Search the edited data, after asking if edits to a plan would be lost."""
        if self.session.may_drop_edited_plan():
            self.session.what_if.run()
