"""The headers by which a CSV file's separator is told, before its table is known."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from io_excel.reading.formats.delimited import HeaderTest
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import name_key
from solvers.core.schema import Table


def header_test(tables: Collection[Table], mapped: Iterable[str] = ()) -> HeaderTest:
    """A test for the name of any column of these tables, or for a header that Sources maps."""
    known_names = NameIndex(column for table in tables for column in table.readable_columns)
    keys = set(map(name_key, mapped))
    keys |= {name_key(n) for table in tables for names in table.erp.headers.values() for n in names}
    return lambda text: name_key(text) in keys or known_names.lookup(text)
