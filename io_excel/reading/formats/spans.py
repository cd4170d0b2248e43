"""Rows that are listed cell by cell, where a merged cell pushes the later ones to the right."""

from __future__ import annotations

from io_excel.reading.cells import Cell
from io_excel.reading.sheet import Merge, SheetContent, check_size
from solvers.core.file_limits import MAX_COLUMNS
from solvers.core.problems import Refusal


class SpannedRows:
    def __init__(self, name: str) -> None:
        self.content = SheetContent()
        self.number, self.index = 1, 0
        """Where the next cell goes. A format that skips columns sets the index."""
        self._name, self._size = name, 0
        self._row: list[Cell] = []
        self._from_above: list[Merge] = []

    def add(self, cell: Cell, down: int = 1, across: int = 1) -> None:
        """Put a cell that covers so many rows and columns into the row's next free place."""
        for merge in self._from_above:
            if merge.left <= self.index <= merge.right:
                self.index = merge.right + 1
        if cell is not None:
            if not len(self._row) <= self.index < MAX_COLUMNS:
                raise Refusal(
                    f"Row {self.number} of {self._name} has a cell outside the sheet: export "
                    "the file again."
                )
            self._row += [None] * (self.index - len(self._row))
            self._row.append(cell)
        if down > 1 or across > 1:
            merge = Merge(self.number, self.index, self.number + down - 1, self.index + across - 1)
            if cell is not None:
                self.content.merges.append(merge)
            if down > 1:
                self._from_above = sorted([*self._from_above, merge], key=lambda each: each.left)
        self.index += across

    def end_row(self) -> None:
        """Keep the row if it holds something, and move to the next. Refuses too large a sheet."""
        if self._row:
            self.content.numbers.append(self.number)
            self.content.rows.append(tuple(self._row))
            self._size += len(self._row)
            check_size(self._name, len(self.content.rows), self._size)
        self._row = []
        self.move_to(self.number + 1)

    def move_to(self, number: int) -> None:
        """Go to the start of that row."""
        self.number, self.index = number, 0
        self._from_above = [merge for merge in self._from_above if merge.bottom >= number]
