"""The dialog that leads from ERP exports to a saved plant workbook, and changes one later."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QTabBar, QWidget

from gui.background import BackgroundTask
from gui.dialogs import files, messages
from gui.dialogs.mapping import KEEP_MATCH, UNDO_MATCH
from gui.screen_fit import FittedDialog
from gui.state.plant_draft import DraftState
from gui.views.book_editor import BookEditor
from gui.views.exports_pane import ExportsPane
from gui.views.problem_list import ProblemList, count_by_severity
from gui.widgets import ui
from gui.widgets.notice import Notice
from io_excel.jobs.exports import Export
from io_excel.jobs.plant_draft import PlantDraft
from io_excel.jobs.plant_saving import NotInPlace, save_as_new, save_in_place
from solvers.core.problems import Place, Problem, Severity
from solvers.core.questions import Question
from solvers.core.schema import SETTINGS
from solvers.core.sources import SOURCES

EXPORTS = "Exports"
SETTINGS_HINT = "Check Currency and Working days. A Start date of today moves on each morning."
SAVE_AS_NEW = "Save as a new workbook…"


class PlantDialog(FittedDialog):
    saved = Signal(object)
    """Fires with the workbook's path, once it is written and the dialog has closed."""

    def __init__(self, parent: QWidget, draft: PlantDraft, folder: Path) -> None:
        super().__init__(parent)
        self._workbook, self._folder = draft.workbook, folder
        self.setWindowTitle(
            f"Edit {draft.workbook.name}" if draft.workbook else "New from ERP exports"
        )
        self.resize(min(1280, parent.width() - 30), min(860, parent.height() - 30))
        self.setAcceptDrops(True)
        self.state = state = DraftState(self, draft)
        self.writing = BackgroundTask(self)
        setup = draft.model.plant_setup
        self._hints = {SETTINGS: SETTINGS_HINT, **setup.own_tables} if setup else {SETTINGS: ""}
        self.exports = ExportsPane(state, folder)
        self.editor = BookEditor(state.edited, of_plan=False, hints=self._hints)
        self.steps = QTabBar(expanding=False)
        self._build_layout()
        self.steps.currentChanged.connect(self._show_step)
        self.editor.side.chosen.connect(lambda item: self._mark_step(item.name))
        self.problems.place_chosen.connect(self.go_to)
        self.exports.refused.connect(self._show_error)
        state.failed.connect(lambda error: self._show_error(messages.error_text(error)))
        state.exports_changed.connect(self._list_steps)
        state.exports_changed.connect(lambda: self.question.show_text(""))
        state.checked.connect(self._show_check)
        for task in (state.checking, self.exports.reading, self.writing):
            task.busy_changed.connect(self._update_buttons)
        self.finished.connect(self.deleteLater)
        self._list_steps()

    def show_table(self, name: str) -> None:
        """Show the settings, one of the workbook's own tables, or the export that holds a table."""
        if name and name != SOURCES.name:
            self.go_to(Place(table=name))

    def go_to(self, place: Place) -> None:
        """Show the export, or the cell of an own table, that a problem is about."""
        if self.exports.go_to(place) or place.sheet == SOURCES.name:
            self.steps.setCurrentIndex(0)
        elif place.table:
            self._mark_step(place.table)
            self._pages.setCurrentWidget(self.editor)
            self.editor.go_to(place)
            self.editor.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(files.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        """Add the dropped files and folders to the exports."""
        event.accept()
        self.steps.setCurrentIndex(0)
        self.exports.add(files.dropped_paths(event.mimeData()))

    def reject(self) -> None:
        """Close, after asking if something typed would be lost. Not while the file is written."""
        detail = "They have not been saved."
        if not self.writing.is_busy and (
            not self.state.has_typed_changes
            or messages.ask(self, "Drop your changes?", detail, "Drop them")
        ):
            super().reject()

    def _build_layout(self) -> None:
        self._pages = ui.stack(self.exports, self.editor)
        self.question = Notice()
        self.problems, self.status = ProblemList(), ui.ElidedLabel(role="heading")
        self._problem_card = ui.card(ui.column(self.problems, margins=5))
        split = ui.Splitter("plant", True, (self._pages, 82), (self._problem_card, 18))
        self.error = ui.label(role="error", wraps=True)
        self.error.hide()
        self.next = ui.button("Next", self._go_on)
        self.save = ui.button("Save" if self._workbook else "Save the workbook…", self._save)
        self.editor.commit_cell_before(self.next, self.save)
        buttons = ui.row((self.status, 1), ui.button("Cancel", self.reject), self.next, self.save)
        self.setLayout(ui.column(self.steps, self.question, split, self.error, buttons, margins=12))

    def _list_steps(self) -> None:
        """Have a step for the exports, and one for each table that no export holds."""
        elsewhere = {source.table for source in self.state.draft.sources}
        self.editor.hide_tables(elsewhere)
        names = [EXPORTS, *(name for name in self._hints if name not in elsewhere)]
        if names != self._step_names():
            self.steps.blockSignals(True)
            while self.steps.count():
                self.steps.removeTab(0)
            for number, name in enumerate(names, 1):
                self.steps.setTabData(self.steps.addTab(f"{number}. {name}"), name)
            self.steps.blockSignals(False)
        self._update_buttons()

    def _step_names(self) -> list[str]:
        return [self.steps.tabData(index) for index in range(self.steps.count())]

    def _show_step(self, index: int) -> None:
        """Show the exports, or a table at its first error."""
        if index:
            table = self.steps.tabData(index)
            places = (error.place for error in self._errors() if error.place.table == table)
            self.go_to(next(places, Place(table=table)))
        else:
            self._pages.setCurrentWidget(self.exports)
        self._update_buttons()

    def _mark_step(self, table: str) -> None:
        """Mark the step of a table that is shown by other means. The last stands for any other."""
        names = self._step_names()
        self.steps.blockSignals(True)
        self.steps.setCurrentIndex(names.index(table) if table in names else len(names) - 1)
        self.steps.blockSignals(False)
        self._update_buttons()

    def _go_on(self) -> None:
        """Go to the next step, but first through the exports that need a look."""
        if self.steps.currentIndex() or not self.exports.show_next_doubtful():
            self.steps.setCurrentIndex(self.steps.currentIndex() + 1)

    def _update_buttons(self) -> None:
        """Say what is going on, and make Next the main button until the last step."""
        check, is_last = self.state.check, self.steps.currentIndex() == self.steps.count() - 1
        has_data = bool(self.state.exports or self._workbook)
        leads_on = not (is_last or self._workbook)
        self.next.setVisible(leads_on)
        self.next.setEnabled(has_data)
        self.save.setEnabled(has_data and not self.writing.is_busy)
        ui.set_role(self.next, "primary")
        ui.set_role(self.save, "" if leads_on else "primary")
        self._problem_card.setVisible(has_data)
        if self.writing.is_busy:
            self.status.setText("Saving…")
        elif self.exports.reading.is_busy or self.state.checking.is_busy:
            self.status.setText("Checking…" * has_data)
        elif check is not None and has_data:
            counts = count_by_severity(check.opened.problems)
            ready = "Ready to run" if check.opened.is_usable else "Click an error to mend it"
            self.status.setText("  ·  ".join(filter(None, (ready, counts))))

    def _show_check(self) -> None:
        check = self.state.check
        assert check is not None
        self.problems.show_problems(check.opened.problems)
        self.editor.mark_problems(check.opened.problems)
        self._show_error("")
        self._update_buttons()
        asked = [each for each in check.opened.questions if each.doubted or each.blocking]
        for question in sorted(asked, key=lambda each: not each.doubted):
            if export := self.state.export_asked_about(question):
                self._ask(question, export)
                return
        self.question.show_text("")

    def _ask(self, question: Question, export: Export) -> None:
        """Show the reader's question at the top. A doubted match is undone with one click."""

        def show() -> None:
            self.steps.setCurrentIndex(0)
            self.exports.show_export(export)

        state, text = self.state, f"{export.title}: {question.text}"
        if question.doubted:
            self.question.show_text(text, UNDO_MATCH, partial(state.undo_doubted_match, question))
            self.question.offer_also(KEEP_MATCH, partial(state.keep_doubted_match, question))
        else:
            self.question.show_text(f"{text} Choose under Read as.", "Show the file", show)

    def _errors(self) -> list[Problem]:
        problems = self.state.check.opened.problems if self.state.check else ()
        return [each for each in problems if each.severity is Severity.ERROR]

    def _show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))

    def _save(self) -> None:
        """Save once the last cell is entered and checked, after asking if there are errors."""
        QTimer.singleShot(0, self, self._save_when_checked)

    def _save_when_checked(self) -> None:
        if self.state.checking.is_busy or self.exports.reading.is_busy:
            self.save.setEnabled(False)
            QTimer.singleShot(50, self, self._save_when_checked)
            return
        if errors := self._errors():
            headline = f"No plan can be made yet: {count_by_severity(errors)}."
            detail = f"{errors[0]}\n\nYou can also save now, and mend it later with Edit."
            answer = messages.ask(self, headline, detail, "Show me", "Save anyway")
            if answer == "Show me":
                self.go_to(errors[0].place)
            if answer != "Save anyway":
                return
        if self._workbook is None:
            self._save_as_new()
        else:
            self._write(partial(save_in_place, self.state.draft), self._workbook)

    def _save_as_new(self) -> None:
        """Ask for a path, at first beside the workbook or its exports, and write there."""
        draft = self.state.draft
        beside = self._workbook or next((Path(each.file) for each in draft.sources), None)
        folder = beside.parent if beside else self._folder
        name = f"{self._workbook.stem} 2" if self._workbook else "Plant"
        if path := files.ask_save_path(self, "Save the plant workbook", folder, name, ".xlsx"):
            self._write(partial(save_as_new, draft, path), path)

    def _write(self, write: Callable[[], None], path: Path) -> None:
        def close(_: None) -> None:
            self.accept()
            self.saved.emit(path)

        self.writing.run(write, close, partial(self._offer_new_workbook, path))

    def _offer_new_workbook(self, path: Path, error: Exception) -> None:
        """Say why the file was not written, and offer another, so that nothing typed is lost."""
        detail = messages.error_text(error)
        if isinstance(error, NotInPlace):
            detail = (
                f"It stays as it is, because {error}. A new workbook takes the values that you see "
                "here and the sources, but none of your other sheets."
            )
        if messages.ask(self, f"{path.name} was not written.", detail, SAVE_AS_NEW):
            self._save_as_new()
