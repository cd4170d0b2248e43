"""Runs one of a model's studies off the GUI thread, and keeps the last report of each."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from gui.background import Background
from gui.dialogs import messages
from gui.flows.exporting import Exporting, Writing
from gui.runner import LOOK_MS, Runner, put_the_window_first
from gui.state.choice import Choice
from io_excel.jobs.open import open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.study import export_study, run_study, studies_of
from solvers.core.model import Study
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal, Severity
from solvers.core.study import StudyResult


@dataclass(frozen=True)
class Question:
    """What the planner filled in on a study's form."""

    study: Study
    parameters: Mapping[str, Any]
    options: RunOptions
    pick: str | None = None
    more_books: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False)
class Answer:
    """A study's result, with the further workbooks that it ran on."""

    studied: StudyResult
    others: tuple[Opened, ...]


class Studying(QObject):
    changed = Signal()
    """Fires when a study starts or ends, however it ends, and at each `Choice.reset`."""
    progressed = Signal(float, str)
    """Fires every `LOOK_MS` while a study runs, with the share done and the current step."""

    def __init__(self, choice: Choice, runner: Runner, exporting: Exporting) -> None:
        super().__init__(choice)
        self._choice, self._runner, self._exporting = choice, runner, exporting
        self.answers: dict[str, Answer] = {}
        self.faults: dict[str, str] = {}
        """Why the last run of the study with that name gave no report."""
        self.running: Study | None = None
        self._stop = threading.Event()
        self._progress = [(0.0, "")]
        self._task = Background(self)
        self._poll_timer = QTimer(self, interval=LOOK_MS)
        self._poll_timer.timeout.connect(self._emit_progress)
        choice.reset.connect(self._clear_outcomes)
        runner.started.connect(self.stop)

    @property
    def studies(self) -> tuple[Study, ...]:
        opened = self._choice.opened
        return studies_of(opened.model) if opened and opened.model and opened.is_usable else ()

    def run(self, question: Question) -> None:
        """Start a study. A running search stops and keeps its plans: both need the workers."""
        opened, plan, study = self._choice.opened, self._choice.selected, question.study
        if opened is None or self.running is not None:
            return
        self._runner.stop()
        workers, turn = self._runner.workers(), self._runner.turn
        self._stop = stop = threading.Event()
        self._progress = latest = [(0.0, "Starting…")]

        def set_progress(share: float, step: str) -> None:
            latest[0] = (share, step)

        def work() -> Answer:
            others = tuple(map(_open_usable_workbook, question.more_books))
            with turn:
                studied = run_study(
                    *(
                        opened,
                        study,
                        question.parameters,
                        question.options,
                        workers,
                        stop,
                        set_progress,
                    ),
                    pick=question.pick,
                    plan=plan,
                    others=others,
                )
            return Answer(studied, others)

        self.running = study
        self.faults.pop(study.name, None)
        self._task.run(work, self._store_outcome, lambda error: self._store_failure(study, error))
        self._poll_timer.start()
        self.changed.emit()
        self._emit_progress()

    def stop(self) -> None:
        """Ask the running study to end early and report what it has."""
        self._stop.set()

    def export(self, study: Study) -> None:
        """Ask for a path, and write the study's last report there as a workbook."""
        opened, answer = self._choice.opened, self.answers.get(study.name)
        if opened is not None and answer is not None:
            name = f"{opened.path.stem} - {study.title}"
            write = partial(export_study, opened, answer.studied, others=answer.others)
            self._exporting.ask_where(Writing(f"Export {study.title}", name, write))

    def close(self) -> None:
        self.stop()
        self._task.cancel()
        self._poll_timer.stop()

    def _emit_progress(self) -> None:
        put_the_window_first()
        share, step = self._progress[0]
        self.progressed.emit(share, "Stopping…" if self._stop.is_set() else step)

    def _store_outcome(self, answer: Answer) -> None:
        self.answers[answer.studied.study.name] = answer
        self._mark_ended()

    def _store_failure(self, study: Study, error: Exception) -> None:
        self.faults[study.name] = messages.explain(error)
        self._mark_ended()

    def _clear_outcomes(self) -> None:
        self.close()
        self.answers, self.faults = {}, {}
        self._mark_ended()

    def _mark_ended(self) -> None:
        self.running = None
        self._poll_timer.stop()
        self.changed.emit()


def _open_usable_workbook(path: Path) -> Opened:
    opened = open_workbook(path)
    if not opened.is_usable:
        error = next((each for each in opened.problems if each.severity is Severity.ERROR), "")
        raise Refusal(f"{path.name} cannot be used. Mend it, or take it off the list. {error}")
    return opened
