"""What each column under a header says about a row: what it is about, or how much."""

from __future__ import annotations

from collections.abc import Sequence

from io_excel.reading.cells import Row, cell_at, column_cells
from io_excel.reading.headers import Header
from io_excel.reading.names import name_key
from solvers.core.schema import Kind, Table

_DESCRIBES = ("description", "text", "bezeichnung", "beschreibung", "maktx", "txz01")
_NAMES = ("name", "itemname", "productname", "materialname", "artikelname")


class ColumnRoles:
    """The indexes of a sheet's columns, by their part in telling data from other rows."""

    def __init__(self, table: Table, header: Header) -> None:
        self.table, self.header = table, header
        self.columns = columns = {i: table.column(name) for name, i in header.columns.items()}
        ambiguous = [index for indexes in header.ambiguous.values() for index in indexes]
        self.used = sorted({*columns, *header.across, *ambiguous})
        self.amounts = [i for i in self.used if i not in columns or columns[i].kind.is_numeric]
        self.texts = sorted(i for i, c in columns.items() if not c.kind.is_numeric)
        self.required = sorted(i for i, c in columns.items() if c.required and not c.unless)
        self.labels = [i for i in self.texts if columns[i].required]
        """Those that say what a row is about, and that no row of data lacks."""
        self.free_codes = [i for i, c in columns.items() if c.kind is Kind.CODE and not c.refers_to]
        self.free_texts = [
            *self.free_codes,
            *(i for i, c in columns.items() if c.kind is Kind.TEXT),
        ]
        self.parents = [i for i, c in columns.items() if c.name in table.parent_columns]
        states = {*map(name_key, table.erp.states.headers)} if table.erp.states else set()
        self.states = {i for i, text in enumerate(header.texts) if name_key(text) in states}
        keys = map(name_key, header.texts)
        described = (i for i, key in enumerate(keys) if key.endswith(_DESCRIBES) or key in _NAMES)
        self.description = header.columns.get("Description", next(described, None))
        self.unit = header.columns.get("Unit")
        self.quantities = {*header.across} | {
            index
            for index, column in columns.items()
            if column.kind in (Kind.NUMBER, Kind.WHOLE)
            and not (column.unit or column.name in table.key)
        }
        """The amounts that add up. A price or a lead time may hold for several rows instead."""

    def lacks_label(self, row: Row) -> bool:
        return any(cell_at(row, index) is None for index in self.labels)

    def shares_labels(self, row: Row, other: Row) -> bool:
        """Whether the rows are about the same thing, as far as both say."""
        for index in self.labels:
            one, two = cell_at(row, index), cell_at(other, index)
            if one != two and one is not None and two is not None:
                return False
        return True

    def text_lines(self, rows: Sequence[Row]) -> set[int]:
        """The positions of the lines with a description of their own and no material.

        A blank code beside the description of a material is a slip, or means "as above".
        """
        index = self.header.columns.get("Material")
        if index is None or self.description is None or not self.table.erp.rows.has_text_lines:
            return set()
        codes, texts = column_cells(rows, index), column_cells(rows, self.description)
        known = {None, *(text for code, text in zip(codes, texts, strict=True) if code is not None)}
        return {position for position, text in enumerate(texts) if text not in known}

    def has_header(self, index: int) -> bool:
        return index in self.used or any(self.header.texts[index : index + 1])
