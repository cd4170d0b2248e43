"""The lines of an export that move no material. They must not keep the others from being read."""

from __future__ import annotations

from itertools import compress

import numpy as np

from io_excel.reading.body import TableBody
from io_excel.reading.cells import column_cells, text_of
from io_excel.reading.contents import is_nothing
from io_excel.reading.headers import Header
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.rows import TypedRows
from io_excel.reading.sums import is_negative
from solvers.core.problems import Severity
from solvers.core.schema import Table

_MATERIAL, _QUANTITY, _RECEIVED, _DONE = "Material", "Quantity", "Received", "Done"
_DESCRIBES = ("description", "text", "bezeichnung", "beschreibung", "maktx", "txz01")
_NAMES = ("name", "itemname", "productname", "materialname", "artikelname")


def is_export(table: Table, header: Header, origin: TableOrigin) -> bool:
    """Whether the rows come from a source, or under a header that only an ERP system has."""
    own = NameIndex(table.columns)
    texts = (header.texts[index] for index in header.columns.values())
    return bool(origin.file) or any(text and not own.match_header(text) for text in texts)


def drop_text_lines(table: Table, body: TableBody, header: Header) -> None:
    """Leave out the lines with a description of their own and no material, such as services."""
    index = header.columns.get(_MATERIAL)
    if index is None or not table.erp.rows.has_text_lines:
        return
    codes = column_cells(body.rows, index)
    keys = [name_key(text) for text in header.texts]
    described = [i for i, key in enumerate(keys) if key.endswith(_DESCRIBES) or key in _NAMES]
    if not described or None not in set(codes):
        return
    texts = column_cells(body.rows, header.columns.get("Description", described[0]))
    # A blank code beside a material's description is a slip, and stays an error.
    of_materials = {None, *(text for code, text in zip(codes, texts, strict=True) if code)}
    goes = [c is None and text not in of_materials for c, text in zip(codes, texts, strict=True)]
    if gone := dict.fromkeys(text for text, is_gone in zip(texts, goes, strict=True) if is_gone):
        shown = join_words((quoted(text_of(text)) for text in gone), most=4)
        why = f"with a text and nothing under {quoted(header.texts[index])}"
        amounts = column_cells(body.rows, header.columns.get(_QUANTITY, index))
        if _QUANTITY in header.columns and all(map(is_nothing, compress(amounts, goes))):
            body.leave_out(goes, index, why, severity=Severity.NOTE)
        else:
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
