"""Writes workbooks, and knows whether the plans on screen have been kept."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui import formats
from gui.background import Background
from gui.dialogs import files, messages
from gui.dialogs.action import ActionDialog
from gui.preferences import Preferences
from gui.runner import Runner
from gui.state.choice import Choice
from io_excel.jobs.actions import apply_action
from io_excel.jobs.example import write_example
from io_excel.jobs.export import export_plan
from io_excel.jobs.template import write_template
from solvers.core.model import Action, Model
from solvers.core.plan import Plan

AGAIN, ELSEWHERE = "Try again", "Choose another place…"


@dataclass(frozen=True)
class Writing:
    title: str
    name: str
    write: Callable[[Path], object]
    plan: Plan | None = None
    """The plan that the file keeps."""
    is_input: bool = False
    """It is meant to be opened here next, rather than in Excel."""
    path: Path = Path()


class Exporting(QObject):
    written = Signal(object)
    """A `Writing`, with its path."""

    def __init__(
        self, window: QWidget, preferences: Preferences, choice: Choice, runner: Runner
    ) -> None:
        super().__init__(window)
        self._window, self._preferences = window, preferences
        self._choice, self._runner = choice, runner
        self.writing = Background(self)
        self._kept: list[Plan] = []
        choice.reset.connect(self._kept.clear)

    @property
    def has_unsaved_work(self) -> bool:
        """A search that the planner has only watched so far is not yet work of theirs."""
        choice = self._choice
        if not choice.plans or choice.selected in self._kept:
            return False
        if self._runner.is_running:
            return choice.is_picked or bool(choice.limits)
        return not self._kept or choice.is_picked

    def may_drop_plans(self, go_on: str) -> bool:
        if not self.has_unsaved_work:
            return True
        found = formats.counted(len(self._choice.plans), "plan")
        detail = f"The {found} on screen will be lost. Only a new search can bring them back."
        headline = "The selected plan has not been exported."
        answer = messages.ask(self._window, headline, detail, "Export first…", go_on)
        if answer not in (None, go_on):
            self.export()
        return answer == go_on

    def export(self) -> None:
        # Taken now, because a search goes on behind the file dialog.
        choice = self._choice
        opened, plan = choice.opened, choice.selected
        front, limits = choice.front_on_screen(), list(choice.limits.values())
        if opened is not None and plan is not None:
            name = f"{opened.path.stem} - {plan.title}"
            self.ask_where(
                Writing(
                    f"Export {plan.title}",
                    name,
                    lambda path: export_plan(opened, plan, front, limits, path),
                    plan,
                )
            )

    def act(self, action: Action) -> None:
        opened, plan = self._choice.opened, self._choice.selected
        if opened is None or opened.book is None or plan is None:
            return
        dialog = ActionDialog(self._window, action, opened.book, plan)

        def write() -> None:
            values = dialog.values
            needed = [each for each in action.parameters if each.required]
            books = [Path(values[each.name]) for each in needed if each.names_workbook]
            words = [str(values[each.name]) for each in needed if not each.names_workbook]
            name = " ".join([f"{next(iter(books), opened.path).stem} - {action.name}", *words])
            self.ask_where(
                Writing(
                    action.title,
                    name,
                    lambda path: apply_action(opened, action, plan, values, path),
                    plan,
                    is_input=True,
                )
            )

        dialog.accepted.connect(write)
        dialog.open()

    def save_template(self, model: Model) -> None:
        name = f"{model.name} template"
        self.ask_where(Writing("Save a template", name, lambda path: write_template(model, path)))

    def save_example(self, model: Model, sources: bool = False) -> None:
        self.ask_where(
            Writing(
                "Save the example",
                f"{model.name} example",
                lambda path: write_example(model, path, sources),
                is_input=True,
            )
        )

    def ask_where(self, job: Writing) -> None:
        if self.writing.is_busy:
            messages.tell(self._window, "A file is still being written.", "Try again in a moment.")
        elif path := files.workbook_to_save(
            self._window, job.title, self._preferences.folder(), job.name
        ):
            self._write(replace(job, path=path))

    def _write(self, job: Writing) -> None:
        self.writing.run(
            lambda: job.write(job.path),
            lambda _: self._succeed(job),
            lambda error: self._fail(job, error),
        )

    def _succeed(self, job: Writing) -> None:
        self._kept.extend(filter(None, [job.plan]))
        self.written.emit(job)

    def _fail(self, job: Writing, error: Exception) -> None:
        headline = f"{job.path.name} was not written."
        answer = messages.ask(self._window, headline, messages.explain(error), AGAIN, ELSEWHERE)
        if answer == AGAIN:
            self._write(job)
        elif answer == ELSEWHERE:
            self.ask_where(job)
