"""Keeps the selected plan of a plant as its last plan, from which the next morning starts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from gui.background import BackgroundTask
from gui.controllers.buying import BuyingController
from gui.controllers.exporter import Exporter, WriteJob
from gui.controllers.plan_editor import PlanEditor
from gui.controllers.what_if import WhatIfController
from gui.dialogs import messages
from gui.preferences import Preferences
from gui.runner import SearchRunner
from gui.state.choice import ChoiceState
from io_excel.jobs.export import export_plan
from io_excel.jobs.kept_plans import KeptPlan, keep_plan, last_plan
from solvers.core.plan import Plan

SETTLE_MS = 2000
"""How long a plan stays selected before it is written, so that a row of edits makes one file."""
EXPORTS = "last_exports"
"""The preference that holds, by plant workbook, an export that was made by hand."""


class PlanKeeper(QObject):
    finished = Signal()
    """Fires when a plan has been written, or `failure` says why not."""

    def __init__(
        self,
        preferences: Preferences,
        choice: ChoiceState,
        runner: SearchRunner,
        what_if: WhatIfController,
        editor: PlanEditor,
        buying: BuyingController,
        exporter: Exporter,
    ) -> None:
        super().__init__(choice)
        self._preferences, self._choice, self._runner = preferences, choice, runner
        self._what_if, self._editor, self._buying = what_if, editor, buying
        self._next: Callable[[], None] | None = None
        self.plant: Path | None = None
        """The workbook whose plans are being kept."""
        self.file: KeptPlan | None = None
        self.failure = ""
        self.writing = BackgroundTask(self)
        self._tried: Plan | None = None
        self._timer = QTimer(self, interval=SETTLE_MS, singleShot=True)
        self._timer.timeout.connect(self._go_on)
        for signal in (choice.selection_changed, runner.ended, buying.changed):
            signal.connect(self._timer.start)
        exporter.written.connect(self._remember_export)
        exporter.is_kept = self._keeps_all_work

    def follow(self, plant: Path | None) -> None:
        """Keep that plant's plans from now on, in a new file. None keeps no more."""
        self.plant, self.file, self.failure, self._tried = plant, None, "", None

    def last_export(self, plant: Path) -> Path | None:
        """The export that was made by hand since the plant's latest Plan today."""
        path = self._preferences.get(EXPORTS, dict[str, str]()).get(str(plant))
        return Path(path) if isinstance(path, str) else None

    def keep_now(self) -> bool:
        """Start to write the selected plan if that is due. Returns whether one is being written."""
        choice, plant, plan = self._choice, self.plant, self._plan_to_keep()
        if plant and choice.opened and plan not in (None, self._tried) and not self.writing.is_busy:
            self._tried = plan
            front, limits = choice.front_on_screen(), choice.model_limits
            write = partial(export_plan, choice.opened, plan, front, limits)
            work = partial(keep_plan, plant, write, self.file)
            self.writing.run(work, partial(self._record, plant), self._report)
        return self.writing.is_busy

    def latest(self, plant: Path) -> Callable[[], Path | None] | None:
        """Return what finds the plant's last plan, if that is one that has been kept here."""
        is_kept = plant == self.plant and self.file is not None
        return partial(last_plan, plant, self.last_export(plant)) if is_kept else None

    def after_keeping(self, action: Callable[[], None] | None) -> None:
        """Do that once the plan on screen is kept, and not if that fails. None calls it off."""
        self._next = action
        self._go_on()

    def _go_on(self) -> None:
        is_kept = not (self.keep_now() or self._buying.is_changing)
        if is_kept and (action := self._next) is not None:
            self._next = None
            action()

    def try_again(self) -> None:
        self._tried = None
        self.keep_now()

    def _plan_to_keep(self) -> Plan | None:
        """The selected plan, once it has been searched for or edited on the plant's own data, and
        no change waits."""
        choice = self._choice
        if self.plant is None or self._runner.is_running or self._plant_on_screen() != self.plant:
            return None
        is_planned = choice.plans or self._what_if.is_on_screen or self._editor.edited.edits
        return choice.selected if is_planned and not self._buying.is_changing else None

    def _plant_on_screen(self) -> Path | None:
        """The open plant workbook. None in a what-if that changes more than the plan."""
        workbook, what_if = self._what_if.workbook, self._what_if
        if workbook is None or workbook.book is None or not workbook.is_plant:
            return None
        return None if what_if.is_on_screen and what_if.changes_data else workbook.path

    def _keeps_all_work(self) -> bool:
        """Whether nothing would be lost with the screen. It starts to keep the plan if need be."""
        choice, editor = self._choice, self._editor
        plan, is_writing = self._plan_to_keep(), self.keep_now()
        is_kept = plan is not None and plan is self._tried and (is_writing or not self.failure)
        has_other_edits = editor.edited.edits and editor.scored is not plan
        has_what_if = len(self._what_if.edited.edits) > len(self._what_if.applied_edits)
        return is_kept and not (
            choice.pins or has_other_edits or has_what_if or self._what_if.changes_data
        )

    def _record(self, plant: Path, file: KeptPlan) -> None:
        if plant == self.plant:
            if self.file is None:
                self._set_last_export(plant, None)
            self.file, self.failure = file, ""
        self._go_on()
        self.finished.emit()

    def _report(self, error: Exception) -> None:
        self.failure, self._next = messages.error_text(error), None
        self.finished.emit()

    def _remember_export(self, job: WriteJob) -> None:
        """Take a plan that the planner has exported as the plant's last one."""
        choice, plant = self._choice, self._plant_on_screen()
        is_export = job.plan is not None and not job.is_input and job.suffix == ".xlsx"
        if plant and is_export and job.plan in (choice.selected, *choice.plans, *choice.references):
            self._set_last_export(plant, job.path)

    def _set_last_export(self, plant: Path, path: Path | None) -> None:
        exports = self._preferences.get(EXPORTS, dict[str, str]())
        exports.pop(str(plant), None)
        self._preferences.set(EXPORTS, exports | ({str(plant): str(path)} if path else {}))
