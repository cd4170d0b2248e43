"""A file as sheets of cells, read lazily. One past a limit is refused before it takes memory."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from io_excel.reading.cells import EPOCH_1900, Row
from solvers.core.file_limits import MAX_CELLS, MAX_ROWS
from solvers.core.problems import Problem, Refusal

MAX_FILES = 200
HEAD_ROWS = 100
"""How far down a header is looked for, not counting empty rows."""


def check_size(sheet: str, rows: int = 0, cells: int = 0) -> None:
    """Refuse a sheet with more rows or cells than the limits."""
    for count, most, what in ((rows, MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > most:
            raise Refusal(
                f"{sheet} is past the limit of {most:,} {what}: delete what the plan does not "
                "need, or split the workbook."
            )


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


NumberedRows = Iterator[tuple[int, Row]]
Stream = Callable[[list[Merge]], NumberedRows]
"""Yields a sheet's filled rows, and adds its merged ranges to the list. May refuse."""


@dataclass(frozen=True)
class SheetContent:
    numbers: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)

    def stream(self, merges: list[Merge]) -> NumberedRows:
        """Act as the `Stream` of a sheet that has been read whole."""
        merges += self.merges
        return zip(self.numbers, self.rows, strict=True)


class Joined(NamedTuple):
    """Where the cells stand that were added to each line from its parent's own row."""

    width: int
    """The index of the first added cell."""
    parents: Mapping[int, int]
    """By the number of each line, that of its parent."""


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    stream: Stream
    separator: str = ""
    """That of a CSV file. Other sheets have none."""
    warnings: Sequence[Problem] = ()
    """What is in doubt about its text. They are complete once it is read, and matter if it is."""
    joined: Joined | None = None

    @property
    def is_text(self) -> bool:
        """Whether it is a CSV file, where a stray separator shifts the rest of its row."""
        return bool(self.separator)

    @cached_property
    def head(self) -> list[tuple[int, Row]]:
        """The first `HEAD_ROWS` non-empty rows, with their numbers."""
        return list(islice(self.stream([]), HEAD_ROWS))

    def read(self) -> SheetContent:
        """Read all non-empty rows and merged ranges. Refuses as soon as a size limit is passed."""
        content, cells = SheetContent(), 0
        for number, row in self.stream(content.merges):
            content.numbers.append(number)
            content.rows.append(row)
            cells += len(row)
            if cells > MAX_CELLS or len(content.rows) > MAX_ROWS:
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
