"""Draws any chart that a report describes."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QDate, QLineF, QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QMouseEvent, QPainter

from gui import formats
from gui.charts import paint, report_series
from gui.charts.canvas import ReportCanvas
from gui.charts.report_series import PlotData, Series
from gui.charts.scale import round_step
from gui.theme import theme
from solvers.core.report import ChartKind

MIN_BAR_SLOTS = 3
"""The view is at least this many bars wide, so that a lone bar does not fill the chart."""
_EPOCH = QDate(1970, 1, 1)
_FIRST_MONDAY = 4
_DAY_STEPS = (1, 2, 7, 14, 28, 56, 91, 182, 364)
_UNBOUNDED = (-math.inf, math.inf)
MAX_NAME_WIDTH = 260


class ReportChart(ReportCanvas):
    def __init__(self) -> None:
        super().__init__("Chart")
        self.when_empty = ""
        self.plot_data: PlotData | None = None
        self._labels = np.empty(0)
        self._left, self._bottom = ReportAxis("left"), ReportAxis("bottom")
        axes = {"left": self._left, "bottom": self._bottom}
        self._plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self._plot.hideButtons()
        self._plot.layout.setContentsMargins(6, self.fontMetrics().height() * 2.4, 26, 8)
        self.setCentralItem(self._plot)
        self.add_layer(self._paint_legend, cached=False)

    def redraw(self) -> None:
        """Rebuild the plot and its axes from the selected rows, and reset the zoom."""
        self._plot.clear()
        self.plot_data = data = self._build_plot_data()
        self._plot.setVisible(data is not None)
        super().redraw()
        if data is None:
            return
        axes = self._left, self._bottom
        along, up = axes if data.is_sideways else reversed(axes)
        dtype_kind = self._labels.dtype.kind
        names = [formats.cell_text(label) for label in self._labels] if dtype_kind == "O" else []
        along.configure(names, is_days=dtype_kind == "M", is_whole=dtype_kind == "i")
        # Names and days speak for themselves, and bare numbers do not.
        self._bottom.set_title(self.chart.x if self.chart and dtype_kind in "iuf" else "")
        up.configure(is_whole=not any(np.nan_to_num(each.values % 1).any() for each in data.series))
        for item in data.graphics_items():
            self._plot.addItem(item)
        self._fit_view(data)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Pan as pyqtgraph does or, with no button down, show the nearest row's values."""
        super().mouseMoveEvent(event)
        at, view, data = event.position(), self._plot.vb, self.plot_data
        text = ""
        if data and not event.buttons() and view.sceneBoundingRect().contains(at):
            spot = view.mapSceneToView(at)
            text = self.tooltip_text(data, spot.y() if data.is_sideways else spot.x())
        self.show_tooltip(at, formats.tooltip(text))

    def tooltip_text(self, data: PlotData, place: float) -> str:
        """Return the label and the values of the row nearest to that position along the chart."""
        distances = place - data.places
        if data.kind is ChartKind.STEP:
            distances = np.where(distances < 0, np.inf, distances)
        row = int(np.abs(distances).argmin())
        known = [each for each in (*data.series, *data.band) if np.isfinite(each.values[row])]
        lines = [f"{each.name}: {formats.cell_text(each.values[row])}" for each in known]
        return "\n".join([formats.cell_text(self._labels[row]), *lines])

    def redraw_after_resize(self) -> None:
        """Repaint only the legend: the plot resizes by itself, and keeps its zoom."""
        super().redraw()

    def _build_plot_data(self) -> PlotData | None:
        """Turn the selected rows into series to plot, and keep their labels. None if no rows."""
        if (chart := self.chart) is None:
            return None
        frame = self.selected_rows(chart.frame).replace([np.inf, -np.inf], np.nan)
        if (frame := frame.dropna(subset=[chart.x])).empty:
            return None
        labels = frame[chart.x].to_numpy()
        if frame[chart.x].map(lambda value: hasattr(value, "toordinal")).all():
            labels = labels.astype("datetime64[D]")
        self._labels, dtype_kind = labels, labels.dtype.kind
        places = np.arange(len(labels)) if dtype_kind == "O" else labels
        names = (*chart.series, *chart.guides)
        colours = report_series.colours(len(chart.series), len(chart.guides))
        series = [
            Series(name, frame[name].to_numpy(float), colour, name in chart.guides)
            for name, colour in zip(names, colours, strict=True)
        ]
        ends = chart.band[1:] if chart.band else ()
        return PlotData(
            chart.kind,
            places.astype(float),
            [each for each in series if np.isfinite(each.values).any()],
            is_sideways=dtype_kind == "O" and chart.kind is ChartKind.BARS,
            last_step=float(dtype_kind in "MO" or len(labels) == 1),
            band=[Series(end, frame[end].to_numpy(float), colours[0]) for end in ends],
        )

    def _fit_view(self, data: PlotData) -> None:
        """Fit the view to the data, and allow zooming only along the chart and within the data."""
        view, sideways = self._plot.vb, data.is_sideways
        low, high = float(data.places.min()), float(data.places.max())
        if data.kind is ChartKind.STEP:
            high += data.last_step
        if data.kind is ChartKind.BARS:
            spare = max(data.spacing * (MIN_BAR_SLOTS - 1) - (high - low), 0) / 2
            (self._left if sideways else self._bottom).labelled = (low, high)
            low, high = low - spare, high + spare
        is_box = data.kind is ChartKind.BOX
        is_wide = is_box or data.kind is ChartKind.BARS
        margin = data.spacing * 0.6 if is_wide else (high - low) * 0.005
        along = (low - (margin or 1), high + (margin or 1))
        view.setLimits(xMin=None, xMax=None, yMin=None, yMax=None)
        least, most = data.extent()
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
        """Paint the title and a key for each series, or `when_empty` if nothing is plotted."""
        colours, y = theme.colours, self.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(paint.font())
        if self.plot_data is None or self.chart is None:
            paint.draw_text(painter, QRectF(self.rect()).center(), self.when_empty, colours.muted)
            return
        title = "  ·  ".join(filter(None, (formats.cell_text(self.selected), self.chart.y_label)))
        x = paint.draw_text(painter, QPointF(9, y), title, colours.muted, 0).right() + 20
        for each in () if self.plot_data.kind is ChartKind.BOX else self.plot_data.series:
            if each.is_guide or self.plot_data.kind in (ChartKind.LINE, ChartKind.STEP):
                dash = Qt.PenStyle.DashLine if each.is_guide else Qt.PenStyle.SolidLine
                painter.setPen(paint.pen(each.colour, 2, dash=dash))
                painter.drawLine(QLineF(x, y, x + 20, y))
            else:
                painter.fillRect(QRectF(x + 10, y - 5, 10, 10), QColor(each.colour))
            box = paint.draw_text(painter, QPointF(x + 22, y), each.name, colours.text, 0)
            x = box.right() + 12
        if self.chart.band:
            shade = paint.rgba(self.plot_data.band[0].colour, report_series.BAND_OPACITY)
            painter.fillRect(QRectF(x, y - 5, 20, 10), shade)
            paint.draw_text(painter, QPointF(x + 22, y), self.chart.band[0], colours.text, 0)


