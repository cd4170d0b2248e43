"""Puts the pages, the bars and the menus together."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QEvent, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QWidget

from gui import formats, screen_fit
from gui.dialogs import files, messages
from gui.memory import WindowCollector
from gui.menus import Menus
from gui.session import Page, Session
from gui.theme import THEMES, theme
from gui.views.buyers_list.page import BuyersListPage
from gui.views.choose_page import ChoosePage
from gui.views.data_page import DataPage
from gui.views.edit_page import EditPage
from gui.views.export_page import ExportPage
from gui.views.filter_notice import FilterNotice
from gui.views.item_page import ItemPage
from gui.views.morning_notice import MorningNotice
from gui.views.notices import DecisionNotices, FileNotices
from gui.views.optimise_page import OptimisePage
from gui.views.plan_page import PlanPage
from gui.views.start_page import StartPage
from gui.views.step_bar import StepBar
from gui.views.study_page import StudyPage
from gui.views.what_if_page import WhatIfPage
from gui.widgets import ui
from io_excel.jobs import solve
from io_excel.jobs.log import start_log
from resources import LOGO
from solvers.core.product import NAME
from solvers.core.tasks import Workers

GIL_SWITCH_SECONDS = 0.0005
"""How long a search may keep the GIL from the window. Python's usual 5 ms makes a brush stutter."""
FIRST_SIZE = QSize(1500, 920)


