"""A fast path through the large sheets of our own workbooks, whose cells have no addresses.

The XML of such a cell alone gives its value, and most repeat, so each is parsed only once.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from io_excel.reading.cells import Cell, Row

_ROW_START = re.compile(rb'<row r="(\d+)"(?: ht="[\d.]+")?>')
_ROW_END, _CELL_END = b"</row>", b"</c>"
_REMEMBERED_CELLS = 200_000


def without_plain_rows(
    chunks: Iterable[bytes], parse_cell: Callable[[bytes], Cell], rows: list[tuple[int, Row]]
) -> Iterator[bytes]:
    """Yield a sheet's XML less its runs of plain rows, which are appended to `rows` instead."""
    cell_of = lru_cache(_REMEMBERED_CELLS)(lambda xml: parse_cell(xml + _CELL_END))
    rest, is_between_rows, is_simple = b"", False, True
    for count, chunk in enumerate(chunks):
        xml = rest + chunk
        # A declaration could name another encoding, and a comment could hide a row.
        # The mark alone is far quicker to look for.
        is_simple &= not any(mark in xml and b"<" + mark in xml for mark in (b"!", b"?"))
        is_simple &= count > 0 or xml[:2] == b"<w"
        last = xml.rfind(_ROW_END) if is_simple else -1
        end = len(xml) if last < 0 else last + len(_ROW_END)
        xml, rest = xml[:end], xml[end:]
        if is_between_rows and last >= 0 and (plain := _plain_rows(xml)):
            for number, cells in plain:
                row = list(map(cell_of, cells.split(_CELL_END)[:-1]))
                while row and row[-1] is None:
                    row.pop()
                if row:
                    rows.append((int(number), tuple(row)))
            xml = b""
        is_between_rows = last >= 0
        yield xml
    yield rest


def _plain_rows(xml: bytes) -> list[tuple[bytes, bytes]]:
    """Each row's number and content, or nothing unless the XML holds only plain rows."""
    if b"<c r=" in xml or b"/>" in xml:
        return []
    before, *parts = _ROW_START.split(xml)
    numbers, contents = parts[::2], parts[1::2]
    is_plain = (
        not before
        and len(numbers) == xml.count(b' r="') == xml.count(_ROW_END)
        and all(content.endswith(_CELL_END + _ROW_END) for content in contents)
    )
    return list(zip(numbers, contents, strict=True)) if is_plain else []
