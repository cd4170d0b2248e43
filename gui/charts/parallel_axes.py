"""One axis an objective and one line a plan, with brushes on the axes."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu

from gui.charts import axis_painting, paint
from gui.charts.axis_geometry import PAST_THE_END, AxisGeometry
from gui.charts.axis_painting import draw_legend, draw_plan_line, draw_plan_lines
from gui.charts.front_chart import MAX_BRUSHED_PLANS, FrontChart
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.theme import theme
from solvers.core.objective import Limit
from solvers.core.plan import Plan

HIT_PIXELS = 5
MIN_OPACITY, MAX_OPACITY, OPACITY_SCALE = 0.2, 0.85, 7
MAX_SMOOTH, MAX_SMOOTH_BRUSHING = 800, 100
"""The most lines that are antialiased, at rest and during a brush.

Smoothing triples the time of a line, and in a dense picture nobody sees it.
"""
FULL_DETAIL_WIDTH = 1400
"""A line's time grows with its pixels, so a chart wider than this draws fewer during a brush."""


class ParallelAxes(FrontChart):
    limits_requested = Signal(str)
    """Fires with an objective's key when the planner asks to type its limits, by mouse or key."""

    def __init__(self, choice: ChoiceState, axes: AxisLayout) -> None:
        super().__init__("Parallel axes", choice, axes)
        self._legend: list[tuple[QRectF, Plan]] = []
        self._dragged_axis: int | None = None
        self._grabbed_span: tuple[float, float] | None = None
        self._keyboard_axis: int | None = None
        self._rulers = self.add_layer(self._paint_rulers)
        self._rulers.stackBefore(self._marks_layer)
        choice.selection_changed.connect(self._repaint_rulers)
        self._nearest: list[int] = []
        self._has_halos = True
        choice.limits_changed.connect(self._repaint_if_near_misses_changed)
        choice.reset.connect(self._end_drag)

    @property
    def frame(self) -> AxisGeometry:
        """The axes' pixel geometry, worked out afresh for the widget's present size."""
        return AxisGeometry(self.size(), self.axes, self.fontMetrics().height())

    @property
    def most_brushed_plans(self) -> int:
        """The size of the sample that is coloured during a brush: fewer on a wide screen."""
        return round(MAX_BRUSHED_PLANS * max(self._detail, 1 / 3))

    @property
    def _detail(self) -> float:
        """The share of the usual lines that a frame of a brush has time for, at this width."""
        return min(1.0, FULL_DETAIL_WIDTH / (self.width() * self.devicePixelRatioF()))

    def paint_overlay(self, painter: QPainter, values: np.ndarray) -> None:
        """Draw the overlaid plans as faint lines, across only the axes where they have values."""
        frame = self.frame
        known = ~np.isnan(values[0, frame.shown])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(values) <= MAX_SMOOTH)
        colour = paint.rgba(theme.colours.overlay, _line_opacity(len(values)) * 0.7)
        draw_plan_lines(painter, frame.xs[known], frame.ys(values)[:, known], colour)

    def paint_background(self, painter: QPainter, rows: np.ndarray) -> None:
        """Draw those rows of the plans as faint grey lines."""
        if len(rows):
            frame = self.frame
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(rows) <= MAX_SMOOTH)
            grey = paint.rgba(theme.colours.faint, _line_opacity(len(rows)) * 0.4)
            draw_plan_lines(painter, frame.xs, frame.ys(self.choice.values[rows]), grey)

    def paint_inside(self, painter: QPainter, rows: np.ndarray) -> None:
        """Draw those rows of the plans as lines shaded by the colouring axis, the best on top."""
        frame, shades = self.frame, self.axes.shades()[rows]
        ys = frame.ys(self.choice.values[rows])
        most = MAX_SMOOTH_BRUSHING * self._detail if self.choice.is_brushing else MAX_SMOOTH
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(rows) <= most)
        for shade in np.unique(shades)[::-1]:
            colour = paint.rgba(paint.shades()[shade], _line_opacity(len(rows)))
            draw_plan_lines(painter, frame.xs, ys[shades == shade], colour)

    def paint_marks(self, painter: QPainter) -> None:
        """Draw the hovered plan's line, the brushes, and the selected plan's values."""
        frame, choice = self.frame, self.choice
        if self.hovered is not None and self.hovered is not choice.selected:
            pen = paint.pen(theme.colours.accent, 2)
            draw_plan_line(painter, frame, choice.values_of(self.hovered), pen)
        for axis in frame.shown:
            objective = choice.objectives[axis]
            if limit := choice.limits.get(objective.key):
                axis_painting.draw_brush(painter, frame, axis, objective, limit)
        if choice.selected is not None:
            axis_painting.draw_values(painter, frame, choice, choice.selected)

    def plan_at(self, at: QPointF) -> Plan | None:
        """Return the plan whose legend entry or line is at that point. Highlighted ones win."""
        for box, plan in self._legend:
            if box.contains(at):
                return plan
        highlighted = [each.plan for each in reversed(paint.highlights(self.choice))]
        plans = [*highlighted, *self.choice.plans_inside()]
        if not plans:
            return None
        distances = self.frame.distances(np.array(list(map(self.choice.values_of, plans))), at)
        distances[: len(highlighted)] -= 1.5  # They are thicker, and on top.
        return plans[int(distances.argmin())] if distances.min() <= HIT_PIXELS else None

    def hover(self, at: QPointF) -> None:
        """Show an objective's help on its title, a brush cursor on an axis, or a plan's tooltip."""
        frame, cursor = self.frame, Qt.CursorShape
        if (axis := frame.title_at(at)) is not None:
            objective = self.choice.objectives[axis]
            self.viewport().setCursor(cursor.OpenHandCursor)
            self.show_plan_tooltip(None, at, f"{objective.name}\n{objective.help}")
        elif (axis := frame.axis_at(at)) is not None:
            top, bottom = self._brush_span(axis) or (math.inf, math.inf)
            on_edge = min(abs(at.y() - top), abs(at.y() - bottom)) <= HIT_PIXELS
            within = cursor.SizeAllCursor if top < at.y() < bottom else cursor.CrossCursor
            self.viewport().setCursor(cursor.SizeVerCursor if on_edge else within)
            self.show_plan_tooltip(None, at)
        else:
            super().hover(at)

    def click(self, at: QPointF) -> None:
        """Clear the limit of the axis that was clicked, or else select the plan there."""
        if (axis := self.frame.axis_at(at)) is None:
            super().click(at)
        else:
            self.choice.set_limits(Limit(self._objective_key(axis)))

    def drag(self, start: QPointF, at: QPointF, ended: bool) -> None:
        """Move an axis by its title, or make, move or resize a brush on it."""
        frame = self.frame
        if self._dragged_axis is None:
            self._dragged_axis = frame.title_at(start)
        if self._dragged_axis is not None:
            if (position := frame.position_near(at.x())) != frame.shown.index(self._dragged_axis):
                self.axes.move(self._dragged_axis, position)
            self._rulers.update()
        elif (axis := frame.axis_at(start)) is not None:
            if not self.choice.is_brushing:
                self._grabbed_span = self._brush_span(axis)
            ends = self._dragged_brush_ends(start.y(), at.y())
            limit = frame.limit(axis, self._objective_key(axis), *ends)
            self.choice.set_limits(limit, brushing=not ended)
        if ended:
            self._end_drag()

    def fill_menu(self, menu: QMenu, at: QPoint) -> None:
        """Add the nearest axis's entries: type or clear its limit, colour by, flip or hide it."""
        if not self.choice.objectives:
            return
        axis = self.axes.shown[self.frame.position_near(at.x())]
        key = self._objective_key(axis)
        menu.addAction("Type limits…", lambda: self.limits_requested.emit(key))
        clear = menu.addAction("Clear this limit", lambda: self.choice.set_limits(Limit(key)))
        clear.setEnabled(key in self.choice.limits)
        menu.addSeparator()
        menu.addAction("Colour by this axis", lambda: self.axes.set_colour_axis(axis))
        menu.addAction("Flip this axis", lambda: self.axes.flip(axis))
        menu.addAction("Hide this axis", lambda: self.axes.toggle_hidden(axis))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Emit `limits_requested` on an axis's title, or else open the plan under the mouse."""
        if self.choice.objectives and (axis := self.frame.title_at(event.position())) is not None:
            self.limits_requested.emit(self._objective_key(axis))
        else:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Act on the axis that has the keyboard's focus.

        Left and Right go to the next axis or, with Shift, move this one. Up and Down select the
        next plan along it. Enter asks for its limits, Delete clears them, and F flips it.
        """
        shown, key = self.axes.shown, event.key()
        if not shown:
            return
        axis = self._keyboard_axis if self._keyboard_axis in shown else shown[0]
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            position = shown.index(axis) + (1 if key == Qt.Key.Key_Right else -1)
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.axes.move(axis, position)
            else:
                axis = shown[position % len(shown)]
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._select_next_along(axis, (key == Qt.Key.Key_Up) != (axis in self.axes.flipped))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.limits_requested.emit(self._objective_key(axis))
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.choice.set_limits(Limit(self._objective_key(axis)))
        elif key == Qt.Key.Key_F:
            self.axes.flip(axis)
        else:
            event.ignore()
            return
        self._keyboard_axis = axis
        self._rulers.update()

    def _repaint_rulers(self) -> None:
        self._rulers.update()

    def _repaint_if_near_misses_changed(self) -> None:
        """Repaint the rulers' layer if other plans are now the nearest, or the halos are due."""
        rows = [miss.row for miss in self.choice.near_misses]
        if rows != self._nearest or not (self._has_halos or self.choice.is_brushing):
            self._nearest = rows
            self._rulers.update()

    def _paint_highlights_and_legend(self, painter: QPainter) -> None:
        """Paint the highlighted plans' lines and the legend, and keep its boxes for clicks."""
        if self.choice.objectives:
            frame, choice = self.frame, self.choice
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._has_halos = not choice.is_brushing  # They take longer than the lines do.
            for each in paint.highlights(choice):
                values = choice.values_of(each.plan)
                draw_plan_line(painter, frame, values, each.pen(), self._has_halos)
            start = QPointF(14, frame.legend_y)
            self._legend = draw_legend(painter, choice, self.axes, start, self.width())

    def _paint_rulers(self, painter: QPainter) -> None:
        """Paint the axes and the highlighted plans, which stay as they are while a brush moves."""
        frame, colours = self.frame, theme.colours
        self._paint_highlights_and_legend(painter)
        for axis in frame.shown:
            objective = self.choice.objectives[axis]
            is_active = axis in (self._dragged_axis, self._keyboard_axis)
            colour = colours.accent if is_active else colours.text
            axis_painting.draw_title(painter, frame, axis, objective, colour)
            axis_painting.draw_axis(painter, frame, axis, objective)

    def _dragged_brush_ends(self, start: float, now: float) -> tuple[float, float]:
        """Return a brush's pixel ends: resized by its edge, moved from inside, or else new."""
        if self._grabbed_span is not None:
            frame, (top, bottom) = self.frame, self._grabbed_span
            if min(abs(start - top), abs(start - bottom)) <= HIT_PIXELS:
                return (bottom if abs(start - top) < abs(start - bottom) else top), now
            if top < start < bottom:
                up, down = frame.top - PAST_THE_END - top, frame.bottom + PAST_THE_END - bottom
                shift = min(max(now - start, up), down)
                return top + shift, bottom + shift
        return start, now

    def _select_next_along(self, axis: int, upwards: bool) -> None:
        """Select the next plan inside the limits, by its value on that axis."""
        inside, values = self.choice.plans_inside(), self.choice.values[self.choice.inside, axis]
        plans = [inside[row] for row in np.argsort(values, kind="stable")]
        if self.choice.selected in plans:
            position = plans.index(self.choice.selected) + (1 if upwards else -1)
            self.choice.select(plans[max(0, min(position, len(plans) - 1))])
        elif plans:
            self.choice.select(plans[0])

    def _brush_span(self, axis: int) -> tuple[float, float] | None:
        """Return the pixel heights of the top and bottom of an axis's brush, if it has a limit."""
        limit = self.choice.limits.get(self._objective_key(axis))
        return self.frame.span(axis, limit) if limit else None

    def _objective_key(self, axis: int) -> str:
        return self.choice.objectives[axis].key

    def _end_drag(self) -> None:
        """Forget the axis or the brush that was being dragged, without applying anything."""
        self._dragged_axis = self._grabbed_span = None


def _line_opacity(count: int) -> float:
    """Return the opacity for each of `count` lines, so that a dense picture is not solid."""
    return min(MAX_OPACITY, max(MIN_OPACITY, OPACITY_SCALE / math.sqrt(count)))
