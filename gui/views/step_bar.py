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
from gui.flows.searching import Searching
from gui.menus import Menus
from gui.session import ASIDES, STEPS, Page, Session
from gui.theme import theme
from gui.widgets import parts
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


class Budget(QComboBox):
    def __init__(self, searching: Searching) -> None:
        super().__init__()
        self._searching = searching
        self.setAccessibleName("Time for the search")
        self.setToolTip("The longest that the search may take")
        self.activated.connect(self._apply_chosen_limit)
        searching.seconds_changed.connect(self._fill_time_limits)
        self._fill_time_limits()

    def _fill_time_limits(self) -> None:
        self.clear()
        for seconds in sorted({*TIME_LIMITS, self._searching.seconds}):
            self.addItem(wording.duration(seconds), seconds)
        self.addItem("Other…")
        self.setCurrentIndex(self.findData(self._searching.seconds))

    def _apply_chosen_limit(self) -> None:
        seconds, now = self.currentData(), self._searching.seconds
        if seconds is None:
            title = self.accessibleName()
            typed, given = QInputDialog.getInt(self, title, "Seconds", int(now), 1, MAX_SECONDS)
            seconds = typed if given else now
        self._searching.set_seconds(float(seconds))


class StepBar(QFrame):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "bar")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        home = parts.button("", partial(session.go, Page.START), "link")
        home.setIcon(QIcon(str(LOGO)))
        home.setIconSize(QSize(24, 24))
        home.setToolTip("Start page")
        home.setAccessibleName("Start page")
        layout = parts.row(home, 4, margins=(8, 4, 10, 5), spacing=5)
        self.buttons: dict[Page, QPushButton] = {}
        for page in (*STEPS, *ASIDES):
            if self.buttons and page not in ASIDES[1:]:
                layout.addWidget(parts.label("›" if page in STEPS else " | ", "muted"))
            show = partial(session.go, page)
            self.buttons[page] = step = parts.button(page, show, "step", _ICONS[page])
            step.setCheckable(True)
            layout.addWidget(step)
        self.words = parts.Line(role="muted")
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.budget = Budget(session.searching)
        self.run = parts.button_for(menus.run, "Run", "primary", "play")
        self.stop = parts.button_for(menus.stop, "Stop", icon="stop")
        for each in (self.run, self.stop):
            each.setMinimumWidth(self.fontMetrics().horizontalAdvance("Run again") + 58)
        layout.addSpacing(16)
        layout.addLayout(parts.column(None, self.words, self.progress, None, spacing=2), 1)
        layout.addSpacing(8)
        layout.addLayout(parts.row(self.budget, self.run, self.stop))
        self.setLayout(layout)
        for signal in (session.turned, session.abilities_changed, session.choice.front_changed):
            signal.connect(self._update_steps_and_status)
        self._update_steps_and_status()

    def _update_steps_and_status(self) -> None:
        session, front = self._session, self._session.choice.front
        is_running = session.runner.is_running
        for page, step in self.buttons.items():
            step.setEnabled(session.can_go(page))
            step.setChecked(page is (Page.PLAN if session.page is Page.EDIT else session.page))
        self.words.setText(*(wording.summary(front, is_running, b) for b in (False, True)))
        self.progress.setVisible(is_running)
        share = front.progress if front and front.status is Status.RUNNING else 0.0
        self.progress.setValue(round(1000 * share))
        self.budget.setEnabled(not is_running)
        has_plans = bool(front and front.plans)
        if self.run.text() != (text := " Run again" if has_plans else " Run"):
            # With plans on screen, the next step is to choose, and that button stands out.
            self.run.setText(text)
            self.run.setIcon(theme.icon("play", "muted" if has_plans else "on_primary"))
            parts.set_role(self.run, "" if has_plans else "primary")
        shown, hidden = (self.stop, self.run) if is_running else (self.run, self.stop)
        had_focus = hidden.hasFocus()
        hidden.hide()
        shown.show()
        if had_focus:
            shown.setFocus()
