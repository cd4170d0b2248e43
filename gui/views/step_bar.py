"""The bar that is always there: the five steps, how the search stands, and Run or Stop."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QInputDialog,
    QProgressBar,
    QPushButton,
    QSizePolicy,
)

from gui import wording
from gui.controllers.search import SearchController
from gui.menus import Menus
from gui.session import PLAN_VIEWS, STEP_PAGES, TOOL_PAGES, Page, Session
from gui.theme import theme
from gui.widgets import ui
from resources import LOGO
from solvers.core.front import Status

TIME_LIMITS = (10.0, 30.0, 60.0, 120.0, 300.0, 900.0)
MAX_SECONDS = 86_400
_ICONS = {
    Page.DATA: "table",
    Page.OPTIMISE: "tune-variant",
    Page.CHOOSE: "chart-timeline-variant",
    Page.PLAN: "clipboard-text-outline",
    Page.EXPORT: "tray-arrow-down",
    Page.WHAT_IF: "source-branch",
    Page.STUDIES: "flask-outline",
}


class TimeLimitBox(QComboBox):
    def __init__(self, search: SearchController) -> None:
        super().__init__()
        self._search = search
        self.setAccessibleName("Time for the search")
        self.setToolTip("The longest that the search may take")
        self.activated.connect(self._apply_chosen_limit)
        search.time_limit_changed.connect(self._fill_time_limits)
        self._fill_time_limits()

    def _fill_time_limits(self) -> None:
        """List the usual time limits, the present one and "Other…", and select the present one."""
        self.clear()
        for seconds in sorted({*TIME_LIMITS, self._search.time_limit}):
            self.addItem(wording.duration(seconds), seconds)
        self.addItem("Other…")
        self.setCurrentIndex(self.findData(self._search.time_limit))

    def _apply_chosen_limit(self) -> None:
        """Set the search's time limit to the chosen entry, asking for the seconds on "Other…"."""
        seconds, now = self.currentData(), self._search.time_limit
        if seconds is None:
            title = self.accessibleName()
            typed, given = QInputDialog.getInt(self, title, "Seconds", int(now), 1, MAX_SECONDS)
            seconds = typed if given else now
        self._search.set_time_limit(float(seconds))


class StepBar(QFrame):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "bar")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        home = ui.button("", partial(session.go_to, Page.START), "link")
        home.setIcon(QIcon(str(LOGO)))
        home.setIconSize(QSize(24, 24))
        home.setToolTip("Start page")
        home.setAccessibleName("Start page")
        layout = ui.row(home, 4, margins=(8, 4, 10, 5), spacing=5)
        self.buttons: dict[Page, QPushButton] = {}
        for page in (*STEP_PAGES, *TOOL_PAGES):
            if self.buttons and page not in TOOL_PAGES[1:]:
                layout.addWidget(ui.label("›" if page in STEP_PAGES else " | ", "muted"))
            show = partial(session.go_to, page)
            self.buttons[page] = step = ui.button(page, show, "step", _ICONS[page])
            step.setCheckable(True)
            layout.addWidget(step)
        self.status = ui.ElidedLabel(role="muted")
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.time_limit = TimeLimitBox(session.search)
        self.run = ui.button_for(menus.run, "Run", "primary", "play")
        self.stop = ui.button_for(menus.stop, "Stop", icon="stop")
        for each in (self.run, self.stop):
            each.setMinimumWidth(self.fontMetrics().horizontalAdvance("Run again") + 58)
        self.filter = ui.button_for(menus.filter, "Filter", "step", "filter-outline")
        self.filter.hide()
        menus.filter.enabledChanged.connect(self.filter.setVisible)
        layout.addWidget(self.filter)
        layout.addSpacing(16)
        layout.addLayout(ui.column(None, self.status, self.progress, None, spacing=2), 1)
        layout.addSpacing(8)
        layout.addLayout(ui.row(self.time_limit, self.run, self.stop))
        self.setLayout(layout)
        self._described: object = None
        for signal in (
            session.page_changed,
            session.availability_changed,
            session.choice.front_changed,
        ):
            signal.connect(self._update_steps_and_status)
        self._update_steps_and_status()

    def _update_steps_and_status(self) -> None:
        """Update the steps, the search's status and progress, and which of Run and Stop shows."""
        session, front = self._session, self._session.choice.front
        is_running = session.runner.is_running
        for page, step in self.buttons.items():
            step.setEnabled(session.is_available(page))
            step.setChecked(
                page is (Page.PLAN if session.list_page in PLAN_VIEWS else session.list_page)
            )
        if (front, is_running) != self._described:  # Each frame of a brush comes here.
            self._described = front, is_running
            texts = (wording.search_status(front, is_running, brief) for brief in (False, True))
            self.status.setText(*texts)
        self.progress.setVisible(is_running)
        share = front.progress if front and front.status is Status.RUNNING else 0.0
        self.progress.setValue(round(1000 * share))
        self.time_limit.setEnabled(not is_running)
        has_plans = bool(front and front.plans)
        if self.run.text() != (text := " Run again" if has_plans else " Run"):
            # With plans on screen, the next step is to choose, and that button stands out.
            self.run.setText(text)
            self.run.setIcon(theme.icon("play", "muted" if has_plans else "on_primary"))
            ui.set_role(self.run, "" if has_plans else "primary")
        shown, hidden = (self.stop, self.run) if is_running else (self.run, self.stop)
        had_focus = hidden.hasFocus()
        hidden.hide()
        shown.show()
        if had_focus:
            shown.setFocus()
