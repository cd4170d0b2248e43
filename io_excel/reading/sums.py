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

from io_excel.reading.cells import Cell, Formatted, Row, cell_at, column_cells, is_dash, text_of
from io_excel.reading.locales import COMMA, POINT, number_candidates
from io_excel.reading.names import code_key
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.total_guesses import guess_labels, label_word
from io_excel.reading.total_marks import Mark

_DECIMAL_MARKS = (
    POINT,
    COMMA,
)  # The file's own is not settled yet, so both are tried.
_MAX_MISSES = 20  # Of rows that look alike. Each try may read every row above it.
_TOLERANCE = 1e-9
_ROUNDING = 1e-3  # The share by which a total with no code or date at all may be off.
_MOST_ROUNDING = 1e-2  # The share by which rounded decimals may put any other sum off.
_MANY = 5  # So many sums of several rows are no chance, whatever else looks like them.
_RUNS_PER_MISS = 10
_MOST = 0.8


class _Look(NamedTuple):
    blanks: tuple[int, ...]
    marked: int | None
    word: Cell = None
    """What stands in the marked column, where it is only guessed to mean a total."""


class _Run(NamedTuple):
    """The rows that a total adds up."""

    first: int
    is_telling: bool
    """It has several rows, or is the whole table."""


@dataclass
class _Tally:
    runs: dict[int, _Run] = field(default_factory=dict)
    misses: list[int] = field(default_factory=list)
    apart: list[int] = field(default_factory=list)
    """Rows that prove nothing either way, such as those of a material without lots."""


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
    return (cell if isinstance(cell, float) else number_in(cell) or 0) < 0


def is_negative(cell: Cell) -> bool:
    return _may_be_negative(cell) and (number_in(cell) or 0) < 0


def _is_equal(one: float, other: float, within: float = _TOLERANCE) -> bool:
    return math.isclose(one, other, rel_tol=within, abs_tol=_TOLERANCE)


