"""The rows under a header that hold data: not totals, repeated headers or remarks."""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from functools import lru_cache

from io_excel.reading.cells import Cell, ErrorCell, Row, cell_at, is_dash, text_of
from io_excel.reading.headers import Header
from io_excel.reading.locales import number_candidates
from io_excel.reading.names import fold, name_key
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.sheet import SheetContent
from solvers.core.schema import Kind, Table

_TOTAL = (
    r"(?:(?:grand|sub|overall)[- ]?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|zwischensumme"
    r"|ergebnis|totaal|totale|total general|sous-total|somme|suma|soma"
)
_BARE_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W*")
_NAMED_TOTAL = re.compile(rf"\W*(?:{_TOTAL})[ :].*|.* (?:{_TOTAL})\W*")
_REMARK = re.compile(
    r"\W{3,}|[*#] .*|(?:notes?|sources?|remarks?|comments?) ?:.*|page [0-9]+.*"
    r"|\W*end of (?:report|list|data|file).*"
    r"|(?:printed|generated|exported|created|prepared)(?::| by | on | at | [0-9]).*"
    r"|\(?[0-9,.]+ (?:rows?|records?|items?|lines?)\b.*"
)
_MERGED = ErrorCell(
    "",
    "part of a merged cell, whose number could be for each part or for all together",
    "Unmerge it, and fill in each cell.",
    "Merged number",
)
_MAX_LABEL_LENGTH = 200  # A longer text is no label, and slow to match.
_MAX_CODE_WORDS = 3  # A lone text with more is a sentence.


def is_total_word(text: str) -> bool:
    """Whether the text reads as the label of a total, alone or with a name, in any case."""
    return bool(_BARE_TOTAL.fullmatch(fold(text)) or _NAMED_TOTAL.fullmatch(fold(text)))


@lru_cache(maxsize=4096)
def _is_total_label(cell: Cell) -> bool:
    """Whether the cell is a short text that reads as the label of a total."""
    return isinstance(cell, str) and len(cell) < _MAX_LABEL_LENGTH and is_total_word(cell)


