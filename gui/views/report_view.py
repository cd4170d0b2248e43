"""Any report: its tables and charts listed at the left, and the chosen one beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from gui import formats
from gui.views.chart_pane import ChartPane
from gui.widgets import parts
from gui.widgets.grid_model import Sheet, fields_from, fields_of
from gui.widgets.side_list import Entry, SideList
from gui.widgets.table_pane import TablePane
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Schema

TABLES, CHARTS, SUMMARY = "Report", "Charts", "Summary"


@dataclass(frozen=True, eq=False)
class Listed:
    """A table with its entry in the side list."""

    entry: Entry
    sheet: Sheet
    when_empty: str = ""


class ReportView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.side, self.table, self.chart = SideList("Report"), TablePane(), ChartPane()
        self._panes = parts.stack(self.table, self.chart)
        self._contents: dict[Entry, Listed | Chart] = {}
        card = parts.card(parts.column(self._panes))
        self.setLayout(parts.row(self.side.card, card, spacing=parts.GAP))
        self.side.chosen.connect(self._show_item)

    @property
    def alerts(self) -> list[Entry]:
        return [entry for entry in self._contents if entry.ink != "muted"]

    def show_report(
        self,
        report: Report,
        schema: Schema,
        first: Sequence[Listed] = (),
        last: Sequence[Listed] = (),
    ) -> None:
        """Show a report between the caller's `first` and `last` tables. The open item stays."""
        tables = [*first, *(_list_report_table(table, schema) for table in report.tables)]
        summary = [*last, *([_all_figures_table(report.figures)] if report.figures else [])]
        self._contents = {
            **{each.entry: each for each in tables},
            **{_chart_side_item(chart): chart for chart in report.charts},
            **{each.entry: each for each in summary},
        }
        self.side.fill(list(self._contents))

    def show_words(self, message: str) -> None:
        """Show a message in place of a report, so that old rows never stand under a new name."""
        self._contents = {}
        self.side.fill([])
        self.table.show_table(self.table.heading.title.text(), "", Sheet(), message)
        self._panes.setCurrentWidget(self.table)

    def _show_item(self, entry: Entry) -> None:
        content = self._contents[entry]
        if isinstance(content, Chart):
            self.chart.show_chart(content)
            self._panes.setCurrentWidget(self.chart)
        else:
            self.table.show_table(entry.name, entry.help, content.sheet, content.when_empty)
            self._panes.setCurrentWidget(self.table)


def _list_report_table(table: ReportTable, schema: Schema) -> Listed:
    """Prepare a report's table. One named after an input table takes its kinds and help."""
    columns = [c for each in schema.tables if each.name == table.name for c in each.columns]
    fields = fields_of(table.frame, columns, table.kinds)
    count = len(table.frame)
    icon, ink = ("alert", "warning") if table.is_alert and count else ("table", "muted")
    entry = Entry(TABLES, table.name, icon, table.help, count, ink)
    return Listed(entry, Sheet(fields, table.key_columns), table.when_empty)


def _chart_side_item(chart: Chart) -> Entry:
    icons = {
        ChartKind.BARS: "chart-bar",
        ChartKind.NETWORK: "sitemap-outline",
        ChartKind.HEAT: "view-grid-outline",
        ChartKind.TIMELINE: "chart-timeline",
    }
    return Entry(CHARTS, chart.title, icons.get(chart.kind, "chart-line"))


def _all_figures_table(figures: Sequence[Figure]) -> Listed:
    columns: dict[str, Sequence[object]] = {
        "Subject": [figure.section for figure in figures],
        "Figure": [figure.label for figure in figures],
        "Value": [formats.Written(figure.value, figure.kind) for figure in figures],
        "Unit": [figure.unit for figure in figures],
        "Meaning": [figure.help for figure in figures],
    }
    entry = Entry(SUMMARY, "All figures", "sigma", "Each with what it means.")
    return Listed(entry, Sheet(fields_from(columns)))
