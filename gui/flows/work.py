"""Everything on screen that a saved run holds, and whether it has been saved."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from gui.flows.gauging import Gauging
from gui.flows.plan_editing import PlanEditing
from gui.flows.what_if import WhatIf
from gui.state.choice import Choice
from io_excel.jobs.run_state import EditedPlan, SavedRun, SavedWhatIf


class Work(QObject):
    changed = Signal()
    """Fires at `mark_saved`, so on saving and opening. Not when the work on screen changes."""

    def __init__(
        self, choice: Choice, what_if: WhatIf, editing: PlanEditing, gauging: Gauging
    ) -> None:
        super().__init__(choice)
        self._choice, self._what_if = choice, what_if
        self._editing, self._gauging = editing, gauging
        self.file: Path | None = None
        self._saved: SavedRun | None = None

    @property
    def is_saved(self) -> bool:
        return self._saved is not None and self.now() == self._saved

    @property
    def is_personal(self) -> bool:
        """Whether there are pins or edits, which no search can bring back."""
        drafts = (self._what_if.draft.edits, self._what_if.tried, self._editing.draft.edits)
        return bool(self._choice.pins) or any(drafts)

    @property
    def is_worth_keeping(self) -> bool:
        return (bool(self._choice.plans) or self.is_personal) and not self.is_saved

    def now(self) -> SavedRun | None:
        """Return the work on screen as an immutable run, which another thread can write."""
        choice, what_if, editing = self._choice, self._what_if, self._editing
        if choice.opened is None or not choice.opened.is_usable:
            return None
        steps = tuple(editing.draft.edits)
        return SavedRun(
            choice.opened,
            choice.front,
            tuple(choice.limits.values()),
            choice.selected if choice.is_picked else None,
            tuple(choice.pins.values()),
            choice.priorities,
            SavedWhatIf(
                tuple(what_if.draft.edits), what_if.tried, what_if.is_on_screen, what_if.behind
            ),
            EditedPlan(editing.title, editing.before, editing.start, steps)
            if editing.start
            else None,
            choice.extra_axis.key if choice.extra_axis else None,
            choice.readings if choice.extra_axis else {},
        )

    def mark_saved(self, run: SavedRun | None, file: Path | None) -> None:
        self._saved, self.file = run, file
        self.changed.emit()

    def restore(self, run: SavedRun, file: Path | None) -> None:
        """Put a saved run on screen. With no `file`, as after a crash, it counts as unsaved."""
        choice = self._choice
        choice.begin(run.opened)
        if run.front is not None:
            choice.show(run.front)
        if run.extra_axis is not None:
            self._gauging.resume(run.extra_axis, run.readings)
        keys = {objective.key for objective in choice.objectives}
        choice.set_limits(*(limit for limit in run.limits if limit.key in keys))
        choice.set_priorities(run.priorities)
        for pin in run.pins:
            choice.pin(pin)
        if run.picked is not None:
            choice.select(run.picked)
        else:
            choice.follow_recommendation()
        self._restore_edits(run)
        # Save must not put less in the place of a file that was only partly understood.
        self.mark_saved(self.now() if file else None, None if run.caveat else file)

    def _restore_edits(self, run: SavedRun) -> None:
        saved, plan = run.what_if, run.edited_plan
        workbook = saved.behind.opened if saved.behind and saved.is_on_screen else run.opened
        if workbook.is_usable:
            self._what_if.resume(workbook, saved.behind, saved.tried)
            self._what_if.draft.begin(workbook.book, saved.edits)
        if plan is not None:
            self._editing.resume(plan.title, plan.before, plan.start, plan.edits)
