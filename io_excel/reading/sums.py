"""Rows that only repeat the sum of the rows next to them, with or without saying so.

One row may equal a sum by chance. So rows are judged together with all that look like them, and
the more a row looks like data, the more proof it takes.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from io_excel.reading.cells import Cell, Formatted, Row, cell_at, is_dash, text_of
from io_excel.reading.locales import COMMA, POINT, number_candidates
from io_excel.reading.names import code_key
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.total_marks import Mark

_DECIMAL_MARKS = (
    POINT,
    COMMA,
)  # The file's own is not settled yet, so both are tried.
_MAX_MISSES = 20  # Of rows that look alike. Each try may read every row above it.
_TOLERANCE = 1e-9
_ROUNDING = 1e-3  # The share by which a total with no code or date at all may be off.


class _Look(NamedTuple):
    blanks: tuple[int, ...]
    marked: int | None


class _Run(NamedTuple):
    """The rows that a total adds up."""

    first: int
    is_telling: bool
    """It has several rows, or is the whole table."""


@dataclass
class _Tally:
    runs: dict[int, _Run] = field(default_factory=dict)
    misses: int = 0


@lru_cache(maxsize=1 << 16)
def number_in(cell: Cell, mark: str = POINT) -> float | None:
    """The cell's number. A text is read with that decimal mark where it can be."""
    if isinstance(cell, str):
        readings = number_candidates(cell)
        return readings.get(mark, next(iter(readings.values()), None))
    if isinstance(cell, Formatted):
        return float(cell.value)
    return cell if isinstance(cell, float) else None


def _blanks(row: Row, columns: Sequence[int]) -> tuple[int, ...]:
    return tuple(index for index in columns if cell_at(row, index) is None)


def _may_be_negative(cell: Cell) -> bool:
    """A quick test, which does not read a text's number."""
    if isinstance(cell, str):
        return any(sign in cell for sign in "-(\u2212\u2013")
    return (number_in(cell) or 0) < 0


def _is_equal(one: float, other: float, within: float = _TOLERANCE) -> bool:
    return math.isclose(one, other, rel_tol=within, abs_tol=_TOLERANCE)


