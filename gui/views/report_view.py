"""Any report: its tables and charts listed at the left, and the chosen one beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui import formats
from gui.state.row_links import RowLinks
from gui.views.chart_pane import ChartPane
from gui.widgets import ui
from gui.widgets.grid_model import GridData, frame_columns, list_columns
from gui.widgets.side_list import SideItem, SideList
from gui.widgets.table_pane import TablePane
from solvers.core.problems import Problem, Severity
from solvers.core.report import NOTES, Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Column, Schema

TABLES, CHARTS, SUMMARY = "Report", "Charts", "Summary"
WORKING = "Working it out…"


@dataclass(frozen=True, eq=False)
class ListedTable:
    """A table with its entry in the side list."""

    entry: SideItem
    content: GridData
    when_empty: str = ""


class ReportView(QWidget):
    listed = Signal()
    """Fires when the side list has been filled, and so `alerts` may have changed."""

    def __init__(self, links: RowLinks) -> None:
        super().__init__()
        self._links = links
        self._unfiltered: dict[SideItem, ListedTable | Chart | str] = {}
        links.changed.connect(self._fill_side_list)
        self.side, self.table, self.chart = SideList("Report"), TablePane(), ChartPane()
        self.notes = ui.label(wraps=True)
        self._notes_page = ui.scrolled(
            ui.column(ui.label(NOTES, "title"), self.notes, None, margins=14)
        )
        self._panes = ui.stack(self.table, self.chart, self._notes_page)
        self._contents: dict[SideItem, ListedTable | Chart | str] = {}
        card = ui.card(ui.column(self._panes))
        self.setLayout(ui.row(self.side.card, card, spacing=ui.GAP))
        self.side.chosen.connect(self._show_item)

    @property
    def entries(self) -> list[SideItem]:
        """The side list's items."""
        return list(self._contents)

    @property
    def alerts(self) -> list[SideItem]:
        """The side list's items for the tables that hold warnings or broken rules."""
        return [entry for entry in self._contents if entry.colour_role != "muted"]

    def show_report(
        self,
        report: Report,
        schema: Schema,
        first: Sequence[ListedTable] = (),
        last: Sequence[ListedTable] = (),
    ) -> None:
        """Show a report between the caller's `first` and `last` tables. The open item stays."""
        tables = [*first, *(_list_report_table(table, schema) for table in report.tables)]
        summary = [*last, *([_all_figures_table(report.figures)] if report.figures else [])]
        self._unfiltered = {
            **{each.entry: each for each in tables},
            **{_chart_side_item(chart): chart for chart in report.charts},
            **{each.entry: each for each in summary},
        }
        if report.notes:
            self._unfiltered[SideItem(SUMMARY, NOTES, "text-box-outline")] = "\n\n".join(
                report.notes
            )
        self._fill_side_list()

    def _fill_side_list(self) -> None:
        """List the tables with the number of rows that the filter leaves of each."""
        self._contents = {}
        for entry, shown in self._unfiltered.items():
            if self._links.chosen and isinstance(shown, ListedTable) and entry.count:
                entry = replace(entry, count=self._links.count(shown.content))
                entry = entry if entry.count else replace(entry, icon="table", colour_role="muted")
            self._contents[entry] = shown
        self.side.set_items(list(self._contents))
        self.listed.emit()

    def show_message(self, message: str) -> None:
        """Show a message in place of a report, so that old rows never stand under a new name."""
        self._unfiltered = {}
        self._fill_side_list()
        self.table.show_message(message)
        self._panes.setCurrentWidget(self.table)

    def _show_item(self, entry: SideItem) -> None:
        """Show the chart, the notes or the table for an entry of the side list."""
        content = self._contents[entry]
        if isinstance(content, Chart):
            self.chart.show_chart(content)
            self._panes.setCurrentWidget(self.chart)
        elif isinstance(content, str):
            self.notes.setText(content)
            self._panes.setCurrentWidget(self._notes_page)
        else:
            self.table.show_table(entry.name, entry.help, content.content, content.when_empty)
            self._panes.setCurrentWidget(self.table)


def _list_report_table(table: ReportTable, schema: Schema) -> ListedTable:
    """Prepare a report's table. One named after an input table takes its kinds and help."""
    columns = [c for each in schema.tables if each.name == table.name for c in each.columns]
    count = len(table.frame) - table.folded
    icon, colour_role = ("alert", "warning") if table.is_alert and count else ("table", "muted")
    entry = SideItem(TABLES, table.name, icon, table.help, count, colour_role)
    return ListedTable(entry, table_content(table, columns), table.when_empty)


def table_content(table: ReportTable, declared: Sequence[Column] = ()) -> GridData:
    """Return a report's table as a grid shows it, with the kinds and help of `declared`."""
    mark = Problem(Severity.WARNING, "This needs your attention.")
    headers = list(table.frame)
    return GridData(
        frame_columns(table.frame, declared, table.kinds),
        table.key_columns,
        problems={(at, headers.index(n)): mark for n, rows in table.marked.items() for at in rows},
        own_columns_at=table.before_days,
        folded=table.folded,
        stands_for=table.stands_for,
    )


def _chart_side_item(chart: Chart) -> SideItem:
    """Make a chart's entry in the side list, with an icon for its kind."""
    icons = {
        ChartKind.BARS: "chart-bar",
        ChartKind.NETWORK: "sitemap-outline",
        ChartKind.HEAT: "view-grid-outline",
        ChartKind.TIMELINE: "chart-timeline",
    }
    icon = "map-outline" if chart.positions else icons.get(chart.kind, "chart-line")
    return SideItem(CHARTS, chart.heading, icon)


def _all_figures_table(figures: Sequence[Figure]) -> ListedTable:
    """Make the "All figures" table, with each figure's subject, value, unit and meaning."""
    columns: dict[str, Sequence[object]] = {
        "Subject": [figure.section for figure in figures],
        "Figure": [figure.label for figure in figures],
        "Value": [formats.NumberWithKind(figure.value, figure.kind) for figure in figures],
        "Unit": [figure.unit for figure in figures],
        "Meaning": [figure.help for figure in figures],
    }
    entry = SideItem(SUMMARY, "All figures", "sigma", "Each with what it means.")
    return ListedTable(entry, GridData(list_columns(columns)))