class TableBody:
    def __init__(self, table: Table, header: Header, content: SheetContent) -> None:
        """Take the rows under the header, and sort the columns into amounts, labels and texts."""
        self._table, self._header = table, header
        self._titles = set(content.rows[: header.position])
        self._content = content
        self.numbers = content.numbers[header.position + 1 :]
        self.rows = content.rows[header.position + 1 :]
        columns = {index: table.column(name) for name, index in header.columns.items()}
        ambiguous = [index for indexes in header.ambiguous.values() for index in indexes]
        self._used = sorted({*columns, *header.across, *ambiguous})
        self._amounts = [i for i in self._used if i not in columns or columns[i].kind.is_numeric]
        self._labels = [i for i, c in columns.items() if c.required and not c.kind.is_numeric]
        self._texts = [i for i, c in columns.items() if not c.kind.is_numeric]
        self._free_codes = [
            i for i, c in columns.items() if c.kind is Kind.CODE and not c.refers_to
        ]
        self._required = sum(column.required for column in table.columns)
        # A price or a lead time holds for each row that it is merged over. A quantity may not.
        self._quantities = {*header.across} | {
            index
            for index, column in columns.items()
            if column.kind in (Kind.NUMBER, Kind.WHOLE)
            and not (column.unit or column.name in table.key)
        }

    def drop_non_data_rows(self, origin: TableOrigin, log: ReadLog) -> None:
        """Fill merged cells, then drop and log totals, repeated headers and remarks."""
        self._fill_merged_cells()
        self._warn_of_rows_above(origin, log)
        left_out: dict[str, list[int]] = defaultdict(list)
        numbers: list[int] = []
        rows: list[Row] = []
        for position, (number, row) in enumerate(zip(self.numbers, self.rows, strict=True)):
            why = None if self._is_clearly_data(row) else self._reason_to_drop(position, rows)
            if why is None:
                numbers.append(number)
                rows.append(row)
            else:
                left_out[why].append(position)
        for why, positions in left_out.items():
            row = self.rows[positions[0]]
            index = next(index for index, cell in enumerate(row) if cell is not None)
            log.leave_out(origin.at(self.numbers[positions[0]], index), len(positions), why)
        self.numbers, self.rows = numbers, rows

    def pop_unit_row(self) -> dict[int, str]:
        """Remove a row of units right under the header, if any. Returns its units by column."""
        row = self.rows[0] if self.rows else ()
        units = {i: cell for i in self._amounts if isinstance(cell := cell_at(row, i), str)}
        if (
            all(map(is_dash, units.values()))
            or any(number_candidates(unit) for unit in units.values())
            or any(cell_at(row, index) and not is_dash(row[index]) for index in self._labels)
            or not all(cell is None or isinstance(cell, str) for cell in row)
        ):
            return {}
        del self.numbers[0], self.rows[0]
        return {index: unit.strip("()[] ") for index, unit in units.items() if not is_dash(unit)}

    def _warn_of_rows_above(self, origin: TableOrigin, log: ReadLog) -> None:
        """Warn of data rows above the header, where sorting a sheet can put them."""
        rows_above = self._content.rows[: self._header.position]
        data_rows = [
            number
            for number, row in zip(self._content.numbers, rows_above, strict=False)
            if self._labels
            and all(cell_at(row, index) for index in self._labels)
            and any(_number_or_zero(cell_at(row, index)) for index in self._amounts)
            and not any(map(_is_total_label, row))
        ]
        if data_rows:
            place = origin.at(data_rows[0], self._used[0])
            advice = "Move the header up if they count."
            log.leave_out(place, len(data_rows), "above the header", advice)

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
            is_shared = merge.left not in self._quantities
            spread = [i for i in self._header.across if merge.left < i <= merge.right]
            for position in range(first, bisect_right(self.numbers, merge.bottom)):
                filled = {merge.left: value if is_shared else _MERGED} if position > first else {}
                filled |= {} if is_shared else dict.fromkeys(spread, _MERGED)
                cells = list(self.rows[position])
                for index, cell in filled.items():
                    cells += [None] * (index + 1 - len(cells))
                    cells[index] = cell
                self.rows[position] = tuple(cells)

    def _is_clearly_data(self, row: Row) -> bool:
        """The quick test that nearly every row passes: all labels are filled, and none a total."""
        if len(self._labels) < 2:
            return False
        for index in self._labels:
            if index >= len(row) or row[index] is None or _is_total_label(row[index]):
                return False
        return not self._repeats_header_or_title(row)

    def _repeats_header_or_title(self, row: Row) -> bool:
        """Whether the row repeats the header in the used columns, or a title row above it."""
        header = self._header
        for index in self._used:
            cell = cell_at(row, index)
            if cell != header.cells[index] and not (
                isinstance(cell, str) and name_key(cell) == name_key(header.texts[index])
            ):
                return bool(self._titles) and row in self._titles
        return bool(self._used)

    def _reason_to_drop(self, position: int, above: list[Row]) -> str | None:
        """Why that row is no data, in words such as "with a total". None for a row to keep."""
        row = self.rows[position]
        if not self._used:
            return None
        if self._repeats_header_or_title(row):
            return "with the header or the title again"
        if all(cell_at(row, index) is None or is_dash(row[index]) for index in self._used):
            return "with nothing in the table's columns"
        if self._is_total(row, above):
            return "with a total"
        return "with only a remark" if self._is_remark(position) else None

    def _is_total(self, row: Row, above: list[Row]) -> bool:
        """Whether the row is a total. The word alone is not enough: Total is also a supplier."""
        at = next((index for index, cell in enumerate(row) if _is_total_label(cell)), None)
        if at is None:
            return False
        others = [cell_at(row, index) for index in self._labels if index != at]
        if (others or at not in self._labels) and None not in others:
            return False
        is_alone = not any(cell_at(row, index) for index in self._texts if index != at)
        could_be_code = at in self._free_codes and at > min(self._labels, default=at)
        is_bare = _BARE_TOTAL.fullmatch(fold(text_of(row[at])))
        if is_alone and not could_be_code and (others or is_bare):
            return True
        return self._sums_rows_above(row, above, fewest=1 if others else 2)

    def _sums_rows_above(self, row: Row, above: list[Row], fewest: int) -> bool:
        """Whether the row's numbers are the sums of the `fewest` or more rows just above it."""
        targets = {i: _number_or_zero(row[i]) for i in self._amounts if cell_at(row, i) is not None}
        sums = dict.fromkeys(targets, 0.0)
        for count, earlier in enumerate(reversed(above) if any(targets.values()) else (), 1):
            for index in sums:
                sums[index] += _number_or_zero(cell_at(earlier, index))
            if count >= fewest and all(math.isclose(sums[i], targets[i]) for i in sums):
                return True
            if any(sums[index] > targets[index] * (1 + 1e-9) for index in sums):
                break
        return False

    def _is_remark(self, position: int) -> bool:
        """Whether the row at `position` is a note, a page footer or a line of dashes."""
        row, numbers = self.rows[position], self.numbers
        first, *rest = (cell for cell in row if cell is not None)
        if not isinstance(first, str):
            return False
        if all(isinstance(cell, str) and not cell.strip("-=_+ ") for cell in (first, *rest)):
            return True
        if any(cell_at(row, i) not in (None, first) for i in self._used):
            return False
        stands_apart = position > 0 and numbers[position] > numbers[position - 1] + 1
        if _REMARK.fullmatch(fold(first)):
            # Where one cell is a whole row, "# 12 screw" is likelier a material.
            return stands_apart or self._required > 1 or not any(map(str.isalpha, first))
        return stands_apart and self._required > 1 and len(first.split()) > _MAX_CODE_WORDS


def _number_or_zero(cell: Cell) -> float:
    """The cell's number, or the first reading of a text as one. Anything else gives 0."""
    if isinstance(cell, str):
        return next(iter(number_candidates(cell).values()), 0.0)
    return cell if isinstance(cell, float) else 0.0
