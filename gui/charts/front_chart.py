"""What the charts of the front share: layers, hovering and selecting."""

from __future__ import annotations

import html
from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPixmapCache, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QToolTip

from gui import formats
from gui.charts.canvas import Canvas
from gui.state.axes import Axes
from gui.state.choice import Choice
from solvers.core.plan import Plan

DRAG_PIXELS = 4
FOLLOW_MS = 100
MOST_BEHIND = 100
"""More plans for other data would hide those for the data on screen."""
MOST_WHILE_BRUSHING = 300
CACHE_KILOBYTES = 400_000
"""Room for every layer on a 4K screen. In Qt's usual 10 MB they push each other out."""


class Layer(pg.GraphicsObject):
    """Painted once and kept as a bitmap, so that moving a brush repaints only what changes."""

    def __init__(self, draw: Callable[[QPainter], None], cached: bool = True) -> None:
        super().__init__()
        self._draw = draw
        self._area = QRectF()
        self.keep(cached)

    def keep(self, cached: bool) -> None:
        QPixmapCache.setCacheLimit(CACHE_KILOBYTES)
        modes = QGraphicsItem.CacheMode
        if (mode := modes.DeviceCoordinateCache if cached else modes.NoCache) != self.cacheMode():
            self.setCacheMode(mode)

    def cover(self, area: QRectF) -> None:
        self.prepareGeometryChange()
        self._area = area
        self.update()

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: object) -> None:
        self._draw(painter)


class FrontChart(Canvas):
    """Scene coordinates are the widget's pixels."""

    plan_opened = Signal()
    _layers: tuple[Layer, ...] = ()

    def __init__(self, title: str, choice: Choice, axes: Axes) -> None:
        super().__init__(title)
        self.choice, self.axes = choice, axes
        self.hovered: Plan | None = None
        self._pressed_at: QPointF | None = None
        self._is_dragging = False
        self._dragged_to = QPointF()
        self._has_context = False
        self._layers = (
            Layer(self._paint_ground),
            Layer(self._paint_inside),
            Layer(self._paint_marks, cached=False),
        )
        for layer in self._layers:
            self.addItem(layer)
        # Over the coloured plans, which would hide it just where the two fronts agree.
        self._layers += (Layer(self._paint_backdrop),)
        self.addItem(self._layers[-1])
        self._layers[-1].stackBefore(self._layers[2])
        self._following = QTimer(self, interval=FOLLOW_MS, singleShot=True)
        self._following.timeout.connect(self._draw_limits)
        axes.changed.connect(self.redraw)
        choice.pins_changed.connect(self.redraw)
        choice.reset.connect(self._forget)
        choice.limits_changed.connect(self._limits_changed)
        choice.selection_changed.connect(self.redraw_marks)

    def paint_ground(self, painter: QPainter, rows: np.ndarray) -> None:
        """What changes only with the plans: the grid, and those rows in grey."""

    def paint_backdrop(self, painter: QPainter, values: np.ndarray) -> None:
        """The plans for other data. Their values [plan, axis] are NaN on an extra axis."""

    def paint_inside(self, painter: QPainter, rows: np.ndarray) -> None:
        """Those rows in colour."""

    def paint_marks(self, painter: QPainter) -> None:
        """Brushes, and the plans that stand out."""

    def plan_at(self, at: QPointF) -> Plan | None:
        raise NotImplementedError

    def drag(self, start: QPointF, at: QPointF, ended: bool) -> None:
        raise NotImplementedError

    def click(self, at: QPointF) -> None:
        if plan := self.plan_at(at):
            self.choice.select(plan)

    def hover(self, at: QPointF) -> None:
        plan = self.plan_at(at)
        self.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if plan else Qt.CursorShape.ArrowCursor
        )
        self.point_out(plan, at)

    def point_out(self, plan: Plan | None, at: QPointF, otherwise: str = "") -> None:
        text = self.description(plan) if plan else formats.tooltip(otherwise)
        QToolTip.showText(self.mapToGlobal(at.toPoint() + QPoint(8, 8)), text, self)
        self.pick_out(plan)

    def pick_out(self, plan: Plan | None) -> None:
        if plan is not self.hovered:
            self.hovered = plan
            self.redraw_marks()

    def description(self, plan: Plan) -> str:
        values = self.choice.values_of(plan)
        rows = "".join(
            f"<tr><td>{html.escape(formats.with_unit(objective))}&nbsp;&nbsp;</td>"
            f"<td align=right>{formats.rounded(value, objective.kind)}</td></tr>"
            for axis in self.axes.order
            for objective, value in [(self.choice.objectives[axis], values[axis])]
        )
        return f"<b>{html.escape(self.choice.title(plan))}</b><table>{rows}</table>"

    def redraw(self) -> None:
        for layer in self._layers:
            layer.cover(QRectF(self.rect()))

    def redraw_marks(self) -> None:
        self._layers[2].update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.choice.objectives:
            self._pressed_at, self._is_dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._pressed_at is None:
            if self.choice.objectives:
                self.hover(at)
        elif not event.buttons():  # A menu or a dialog took the release.
            start, self._pressed_at = self._pressed_at, None
            if self._is_dragging:
                self.drag(start, self._dragged_to, ended=True)
        elif self._is_dragging or (at - self._pressed_at).manhattanLength() >= DRAG_PIXELS:
            if not self._is_dragging:
                self._is_dragging = True
                self.point_out(None, at)
            self._dragged_to = at
            self.drag(self._pressed_at, at, ended=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._pressed_at is not None:
            start, self._pressed_at = self._pressed_at, None
            if self._is_dragging:
                self.drag(start, event.position(), ended=True)
            else:
                self.click(start)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.choice.objectives and self.plan_at(event.position()):
            self.plan_opened.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered = None
        self.redraw_marks()

    def _forget(self) -> None:
        self.hovered = self._pressed_at = None

    def _limits_changed(self) -> None:
        # The chart under the mouse gets every frame, and the others follow it more slowly.
        if not self.choice.is_brushing or self._pressed_at is not None:
            self._draw_limits()
        elif not self._following.isActive():
            self._following.start()

    def _draw_limits(self) -> None:
        # A bitmap that is new in every frame would only be extra work.
        self._layers[1].keep(not self.choice.is_brushing)
        if self._has_context != bool(self.choice.limits):
            self._layers[0].update()
        self._layers[1].update()
        self.redraw_marks()

    def _paint_ground(self, painter: QPainter) -> None:
        self._has_context = bool(self.choice.limits)
        if self.choice.objectives:
            count = len(self.choice.plans) if self._has_context else 0
            self.paint_ground(painter, np.arange(count))

    def _paint_backdrop(self, painter: QPainter) -> None:
        if (behind := self.choice.backdrop) is not None:
            extra = ((0, 0), (0, int(self.choice.extra_axis is not None)))
            sample = behind.values[:: len(behind.values) // (MOST_BEHIND + 1) + 1]
            self.paint_backdrop(painter, np.pad(sample, extra, constant_values=np.nan))

    def _paint_inside(self, painter: QPainter) -> None:
        rows = np.flatnonzero(self.choice.inside)
        if self.choice.is_brushing and len(rows) > MOST_WHILE_BRUSHING:
            # The same plans from frame to frame, or the picture would flicker.
            luck = np.random.default_rng(0).random(len(self.choice.plans))[rows]
            rows = rows[np.argsort(luck)[:MOST_WHILE_BRUSHING]]
        if len(rows):
            self.paint_inside(painter, rows)

    def _paint_marks(self, painter: QPainter) -> None:
        if self.choice.objectives:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_marks(painter)
