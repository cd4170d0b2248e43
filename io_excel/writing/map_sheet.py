"""The sheet Map, with a native chart of each network, and the hidden sheet of their points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from openpyxl.chart import ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing import text as drawing
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AbsoluteAnchor
from openpyxl.drawing.xdr import XDRPoint2D, XDRPositiveSize2D
from openpyxl.utils import quote_sheetname

from io_excel.writing import number_formats, theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.chart_refs import number_ref, text_ref
from io_excel.writing.fields import SheetField, Value, text_field
from io_excel.writing.land_picture import land_picture
from io_excel.writing.map_layers import FONT_POINTS, MapLayer, map_layers
from io_excel.writing.native_chart import chart_title, stroke
from io_excel.writing.summary import ContentsRow
from io_excel.writing.table_sheet import add_table
from solvers.core.maps.layout import MapLayout
from solvers.core.maps.legend import legend_keys
from solvers.core.maps.outlines import CREDIT
from solvers.core.maps.projection import View
from solvers.core.maps.scene import Scene, scenes_of
from solvers.core.maps.style import LIGHT_MAP, Shape, Symbol
from solvers.core.report import MAP, Chart

MAP_DATA = "Map data"
WIDTHS = (960, 720)
"""In pixels, of a map alone, and of each of today's and the plan's."""
LEAST_HEIGHT, MOST_HEIGHT = 420, 700
ABOVE, BELOW, MARGIN = 46, 68, 8
"""The pixels around the plot: for the title, for the legend, and at the sides."""
EMU_A_PIXEL, POINTS_A_PIXEL = 9525, 0.75
MAX_SERIES = 255
STYLE = LIGHT_MAP


class MapSheets:
    """Adds the maps among some charts to a workbook. With none, it adds nothing."""

    def __init__(self, charts: Sequence[Chart]) -> None:
        self._charts = [chart for chart in charts if chart.positions]
        self._names: list[str | None] = []
        self._xs: list[Value] = []
        self._ys: list[Value] = []

    @property
    def contents(self) -> list[ContentsRow]:
        help = f"The sites and flows, drawn from the hidden sheet {MAP_DATA}."
        return [ContentsRow(MAP, None, help)] if self._charts else []

    def add_maps(self, builder: WorkbookBuilder) -> None:
        """Add the sheet Map: a row for each chart's overview, with today's at the left."""
        if not self._charts:
            return
        sheet, top = builder.add_sheet(MAP, theme.Tab.RESULT), MARGIN
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.fitToHeight = len(self._charts)
        for chart in self._charts:
            scenes = scenes_of(chart, choice := chart.overview)
            size = _plot_size(scenes[0], WIDTHS[len(scenes) - 1])
            width, height = (size + np.array([2 * MARGIN, ABOVE + BELOW])).tolist()
            for place, scene in enumerate(scenes):
                words = (scene.title or chart.heading, len(chart.choices) > 1 and choice)
                title = ": ".join(str(word) for word in words if word)
                corner = XDRPoint2D(*_emu(MARGIN + place * (width + MARGIN), top))
                anchor = AbsoluteAnchor(corner, XDRPositiveSize2D(*_emu(width, height)))
                sheet.add_chart(self._native_map(builder, scene, title, size), anchor)
            top += height + MARGIN

    def add_data(self, builder: WorkbookBuilder) -> None:
        """Add the hidden sheet from which the maps are drawn."""
        if self._names:
            formats = [number_formats.GENERAL] * len(self._names)
            fields = [SheetField("Across", self._xs, formats), SheetField("Up", self._ys, formats)]
            fields.insert(0, text_field("Series", self._names))
            add_table(builder, MAP_DATA, fields, theme.Tab.INPUT).sheet_state = "hidden"

    def _native_map(
        self, builder: WorkbookBuilder, scene: Scene, title: str, size: np.ndarray
    ) -> ScatterChart:
        view = View.fitting(scene.points[scene.is_placed], *size)
        layout, corner = MapLayout(scene, view.scale, STYLE), view.corner(*size)
        nowhere = np.full((1, 2), np.nan)
        keys = [
            MapLayer(words, nowhere, symbol=_solid(each))
            for words, each in legend_keys(scene, STYLE)
        ]
        notes = filter(None, (scene.omission, CREDIT * scene.is_geographic))
        keys += [MapLayer(note, nowhere) for note in notes]
        layers = [*keys, *map_layers(layout, corner, size)][:MAX_SERIES]
        native = ScatterChart(scatterStyle="lineMarker", varyColors=False)
        native.series = [self._series(layer, size[1]) for layer in layers]
        native.title, native.roundedCorners = chart_title(title, 12, bold=True), False
        native.legend.position, native.legend.overlay = "b", False
        native.legend.txPr = _text_style(8, STYLE.muted)
        unlisted = range(len(keys), len(layers))
        native.legend.legendEntry = [LegendEntry(index, delete=True) for index in unlisted]
        native.graphical_properties = GraphicalProperties(ln=stroke(theme.RULE, 0.75))
        _set_up_plot(native, size)
        if scene.is_geographic:
            builder.plot_pictures.add(native, land_picture(layout, corner, size))
        return native

    def _series(self, layer: MapLayer, height: float) -> XYSeries:
        """Append the layer to the hidden sheet's rows, and return the series that draws them."""
        points = np.column_stack([layer.points[:, 0], height - layer.points[:, 1]]).round(1)
        xs, ys = np.where(np.isnan(points), np.array(None), points.astype(object)).T.tolist()
        first, last = len(self._names) + 2, len(self._names) + len(xs) + 1
        self._names += [layer.name, *[None] * (len(xs) - 1)]
        self._xs += xs
        self._ys += ys
        sheet = quote_sheetname(MAP_DATA)
        series = XYSeries(tx=SeriesLabel(text_ref(f"{sheet}!$A${first}", [layer.name])))
        series.xVal = AxDataSource(number_ref(f"{sheet}!$B${first}:$B${last}", xs))
        series.yVal = NumDataSource(number_ref(f"{sheet}!$C${first}:$C${last}", ys))
        series.smooth, series.marker = False, Marker("none")
        series.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        if layer.width:
            colour = _blend(layer.colour, STYLE.land, layer.opacity)
            series.spPr.ln = stroke(colour, layer.width * POINTS_A_PIXEL)
            series.spPr.ln.cap = "flat"
        elif layer.symbol:
            series.marker = _marker(layer.symbol)
        elif layer.colour:
            series.dLbls = _name_as_label(layer)
        return series


