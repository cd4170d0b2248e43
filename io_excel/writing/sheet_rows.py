"""The rows of a table as a sheet's XML.

openpyxl writes everything else. Its own cell writer is some twenty times slower than this, and
rounds to 16 digits, so that a number would not always read back as it was.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from xml.sax.saxutils import escape

from openpyxl.utils import get_column_letter

from io_excel.writing.fields import Value

LONGEST_TEXT = 32_767
_ROWS_AT_ONCE = 2_000
# What XML cannot hold is written as _x0007_, so a text that looks like that is escaped too.
_UNWRITABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)


@dataclass(frozen=True, eq=False)
class Body:
    """The rows under a sheet's header, column by column."""

    values: Sequence[Sequence[Value]]
    styles: Sequence[Sequence[int]]
    heights: Sequence[float] = ()
    """Of each row, where text is wrapped."""

    @property
    def rows(self) -> int:
        return len(self.values[0])


def writable(text: str) -> str:
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def with_body(sheet: bytes, body: Body) -> Iterator[bytes]:
    """The XML of a sheet that holds only its header, with the rows put in."""
    top, end, rest = sheet.partition(b"</sheetData>")
    letters = [get_column_letter(number + 1) for number in range(len(body.values))]
    size = f'<dimension ref="A1:{letters[-1]}{body.rows + 1}"'
    yield re.sub(rb'<dimension ref="[^"]*"', size.encode(), top, count=1)
    for first in range(0, body.rows, _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        numbers = [str(row + 2) for row in range(body.rows)[part]]
        columns = [
            _cells(letter, numbers, values[part], styles[part])
            for letter, values, styles in zip(letters, body.values, body.styles, strict=True)
        ]
        heights = [f' ht="{height:g}"' for height in body.heights[part]] or [""] * len(numbers)
        rows = zip(numbers, heights, map("".join, zip(*columns, strict=True)), strict=True)
        yield "".join(f'<row r="{row}"{ht}>{cells}</row>' for row, ht, cells in rows).encode()
    yield end + rest


def _cells(
    letter: str, rows: Sequence[str], values: Sequence[Value], styles: Sequence[int]
) -> list[str]:
    return [
        f'<c r="{letter}{row}" s="{style}"{_content(value)}</c>'
        for row, value, style in zip(rows, values, styles, strict=True)
    ]


@lru_cache(maxsize=4096, typed=True)
def _content(value: Value) -> str:
    if value is None:
        return ">"
    if isinstance(value, str):
        # An inline string is never taken for a formula, whatever it starts with.
        text = escape(writable(value), {"\r": "&#13;"})
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    return f"><v>{repr(float(value) + 0.0).removesuffix('.0')}</v>"
