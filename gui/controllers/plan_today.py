"""Plan today: reads a plant's sources, starts from its last plan, runs, and keeps the result."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from gui.controllers.exporter import Exporter
from gui.controllers.file_watcher import Stamps
from gui.controllers.opener import Opener, read_with_stamps
from gui.controllers.plan_keeper import PlanKeeper
from gui.controllers.search import SearchController
from gui.preferences import Preferences
from gui.state.choice import ChoiceState
from io_excel.jobs.kept_plans import last_plan
from io_excel.jobs.open import open_workbook
from io_excel.jobs.opened import Opened
from solvers.core.front import Status


class Stage(Enum):
    IDLE = auto()
    READING = auto()
    SEARCHING = auto()
    PLANNED = auto()
    FAILED = auto()


@dataclass(frozen=True)
class Morning:
    """What was read for one Plan today."""

    today: Opened
    stamps: Stamps
    fallback: Opened | None
    """The last plan with its own data, where today's cannot be used."""


def read_morning(plant: Path, exported: Path | None, afresh: bool, allow_empty: bool) -> Morning:
    """Open the plant with its last plan, or without it if `afresh`. May raise `Refusal`."""
    previous = None if afresh else last_plan(plant, exported)
    today, stamps = read_with_stamps(plant, [plant], previous, allow_empty)
    last = open_workbook(previous) if previous and not today.is_usable else None
    is_shown = last and last.own_plan and today.model in (None, last.model)
    return Morning(today, stamps, last if is_shown else None)


class PlanTodayController(QObject):
    changed = Signal()
    """Fires whenever `stage` is set."""
    plan_ready = Signal()
    """Fires when the buyer's list should be shown: today's, or else that of the last plan."""

    def __init__(
        self,
        preferences: Preferences,
        choice: ChoiceState,
        search: SearchController,
        exporter: Exporter,
        opener: Opener,
        keeper: PlanKeeper,
    ) -> None:
        super().__init__(choice)
        self._preferences, self._choice, self._search = preferences, choice, search
        self._exporter, self._opener, self._keeper = exporter, opener, keeper
        self.stage = Stage.IDLE
        self.morning: Morning | None = None
        self._stage_before = Stage.IDLE
        opener.opened.connect(self._on_opened)
        opener.reading.busy_changed.connect(self._on_reading_changed)
        search.runner.ended.connect(self._on_search_ended)
        keeper.finished.connect(self._on_kept)

    @property
    def plant(self) -> Path | None:
        """The plant that the menu plans: the one that was last opened."""
        return next(iter(self._preferences.recent_plants()), None)

    @property
    def shows_last_plan(self) -> bool:
        """Whether the last plan is on screen with its own data, since today's could not be used."""
        return self.morning is not None and self.morning.fallback is not None

    def start(
        self, plant: Path | None = None, afresh: bool = False, allow_empty: bool = False
    ) -> None:
        """Plan that plant, or else the latest one. With `afresh`, its last plan is not used."""
        plant = plant or self.plant
        if plant is None or not self._exporter.may_drop_plans("Plan today anyway"):
            return
        if self.stage is not Stage.READING:
            self._stage_before = self.stage if self.stage is not Stage.SEARCHING else Stage.IDLE
        self._set_stage(Stage.READING)
        self._keeper.after_keeping(partial(self._read, plant, afresh, allow_empty))

    def stop(self) -> None:
        """Stop the search and keep what it has found, or give up reading."""
        if self.stage is Stage.READING:
            self._keeper.after_keeping(None)
            self._opener.reading.cancel()
        self._search.runner.stop()

    def show_problems(self) -> None:
        """Show today's data, with what is wrong in it, in place of the last plan."""
        if (morning := self.morning) and self._exporter.may_drop_plans("Go on"):
            self._opener.show_workbook(morning.today, morning.stamps, asks=True)

    def _on_kept(self) -> None:
        """Give up where the plan on screen could not be kept, and would now be lost."""
        if (
            self.stage is Stage.READING
            and self._keeper.failure
            and not self._opener.reading.is_busy
        ):
            self.stop()

    def _read(self, plant: Path, afresh: bool, allow_empty: bool) -> None:
        self._search.runner.cancel()
        self._search.runner.workers()  # They load while the files are read.
        read = partial(read_morning, plant, self._keeper.last_export(plant), afresh, allow_empty)
        self._opener.start_reading(f"{plant.name} and its sources", read, self._plan)

    def _plan(self, morning: Morning) -> None:
        """Search today's data. Where those have errors, show the last plan, or else the errors."""
        today = morning.today
        if morning.fallback is not None:
            self._opener.show_workbook(morning.fallback, {}, is_recent=False)
            self.plan_ready.emit()
        else:
            self._opener.show_workbook(today, morning.stamps, asks=True)
        if today.is_usable:
            self._choice.clear_limits()
            self._keeper.follow(today.path)
            self._search.run()
        self.morning = morning
        if self._search.runner.is_running:
            self._set_stage(Stage.SEARCHING)
        elif not today.is_usable and self._choice.opened in (today, morning.fallback):
            self._set_stage(Stage.FAILED)

    def _on_search_ended(self) -> None:
        """Show and keep the plan, unless the search was called off or has found none."""
        if self.stage is not Stage.SEARCHING:
            return
        front = self._choice.front
        if front is None or front.status is Status.RUNNING or not front.plans:
            self._set_stage(Stage.IDLE)
            return
        self._set_stage(Stage.PLANNED)
        self.plan_ready.emit()

    def _on_reading_changed(self, is_busy: bool) -> None:
        if self.stage is Stage.READING and not is_busy:
            self._set_stage(self._stage_before)

    def _on_opened(self, is_reload: bool) -> None:
        """Note a plant for the start page. Plans are kept on only after a Refresh."""
        opened = self._choice.opened
        if opened is not None and self._opener.file and not self._opener.is_restored:
            self._preferences.set_plant(opened.path, opened.is_plant)
        if not is_reload or self._opener.is_restored:
            self._keeper.follow(None)
        # The last plan is still not today's after a Refresh.
        if not (is_reload and self.shows_last_plan):
            self.morning = None
            self._set_stage(Stage.IDLE)

    def _set_stage(self, stage: Stage) -> None:
        self.stage = stage
        self.changed.emit()
