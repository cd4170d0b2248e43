"""The rows under a header that hold data: not totals, headings or the text of the page."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from io_excel.reading.cells import Cell, ErrorCell, Row, cell_at, is_dash, text_of
from io_excel.reading.groups import FirstLines, counted_headings, first_lines, plain_headings
from io_excel.reading.headers import Header
from io_excel.reading.locales import number_candidates
from io_excel.reading.names import join_words, quoted
from io_excel.reading.page_text import HEADER_AGAIN, PageText
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.sheet import SheetContent
from io_excel.reading.sums import SumFinder, number_in, times_counted
from io_excel.reading.total_marks import (
    find_marks,
    is_in_margin,
    is_plainly_total,
    mere_codes,
)
from solvers.core.problems import Place, Severity
from solvers.core.schema import Table
from solvers.core.wording import counted

_MERGED = ErrorCell(
    "",
    "part of a merged cell, whose number could be for each part or for all together",
    "Unmerge it, and fill in each cell.",
    "Merged number",
)
_TOTAL, _SUM, _HEADING = "with a total", "with the sum of the rows above", "with a group's heading"
_MOST_NAMED = 6


class TableBody:
    def __init__(
        self, table: Table, header: Header, content: SheetContent, origin: TableOrigin, log: ReadLog
    ) -> None:
        """Take the rows under the header."""
        self._header, self._content, self._roles = header, content, ColumnRoles(table, header)
        self._origin, self._log = origin, log
        self._unit_row: Row | None = None
        self._sure_totals: set[int] = set()  # By row number.
        self.others: dict[int, Row] = {}
        """By row number, the headings and remarks that were left out."""
        self.numbers = content.numbers[header.position + 1 :]
        self.rows = content.rows[header.position + 1 :]

    def drop_non_data_rows(self) -> None:
        """Leave only data, each row with all that holds for it. Logs all that this changes."""
        self._fill_merged_cells()
        self._warn_of_rows_above()
        titles = self._content.rows[: self._header.position]
        page = PageText(self.rows, self.numbers, self._roles, titles)
        left_out = self._drop(page.find(self._unit_row))
        if self._roles.used:
            left_out += self._drop(self._sort_out_groups())
        by_reason = defaultdict(list)
        for number, why, row in sorted(left_out):
            by_reason[why].append((number, row))
            if why not in (_TOTAL, _SUM):
                self.others[number] = row
        for why, rows in by_reason.items():
            is_sure = why == HEADER_AGAIN or all(n in self._sure_totals for n, _ in rows)
            severity = Severity.NOTE if is_sure else Severity.WARNING
            place = _row_place(self._origin, *rows[0])
            self._log.leave_out(place, len(rows), why, _advice(why, rows), severity)

    def leave_out(
        self,
        goes: Sequence[bool],
        index: int,
        why: str,
        advice: str = "",
        severity: Severity = Severity.WARNING,
    ) -> None:
        """Drop the marked rows, and say so at the first one's cell in column `index`."""
        if gone := self._drop({position: why for position, is_gone in enumerate(goes) if is_gone}):
            self._log.leave_out(
                self._origin.at(gone[0][0], index), len(gone), why, advice, severity
            )

    def _drop(self, reasons: Mapping[int, str]) -> list[tuple[int, str, Row]]:
        """Drop the rows at these positions. Returns the number, reason and cells of each."""
        dropped = [(self.numbers[p], why, self.rows[p]) for p, why in reasons.items()]
        if reasons:
            self.numbers = [number for p, number in enumerate(self.numbers) if p not in reasons]
            self.rows = [row for p, row in enumerate(self.rows) if p not in reasons]
        return dropped

    def _sort_out_groups(self) -> dict[int, str]:
        """By position, why each total and heading is no data. Fills in the groups' lines."""
        rows, roles, marks = self.rows, self._roles, find_marks(self.rows)
        codes = mere_codes(rows, marks, roles, self._log.listed_codes)
        marks = {position: mark for position, mark in marks.items() if position not in codes}
        reasons = dict.fromkeys(counted_headings(rows, roles), _HEADING)
        reasons |= {
            p: _TOTAL for p, mark in marks.items() if is_plainly_total(rows[p], mark, roles)
        }
        finder = SumFinder(rows, roles, marks, reasons)
        sums, doubtful = finder.find()
        reasons |= {p: _TOTAL if p in marks or p in finder.guesses else _SUM for p in sums}
        # Once stars in the margin mean a total, they do so also where rounding spoils the sum.
        starred = {p for p, mark in marks.items() if is_in_margin(rows[p], mark, roles)}
        self._sure_totals = {self.numbers[p] for p in reasons if p in starred}
        if not starred.isdisjoint(reasons):
            reasons |= dict.fromkeys(starred, _TOTAL)
        last = len(rows) - 1
        upside_down = {last - position: mark for position, mark in marks.items()}
        below = SumFinder(rows[::-1], roles, upside_down, {last - p for p in reasons}, True).find()
        headings = {last - position for position in below[0]} | plain_headings(rows, roles, reasons)
        for lines in first_lines(rows, roles, reasons, headings):
            self._fill_lines(lines)
        reasons |= dict.fromkeys(headings, _HEADING)

        if last in codes and _may_be_grand_total(rows[last], roles):
            doubtful.add(last)
        doubtful |= starred | {last - position for position in below[1]}
        for position in sorted(doubtful - reasons.keys()):
            self._log.problems.warn(
                _row_place(self._origin, self.numbers[position], rows[position]),
                "this row looks like a subtotal, but may be data, and is counted. If it is a "
                "subtotal, delete it, or export the list without subtotals.",
                "Perhaps a subtotal",
            )
        if reasons.get(last) == _TOTAL and last - 1 not in reasons:
            self._check_grand_total(reasons)
        return reasons

    def _check_grand_total(self, no_data: Collection[int]) -> None:
        """Warn where the only total shows that subtotals which look like data are counted."""
        data = [row for position, row in enumerate(self.rows) if position not in no_data]
        if len(no_data) == 1 and (times := times_counted(self.rows[-1], data, self._roles)) > 1:
            self._log.problems.warn(
                _row_place(self._origin, self.numbers[-1], self.rows[-1]),
                f"the rows add up to {times} times this total, so subtotals may be counted as "
                "data. Export the list without subtotals.",
            )

    def _fill_lines(self, lines: FirstLines) -> None:
        """Copy the parent's cells from each first line to its further lines, with a warning."""
        changed = []
        for position, first in lines.first_of.items():
            row, parent = self.rows[position], self.rows[first]
            blanks = (index for index in lines.columns if cell_at(row, index) is None)
            self.rows[position] = _with_cells(row, {i: cell_at(parent, i) for i in blanks})
            if any(cell_at(row, i) != cell_at(self.rows[position], i) for i in lines.columns):
                changed.append(self.numbers[position])
        if not changed:
            return
        texts = self._header.texts
        taken, blank = (
            join_words(quoted(texts[i]) for i in indexes if any(texts[i : i + 1]))
            for indexes in (lines.columns, lines.left_blank)
        )
        self._log.problems.warn(
            self._origin.at(changed[0], lines.columns[0]),
            f"{counted(len(changed), 'row')} without {taken}, filled in from the line above"
            f"{f', but not {blank}' if blank else ''}. Check {_rows_text(changed)}.",
        )

    def pop_unit_row(self) -> dict[int, str]:
        """Remove a row of units right under the header, if any. Returns its units by column."""
        row = self.rows[0] if self.rows else ()
        units = {i: cell for i in self._roles.amounts if isinstance(cell := cell_at(row, i), str)}
        if (
            all(map(is_dash, units.values()))
            or any(number_candidates(unit) for unit in units.values())
            or any(cell_at(row, index) and not is_dash(row[index]) for index in self._roles.labels)
            or not all(cell is None or isinstance(cell, str) for cell in row)
        ):
            return {}
        self._unit_row = row
        del self.numbers[0], self.rows[0]
        return {index: unit.strip("()[] ") for index, unit in units.items() if not is_dash(unit)}

    def _warn_of_rows_above(self) -> None:
        """Warn of data rows above the header, where sorting a sheet can put them."""
        rows_above = self._content.rows[: self._header.position]
        data_rows = [
            number
            for number, row in zip(self._content.numbers, rows_above, strict=False)
            if self._roles.labels
            and all(cell_at(row, index) for index in self._roles.labels)
            and any(number_in(cell_at(row, index)) for index in self._roles.amounts)
            and not find_marks([row])
        ]
        if data_rows:
            place = self._origin.at(data_rows[0], self._roles.used[0])
            advice = "Move the header up if they count."
            self._log.leave_out(place, len(data_rows), "above the header", advice)

    def _fill_merged_cells(self) -> None:
        """Copy each merged cell's value down its rows, in place.

        A quantity is not copied: the other cells that it covers get the error `_MERGED`.
        """
        for merge in self._content.merges:
            first = bisect_left(self.numbers, merge.top)
            if first == len(self.numbers) or self.numbers[first] != merge.top:
                continue
            value = cell_at(self.rows[first], merge.left)
            if value is None:
                continue
            is_shared = merge.left not in self._roles.quantities
            spread = [i for i in self._header.across if merge.left < i <= merge.right]
            for position in range(first, bisect_right(self.numbers, merge.bottom)):
                filled = {merge.left: value if is_shared else _MERGED} if position > first else {}
                filled |= {} if is_shared else dict.fromkeys(spread, _MERGED)
                self.rows[position] = _with_cells(self.rows[position], filled)


