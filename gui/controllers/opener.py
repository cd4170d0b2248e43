"""Opens workbooks and examples, and reads them again."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from gui.background import BackgroundTask
from gui.controllers.document import Document
from gui.controllers.exporter import Exporter
from gui.controllers.file_watcher import FileWatcher, Stamps, files_of, stamps_of
from gui.controllers.plan_keeper import PlanKeeper
from gui.controllers.search import SearchController
from gui.dialogs import files, messages
from gui.dialogs.mapping import MappingDialog
from gui.preferences import Preferences
from gui.state.choice import ChoiceState
from io_excel.jobs.mappings import forget_answers, remember_answer
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import SUFFIX, open_run
from solvers.core.model import Model
from solvers.core.problems import Severity
from solvers.core.questions import Question

MAX_ERRORS_QUOTED = 3


def read_with_stamps(
    path: Path, known: list[Path], previous: Path | None, allow_empty: bool = False
) -> tuple[Opened, Stamps]:
    """Open the workbook, and return it with its files' stamps."""
    # The known files are stamped first, so that a save in the middle of the reading is noticed.
    before = stamps_of(known)
    result = open_workbook(path, None, previous, allow_empty)
    now = stamps_of(files_of(result))
    return result, {file: before.get(file, stamp) for file, stamp in now.items()}


