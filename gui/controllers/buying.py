"""Keeps the selected plan's orders at hand, and passes the buyer's changes to the editor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from gui.background import BackgroundTask
from gui.controllers.plan_editor import PlanEditor
from gui.dialogs import messages
from gui.runner import SearchRunner
from gui.state.choice import ChoiceState
from gui.state.order_list import OrderList, make_order_list
from gui.state.typed_changes import TypedChanges
from io_excel.jobs.editing import plan_as_edit
from solvers.core.edits import Edit, apply_edit
from solvers.core.line_editing import LineChange, LineEdit, LineKey
from solvers.core.plan import Plan

UNPRICED = "A change that has not been priced yet"


@dataclass(frozen=True)
class LastChange:
    """What the buyer last asked for, what became of it, and the list as it was then."""

    changes: Sequence[LineChange]
    result: LineEdit
    before: OrderList | None


class BuyingController(QObject):
    changed = Signal()
    """Fires when a list is ready, and when a change is taken, undone, made, scored or refused."""
    refused = Signal()
    """Fires when a change is not made."""

    def __init__(self, choice: ChoiceState, editor: PlanEditor, runner: SearchRunner) -> None:
        super().__init__(choice)
        self._choice, self._editor, self._runner = choice, editor, runner
        self.refusal = ""
        """Why the last change was not made."""
        self.is_planning = False
        """A search around the changes has been asked for, and has not ended."""
        self._offered = 0
        self._last: LastChange | None = None
        self._list: OrderList | None = None
        self._wanted: tuple[Plan, Plan | None] | None = None
        self._typed = TypedChanges(
            editor.edited, lambda: (self._plan_title, self._would_drop_edits)
        )
        self._waiting = self._typed.waiting
        self._listing, self._editing = BackgroundTask(self), BackgroundTask(self)
        editor.changed.connect(self._make_next_change)
        self._listing.busy_changed.connect(
            self._make_next_change, Qt.ConnectionType.QueuedConnection
        )
        editor.changed.connect(self.changed)
        choice.reset.connect(self._forget)
        runner.ended.connect(self._show_new_plan)

    @property
    def has_waiting_changes(self) -> bool:
        """Whether a change has been asked for that is not yet among the editor's edits."""
        return bool(self._offered or self._waiting)

    @property
    def is_changing(self) -> bool:
        """Whether a change has been asked for that the selected plan does not have yet."""
        return self.has_waiting_changes or self._editor.task.is_busy

    @property
    def is_busy(self) -> bool:
        """Whether the list is not yet that of the plan with every change."""
        return self.is_changing or self._listing.is_busy

    @property
    def unpriced_count(self) -> int:
        """How many changes the selected plan, or a list that is being made of it, still lacks."""
        editor, listed = self._editor, self._list
        priced = listed.edits if listed and self._listing.is_busy else editor.scored_edits
        made = {*map(id, self._edits)} - {*map(id, priced)}
        return len(made) + len(self._waiting)

    @property
    def to_undo(self) -> str:
        """The title of the change that Undo would take back. Empty where there is none."""
        return UNPRICED if self._waiting else self._edits[-1].title if self._edits else ""

    @property
    def to_redo(self) -> str:
        editor = self._editor
        if editor.edited.undone and self._plan_title == editor.title:
            return editor.edited.undone[-1].title
        return UNPRICED if self._typed.undone else ""

    def undo(self) -> None:
        """Take back the change that was typed last, whether or not it has been priced."""
        if self._waiting:
            self._typed.undo()
            if not self._waiting:
                self._editing.cancel()
            self.changed.emit()
        elif self._edits:
            self._editor.edited.undo()

    def redo(self) -> None:
        if self._editor.edited.undone and self.to_redo:
            self._editor.edited.redo()
        elif self._typed.undone:
            self._typed.redo()
            self._make_next_change()
            self.changed.emit()

    def last_change(self, listed: OrderList) -> LastChange | None:
        """The last change that the list has, if it was made in the buyer's list."""
        edits, last = listed.edits, self._last
        return last if last and edits and edits[-1] is last.result.edit else None

    def unpriced_quantities(self, listed: OrderList) -> dict[LineKey, float]:
        """The quantities that have been typed, or undone, since that list was made."""
        return self._typed.quantities_since(listed, self._edits)

    def order_list(self) -> OrderList | None:
        """The selected plan's list, which is made in the background. During an edit, the last."""
        opened, plan, editor = self._choice.opened, self._choice.selected, self._editor
        original = editor.original if editor.is_selected else None
        if plan and opened and (plan, original) != self._wanted:
            self._wanted, shown = (plan, original), self._list
            known = [each for each in (shown, shown and shown.original) if each]
            if not any(
                each.plan.title in (plan.title, original and editor.title) for each in known
            ):
                self._list = None
            edits = editor.scored_edits if editor.is_selected else ()
            self._listing.run(
                lambda: replace(make_order_list(opened, plan, original, known), edits=edits),
                self._store,
            )
        return self._list

    def offer(self, changes: Sequence[LineChange], may_start: Callable[[], bool]) -> None:
        """Make the changes. `may_start` is asked where they would replace an edited copy."""
        if self._waiting or not self._would_drop_edits:
            self.change(changes)
            return

        def take() -> None:
            is_agreed = self._waiting or may_start()
            self._offered -= 1
            if is_agreed:
                self.change(changes)
            else:
                self.refuse("")

        self._offered += 1
        QTimer.singleShot(0, self, take)  # A grid must close its editor before a question is asked.

    def change(self, changes: Sequence[LineChange]) -> None:
        """Make these changes to the selected plan as one step, after any that are under way."""
        if self.is_planning and not self._runner.is_running:
            self.refuse("The search is about to start. Enter it again in a moment.")
            return
        self.refusal = ""
        self._typed.add(changes)
        self._make_next_change()
        self.changed.emit()

    def refuse(self, reason: str) -> None:
        self.refusal = reason
        self.refused.emit()
        self.changed.emit()

    def plan_around_changes(self) -> None:
        """Search with the edited lines locked, and then select the recommended plan."""
        self._runner.finish()
        self.is_planning = True
        self._editor.make_own_plan(search=True)
        self.changed.emit()

    @property
    def _is_on_copy(self) -> bool:
        """Whether the edited copy is selected, or will be once it is scored."""
        return self._editor.is_selected or self._editor.task.is_busy

    @property
    def _edits(self) -> Sequence[Edit]:
        """The edits that have been made to the plan on screen, scored or not."""
        return self._editor.edited.edits if self._is_on_copy else ()

    @property
    def _would_drop_edits(self) -> bool:
        """Whether a change would start a new copy in the place of one that has edits."""
        return bool(self._editor.edited.edits) and not self._is_on_copy

    @property
    def _plan_title(self) -> str:
        """The title of the plan that is being changed, and not of its copy."""
        plan = self._choice.selected
        return self._editor.title if self._is_on_copy or plan is None else plan.title

    def _make_next_change(self) -> None:
        """Turn the oldest waiting change into an edit, in the background.

        The list of the one before comes first, so that each shows as soon as it is priced.
        """
        opened, plan, editor = self._choice.opened, self._choice.selected, self._editor
        tasks = self._editing, editor.task, self._listing
        if not self._waiting or any(task.is_busy for task in tasks):
            return
        assert opened and opened.book and opened.model and opened.model.line_editing and plan
        changes, change, workbook = self._waiting[0], opened.model.line_editing.change, opened.book
        book = editor.edited.book if editor.is_selected else None
        before = self._list

        def work() -> tuple[Edit | None, LineEdit]:
            if book is not None:
                return None, change(opened.data, book, changes)
            start = plan_as_edit(opened, plan)
            return start, change(opened.data, apply_edit(workbook, start), changes)

        def apply(made: tuple[Edit | None, LineEdit]) -> None:
            start, result = made
            if start is None and editor.edited.book is not book:  # Undo came in between.
                self._make_next_change()
                return
            self._last, edit = LastChange(changes, result, before), result.edit
            if start is None:
                self._typed.make_first(edit, lambda: editor.edited.apply(edit))
            else:
                self._typed.make_first(edit, lambda: editor.start_with(plan, start, edit))
            self.changed.emit()

        self._editing.run(work, apply, self._give_up)

    def _give_up(self, error: Exception) -> None:
        self._waiting.popleft()
        self._make_next_change()
        self.refuse(messages.error_text(error))

    def _store(self, made: OrderList) -> None:
        self._list = made
        self.changed.emit()

    def _forget(self) -> None:
        """Drop all that belongs to the data that was on screen."""
        self._typed.clear()
        for task in (self._editing, self._listing):
            task.cancel()
        self._list, self._wanted, self._last, self.refusal = None, None, None, ""
        QTimer.singleShot(0, self, self._show_new_plan)  # In case no search starts on it.

    def _show_new_plan(self) -> None:
        """After a search around the changes, select its plan, unless the buyer has edited on."""
        if self.is_planning and not self._runner.is_running:
            self.is_planning = False
            if not self._choice.is_picked and not self._waiting:
                self._choice.follow_recommendation()
            self.changed.emit()