def _may_be_grand_total(row: Row, roles: ColumnRoles) -> bool:
    """Whether a last row with a listed code such as "Total" has a quantity and no other label."""
    return len(roles.labels) == 1 and any(cell_at(row, i) for i in roles.quantities)


def _with_cells(row: Row, filled: Mapping[int, Cell]) -> Row:
    """The row with these cells at their indexes, made longer where it must be."""
    cells = list(row)
    for index, cell in filled.items():
        cells += [None] * (index + 1 - len(cells))
        cells[index] = cell
    return tuple(cells)


def _row_place(origin: TableOrigin, number: int, row: Row) -> Place:
    """The place of the row's first filled cell."""
    return origin.at(number, next(index for index, cell in enumerate(row) if cell is not None))


def _rows_text(numbers: Collection[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {join_words(map(str, numbers), most=_MOST_NAMED)}"


def _advice(why: str, rows: list[tuple[int, Row]]) -> str:
    """What to check about rows that are left out though they do not say that they are no data."""
    where = _rows_text([number for number, _ in rows])
    if why == _SUM:
        return f"If there is data in {where}, fill in the blank cells."
    if why == _HEADING:
        names = (quoted(next(filter(None, map(text_of, row)), "")) for _, row in rows)
        return f"Check that there is no data in {where}: {join_words(names, most=_MOST_NAMED)}."
    return ""
