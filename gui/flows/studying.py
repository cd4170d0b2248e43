"""Runs one of a model's studies off the GUI thread, and keeps the last report of each."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import dataclass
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
    """What the planner filled in."""

    study: Study
    parameters: Mapping[str, Any]
    options: RunOptions
    pick: str | None = None
    more_books: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False)
class Answer:
    studied: StudyResult
    others: tuple[Opened, ...]


class Studying(QObject):
    changed = Signal()
    """A study has started or ended, or the workbook is another."""
    progressed = Signal(float, str)

    def __init__(self, choice: Choice, runner: Runner, exporting: Exporting) -> None:
        super().__init__(choice)
        self._choice, self._runner, self._exporting = choice, runner, exporting
        self.answers: dict[str, Answer] = {}
        self.faults: dict[str, str] = {}
        """Why the last run of the study with that name gave no report."""
        self.running: Study | None = None
        self._stop = threading.Event()
        self._progress = [(0.0, "")]
        self._working = Background(self)
        self._looking = QTimer(self, interval=LOOK_MS)
        self._looking.timeout.connect(self._look)
        choice.reset.connect(self._forget)
        runner.started.connect(self.stop)

    @property
    def studies(self) -> tuple[Study, ...]:
        opened = self._choice.opened
        return studies_of(opened.model) if opened and opened.model and opened.is_usable else ()

    def run(self, question: Question) -> None:
        """A search that is running stops and keeps its plans, since both need the workers."""
        opened, plan, study = self._choice.opened, self._choice.selected, question.study
        if opened is None or self.running is not None:
            return
        self._runner.stop()
        workers, turn = self._runner.workers(), self._runner.turn
        self._stop = stop = threading.Event()
        self._progress = latest = [(0.0, "Starting…")]

        def note(share: float, words: str) -> None:
            latest[0] = (share, words)

        def work() -> Answer:
            others = tuple(map(_opened, question.more_books))
            with turn:
                studied = run_study(
                    *(opened, study, question.parameters, question.options, workers, stop, note),
                    pick=question.pick,
                    plan=plan,
                    others=others,
                )
            return Answer(studied, others)

        self.running = study
        self.faults.pop(study.name, None)
        self._working.run(work, self._keep, lambda error: self._fail(study, error))
        self._looking.start()
        self.changed.emit()
        self._look()

    def stop(self) -> None:
        """The study reports what it has."""
        self._stop.set()

    def export(self, study: Study) -> None:
        opened, answer = self._choice.opened, self.answers.get(study.name)
        if opened is not None and answer is not None:
            self._exporting.ask_where(
                Writing(
                    f"Export {study.title}",
                    f"{opened.path.stem} - {study.title}",
                    lambda path: export_study(opened, answer.studied, path, answer.others),
                )
            )

    def close(self) -> None:
        self.stop()
        self._working.cancel()
        self._looking.stop()

    def _look(self) -> None:
        put_the_window_first()
        share, words = self._progress[0]
        self.progressed.emit(share, "Stopping…" if self._stop.is_set() else words)

    def _keep(self, answer: Answer) -> None:
        self.answers[answer.studied.study.name] = answer
        self._end()

    def _fail(self, study: Study, error: Exception) -> None:
        self.faults[study.name] = messages.explain(error)
        self._end()

    def _forget(self) -> None:
        self.close()
        self.answers, self.faults = {}, {}
        self._end()

    def _end(self) -> None:
        self.running = None
        self._looking.stop()
        self.changed.emit()


def _opened(path: Path) -> Opened:
    opened = open_workbook(path)
    if not opened.is_usable:
        error = next((each for each in opened.problems if each.severity is Severity.ERROR), "")
        raise Refusal(f"{path.name} cannot be used. Mend it, or take it off the list. {error}")
    return opened
