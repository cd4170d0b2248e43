"""The first page: open a workbook, a recent one, an example or a template."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QLayout

from gui import formats
from gui.menus import Menus
from gui.session import LazyPage, Session
from gui.theme import theme
from gui.widgets import parts
from io_excel.jobs.new_workbook import models
from resources import LOGO
from solvers.core.model import Model
from solvers.core.product import NAME

WIDTH = 900
MAX_RECENT_SHOWN = 5


class StartPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__(session, session.opening.opened, theme.changed)
        logo = QLabel()
        logo.setPixmap(QIcon(str(LOGO)).pixmap(56))
        promise = "Open your workbook, see what each choice costs, and export the plan you pick."
        words = parts.column(parts.label(NAME, "display"), parts.label(promise, "muted"), spacing=0)
        self._recent_list = parts.column(spacing=0)
        heading = parts.row(parts.label("Recent", "heading"), margins=(8, 0, 0, 0))
        recent = parts.card(parts.column(heading, self._recent_list, None, margins=12))
        top = parts.row((self._build_drop_zone(menus), 1), (recent, 1), spacing=14)
        advice = parts.label("No workbook yet? Start from an example or a template", "heading")
        banner, cards = (
            parts.row(logo, words, None, spacing=16),
            map(self._build_model_card, models()),
        )
        content = parts.column(banner, 14, top, 12, advice, *cards)
        across = parts.centred(content, WIDTH)
        self.setLayout(parts.column(parts.scrolled(parts.column(None, across, None, None))))

    def refresh(self) -> None:
        self._picture.setPixmap(theme.icon("file-table-outline", "accent").pixmap(44))
        parts.empty(self._recent_list)
        recent = self.session.preferences.recent_files()[:MAX_RECENT_SHOWN]
        for path in recent:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 260)
            link = parts.button(name, partial(self.session.opening.open, path), "link")
            link.setToolTip(formats.tooltip(str(path)))
            self._add_recent_row(parts.row(link, parts.Line(str(path.parent), "muted"), None))
        if not recent:
            note = parts.label("The workbooks that you open will be listed here.", "muted")
            self._add_recent_row(parts.row(note, margins=(8, 0, 0, 0)))

    def _add_recent_row(self, line: QLayout) -> None:
        self._recent_list.addWidget(parts.card(line, role=""))

    def _build_drop_zone(self, menus: Menus) -> QFrame:
        self._picture = QLabel()
        self.open = parts.button_for(menus.open, "Open a workbook…", "primary")
        hint = parts.label(
            "or drop one here: Excel, OpenDocument, or a folder of CSV files", "muted"
        )
        layout = parts.column(None, self._picture, self.open, hint, None, margins=20, spacing=12)
        for widget in (self._picture, self.open, hint):
            layout.setAlignment(widget, Qt.AlignmentFlag.AlignHCenter)
        zone = parts.card(layout, "drop")
        zone.setMinimumHeight(200)
        return zone

    def _build_model_card(self, model: Model) -> QFrame:
        session = self.session
        words = parts.label(model.name, "title"), parts.label(model.summary, "muted", wraps=True)
        layout = parts.row(
            (parts.column(*words, spacing=2), 1),
            parts.button("Open the example", partial(session.opening.open_example, model)),
            parts.button("Blank template…", partial(session.exporting.save_template, model)),
            margins=(18, 12, 16, 12),
        )
        return parts.card(layout)
