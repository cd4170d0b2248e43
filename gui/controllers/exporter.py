"""Writes files, and knows whether the plans on screen have been kept."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui import formats
from gui.background import BackgroundTask
from gui.controllers.document import Document
from gui.controllers.pending_edits import PendingEdits
from gui.dialogs import files, messages
from gui.dialogs.forms import ActionDialog
from gui.preferences import Preferences
from gui.runner import SearchRunner
from gui.state.choice import ChoiceState
from io_excel.jobs.actions import apply_action
from io_excel.jobs.editing import WHAT_IF
from io_excel.jobs.export import export_plan
from io_excel.jobs.new_workbook import write_example, write_template
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import SUFFIX, save_run
from solvers.core.model import Action, Model
from solvers.core.plan import Plan
from solvers.core.study import StudyResult

AGAIN, ELSEWHERE = "Try again", "Choose another place…"
SAVE, EXPORT = "Save first…", "Export first…"
FOLDER = ""
"""The suffix of a job that writes into a folder."""
SLOW_STUDY_SECONDS = 20
"""A quicker study is run again sooner than a question about its report is answered."""


@dataclass(frozen=True)
class WriteJob:
    """A file to write: the save dialog's title and suggested name, and the function to call."""

    title: str
    name: str
    write: Callable[[Path], object]
    plan: Plan | None = None
    """The plan that the file keeps."""
    is_input: bool = False
    """The file is meant to be opened here next, rather than in Excel."""
    path: Path = Path()
    suffix: str = ".xlsx"
    run: SavedRun | None = None
    """The work that the file keeps."""
    report: StudyResult | None = None
    """The report that the file keeps."""
    cautions: tuple[str, ...] = ()
    """Shown once the file is written."""
    summary: str = ""
    """What a folder now holds, as a sentence."""
    done: Callable[[Any], object] = lambda _: None
    """Takes what `write` returned, in the window's thread."""


