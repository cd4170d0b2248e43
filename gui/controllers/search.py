"""Run and Stop, with the options of the next run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui.background import BackgroundTask
from gui.dialogs import messages
from gui.preferences import Preferences
from gui.runner import SearchRunner
from gui.state.choice import ChoiceState
from io_excel.jobs import solve
from solvers.core.front import Front
from solvers.core.options import DEFAULT_SECONDS, RunOptions
from solvers.core.problems import Refusal
from solvers.decision.limits import merge_fronts


class SearchController(QObject):
    time_limit_changed = Signal()
    """Fires at every `set_time_limit`, also with an unchanged time limit."""

    def __init__(
        self, window: QWidget, preferences: Preferences, choice: ChoiceState, runner: SearchRunner
    ) -> None:
        super().__init__(window)
        self._window, self._preferences, self._choice = window, preferences, choice
        self.runner = runner
        self.time_limit = preferences.get("seconds", DEFAULT_SECONDS)
        self.advanced_options: Callable[[], dict[str, Any]] = dict
        """Gives the other fields of `RunOptions`. May raise `Refusal`."""
        self._warm_up_task = BackgroundTask(self)
        self._outer_front: Front | None = None
        """The plans that stay on screen around a search inside the limits."""
        choice.reset.connect(self._warm_up)
        runner.front_updated.connect(self._show_front)
        runner.failed.connect(self._show_failure)

    def set_time_limit(self, seconds: float) -> None:
        """Set the time for the next searches, remember it between starts, and signal the change."""
        self.time_limit = seconds
        self._preferences.set("seconds", seconds)
        self.time_limit_changed.emit()

    def run(self, afresh: bool = False) -> None:
        """Start a search, unless one runs. It goes on from the plans on screen unless `afresh`."""
        opened = self._choice.opened
        if opened is None or not opened.is_usable or self.runner.is_running:
            return
        if (options := self._read_options()) is None:
            return
        if afresh:
            self._choice.load(opened, keep_limits=True)
        self.runner.start(opened, options, self._choice.front)

    def find_more(self) -> None:
        """Spend a whole search inside the limits. It takes over from one that is running."""
        choice = self._choice
        opened = choice.opened
        if opened and opened.model and opened.is_usable and (options := self._read_options()):
            limits = tuple(choice.model_limits)
            self._outer_front = choice.front
            self.runner.start(opened, replace(options, limits=limits), choice.front)

    def _read_options(self) -> RunOptions | None:
        """Return the next run's options, or show what is wrong with them and return None."""
        try:
            return RunOptions(time_limit=self.time_limit, **self.advanced_options())
        except Refusal as refusal:
            messages.show_error(self._window, "Check the options under Advanced.", refusal)
            return None

    def _show_front(self, front: Front) -> None:
        """Show the search's front, merged with the earlier plans if it searches inside limits."""
        if self._outer_front is not None and front.options.limits:
            front = merge_fronts(self._outer_front, front)
        self._choice.set_front(front)

    def _warm_up(self) -> None:
        """Load the search while the planner looks at the data, so that Run answers at once."""
        opened = self._choice.opened
        if opened is not None and opened.model is not None and opened.is_usable:
            self.runner.workers()
            # Should it fail, Run meets the same fault and reports it.
            self._warm_up_task.run(lambda: solve.warm_up(opened), failed=lambda _: None)

    def _show_failure(self, error: Exception) -> None:
        """Show a message box that says why the search ended early."""
        messages.show_error(self._window, "The search ended early.", error)