def _is_rounded(summed: float, stated: float, parts: Sequence[float]) -> bool:
    """Whether rounding the parts to the decimals that they show can explain the difference."""
    if len(parts) < 2 or not _is_equal(summed, stated, _MOST_ROUNDING):
        return False
    decimals = max(len(f"{n:.6f}".rstrip("0").partition(".")[2]) for n in (*parts, stated))
    return decimals > 0 and abs(summed - stated) <= (len(parts) + 1) / 2 / 10**decimals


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
            proven = []
            for look, tally in tallies.items():
                if tally.runs and self._is_proven(look, tally, covered):
                    totals |= tally.runs.keys()
                    proven.append(look)
                elif tally.runs:
                    doubtful |= self._doubts(look, tally)
                    looks = {p: each for p, each in looks.items() if each != look}
            # Rows that were wrongly left out of a larger sum may have hidden it.
            if len(totals) == sum(len(tally.runs) for tally in tallies.values()):
                break
        for look in proven:
            if look.marked is None and not self._lacks_label(look):
                totals |= self._plain_sums(tallies[look])
            if (look.marked is None or look.word) and not self._lacks_label(look):
                doubtful |= set(filter(self._ends_group, tallies[look].misses))
        return totals, doubtful - totals

    def _doubts(self, look: _Look, tally: _Tally) -> set[int]:
        """Of rows that add up without proof, those that do so too well to pass in silence."""
        if self._lacks_label(look) or len(tally.misses) > 2 * len(tally.runs):
            return set()
        # A list with subtotals has them in nearly every group, and not only beside single lots.
        is_telling = look.marked is not None or any(run.is_telling for run in tally.runs.values())
        if not is_telling and self._rows_explained(tally) < _MOST * len(self.rows):
            return set()
        if len(tally.runs) > max(1, len(tally.misses)):
            return {*tally.runs}
        if tally.misses and look.marked is not None and len(tally.runs) == 1:
            return set()
        return {p for p, run in tally.runs.items() if run.is_telling or p in self.marks}

    def _plain_sums(self, tally: _Tally) -> set[int]:
        """In a list that has subtotals, those of the groups whose own rows have the same blanks."""
        return {p for p in tally.apart if self._ends_group(p) and self._sum_above(p)}

    def _ends_group(self, position: int) -> bool:
        below = position + 1
        return (
            below in self._totals
            or below == len(self.rows)
            or self.roles.lacks_label(self.rows[below])
            or not self.roles.shares_labels(self.rows[position], self.rows[below])
        )

    @cached_property
    def guesses(self) -> dict[int, int]:
        """By position, the column of a word that may mean a total."""
        return {
            position: index
            for position, index in guess_labels(self.rows, self.roles).items()
            if position not in self.marks
            and not (self.is_reversed and cell_at(self.rows[position - 1], index) is None)
        }

    @cached_property
    def _gapped(self) -> list[int]:
        """The positions of the rows with a blank."""
        rows, width = self.rows, len(self.roles.header.texts)
        # `all` is much quicker than `in`, and nearly every row passes it.
        return [p for p, r in enumerate(rows) if len(r) < width or (not all(r) and None in r)]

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
        guesses = self.guesses
        for position in sorted({*self._gapped, *self.marks, *guesses}.difference(self.known)):
            row = self.rows[position]
            if mark := self.marks.get(position):
                looks[position] = _Look(_blanks(row, columns), mark.column)
            elif position in guesses:
                index = guesses[position]
                looks[position] = _Look(
                    _blanks(row, roles.labels), index, label_word(row, index, roles)
                )
            else:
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
        self._totals, is_plain = set(self.known), dict[_Look, bool]()
        for position, look in looks.items():
            tally = tallies[look]
            if len(tally.misses) > _MAX_MISSES + len(tally.runs):
                continue
            if look not in is_plain:
                is_plain[look] = look.marked is None and not self._lacks_label(look)
            if is_plain[look] and self._is_apart(position, looks.get(position - 1) is look):
                tally.apart.append(position)
            elif run := self._run_of(position):
                tally.runs[position] = run
                self._totals.add(position)
            else:
                tally.misses.append(position)
        return tallies

    def _is_apart(self, position: int, is_like_above: bool) -> bool:
        """Whether the row opens its group, or follows data with the same blanks."""
        above = position - 1
        if is_like_above and above not in self._totals:
            return True
        while above in self._totals:
            above -= 1
        return above < 0 or not self.roles.shares_labels(self.rows[position], self.rows[above])

    def _covered(self, tallies: Mapping[_Look, _Tally]) -> set[int]:
        """The positions without which a larger total adds up."""
        runs = {p: run for tally in tallies.values() for p, run in tally.runs.items()}
        if runs:
            runs |= {p: run for p in self.marks if p in self.known and (run := self._run_of(p))}
        return {inner for p, run in runs.items() for inner in range(run.first, p)}

    def _is_proven(self, look: _Look, tally: _Tally, covered: Collection[int]) -> bool:
        """Whether the rows of this look that add up do so too often for chance."""
        runs, misses = tally.runs, len(tally.misses)
        telling = sum(run.is_telling for run in runs.values())
        is_covered = any(position in covered for position in runs)
        is_marked = look.marked is not None and not look.word
        if is_marked and not self.roles.has_header(look.marked or 0):
            return len(runs) >= misses
        if self._lacks_label(look):
            is_usual = len(runs) > misses
            return is_marked or (is_usual and (telling > 0 or is_covered or len(runs) > 1))
        # A word with a number may well name a lot, so equal single rows prove nothing.
        is_numbered = look.word and look.word != self.rows[min(runs)][look.marked or 0]
        if misses * _RUNS_PER_MISS > len(runs) or (is_numbered and not telling):
            return False
        is_throughout = self._rows_explained(tally) >= len(self.rows)
        if is_covered or telling >= _MANY or (is_throughout and len(runs) >= 2 * _MANY):
            return True
        if is_marked:
            return telling > 0
        return telling > 0 and not tally.apart and len(runs) >= self._runs_needed(look, min(runs))

    def _rows_explained(self, tally: _Tally) -> int:
        """How many rows have the look, are added up by one that has, or are known to be no data."""
        in_runs = sum(position - run.first + 1 for position, run in tally.runs.items())
        return in_runs + len(tally.apart) + len(tally.misses) + len(self.known)

    def _runs_needed(self, look: _Look, example: int) -> int:
        """How many sums prove a look. A planner leaves a note blank sooner than a lot."""
        above = self.rows[example - 1]
        signs = {i for i in look.blanks if cell_at(above, i) is not None}
        signs |= {look.marked} if look.marked is not None else set()
        if not signs.isdisjoint(self.roles.used):
            return 2
        return 3 if len(signs) > 1 else _MANY

    def _run_of(self, position: int) -> _Run | None:
        """The rows above whose sum the row is, if there are such."""
        row, mark = self.rows[position], self.marks.get(position)
        nearest = next((p for p in range(position - 1, -1, -1) if p not in self._totals), None)
        if nearest is None:
            return None
        if position in self.guesses:
            return self._sum_above(position, self.guesses[position])
        if not self._stands_out(row, mark, self.rows[nearest]):
            return None
        return self._sum_above(position, mark.column if mark else None)

    def _sum_above(self, position: int, marked: int | None = None) -> _Run | None:
        """The same however the row looks. Its cell in the `marked` column is passed over."""
        row, roles = self.rows[position], self.roles
        filled = {
            index: cell
            for index, cell in enumerate(row)
            if cell is not None and not is_dash(cell) and index != marked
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
        parts: dict[int, list[float]] = {index: [] for index in targets}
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
            if may_stop and all(
                _is_equal(sums[i], targets[i], within) or _is_rounded(sums[i], targets[i], parts[i])
                for i in sums
            ):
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
                    parts[index].append(number_in(cell_at(earlier, index), decimal) or 0.0)
                    sums[index] += parts[index][-1]
                    excess = sums[index] - targets[index]
                    if excess > abs(targets[index]) * _MOST_ROUNDING and index not in self._signed:
                        return None
        return None

    @cached_property
    def _signed(self) -> set[int]:
        """The columns with a negative amount, in which a sum that is too large may yet fall."""
        columns = {i: set(column_cells(self.rows, i)) for i in self.roles.amounts}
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
