"""Draws the parts of the parallel axes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain, groupby

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from gui import formats
from gui.charts import paint
from gui.charts.axis_geometry import AxisGeometry
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.theme import theme
from solvers.core.objective import Limit, Objective, Sense
from solvers.core.plan import Plan

SMALLEST_TITLE = 0.75  # of the usual size of letters


def draw_plan_lines(painter: QPainter, xs: np.ndarray, ys: np.ndarray, colour: QColor) -> None:
    """Draw many plans' lines as one path, with a hairline: any wider is tens of times slower.

    A line has a gap where a value is missing.
    """
    is_known, joined = ~np.isnan(ys), np.zeros(ys.shape, dtype=bool)
    joined[:, :-1] = is_known[:, :-1] & is_known[:, 1:]
    heights = np.where(is_known, ys, 0.0).ravel()
    path = pg.arrayToQPath(np.tile(xs, len(ys)), heights, joined.ravel(), finiteCheck=False)
    painter.setPen(QPen(colour, 0))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPath(path)


def draw_plan_line(
    painter: QPainter, frame: AxisGeometry, values: Sequence[float], pen: QPen, halo: bool = True
) -> None:
    """Draw one plan's line, with a dot on each axis or an arrow where it is off it."""
    ys = frame.ys(np.array([values]))[0]
    spots = zip(frame.xs.tolist(), ys.tolist(), strict=True)
    runs = [
        [QPointF(x, y) for x, y in run]
        for is_missing, run in groupby(spots, lambda spot: math.isnan(spot[1]))
        if not is_missing
    ]
    for each in (paint.pen(theme.colours.surface, pen.widthF() + 2.5, 0.75), pen)[not halo :]:
        painter.setPen(each)
        for run in runs:
            painter.drawPolyline(run)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pen.color())
    for point in chain(*runs):
        if frame.top - 1 <= point.y() <= frame.bottom + 1:
            painter.drawEllipse(point, pen.widthF() + 1, pen.widthF() + 1)
        else:
            tip = -7 if point.y() < frame.top else 7
            corners = (QPointF(0, tip), QPointF(-5, -tip / 3), QPointF(5, -tip / 3))
            painter.drawPolygon(QPolygonF([point + corner for corner in corners]))


def draw_title(
    painter: QPainter, frame: AxisGeometry, axis: int, objective: Objective, colour: str
) -> None:
    """Draw an axis's name above it, and below that its unit and which way is better."""
    x, flipped = frame.x(axis), axis in frame.axes.flipped
    painter.setFont(paint.font(bold=True))
    metrics = painter.fontMetrics()
    room = int(frame.spacing) - 8
    fitting = room / max(metrics.horizontalAdvance(objective.name), 1)
    if fitting < 1:  # Smaller letters read better than half a word.
        painter.setFont(paint.font(max(0.97 * fitting, SMALLEST_TITLE), bold=True))
    name = painter.fontMetrics().elidedText(objective.name, Qt.TextElideMode.ElideRight, room)
    paint.draw_text(painter, QPointF(x, 4 + metrics.height() / 2), name, colour)
    better = "↓ better" if (objective.sense is Sense.MIN) != flipped else "↑ better"
    painter.setFont(paint.font(0.9))
    note = "  ·  ".join(filter(None, [objective.unit, better]))
    paint.draw_text(painter, QPointF(x, 4 + metrics.height() * 1.5), note, theme.colours.muted)


def draw_axis(painter: QPainter, frame: AxisGeometry, axis: int, objective: Objective) -> None:
    """Draw one axis with its ticks and their labels."""
    colours, x = theme.colours, frame.x(axis)
    painter.setFont(paint.font(0.88))
    most = int((frame.bottom - frame.top) / (painter.fontMetrics().height() * 1.6)) + 1
    marks = [QLineF(x, frame.top, x, frame.bottom)]
    for value, text in frame.axes.scales[axis].ticks(objective.kind, most):
        y = round(float(frame.y(axis, value))) + 0.5
        marks.append(QLineF(x - 4, y, x, y))
        backing = paint.rgba(colours.surface, 0.8)
        paint.draw_text(painter, QPointF(x - 9, y), text, colours.muted, 1, backing)
    painter.setPen(paint.pen(colours.muted))
    painter.drawLines(marks)


