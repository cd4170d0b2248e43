"""Toy workbooks on their way to a file, and back."""

from pathlib import Path

import openpyxl

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers.core.options import RunOptions
from solvers.decision.picking import pick
from solvers.engines.pool import InlinePool


def opened_from(book):
    opened = open_book(book, Path("picnic.xlsx"))
    assert opened.is_usable, opened.problems
    return opened


def export_best(opened, path, limits=()):
    """Exports the plan with the least net cost."""
    front = solve(opened, RunOptions(seed=7), InlinePool())
    plan = front.plans[pick(opened.model, opened.data, front.plans, "net_cost")]
    export_plan(opened, plan, front, limits, path)
    return openpyxl.load_workbook(path)


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def lines_of(page):
    """The filled cells of each line, by the line's label."""
    return {row[0]: [cell for cell in row[1:] if cell is not None] for row in rows_of(page)}
