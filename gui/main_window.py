"""Puts the pages, the bars and the menus together."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QWidget

from gui.menus import Menus
from gui.session import Page, Session
from gui.theme import THEMES, theme
from gui.views.choose_page import ChoosePage
from gui.views.data_page import DataPage
from gui.views.edit_page import EditPage
from gui.views.export_page import ExportPage
from gui.views.news import News
from gui.views.optimise_page import OptimisePage
from gui.views.plan_page import PlanPage
from gui.views.start_page import StartPage
from gui.views.step_bar import StepBar
from gui.views.study_page import StudyPage
from gui.views.trial_news import TrialNews
from gui.views.what_if_page import WhatIfPage
from gui.widgets import parts
from io_excel.jobs import solve
from resources import LOGO
from solvers.core.product import NAME
from solvers.core.tasks import Workers


class MainWindow(QMainWindow):
    def __init__(self, start_workers: Callable[[], Workers] = solve.start_workers) -> None:
        super().__init__()
        self.session = session = Session(self, start_workers)
        theme.choose(session.preferences.get("theme", THEMES[0]))
        self.menus = menus = Menus(self, session)
        self.steps = StepBar(session, menus)
        self.news = News(session, self.statusBar())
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
        }
        self._stack = parts.stack(*self.pages.values())
        self.trial_news = TrialNews(session)
        news = (self.news, self.trial_news)
        body = parts.column(*news, self._stack, margins=parts.GAP, spacing=parts.GAP)
        self.setCentralWidget(parts.card(parts.column(self.steps, body, spacing=0), role=""))
        self.setWindowIcon(QIcon(str(LOGO)))
        self.setAcceptDrops(True)
        self._restore_layout()
        session.turned.connect(self._turn)
        session.work.changed.connect(self._name_the_window)
        session.exporting.written.connect(self._close_if_asked)
        self._is_closing = False
        self._turn()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped_file(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if (path := _dropped_file(event.mimeData())) is not None:
            event.accept()
            # A question asked now would freeze the program from which the file is dragged.
            QTimer.singleShot(0, self, lambda: self.session.opening.open(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        exporting = self.session.exporting
        is_free = not exporting.writing.is_busy and exporting.may_drop_plans("Close anyway")
        self._is_closing = exporting.writing.is_busy
        event.setAccepted(is_free)
        if is_free:
            self._remember_layout()
            self.hide()
            self.session.close()

    def _close_if_asked(self) -> None:
        """Closing waits for a file that is being written."""
        if self._is_closing:
            self.close()

    def _turn(self) -> None:
        session = self.session
        self._is_closing = False
        self._name_the_window()
        page = self.pages[session.page]
        if page is not self._stack.currentWidget() or not self.isVisible():
            self._stack.setCurrentWidget(page)
            page.setFocus()

    def _name_the_window(self) -> None:
        opened = self.session.choice.opened
        path = self.session.work.file or (opened and opened.path)
        self.setWindowTitle(f"{path.name} – {NAME}" if path else NAME)

    def _restore_layout(self) -> None:
        preferences = self.session.preferences
        if not self.restoreGeometry(preferences.layout("window")):
            room = self.screen().availableGeometry()
            self.resize(min(1500, room.width()), min(920, room.height()))
        for splitter in self.findChildren(parts.Splitter):
            splitter.restoreState(preferences.layout(splitter.objectName()))

    def _remember_layout(self) -> None:
        preferences = self.session.preferences
        preferences.set_layout("window", self.saveGeometry())
        for splitter in self.findChildren(parts.Splitter):
            if splitter.is_moved:
                preferences.set_layout(splitter.objectName(), splitter.saveState())


def _dropped_file(content: QMimeData) -> Path | None:
    urls = content.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
