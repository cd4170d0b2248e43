"""Tell an open quantity from its value, over which SAP's narrow lists print the same header."""

from __future__ import annotations

from io_excel.reading.contents import Contents, numbers_under
from io_excel.reading.headers import Header
from io_excel.reading.names import name_key
from solvers.core.schema import Fold, Table


def settle_twin_headers(table: Table, header: Header, contents: Contents) -> None:
    """Take the twin that equals the ordered quantity most often, as it does until goods arrive."""
    for side in (each for each in table.erp.sides if each.fold is Fold.REPLACES):
        twins, rows = header.ambiguous.get(side.column.name, []), contents.sample
        if len({name_key(header.texts[i]) for i in twins}) != 1 or side.into not in header.columns:
            continue
        whole, *parts = (numbers_under(rows, i) for i in (header.columns[side.into], *twins))
        equal = [
            sum(one == other > 0 for one, other in zip(part, whole, strict=True))
            for part in parts
            if part and whole
        ]
        is_same = all(part == parts[0] for part in parts)
        if len(equal) == len(twins) and (is_same or equal.count(max(equal)) == 1):
            header.columns[side.column.name] = chosen = twins[equal.index(max(equal))]
            header.outranked.update(set(header.ambiguous.pop(side.column.name)) - {chosen})
