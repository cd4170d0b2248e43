"""Draws any chart that a report describes."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QToolTip

from gui import formats
from gui.charts import inks, report_series
from gui.charts.canvas import Canvas
from gui.charts.front_chart import Layer
from gui.charts.report_axis import ReportAxis
from gui.charts.report_series import Drawing, Series
from gui.theme import theme
from solvers.core.report import Chart, ChartKind

FEWEST_BAR_PLACES = 3
"""So that a lone bar does not fill the chart."""


class ReportChart(Canvas):
    def __init__(self) -> None:
        super().__init__("Chart")
        self.when_empty = ""
        self.drawing: Drawing | None = None
        self._chart: Chart | None = None
        self._selected: Any = None
        self._labels = np.empty(0)
        self._left, self._bottom = ReportAxis("left"), ReportAxis("bottom")
        axes = {"left": self._left, "bottom": self._bottom}
        self._plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self._plot.hideButtons()
        self._plot.layout.setContentsMargins(6, self.fontMetrics().height() * 2.4, 26, 8)
        self.setCentralItem(self._plot)
        self._legend = Layer(self._paint_legend, cached=False)
        self.addItem(self._legend)

    def show_chart(self, chart: Chart, selected: Any = None) -> None:
        self._chart, self._selected = chart, selected
        self.setAccessibleName(" - ".join(filter(None, (chart.title, formats.shown(selected)))))
        self.redraw()

    def redraw(self) -> None:
        self._plot.clear()
        self.drawing = drawing = self._describe()
        self._plot.setVisible(drawing is not None)
        self._legend.cover(QRectF(self.rect()))
        if drawing is None:
            return
        along, up = (
            (self._left, self._bottom) if drawing.is_sideways else (self._bottom, self._left)
        )
        letter = self._labels.dtype.kind
        along.dress(
            [formats.shown(v) for v in self._labels] if letter == "O" else (),
            is_days=letter == "M",
            is_whole=letter == "i",
        )
        self._bottom.entitle(self._chart.x if self._chart and letter in "iuf" else "")
        up.dress(is_whole=not any(np.nan_to_num(each.values % 1).any() for each in drawing.series))
        for item in drawing.items():
            self._plot.addItem(item)
        self._frame(drawing)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at, view = event.position(), self._plot.vb
        text = ""
        if self.drawing and not event.buttons() and view.sceneBoundingRect().contains(at):
            spot = view.mapSceneToView(at)
            text = self.reading(self.drawing, spot.y() if self.drawing.is_sideways else spot.x())
        QToolTip.showText(
            self.mapToGlobal(at.toPoint() + QPoint(8, 8)), formats.tooltip(text), self
        )

    def reading(self, drawing: Drawing, place: float) -> str:
        distances = place - drawing.places
        if drawing.kind is ChartKind.STEP:
            distances = np.where(distances < 0, np.inf, distances)
        row = int(np.abs(distances).argmin())
        known = [each for each in drawing.series if np.isfinite(each.values[row])]
        lines = [f"{each.name}: {formats.shown(each.values[row])}" for each in known]
        return "\n".join([formats.shown(self._labels[row]), *lines])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph calls this itself while it is being made.
            self._legend.cover(QRectF(self.rect()))

    def _describe(self) -> Drawing | None:
        if (chart := self._chart) is None:
            return None
        frame = chart.frame
        if chart.selector is not None:
            frame = frame[frame[chart.selector] == self._selected]
        if frame.empty:
            return None
        labels = frame[chart.x].to_numpy()
        if frame[chart.x].map(lambda value: hasattr(value, "toordinal")).all():
            labels = labels.astype("datetime64[D]")
        self._labels, letter = labels, labels.dtype.kind
        places = np.arange(len(labels)) if letter == "O" else labels
        names = (*chart.series, *chart.guides)
        colours = report_series.colours(len(chart.series), len(chart.guides))
        series = [
            Series(name, frame[name].to_numpy(float), colour, name in chart.guides)
            for name, colour in zip(names, colours, strict=True)
        ]
        return Drawing(
            chart.kind,
            places.astype(float),
            [each for each in series if np.isfinite(each.values).any()],
            is_sideways=letter == "O" and chart.kind is ChartKind.BARS,
            last_step=float(letter in "MO" or len(labels) == 1),
        )

    def _frame(self, drawing: Drawing) -> None:
        """Zooming is along the chart only, and never past the data."""
        view, sideways = self._plot.vb, drawing.is_sideways
        low, high = float(drawing.places.min()), float(drawing.places.max())
        if drawing.kind is ChartKind.STEP:
            high += drawing.last_step
        if drawing.kind is ChartKind.BARS:
            spare = max(drawing.spacing * (FEWEST_BAR_PLACES - 1) - (high - low), 0) / 2
            (self._left if sideways else self._bottom).labelled = (low, high)
            low, high = low - spare, high + spare
        is_box = drawing.kind is ChartKind.BOX
        is_wide = is_box or drawing.kind is ChartKind.BARS
        margin = drawing.spacing * 0.6 if is_wide else (high - low) * 0.005
        along = (low - (margin or 1), high + (margin or 1))
        view.setLimits(xMin=None, xMax=None, yMin=None, yMax=None)
        least, most = drawing.extent()
        # Amounts by day or by name are read from zero.
        if self._labels.dtype.kind in "MO" and not is_box:
            least, most = min(least, 0.0), max(most, 0.0)
        room = (most - least or abs(most) or 1.0) * 0.06
        up = (least - room * (least != 0), most + room)
        x, y = (up, along) if sideways else (along, up)
        view.invertY(sideways)
        view.setMouseEnabled(x=not sideways, y=sideways)
        view.setLimits(xMin=x[0], xMax=x[1], yMin=y[0], yMax=y[1])
        view.setRange(xRange=x, yRange=y, padding=0)

    def _paint_legend(self, painter: QPainter) -> None:
        colours, y = theme.colours, self.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(inks.font())
        if self.drawing is None or self._chart is None:
            inks.write(painter, QRectF(self.rect()).center(), self.when_empty, colours.muted)
            return
        title = "  ·  ".join(filter(None, (formats.shown(self._selected), self._chart.y_label)))
        x = inks.write(painter, QPointF(9, y), title, colours.muted, 0).right() + 20
        for each in () if self.drawing.kind is ChartKind.BOX else self.drawing.series:
            if each.is_guide or self.drawing.kind in (ChartKind.LINE, ChartKind.STEP):
                dash = Qt.PenStyle.DashLine if each.is_guide else Qt.PenStyle.SolidLine
                painter.setPen(inks.pen(each.colour, 2, dash=dash))
                painter.drawLine(QLineF(x, y, x + 20, y))
            else:
                painter.fillRect(QRectF(x + 10, y - 5, 10, 10), QColor(each.colour))
            x = inks.write(painter, QPointF(x + 22, y), each.name, colours.text, 0).right() + 12
