"""Everything on screen that a saved run holds, and whether it has been saved."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from gui.controllers.metrics import MetricController
from gui.controllers.plan_editor import PlanEditor
from gui.controllers.what_if import WhatIfController
from gui.state.choice import ChoiceState
from gui.state.study_outcome import StudyOutcome
from io_excel.jobs.run_state import EditedPlan, SavedRun, SavedWhatIf


class Document(QObject):
    changed = Signal()
    """Fires at `mark_saved`, so on saving and opening. Not when the work on screen changes."""

    def __init__(
        self,
        choice: ChoiceState,
        what_if: WhatIfController,
        editor: PlanEditor,
        metrics: MetricController,
    ) -> None:
        super().__init__(choice)
        self._choice, self._what_if = choice, what_if
        self._editor, self._metrics = editor, metrics
        self.file: Path | None = None
        self.studies: dict[str, StudyOutcome] = {}
        """By name, the last report of each study on this data."""
        self._saved: SavedRun | None = None

    @property
    def is_saved(self) -> bool:
        """Whether the work on screen equals the run that was last saved or opened."""
        return self._saved is not None and self.snapshot() == self._saved

    @property
    def has_pins_or_edits(self) -> bool:
        """Whether there are pins or edits, which no search can bring back."""
        edits = self._what_if.edited.edits, self._what_if.applied_edits, self._editor.edited.edits
        return bool(self._choice.pins) or any(edits)

    @property
    def needs_autosave(self) -> bool:
        """Whether there are plans, reports, pins or edits, and they are not saved."""
        return (
            bool(self._choice.plans or self.studies) or self.has_pins_or_edits
        ) and not self.is_saved

    def snapshot(self) -> SavedRun | None:
        """Return the work on screen as an immutable run, which another thread can write."""
        choice, what_if, editor = self._choice, self._what_if, self._editor
        if choice.opened is None or not choice.opened.is_usable:
            return None
        steps = tuple(editor.edited.edits)
        return SavedRun(
            choice.opened,
            choice.front,
            tuple(choice.limits.values()),
            choice.selected if choice.is_picked else None,
            tuple(choice.pins.values()),
            choice.priorities,
            SavedWhatIf(
                tuple(what_if.edited.edits),
                what_if.applied_edits,
                what_if.is_on_screen,
                what_if.other_side,
            ),
            EditedPlan(editor.title, editor.original_values, editor.start, steps)
            if editor.start
            else None,
            choice.metric_axis.key if choice.metric_axis else None,
            choice.metric_values if choice.metric_axis else {},
            studies=tuple(each.result for each in self.studies.values()),
        )

    def mark_saved(self, run: SavedRun | None, file: Path | None) -> None:
        """Record `run` as what `file` holds, and emit `changed`. None means nothing is saved."""
        self._saved, self.file = run, file
        self.changed.emit()

    def restore(self, run: SavedRun, file: Path | None) -> None:
        """Put a saved run on screen. With no `file`, as after a crash, it counts as unsaved."""
        choice = self._choice
        choice.load(run.opened)
        if run.front is not None:
            choice.set_front(run.front)
        if run.extra_axis is not None:
            self._metrics.restore(run.extra_axis, run.readings)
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
        self.studies.update({each.study.name: StudyOutcome(each) for each in run.studies})
        # Save must not put less in the place of a file that was only partly understood.
        self.mark_saved(self.snapshot() if file else None, None if run.caveat else file)

    def _restore_edits(self, run: SavedRun) -> None:
        """Restore a saved run's what-if with its pending edits, and the plan being edited."""
        saved, plan = run.what_if, run.edited_plan
        workbook = saved.behind.opened if saved.behind and saved.is_on_screen else run.opened
        if workbook.is_usable:
            self._what_if.restore(workbook, saved.behind, saved.tried)
            self._what_if.edited.reset(workbook.book, saved.edits)
        if plan is not None:
            self._editor.restore(plan.title, plan.before, plan.start, plan.edits)
