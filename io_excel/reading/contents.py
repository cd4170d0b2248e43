"""What a sheet's columns hold. A sample answers where it can, so that long lists cost no more."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, islice

from io_excel.reading.cells import Cell, Formatted, Row, cell_at, is_dash
from io_excel.reading.locales import number_candidates

SAMPLE = 200  # Rows.


def is_nothing(cell: Cell) -> bool:
    """Whether the cell is a blank, a dash or 0."""
    if isinstance(cell, str):
        return is_dash(cell) or set(number_candidates(cell).values()) == {0}
    return cell is None or cell == 0


def numbers_under(rows: Sequence[Row], index: int) -> list[float] | None:
    """The column's numbers, with 0 for a blank. None if it holds anything else.

    The file's decimal mark is not settled yet. Unless the column shows it, 1.000 is a thousand.
    """
    cells = [cell_at(row, index) for row in rows]
    known: dict[Cell, float] = {}
    texts: dict[Cell, dict[str, float]] = {}
    for cell in dict.fromkeys(cells):
        if cell is None or is_dash(cell):
            known[cell] = 0.0
        elif isinstance(cell, float):
            known[cell] = cell
        elif isinstance(cell, Formatted) and not isinstance(cell.value, bool):
            known[cell] = cell.value
        elif isinstance(cell, str) and (readings := number_candidates(cell)):
            texts[cell] = readings
        else:
            return None
    mark = next((next(iter(each)) for each in texts.values() if len(each) == 1), "")
    known |= {cell: each.get(mark, max(each.values(), key=abs)) for cell, each in texts.items()}
    return [known[cell] for cell in cells]


class Contents:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows, self.sample = rows, rows[:: len(rows) // SAMPLE + 1]
        self._distinct: dict[int, list[Cell]] = {}

    def distinct(self, index: int) -> list[Cell]:
        """The different cells of the whole column."""
        if index not in self._distinct:
            cells = [row[index] if index < len(row) else None for row in self.rows]
            self._distinct[index] = list(dict.fromkeys(cells))
        return self._distinct[index]

    def sampled(self, index: int) -> list[Cell]:
        """The different cells of the sample."""
        return list(dict.fromkeys(cell_at(row, index) for row in self.sample))

    def distinct_if(self, index: int, fits: Callable[[Cell], bool]) -> list[Cell]:
        """The different cells of the whole column if they all fit, or else none."""
        fit = all(map(fits, self.sampled(index))) and all(map(fits, self.distinct(index)))
        return self.distinct(index) if fit else []

    def telling_rows(self, index: int) -> Sequence[Row]:
        """The sample, with some rows that fill the column if the sample has none."""
        if not all(map(is_nothing, self.sampled(index))):
            return self.sample
        filled = {cell for cell in self.distinct(index) if not is_nothing(cell)}
        rows = (row for row in self.rows if cell_at(row, index) in filled) if filled else ()
        return [*self.sample, *islice(rows, SAMPLE)]

    def repeats(self, index: int, other: int) -> bool:
        """Whether the two columns hold the same."""
        rows = chain(self.sample, self.rows)
        return all(cell_at(row, index) == cell_at(row, other) for row in rows)
