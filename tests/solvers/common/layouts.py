"""What the tests of the models that choose sites share."""

from pathlib import Path

from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers.core.book import Book
from solvers.core.options import RunOptions
from solvers.core.problems import Severity
from solvers.engines.pool import InlinePool


def rows(headers, *values):
    return [dict(zip(headers.split(","), row, strict=True)) for row in values]


def opened(schema, settings, tables):
    named = {name.replace("_", " "): each for name, each in tables.items()}
    return open_book(Book.from_rows(schema, settings, named), Path("book.xlsx"))


def solved(book, steps=8, **options):
    assert book.is_usable, book.problems
    return solve(book, RunOptions(time_limit=None, steps=steps, **options), InlinePool())


def found(book, severity=Severity.ERROR):
    """The table, row and column of each problem."""
    places = [problem.place for problem in book.problems if problem.severity is severity]
    return [(place.table, place.row, place.column) for place in places]


def broken(book):
    return {rule.rule for rule in book.own_plan.evaluation.broken_rules}
