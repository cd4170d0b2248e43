"""The exported workbook: the results first, then a complete input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from io_excel.writing.assumptions import assumptions_table
from io_excel.writing.chart_sheets import (
    CHARTS,
    add_chart_data,
    add_charts,
    chart_tables,
    drawable,
)
from io_excel.writing.draft import Draft
from io_excel.writing.export_data import ExportData
from io_excel.writing.fields import Field
from io_excel.writing.front_sheet import front_chart, front_table
from io_excel.writing.input_sheets import add_input_table, add_settings, input_fields, layout_of
from io_excel.writing.plan_sheets import plan_fields
from io_excel.writing.report_sheet import add_report_table, highlight_rows
from io_excel.writing.summary import Entry, add_summary, table_entry
from solvers.core.report import ReportTable
from solvers.core.schema import SETTINGS, Table


def write_export(exported: ExportData, path: Path) -> None:
    book, schema = exported.book, exported.book.schema
    inputs = [table for table in schema.tables if table.name in book.frames and not table.is_plan]
    plan_tables = {table.name: table for table in schema.tables if table.is_plan}
    fields = {name: plan_fields(exported, table) for name, table in plan_tables.items()}
    for table in inputs:
        name = table.name
        fields[name] = input_fields(table, book.frames[name], book.extras.get(name))
    layout = layout_of(fields)
    results = _results(exported, plan_tables)
    front = front_table(exported)
    assumptions = assumptions_table(book, exported.problems)
    charts = drawable([*exported.report.charts, *filter(None, [front_chart(exported, front)])])

    contents = [_entry(table, fields) for table in results]
    if charts:
        contents.append(
            Entry(CHARTS, None, "The plan in pictures, drawn from the hidden sheet Chart data.")
        )
    contents += [_entry(front, fields), _entry(assumptions, fields)]
    contents.append(Entry(SETTINGS, None, "The settings in force. The other input sheets follow."))

    draft = Draft(f"{schema.model}: {exported.plan.title}")
    add_summary(draft, exported, contents)
    for result in results:
        if result.name in plan_tables:
            add_input_table(draft, plan_tables[result.name], fields[result.name], layout)
        else:
            add_report_table(draft, result)
    chart_data = add_charts(draft, charts) if charts else []
    highlight_rows(add_report_table(draft, front), len(front.frame), marked_in="B")
    add_report_table(draft, assumptions)
    add_settings(draft, schema, {s.name: book.setting(s.name) for s in schema.settings}, layout)
    for table in inputs:
        add_input_table(draft, table, fields[table.name], layout)
    if chart_data:
        add_chart_data(draft, chart_data)
    draft.save(path)


def _results(exported: ExportData, plan_tables: Mapping[str, Table]) -> list[ReportTable]:
    """The report's tables, after any plan table that it does not show itself."""
    reported = {table.name for table in exported.report.tables}
    results = [
        ReportTable(name, table.help, pd.DataFrame())
        for name, table in plan_tables.items()
        if name not in reported
    ]
    if broken_rules := exported.plan.evaluation.broken_rules:
        rows = [(broken.rule, broken.table, broken.message) for broken in broken_rules]
        frame = pd.DataFrame(rows, columns=["Rule", "Sheet", "What is wrong"])
        help = "The rules that this plan breaks."
        results.insert(0, ReportTable("Broken rules", help, frame, is_alert=True))
    return [*results, *exported.report.tables, *chart_tables(exported.report.charts)]


def _entry(table: ReportTable, fields: Mapping[str, Sequence[Field]]) -> Entry:
    rows = len(fields[table.name][0].values) if table.name in fields else len(table.frame)
    return table_entry(table, rows)
