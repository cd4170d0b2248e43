"""A plant workbook that is being made or changed, checked again after every change."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from gui.background import BackgroundTask
from gui.state.edited_book import EditedBook
from io_excel.jobs.exports import Export, is_about, with_match
from io_excel.jobs.mappings import remember_answer
from io_excel.jobs.plant_draft import DraftCheck, PlantDraft, check_draft
from solvers.core.plant_setup import Proposal, follow_proposal
from solvers.core.questions import Question


class DraftState(QObject):
    exports_changed = Signal()
    checked = Signal()
    """Fires once `check` is that of the draft as it stands."""
    failed = Signal(object)
    """Fires with the error that kept the draft from being checked."""

    def __init__(self, parent: QObject, draft: PlantDraft) -> None:
        super().__init__(parent)
        self._first, self.exports = draft, draft.exports
        self._earlier_exports: list[tuple[Export, ...]] = []
        self._proposal = Proposal()
        self.check: DraftCheck | None = None
        self.checking = BackgroundTask(self)
        self.edited = EditedBook(self)
        self.edited.changed.connect(self._start_check)
        self.edited.reset(draft.start)

    @property
    def draft(self) -> PlantDraft:
        return replace(self._first, exports=self.exports, edits=tuple(self.edited.edits))

    @property
    def can_undo_exports(self) -> bool:
        return bool(self._earlier_exports)

    @property
    def has_typed_changes(self) -> bool:
        """Whether the planner has changed anything. What was only proposed can be had again."""
        return self.can_undo_exports or any(e.title != Proposal.TITLE for e in self.edited.edits)

    def set_exports(self, exports: Sequence[Export]) -> None:
        self._earlier_exports.append(self.exports)
        self._show_exports(tuple(exports))

    def replace_export(self, old: Export, new: Export) -> None:
        self.set_exports([new if each is old else each for each in self.exports])

    def undo_exports(self) -> None:
        """Take back the last change to the exports or their matches."""
        self._show_exports(self._earlier_exports.pop())

    def export_asked_about(self, question: Question) -> Export | None:
        table = self._first.model.schema.table(question.table)
        return next((each for each in self.exports if is_about(question, each, table)), None)

    def undo_doubted_match(self, question: Question) -> None:
        """Give an export the matches that it had before the doubted one, or else just drop that."""
        if (export := self.export_asked_about(question)) is None:
            return
        earlier = (
            each
            for exports in reversed(self._earlier_exports)
            for each in exports
            if (each.sheet, each.source.table) == (export.sheet, question.table)
            and each.source.columns.get(question.doubted) != question.subject
            and export.source.columns.get(question.doubted) == question.subject
        )
        if before := next(earlier, None):
            source = replace(export.source, columns=before.source.columns)
            mended = replace(export, source=source, guessed=before.guessed)
        else:
            table = self._first.model.schema.table(question.table)
            mended = with_match(export, table, question.subject, next(iter(question.suggested), ""))
        self.replace_export(export, mended)

    def keep_doubted_match(self, question: Question) -> None:
        """Remember that the doubted match is right. May raise `Refusal`."""
        remember_answer(question, question.doubted)
        self._start_check()

    def _show_exports(self, exports: tuple[Export, ...]) -> None:
        self.exports = exports
        self._start_check()
        self.exports_changed.emit()

    def _start_check(self) -> None:
        draft = self.draft
        self.checking.run(lambda: check_draft(draft), self._take_check, self.failed.emit)

    def _take_check(self, check: DraftCheck) -> None:
        """Add the rows that the exports call for and check again, or else publish the check."""
        assert self.edited.book is not None
        before, self._proposal = self._proposal, check.proposal
        if edit := follow_proposal(self.edited.book, before, check.proposal):
            self.edited.apply(edit)
        else:
            self.check = check
            self.checked.emit()
