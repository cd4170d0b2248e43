"""One axis an objective and one line a plan, with brushes on the axes."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu

from gui.charts import axis_painting, inks
from gui.charts.axis_frame import PAST_THE_END, AxisFrame
from gui.charts.front_chart import FrontChart, Layer
from gui.state.axes import Axes
from gui.state.choice import Choice
from gui.theme import theme
from solvers.core.objective import Limit
from solvers.core.plan import Plan

NEAR_PIXELS = 5
MOST_SMOOTH = 800
"""Smoothing triples the time of a line, and in a dense picture nobody sees it."""


class ParallelAxes(FrontChart):
    limits_wanted = Signal(str)
    """The planner wants to type the limits of the objective with that key."""

    def __init__(self, choice: Choice, axes: Axes) -> None:
        super().__init__("Parallel axes", choice, axes)
        self._legend: list[tuple[QRectF, Plan]] = []
        self._carried: int | None = None
        self._grabbed: tuple[float, float] | None = None
        self._keyboard_axis: int | None = None
        self._rulers = Layer(self._paint_rulers)
        self.addItem(self._rulers)
        self._rulers.stackBefore(self._layers[2])
        self._layers += (self._rulers,)
        choice.selection_changed.connect(self._redraw_rulers)
        self._nearest: list[int] = []
        choice.limits_changed.connect(self._follow_the_nearest)
        choice.reset.connect(self._let_go)

    @property
    def frame(self) -> AxisFrame:
        return AxisFrame(self.size(), self.axes, self.fontMetrics().height())

    def paint_backdrop(self, painter: QPainter, values: np.ndarray) -> None:
        frame = self.frame
        known = ~np.isnan(values[0, frame.shown])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(values) <= MOST_SMOOTH)
        colour = inks.ink(theme.colours.backdrop, _opacity(len(values)) * 0.7)
        axis_painting.lines(painter, frame.xs[known], frame.ys(values)[:, known], colour)

    def paint_ground(self, painter: QPainter, rows: np.ndarray) -> None:
        if len(rows):
            frame = self.frame
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(rows) <= MOST_SMOOTH)
            grey = inks.ink(theme.colours.faint, _opacity(len(rows)) * 0.4)
            axis_painting.lines(painter, frame.xs, frame.ys(self.choice.values[rows]), grey)

    def paint_inside(self, painter: QPainter, rows: np.ndarray) -> None:
        frame, shades = self.frame, self.axes.shades()[rows]
        ys = frame.ys(self.choice.values[rows])
        smooth = len(rows) <= (MOST_SMOOTH // 8 if self.choice.is_brushing else MOST_SMOOTH)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        for shade in np.unique(shades)[::-1]:
            colour = inks.ink(inks.shades()[shade], _opacity(len(rows)))
            axis_painting.lines(painter, frame.xs, ys[shades == shade], colour)

    def paint_marks(self, painter: QPainter) -> None:
        frame, choice = self.frame, self.choice
        if self.hovered is not None and self.hovered is not choice.selected:
            pen = inks.pen(theme.colours.accent, 2)
            axis_painting.line(painter, frame, choice.values_of(self.hovered), pen)
        for axis in frame.shown:
            objective = choice.objectives[axis]
            if limit := choice.limits.get(objective.key):
                axis_painting.brush(painter, frame, axis, objective, limit)
        if choice.selected is not None:
            axis_painting.values(painter, frame, choice, choice.selected)

    def plan_at(self, at: QPointF) -> Plan | None:
        for box, plan in self._legend:
            if box.contains(at):
                return plan
        special = [each.plan for each in reversed(inks.highlights(self.choice))]
        plans = [*special, *self.choice.plans_inside()]
        if not plans:
            return None
        distances = self.frame.distances(np.array(list(map(self.choice.values_of, plans))), at)
        distances[: len(special)] -= 1.5  # They are thicker, and on top.
        return plans[int(distances.argmin())] if distances.min() <= NEAR_PIXELS else None

    def hover(self, at: QPointF) -> None:
        frame, cursor = self.frame, Qt.CursorShape
        if (axis := frame.title_at(at)) is not None:
            objective = self.choice.objectives[axis]
            self.viewport().setCursor(cursor.OpenHandCursor)
            self.point_out(None, at, f"{objective.name}\n{objective.help}")
        elif (axis := frame.axis_at(at)) is not None:
            top, bottom = self._span(axis) or (math.inf, math.inf)
            on_edge = min(abs(at.y() - top), abs(at.y() - bottom)) <= NEAR_PIXELS
            within = cursor.SizeAllCursor if top < at.y() < bottom else cursor.CrossCursor
            self.viewport().setCursor(cursor.SizeVerCursor if on_edge else within)
            self.point_out(None, at)
        else:
            super().hover(at)

    def click(self, at: QPointF) -> None:
        if (axis := self.frame.axis_at(at)) is None:
            super().click(at)
        else:
            self.choice.set_limits(Limit(self._key(axis)))

    def drag(self, start: QPointF, at: QPointF, ended: bool) -> None:
        frame = self.frame
        if self._carried is None:
            self._carried = frame.title_at(start)
        if self._carried is not None:
            if (place := frame.place_near(at.x())) != frame.shown.index(self._carried):
                self.axes.move(self._carried, place)
            self._rulers.update()
        elif (axis := frame.axis_at(start)) is not None:
            if not self.choice.is_brushing:
                self._grabbed = self._span(axis)
            ends = self._dragged_ends(frame, start.y(), at.y())
            self.choice.set_limits(frame.limit(axis, self._key(axis), *ends), brushing=not ended)
        if ended:
            self._let_go()

    def fill_menu(self, menu: QMenu, at: QPoint) -> None:
        if not self.choice.objectives:
            return
        axis = self.axes.shown[self.frame.place_near(at.x())]
        key = self._key(axis)
        menu.addAction("Type limits…", lambda: self.limits_wanted.emit(key))
        clear = menu.addAction("Clear this limit", lambda: self.choice.set_limits(Limit(key)))
        clear.setEnabled(key in self.choice.limits)
        menu.addSeparator()
        menu.addAction("Colour by this axis", lambda: self.axes.colour(axis))
        menu.addAction("Flip this axis", lambda: self.axes.flip(axis))
        menu.addAction("Hide this axis", lambda: self.axes.toggle(axis))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.choice.objectives and (axis := self.frame.title_at(event.position())) is not None:
            self.limits_wanted.emit(self._key(axis))
        else:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        shown, key = self.axes.shown, event.key()
        if not shown:
            return
        axis = self._keyboard_axis if self._keyboard_axis in shown else shown[0]
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            place = shown.index(axis) + (1 if key == Qt.Key.Key_Right else -1)
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.axes.move(axis, place)
            else:
                axis = shown[place % len(shown)]
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._step_along(axis, (key == Qt.Key.Key_Up) != (axis in self.axes.flipped))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.limits_wanted.emit(self._key(axis))
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.choice.set_limits(Limit(self._key(axis)))
        elif key == Qt.Key.Key_F:
            self.axes.flip(axis)
        else:
            event.ignore()
            return
        self._keyboard_axis = axis
        self._rulers.update()

    def _redraw_rulers(self) -> None:
        self._rulers.update()

    def _follow_the_nearest(self) -> None:
        if (rows := [miss.row for miss in self.choice.near_misses]) != self._nearest:
            self._nearest = rows
            self._rulers.update()

    def _paint_special(self, painter: QPainter) -> None:
        if self.choice.objectives:
            frame, choice = self.frame, self.choice
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for each in inks.highlights(choice):
                axis_painting.line(painter, frame, choice.values_of(each.plan), each.pen())
            start = QPointF(14, frame.legend_y)
            self._legend = axis_painting.legend(painter, choice, self.axes, start, self.width())

    def _paint_rulers(self, painter: QPainter) -> None:
        """With the plans that stand out, which also stay as they are while a brush moves."""
        frame, colours = self.frame, theme.colours
        self._paint_special(painter)
        for axis in frame.shown:
            objective, flipped = self.choice.objectives[axis], axis in self.axes.flipped
            colour = (
                colours.accent if axis in (self._carried, self._keyboard_axis) else colours.text
            )
            axis_painting.title(painter, frame, frame.x(axis), objective, flipped, colour)
            axis_painting.ruler(painter, frame, self.axes, axis, objective)

    def _dragged_ends(self, frame: AxisFrame, start: float, now: float) -> tuple[float, float]:
        """A drag resizes the brush from its edge, moves it from inside, or else makes a new one."""
        if self._grabbed is not None:
            top, bottom = self._grabbed
            if min(abs(start - top), abs(start - bottom)) <= NEAR_PIXELS:
                return (bottom if abs(start - top) < abs(start - bottom) else top), now
            if top < start < bottom:
                up, down = frame.top - PAST_THE_END - top, frame.bottom + PAST_THE_END - bottom
                shift = min(max(now - start, up), down)
                return top + shift, bottom + shift
        return start, now

    def _step_along(self, axis: int, upwards: bool) -> None:
        values_of = self.choice.values_of
        plans = sorted(self.choice.plans_inside(), key=lambda plan: values_of(plan)[axis])
        if self.choice.selected in plans:
            place = plans.index(self.choice.selected) + (1 if upwards else -1)
            self.choice.select(plans[max(0, min(place, len(plans) - 1))])
        elif plans:
            self.choice.select(plans[0])

    def _span(self, axis: int) -> tuple[float, float] | None:
        limit = self.choice.limits.get(self._key(axis))
        return self.frame.span(axis, limit) if limit else None

    def _key(self, axis: int) -> str:
        return self.choice.objectives[axis].key

    def _let_go(self) -> None:
        self._carried = self._grabbed = None


def _opacity(count: int) -> float:
    return min(0.85, max(0.2, 7 / math.sqrt(count)))
