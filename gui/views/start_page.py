"""The first page: plan a plant today, or open a workbook, an example or a template."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QLayout

from gui import formats
from gui.menus import Menus
from gui.session import LazyPage, Session
from gui.theme import theme
from gui.widgets import ui
from io_excel.jobs.new_workbook import models
from resources import LOGO
from solvers.core.model import Model
from solvers.core.product import NAME

WIDTH = 900
MAX_RECENT_SHOWN = 5


class StartPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__(session, session.opener.opened, theme.changed)
        logo = QLabel()
        logo.setPixmap(QIcon(str(LOGO)).pixmap(56))
        promise = "Open your workbook, see what each choice costs, and export the plan you pick."
        words = ui.column(ui.label(NAME, "display"), ui.label(promise, "muted"), spacing=0)
        self._recent_list = ui.column(spacing=0)
        heading = ui.row(ui.label("Recent", "heading"), margins=(8, 0, 0, 0))
        recent = ui.card(ui.column(heading, self._recent_list, None, margins=12))
        top = ui.row((self._build_drop_zone(menus), 1), (recent, 1), spacing=14)
        advice = ui.label("No data at hand? Start from an example or a template", "heading")
        banner = ui.row(logo, words, None, spacing=16)
        self._plants = ui.column()
        content = ui.column(
            banner, 14, self._plants, top, 12, advice, *map(self._build_model_card, models())
        )
        across = ui.centred(content, WIDTH)
        self.setLayout(ui.column(ui.scrolled(ui.column(None, across, None, None))))

    def refresh(self) -> None:
        """List the recent plants and files, and draw the drop zone's icon in the theme's colour."""
        self._picture.setPixmap(theme.icon("file-table-outline", "accent").pixmap(44))
        ui.clear_layout(self._plants)
        for plant in self.session.preferences.recent_plants():
            self._plants.addWidget(self._build_plant_card(plant))
        ui.set_role(self.open, "" if self._plants.count() else "primary")
        ui.clear_layout(self._recent_list)
        recent = self.session.preferences.recent_files()[:MAX_RECENT_SHOWN]
        for path in recent:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 260)
            link = ui.button(name, partial(self.session.opener.open, path), "link")
            link.setToolTip(formats.tooltip(str(path)))
            self._add_recent_row(ui.row(link, ui.ElidedLabel(str(path.parent), "muted"), None))
        if not recent:
            note = ui.label("The workbooks that you open will be listed here.", "muted")
            self._add_recent_row(ui.row(note, margins=(8, 0, 0, 0)))

    def _add_recent_row(self, line: QLayout) -> None:
        self._recent_list.addWidget(ui.card(line, role=""))

    def _build_plant_card(self, plant: Path) -> QFrame:
        """Build a plant's card: its name and folder, and the button Plan today."""
        words = ui.ElidedLabel(plant.stem, "title"), ui.ElidedLabel(str(plant.parent), "muted")
        start = partial(self.session.plan_today.start, plant)
        button = ui.button("Plan today", start, "primary", "play")
        button.setAccessibleName(f"Plan today for {plant.stem}")
        return ui.card(ui.row((ui.column(*words, spacing=2), 1), button, margins=(18, 12, 16, 12)))

    def _build_drop_zone(self, menus: Menus) -> QFrame:
        """Build the card that invites a drop and has the Open button. The window takes the drop."""
        self._picture = QLabel()
        self.open = ui.button_for(menus.open, "Open a workbook…", "primary")
        self.new_plant = ui.button_for(menus.new_plant, "New from ERP exports…")
        buttons = ui.row(None, self.open, self.new_plant, None)
        hint = ui.label("or drop a workbook here, or your exports, or their folder", "muted")
        layout = ui.column(None, self._picture, buttons, hint, None, margins=20, spacing=12)
        for widget in (self._picture, hint):
            layout.setAlignment(widget, Qt.AlignmentFlag.AlignHCenter)
        zone = ui.card(layout, "drop")
        zone.setMinimumHeight(200)
        return zone

    def _build_model_card(self, model: Model) -> QFrame:
        """Build a model's card: its name and summary, and buttons for its example and template."""
        session = self.session
        words = ui.label(model.name, "title"), ui.label(model.summary, "muted", wraps=True)
        layout = ui.row(
            (ui.column(*words, spacing=2), 1),
            ui.button("Open the example", partial(session.opener.open_example, model)),
            ui.button("Blank template…", partial(session.exporter.save_template, model)),
            margins=(18, 12, 16, 12),
        )
        return ui.card(layout)
