"""The description of a chart as one of Excel's own."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import cycle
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
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.utils import get_column_letter, quote_sheetname

from io_excel.writing import look, number_formats
from io_excel.writing.fields import Field
from solvers.core.report import Chart, ChartKind

FEW = 6
POINT = 12_700
GUIDE_COLOURS = (look.RED, look.GREY)
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Plotted:
    """A chart, and where its columns stand: x, then its series, then its guides."""

    chart: Chart
    sheet: str
    first_column: int
    x: Field

    @property
    def has_dates(self) -> bool:
        return number_formats.DATE in self.x.formats

    def header(self, offset: int) -> str:
        return f"{quote_sheetname(self.sheet)}!${get_column_letter(self.first_column + offset)}$1"

    def cells(self, offset: int) -> str:
        letter = get_column_letter(self.first_column + offset)
        return f"{quote_sheetname(self.sheet)}!${letter}$2:${letter}${len(self.x.values) + 1}"


def native_chart(plotted: Plotted) -> Any:
    chart = plotted.chart
    is_bars = chart.kind is ChartKind.BARS
    native = _by_category(plotted) if is_bars or plotted.x.is_text else _by_value(plotted)
    native.title = _title(chart.title, 12, bold=True)
    native.roundedCorners = False
    native.graphical_properties = GraphicalProperties(ln=_stroke(look.RULE, 0.75))
    if chart.kind is ChartKind.BOX:
        _into_boxes(native)
    if len(chart.series) + len(chart.guides) > 1 and chart.kind is not ChartKind.BOX:
        native.legend.position, native.legend.overlay = "b", False
    else:
        native.legend = None
    x_axis, y_axis = native.x_axis, native.y_axis
    for axis in (x_axis, y_axis):
        axis.delete = False
        axis.tickLblPos = "low"
        axis.graphicalProperties = GraphicalProperties(ln=_stroke(look.GREY, 0.75))
    x_axis.axPos, x_axis.majorGridlines = "b", None
    y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=_stroke(look.PALE, 0.75)))
    y_axis.title = _title(chart.y_label, 9) if chart.y_label else None
    y_axis.numFmt = NumFmt(number_formats.WHOLE_SO_FAR, sourceLinked=False)
    counts = chart.frame[[*chart.series, *chart.guides]]
    if is_bars and (counts % 1 == 0).all(axis=None) and counts.abs().sum(axis=1).max() <= FEW:
        y_axis.majorUnit = 1  # There is no half truck.
    if plotted.has_dates:
        x_axis.numFmt = NumFmt(number_formats.DAY_AND_MONTH, sourceLinked=False)
    elif not plotted.x.is_text:
        x_axis.numFmt, x_axis.title = y_axis.numFmt, _title(chart.x, 9)
    return native


def _by_category(plotted: Plotted) -> Any:
    chart, lines = plotted.chart, LineChart()
    bars = BarChart(grouping="stacked", overlap=100, gapWidth=50)
    source = {"strRef": StrRef} if plotted.x.is_text else {"numRef": NumRef}
    categories = AxDataSource(**{name: ref(f=plotted.cells(0)) for name, ref in source.items()})
    for offset, series in enumerate(_series(plotted, Series), 1):
        series.cat, series.val = categories, NumDataSource(NumRef(f=plotted.cells(offset)))
        is_bar = chart.kind is ChartKind.BARS and offset <= len(chart.series)
        (bars if is_bar else lines).series.append(series)
    bars.varyColors = lines.varyColors = False
    if not bars.series:
        return lines
    if lines.series:
        bars += lines  # openpyxl combines two kinds of chart only in place.
    return bars


def _into_boxes(lines: LineChart) -> None:
    """Excel draws bars from the first series to the last, and lines from the least to the most."""
    least, lower, median, upper, most = lines.series
    lines.series = [lower, least, median, most, upper]
    ink = look.SERIES_COLOURS[0]
    for series in lines.series:
        series.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        dash = GraphicalProperties(solidFill=ink, ln=_stroke(ink, 0.25))
        series.marker = Marker("dash", 18 if series is median else 7, dash)
    lines.hiLowLines = ChartLines(GraphicalProperties(ln=_stroke(ink, 1)))
    box = ChartLines(GraphicalProperties(solidFill=look.PALE, ln=_stroke(ink, 1)))
    lines.upDownBars = UpDownBars(gapWidth=150, upBars=box, downBars=box)


def _by_value(plotted: Plotted) -> ScatterChart:
    native = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for offset, series in enumerate(_series(plotted, XYSeries), 1):
        series.xVal = AxDataSource(NumRef(f=plotted.cells(0)))
        series.yVal = NumDataSource(NumRef(f=plotted.cells(offset)))
        native.series.append(series)
    days = [value for value in plotted.x.values if isinstance(value, float)]
    if plotted.has_dates and (span := max(days) - min(days)):
        # Left alone, Excel rounds the ends to serial numbers that mean nothing as dates.
        native.x_axis.scaling.min, native.x_axis.scaling.max = min(days), max(days)
        native.x_axis.majorUnit = -(-span // 7) if span < 21 else 7 * -(-span // 56)
    return native


def _series(plotted: Plotted, series_type: type[Series]) -> list[Series]:
    chart = plotted.chart
    colours = [
        *(colour for colour, _ in zip(cycle(look.SERIES_COLOURS), chart.series)),
        *(colour for colour, _ in zip(cycle(GUIDE_COLOURS), chart.guides)),
    ]
    made = []
    for index, colour in enumerate(colours):
        series = series_type(tx=SeriesLabel(StrRef(plotted.header(index + 1))))
        series.marker, series.smooth = Marker("none"), False
        is_lone = index < len(chart.series) and chart.frame[chart.series[index]].count() == 1
        if index >= len(chart.series):
            series.spPr = GraphicalProperties(ln=_stroke(colour, 1.25, "dash"))
        elif chart.kind is ChartKind.BARS:
            series.spPr = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
            series.invertIfNegative = False
        elif is_lone or chart.kind is ChartKind.SCATTER:
            dot = GraphicalProperties(solidFill=colour, ln=_stroke(colour, 0.25))
            series.marker = Marker("diamond", 14, dot) if is_lone else Marker("circle", 5, dot)
            series.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        else:
            series.spPr = GraphicalProperties(ln=_stroke(colour, 1.75))
        made.append(series)
    return made


def _stroke(colour: str, points: float, dash: str = "solid") -> LineProperties:
    return LineProperties(solidFill=colour, w=int(points * POINT), prstDash=dash)


def _title(text: str, size: int, bold: bool = False) -> Title:
    """A run of rich text, which no program takes for a formula or for markup."""
    font = CharacterProperties(sz=size * 100, b=bold, solidFill=look.NAVY if bold else look.GREY)
    run = RegularTextRun(font, _NOT_IN_XML.sub(" ", text))
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[run])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
