"""Holds a command back until the plan has what was typed, so that no file lacks the last edit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QWidget

from gui.controllers.buying import BuyingController
from gui.controllers.plan_editor import PlanEditor
from gui.widgets.edit_grid import EditGrid

Command = Callable[[], object]


class PendingEdits(QObject):
    def __init__(self, window: QWidget, buying: BuyingController, editor: PlanEditor) -> None:
        super().__init__(window)
        self._window, self._buying, self._history = window, buying, editor.edited
        self._waiting: Command | None = None
        for signal in (buying.changed, editor.task.busy_changed):
            signal.connect(self._resume, Qt.ConnectionType.QueuedConnection)
        buying.refused.connect(self._call_off)

    @property
    def is_work_waiting(self) -> bool:
        """Whether a typed change would be lost with the screen, though no plan has it yet."""
        return self._buying.has_waiting_changes

    def hold_back(self, command: Command) -> bool:
        """Enter any half-typed cell, and return whether `command` has to wait for an edit.

        If so, it is run once the edit is scored, or not at all if that is refused.
        """
        self._waiting = command
        is_entered = [grid.enter_open_cell() for grid in self._window.findChildren(EditGrid)]
        if any(is_entered):  # A grid's owner takes the text in the next turn of the event loop.
            QTimer.singleShot(0, self, self._resume)
        elif not self._buying.is_changing:
            self._waiting = None
            return False
        return True

    def then(self, command: Command) -> Command:
        """Return the command as one that waits for the edits."""
        return lambda: self.hold_back(command) or command()

    def unless_edited(
        self, done: Callable[[Any], object], again: Command
    ) -> Callable[[Any], object]:
        """Return `done` for work that starts now. After an edit meanwhile, it runs `again`."""
        edits = list(self._history.edits)

        def deliver(result: object) -> object:
            is_stale = self._history.edits != edits
            return self.hold_back(again) or (again() if is_stale else done(result))

        return deliver

    def _resume(self) -> None:
        if self._waiting is not None and not self._buying.is_changing:
            command, self._waiting = self._waiting, None
            command()

    def _call_off(self) -> None:
        self._waiting = None
