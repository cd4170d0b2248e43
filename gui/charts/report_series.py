"""Turns the rows of a report's chart into pyqtgraph's items: one function a kind of chart."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGraphicsItem

from gui.charts import paint
from gui.theme import theme
from solvers.core.report import ChartKind

BOX_WIDTH = 0.5
BAND_OPACITY = 0.22
MAX_THICK_POINTS = 1500
"""The most points of a line that gets a wide pen, which is tens of times slower than a hairline."""


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    values: np.ndarray
    colour: str
    is_guide: bool = False


@dataclass(frozen=True, eq=False)
class PlotData:
    kind: ChartKind
    places: np.ndarray
    """Where each row is along the chart: a number, a day, or the position of its name."""
    series: list[Series]
    is_sideways: bool = False
    """Names read best down the left side, with bars running across."""
    last_step: float = 0.0
    """How long the last value of a step chart holds."""
    band: Sequence[Series] = ()
    """The lower and the upper end of a range that is shaded behind a step chart."""

    @property
    def spacing(self) -> float:
        """The least distance between two rows along the chart."""
        gaps = np.diff(np.unique(self.places))
        return float(gaps.min()) if len(gaps) else 1.0

    def steps(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the corners of a line on which each value holds until the next."""
        places = np.append(np.repeat(self.places, 2)[1:], self.places[-1] + self.last_step)
        return places, np.repeat(values, 2)

    def extent(self) -> tuple[float, float]:
        """Return the least and the greatest value that is drawn, with bars stacked."""
        values = [each.values for each in (*self.series, *self.band)]
        if self.kind is ChartKind.BARS:
            bars = np.nan_to_num([each.values for each in self.series if not each.is_guide])
            values += [np.atleast_1d(end(bars, 0).sum(axis=0)) for end in (np.minimum, np.maximum)]
        known = np.concatenate([[], *values])
        known = known[np.isfinite(known)]
        return (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)

    def graphics_items(self) -> Iterator[QGraphicsItem]:
        """Yield the items that draw the series in the chart's kind, and then the guides' items."""
        if self.band:
            low, high = (pg.PlotCurveItem(*self.steps(each.values)) for each in self.band)
            yield pg.FillBetweenItem(low, high, paint.rgba(self.band[0].colour, BAND_OPACITY))
        main = [each for each in self.series if not each.is_guide]
        yield from _ITEM_MAKERS[self.kind](self, main)
        guides = [each for each in self.series if each.is_guide]
        yield from (_guide_mark_items if self.is_sideways else _line_items)(self, guides)


def colours(count: int, guides: int) -> list[str]:
    """Return a colour for each of `count` series, and then for each of the `guides`."""
    palette = theme.colours
    for_guides = (palette.error, palette.muted, palette.warning)
    return [*islice(cycle(palette.series), count), *islice(cycle(for_guides), guides)]


def _line_items(data: PlotData, series: list[Series]) -> Iterator[QGraphicsItem]:
    """Yield a line or steps for each series, dashed for a guide, and dots for its lone values."""
    for each in reversed(series):
        x, y = data.places, each.values
        if data.kind is ChartKind.STEP:
            x, y = data.steps(y)
        dash = Qt.PenStyle.DashLine if each.is_guide else Qt.PenStyle.SolidLine
        width = 1 if len(x) > MAX_THICK_POINTS else 1.5 if each.is_guide else 2
        pen = pg.mkPen(each.colour, width=width, style=dash)
        points = (y, x) if data.is_sideways else (x, y)
        yield pg.PlotCurveItem(*points, pen=pen, connect="finite", antialias=True)
        # A value with no neighbour makes no line.
        known = np.pad(np.isfinite(y), 1)
        if (is_lone := known[1:-1] & ~known[:-2] & ~known[2:]).any():
            lone = (way[is_lone] for way in points)
            dots = pg.ScatterPlotItem(*lone, pen=None, brush=each.colour, size=11)
            dots.setZValue(1)
            yield dots


def _guide_mark_items(data: PlotData, series: list[Series]) -> Iterator[QGraphicsItem]:
    """Yield a guide's mark across each named bar: a line between names would mean nothing."""
    for each in series:
        known, half = np.isfinite(each.values), data.spacing / 2
        x, y = each.values[known], data.places[known]
        pen = pg.mkPen(each.colour, width=2, style=Qt.PenStyle.DashLine)
        yield _segments((x, y - half), (x, y + half), pen)


def _stacked_bar_items(data: PlotData, series: list[Series]) -> Iterator[QGraphicsItem]:
    """Yield each series' bars, with positive values stacked above zero and negative below."""
    above, below = np.zeros(len(data.places)), np.zeros(len(data.places))
    thickness = data.spacing * 0.7
    for each in series:
        values = np.nan_to_num(each.values)
        base = np.where(values < 0, below, above)
        if data.is_sideways:
            shape = {"y": data.places, "height": thickness, "x0": base, "x1": base + values}
        else:
            shape = {"x": data.places, "width": thickness, "y0": base, "y1": base + values}
        yield pg.BarGraphItem(**shape, brush=each.colour, pen=pg.mkPen(None))
        above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)


def _scatter_items(data: PlotData, series: list[Series]) -> Iterator[QGraphicsItem]:
    """Yield one item of dots for each series, without its blank values."""
    for each in series:
        known = np.isfinite(each.values)
        brush = paint.rgba(each.colour, 0.85)
        yield pg.ScatterPlotItem(data.places[known], each.values[known], pen=None, brush=brush)


def _box_plot_items(data: PlotData, series: list[Series]) -> Iterator[QGraphicsItem]:
    """Yield a box plot of five series: the least, lower quartile, median, upper and most."""
    least, lower, median, upper, most = (each.values for each in series)
    places, colour = data.places, series[0].colour
    pen, brush = pg.mkPen(colour, width=1.5), paint.rgba(colour, 0.25)
    for start, end in ((least, lower), (upper, most)):
        yield _segments((places, start), (places, end), pen)
    yield pg.BarGraphItem(x=places, width=BOX_WIDTH, y0=lower, y1=upper, brush=brush, pen=pen)
    for level, reach, width in ((least, 0.25, 1.5), (most, 0.25, 1.5), (median, 0.5, 3)):
        left, right = places - reach * BOX_WIDTH, places + reach * BOX_WIDTH
        yield _segments((left, level), (right, level), pg.mkPen(colour, width=width))


def _segments(start: Sequence[np.ndarray], end: Sequence[np.ndarray], pen: object) -> QGraphicsItem:
    """Make one item of separate lines, from the points `start` (xs, ys) to the points `end`."""
    x, y = (np.column_stack(pair).ravel() for pair in zip(start, end, strict=True))
    return pg.PlotCurveItem(x, y, pen=pen, connect="pairs")


_ITEM_MAKERS: dict[ChartKind, Callable[[PlotData, list[Series]], Iterator[QGraphicsItem]]] = {
    ChartKind.LINE: _line_items,
    ChartKind.STEP: _line_items,
    ChartKind.BARS: _stacked_bar_items,
    ChartKind.SCATTER: _scatter_items,
    ChartKind.BOX: _box_plot_items,
}
