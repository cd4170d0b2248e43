"""The description of a chart as one of Excel's own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.chart.updown_bars import UpDownBars
from openpyxl.drawing import text as drawing
from openpyxl.drawing.line import LineProperties
from openpyxl.utils import get_column_letter, quote_sheetname

from io_excel.writing import number_formats, theme
from io_excel.writing.chart_refs import chart_text, number_ref, text_ref
from io_excel.writing.fields import SheetField
from solvers.core.report import Chart, ChartKind

FEW = 6  # Up to this count, Excel would put ticks between whole numbers.
EMU_PER_POINT = 12_700
DATE_TICKS = 8  # At most. From three weeks on, they are whole weeks apart.
GUIDE_COLOURS = (theme.RED, theme.GREY)


@dataclass(frozen=True)
class ChartRanges:
    """A chart, and where its columns stand: x, then its series, then its guides."""

    chart: Chart
    sheet: str
    first_column: int
    columns: Sequence[SheetField]

    @property
    def x(self) -> SheetField:
        return self.columns[0]

    @property
    def has_dates(self) -> bool:
        """Whether any value along x is a date."""
        return number_formats.DATE in self.x.formats

    def header_ref(self, offset: int) -> StrRef:
        """The reference to the header of the column `offset` places after x."""
        return text_ref(self._cells(offset, "$1"), [str(self.columns[offset].header)])

    def numbers_ref(self, offset: int) -> NumRef:
        """The reference to the values of the column `offset` places after x."""
        column = self.columns[offset]
        return number_ref(self._body(offset), column.values, column.formats[0])

    def x_source(self) -> AxDataSource:
        """The reference to the names or numbers along x."""
        if self.x.is_text:
            return AxDataSource(strRef=text_ref(self._body(0), self.x.values))
        return AxDataSource(self.numbers_ref(0))

    def _body(self, offset: int) -> str:
        return self._cells(offset, "$2", f"${len(self.x.values) + 1}")

    def _cells(self, offset: int, *rows: str) -> str:
        letter = get_column_letter(self.first_column + offset)
        return f"{quote_sheetname(self.sheet)}!{':'.join(f'${letter}{row}' for row in rows)}"


def native_chart(ranges: ChartRanges) -> Any:
    """Build the openpyxl chart that draws these ranges."""
    chart = ranges.chart
    is_bars = chart.kind is ChartKind.BARS
    native = _category_chart(ranges) if is_bars or ranges.x.is_text else _scatter_chart(ranges)
    native.title = chart_title(chart.title, 12, bold=True)
    native.roundedCorners = False
    native.graphical_properties = GraphicalProperties(ln=stroke(theme.RULE, 0.75))
    if chart.kind is ChartKind.BOX:
        _turn_into_box_plot(native)
    if len(chart.series) + len(chart.guides) > 1 and chart.kind is not ChartKind.BOX:
        native.legend.position, native.legend.overlay = "b", False
    else:
        native.legend = None
    x_axis, y_axis = native.x_axis, native.y_axis
    for axis in (x_axis, y_axis):
        axis.delete = False
        axis.tickLblPos = "low"
        axis.graphicalProperties = GraphicalProperties(ln=stroke(theme.GREY, 0.75))
    x_axis.axPos, x_axis.majorGridlines = "b", None
    y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=stroke(theme.PALE, 0.75)))
    y_axis.title = chart_title(chart.y_label, 9) if chart.y_label else None
    y_axis.numFmt = NumFmt(number_formats.WHOLE_UNLESS_FRACTION, sourceLinked=False)
    counts = chart.frame[[*chart.series, *chart.guides]]
    if is_bars and (counts % 1 == 0).all(axis=None) and counts.abs().sum(axis=1).max() <= FEW:
        y_axis.majorUnit = 1  # There is no half truck.
    if is_bars and not (counts < 0).any(axis=None):
        y_axis.scaling.min = 0  # Left alone, Excel cuts off bars of about the same height.
    if ranges.has_dates:
        x_axis.numFmt = NumFmt(number_formats.DAY_AND_MONTH, sourceLinked=False)
    elif not ranges.x.is_text:
        x_axis.numFmt, x_axis.title = y_axis.numFmt, chart_title(chart.x, 9)
    if (counts <= -1000).any(axis=None):  # That format has no section left for their marks.
        y_axis.numFmt = NumFmt("#,##0", sourceLinked=False)
    return native


def _category_chart(ranges: ChartRanges) -> Any:
    """A chart over categories: stacked bars with guides as lines, or else all lines."""
    chart, lines = ranges.chart, LineChart()
    bars = BarChart(grouping="stacked", overlap=100, gapWidth=50)
    categories = ranges.x_source()
    for offset, series in enumerate(_styled_series(ranges, Series), 1):
        series.cat, series.val = categories, NumDataSource(ranges.numbers_ref(offset))
        is_bar = chart.kind is ChartKind.BARS and offset <= len(chart.series)
        (bars if is_bar else lines).series.append(series)
    bars.varyColors = lines.varyColors = False
    if not bars.series:
        return lines
    if lines.series:
        bars += lines  # openpyxl combines two kinds of chart only in place.
    return bars


def _turn_into_box_plot(lines: LineChart) -> None:
    """Restyle five lines as box plots, by up-down bars (first to last) and high-low lines."""
    least, lower, median, upper, most = lines.series
    lines.series = [lower, least, median, most, upper]
    ink = theme.SERIES_COLOURS[0]
    for series in lines.series:
        series.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        dash = GraphicalProperties(solidFill=ink, ln=stroke(ink, 0.25))
        series.marker = Marker("dash", 18 if series is median else 7, dash)
    lines.hiLowLines = ChartLines(GraphicalProperties(ln=stroke(ink, 1)))
    box = ChartLines(GraphicalProperties(solidFill=theme.PALE, ln=stroke(ink, 1)))
    lines.upDownBars = UpDownBars(gapWidth=150, upBars=box, downBars=box)


def _scatter_chart(ranges: ChartRanges) -> ScatterChart:
    """An XY chart of all the series. An axis of dates fits the data, in whole days or weeks."""
    native = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for offset, series in enumerate(_styled_series(ranges, XYSeries), 1):
        series.xVal = ranges.x_source()
        series.yVal = NumDataSource(ranges.numbers_ref(offset))
        native.series.append(series)
    days = [value for value in ranges.x.values if isinstance(value, float)]
    if ranges.has_dates and (span := max(days) - min(days)):
        # Left alone, Excel rounds the ends to serial numbers that mean nothing as dates.
        native.x_axis.scaling.min, native.x_axis.scaling.max = min(days), max(days)
        weeks = math.ceil(span / 7 / DATE_TICKS)
        native.x_axis.majorUnit = weeks * 7 if span >= 21 else math.ceil(span / (DATE_TICKS - 1))
    return native


def _styled_series(ranges: ChartRanges, series_type: type[Series]) -> list[Series]:
    """A named, styled series with no data yet for each column: bars, dots, a line or a guide."""
    chart = ranges.chart
    colours = list(islice(cycle(theme.SERIES_COLOURS), len(chart.series)))
    colours += islice(cycle(GUIDE_COLOURS), len(chart.guides))
    made = []
    for index, colour in enumerate(colours):
        series = series_type(tx=SeriesLabel(ranges.header_ref(index + 1)))
        series.marker, series.smooth = Marker("none"), False
        is_lone = index < len(chart.series) and chart.frame[chart.series[index]].count() == 1
        if index >= len(chart.series):
            series.spPr = GraphicalProperties(ln=stroke(colour, 1.25, "dash"))
        elif chart.kind is ChartKind.BARS:
            series.spPr = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
            series.invertIfNegative = False
        elif is_lone or chart.kind is ChartKind.SCATTER:
            dot = GraphicalProperties(solidFill=colour, ln=stroke(colour, 0.25))
            series.marker = Marker("diamond", 14, dot) if is_lone else Marker("circle", 5, dot)
            series.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        else:
            series.spPr = GraphicalProperties(ln=stroke(colour, 1.75))
        made.append(series)
    return made


def stroke(colour: str, points: float, dash: str = "solid") -> LineProperties:
    """A line style of that colour and dash, `points` wide."""
    return LineProperties(solidFill=colour, w=int(points * EMU_PER_POINT), prstDash=dash)


def chart_title(text: str, size: int, bold: bool = False) -> Title:
    """A title as rich text, which no program takes for a formula or for markup."""
    colour = theme.NAVY if bold else theme.GREY
    font = drawing.CharacterProperties(sz=size * 100, b=bold, solidFill=colour)
    run = drawing.RegularTextRun(font, chart_text(text))
    paragraph = drawing.Paragraph(drawing.ParagraphProperties(defRPr=font), r=[run])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
