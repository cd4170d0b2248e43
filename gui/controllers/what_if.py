"""Tries changed data beside the workbook's own. One of the two sides is on screen at a time."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from gui.background import BackgroundTask
from gui.controllers.search import SearchController
from gui.state.choice import ChoiceState
from gui.state.edited_book import EditedBook
from io_excel.jobs.editing import changes_data, evaluate_on_other_data, open_edited
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from solvers.core.edits import Edit, apply_edit
from solvers.core.plan import Plan


class WhatIfController(QObject):
    changed = Signal()
    """Fires when the edits, their check, the old plan's score or the data on screen change."""
    switched = Signal()
    """Fires once a side is on screen: after a switch, or as new edits are tried. Not on opening."""

    def __init__(self, choice: ChoiceState, search: SearchController) -> None:
        super().__init__(choice)
        self._choice, self._search = choice, search
        self.edited = EditedBook(self)
        self.workbook: Opened | None = None
        """The data as it was read, with no edit."""
        self.checked: Opened | None = None
        """The data with the edits, read and checked. None while that is under way."""
        self.applied_edits: tuple[Edit, ...] = ()
        """The edits of the side that is not the workbook."""
        self.other_side: SavedRun | None = None
        """The side that is not on screen."""
        self.rescored_plan: Plan | None = None
        """The plan that was selected for the workbook, scored with the tried data."""
        self._shown: Opened | None = None
        self._check_task, self._score_task = BackgroundTask(self), BackgroundTask(self)
        self._apply_task = BackgroundTask(self)
        self.edited.changed.connect(self._start_checking_edits)
        choice.reset.connect(self._on_choice_reset)

    @property
    def is_on_screen(self) -> bool:
        """Whether the what-if's side is on screen, rather than the workbook's."""
        return self._choice.opened is not self.workbook

    @property
    def changes_data(self) -> bool:
        """Whether the what-if's side differs from the workbook in more than the plan's rows."""
        model = self._choice.model
        return bool(model and any(changes_data(edit, model.schema) for edit in self.applied_edits))

    def run(self) -> None:
        """Search the edited data. With the same edits as before, go on from their plans."""
        if (opened := self.checked) is None or not opened.is_usable or not self.edited.edits:
            return
        if tuple(self.edited.edits) != self.applied_edits:
            self._show_edited_data(opened, self.edited.edits)
        elif not self.is_on_screen:
            self.switch_sides()
        self._search.run()

    def apply_and_show(self, edit: Edit, search: bool) -> None:
        """Apply one edit to the data on screen, whatever others are pending, and show that data."""
        workbook, shown = self.workbook, self._choice.opened
        if workbook is None or shown is None or (book := shown.book) is None:
            return
        edits = (*(self.applied_edits if self.is_on_screen else ()), edit)

        def show(opened: Opened) -> None:
            """Record the edit, put the edited data on screen, and search if that was asked for."""
            self.edited.apply(edit)
            self._show_edited_data(opened, edits)
            if search:
                self._search.run()

        self._apply_task.run(lambda: open_edited(workbook, apply_edit(book, edit), edits), show)

    def switch_sides(self) -> None:
        """Swap the side on screen for the other one, ending any search."""
        if (side := self.other_side) is not None:
            self.other_side = self._end_search_and_snapshot()
            self._show_side(side)

    def restore(self, workbook: Opened, other_side: SavedRun | None, tried: Sequence[Edit]) -> None:
        """Restore a saved what-if, once the side that was on screen is shown again."""
        self.workbook, self.other_side, self.applied_edits = workbook, other_side, tuple(tried)
        if other_side is not None and (shown := self._choice.opened) is not None:
            if self.is_on_screen:
                self._rescore_picked_plan(other_side, shown)
            else:
                self._rescore_picked_plan(self._snapshot_side(), other_side.opened)
        self._overlay_other_side()

    def _show_edited_data(self, opened: Opened, edits: Sequence[Edit]) -> None:
        """Put newly edited data on screen, with the workbook's side as the other one."""
        left = self._end_search_and_snapshot()
        self.other_side = base = self.other_side if self.is_on_screen else left
        self.applied_edits = tuple(edits)
        self._rescore_picked_plan(base, opened)
        self._show_side(SavedRun(opened))

    def _rescore_picked_plan(self, base: SavedRun | None, opened: Opened) -> None:
        """Score the plan that is picked in `base` with the data of `opened`, in the background."""
        self.rescored_plan = None
        self._score_task.cancel()
        if base and (plan := base.picked) and not any(edit.replaced for edit in self.applied_edits):
            self._score_task.run(
                lambda: evaluate_on_other_data(plan, base.opened, opened), self._store_rescored
            )

    def _end_search_and_snapshot(self) -> SavedRun:
        """End any search at once, and return the side on screen with the plans found so far."""
        self._search.runner.finish()
        return self._snapshot_side()

    def _snapshot_side(self) -> SavedRun:
        """Return the data, front, selected plan and pins on screen, as a run."""
        choice = self._choice
        assert choice.opened is not None
        front, pins = choice.front_on_screen(), tuple(choice.pins.values())
        return SavedRun(choice.opened, front, picked=choice.selected, pins=pins)

    def _show_side(self, side: SavedRun) -> None:
        """Show a side's data, front, pins and pick, keeping the limits, and emit `switched`."""
        choice, self._shown = self._choice, side.opened
        choice.load(side.opened, keep_limits=True)
        if side.front is not None:
            choice.set_front(side.front)
        for pin in side.pins:
            choice.pin(pin)
        if side.picked not in (None, choice.selected):
            choice.select(side.picked)
        self.switched.emit()

    def _on_choice_reset(self) -> None:
        """Start over if another workbook was opened, and show the other side's front either way."""
        if (opened := self._choice.opened) is not self._shown:
            self.workbook = self._shown = opened
            self.applied_edits, self.other_side, self.rescored_plan = (), None, None
            self._score_task.cancel()
            self._apply_task.cancel()
            self.edited.reset(opened.book if opened and opened.is_usable else None)
        self._overlay_other_side()

    def _overlay_other_side(self) -> None:
        """Draw the other side's front, if any, with the plans on screen, and emit `changed`."""
        front = self.other_side.front if self.other_side else None
        title = "The workbook's plans" if self.is_on_screen else "The what-if's plans"
        self._choice.set_overlay(title, front)
        self.changed.emit()

    def _start_checking_edits(self) -> None:
        """Check the edited data in the background. With no edits, the workbook is the result."""
        workbook, book, edits = self.workbook, self.edited.book, tuple(self.edited.edits)
        self._check_task.cancel()
        self.checked = None if edits else workbook
        if edits and workbook is not None and book is not None:
            self._check_task.run(lambda: open_edited(workbook, book, edits), self._store_checked)
        self.changed.emit()

    def _store_checked(self, opened: Opened) -> None:
        """Keep the checked data as `checked`, and emit `changed`."""
        self.checked = opened
        self.changed.emit()

    def _store_rescored(self, plan: Plan | None) -> None:
        """Keep the plan as `rescored_plan`, and emit `changed`."""
        self.rescored_plan = plan
        self.changed.emit()
