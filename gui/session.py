"""Everything that one window knows and can do. The pages draw from this, and call into it."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from gui.dialogs import messages
from gui.flows.autosaving import Autosaving
from gui.flows.exporting import Exporting
from gui.flows.gauging import Gauging
from gui.flows.opening import Opening
from gui.flows.plan_editing import PlanEditing
from gui.flows.searching import Searching
from gui.flows.studying import Studying
from gui.flows.what_if import WhatIf
from gui.flows.work import Work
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
    WHAT_IF = "What if"
    STUDIES = "Studies"
    EDIT = "Edit the plan"


STEPS = (Page.DATA, Page.OPTIMISE, Page.CHOOSE, Page.PLAN, Page.EXPORT)
ASIDES = (Page.WHAT_IF, Page.STUDIES)
"""Pages outside the sequence of steps."""


class Session(QObject):
    """The state and the controllers of one window, and which page it shows."""

    turned = Signal()
    """Fires at every `go`, also when that page is already on show or is not available."""
    place_wanted = Signal(object)
    """Fires with a `Place` in the input when another page wants the Data page to show it."""
    abilities_changed = Signal()
    """Fires when the selection or the limits change, or a search or study starts or ends."""

    def __init__(self, window: QWidget, start_workers: Callable[[], Workers]) -> None:
        super().__init__(window)
        self._window = window
        self.page = Page.START
        self.preferences = preferences = Preferences()
        self.choice = choice = Choice(self)
        self.axes = Axes(choice, preferences)
        self.reports = Reports(choice)
        self.runner = runner = Runner(self, start_workers)
        self.searching = Searching(window, preferences, choice, runner)
        self.gauging = Gauging(choice)
        self.what_if = WhatIf(choice, self.searching)
        self.editing = PlanEditing(choice, self.what_if)
        self.work = work = Work(choice, self.what_if, self.editing, self.gauging)
        self.autosaving = Autosaving(choice, work)
        self.exporting = Exporting(window, preferences, choice, runner, work)
        self.opening = Opening(window, preferences, choice, self.searching, self.exporting, work)
        self.studying = Studying(choice, runner, self.exporting)
        self.what_if.switched.connect(self._show_page_after_switch)
        self.opening.opened.connect(self._show_page_after_opening)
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
        if page is Page.EDIT:
            return bool(self.editing.title)
        if page in (Page.OPTIMISE, Page.CHOOSE, Page.WHAT_IF):
            return opened is not None and opened.is_usable
        return page is Page.START or opened is not None

    def go(self, page: Page) -> None:
        """Show that page, if it is available. Pages about one plan hold the selection."""
        if self.can_go(page):
            self.page = page
            self.choice.hold(page in (Page.PLAN, Page.EXPORT, Page.STUDIES, Page.EDIT))
        self.turned.emit()

    def edit_plan(self) -> None:
        """Show the editor with a copy of the selected plan, or as it was left for that plan."""
        plan = self.choice.selected
        if plan is not None and plan.title != self.editing.title and self.may_drop_edited_plan():
            self.editing.begin(plan)
        self.go(Page.EDIT)

    def may_drop_edited_plan(self) -> bool:
        """Ask whether the edits to a plan may be lost. True, without asking, if there are none."""
        if not self.editing.draft.edits:
            return True
        headline = f"Drop your changes to {self.editing.title}?"
        detail = "To keep them, go back to the edited plan and press Make it my plan."
        answer = messages.ask(self._window, headline, detail, "Go back to it", "Drop them")
        if answer == "Go back to it":
            self.go(Page.EDIT)
        return answer == "Drop them"

    def _show_page_after_switch(self) -> None:
        page = Page.PLAN if self.page is Page.EDIT else self.page
        self.go(page if self.can_go(page) else Page.CHOOSE)

    def close(self) -> None:
        self.opening.close()
        self.autosaving.close()
        self.studying.close()
        self.gauging.close()
        self.runner.close()

    def _show_page_after_opening(self, is_reload: bool) -> None:
        stays = is_reload and self.page is not Page.START and self.can_go(self.page)
        self.go(self.page if stays else Page.CHOOSE if self.choice.plans else Page.DATA)


class LazyPage(QWidget):
    """A page that calls `refresh` when one of the signals fires, or once it is next visible."""

    def __init__(self, session: Session, *signals: SignalInstance) -> None:
        super().__init__()
        self.session = session
        self._is_stale = True
        for signal in signals:
            signal.connect(self.refresh_if_visible)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self.refresh_if_visible()

    def refresh_if_visible(self) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            self.refresh()
