"""Tries changed data beside the workbook's own. One of the two is on screen, the other behind."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from gui.background import Background
from gui.flows.searching import Searching
from gui.state.choice import Choice
from gui.state.draft import Draft
from io_excel.jobs.editing import carried_over, open_edited
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from solvers.core.edits import Edit, apply_edit
from solvers.core.plan import Plan


class WhatIf(QObject):
    changed = Signal()
    switched = Signal()
    """The other side is on screen."""

    def __init__(self, choice: Choice, searching: Searching) -> None:
        super().__init__(choice)
        self._choice, self._searching = choice, searching
        self.draft = Draft(self)
        self.workbook: Opened | None = None
        """As it was read."""
        self.checked: Opened | None = None
        """The draft's data. None while it is being checked."""
        self.tried: tuple[Edit, ...] = ()
        """The edits of the side that is not the workbook."""
        self.behind: SavedRun | None = None
        """The side that is not on screen."""
        self.unchanged: Plan | None = None
        """The plan that was selected for the workbook, scored with the tried data."""
        self._shown: Opened | None = None
        self._checking, self._scoring = Background(self), Background(self)
        self.adopting = Background(self)
        self.draft.changed.connect(self._check)
        choice.reset.connect(self._follow)

    @property
    def is_on_screen(self) -> bool:
        return self._choice.opened is not self.workbook

    def run(self) -> None:
        """Search the draft's data. The same edits go on from the plans that they have."""
        if (opened := self.checked) is None or not opened.is_usable or not self.draft.edits:
            return
        if tuple(self.draft.edits) != self.tried:
            self._try(opened, self.draft.edits)
        elif not self.is_on_screen:
            self.switch()
        self._searching.run()

    def adopt(self, edit: Edit, search: bool) -> None:
        """Make that edit to the data on screen, whatever else the draft holds."""
        workbook, shown = self.workbook, self._choice.opened
        if workbook is None or shown is None or (book := shown.book) is None:
            return
        edits = (*(self.tried if self.is_on_screen else ()), edit)

        def show(opened: Opened) -> None:
            self.draft.make(edit)
            self._try(opened, edits)
            if search:
                self._searching.run()

        self.adopting.run(lambda: open_edited(workbook, apply_edit(book, edit), edits), show)

    def switch(self) -> None:
        if (side := self.behind) is not None:
            self.behind = self._leave()
            self._enter(side)

    def resume(self, workbook: Opened, behind: SavedRun | None, tried: Sequence[Edit]) -> None:
        """As it was saved, once the saved side is on screen."""
        self.workbook, self.behind, self.tried = workbook, behind, tuple(tried)
        if behind is not None and (shown := self._choice.opened) is not None:
            if self.is_on_screen:
                self._carry_over(behind, shown)
            else:
                self._carry_over(self._side(), behind.opened)
        self._draw_behind()

    def _try(self, opened: Opened, edits: Sequence[Edit]) -> None:
        left = self._leave()
        self.behind = base = self.behind if self.is_on_screen else left
        self.tried = tuple(edits)
        self._carry_over(base, opened)
        self._enter(SavedRun(opened))

    def _carry_over(self, base: SavedRun | None, opened: Opened) -> None:
        self.unchanged = None
        self._scoring.cancel()
        if base and (plan := base.picked) and not any(edit.replaced for edit in self.tried):
            self._scoring.run(lambda: carried_over(plan, base.opened, opened), self._keep_score)

    def _leave(self) -> SavedRun:
        self._searching.runner.finish()
        return self._side()

    def _side(self) -> SavedRun:
        choice = self._choice
        assert choice.opened is not None
        front, pins = choice.front_on_screen(), tuple(choice.pins.values())
        return SavedRun(choice.opened, front, picked=choice.selected, pins=pins)

    def _enter(self, side: SavedRun) -> None:
        choice, self._shown = self._choice, side.opened
        choice.begin(side.opened, keep_limits=True)
        if side.front is not None:
            choice.show(side.front)
        for pin in side.pins:
            choice.pin(pin)
        if side.picked not in (None, choice.selected):
            choice.select(side.picked)
        self.switched.emit()

    def _follow(self) -> None:
        if (opened := self._choice.opened) is not self._shown:
            self.workbook = self._shown = opened
            self.tried, self.behind, self.unchanged = (), None, None
            self._scoring.cancel()
            self.adopting.cancel()
            self.draft.begin(opened.book if opened and opened.is_usable else None)
        self._draw_behind()

    def _draw_behind(self) -> None:
        front = self.behind.front if self.behind else None
        title = "The workbook's plans" if self.is_on_screen else "The what-if's plans"
        self._choice.set_backdrop(title, front)
        self.changed.emit()

    def _check(self) -> None:
        workbook, book, edits = self.workbook, self.draft.book, tuple(self.draft.edits)
        self._checking.cancel()
        self.checked = None if edits else workbook
        if edits and workbook is not None and book is not None:
            self._checking.run(lambda: open_edited(workbook, book, edits), self._keep_check)
        self.changed.emit()

    def _keep_check(self, opened: Opened) -> None:
        self.checked = opened
        self.changed.emit()

    def _keep_score(self, plan: Plan | None) -> None:
        self.unchanged = plan
        self.changed.emit()
