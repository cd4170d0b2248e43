"""Says how Plan today stands, and what the buyer must know about the plan on screen."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QSizePolicy

from gui.controllers.plan_today import Morning, Stage
from gui.session import Page, Session
from gui.widgets import ui
from io_excel.jobs.editing import is_unsearched
from io_excel.jobs.opened import Opened
from io_excel.jobs.orders import UNSEARCHED
from solvers.core.problem_groups import EMPTY_SOURCE, STALE_SOURCE, UNUSABLE_PREVIOUS
from solvers.core.problems import Severity
from solvers.core.schema import START_DATE
from solvers.core.wording import counted, day_name

MOST_ERRORS = 3
Buttons = dict[str, Callable[[], object]]


class MorningNotice(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._dismissed = ""
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.headline, self.detail = ui.label(role="heading", wraps=True), ui.label(wraps=True)
        self._buttons = ui.row(spacing=0)
        words = ui.column(self.headline, self.detail, spacing=2, margins=(0, 4, 0, 4))
        self.setLayout(ui.row((words, 1), self._buttons, margins=(12, 2, 4, 2)))
        for signal in (
            session.plan_today.changed,
            session.keeper.finished,
            session.page_changed,
            session.availability_changed,
        ):
            signal.connect(self._update)
        self._update()

    def _update(self) -> None:
        session, today = self._session, self._session.plan_today
        opened = session.what_if.workbook
        if today.stage is Stage.READING:
            self._show(
                "", "Plan today: reading the sources and the last plan…", {"Stop": today.stop}
            )
        elif today.stage is Stage.FAILED and today.morning and session.page is not Page.START:
            self._show_failure(today.morning)
        elif session.keeper.failure:
            headline = "This plan was not kept, so tomorrow will not start from it."
            buttons: Buttons = {
                "Try again": session.keeper.try_again,
                "Export…": session.exporter.export_plan,
            }
            self._show(headline, session.keeper.failure, buttons, is_alert=True)
        elif opened is None or session.page is Page.START:
            self.hide()
        elif today.stage is Stage.SEARCHING:
            text = (
                "Plan today: searching. The buyer's list follows. Stop takes the best plan so far."
            )
            self._show("", text, {})
        elif session.keeper.plant is not None:
            self._show_cautions(opened)
        elif (
            opened.is_plant
            and opened.is_usable
            and session.page is Page.DATA
            and not session.choice.plans
        ):
            text = "Plan today reads the sources again, plans, and lists what to order."
            self._show(
                "", text, {"Plan today": partial(today.start, opened.path)}, is_closable=True
            )
        else:
            self.hide()

    def _show_failure(self, morning: Morning) -> None:
        """Name what is wrong, say whose plan is on screen, and offer the ways on."""
        today, opened = self._session.plan_today, morning.today
        errors = [each for each in opened.problems if each.severity is Severity.ERROR]
        lines = [str(each) for each in errors[:MOST_ERRORS]]
        if more := len(errors) - len(lines):
            lines.append(f"And {counted(more, 'more error')}.")
        start, groups = partial(today.start, opened.path), {each.group for each in errors}
        buttons: Buttons = {"Try again": start}
        if groups == {EMPTY_SOURCE}:
            buttons["Plan anyway"] = partial(start, allow_empty=True)
        if groups == {UNUSABLE_PREVIOUS}:
            buttons["Plan without it"] = partial(start, afresh=True)
        headline = "There is no plan for today."
        if morning.fallback is not None:
            headline = f"{whose_plan(morning.fallback)} Its orders may have been placed already."
            buttons["Show the problems"] = today.show_problems
        self._show(headline, "\n".join(lines), buttons, is_alert=True)

    def _show_cautions(self, opened: Opened) -> None:
        """Tell of what may make today's orders wrong: old sources, no search, or another day."""
        lines = [each.message for each in opened.problems if each.group == STALE_SOURCE]
        again = partial(self._session.plan_today.start, opened.path)
        buttons: Buttons = {"Plan again": again} if lines else {}
        shown, plan = self._session.choice.opened, self._session.choice.selected
        if shown and plan and is_unsearched(shown, plan) and not self._session.runner.is_running:
            lines, buttons = [UNSEARCHED, *lines], {"Plan again": again}
        start, read_on = _start_of(opened), (opened.read_at or dt.datetime.now()).date()
        if read_on < dt.date.today():  # The window was left open overnight.
            lines, buttons = [whose_plan(opened)], {"Plan today": again}
        elif start not in (None, read_on):
            lines.append(
                f"This plan starts on {day_name(start)}. For it to move on each morning, the "
                f"setting {START_DATE} must be the word today."
            )
        self._show("", "\n".join(lines), buttons, is_alert=True, is_closable=True)

    def _show(
        self,
        headline: str,
        detail: str,
        buttons: Buttons,
        is_alert: bool = False,
        is_closable: bool = False,
    ) -> None:
        self.headline.setText(headline)
        self.headline.setVisible(bool(headline))
        self.detail.setText(detail)
        ui.set_role(self, "alert notice" if is_alert else "notice")
        ui.clear_layout(self._buttons)
        for text, action in buttons.items():
            self._buttons.addWidget(ui.button(text, self._session.pending.then(action), "link"))
        if is_closable:
            close = ui.button("", self._dismiss, "link", "close")
            close.setAccessibleName("Dismiss")
            self._buttons.addWidget(close)
        if self._session.plan_today.stage is Stage.READING:
            self._dismissed = ""
        self.setVisible(detail not in ("", self._dismissed))

    def _dismiss(self) -> None:
        self._dismissed = self.detail.text()
        self.hide()


def _start_of(opened: Opened) -> dt.date | None:
    return opened.book.settings.get(START_DATE) if opened.book else None


def whose_plan(last: Opened) -> str:
    """Say that the plan on screen is an earlier one, and of which day."""
    start, today = _start_of(last), dt.date.today()
    if start == today - dt.timedelta(1):
        return "This is yesterday's plan, not today's."
    if start is not None and start < today:
        return f"This is the plan of {day_name(start)}, not today's."
    return "This is the last plan, and not a new one."