@dataclass
class SumFinder:
    rows: Sequence[Row]
    roles: ColumnRoles
    marks: Mapping[int, Mark]
    known: Collection[int]
    """The positions of the rows that are already known to be no data."""
    is_reversed: bool = False
    """The rows are upside down, to find headings. Only a heading may name what its rows omit."""
    _totals: set[int] = field(default_factory=set, init=False)

    def find(self) -> tuple[set[int], set[int]]:
        """The positions of the sums of the rows above them, and of the rows that only may be."""
        looks, doubtful = self._looks(), set[int]()
        while True:
            tallies = self._try(looks)
            totals: set[int] = set()
            covered = self._covered(tallies)
            for look, tally in tallies.items():
                if tally.runs and self._is_proven(look, tally, covered):
                    totals |= tally.runs.keys()
                elif tally.runs:
                    if not (tally.misses or self._lacks_label(look)):
                        runs = tally.runs.items()
                        doubtful |= {p for p, run in runs if run.is_telling or p in self.marks}
                    looks = {p: each for p, each in looks.items() if each != look}
            # Rows that were wrongly left out of a larger sum may have hidden it.
            if len(totals) == sum(len(tally.runs) for tally in tallies.values()):
                return totals, doubtful

    def _looks(self) -> dict[int, _Look]:
        """By position, the blanks and the mark of each row that could be a sum."""
        roles, table = self.roles, self.roles.table
        if not roles.quantities and not self.marks:
            return {}
        width = len(roles.header.texts)
        columns = [index for index in range(width) if index not in roles.header.across]
        # Where rows have a key, a total with all its labels is a conflict, and is reported as one.
        telling = set(roles.labels if table.key or table.is_plan else columns)
        looks, blanks_of = {}, dict[tuple[type, ...], _Look | None]()
        for position, row in enumerate(self.rows):
            if position in self.known:
                continue
            if mark := self.marks.get(position):
                looks[position] = _Look(_blanks(row, columns), mark.column)
            elif len(row) < width or None in row:
                # The cells' types are the quickest key for rows with the same blanks.
                if (types := tuple(map(type, row))) not in blanks_of:
                    blanks = _blanks(row, columns)
                    blanks_of[types] = None if telling.isdisjoint(blanks) else _Look(blanks, None)
                if look := blanks_of[types]:
                    looks[position] = look
        return looks

    def _lacks_label(self, look: _Look) -> bool:
        return any(index in look.blanks for index in self.roles.labels)

    def _try(self, looks: Mapping[int, _Look]) -> dict[_Look, _Tally]:
        """Try each row as a sum, taking those before it that add up to be no data."""
        tallies: dict[_Look, _Tally] = defaultdict(_Tally)
        self._totals = set(self.known)
        for position, look in looks.items():
            tally = tallies[look]
            if tally.misses > _MAX_MISSES:
                continue
            if run := self._run_of(position):
                tally.runs[position] = run
                self._totals.add(position)
            else:
                tally.misses += 1
        return tallies

    def _covered(self, tallies: Mapping[_Look, _Tally]) -> set[int]:
        """The positions without which a larger total adds up."""
        runs = {p: run for tally in tallies.values() for p, run in tally.runs.items()}
        if runs:
            runs |= {p: run for p in self.marks if p in self.known and (run := self._run_of(p))}
        return {inner for p, run in runs.items() for inner in range(run.first, p)}

    def _is_proven(self, look: _Look, tally: _Tally, covered: Collection[int]) -> bool:
        """Whether the rows of this look that add up do so too often for chance."""
        runs = tally.runs
        is_telling = any(run.is_telling for run in runs.values())
        is_covered = any(position in covered for position in runs)
        is_marked, is_repeated = look.marked is not None, len(runs) > 1
        if look.marked is not None and not self.roles.has_header(look.marked):
            return len(runs) >= tally.misses
        if self._lacks_label(look):
            is_usual = len(runs) > tally.misses
            return is_marked or (is_usual and (is_telling or is_covered or is_repeated))
        return not tally.misses and (is_covered or (is_telling and (is_marked or is_repeated)))

    def _run_of(self, position: int) -> _Run | None:
        """The rows above whose sum the row is, if there are such."""
        row, mark, roles = self.rows[position], self.marks.get(position), self.roles
        nearest = next((p for p in range(position - 1, -1, -1) if p not in self._totals), None)
        if nearest is None or not self._stands_out(row, mark, self.rows[nearest]):
            return None
        filled = {
            index: cell
            for index, cell in enumerate(row)
            if cell is not None and not is_dash(cell) and not (mark and mark.column == index)
        }
        amounts = [index for index in roles.amounts if index in filled]
        others = {i: code_key(text_of(cell)) for i, cell in filled.items() if i not in amounts}
        for decimal in _DECIMAL_MARKS if amounts else ():
            targets = {i: n for i in amounts if (n := number_in(row[i], decimal)) is not None}
            if len(targets) == len(amounts) and (
                run := self._add_up(position, targets, others, decimal)
            ):
                return run
        return None

    def _stands_out(self, row: Row, mark: Mark | None, neighbour: Row) -> bool:
        """Whether the row has a mark that is no mere name, or a blank that its neighbour fills."""
        roles = self.roles
        if mark is None or cell_at(neighbour, mark.column) == row[mark.column]:
            return any(
                cell is not None and cell_at(row, index) is None
                for index, cell in enumerate(neighbour)
                if index not in roles.header.across
            )
        if roles.lacks_label(row) or roles.labels == [mark.column]:
            return True
        if mark.name:
            return code_key(mark.name) in (code_key(text_of(cell)) for cell in neighbour)
        return mark.column not in roles.free_codes

    def _add_up(
        self, position: int, targets: Mapping[int, float], others: Mapping[int, str], decimal: str
    ) -> _Run | None:
        """Add up the rows above that share the row's `others` cells, until they give `targets`.

        Unless the row is marked, its run must begin where a group does.
        """
        roles, row = self.roles, self.rows[position]
        # A number in a column of the planner's own may be a sum or a mean.
        shared = {i: k for i, k in others.items() if i in roles.texts or number_in(row[i]) is None}
        sums, count, first = dict.fromkeys(targets, 0.0), 0, position
        is_nameless = not any(cell_at(row, index) for index in roles.labels)
        within = _ROUNDING if is_nameless else _TOLERANCE
        unseen = set() if self.is_reversed else shared.keys() - {roles.unit}
        for above in range(position - 1, -2, -1):
            earlier = self.rows[above] if above >= 0 else ()
            keys = {i: code_key(text_of(cell_at(earlier, i))) for i in shared}
            differing = {i for i, key in keys.items() if key and key != shared[i]}
            is_total = above in self._totals
            is_end = above < 0 or (not is_total and bool(differing - {roles.unit}))
            may_stop = count and not unseen and (is_end or is_total or position in self.marks)
            if may_stop and all(_is_equal(sums[i], targets[i], within) for i in sums):
                is_whole = above < 0 and is_nameless
                own = (code_key(text_of(cell_at(self.rows[first], i))) for i in others)
                if count > 1 or all(
                    k in ("", o) for k, o in zip(own, others.values(), strict=True)
                ):
                    return _Run(first, any(targets.values()) and (count > 1 or is_whole))
            if is_end:
                break
            if not (is_total or differing):
                count, first, unseen = count + 1, above, {i for i in unseen if not keys[i]}
                for index in sums:
                    sums[index] += number_in(cell_at(earlier, index), decimal) or 0.0
                    excess = sums[index] - targets[index]
                    if excess > abs(targets[index]) * within and index not in self._signed:
                        return None
        return None

    @cached_property
    def _signed(self) -> set[int]:
        """The columns with a negative amount, in which a sum that is too large may yet fall."""
        columns = {i: {cell_at(row, i) for row in self.rows} for i in self.roles.amounts}
        return {i for i, cells in columns.items() if any(map(_may_be_negative, cells))}


def times_counted(total: Row, rows: Sequence[Row], roles: ColumnRoles) -> int:
    """How many times the rows hold their grand total: 2 if they hide one level of subtotals."""
    index = next((i for i in roles.required if i in roles.quantities), None)
    if index is None or not rows:
        return 1
    for decimal in _DECIMAL_MARKS:
        upwards = (number_in(cell_at(row, index), decimal) or 0.0 for row in reversed(rows))
        last = summed = next(upwards)
        # The last row would be such a subtotal. Most tables fail that within a few rows.
        while summed < 2 * last * (1 - _TOLERANCE):
            summed += next(upwards, math.inf)
        stated = number_in(cell_at(total, index), decimal)
        if stated and _is_equal(summed, 2 * last):
            times = (summed + sum(upwards)) / stated
            if math.isfinite(times) and _is_equal(times, round(times)):
                return round(times)
    return 1
