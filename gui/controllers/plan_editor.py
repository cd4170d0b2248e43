"""A copy of one plan as rows to edit, which the evaluator scores after each change.

The buyer's list and the page Edit the plan both work on this copy, and share its history.
"""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from gui.background import BackgroundTask
from gui.controllers.what_if import WhatIfController
from gui.state.choice import ChoiceState
from gui.state.edited_book import EditedBook
from io_excel.jobs.editing import edited_plan_as_edit, edited_title, plan_as_edit, score_edited_plan
from solvers.core.edits import Edit, apply_edit
from solvers.core.plan import Plan
from solvers.core.problems import Problem
from solvers.core.schema import LOCKED


class PlanEditor(QObject):
    changed = Signal()
    """Fires when the copy is dropped, and for each edit twice: as scoring starts and ends."""

    def __init__(self, choice: ChoiceState, what_if: WhatIfController) -> None:
        super().__init__(choice)
        self._choice, self._what_if = choice, what_if
        self.edited = EditedBook(self)
        self.title = ""
        """The title of the plan that was copied. Empty while no plan is being edited."""
        self.original_values: tuple[float, ...] = ()
        """That plan's objective values."""
        self.start: Edit | None = None
        """The edit that puts that plan's rows into the book."""
        self.scored: Plan | None = None
        """The edited plan, evaluated. None where its rows have errors."""
        self.scored_edits: tuple[Edit, ...] = ()
        """The edits that the edited plan had when it was last scored."""
        self._copied: Plan | None = None
        self._selects = False
        """The score under way is that of a new edit, and not of one that was restored."""
        self.problems: Sequence[Problem] = ()
        self.task, self._adopting = BackgroundTask(self), BackgroundTask(self)
        self.edited.changed.connect(self._start_scoring)
        self._opened = choice.opened
        choice.reset.connect(self._drop_if_data_changed)

    @property
    def locked_rows(self) -> int | None:
        """The number of locked rows. None where the model has no locks."""
        if (book := self.edited.book) is None:
            return None
        tables = [each for each in book.schema.tables if each.is_plan]
        names = [each.name for each in tables if LOCKED in (c.name for c in each.columns)]
        marks = (book.frames[name][LOCKED] for name in names if book.has_column(name, LOCKED))
        return sum(int(mark.eq(True).sum()) for mark in marks) if names else None

    @property
    def is_selected(self) -> bool:
        """Whether the edited copy is the selected plan."""
        plan = self._choice.selected
        return bool(self.title) and plan is not None and plan.title == edited_title(self.title)

    @property
    def unselected_copy(self) -> Plan | None:
        """The edited plan, where it could be selected and the planner has gone to another."""
        model = self._choice.model
        is_left = model and model.score_edited and self.edited.edits and not self.is_selected
        return self.scored if is_left and not self.task.is_busy else None

    @property
    def original(self) -> Plan | None:
        """The plan that was copied. None where a saved run no longer has it."""
        plans = (*filter(None, [self._copied]), *self._choice.plans, *self._choice.references)
        return next((plan for plan in plans if plan.title == self.title), None)

    def start_editing(self, plan: Plan) -> None:
        """Start editing a copy of the plan, whose rows are made in the background."""
        if (opened := self._choice.opened) is not None:
            self.discard_copy()
            self.title, self._copied = plan.title, plan

            def copy() -> Edit:
                assert opened.book is not None
                start = plan_as_edit(opened, plan)
                apply_edit(opened.book, start)  # It is slow only the first time.
                return start

            self.task.run(copy, lambda start: self.restore(plan.title, plan.values, start, ()))

    def restore(
        self, title: str, before: Sequence[float], start: Edit, edits: Sequence[Edit]
    ) -> None:
        """Edit the plan that `start` writes into the book, with `edits` already applied."""
        if (opened := self._choice.opened) is not None and opened.book is not None:
            self.title, self.original_values, self.start = title, tuple(before), start
            self.scored_edits = tuple(edits)  # A saved run brings the plan that has them.
            self.edited.reset(apply_edit(opened.book, start), edits)
            self._selects = False

    def start_with(self, plan: Plan, start: Edit, edit: Edit) -> None:
        """Replace the copy by one of `plan`, whose rows `start` writes, and make its first edit."""
        self._copied = plan
        self.restore(plan.title, plan.values, start, [edit])
        self.scored_edits, self._selects = (), True

    def select(self) -> None:
        """Select the edited plan, or with no edits the original, if the model allows that."""
        model, plan = self._choice.model, self.scored
        if model is None or model.score_edited is None or plan is None:
            return
        if self.edited.edits:
            self._choice.select(plan)
        elif self.is_selected:
            self._choice.select(self.original or plan)

    def discard_copy(self) -> None:
        """Stop editing: drop the copy with its edits and its score, and emit `changed`."""
        self.title, self.start, self.scored, self.problems = "", None, None, ()
        self._copied, self.scored_edits = None, ()
        self.task.cancel()
        self._adopting.cancel()
        self.edited.reset(None)
        self.changed.emit()

    def make_own_plan(self, search: bool) -> None:
        """Make the copy the planner's own plan and, with `search`, optimise around its locks."""
        opened, book, plan = self._choice.opened, self.edited.book, self.scored
        if opened is not None and book is not None and plan is not None:
            self._adopting.run(
                lambda: edited_plan_as_edit(opened, book, plan),
                lambda edit: self._what_if.apply_and_show(edit, search),
            )

    def _drop_if_data_changed(self) -> None:
        """Discard the edited copy if other data is now on screen."""
        if self._choice.opened is not self._opened:
            self._opened = self._choice.opened
            self.discard_copy()

    def _start_scoring(self) -> None:
        """Evaluate the edited plan in the background, and emit `changed` at once."""
        opened, book, title = self._choice.opened, self.edited.book, self.title
        if opened is not None and book is not None:
            self._selects = True
            self.task.run(lambda: score_edited_plan(opened, book, title), self._store_score)
            self.changed.emit()

    def _store_score(self, result: tuple[Plan | None, Sequence[Problem]]) -> None:
        """Keep the evaluated plan and its problems, and emit `changed`."""
        self.scored, self.problems = result
        self.scored_edits = tuple(self.edited.edits)
        if self._selects:
            self.select()
        self.changed.emit()