class Exporter(QObject):
    written = Signal(object)
    """Fires with the `WriteJob`, its path filled in, once the file is written. Not on failure."""

    def __init__(
        self,
        window: QWidget,
        preferences: Preferences,
        choice: ChoiceState,
        runner: SearchRunner,
        document: Document,
        pending: PendingEdits,
    ) -> None:
        super().__init__(window)
        self._window, self._preferences, self._pending = window, preferences, pending
        self._choice, self._runner, self._document = choice, runner, document
        self.writing = BackgroundTask(self)
        self.is_kept: Callable[[], bool] = bool
        """Whether all the work on screen is kept as a plant's last plan."""
        self._exported: list[Plan] = []
        self._exported_reports: list[StudyResult] = []
        choice.reset.connect(self._exported.clear)
        choice.reset.connect(self._exported_reports.clear)

    @property
    def has_unsaved_work(self) -> bool:
        """Whether closing would lose work. A running search that was only watched is not work."""
        choice, document = self._choice, self._document
        if self._pending.is_work_waiting:
            return True
        if document.is_saved or document.has_pins_or_edits or document.file is not None:
            return not document.is_saved
        if not choice.plans or choice.selected in self._exported:
            return False
        if self._runner.is_running:
            return choice.is_picked or bool(choice.limits)
        return not self._exported or choice.is_picked

    @property
    def _unsaved_reports(self) -> list[str]:
        """The titles of the slow studies whose reports are in no file."""
        results = (each.result for each in self._document.studies.values())
        return [
            result.study.title
            for result in results
            if result.seconds >= SLOW_STUDY_SECONDS
            and not any(result is each for each in self._exported_reports)
            and not self._document.is_saved
        ]

    def may_drop_plans(self, go_on: str) -> bool:
        """Ask whether unsaved work may be lost, offering to save it. True if there is none.

        `go_on` is the text of the button that agrees.
        """
        is_kept = (self.is_kept() and self._document.file is None) or not self.has_unsaved_work
        reports = self._unsaved_reports
        if is_kept and not reports:
            return True
        if (file := self._document.file) is not None:
            headline = f"{file.name} has changes that are not saved."
            detail, answers = "They will be lost. The file stays as it is.", [SAVE]
        elif is_kept:
            headline, detail, answers = "A study has not been exported or saved.", "", [SAVE]
        elif self._document.has_pins_or_edits or self._pending.is_work_waiting:
            headline = "Your work has not been saved."
            detail, answers = "Your pins, notes and edits will be lost, with the plans.", [SAVE]
        else:
            found = formats.counted(len(self._choice.plans), "plan")
            detail = f"The {found} on screen will be lost. Only a new search can bring them back."
            headline, answers = "The selected plan has not been exported or saved.", [SAVE, EXPORT]
        if reports and file is None:
            lost = (f'The report of "{title}" will be lost.' for title in reports)
            detail = " ".join([detail, *lost]).strip()
        answer = messages.ask(self._window, headline, detail, *answers, go_on)
        if answer == SAVE:
            self.save_run()
        elif answer == EXPORT:
            self.export_plan()
        return answer == go_on

    def save_run(self, save_as: bool = False) -> None:
        """Save the whole run to its file. Ask for a path if it has none, or with `save_as`."""
        if self._pending.hold_back(partial(self.save_run, save_as)):
            return
        if (run := self._document.snapshot()) is None:
            return
        file = self._document.file
        name = (file or run.opened.path).stem
        job = WriteJob("Save the run", name, partial(save_run, run), suffix=SUFFIX, run=run)
        if file is None or save_as or self.writing.is_busy:
            self.write_as(job)
        else:
            self._start_writing(replace(job, path=file))

    def export_plan(self) -> None:
        """Ask for a path, and write the selected plan there as a workbook."""
        if self._pending.hold_back(self.export_plan):
            return
        # Taken now, because a search goes on behind the file dialog.
        choice = self._choice
        opened, plan = choice.opened, choice.selected
        front, limits = choice.front_on_screen(), choice.model_limits
        if opened is not None and plan is not None:
            is_changed = any(problem.group == WHAT_IF for problem in opened.problems)
            name = f"{opened.path.stem}{' - what-if' * is_changed} - {plan.title}"
            write = partial(export_plan, opened, plan, front, limits)
            self.write_as(WriteJob(f"Export {plan.title}", name, write, plan))

    def run_action(self, action: Action) -> None:
        """Ask for the parameters of a model's action and a path, and write the new workbook."""
        opened, plan = self._choice.opened, self._choice.selected
        if opened is None or opened.book is None or plan is None:
            return
        dialog = ActionDialog(self._window, action, opened.book, plan)

        def write_result() -> None:
            """Ask for a path, named after the workbook and the answers, and apply the action."""
            values = dialog.values
            needed = [each for each in action.parameters if each.required]
            books = [Path(values[each.name]) for each in needed if each.names_workbook]
            words = [str(values[each.name]) for each in needed if not each.names_workbook]
            name = " ".join([f"{next(iter(books), opened.path).stem} - {action.name}", *words])
            write = partial(apply_action, opened, action, plan, values)
            self.write_as(WriteJob(action.title, name, write, plan, is_input=True))

        dialog.accepted.connect(write_result)
        dialog.open()

    def save_template(self, model: Model) -> None:
        """Ask for a path, and write the model's blank template workbook there."""
        name = f"{model.name} template"
        self.write_as(WriteJob("Save a template", name, lambda path: write_template(model, path)))

    def save_example(self, model: Model, sources: bool = False) -> None:
        """Write the model's example as a workbook or, with `sources`, as separate ERP files."""
        name, write = f"{model.name} example", lambda path: write_example(model, path, sources)
        self.write_as(WriteJob("Save the example", name, write, is_input=True))

    def write_as(self, job: WriteJob) -> None:
        """Ask where to save the job's file and write it there, unless another is being written."""
        if self._may_write() and (path := self._ask_for_path(job)):
            self._start_writing(replace(job, path=path))

    def write(self, job: WriteJob) -> None:
        """Write a job that has its path, unless another is being written."""
        if self._may_write():
            self._start_writing(job)

    def _may_write(self) -> bool:
        if self.writing.is_busy:
            messages.inform(
                self._window, "A file is still being written.", "Try again in a moment."
            )
        return not self.writing.is_busy

    def _ask_for_path(self, job: WriteJob) -> Path | None:
        start = self._preferences.folder()
        if job.suffix == FOLDER:
            return files.ask_for_folder(self._window, start, job.title)
        return files.ask_save_path(self._window, job.title, start, job.name, job.suffix)

    def _start_writing(self, job: WriteJob) -> None:
        """Write the job's file in the background, then record it or offer to try again."""
        write, on_error = partial(job.write, job.path), partial(self._offer_retry, job)
        self.writing.run(write, partial(self._record_written, job), on_error)

    def _record_written(self, job: WriteJob, result: object) -> None:
        """Note the job's plan as exported or its run as saved and recent, and emit `written`."""
        self._exported.extend(filter(None, [job.plan]))
        self._exported_reports.extend(filter(None, [job.report]))
        if job.run is not None:
            self._preferences.add_recent(job.path)
            if (now := self._document.snapshot()) and now.opened is job.run.opened:
                self._document.mark_saved(job.run, job.path)
        job.done(result)
        self.written.emit(job)
        if job.cautions:
            headline = f"{job.path.name} was written. Read this before you use it."
            messages.inform(self._window, headline, "\n\n".join(job.cautions))

    def _offer_retry(self, job: WriteJob, error: Exception) -> None:
        """Say why the file was not written, and ask whether to try again or save it elsewhere."""
        headline = f"{job.path.name} was not written."
        answer = messages.ask(self._window, headline, messages.error_text(error), AGAIN, ELSEWHERE)
        if answer == AGAIN:
            self._start_writing(job)
        elif answer == ELSEWHERE:
            self.write_as(job)
