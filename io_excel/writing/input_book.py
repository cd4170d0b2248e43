"""A workbook that is input only: a template, an example, or what an action makes."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from io_excel.writing.draft import Draft
from io_excel.writing.help_sheet import add_help
from io_excel.writing.input_sheets import add_input_table, add_settings, input_fields, layout_of
from solvers.core.book import Book
from solvers.core.schema import Schema
from solvers.core.sources import SOURCES


def template_book(schema: Schema) -> Book:
    return Book.from_rows(
        schema,
        {each.name: each.suggested for each in schema.settings if each.suggested is not None},
        {
            table.name: pd.DataFrame(columns=[c.name for c in table.columns if not c.derived])
            for table in schema.tables
        },
    )


def write_book(book: Book, path: Path, summary: str, sources: pd.DataFrame | None = None) -> None:
    schema = book.schema
    tables = {} if sources is None else {SOURCES.name: (SOURCES, sources)}
    tables |= {
        table.name: (table, book.frames[table.name])
        for table in schema.tables
        if table.name in book.frames
    }
    sheets = {
        name: input_fields(table, frame, book.extras.get(name))
        for name, (table, frame) in tables.items()
    }
    layout = layout_of(sheets)
    draft = Draft(f"{schema.model} workbook")
    add_help(draft, schema, summary, sheets)
    add_settings(draft, schema, book.settings, layout)
    for name, (table, _) in tables.items():
        add_input_table(draft, table, sheets[name], layout)
    draft.save(path)
