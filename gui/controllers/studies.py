"""Runs one of a model's studies off the GUI thread, and keeps the last report of each."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from gui.background import BackgroundTask
from gui.controllers.document import Document
from gui.controllers.exporter import Exporter, WriteJob
from gui.dialogs import messages
from gui.runner import POLL_MS, SearchRunner, lower_worker_priority
from gui.state.choice import ChoiceState
from gui.state.study_outcome import StudyOutcome
from io_excel.jobs.open import open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.study import export_study, run_study, studies_of, upload_cautions
from solvers.core.model import Study
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal, Severity


@dataclass(frozen=True)
class StudyInputs:
    """What the planner filled in on a study's form."""

    study: Study
    parameters: Mapping[str, Any]
    options: RunOptions
    pick: str | None = None
    extra_books: tuple[Path, ...] = ()


class StudyController(QObject):
    changed = Signal()
    """Fires when a study starts or ends, however it ends, and at each `ChoiceState.reset`."""
    progressed = Signal(float, str)
    """Fires every `POLL_MS` while a study runs, with the share done and the current step."""

    def __init__(
        self, choice: ChoiceState, runner: SearchRunner, exporter: Exporter, document: Document
    ) -> None:
        super().__init__(choice)
        self._choice, self._runner, self._exporter = choice, runner, exporter
        self.outcomes = document.studies
        self.errors: dict[str, str] = {}
        """Why the last run of the study with that name gave no report."""
        self.running: Study | None = None
        self._stop = threading.Event()
        self._progress = [(0.0, "")]
        self._task = BackgroundTask(self)
        self._poll_timer = QTimer(self, interval=POLL_MS)
        self._poll_timer.timeout.connect(self._emit_progress)
        choice.reset.connect(self._clear_outcomes)
        runner.started.connect(self.stop)

    @property
    def available(self) -> tuple[Study, ...]:
        """The open model's studies. Empty while its data has errors."""
        opened = self._choice.opened
        return studies_of(opened.model) if opened and opened.model and opened.is_usable else ()

    def run(self, inputs: StudyInputs) -> None:
        """Start a study. A running search stops and keeps its plans: both need the workers."""
        opened, plan, study = self._choice.opened, self._choice.selected, inputs.study
        if opened is None or self.running is not None:
            return
        self._runner.stop()
        workers, worker_lock = self._runner.workers(), self._runner.worker_lock
        self._stop = stop = threading.Event()
        self._progress = latest = [(0.0, "Starting…")]

        def set_progress(share: float, step: str) -> None:
            """Keep the latest progress, for the GUI thread to poll."""
            latest[0] = (share, step)

        def work() -> StudyOutcome:
            """Open the extra workbooks, and run the study once the workers are free."""
            others = tuple(map(_open_usable_workbook, inputs.extra_books))
            with worker_lock:
                result = run_study(
                    *(
                        opened,
                        study,
                        inputs.parameters,
                        inputs.options,
                        workers,
                        stop,
                        set_progress,
                    ),
                    pick=inputs.pick,
                    plan=plan,
                    others=others,
                )
            return StudyOutcome(result, others)

        self.running = study
        self.errors.pop(study.name, None)
        self._task.run(work, self._store_outcome, lambda error: self._store_failure(study, error))
        self._poll_timer.start()
        self.changed.emit()
        self._emit_progress()

    def stop(self) -> None:
        """Ask the running study to end early and report what it has."""
        self._stop.set()

    def export(self, study: Study) -> None:
        """Ask for a path, and write the study's last report there as a workbook."""
        opened, outcome = self._choice.opened, self.outcomes.get(study.name)
        if opened is not None and outcome is not None:
            name = f"{opened.path.stem} - {study.title}"
            write = partial(export_study, opened, outcome.result, others=outcome.others)
            cautions = tuple(upload_cautions(outcome.result))
            title = f"Export {study.title}"
            self._exporter.write_as(
                WriteJob(title, name, write, report=outcome.result, cautions=cautions)
            )

    def close(self) -> None:
        """Stop any running study, and discard its result."""
        self.stop()
        self._task.cancel()
        self._poll_timer.stop()

    def _emit_progress(self) -> None:
        """Emit the study's latest progress, and lower the priority of any new workers."""
        lower_worker_priority()
        share, step = self._progress[0]
        self.progressed.emit(share, "Stopping…" if self._stop.is_set() else step)

    def _store_outcome(self, outcome: StudyOutcome) -> None:
        """Keep the outcome under its study's name, and mark the study as ended."""
        self.outcomes[outcome.result.study.name] = outcome
        self._mark_ended()

    def _store_failure(self, study: Study, error: Exception) -> None:
        """Keep the error's text under the study's name, and mark the study as ended."""
        self.errors[study.name] = messages.error_text(error)
        self._mark_ended()

    def _clear_outcomes(self) -> None:
        """Stop any running study, and forget all outcomes and errors."""
        self.close()
        self.outcomes.clear()
        self.errors.clear()
        self._mark_ended()

    def _mark_ended(self) -> None:
        """Note that no study is running, stop polling for progress, and emit `changed`."""
        self.running = None
        self._poll_timer.stop()
        self.changed.emit()


def _open_usable_workbook(path: Path) -> Opened:
    """Open a workbook, or raise `Refusal` with its first error if it cannot be used."""
    opened = open_workbook(path)
    if not opened.is_usable:
        error = next((each for each in opened.problems if each.severity is Severity.ERROR), "")
        raise Refusal(f"{path.name} cannot be used. Mend it, or take it off the list. {error}")
    return opened
