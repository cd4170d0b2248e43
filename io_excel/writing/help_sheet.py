"""The sheet Help of a workbook that the planner fills in."""

from __future__ import annotations

from collections.abc import Collection

from io_excel.writing import look
from io_excel.writing.draft import Draft
from io_excel.writing.page import Page
from io_excel.writing.wording import allowed_text, blank_text, need_text
from solvers.core.product import NAME
from solvers.core.schema import SETTINGS, Column, Schema

HELP = "Help"

_HOW_TO = (
    "Each sheet is one table, with one row a fact. Dark headers are required, pale ones optional, "
    "and grey ones are filled in by the export. Point at a header for its help.",
    "Delete the optional sheets and columns that you do not need, and add any of your own: "
    "your columns are kept in the export.",
    f"Save the workbook and open it in {NAME}. Every problem is listed with its cell.",
)


def add_help(draft: Draft, schema: Schema, summary: str, present: Collection[str]) -> None:
    """`present` names the tables that have a sheet to link to."""
    page = Page(draft.sheet(HELP, look.Tab.RESULT), (24, 22, 32, 28, 66))
    page.title(f"{schema.model} workbook")
    page.paragraph(summary, look.NAVY)
    for text in _HOW_TO:
        page.paragraph(text)

    page.heading(["Sheets"])
    page.fact(SETTINGS, "Required. What holds for the whole plan.")
    page.link(page.sheet.cell(page.row, 1), SETTINGS)
    for table in schema.tables:
        page.fact(table.name, f"{'Required' if table.required else 'Optional'}. {table.help}")
        if table.name in present:
            page.link(page.sheet.cell(page.row, 1), table.name)

    _describe(page, SETTINGS, schema.settings)
    for table in schema.tables:
        _describe(page, table.name, table.columns)


def _describe(page: Page, name: str, columns: tuple[Column, ...]) -> None:
    page.heading([name, "Needed", "Holds", "Blank means", "Meaning"])
    for column in columns:
        cells = page.line(
            [
                column.name,
                need_text(column),
                allowed_text(column),
                blank_text(column),
                column.help,
            ]
        )
        cells[0].font = look.font(bold=column.required)
