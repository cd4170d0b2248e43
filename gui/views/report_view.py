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
    """A table with its line in the list."""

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
        self.side.chosen.connect(self._show)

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
        """`first` and `last` are tables of the caller's own. What was being read stays chosen."""
        tables = [*first, *(_listed(table, schema) for table in report.tables)]
        summary = [*last, *([_figures(report.figures)] if report.figures else [])]
        self._contents = {
            **{each.entry: each for each in tables},
            **{_chart_entry(chart): chart for chart in report.charts},
            **{each.entry: each for each in summary},
        }
        self.side.fill(list(self._contents))

    def show_words(self, words: str) -> None:
        """In place of a report, so that old rows never stand under a new name."""
        self._contents = {}
        self.side.fill([])
        self.table.show_table(self.table.heading.title.text(), "", Sheet(), words)
        self._panes.setCurrentWidget(self.table)

    def _show(self, entry: Entry) -> None:
        content = self._contents[entry]
        if isinstance(content, Chart):
            self.chart.show_chart(content)
            self._panes.setCurrentWidget(self.chart)
        else:
            self.table.show_table(entry.name, entry.help, content.sheet, content.when_empty)
            self._panes.setCurrentWidget(self.table)


def _listed(table: ReportTable, schema: Schema) -> Listed:
    """A table named after one of the schema takes its columns' kinds and help."""
    columns = [
        column for each in schema.tables if each.name == table.name for column in each.columns
    ]
    kinds = {column.name: column.kind for column in columns} | dict(table.kinds)
    fields = fields_of(table.frame, kinds, {column.name: column.help for column in columns})
    count = len(table.frame)
    icon, ink = ("alert", "warning") if table.is_alert and count else ("table", "muted")
    entry = Entry(TABLES, table.name, icon, table.help, count, ink)
    return Listed(entry, Sheet(fields, table.key_columns), table.when_empty)


def _chart_entry(chart: Chart) -> Entry:
    icons = {
        ChartKind.BARS: "chart-bar",
        ChartKind.NETWORK: "sitemap-outline",
        ChartKind.HEAT: "view-grid-outline",
        ChartKind.TIMELINE: "chart-timeline",
    }
    return Entry(CHARTS, chart.title, icons.get(chart.kind, "chart-line"))


def _figures(figures: Sequence[Figure]) -> Listed:
    columns: dict[str, Sequence[object]] = {
        "Subject": [figure.section for figure in figures],
        "Figure": [figure.label for figure in figures],
        "Value": [formats.Written(figure.value, figure.kind) for figure in figures],
        "Unit": [figure.unit for figure in figures],
        "Meaning": [figure.help for figure in figures],
    }
    entry = Entry(SUMMARY, "All figures", "sigma", "Each with what it means.")
    return Listed(entry, Sheet(fields_from(columns)))
