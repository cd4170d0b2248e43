"""Rows that belong to the page and not to the table: headers, titles, legends and remarks."""

from __future__ import annotations

import re
from collections.abc import Sequence

from io_excel.reading.cells import Cell, Row, cell_at, column_cells, is_dash, text_of
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import fold, name_key
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.suggestions import NEARLY, name_similarity
from io_excel.reading.sums import number_in
from solvers.core.schema import Kind

_REMARK = re.compile(
    r"\W{3,}|[*#] .*|(?:notes?|sources?|remarks?|comments?) ?:.*|(?:page|seite):? [0-9]+.*"
    r"|\W*(?:end of (?:report|list|data|file)|ende der liste).*"
    r"|(?:printed|generated|exported|created|prepared|gedruckt|erstellt)"
    r"(?::| by | on | at | am | von | [0-9]).*"
    r"|\(?[0-9,.]+ (?:rows?|records?|items?|lines?|zeilen|datensatze)\b.*"
)
_FIELD_TYPE = re.compile(
    r"(?:text|string|(?:n?var)?char|code|data|link|select|numc|unit|date|datetime|dats|datum"
    r"|float|double|decimal|dec|number|numeric|zahl|int|integer|quan|curr|currency|boolean"
    r"|mandatory|required|optional|pflicht(?:feld)?|yes|no|[dmyjt./-]{8,10})[ 0-9(),\[\]]*"
)
_FIELD_NAME = re.compile(r"[A-Z]{5}(?:_[A-Z]+)*|[a-z]+(?:_[a-z]+)+")  # As in LABST and item_code.
_MAX_CODE_WORDS = 3  # A text with more is a sentence.
HEADER_AGAIN = "with the header or the title again"


class PageText:
    def __init__(
        self, rows: Sequence[Row], numbers: Sequence[int], roles: ColumnRoles, titles: Sequence[Row]
    ) -> None:
        """Take the rows under the header with their numbers, and the `titles` above it."""
        self._rows, self._numbers, self._roles, self._titles = rows, numbers, roles, titles
        self._required = sum(column.required for column in roles.table.columns)

    def find(self, unit_row: Row | None) -> dict[int, str]:
        """By position, why each such row is no data, in words such as "with only a remark"."""
        rows, roles = self._rows, self._roles
        if not roles.used:
            return {}
        legend = next((p for p, row in enumerate(rows) if not self._describes(row)), len(rows))
        found = dict.fromkeys(range(legend), "describing the columns")
        repeated = {*self._titles, *rows[:legend], unit_row}
        first = roles.used[0]
        openers = {c for c in set(column_cells(rows, first)) if self._is_header_cell(c, first)}
        suspects = self._suspects({*openers, *(cell_at(row, first) for row in repeated if row)})
        for position in (each for each in suspects if each >= legend):
            row = rows[position]
            may_be_header = openers and cell_at(row, first) in openers
            if may_be_header and all(self._is_header_cell(cell_at(row, i), i) for i in roles.used):
                found |= dict.fromkeys((*self._titles_before(position), position), HEADER_AGAIN)
            elif row in repeated:
                found[position] = HEADER_AGAIN
            elif self._has_two_facts(row):
                continue
            elif all(cell_at(row, index) is None or is_dash(row[index]) for index in roles.used):
                found[position] = "with nothing in the table's columns"
            elif self._is_remark(position):
                found[position] = "with only a remark"
        return found

    def _suspects(self, openers: set[Cell]) -> Sequence[int]:
        """The positions of the rows that open with such a cell, or not with two facts."""
        if len(self._roles.used) < 2:
            return range(len(self._rows))
        ones, twos = (column_cells(self._rows, index) for index in self._roles.used[:2])
        weak = openers | {cell for cell in {*ones, *twos} if not _is_fact(cell)}
        return [
            position
            for position, (one, two) in enumerate(zip(ones, twos, strict=True))
            if one in weak or two in weak or one == two
        ]

    def _has_two_facts(self, row: Row) -> bool:
        """Whether two used cells differ, and are no dashes."""
        first = None
        for index in self._roles.used:
            if _is_fact(cell := cell_at(row, index)):
                if first is not None and cell != first:
                    return True
                first = cell
        return False

    def _is_header_cell(self, cell: Cell, index: int) -> bool:
        """Whether the cell repeats the header of its column."""
        header = self._roles.header
        return cell == header.cells[index] or (
            isinstance(cell, str) and name_key(cell) == name_key(header.texts[index])
        )

    def _titles_before(self, header: int) -> list[int]:
        """The positions of the titles over a repeated header, whose page or time may differ."""
        positions = []
        for position, title in zip(range(header - 1, -1, -1), self._titles[::-1], strict=False):
            if _without_digits(self._rows[position]) != _without_digits(title):
                break
            positions.append(position)
        return positions

    def _describes(self, row: Row) -> bool:
        """Whether the row gives the columns' other names, their types or what to enter."""
        roles = self._roles
        texts = {i: text for i in roles.used if (text := text_of(cell_at(row, i)))}
        index, first = next((i, text_of(cell)) for i, cell in enumerate(row) if cell is not None)
        is_captioned = index not in roles.used and first.endswith(":")
        if not texts:
            return is_captioned
        dates = [i for i, column in roles.columns.items() if column.kind is Kind.DATE]
        typed = [i for i in (*roles.amounts, *dates) if i in texts]
        if any(not isinstance(row[i], str) or number_in(row[i]) is not None for i in typed):
            return False
        if is_captioned and roles.header.texts[index:] and roles.header.texts[index].endswith(":"):
            return True
        if not typed or len(texts) < 2:
            return False
        names = NameIndex(roles.table.columns)
        has_field_names = all(map(_FIELD_NAME.fullmatch, texts.values()))
        is_prose = all(" " in text for text in texts.values())
        describing = [
            names.match_header(text)
            or (index in roles.columns and name_similarity(roles.columns[index], text) >= NEARLY)
            or _FIELD_TYPE.fullmatch(fold(text))
            or has_field_names
            or len(text.split()) + is_prose > _MAX_CODE_WORDS
            or (index not in typed and is_captioned)
            for index, text in texts.items()
        ]
        return sum(map(bool, describing)) * 2 > len(describing)

    def _is_remark(self, position: int) -> bool:
        """Whether the row at `position` is a note, a page footer or a line of dashes."""
        row, numbers = self._rows[position], self._numbers
        first = next(cell for cell in row if cell is not None)
        if not isinstance(first, str):
            return False
        if _is_rule(row):
            return True
        if any(cell_at(row, i) not in (None, first) for i in self._roles.used):
            return False
        stands_apart = position > 0 and numbers[position] > numbers[position - 1] + 1
        if _REMARK.fullmatch(fold(first)):
            # Where one cell is a whole row, "# 12 screw" is likelier a material.
            return stands_apart or self._required > 1 or not any(map(str.isalpha, first))
        return stands_apart and self._required > 1 and len(first.split()) > _MAX_CODE_WORDS


def _is_fact(cell: Cell) -> bool:
    return cell is not None and (not isinstance(cell, str) or cell[:1].isalnum())


def _is_rule(row: Row) -> bool:
    """Whether the row is a line of dashes."""
    for cell in row:
        if cell is not None and (not isinstance(cell, str) or cell.strip("-=_+ ")):
            return False
    return True


def _without_digits(row: Row) -> str:
    return re.sub(r"[\d\s]", "", "".join(map(text_of, row)))
