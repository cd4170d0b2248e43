"""Everything on screen that a saved run holds, and whether it has been saved."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from gui.state.choice import Choice
from io_excel.jobs.saved_run import SavedRun


class Work(QObject):
    changed = Signal()
    """Its file, or what that file holds."""

    def __init__(self, choice: Choice) -> None:
        super().__init__(choice)
        self._choice = choice
        self.file: Path | None = None
        self._saved: SavedRun | None = None

    @property
    def is_saved(self) -> bool:
        return self._saved is not None and self.now() == self._saved

    @property
    def is_personal(self) -> bool:
        """It holds what no search can bring back."""
        return bool(self._choice.pins)

    @property
    def is_worth_keeping(self) -> bool:
        return (bool(self._choice.plans) or self.is_personal) and not self.is_saved

    def now(self) -> SavedRun | None:
        """Nothing in it ever changes, so another thread can write it."""
        choice = self._choice
        if choice.opened is None or not choice.opened.is_usable:
            return None
        return SavedRun(
            choice.opened,
            choice.front,
            tuple(choice.limits.values()),
            choice.selected if choice.is_picked else None,
            tuple(choice.pins.values()),
            choice.priorities,
        )

    def mark_saved(self, run: SavedRun | None, file: Path | None) -> None:
        self._saved, self.file = run, file
        self.changed.emit()

    def restore(self, run: SavedRun, file: Path | None) -> None:
        """With no `file`, as after a crash, the work counts as unsaved."""
        choice = self._choice
        choice.begin(run.opened)
        if run.front is not None:
            choice.show(run.front)
        keys = {objective.key for objective in choice.objectives}
        choice.set_limits(*(limit for limit in run.limits if limit.key in keys))
        choice.set_priorities(run.priorities)
        for pin in run.pins:
            choice.pin(pin)
        if run.picked is not None:
            choice.select(run.picked)
        else:
            choice.follow_recommendation()
        # Save must not put less in the place of a file that was only partly understood.
        self.mark_saved(self.now() if file else None, None if run.caveat else file)