class ReportAxis(pg.AxisItem):
    """An axis of numbers, days or names, written in the user's locale."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.names: Sequence[str] = ()
        self.is_days = self.is_whole = False
        self.labelled = _UNBOUNDED
        """Ticks outside this range would name periods that the data does not have."""

    def configure(
        self, names: Sequence[str] = (), is_days: bool = False, is_whole: bool = False
    ) -> None:
        """Style the axis for the theme, as one of names, days, whole numbers or other numbers."""
        font = paint.font(0.92)
        metrics = QFontMetrics(font)
        self.names = [
            metrics.elidedText(n, Qt.TextElideMode.ElideRight, MAX_NAME_WIDTH) for n in names
        ]
        self.is_days, self.is_whole, self.labelled = is_days, is_whole, _UNBOUNDED
        self.setStyle(tickFont=font, tickTextOffset=7, tickAlpha=255, hideOverlappingLabels=False)
        self.setPen(theme.colours.outline)
        self.setTickPen(theme.colours.grid)
        self.setTextPen(theme.colours.muted)
        self.setGrid(False if names else 255)
        self.setZValue(-1000)
        if self.orientation == "left":
            self.setWidth(max(map(metrics.horizontalAdvance, self.names or ["-000,000"])) + 16)

    def set_title(self, title: str) -> None:
        """Show a plain-text title beside the axis. An empty one takes no room."""
        self.label.setFont(paint.font(0.92))
        self.setLabel(html.escape(title), color=theme.colours.muted)
        self.showLabel(bool(title))

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        """Return one (step, offset) that leaves room for labels. Weekly steps fall on Mondays."""
        line = QFontMetrics(paint.font()).height()
        room = line * (5.5 if self.orientation == "bottom" else 1 if self.names else 3.2)
        rough = (high - low) * room / max(size, 1)
        if rough <= 0:
            return []
        if self.names:
            return [(math.ceil(rough), 0)]
        if self.is_days:
            days = next((each for each in _DAY_STEPS if each >= rough), math.ceil(rough / 7) * 7)
            return [(days, _FIRST_MONDAY)]
        return [(max(round_step(rough), self.is_whole), 0)]

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """Return pyqtgraph's ticks, without those outside the range `labelled`."""
        first, last = self.labelled
        return [
            (spacing, [value for value in values if first <= value <= last])
            for spacing, values in super().tickValues(low, high, size)
        ]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Label the ticks as names, as dates, or as brief numbers such as "12k"."""
        if self.names:
            return [self.names[round(v)] if 0 <= round(v) < len(self.names) else "" for v in values]
        if self.is_days:
            pattern = "d MMM" if spacing < 56 else "d MMM yyyy"
            return [QLocale().toString(_EPOCH.addDays(round(value)), pattern) for value in values]
        largest = max(map(abs, values), default=0)
        return [formats.tick_label(value, spacing, largest) for value in values]
