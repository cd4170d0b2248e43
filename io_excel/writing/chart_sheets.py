"""The sheet Charts, and the hidden sheet that holds their numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from io_excel.writing import theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.fields import SheetField, to_cell, to_cells
from io_excel.writing.native_chart import ChartRanges, native_chart
from io_excel.writing.table_sheet import add_table
from solvers.core.report import Chart, ChartKind, ReportTable
from solvers.core.schema import Kind

CHARTS, CHART_DATA = "Charts", "Chart data"
AS_TABLES = (ChartKind.NETWORK, ChartKind.HEAT, ChartKind.TIMELINE)
MAX_CHOICES = 4
"""The most values of a selector, such as materials, that get a chart. The window has them all."""
ACROSS, DOWN_A_PAGE = 2, 2
SLOT_WIDTH = 98
SLOT_ROWS, ROW_HEIGHT = 21, 15
MARGIN = 60_000
"""The gap above and to the left of each chart, in EMU, of which 12,700 make a point."""


def native_charts(charts: Sequence[Chart]) -> list[Chart]:
    """The charts that Excel can draw, with one for each choice of a selector."""
    native = [c for c in charts if c.kind not in AS_TABLES and len(c.frame) and c.series]
    return [one for chart in native for one in _split_by_selector(chart)]


def chart_tables(charts: Sequence[Chart]) -> Iterator[ReportTable]:
    """A table for each chart of a kind that Excel lacks: timeline, heat map and network."""
    for chart in charts:
        if chart.kind is ChartKind.TIMELINE:
            yield ReportTable(chart.title, f"{chart.y_label}.", chart.frame)
        elif chart.kind is ChartKind.HEAT:
            kinds = dict.fromkeys(chart.series, Kind.SHARE)
            help = f"{chart.y_label}."
            yield ReportTable(chart.title, help, chart.frame, kinds, key_columns=1, is_shaded=True)
        elif chart.kind is ChartKind.NETWORK:
            frame = chart.frame
            if chart.selector is not None:
                wide = frame.pivot_table(
                    chart.series[0], ["From", "To"], chart.selector, "sum", sort=False
                )
                frame = wide.reindex(columns=chart.choices).rename_axis(columns=None).reset_index()
            help = "What moves on each lane, all items together."
            yield ReportTable(chart.title, help, frame, when_empty="Nothing moves.", key_columns=2)


def add_charts(builder: WorkbookBuilder, charts: Sequence[Chart]) -> list[SheetField]:
    """Add the sheet Charts, if any. Returns the columns for `add_chart_data`, to be added last."""
    if not charts:
        return []
    sheet = builder.add_sheet(CHARTS, theme.Tab.RESULT)
    sheet.sheet_view.showGridLines = False
    fields: list[SheetField] = []
    for index, chart in enumerate(charts):
        frame = _plotted_points(chart)
        columns = [SheetField(str(name), *to_cells(values)) for name, values in frame.items()]
        ranges = ChartRanges(chart, CHART_DATA, len(fields) + 1, columns)
        fields.append(columns[0])
        fields += [replace(column, heading=theme.HeaderStyle.OPTIONAL) for column in columns[1:]]
        sheet.add_chart(native_chart(ranges), _slot_anchor(*divmod(index, ACROSS)))
    _set_up_pages(sheet, -(-len(charts) // ACROSS))
    return fields


def add_chart_data(builder: WorkbookBuilder, fields: Sequence[SheetField]) -> None:
    """Add the hidden sheet from which the charts are drawn, if there are any."""
    if not fields:
        return
    rows = max(len(field.values) for field in fields)
    padded = [
        replace(
            field,
            values=[*field.values, *[None] * (rows - len(field.values))],
            formats=[*field.formats, *[field.formats[-1]] * (rows - len(field.formats))],
        )
        for field in fields
    ]
    sheet = add_table(builder, CHART_DATA, padded, theme.Tab.INPUT)
    # Filtering one chart's rows would hide those of the others.
    sheet.auto_filter.ref = None
    sheet.sheet_state = "hidden"


def _slot_anchor(row: int, column: int) -> TwoCellAnchor:
    """A chart's place in the grid of charts, tied to cells since their width varies with fonts."""
    top = row * SLOT_ROWS
    start = AnchorMarker(col=column, colOff=MARGIN, row=top, rowOff=MARGIN)
    return TwoCellAnchor("twoCell", start, AnchorMarker(col=column + 1, row=top + SLOT_ROWS - 1))


def _split_by_selector(chart: Chart) -> Iterator[Chart]:
    """Yield a chart for each of the selector's first `MAX_CHOICES` values, or the chart itself."""
    if chart.selector is None:
        yield chart
        return
    choices = chart.frame[chart.selector].drop_duplicates()
    for number, choice in enumerate(choices[:MAX_CHOICES], 1):
        place = f" ({number} of {len(choices):,})" if len(choices) > MAX_CHOICES else ""
        frame = chart.frame[chart.frame[chart.selector] == choice]
        yield replace(chart, title=f"{chart.title}: {choice}{place}", frame=frame, selector=None)


def _plotted_points(chart: Chart) -> pd.DataFrame:
    """The chart's columns x, series and guides. For steps, rows are doubled to make corners."""
    frame = chart.frame[[chart.x, *chart.series, *chart.guides]].reset_index(drop=True)
    is_named = isinstance(to_cell(frame[chart.x].iloc[0])[0], str)
    if chart.kind is not ChartKind.STEP or is_named:
        return frame
    # Excel has no step chart, so each value is drawn again where the next begins.
    twice = np.arange(len(frame)).repeat(2)
    steps = frame.iloc[twice[:-1]].reset_index(drop=True)
    steps[chart.x] = frame[chart.x].iloc[twice[1:]].reset_index(drop=True)
    return steps


def _set_up_pages(sheet: Worksheet, slots_down: int) -> None:
    """Fix the sizes of rows and columns, so that printed pages break between charts."""
    rows = slots_down * SLOT_ROWS
    for column in range(1, ACROSS + 1):
        sheet.column_dimensions[get_column_letter(column)].width = SLOT_WIDTH
    for row in range(1, rows + 1):
        sheet.row_dimensions[row].height = ROW_HEIGHT
    for row in range(DOWN_A_PAGE * SLOT_ROWS, rows, DOWN_A_PAGE * SLOT_ROWS):
        sheet.row_breaks.append(Break(id=row))
    sheet.print_area = f"A1:{get_column_letter(ACROSS)}{rows}"
