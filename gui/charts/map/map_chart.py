"""The map as a widget, to zoom, pan and point at."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintDevice, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from gui import formats
from gui.charts import paint
from gui.charts.map import tooltips
from gui.charts.map.figure import MapFigure
from gui.charts.map.stepwise import StepwiseTask
from gui.charts.network_chart import WHEEL_NOTCH, SteppingCanvas
from gui.theme import DARK, theme
from gui.widgets import ui
from solvers.core.maps.projection import View
from solvers.core.maps.scene import Scene, scenes_of
from solvers.core.maps.style import DARK_MAP, LIGHT_MAP, MapStyle
from solvers.core.report import Chart

ZOOM_STEP, KEY_STEP = 1.4, 60
LEAST_ZOOM, MOST_ZOOM = 0.25, 400.0
"""As multiples of the scale at which all the sites fit."""
SETTLE_MS = 120
"""Labels are placed again once a drag has rested for so long. Each frame, they would jump about."""
BUTTON = 26
_ARROWS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class MapChart(SteppingCanvas):
    def __init__(self, beside_today: bool = True) -> None:
        """`beside_today` is whether today's network, where there is one, is shown at first."""
        super().__init__("Map")
        self.caption = ""
        """Names the plan on the map, where nothing else does."""
        self._figure: MapFigure | None = None
        """What is on screen. It stays there until the next is ready."""
        self._is_stale = False
        self._scenes: list[Scene] = []
        self._view: View | None = None  # None while the map fits its sites at any size.
        self._dragged_from: QPointF | None = None
        self._hovered: int | None = None
        self._is_on_screen = True
        self._layer = self.add_layer(self._paint_map, cached=False)
        self._work = StepwiseTask(self)
        self._build_buttons(beside_today)
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)

    def _build_buttons(self, beside_today: bool) -> None:
        self.zoom_in = ui.button("", lambda: self.zoom(ZOOM_STEP), icon="plus")
        self.zoom_out = ui.button("", lambda: self.zoom(1 / ZOOM_STEP), icon="minus")
        self.fit_all = ui.button("", self.fit, icon="fit-to-screen-outline")
        self.today = ui.button("", self.redraw, icon="compare")
        self.today.setCheckable(True)
        self.today.setChecked(beside_today)
        names = {
            self.zoom_in: "Zoom in (+)",
            self.zoom_out: "Zoom out (−)",
            self.fit_all: "Show all sites (Home)",
            self.today: "Show today's network beside the plan",
        }
        for button, name in names.items():
            button.setAccessibleName(name)
            button.setToolTip(name)
            button.setStyleSheet("QPushButton { padding: 0; min-width: 0; }")
            button.setFixedSize(BUTTON, BUTTON)
        self._buttons = QWidget(self)
        self._buttons.setLayout(ui.column(*names, spacing=2))

    @property
    def is_drawing(self) -> bool:
        """Whether the map on screen is still to be replaced."""
        return self._is_stale

    @property
    def figure(self) -> MapFigure:
        """The map as it is meant to be, which is finished at once if need be."""
        if self._is_stale:
            self._work.finish()
        assert self._figure is not None
        return self._figure

    def show_chart(self, chart: Chart, selected: Any = None) -> None:
        self.show_scenes(chart, selected, scenes_of(chart, selected))

    def show_scenes(self, chart: Chart, selected: Any, scenes: list[Scene]) -> None:
        """Show a chart's `scenes_of`. The zoom stays while the sites stand where they did."""
        before = self._scenes[0].points if self._scenes else np.empty(0)
        if not np.array_equal(before, scenes[0].points, equal_nan=True):
            self._view = self._hovered = self._figure = None
        self._scenes = scenes
        self.today.setVisible(len(scenes) > 1)
        super().show_chart(chart, selected)

    def redraw(self) -> None:
        """Start on a new figure. A large one takes a while, in which the window goes on."""
        self._buttons.adjustSize()
        self._buttons.move(self.width() - BUTTON - 7, 7)
        if self._scenes:
            self._is_stale = True
            self._work.start(self._drawing())
        super().redraw()

    def fit(self) -> None:
        """Show all the sites, now and at any later size."""
        self._view = None
        self.redraw()

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """Zoom about that point of the widget, or about the middle."""
        figure = self._figure if self._figure and self._view else self.figure
        view, fitted = self._view or figure.view, figure.fitted.scale
        scale = float(np.clip(view.scale * factor, LEAST_ZOOM * fitted, MOST_ZOOM * fitted))
        panel = None if at is None else figure.panel_at(at)
        off = QPointF() if at is None or panel is None else at - panel.rect.center()
        self._view = view.zoomed(scale, off.x(), off.y())
        self.redraw()

    def pan(self, across: float, down: float) -> None:
        """Move the map by so many pixels."""
        self._view = self.figure.view.moved(across, down)
        self.figure.pan_to(self._view)
        self._work.start(self._labelling(self.figure), after_ms=SETTLE_MS)
        self._layer.update()

    def tooltip_text(self, at: QPointF) -> str:
        """Describe the sites at that point, or else the flow there, or return ""."""
        if (panel := self.figure.panel_at(at)) is None:
            return ""
        if sites := panel.sites_at(at):
            return tooltips.describe_sites(panel.layout.scene, sites)
        flow = panel.flow_at(at)
        return "" if flow is None else tooltips.describe_flow(panel.layout.scene, flow)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._dragged_from = event.position()
            self._set_hovered(None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Drag the map or, with no button down, bring out and describe what is under the mouse."""
        at = event.position()
        if self._dragged_from is not None and event.buttons() & Qt.MouseButton.LeftButton:
            moved, self._dragged_from = at - self._dragged_from, at
            self.pan(moved.x(), moved.y())
            return
        self._dragged_from = None
        if self._is_stale or not self._scenes:
            return
        panel = self.figure.panel_at(at)
        self._set_hovered(next(iter(panel.sites_at(at)), None) if panel else None)
        self.show_tooltip(at, formats.tooltip(self.tooltip_text(at)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.zoom(ZOOM_STEP**2, event.position())

    def leaveEvent(self, event: QEvent) -> None:
        self._set_hovered(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / WHEEL_NOTCH), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Zoom with + and -, fit with Home, and pan with Shift and an arrow key."""
        key = Qt.Key(event.key())
        if key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(*(KEY_STEP * way for way in _ARROWS[key]))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(1 / ZOOM_STEP if key == Qt.Key.Key_Minus else ZOOM_STEP)
        elif key == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def _set_hovered(self, site: int | None) -> None:
        if site != self._hovered:
            self._hovered = site
            self._layer.update()

    def _drawing(self) -> Iterator[object]:
        """The steps that make a new figure, and then show it."""
        *today, plan = self._scenes
        today = today if self.today.isChecked() else []
        scenes = [*today, replace(plan, title=self.caption or (plan.title if today else ""))]
        size, style = self._size_and_style()
        figure = MapFigure(scenes, size, style, paint.font(), self._view, self._figure)
        yield figure
        yield from self._labelling(figure)
        self._figure, self._is_stale = figure, False

    def _size_and_style(self) -> tuple[QSizeF, MapStyle]:
        return self.size().toSizeF(), DARK_MAP if theme.colours is DARK else LIGHT_MAP

    def _labelling(self, figure: MapFigure) -> Iterator[object]:
        pixel_ratio = self.devicePixelRatioF() if self.isVisible() else None
        yield from figure.labelling(QRectF(self._buttons.geometry()), pixel_ratio)
        self._layer.update()

    def _paint_map(self, painter: QPainter) -> None:
        if not self._scenes:
            return
        if self._is_on_screen:
            shown = self._figure
            if shown is None or (shown.size, shown.style) != self._size_and_style():
                shown = self.figure
            shown.paint_from_tiles(painter, self._hovered, self._view)
        else:
            self.figure.paint(painter)

    def _paint_on(self, device: QPaintDevice) -> None:
        """Render without the tiles, which would come out coarse in a picture."""
        self._is_on_screen = False
        try:
            super()._paint_on(device)
        finally:
            self._is_on_screen = True
