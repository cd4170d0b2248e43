"""What the reader checks in a file, for cells that are typed in the window."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.core.edits import Plain, to_plain
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind, Table

if TYPE_CHECKING:
    from solvers.core.book import Book


def known_codes(book: Book, column: Column) -> list[Any]:
    """The values of the master tables that the column refers to."""
    masters = (book.frames[t][c].tolist() for t, c in column.refers_to if book.has_column(t, c))
    return list(
        dict.fromkeys(code for codes in masters for code in codes if to_plain(code) is not None)
    )


def parse_value(column: Column, text: str) -> Any:
    """Read typed text, such as a command's option, as a cell of `column`. May raise `Refusal`.

    The result is a float, int, bool, str or `datetime.date`, or None for a blank.
    """
    from io_excel.reading.values import parse_entered_text

    return parse_entered_text(column, text)


def read_cell(book: Book, table: str, column: Column, text: str) -> Plain:
    """Parse text typed into a cell, with codes spelt as the book has them. May raise `Refusal`."""
    from io_excel.reading.names import code_key, exact_key

    value = parse_value(column, text)
    if value is None or column.kind not in (Kind.CODE, Kind.CODE_LIST):
        return to_plain(value)
    beside = book.frames[table][column.name].dropna() if book.has_column(table, column.name) else ()
    codes = (*set(beside), *known_codes(book, column))
    if value in codes:
        return to_plain(value)
    spelling = {code_key(code): code for code in codes}
    is_list = column.kind is Kind.CODE_LIST and code_key(value) not in spelling
    parts = [part.strip() for part in value.replace(";", ",").split(",")] if is_list else [value]
    exact = {exact_key(code): code for code in codes}
    spelt = (exact.get(exact_key(p)) or spelling.get(code_key(p), p) for p in parts if p)
    return ", ".join(spelt) or None


def check_tables(book: Book, changed: Collection[str]) -> Problems:
    """Check the required settings, the `changed` tables, and the codes that refer to those."""
    problems = Problems()
    for setting in book.schema.settings:
        if setting.required and book.setting(setting.name) is None:
            problems.error(book.setting_place(setting.name), f"{setting.name} is blank. Enter it.")
    for table in book.schema.tables:
        if table.name not in book.frames:
            continue
        for column in table.columns:
            if {table.name, *(master for master, _ in column.refers_to)}.intersection(changed):
                _check_codes(book, table, column, problems)
        if table.name in changed:
            _check_rows(book, table, problems)
    return problems


def _check_codes(book: Book, table: Table, column: Column, problems: Problems) -> None:
    """Add an error for each code in the column that its master tables lack."""
    if (
        not column.refers_to
        or column.allows_unknown
        or not book.has_column(table.name, column.name)
    ):
        return
    known, masters = set(known_codes(book, column)), " or ".join(dict(column.refers_to))
    if column.needs_no_master and not known:
        return
    cells = book.frames[table.name][column.name].tolist()
    for row, cell in enumerate(() if known.issuperset(cells) else cells):
        if cell in known or to_plain(cell) is None:
            continue
        if column.kind is not Kind.CODE_LIST or not known.issuperset(cell.split(", ")):
            message = f'{column.name} "{cell}" is not in {masters}. Correct it, or add it there.'
            problems.error(book.place(table.name, row, column.name), message, "Unknown code")


def _check_rows(book: Book, table: Table, problems: Problems) -> None:
    """Add an error for an empty required table, each blank required cell and each repeated key."""
    name, rows = table.name, book.table(table.name)
    if table.required and rows.empty:
        problems.error(book.place(name), f"{name} has no rows. Enter at least one.")
    for column in table.columns:
        if column.required:
            either = filter(None, (column.name, column.unless))
            blank = np.all([rows[each].isna().to_numpy() for each in either], axis=0)
            if column.inherits_from:
                blank &= book.inherited(name, column.name).isna().to_numpy()
            for row in np.flatnonzero(blank).tolist():
                message = f"{column.name} is blank in row {row + 1}. Enter it, or delete the row."
                problems.error(book.place(name, row, column.name), message, "Blank cell")
    for row in np.flatnonzero(rows.duplicated(list(table.key))).tolist() if table.key else ():
        message = (
            f"row {row + 1} has the same {', '.join(table.key)} as an earlier one. Change it, or "
            "delete one of them."
        )
        problems.error(book.place(name, row, table.key[0]), message, "Repeated row")
