"""Everything that one window knows and can do. The pages draw from this, and call into it."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from gui.controllers.autosaver import Autosaver
from gui.controllers.buying import BuyingController
from gui.controllers.document import Document
from gui.controllers.explanations import Explanations
from gui.controllers.exporter import Exporter
from gui.controllers.metrics import MetricController
from gui.controllers.opener import Opener
from gui.controllers.order_writer import OrderWriter
from gui.controllers.pending_edits import PendingEdits
from gui.controllers.plan_editor import PlanEditor
from gui.controllers.plan_keeper import PlanKeeper
from gui.controllers.plan_today import PlanTodayController
from gui.controllers.plant_setup import PlantSetupController
from gui.controllers.search import SearchController
from gui.controllers.studies import StudyController
from gui.controllers.what_if import WhatIfController
from gui.dialogs import messages
from gui.preferences import Preferences
from gui.runner import SearchRunner
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.state.reports import ReportCache
from gui.state.row_links import RowLinks, ShownPlan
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
    BUYERS_LIST = "Buyer's list"
    ITEM = "Item"


STEP_PAGES = (Page.DATA, Page.OPTIMISE, Page.CHOOSE, Page.PLAN, Page.EXPORT)
TOOL_PAGES = (Page.WHAT_IF, Page.STUDIES)
"""Pages outside the sequence of steps."""
PLAN_VIEWS = (Page.EDIT, Page.BUYERS_LIST)
"""Pages that belong to the step Plan."""


class Session(QObject):
    """The state and the controllers of one window, and which page it shows."""

    page_changed = Signal()
    """Fires at every `go_to`, also when that page is already on show or is not available."""
    place_requested = Signal(object)
    """Fires with a `Place` in the input when another page wants the Data page to show it."""
    item_changed = Signal()
    """Fires when an item's page is asked for."""
    availability_changed = Signal()
    """Fires when the selection or the limits change, or a search or study starts or ends."""

    def __init__(self, window: QWidget, start_workers: Callable[[], Workers]) -> None:
        super().__init__(window)
        self._window = window
        self.page = self.list_page = Page.START
        """`list_page` is the page on show, or the one from which an item's page was opened."""
        self.item = ""
        """The code of the item whose page was last opened."""
        self._focus_in_list: QWidget | None = None
        self.preferences = preferences = Preferences()
        self.choice = choice = ChoiceState(self)
        self.axes = AxisLayout(choice, preferences)
        self.reports = ReportCache(choice)
        self.runner = runner = SearchRunner(self, start_workers)
        self.search = SearchController(window, preferences, choice, runner)
        self.metrics = MetricController(choice)
        self.what_if = WhatIfController(choice, self.search)
        self.plan_editor = PlanEditor(choice, self.what_if)
        self.buying = BuyingController(choice, self.plan_editor, runner)
        self.document = document = Document(choice, self.what_if, self.plan_editor, self.metrics)
        self.autosaver = Autosaver(choice, document)
        self.pending = pending = PendingEdits(window, self.buying, self.plan_editor)
        self.exporter = Exporter(window, preferences, choice, runner, document, pending)
        self.keeper = PlanKeeper(
            preferences, choice, runner, self.what_if, self.plan_editor, self.buying, self.exporter
        )
        self.opener = Opener(
            window, preferences, choice, self.search, self.exporter, document, self.keeper
        )
        self.plant_setup = PlantSetupController(window, preferences, self.opener, self.exporter)
        self.plan_today = PlanTodayController(
            preferences, choice, self.search, self.exporter, self.opener, self.keeper
        )
        self.orders = OrderWriter(
            window, preferences, choice, self.exporter, self.plan_today, pending
        )
        self.studies = StudyController(choice, runner, self.exporter, document)
        self.links = RowLinks(window, preferences)
        self.links.item_requested.connect(self.show_item)
        self.explanations = Explanations(window, self.links)
        for signal in (choice.reset, choice.selection_changed, self.plan_editor.changed):
            signal.connect(self._follow_shown_plan)
        self.what_if.switched.connect(self._show_page_after_switch)
        self.opener.opened.connect(self._show_page_after_opening)
        runner.started.connect(self._show_page_for_search)
        for signal in (
            choice.selection_changed,
            choice.limits_changed,
            runner.started,
            runner.ended,
            self.studies.changed,
        ):
            signal.connect(self.availability_changed)

    def is_available(self, page: Page) -> bool:
        """Return whether the page has what it needs: data, a selected plan, a study or an edit."""
        opened = self.choice.opened
        if page in (Page.PLAN, Page.EXPORT):
            return self.choice.selected is not None
        if page is Page.BUYERS_LIST:
            model = self.choice.model
            return bool(self.choice.selected and model and model.purchasing)
        if page is Page.STUDIES:
            return bool(self.studies.available)
        if page is Page.ITEM:
            items = self.links.items
            return self.links.has_pages and items is not None and self.item in items.codes
        if page is Page.EDIT:
            return bool(self.plan_editor.title)
        if page in (Page.OPTIMISE, Page.CHOOSE, Page.WHAT_IF):
            return opened is not None and opened.is_usable
        return page is Page.START or opened is not None

    def go_to(self, page: Page) -> None:
        """Show that page, if it is available. Pages about one plan hold the selection."""
        if self.is_available(page):
            self.page = page
            self.list_page = self.list_page if page is Page.ITEM else page
            self.choice.hold_selection(
                page in (Page.PLAN, Page.EXPORT, Page.STUDIES, Page.ITEM, *PLAN_VIEWS)
            )
            self._follow_shown_plan()
        self.page_changed.emit()

    def show_item(self, code: str = "") -> None:
        """Show an item's page: without a code, that of the last one shown, or of the first."""
        if (items := self.links.items) is not None and self.links.has_pages:
            if self.page is not Page.ITEM:
                self._focus_in_list = self._window.focusWidget()
            self.item = code or (self.item if self.item in items.codes else items.codes[0])
            self.item_changed.emit()
            self.go_to(Page.ITEM)

    def leave_item(self) -> None:
        """Go back to the page from which the item's page was opened."""
        self.go_to(self.list_page if self.is_available(self.list_page) else Page.DATA)
        if (widget := self._focus_in_list) and isValid(widget) and widget.isVisible():
            widget.setFocus()

    def _follow_shown_plan(self) -> None:
        """Tell the lists which plan is being read: the selected one, or else its edited copy."""
        opened, plan, editor = self.choice.opened, self.choice.selected, self.plan_editor
        if opened is None:
            return
        title = self.choice.title_of(plan) if plan else ""
        if self.list_page is Page.EDIT and editor.title:
            plan = editor.scored
            title = plan.title if plan and editor.edited.edits else editor.title
        self.links.follow(ShownPlan(opened, plan, title))

    def edit_plan(self) -> None:
        """Show the editor with a copy of the selected plan, or as it was left for that plan."""
        plan, editor = self.choice.selected, self.plan_editor
        is_other = plan is not None and plan.title != editor.title and not editor.is_selected
        if plan is not None and is_other and self.may_drop_edited_plan():
            editor.start_editing(plan)
        self.go_to(Page.EDIT)

    def may_drop_edited_plan(self) -> bool:
        """Ask whether the edits to a plan may be lost. True, without asking, if there are none."""
        if not self.plan_editor.edited.edits:
            return True
        headline = f"Drop your changes to {self.plan_editor.title}?"
        detail = "To keep them, go back to the edited plan, and export it or make it your plan."
        answer = messages.ask(self._window, headline, detail, "Go back to it", "Drop them")
        if answer == "Go back to it":
            self.plan_editor.select()
            self.go_to(self.page if self.page is Page.BUYERS_LIST else Page.EDIT)
        return answer == "Drop them"

    def _show_page_for_search(self) -> None:
        """Show the plans as they are found, unless the search is around the buyer's changes."""
        if not self.buying.is_planning:
            self.go_to(Page.CHOOSE)

    def _show_page_after_switch(self) -> None:
        """Stay on the page after a what-if's switch if possible, or else go to Choose.

        The editor gives way to the Plan page.
        """
        page = Page.PLAN if self.page is Page.EDIT else self.page
        self.go_to(page if self.is_available(page) else Page.CHOOSE)

    def close(self) -> None:
        """End all background work and the workers, and delete the autosave."""
        self.opener.close()
        self.keeper.follow(None)
        self.autosaver.close()
        self.studies.close()
        self.metrics.close()
        self.runner.close()

    def _show_page_after_opening(self, is_reload: bool) -> None:
        """Stay on the page after a reload if possible, or else show Choose, or Data if no plans."""
        stays = is_reload and self.page is not Page.START and self.is_available(self.page)
        self.go_to(self.page if stays else Page.CHOOSE if self.choice.plans else Page.DATA)


class LazyPage(QWidget):
    """A page that calls `refresh` when one of the signals fires, or once it is next visible."""

    def __init__(self, session: Session, *signals: SignalInstance) -> None:
        super().__init__()
        self.session = session
        self._is_stale = True
        for signal in signals:
            signal.connect(self.refresh_if_visible)
        session.choice.reset.connect(self._forget_if_hidden)

    def refresh(self) -> None:
        """Bring the page's widgets up to date with the session."""
        raise NotImplementedError

    def forget(self) -> None:
        """Let go of the data that was on screen. A hidden page would keep it in memory."""

    def _forget_if_hidden(self) -> None:
        if not self.isVisible():
            self._is_stale = True
            self.forget()

    def showEvent(self, event: QShowEvent) -> None:
        """Refresh the page if it has missed a change while hidden, or was never filled."""
        if self._is_stale:
            self.refresh_if_visible()

    def refresh_if_visible(self) -> None:
        """Refresh now if the page is visible, or else when it is next shown."""
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            self.refresh()