class MainWindow(QMainWindow):
    def __init__(self, start_workers: Callable[[], Workers] = solve.start_workers) -> None:
        """Make the session, menus and pages, apply the saved theme and layout, and show Start."""
        super().__init__()
        self.session = session = Session(self, start_workers)
        theme.apply(session.preferences.get("theme", THEMES[0]))
        self.menus = menus = Menus(self, session)
        self.steps = StepBar(session, menus)
        self.notices = FileNotices(session, self.statusBar())
        self.pages: dict[Page, QWidget] = {
            Page.START: StartPage(session, menus),
            Page.DATA: DataPage(session, menus),
            Page.OPTIMISE: OptimisePage(session, menus),
            Page.CHOOSE: ChoosePage(session, menus),
            Page.PLAN: PlanPage(session, menus),
            Page.EXPORT: ExportPage(session, menus),
            Page.WHAT_IF: WhatIfPage(session),
            Page.STUDIES: StudyPage(session),
            Page.EDIT: EditPage(session),
            Page.BUYERS_LIST: BuyersListPage(session, menus),
            Page.ITEM: ItemPage(session, menus),
        }
        self._stack = ui.stack(*self.pages.values())
        self.decision_notices = DecisionNotices(session)
        self.filter_notice = FilterNotice(session, menus)
        self.morning_notice = MorningNotice(session)
        notices = (self.morning_notice, self.notices, self.decision_notices, self.filter_notice)
        body = ui.column(*notices, self._stack, margins=ui.GAP, spacing=ui.GAP)
        self.setCentralWidget(ui.card(ui.column(self.steps, body, spacing=0), role=""))
        self.setWindowIcon(QIcon(str(LOGO)))
        self.setAcceptDrops(True)
        self._fills_desktop = False
        self._restore_layout()
        session.page_changed.connect(self._show_current_page)
        session.document.changed.connect(self._update_title)
        session.exporter.written.connect(self._resume_closing)
        session.keeper.finished.connect(self._resume_closing)
        session.plan_today.plan_ready.connect(self.show_buyers_list)
        self._is_close_pending = False
        self._show_current_page()

    def show_on_desktop(self) -> None:
        """Show the window as it was left. At its first start, a small desktop has it maximised."""
        if self._fills_desktop:
            self.showMaximized()
        else:
            self.show()

    def show_buyers_list(self) -> None:
        """Show the selected plan's buyer's list from its start, or else Plan if it has none."""
        page, session = self.pages[Page.BUYERS_LIST], self.session
        assert isinstance(page, BuyersListPage)
        page.tabs.setCurrentIndex(0)
        session.go_to(Page.BUYERS_LIST if session.is_available(Page.BUYERS_LIST) else Page.PLAN)

    def event(self, event: QEvent) -> bool:
        """Before the layout makes the window grow with its contents, limit that to the desktop."""
        if event.type() in (QEvent.Type.Polish, QEvent.Type.LayoutRequest):
            screen_fit.cap_minimum_size(self)
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Accept a drag only if it holds local files or folders."""
        event.setAccepted(bool(files.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        """Open a dropped workbook, or make one from dropped exports, once the drop has ended."""
        if paths := files.dropped_paths(event.mimeData()):
            event.accept()
            # A question asked now would freeze the program from which the file is dragged.
            QTimer.singleShot(0, self, lambda: self.session.plant_setup.take_dropped(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        """Close unless work would be lost, asking first, and put it off while a file is written.

        Closing saves the window's layout, and ends the session's background work.
        """
        if self.session.pending.hold_back(self.close):
            event.ignore()
            return
        exporter, keeper = self.session.exporter, self.session.keeper
        is_writing = exporter.writing.is_busy or keeper.keep_now()
        may_close = not is_writing and exporter.may_drop_plans("Close anyway")
        self._is_close_pending = exporter.writing.is_busy or keeper.writing.is_busy
        event.setAccepted(may_close)
        if may_close:
            self._save_layout()
            self.hide()
            self.session.close()

    def _resume_closing(self) -> None:
        """Close now, if closing was put off until a file had been written."""
        if self._is_close_pending:
            self.close()

    def _show_current_page(self) -> None:
        """Show and focus the session's page, update the title, and call off any pending close."""
        session = self.session
        self._is_close_pending = False
        self._update_title()
        page = self.pages[session.page]
        if page is not self._stack.currentWidget() or not self.isVisible():
            self._stack.setCurrentWidget(page)
            page.setFocus()

    def _update_title(self) -> None:
        """Title the window after the saved run's file, or else the open workbook."""
        opened = self.session.choice.opened
        path = self.session.document.file or (opened and opened.path)
        self.setWindowTitle(f"{path.name} – {NAME}" if path else NAME)

    def _restore_layout(self) -> None:
        """Restore the window's geometry and the splitters from the preferences, or use defaults."""
        preferences = self.session.preferences
        if not self.restoreGeometry(preferences.layout("window")):
            self._fills_desktop = screen_fit.set_first_size(self, FIRST_SIZE)
        for splitter in self.findChildren(ui.Splitter):
            splitter.restoreState(preferences.layout(splitter.objectName()))

    def _save_layout(self) -> None:
        """Store the window's geometry, and the splitters that were moved, in the preferences."""
        preferences = self.session.preferences
        preferences.set_layout("window", self.saveGeometry())
        for splitter in self.findChildren(ui.Splitter):
            if splitter.is_moved:
                preferences.set_layout(splitter.objectName(), splitter.saveState())


def make_window() -> MainWindow:
    """Make the window, and set up the process for it: log, locale, GIL and error reports."""
    start_log()
    formats.replace_c_locale()
    sys.setswitchinterval(GIL_SWITCH_SECONDS)
    window = MainWindow()
    reading = window.session.opener.reading
    window.setProperty("collector", WindowCollector(lambda: reading.is_busy))
    install_exception_hooks(window)
    return window


def install_exception_hooks(window: QWidget) -> None:
    """Log every uncaught exception, and show those of the GUI thread in a message box."""

    def report(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        """Log the error unless it is a `Refusal`, and show it if this is the GUI thread."""
        if threading.current_thread() is threading.main_thread():
            messages.show_error(window, "That did not work.", error)
        else:
            messages.error_text(error)

    sys.excepthook = report
    threading.excepthook = lambda hook: messages.error_text(hook.exc_value or hook.exc_type())
