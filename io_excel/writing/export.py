"""The exported workbook: the results first, then a complete input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from io_excel.writing import chart_sheets, export_data
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.export_data import ExportData
from io_excel.writing.fields import SheetField
from io_excel.writing.input_sheets import add_input_table, add_settings, book_fields
from io_excel.writing.map_sheet import MapSheets
from io_excel.writing.sheet_size import split_into_sheets
from io_excel.writing.summary import ContentsRow, add_summary, table_entry
from io_excel.writing.table_sheet import add_report_table, highlight_rows
from io_excel.writing.unlisted_sheet import add_unlisted
from solvers.core.report import ReportTable
from solvers.core.schema import SETTINGS, Table


def write_export(exported: ExportData, path: Path) -> None:
    """Write a plan's workbook: Summary, results, charts, front, assumptions and all the input."""
    book, schema = exported.book, exported.book.schema
    inputs = [table for table in schema.tables if table.name in book.frames and not table.is_plan]
    plan_tables = {table.name: table for table in schema.tables if table.is_plan}
    fields = {name: export_data.plan_fields(exported, table) for name, table in plan_tables.items()}
    fields |= {table.name: book_fields(book, table) for table in inputs}
    results = _result_tables(exported, plan_tables)
    front = export_data.front_table(exported)
    assumptions = export_data.assumptions_table(book, exported.problems)
    described = [*exported.report.charts, *filter(None, [export_data.front_chart(exported, front)])]
    charts = chart_sheets.native_charts(described)

    contents = [_contents_row(table, fields) for table in results]
    maps = MapSheets(exported.report.charts)
    contents += maps.contents
    if charts:
        help = "The plan in pictures, drawn from the hidden sheet Chart data."
        contents.append(ContentsRow(chart_sheets.CHARTS, None, help))
    contents += [_contents_row(front, fields), _contents_row(assumptions, fields)]
    help = "The settings in force. The other input sheets follow."
    contents.append(ContentsRow(SETTINGS, None, help))

    builder = WorkbookBuilder(f"{schema.model}: {exported.plan.title}")
    add_summary(builder, exported, contents)
    for result in results:
        if result.name in plan_tables:
            add_input_table(builder, plan_tables[result.name], fields)
        else:
            add_report_table(builder, result)
    maps.add_maps(builder)
    chart_data = chart_sheets.add_charts(builder, charts)
    highlight_rows(add_report_table(builder, front), len(front.frame), marked_in="B")
    add_report_table(builder, assumptions)
    add_settings(builder, schema, {s.name: book.setting(s.name) for s in schema.settings}, fields)
    for table in inputs:
        add_input_table(builder, table, fields)
    chart_sheets.add_chart_data(builder, chart_data)
    maps.add_data(builder)
    add_unlisted(builder, exported.unlisted)
    builder.save(path)


def _result_tables(exported: ExportData, plan_tables: Mapping[str, Table]) -> list[ReportTable]:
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
    results += [*exported.report.tables, *chart_sheets.chart_tables(exported.report.charts)]
    return [
        table if table.name in plan_tables else export_data.with_own_columns(exported.items, table)
        for table in results
    ]


def _contents_row(table: ReportTable, fields: Mapping[str, Sequence[SheetField]]) -> ContentsRow:
    """A table's line in Summary's list of sheets, with the rows counted as they are written."""
    if table.name not in fields:
        return table_entry(table)
    columns = fields[table.name]
    rows = len(columns[0].values) if table.sheet_only is None else len(table.frame)
    _, *more = split_into_sheets(table.name, columns)
    ending = f" It goes on in {', '.join(more)}." if more else ""
    return ContentsRow(table.name, rows, table.help + ending)