def draw_brush(
    painter: QPainter, frame: AxisGeometry, axis: int, objective: Objective, limit: Limit
) -> None:
    """Draw a limit as a box on its axis, with the values of its ends."""
    colours, x = theme.colours, frame.x(axis)
    top, bottom = frame.span(axis, limit)
    painter.setPen(paint.pen(colours.accent, 1.5))
    painter.setBrush(paint.rgba(colours.accent, 0.22))
    painter.drawRoundedRect(QRectF(x - 8, top, 16, bottom - top), 2, 2)
    painter.setFont(paint.font(0.88, bold=True))
    squeeze = max(0, painter.fontMetrics().height() + 2 - (bottom - top)) / 2
    for sign, value in (("≥", limit.low), ("≤", limit.high)):
        if math.isfinite(value):
            y = float(frame.y(axis, value))
            y += squeeze if y > (top + bottom) / 2 else -squeeze
            text = f"{sign} {formats.short_text(value, objective.kind)}"
            fill = paint.rgba(colours.primary)
            paint.draw_text(painter, QPointF(x - 11, y), text, colours.on_primary, 1, fill)


def draw_values(painter: QPainter, frame: AxisGeometry, choice: ChoiceState, plan: Plan) -> None:
    """Label each axis with the plan's value on it."""
    painter.setFont(paint.font(0.88, bold=True))
    fill = paint.rgba(theme.colours.selected)
    for axis in frame.shown:
        if not math.isnan(value := choice.values_of(plan)[axis]):
            at = QPointF(frame.x(axis) + 11, float(frame.y(axis, value)))
            text = formats.short_text(value, choice.objectives[axis].kind)
            paint.draw_text(painter, at, text, theme.colours.surface, 0, fill)


def draw_legend(
    painter: QPainter, choice: ChoiceState, axes: AxisLayout, start: QPointF, width: int
) -> list[tuple[QRectF, Plan]]:
    """Draw the legend and the colour scale. Return each plan's box in it, to take clicks."""
    colours, y, x, entries = theme.colours, start.y(), start.x(), []
    painter.setFont(paint.font(0.92))
    for each in reversed([each for each in paint.highlights(choice) if each.title]):
        painter.setPen(each.pen())
        painter.drawLine(QLineF(x, y, x + 22, y))
        box = paint.draw_text(painter, QPointF(x + 24, y), each.title, colours.text, 0)
        entries.append((box.adjusted(-24, -3, 0, 3), each.plan))
        x = box.right() + 14
    if choice.overlay is not None:
        painter.setPen(paint.pen(colours.overlay, 2))
        painter.drawLine(QLineF(x, y, x + 22, y))
        at = QPointF(x + 24, y)
        x = paint.draw_text(painter, at, choice.overlay_title, colours.text, 0).right() + 14
    if not (ends := choice.span(axes.colour_by)):
        return entries
    objective = choice.objectives[axes.colour_by]
    ends = ends[:: 1 if objective.sense is Sense.MIN else -1]
    best, worst = (formats.short_text(end, objective.kind) for end in ends)
    best = f"{objective.name}:  {best}"
    has_room = x + painter.fontMetrics().horizontalAdvance(best + worst) + 120 < width
    if has_room and ends[0] != ends[1]:
        right = paint.draw_text(painter, QPointF(width - 10, y), worst, colours.muted, 1).left()
        for shade in reversed(paint.shades()):
            right -= 8
            painter.fillRect(QRectF(right, round(y) - 4, 8, 8), shade)
        paint.draw_text(painter, QPointF(right, y), best, colours.muted, 1)
    return entries
