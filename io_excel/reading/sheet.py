"""A file as sheets of cells. A sheet is read only as far as somebody asks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from io_excel.reading.cells import EPOCH_1900, Row
from io_excel.reading.limits import MAX_ROWS, MOST_CELLS, check_size
from solvers.core.problems import Problem

TOP_ROWS = 100
"""How far down a header is looked for, not counting empty rows."""


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


NumberedRows = Iterator[tuple[int, Row]]
Stream = Callable[[list[Merge]], NumberedRows]
"""Gives the rows that hold something, and adds the merged ranges to the list. May refuse."""


@dataclass(frozen=True)
class Content:
    numbers: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def replay(load: Callable[[], Content], merges: list[Merge]) -> NumberedRows:
    """The stream of a sheet that can only be read whole."""
    content = load()
    merges += content.merges
    return zip(content.numbers, content.rows, strict=True)


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    stream: Stream
    is_text: bool = False
    """It is a CSV file, where a stray separator shifts the rest of its row."""
    doubt: Callable[[], Problem | None] = lambda: None
    """What had to be guessed to read it, which matters only if it is used."""

    @cached_property
    def head(self) -> list[tuple[int, Row]]:
        return list(islice(self.stream([]), TOP_ROWS))

    def read(self) -> Content:
        content, cells = Content(), 0
        for number, row in self.stream(content.merges):
            content.numbers.append(number)
            content.rows.append(row)
            cells += len(row)
            if cells > MOST_CELLS or len(content.rows) > MAX_ROWS:
                check_size(self.name, len(content.rows), cells)
        return content


@dataclass(frozen=True)
class Spreadsheet:
    sheets: tuple[Sheet, ...]
    epoch: dt.datetime = EPOCH_1900
    """Day 0 of its serial numbers."""
    hides_errors: bool = False
    """An error cell reads as a blank."""
    digest: str = ""