def _plot_size(scene: Scene, width: int) -> np.ndarray:
    """The plot's width and height in pixels, in about the proportions of the network."""
    across, down = np.ptp(scene.points[scene.is_placed], axis=0)
    return np.array(
        [width, round(np.clip(width * down / (across or 1), LEAST_HEIGHT, MOST_HEIGHT))]
    )


def _set_up_plot(native: ScatterChart, size: np.ndarray) -> None:
    """Fix the plot at `size`, with hidden axes that count its pixels."""
    width, height = size.tolist()
    across, down = width + 2 * MARGIN, height + ABOVE + BELOW
    shares = {"x": MARGIN / across, "y": ABOVE / down, "w": width / across, "h": height / down}
    native.layout = Layout(ManualLayout("inner", xMode="edge", yMode="edge", **shares))
    for axis, length in ((native.x_axis, width), (native.y_axis, height)):
        axis.scaling.min, axis.scaling.max = 0, length
        axis.delete, axis.majorGridlines = True, None
    native.x_axis.axPos = "b"


def _solid(symbol: Symbol) -> Symbol:
    """A key of the legend as one marker, which is the ring where it has one."""
    return Symbol(symbol.shape, 4, symbol.ring or symbol.fill, symbol.ring or symbol.edge)


def _marker(symbol: Symbol) -> Marker:
    size = round(2 * symbol.radius * POINTS_A_PIXEL * (1 if symbol.shape is Shape.SQUARE else 1.1))
    if symbol.shape is Shape.CROSS:
        look = GraphicalProperties(noFill=True, ln=stroke(symbol.fill[1:], 2.25))
    else:
        # LibreOffice draws no edge around a marker, so a hollow one would not show.
        fill = _blend(symbol.edge, symbol.fill, 0.6 * (symbol.fill == STYLE.paper))
        look = GraphicalProperties(solidFill=fill, ln=stroke(symbol.edge[1:], 0.5))
    return Marker(symbol.shape.value, size, look)


def _name_as_label(layer: MapLayer) -> DataLabelList:
    """Show the series' name, centred on its only point."""
    hidden = ("showVal", "showCatName", "showLegendKey", "showPercent", "showBubbleSize")
    labels = DataLabelList(dLblPos="ctr", showSerName=True, **dict.fromkeys(hidden, False))
    colour = STYLE.text if layer.is_strong else layer.colour
    labels.txPr = _text_style(FONT_POINTS[layer.is_strong], colour, layer.is_strong)
    if layer.is_strong:
        frame = stroke(layer.colour[1:], 0.75)
        labels.spPr = GraphicalProperties(solidFill=STYLE.paper[1:], ln=frame)
    return labels


def _text_style(points: int, colour: str, bold: bool = False) -> Any:
    font = drawing.CharacterProperties(sz=points * 100, b=bold, solidFill=colour[1:])
    font.latin = drawing.Font(typeface=theme.FONT_NAME)
    across, down = _emu(3, 1)
    body = drawing.RichTextProperties(lIns=across, rIns=across, tIns=down, bIns=down)
    vars(body)["wrap"] = "none"  # openpyxl would take this for no value, and Excel would wrap.
    paragraph = drawing.Paragraph(drawing.ParagraphProperties(defRPr=font), endParaRPr=font)
    paragraph.r = []
    return RichText(body, p=[paragraph])


def _blend(colour: str, ground: str, opacity: float) -> str:
    """The RRGGBB of one #rrggbb colour laid over another."""
    over, under = (np.array(list(bytes.fromhex(each[1:]))) for each in (colour, ground))
    return bytes(np.round(opacity * over + (1 - opacity) * under).astype(np.uint8)).hex().upper()


def _emu(*pixels: float) -> list[int]:
    return [round(each * EMU_A_PIXEL) for each in pixels]