class Opener(QObject):
    opened = Signal(bool)
    """Fires once a workbook or saved run is on screen, with True for a reload. Not on failure."""
    went_stale = Signal(object)
    """Fires with the path of a file that changed on disk, unless it was reloaded by itself."""
    recovered = Signal(object)
    """Fires after `opened` with the path of an autosave whose work is on screen again."""

    def __init__(
        self,
        window: QWidget,
        preferences: Preferences,
        choice: ChoiceState,
        search: SearchController,
        exporter: Exporter,
        document: Document,
        keeper: PlanKeeper,
    ) -> None:
        super().__init__(window)
        self._window, self._preferences, self._choice = window, preferences, choice
        self._search, self._exporter, self._document = search, exporter, document
        self._keeper = keeper
        self.is_restored = False
        """The data on screen come from a saved run, and not from the workbook as it is now."""
        self.reading = BackgroundTask(self)
        self.name_being_read = ""
        self.watcher = FileWatcher(self)
        self.watcher.changed.connect(self._on_file_changed)

    @property
    def file(self) -> Path | None:
        """The open workbook's path. None for an example, which lives in memory."""
        opened = self._choice.opened
        return opened.path if opened is not None and opened.path.is_absolute() else None

    def ask_for_workbook(self) -> None:
        """Ask for a workbook or a saved run, and open it."""
        if path := files.ask_to_open(self._window, "Open a workbook", self._preferences.folder()):
            self.open(path)

    def ask_for_folder(self) -> None:
        """Ask for a folder of CSV files, and open it."""
        title = "Open a folder of CSV files"
        if path := files.ask_for_folder(self._window, self._preferences.folder(), title):
            self.open(path)

    def open(self, path: Path) -> None:
        """Open a workbook, a folder of CSV files or a saved run, if unsaved work may be lost."""
        if not self._exporter.may_drop_plans("Open anyway"):
            return
        if path.suffix.lower() == SUFFIX:
            self._read_saved_run(path.absolute(), is_autosave=False)
        else:
            self._read_workbook(path.absolute(), asks=True)

    def open_saved(self, path: Path) -> None:
        """Open a workbook that the window has just written, in place of the work on screen."""
        self._read_workbook(path.absolute(), asks=True)

    def recover(self, autosave: Path) -> None:
        """Open an autosave as unsaved work, after asking whether present work may be lost."""
        if self._exporter.may_drop_plans("Recover anyway"):
            self._read_saved_run(autosave, is_autosave=True)

    def open_example(self, model: Model) -> None:
        """Open the model's built-in example, after asking whether unsaved work may be lost."""
        if self._exporter.may_drop_plans("Open anyway"):
            path, show = Path(f"{model.name} example"), partial(self.show_workbook, stamps={})
            self.start_reading(path.name, lambda: open_book(model.example(), path), show)

    def confirm_and_reload(self) -> None:
        """Read the workbook and its sources again, if unsaved work may be lost."""
        if self._exporter.may_drop_plans("Refresh anyway"):
            self.reload()

    def reload(self, asks: bool = False) -> None:
        """Read the workbook again, ending any search. With `asks`, a blocking question follows."""
        if self.file is not None:
            self._read_workbook(self.file, asks)

    def ask_mapping_question(self) -> None:
        """Ask an open question about sheets or headers, a blocking one first, and then reload."""
        opened = self._choice.opened
        if opened and opened.questions and self._exporter.may_drop_plans("Go on"):
            question = max(opened.questions, key=lambda each: each.blocking)
            dialog = MappingDialog(self._window, question)
            dialog.accepted.connect(lambda: self.reload(asks=True))
            dialog.open()

    def answer(self, question: Question, answer: str | None) -> None:
        """Remember an answer and reload, if unsaved work may be lost."""
        if self._exporter.may_drop_plans("Go on"):
            remember_answer(question, answer)
            self.reload(asks=True)

    def forget_mappings(self) -> None:
        """Ask for confirmation, forget every remembered sheet and header match, and reload."""
        detail = "You will be asked again about sheets and headers that are not recognised."
        if messages.ask(self._window, "Forget every remembered match?", detail, "Forget"):
            forget_answers()
            self.confirm_and_reload()

    def close(self) -> None:
        """Discard any reading that is under way, and stop watching files."""
        self.reading.cancel()
        self.watcher.watch({})

    def _read_workbook(self, path: Path, asks: bool) -> None:
        """Read and show a workbook in the background. With `asks`, a blocking question follows.

        A plant that was planned goes on from the plan on screen, once that has been kept.
        """
        opened = self._choice.opened
        is_open = opened is not None and opened.path == path
        known, previous = (
            (files_of(opened), opened.previous) if opened and is_open else ([path], None)
        )

        def start() -> None:
            latest = self._keeper.latest(path)
            self.start_reading(
                path.name,
                lambda: read_with_stamps(path, known, latest() if latest else previous),
                lambda result: self.show_workbook(*result, asks=asks),
            )

        self._keeper.after_keeping(start)

    def _read_saved_run(self, path: Path, is_autosave: bool) -> None:
        """Read a saved run or an autosave in the background, and put it on screen."""
        name = "The autosave" if is_autosave else path.name

        def show(run: SavedRun) -> None:
            """End the search and the file watch, restore the run, and tell of any caveat."""
            self._search.runner.cancel()
            self.watcher.watch({})
            self.is_restored = True
            self._document.restore(run, None if is_autosave else path)
            if not is_autosave:
                self._preferences.add_recent(path)
            self.opened.emit(False)
            if run.caveat:
                messages.inform(self._window, f"{name} is not quite as it was saved.", run.caveat)
            if is_autosave:
                self.recovered.emit(path)

        self.start_reading(name, lambda: open_run(path), show)

    def start_reading(self, name: str, read: Callable[[], Any], show: Callable[..., None]) -> None:
        """Run `read` in the background and `show` its result, or say why `name` was not opened."""
        self.name_being_read, headline = name, f"{name} was not opened."
        self.reading.run(read, show, partial(messages.show_error, self._window, headline))

    def show_workbook(
        self, opened: Opened, stamps: Stamps, *, asks: bool = False, is_recent: bool = True
    ) -> None:
        """End the search, load the workbook and watch its files, or say why it was not opened.

        A reload keeps the limits. With `asks`, a blocking question about its sheets follows.
        """
        if opened.model is None and not opened.questions:
            errors = [str(each) for each in opened.problems if each.severity is Severity.ERROR]
            detail = "\n\n".join(errors[:MAX_ERRORS_QUOTED])
            messages.inform(self._window, f"{opened.path.name} was not opened.", detail)
            return
        is_reload = opened.path == self.file
        self._search.runner.cancel()
        self._choice.load(opened, keep_limits=is_reload)
        self.is_restored = False
        self._document.mark_saved(None, None)
        self.watcher.watch(stamps)
        if self.file is not None and is_recent:
            self._preferences.add_recent(self.file)
        self.opened.emit(is_reload)
        if asks and any(question.blocking for question in opened.questions):
            self.ask_mapping_question()

    def _on_file_changed(self, path: Path) -> None:
        """Reload by itself where nothing would be lost or interrupted, or else signal staleness."""
        is_busy = self._search.runner.is_running or self.reading.is_busy
        has_work = self._choice.plans or self._document.has_pins_or_edits
        if is_busy or has_work or QApplication.activeModalWidget():
            self.went_stale.emit(path)
        else:
            self.reload()
