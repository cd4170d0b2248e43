"""The lines of an export that move no material. They must not keep the others from being read."""

from __future__ import annotations

import numpy as np

from io_excel.reading.body import TableBody
from io_excel.reading.cells import column_cells, text_of
from io_excel.reading.contents import is_nothing
from io_excel.reading.headers import Header
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import join_words, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.rows import TypedRows
from io_excel.reading.sums import is_negative
from solvers.core.problems import Severity
from solvers.core.schema import Table

_MATERIAL, _QUANTITY, _RECEIVED, _DONE = "Material", "Quantity", "Received", "Done"


def is_export(table: Table, header: Header, origin: TableOrigin) -> bool:
    """Whether the rows come from a source, or under a header that only an ERP system has."""
    own = NameIndex(table.columns)
    texts = (header.texts[index] for index in header.columns.values())
    return bool(origin.file) or any(text and not own.match_header(text) for text in texts)


def drop_text_lines(table: Table, body: TableBody, header: Header) -> None:
    """Leave out the lines with a description of their own and no material, such as services."""
    roles = ColumnRoles(table, header)
    if roles.description is None or not (found := roles.text_lines(body.rows)):
        return
    lines, index = [body.rows[p] for p in sorted(found)], header.columns[_MATERIAL]
    goes = [position in found for position in range(len(body.rows))]
    why = f"with a text and nothing under {quoted(header.texts[index])}"
    amount = header.columns.get(_QUANTITY)
    if amount is not None and all(map(is_nothing, column_cells(lines, amount))):
        body.leave_out(goes, index, why, severity=Severity.NOTE)
    else:
        texts = dict.fromkeys(map(text_of, column_cells(lines, roles.description)))
        shown = join_words(map(quoted, texts), most=4)
        body.leave_out(goes, index, why, f"Check that there is no material among {shown}.")


def drop_negative_lines(table: Table, body: TableBody, header: Header) -> None:
    """Leave out by-products and returns. Where most lines are negative, the sign means more."""
    index, meaning = header.columns.get(_QUANTITY), table.erp.rows.negative
    if index is None or not meaning or list(header.columns.values()).count(index) > 1:
        return
    cells = column_cells(body.rows, index)
    negative = set(filter(is_negative, set(cells)))
    goes = [cell in negative for cell in cells] if negative else []
    if 0 < sum(goes) <= len(goes) / 2:
        why = f"with less than 0 under {quoted(header.texts[index])}"
        body.leave_out(goes, index, why, f"Such a line is {meaning}, and is not planned with.")


def drop_faulty_idle_rows(rows: TypedRows, log: ReadLog) -> None:
    """Leave out the rows with an error that would count for nothing anyway.

    Sound ones stay, since a delivered line shows that its order was placed.
    """
    name = rows.table.erp.rows.amount
    if name not in rows.values or not rows.errors():
        return
    sides = (s.column.name for s in rows.table.erp.sides if s.into == name)
    left = rows.values[name].astype(float) - np.nan_to_num(rows.column(_RECEIVED).astype(float))
    is_empty = (left == 0) | ((left < 0) & rows.column(_RECEIVED).astype(bool))
    is_idle = (is_empty & ~rows.has_error([name, _RECEIVED, *sides])) | rows.column(_DONE).astype(
        bool
    )
    if len(gone := np.flatnonzero(is_idle & rows.has_error())):
        rows.kept[gone] = False
        why = "with nothing left to count, and a cell that is blank or not known"
        log.leave_out(rows.place(int(gone[0])), len(gone), why, severity=Severity.NOTE)
