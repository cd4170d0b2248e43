"""What the charts of the front share: layers, hovering and selecting."""

from __future__ import annotations

import html

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent

from gui import formats
from gui.charts.canvas import Canvas
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from solvers.core.plan import Plan

MIN_DRAG_PIXELS = 4
THROTTLE_MS = 100
"""While one chart is brushed, the others repaint only this often."""
MAX_OVERLAY_PLANS = 100
"""The most plans drawn of an overlaid front. More would hide those for the data on screen."""
MAX_BRUSHED_PLANS = 300
"""The most plans that are coloured during a brush, to keep the frame rate."""


class FrontChart(Canvas):
    """A chart of the plans, to hover, click and brush. Scene coordinates are widget pixels."""

    plan_opened = Signal()
    """Fires at a double click on a plan, which the first click has selected."""

    def __init__(self, title: str, choice: ChoiceState, axes: AxisLayout) -> None:
        """Make the four layers, and repaint them as the axes, pins, limits or selection change."""
        super().__init__(title)
        self.choice, self.axes = choice, axes
        self.hovered: Plan | None = None
        self._pressed_at: QPointF | None = None
        self._is_dragging = False
        self._dragged_to = QPointF()
        self._shows_grey_plans = False
        self._background_layer = self.add_layer(self._paint_background_layer)
        self._inside_layer = self.add_layer(self._paint_inside_layer)
        # Over the coloured plans, which would hide it just where the two fronts agree.
        self._overlay_layer = self.add_layer(self._paint_overlay_layer)
        self._marks_layer = self.add_layer(self._paint_marks_layer, cached=False)
        self._throttle = QTimer(self, interval=THROTTLE_MS, singleShot=True)
        self._throttle.timeout.connect(self._repaint_for_limits)
        axes.changed.connect(self.redraw)
        choice.pins_changed.connect(self.redraw)
        choice.reset.connect(self._reset_mouse_state)
        choice.limits_changed.connect(self._schedule_limit_repaint)
        choice.selection_changed.connect(self.redraw_marks)

    @property
    def most_brushed_plans(self) -> int:
        """The size of the sample that is coloured during a brush."""
        return MAX_BRUSHED_PLANS

    def redraw(self) -> None:
        """Draw everything again. An empty overlay is hidden, since blending it still takes time."""
        self._overlay_layer.setVisible(self.choice.overlay is not None)
        super().redraw()

    def paint_background(self, painter: QPainter, rows: np.ndarray) -> None:
        """Paint what a moving brush leaves alone: the grid, and those rows of the plans in grey."""

    def paint_overlay(self, painter: QPainter, values: np.ndarray) -> None:
        """Paint the other side of a what-if, from values [plan, axis], NaN on a post hoc metric."""

    def paint_inside(self, painter: QPainter, rows: np.ndarray) -> None:
        """Paint those rows of the plans, which are inside the limits, in colour."""

    def paint_marks(self, painter: QPainter) -> None:
        """Paint the top layer, which is never cached: brushes, and the plans that stand out."""

    def plan_at(self, at: QPointF) -> Plan | None:
        """Return the plan that is drawn at or near that point, if any."""
        raise NotImplementedError

    def drag(self, start: QPointF, at: QPointF, ended: bool) -> None:
        """Handle a drag from `start` that has reached `at`, and has `ended` on release."""
        raise NotImplementedError

    def click(self, at: QPointF) -> None:
        """Select the plan at that point, if there is one."""
        if plan := self.plan_at(at):
            self.choice.select(plan)

    def hover(self, at: QPointF) -> None:
        """Set the cursor, the tooltip and the highlighted plan for the mouse at that point."""
        plan = self.plan_at(at)
        cursor = Qt.CursorShape.PointingHandCursor if plan else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(cursor)
        self.show_plan_tooltip(plan, at)

    def show_plan_tooltip(self, plan: Plan | None, at: QPointF, otherwise: str = "") -> None:
        """Highlight the plan and show its tooltip. With no plan, the tooltip says `otherwise`."""
        text = self._tooltip_html(plan) if plan else formats.tooltip(otherwise)
        self.show_tooltip(at, text)
        self.set_hovered(plan)

    def set_hovered(self, plan: Plan | None) -> None:
        """Highlight that plan as the one under the mouse. None ends the highlight."""
        if plan is not self.hovered:
            self.hovered = plan
            self.redraw_marks()

    def _tooltip_html(self, plan: Plan) -> str:
        """Return a plan's tooltip: its title, and a table of its value on the listed axes."""
        values = self.choice.values_of(plan)
        rows = "".join(
            f"<tr><td>{html.escape(formats.name_with_unit(objective))}&nbsp;&nbsp;</td>"
            f"<td align=right>{formats.short_text(value, objective.kind)}</td></tr>"
            for axis in self.axes.order
            if axis in self.axes.listed
            for objective, value in [(self.choice.objectives[axis], values[axis])]
        )
        return f"<b>{html.escape(self.choice.title_of(plan))}</b><table>{rows}</table>"

    def redraw_marks(self) -> None:
        """Repaint only the top layer, which holds the brushes and the hovered plan."""
        self._marks_layer.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Note where the left button went down, as the start of a click or a drag."""
        if event.button() == Qt.MouseButton.LeftButton and self.choice.objectives:
            self._pressed_at, self._is_dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Hover, or drag once the mouse has moved far enough. End a drag whose release was lost."""
        at = event.position()
        if self._pressed_at is None:
            if self.choice.objectives:
                self.hover(at)
        elif not event.buttons():  # A menu or a dialog took the release.
            start, self._pressed_at = self._pressed_at, None
            if self._is_dragging:
                self.drag(start, self._dragged_to, ended=True)
        elif self._is_dragging or (at - self._pressed_at).manhattanLength() >= MIN_DRAG_PIXELS:
            if not self._is_dragging:
                self._is_dragging = True
                self.show_plan_tooltip(None, at)
            self._dragged_to = at
            self.drag(self._pressed_at, at, ended=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End the drag or, where the mouse has hardly moved since the press, click."""
        if event.button() == Qt.MouseButton.LeftButton and self._pressed_at is not None:
            start, self._pressed_at = self._pressed_at, None
            if self._is_dragging:
                self.drag(start, event.position(), ended=True)
            else:
                self.click(start)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Emit `plan_opened` if there is a plan under the mouse."""
        if self.choice.objectives and self.plan_at(event.position()):
            self.plan_opened.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Pass the wheel on to the parent, so that the chart never zooms."""
        event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        """Remove the highlight of the hovered plan."""
        self.hovered = None
        self.redraw_marks()

    def _reset_mouse_state(self) -> None:
        """Forget the hovered plan, and any press or drag that is under way."""
        self.hovered = self._pressed_at = None

    def _schedule_limit_repaint(self) -> None:
        """Repaint for new limits now, or within `THROTTLE_MS` if another chart is being brushed."""
        if not self.choice.is_brushing or self._pressed_at is not None:
            self._repaint_for_limits()
        elif not self._throttle.isActive():
            self._throttle.start()

    def _repaint_for_limits(self) -> None:
        """Repaint the coloured plans and marks, and the grey plans only if they come or go."""
        # A bitmap that is new in every frame would only be extra work.
        self._inside_layer.set_cached(not self.choice.is_brushing)
        if self._shows_grey_plans != bool(self.choice.limits):
            self._background_layer.update()
        self._inside_layer.update()
        self.redraw_marks()

    def _paint_background_layer(self, painter: QPainter) -> None:
        """Call `paint_background` with every plan while there are limits, or else with none."""
        self._shows_grey_plans = bool(self.choice.limits)
        if self.choice.objectives:
            count = len(self.choice.plans) if self._shows_grey_plans else 0
            self.paint_background(painter, np.arange(count))

    def _paint_overlay_layer(self, painter: QPainter) -> None:
        """Call `paint_overlay` with at most `MAX_OVERLAY_PLANS` of the overlaid front, if any."""
        if (overlay := self.choice.overlay) is not None:
            extra = ((0, 0), (0, int(self.choice.metric_axis is not None)))
            sample = overlay.values[:: len(overlay.values) // (MAX_OVERLAY_PLANS + 1) + 1]
            self.paint_overlay(painter, np.pad(sample, extra, constant_values=np.nan))

    def _paint_inside_layer(self, painter: QPainter) -> None:
        """Call `paint_inside` with the plans inside the limits, or a sample while brushing many."""
        rows = np.flatnonzero(self.choice.inside)
        if self.choice.is_brushing and len(rows) > self.most_brushed_plans:
            # The same plans from frame to frame, or the picture would flicker.
            keys = np.random.default_rng(0).random(len(self.choice.plans))[rows]
            rows = rows[np.argsort(keys)[: self.most_brushed_plans]]
        if len(rows):
            self.paint_inside(painter, rows)

    def _paint_marks_layer(self, painter: QPainter) -> None:
        """Call `paint_marks` with antialiasing, once there are objectives."""
        if self.choice.objectives:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_marks(painter)
