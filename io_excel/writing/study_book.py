"""A study's report as a workbook: a summary, its tables and its charts."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from io_excel.writing import look
from io_excel.writing.chart_sheets import (
    CHARTS,
    add_chart_data,
    add_charts,
    chart_tables,
    drawable,
)
from io_excel.writing.draft import Draft
from io_excel.writing.fields import Field
from io_excel.writing.input_sheets import add_input_table, add_settings, input_fields, layout_of
from io_excel.writing.page import Page
from io_excel.writing.report_sheet import add_report_table
from io_excel.writing.summary import (
    Entry,
    add_contents,
    add_figures,
    add_record,
    input_record,
    limit_figures,
    options_record,
    table_entry,
)
from io_excel.writing.wording import format_value
from solvers.core.book import Book
from solvers.core.model import Uses
from solvers.core.objective import Objective
from solvers.core.report import ReportTable
from solvers.core.study import StudyResult


def write_study(
    studied: StudyResult,
    book: Book,
    objectives: Sequence[Objective],
    inputs: Sequence[tuple[str, str]],
    path: Path,
) -> None:
    """`inputs` holds the name and the hash of each workbook."""
    study, report = studied.study, studied.report
    title = f"{book.schema.model}: {study.title}"
    charts = drawable(report.charts)
    tables = (*report.tables, *chart_tables(report.charts))
    contents = [table_entry(table, len(table.frame)) for table in tables]
    if charts:
        contents.append(Entry(CHARTS, None, "Drawn from the hidden sheet Chart data."))

    draft = Draft(title)
    sheet = draft.sheet("Summary", look.Tab.RESULT)
    sheet.page_setup.orientation = "portrait"
    page = Page(sheet, (36, 19, 10, 62))
    page.title(title)
    page.paragraph(study.help)
    if studied.stopped:
        page.paragraph("The study was stopped, so this is only a part of it.", look.RED)
    limits = studied.options.limits if Uses.CHOICE in study.uses else ()
    add_figures(page, [*report.figures, *limit_figures(objectives, limits)])
    add_contents(page, contents)
    add_record(page, "Run record", _run_record(studied, inputs))
    settings = {
        each.name: format_value(value, each.kind)
        for each in book.schema.settings
        if (value := book.setting(each.name)) is not None
    }
    add_record(page, "Settings", settings)

    declared = {table.name: table for table in book.schema.tables}
    fields = _read_again(book, tables)
    layout = layout_of(fields)
    for table in tables:
        if table.name in fields and declared[table.name].is_plan:
            add_input_table(draft, declared[table.name], fields[table.name], layout)
        else:
            add_report_table(draft, table)
    chart_data = add_charts(draft, charts) if charts else []
    if fields:
        in_force = {each.name: book.setting(each.name) for each in book.schema.settings}
        add_settings(draft, book.schema, in_force, layout)
    for name, own in fields.items():
        if not declared[name].is_plan:
            add_input_table(draft, declared[name], own, layout)
    if chart_data:
        add_chart_data(draft, chart_data)
    draft.save(path)


def _read_again(book: Book, tables: Sequence[ReportTable]) -> dict[str, list[Field]]:
    """A report that holds a whole plan becomes a workbook that can be opened and checked."""
    reported = {table.name: table.frame for table in tables}
    fields = {}
    for table in book.schema.tables:
        if table.is_plan and table.name not in reported:
            return {}
        if table.is_plan:
            fields[table.name] = input_fields(table, reported[table.name], None)
        elif table.name in book.frames:
            extras = book.extras.get(table.name)
            fields[table.name] = input_fields(table, book.frames[table.name], extras)
    return fields


def _run_record(studied: StudyResult, inputs: Sequence[tuple[str, str]]) -> dict[str, object]:
    names, digests = map(", ".join, zip(*inputs, strict=True))
    record = input_record(names, digests)
    for parameter in studied.study.parameters:
        if (value := studied.parameters[parameter.name]) is not None:
            record[parameter.name] = format_value(value, parameter.kind)
    uses = studied.study.uses
    return record | {
        **options_record(studied.options, Uses.METHOD in uses, Uses.BUDGET in uses),
        "Pick": studied.pick if Uses.CHOICE in uses else None,
        "Plan": studied.plan and studied.plan.title,
        "Time (seconds)": round(studied.seconds, 2),
        "Status": studied.status,
    }
