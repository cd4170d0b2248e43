"""A workbook that is input only, with its Help: a template, an example, or an action's result."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from io_excel.writing import theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.input_sheets import add_input_table, add_settings, book_fields, input_fields
from io_excel.writing.page import PageWriter
from io_excel.writing.unlisted_sheet import add_unlisted
from io_excel.writing.wording import allowed_text, blank_text, need_text
from solvers.core.book import Book
from solvers.core.product import NAME
from solvers.core.schema import SETTINGS, Schema
from solvers.core.sources import SOURCES

HELP = "Help"

_HOW_TO = (
    "Each sheet is one table, with one row a fact. Dark headers are required, pale ones optional, "
    "and grey ones are filled in by the export. Point at a header for its help.",
    "Delete the optional sheets and columns that you do not need, and add any of your own: "
    "your columns are kept in the export.",
    f"Save the workbook and open it in {NAME}. Every problem is listed with its cell.",
)


def template_book(schema: Schema) -> Book:
    """A book with the suggested settings, and every table empty but for its input columns."""
    settings = {each.name: each.suggested for each in schema.settings if each.suggested is not None}
    names = {t.name: [c.name for c in t.columns if not c.derived] for t in schema.tables}
    return Book.from_rows(schema, settings, {t: pd.DataFrame(columns=c) for t, c in names.items()})


def write_book(
    book: Book, path: Path, summary: str | None, sources: pd.DataFrame | None = None
) -> None:
    """Write a book as an input workbook: Help with any `summary`, Settings, any Sources, tables."""
    schema = book.schema
    tables = [table for table in schema.tables if table.name in book.frames]
    sheets = {table.name: book_fields(book, table) for table in tables}
    if sources is not None:
        tables.insert(0, SOURCES)
        sheets[SOURCES.name] = input_fields(SOURCES, sources, None)
    builder = WorkbookBuilder(f"{schema.model} workbook")
    if summary is not None:
        add_help(builder, schema, summary, sheets)
    add_settings(builder, schema, book.settings, sheets)
    for table in tables:
        add_input_table(builder, table, sheets)
    add_unlisted(builder, book.unlisted)
    builder.save(path)


def add_help(
    builder: WorkbookBuilder, schema: Schema, summary: str, present: Collection[str]
) -> None:
    """Add the sheet Help, which describes every table and links to those that are `present`."""
    page = PageWriter(builder.add_sheet(HELP, theme.Tab.RESULT), (24, 22, 32, 28, 66))
    page.title(f"{schema.model} workbook")
    page.paragraph(summary, theme.NAVY)
    for text in _HOW_TO:
        page.paragraph(text)

    page.heading(["Sheets"])
    page.labelled(SETTINGS, "Required. What holds for the whole plan.")
    page.link(page.sheet.cell(page.row, 1), SETTINGS)
    for table in schema.tables:
        page.labelled(table.name, f"{'Required' if table.required else 'Optional'}. {table.help}")
        if table.name in present:
            page.link(page.sheet.cell(page.row, 1), table.name)

    sections = {SETTINGS: schema.settings} | {table.name: table.columns for table in schema.tables}
    for name, columns in sections.items():
        page.heading([name, "Needed", "Holds", "Blank means", "Meaning"])
        for column in columns:
            facts = (need_text(column), allowed_text(column), blank_text(column), column.help)
            page.line([column.name, *facts])[0].font = theme.font(bold=column.required)
