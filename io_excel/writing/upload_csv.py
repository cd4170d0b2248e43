"""CSV files for an ERP system's import, in the user's order format."""

from __future__ import annotations

import csv
import datetime
import io
from collections.abc import Iterable, Sequence

import numpy as np

from solvers.core.order_format import (
    DATE_FORMATS,
    DECIMAL_MARKS,
    ENCODINGS,
    SEPARATORS,
    OrderFormat,
)
from solvers.core.problems import Refusal
from solvers.core.report import ReportTable
from solvers.core.wording import without_formula

Value = str | float | datetime.date


def upload_csv(name: str, rows: Iterable[Sequence[Value]], form: OrderFormat) -> bytes:
    """The content of the file with that name. Refuses a text that the encoding cannot hold."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=SEPARATORS[form.separator])
    writer.writerows([_cell(value, form) for value in row] for row in rows)
    try:
        return text.getvalue().encode(ENCODINGS[form.encoding])
    except UnicodeEncodeError as error:
        raise Refusal(
            f'{name} was not written, because {form.encoding} has no "'
            f"{error.object[error.start : error.end]}\". Set the order format's Encoding to UTF-8."
        ) from error


def table_rows(table: ReportTable) -> list[list[Value]]:
    """The header and the rows of a report's table."""
    cells = table.frame.astype(object).where(table.frame.notna(), "")
    return [list(cells), *cells.to_numpy().tolist()]


def guarded_texts(rows: Iterable[Sequence[Value]]) -> list[tuple[int, str]]:
    """Each text that gets an apostrophe, which an ERP system may not expect, after its row."""
    return [
        (number, value)
        for number, row in enumerate(rows, 1)
        for value in row
        if isinstance(value, str) and without_formula(value) != value
    ]


def guard_caution(name: str, texts: str) -> str:
    """The warning about those `texts` in the file with that name."""
    return (
        f"In {name}, an apostrophe stands before {texts}, so that no spreadsheet runs it as a "
        "formula. Check how your ERP system reads that."
    )


def _cell(value: Value, form: OrderFormat) -> str:
    if isinstance(value, str):
        return without_formula(value)
    if isinstance(value, datetime.date):
        return value.strftime(DATE_FORMATS[form.date_format])
    digits = np.format_float_positional(value, trim="-")
    return digits.replace(".", DECIMAL_MARKS[form.decimal_mark])
