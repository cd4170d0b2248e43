"""A study's report as a workbook: a summary, its tables and its charts."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from io_excel.writing import chart_sheets, summary, theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.export_data import with_own_columns
from io_excel.writing.fields import SheetField
from io_excel.writing.input_sheets import add_input_table, add_settings, book_fields, input_fields
from io_excel.writing.map_sheet import MapSheets
from io_excel.writing.table_sheet import add_report_table
from io_excel.writing.wording import format_value
from solvers.core.book import Book
from solvers.core.items import Items
from solvers.core.model import Uses
from solvers.core.objective import Objective
from solvers.core.report import NOTES, ReportTable
from solvers.core.study import StudyResult


def write_study(
    studied: StudyResult,
    book: Book,
    objectives: Sequence[Objective],
    inputs: Sequence[tuple[str, str]],
    path: Path,
) -> None:
    """Write a study's report as a workbook. `inputs` holds each input's name and hash."""
    study, report = studied.study, studied.report
    title = f"{book.schema.model}: {study.title}"
    charts = chart_sheets.native_charts(report.charts)
    tables = (*report.tables, *chart_sheets.chart_tables(report.charts))
    contents = [summary.table_entry(table) for table in tables]
    maps = MapSheets(report.charts)
    contents += maps.contents
    if charts:
        help = "Drawn from the hidden sheet Chart data."
        contents.append(summary.ContentsRow(chart_sheets.CHARTS, None, help))

    builder = WorkbookBuilder(title)
    page = summary.start_summary(builder, title)
    answer, _, evidence = report.verdict.partition("\n")
    if answer:
        page.statement(answer)
        for paragraph in evidence.splitlines():
            page.paragraph(paragraph, theme.NAVY)
    else:
        page.paragraph(study.help)
    if studied.stopped:
        page.paragraph("The study was stopped, so this is only a part of it.", theme.RED)
    limits = studied.options.limits if Uses.CHOICE in study.uses else ()
    summary.add_figures(page, [*report.figures, *summary.limit_figures(objectives, limits)])
    if report.notes:
        page.heading([NOTES])
        for note in report.notes:
            page.paragraph(note)
    summary.add_contents(page, contents)
    summary.add_record(page, "Run record", _run_record(studied, inputs))
    settings = {
        each.name: format_value(value, each.kind)
        for each in book.schema.settings
        if (value := book.setting(each.name)) is not None
    }
    summary.add_record(page, "Settings", settings)

    declared = {table.name: table for table in book.schema.tables}
    fields = _input_sheet_fields(book, tables)
    items = Items.of(book)
    for table in tables:
        if table.name in fields and declared[table.name].is_plan:
            add_input_table(builder, declared[table.name], fields)
        else:
            add_report_table(builder, with_own_columns(items, table))
    maps.add_maps(builder)
    chart_data = chart_sheets.add_charts(builder, charts)
    if fields:
        in_force = {each.name: book.setting(each.name) for each in book.schema.settings}
        add_settings(builder, book.schema, in_force, fields)
    for name in fields:
        if not declared[name].is_plan:
            add_input_table(builder, declared[name], fields)
    chart_sheets.add_chart_data(builder, chart_data)
    maps.add_data(builder)
    builder.save(path)


def _input_sheet_fields(book: Book, tables: Sequence[ReportTable]) -> dict[str, list[SheetField]]:
    """The columns of all input sheets if the report holds a whole plan, and else nothing."""
    reported = {table.name: table.frame for table in tables}
    fields = {}
    for table in book.schema.tables:
        if table.is_plan and table.name not in reported:
            return {}
        if table.is_plan:
            fields[table.name] = input_fields(table, reported[table.name], None)
        elif table.name in book.frames:
            fields[table.name] = book_fields(book, table)
    return fields


def _run_record(studied: StudyResult, inputs: Sequence[tuple[str, str]]) -> dict[str, object]:
    """The labels and values that record a study's run: inputs, parameters, options and outcome."""
    names, digests = map(", ".join, zip(*inputs, strict=True))
    record = summary.input_record(names, digests)
    for parameter in studied.study.parameters:
        if (value := studied.parameters[parameter.name]) is not None:
            record[parameter.name] = format_value(value, parameter.kind)
    uses = studied.study.uses
    return record | {
        **summary.options_record(studied.options, Uses.METHOD in uses, Uses.BUDGET in uses),
        "Pick": studied.pick if Uses.CHOICE in uses else None,
        "Plan": studied.plan and studied.plan.title,
        "Time (seconds)": round(studied.seconds, 2),
        "Status": studied.status,
    }
