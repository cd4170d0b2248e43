"""Draws the charts that give each name a band across the days: heat maps and timelines."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from gui import formats
from gui.charts import paint
from gui.charts.canvas import ReportCanvas
from gui.theme import theme
from solvers.core.report import Chart, ChartKind
from solvers.core.schema import Kind

MAX_BAND_HEIGHT, MAX_NAME_SHARE, DATE_WIDTH = 56, 0.35, 110
HEAT_LEGEND = "  ·  Stronger blue is more, and orange is over 100%"


class BandChart(ReportCanvas):
    def __init__(self) -> None:
        super().__init__("Chart")
        self._names: list[str] = []
        self._days = np.empty(0, "datetime64[D]")
        self._values = np.empty((0, 0))
        """[name, day]. In a timeline, 1 from a row's start to its end."""
        self._area = QRectF()
        self.add_layer(self._paint_bands, cached=False)

    def show_chart(self, chart: Chart, selected: Any = None) -> None:
        """Turn a heat map's or a timeline's rows into values [name, day], and draw them."""
        if chart.kind is ChartKind.TIMELINE:
            chart = replace(chart, frame=chart.frame.dropna(subset=list(chart.series)))
        frame = chart.frame
        self._names = [str(name) for name in frame[chart.x]]
        if chart.kind is ChartKind.HEAT:
            self._days = np.array(chart.series, "datetime64[D]")
            self._values = frame[list(chart.series)].to_numpy(float)
        else:
            start, end = (frame[name].to_numpy().astype("datetime64[D]") for name in chart.series)
            self._days = np.arange(start.min(), end.max() + 1) if len(frame) else start
            self._values = 1.0 * ((start[:, None] <= self._days) & (self._days <= end[:, None]))
        super().show_chart(chart, selected)

    def redraw(self) -> None:
        """Fit the bands' area beside the widest name and between title and dates, and repaint."""
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, self._names), default=0)
        left, top = min(widest, MAX_NAME_SHARE * self.width()) + 22, 2.2 * metrics.height()
        height = min(self.height() - top - 2 * metrics.height(), MAX_BAND_HEIGHT * len(self._names))
        self._area = QRectF(left, top, self.width() - left - 24, height)
        super().redraw()

    def cell_rect(self, row: int, column: int) -> QRectF:
        """Return the pixel rectangle of one name (`row`) on one day (`column`)."""
        area, (rows, columns) = self._area, self._values.shape
        width, height = area.width() / columns, area.height() / rows
        return QRectF(area.left() + column * width, area.top() + row * height, width, height)

    def tooltip_text(self, at: QPointF) -> str:
        """Return the name at that point with the day's share, or a timeline's dates, or else ""."""
        area, chart, (rows, columns) = self._area, self.chart, self._values.shape
        if chart is None or area.isEmpty() or not area.contains(at):
            return ""
        row = min(int((at.y() - area.top()) / area.height() * rows), rows - 1)
        column = min(int((at.x() - area.left()) / area.width() * columns), columns - 1)
        if chart.kind is ChartKind.HEAT:
            share = formats.cell_text(self._values[row, column], Kind.SHARE)
            return f"{self._names[row]}\n{self._date_label(column)}: {share}"
        cells = chart.frame.iloc[row]
        dates = (f"{name}: {formats.cell_text(cells[name])}" for name in chart.series)
        return "\n".join([self._names[row], *dates])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Show the tooltip of the cell under the mouse."""
        self.show_tooltip(event.position(), formats.tooltip(self.tooltip_text(event.position())))

    def _date_label(self, column: int) -> str:
        return formats.cell_text(self._days[column].item())

    def _paint_bands(self, painter: QPainter) -> None:
        """Paint the title, dates, names and cells: stronger by value, in another colour above 1."""
        if self.chart is None or self._area.isEmpty():
            return
        colours, area = theme.colours, self._area
        painter.setFont(paint.font(0.9))
        metrics = painter.fontMetrics()
        title = self.chart.y_label + (HEAT_LEGEND if self.chart.kind is ChartKind.HEAT else "")
        paint.draw_text(painter, QPointF(9, metrics.height()), title, colours.muted, 0)
        for column in range(0, len(self._days), int(DATE_WIDTH / self.cell_rect(0, 0).width()) + 1):
            x = self.cell_rect(0, column).left()
            painter.fillRect(
                QRectF(x, area.top(), 1, area.height()), paint.rgba(colours.muted, 0.25)
            )
            below = QPointF(x, area.bottom() + metrics.height())
            if x + DATE_WIDTH / 2 < self.width():
                paint.draw_text(painter, below, self._date_label(column), colours.muted)
        for row, name in enumerate(self._names):
            name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(area.left()) - 18)
            beside = QPointF(area.left() - 4, self.cell_rect(row, 0).center().y())
            paint.draw_text(painter, beside, name, colours.text, 1)
            for column in np.flatnonzero(self._values[row] > 0).tolist():
                value = round(float(self._values[row, column]), 6)
                colour = paint.rgba(
                    colours.selected if value > 1 else colours.accent, min(value, 1)
                )
                box = self.cell_rect(row, column).adjusted(0, 2, 0, -2)
                painter.fillRect(box.toAlignedRect(), colours.surface)
                painter.fillRect(box.toAlignedRect(), colour)
