"""Everything that one window knows and can do. The pages draw from this, and call into it."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui.flows.exporting import Exporting
from gui.flows.opening import Opening
from gui.flows.searching import Searching
from gui.flows.studying import Studying
from gui.preferences import Preferences
from gui.runner import Runner
from gui.state.axes import Axes
from gui.state.choice import Choice
from gui.state.reports import Reports
from solvers.core.tasks import Workers


class Page(StrEnum):
    START = "Start"
    DATA = "Data"
    OPTIMISE = "Optimise"
    CHOOSE = "Choose"
    PLAN = "Plan"
    EXPORT = "Export"
    STUDIES = "Studies"


STEPS = (Page.DATA, Page.OPTIMISE, Page.CHOOSE, Page.PLAN, Page.EXPORT)
ASIDES = (Page.STUDIES,)
"""Beside the way through, for when a question comes up."""


class Session(QObject):
    turned = Signal()
    """Another page is on show."""
    place_wanted = Signal(object)
    """The Data page is to show that `Place`."""
    abilities_changed = Signal()
    """Anything on which a command or a step depends."""

    def __init__(self, window: QWidget, start_workers: Callable[[], Workers]) -> None:
        super().__init__(window)
        self.page = Page.START
        self.preferences = preferences = Preferences()
        self.choice = choice = Choice(self)
        self.axes = Axes(choice, preferences)
        self.reports = Reports(choice)
        self.runner = runner = Runner(self, start_workers)
        self.searching = Searching(window, preferences, choice, runner)
        self.exporting = Exporting(window, preferences, choice, runner)
        self.opening = Opening(window, preferences, choice, self.searching, self.exporting)
        self.studying = Studying(choice, runner, self.exporting)
        self.opening.opened.connect(self._opened)
        runner.started.connect(lambda: self.go(Page.CHOOSE))
        for signal in (
            choice.selection_changed,
            choice.limits_changed,
            runner.started,
            runner.ended,
            self.studying.changed,
        ):
            signal.connect(self.abilities_changed)

    def can_go(self, page: Page) -> bool:
        opened = self.choice.opened
        if page in (Page.PLAN, Page.EXPORT):
            return self.choice.selected is not None
        if page is Page.STUDIES:
            return bool(self.studying.studies)
        if page in (Page.OPTIMISE, Page.CHOOSE):
            return opened is not None and opened.is_usable
        return page is Page.START or opened is not None

    def go(self, page: Page) -> None:
        if self.can_go(page):
            self.page = page
            self.choice.hold(page in (Page.PLAN, Page.EXPORT, Page.STUDIES))
        self.turned.emit()

    def close(self) -> None:
        self.opening.close()
        self.studying.close()
        self.runner.close()

    def _opened(self, is_again: bool) -> None:
        stays = is_again and self.page is not Page.START and self.can_go(self.page)
        self.go(self.page if stays else Page.DATA)
