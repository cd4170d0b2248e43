"""The plans as dots: one pair of objectives, or a matrix of all the pairs."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from gui import formats
from gui.charts import axis_painting, paint
from gui.charts.front_chart import FrontChart
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.theme import theme
from solvers.core.objective import limit_box
from solvers.core.plan import Plan

HIT_PIXELS = 8
TICK_FONT = 0.88
TITLE_LINES = 1.5
"""The width that the upright title takes, in lines of text."""
MAX_ROUND_DOTS = 1200
"""Beyond so many dots they are small squares, which are drawn many times faster."""


@dataclass(frozen=True)
class ScatterPanel:
    """One plot of the matrix: its box, and the objectives on its two axes."""

    box: QRectF
    across: int
    up: int
    is_left: bool = True
    is_bottom: bool = True


class ScatterChart(FrontChart):
    """Plots one `pair` of objectives, or else all pairs. A dragged rectangle limits both."""

    def __init__(self, title: str, choice: ChoiceState, axes: AxisLayout) -> None:
        super().__init__(title, choice, axes)
        self.pair: tuple[int, int] | None = None

    def panels(self) -> list[ScatterPanel]:
        """Lay out the plots: one for a `pair`, or the lower triangle of the matrix."""
        line = self.fontMetrics().height()
        area = QRectF(self.rect()).adjusted(line * 4.6, 8, -22, -line * 2.5)
        if self.pair is not None:
            metrics = QFontMetrics(paint.font(TICK_FONT))
            labels = (text for _, text in self._ticks_up(self.pair[1], area))
            widest = max(map(metrics.horizontalAdvance, labels))
            area.setLeft(max(area.left(), line * TITLE_LINES + widest + 8))
            return [ScatterPanel(area, *self.pair)]
        shown = self.axes.shown
        count = max(1, len(shown) - 1)
        area.adjust(line * 7, 0, 0, -line - 12)
        width, height = (area.width() + 14) / count, (area.height() + 8) / count
        return [
            ScatterPanel(
                QRectF(area.x() + column * width, area.y() + row * height, width - 14, height - 8),
                shown[column],
                shown[row + 1],
                column == 0,
                row == count - 1,
            )
            for row in range(len(shown) - 1)
            for column in range(row + 1)
        ]

    def pixels(self, panel: ScatterPanel, values: np.ndarray) -> np.ndarray:
        """Map values [plan, axis] to pixels [plan, 2]. What is off a scale is on the edge."""
        across, up = (
            np.clip(self.axes.scales[axis].share(values[:, axis]), 0, 1)
            for axis in (panel.across, panel.up)
        )
        box = panel.box
        return np.column_stack([box.x() + across * box.width(), box.bottom() - up * box.height()])

    def paint_background(self, painter: QPainter, rows: np.ndarray) -> None:
        """Paint each panel's grid, and those rows of the plans as grey dots."""
        for panel in self.panels():
            self._paint_grid(painter, panel)
            grey = paint.rgba(theme.colours.faint, 0.4)
            self._paint_dots(painter, self.pixels(panel, self.choice.values[rows]), grey)

    def paint_overlay(self, painter: QPainter, values: np.ndarray) -> None:
        """Paint the overlaid plans as dots."""
        for panel in self.panels():
            colour = paint.rgba(theme.colours.overlay, 0.7)
            self._paint_dots(painter, self.pixels(panel, values), colour)

    def paint_inside(self, painter: QPainter, rows: np.ndarray) -> None:
        """Paint those rows of the plans as dots shaded by the colouring axis, the best on top."""
        shades = self.axes.shades()[rows]
        for panel in self.panels():
            pixels = self.pixels(panel, self.choice.values[rows])
            for shade in np.unique(shades)[::-1]:
                colour = paint.rgba(paint.shades()[shade], 0.85)
                self._paint_dots(painter, pixels[shades == shade], colour)

    def paint_marks(self, painter: QPainter) -> None:
        """Paint the limits' box, the highlighted and hovered plans, and the matrix's legend."""
        choice, colours = self.choice, theme.colours
        box = np.array(limit_box(choice.objectives, list(choice.limits.values())))
        marks = paint.highlights(choice)
        if self.hovered is not None:
            marks.append(paint.Highlight(self.hovered, "", colours.accent))
        values = np.array([choice.values_of(each.plan) for each in marks]).reshape(-1, box.shape[1])
        radius = 5.0 if self.pair else 3.5
        for panel in self.panels():
            if np.isfinite(box[:, [panel.across, panel.up]]).any():
                low, high = (QPointF(*spot) for spot in self.pixels(panel, box).tolist())
                painter.setPen(paint.pen(colours.accent))
                painter.setBrush(paint.rgba(colours.accent, 0.07))
                painter.drawRect(QRectF(low, high).normalized())
            for each, (x, y) in zip(marks, self.pixels(panel, values).tolist(), strict=True):
                if math.isnan(x + y):
                    continue
                solid = each.dash == Qt.PenStyle.SolidLine
                painter.setPen(paint.pen(colours.surface if solid else each.colour, 1.5))
                painter.setBrush(QColor(each.colour if solid else colours.surface))
                painter.drawEllipse(QPointF(x, y), radius + solid, radius + solid)
        if self.pair is None:
            start = QPointF(14, self.height() - self.fontMetrics().height() / 2 - 6)
            axis_painting.draw_legend(painter, choice, self.axes, start, self.width())

    def plan_at(self, at: QPointF) -> Plan | None:
        """Return the highlighted or inside plan whose dot is nearest, if within `HIT_PIXELS`."""
        highlighted = [each.plan for each in reversed(paint.highlights(self.choice))]
        plans = [*highlighted, *self.choice.plans_inside()]
        if not plans or (panel := self._panel_at(at)) is None:
            return None
        pixels = self.pixels(panel, np.array(list(map(self.choice.values_of, plans))))
        distances = np.nan_to_num(np.hypot(*(pixels - (at.x(), at.y())).T), nan=np.inf)
        return plans[int(distances.argmin())] if distances.min() <= HIT_PIXELS else None

    def drag(self, start: QPointF, at: QPointF, ended: bool) -> None:
        """Limit both objectives of the panel where the drag began to the dragged rectangle."""
        if (panel := self._panel_at(start)) is None:
            return
        box = panel.box
        across = [(point.x() - box.x()) / box.width() for point in (start, at)]
        up = [(box.bottom() - point.y()) / box.height() for point in (start, at)]
        limits = (
            self.axes.scales[axis].limit(self.choice.objectives[axis].key, shares)
            for axis, shares in ((panel.across, across), (panel.up, up))
        )
        self.choice.set_limits(*limits, brushing=not ended)

    def _panel_at(self, at: QPointF) -> ScatterPanel | None:
        near = (each for each in self.panels() if each.box.adjusted(-6, -4, 6, 4).contains(at))
        return next(near, None)

    def _ticks_up(self, axis: int, box: QRectF) -> list[tuple[float, str]]:
        """Return as many ticks of an upright axis as the box has room for."""
        room = int(box.height() / (self.fontMetrics().height() * 1.3)) + 1
        return self.axes.scales[axis].ticks(self.choice.objectives[axis].kind, room)

    def _paint_dots(self, painter: QPainter, pixels: np.ndarray, colour: QColor) -> None:
        """Paint a dot at each of `pixels` [dot, 2]: round, or small and square for many plans."""
        if not len(pixels := pixels[~np.isnan(pixels).any(axis=1)]):
            return
        few = len(self.choice.plans) * (1 if self.pair else 6) <= MAX_ROUND_DOTS
        pen = QPen(colour, (6 if self.pair else 4) if few else 3)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap if few else Qt.PenCapStyle.SquareCap)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, few)
        painter.setPen(pen)
        points = pg.functions.create_qpolygonf(len(pixels))
        pg.functions.ndarray_from_qpolygonf(points)[:] = pixels
        painter.drawPoints(points)

    def _paint_grid(self, painter: QPainter, panel: ScatterPanel) -> None:
        """Paint a panel's grid and axes, with tick labels and titles if it is on the outer edge."""
        colours, box, line = theme.colours, panel.box, self.fontMetrics().height()
        across, up = (self.choice.objectives[axis] for axis in (panel.across, panel.up))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setFont(paint.font(TICK_FONT))
        scale = self.axes.scales[panel.across]
        for value, text in scale.ticks(across.kind, int(box.width() / (line * 3.6)) + 1):
            x = box.x() + scale.share(value) * box.width()
            painter.setPen(paint.pen(colours.grid))
            painter.drawLine(QLineF(x, box.top(), x, box.bottom()))
            if panel.is_bottom and (self.pair or x < box.right() - line):
                paint.draw_text(
                    painter, QPointF(x, box.bottom() + line * 0.75), text, colours.muted
                )
        scale = self.axes.scales[panel.up]
        for value, text in self._ticks_up(panel.up, box):
            y = box.bottom() - scale.share(value) * box.height()
            painter.setPen(paint.pen(colours.grid))
            painter.drawLine(QLineF(box.left(), y, box.right(), y))
            if panel.is_left and (self.pair or y > box.top() + line / 3):
                paint.draw_text(painter, QPointF(box.left() - 3, y), text, colours.muted, 1)
        painter.setPen(paint.pen(colours.outline))
        painter.drawPolyline([box.topLeft(), box.bottomLeft(), box.bottomRight()])
        painter.setFont(paint.font(0.92))
        if panel.is_bottom:
            name = _elide(painter, formats.name_with_unit(across), box.width())
            at = QPointF(box.center().x(), box.bottom() + line * 1.8)
            paint.draw_text(painter, at, name, colours.text)
        if panel.is_left and self.pair is None:
            name = _elide(painter, up.name, line * 8)
            paint.draw_text(painter, QPointF(4, box.center().y()), name, colours.text, 0)
        elif panel.is_left:
            painter.save()
            painter.translate(line * TITLE_LINES / 2, box.center().y())
            painter.rotate(-90)
            name = _elide(painter, formats.name_with_unit(up), box.height() + line)
            paint.draw_text(painter, QPointF(), name, colours.text)
            painter.restore()


def _elide(painter: QPainter, text: str, width: float) -> str:
    """Shorten text with "…" at its end, to fit `width` pixels in the painter's font."""
    return painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(width))
