"""A read-only table for Qt's views, sorted and searched on whole columns at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from gui import formats
from gui.theme import SEVERITY_STYLES, theme
from solvers.core.lazy import Lazy
from solvers.core.problems import Problem, Severity
from solvers.core.row_match import RowMatch
from solvers.core.schema import Column, Kind

if TYPE_CHECKING:
    import pandas as pd

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_ROOT = QModelIndex()
MIN_ROWS_TO_GROUP = 20
"""The size from which a table gets a filter by its first column. A shorter is read at a glance."""
MAX_LOCALISED_NUMBERS = 3000
"""A search formats at most this many numbers in the locale, since more would take seconds."""
MAX_SEARCHED_DAY_CELLS = 50_000


@dataclass(frozen=True, eq=False)
class GridColumn:
    """One column with its values."""

    header: str
    values: np.ndarray
    kind: Kind | None = None
    help: str = ""
    formatter: Callable[[Any, Any], str] = formats.cell_text
    is_added: bool = False
    """It is one of the planner's own columns, which the grid has put beside the list."""
    is_day: bool = False
    """It is one of the days across the top."""

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it holds numbers: by its kind, or else by its dtype or first filled value."""
        first = next((value for value in self.values[:100] if not formats.is_blank(value)), None)
        is_number = formats.is_number(first) or self.values.dtype.kind in "iuf"
        return self.kind.is_numeric if self.kind else is_number

    @cached_property
    def extreme_rows(self) -> tuple[int, ...]:
        """The rows of the least and the greatest number, which a sample would seldom include."""
        if not (len(self.values) and self.is_numeric):
            return ()
        numbers = Lazy("pandas:to_numeric")(self.values, errors="coerce").astype(float)
        numbers[~np.isfinite(numbers)] = 0
        return int(numbers.argmin()), int(numbers.argmax())

    def text(self, row: int) -> str:
        """Return the value in that row of the data, formatted for display."""
        return self.formatter(self.values[row], self.kind)

    def sort_keys(self) -> np.ndarray:
        """Return each row's sort key. A blank is NaN, so it comes last in both directions."""
        if self.values.dtype.kind in "iufb":
            return self.values.astype(float)
        codes, distinct = self.distinct
        order = sorted(range(len(distinct)), key=lambda code: formats.sort_key(distinct[code]))
        return np.append(np.argsort(order).astype(float), np.nan)[codes]

    def contains(self, word: str) -> np.ndarray:
        """Return a mask of the rows whose text contains `word`, which is in lower case."""
        if self.values.dtype.kind in "iuf" and not _may_be_in_a_number(word):
            return np.zeros(len(self.values), dtype=bool)
        if self._is_searched_without_locale:
            locale = QLocale()
            word = word.replace(locale.groupSeparator(), "").replace(locale.decimalPoint(), ".")
        has_word = np.array([*(word in text for text in self._searchable_texts), False])
        return has_word[self.distinct[0]]

    @cached_property
    def distinct(self) -> tuple[np.ndarray, Any]:
        """The index of each row's value (-1 for a blank), and the distinct values."""
        return Lazy("pandas:factorize")(self.values)

    @cached_property
    def _is_searched_without_locale(self) -> bool:
        """Whether it has too many distinct numbers to format each in the locale for a search."""
        is_plain = self.values.dtype.kind in "iuf" and self.kind is not Kind.SHARE
        return is_plain and len(self.distinct[1]) > MAX_LOCALISED_NUMBERS

    @cached_property
    def _searchable_texts(self) -> list[str]:
        """For each distinct value, the lower-case text in which a search looks: shown and exact."""
        if self._is_searched_without_locale:
            return [f"{value:.2f} {value:.12g}" for value in self.distinct[1].tolist()]
        return [
            f"{self.formatter(value, self.kind)}\n{formats.clipboard_text(value)}".casefold()
            for value in self.distinct[1]
        ]


@dataclass(frozen=True, eq=False)
class GridData:
    """What a grid shows. The first `key_columns` stay in view while it scrolls sideways."""

    columns: Sequence[GridColumn] = ()
    key_columns: int = 0
    sorted_by: int = -1
    """The column that orders the rows at first, or -1 to leave them as they are."""
    problems: Mapping[tuple[int, int], Problem] = field(default_factory=dict)
    """The problem to mark in each cell, by row and column."""
    folded: int = 0
    """How many of the last rows are too small to act on. A pane shows them on request."""
    row_title: Callable[[int], str] | None = None
    stands_for: RowMatch | None = None
    """The plan's rows behind these. They can be explained from here, and their items filter it."""
    own_columns_at: int | None = None
    """Where the grid puts the planner's own columns, if not last: before days across the top."""
    linked_column: int = -1
    """The column of items that have pages. The grid sets it."""

    def __len__(self) -> int:
        """Return the number of rows."""
        return len(self.columns[0].values) if self.columns else 0

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @property
    def searched_columns(self) -> Sequence[GridColumn]:
        """The columns in which a search looks: all but the days across the top of a huge table."""
        is_huge = len(self) * len(self.columns) > MAX_SEARCHED_DAY_CELLS
        return [each for each in self.columns if not (is_huge and each.is_day)]

    def group_titles(self) -> dict[Any, str]:
        """Return the first column's values with titles if they group a long table, else nothing."""
        if not self.key_columns or len(self) < MIN_ROWS_TO_GROUP:
            return {}
        codes, values = self.columns[0].distinct
        if not 1 < len(values) <= len(self) / 2 or codes.min() < 0:
            return {}
        firsts = np.unique(codes, return_index=True)[1]
        naming = [self.columns[0]]
        for second in self.columns[1:2]:  # A description, where it belongs to the first column.
            others = second.distinct[0]
            if (others[firsts][codes] == others).all() and len(second.distinct[1]) > 1:
                naming.append(second)
        return {
            value: " ".join(each.text(row) for each in naming).strip()
            for value, row in zip(values, firsts, strict=True)
        }


def _may_be_in_a_number(word: str) -> bool:
    """Whether a searched word has a digit and no letter, unlike a code such as M12."""
    return any(map(str.isdigit, word)) and not any(map(str.isalpha, word))


def frame_columns(
    frame: pd.DataFrame,
    declared: Sequence[Column] = (),
    kinds: Mapping[str, Kind] | None = None,
    formatter: Callable[[Any, Any], str] = formats.cell_text,
) -> list[GridColumn]:
    """Make a frame's grid columns, with the kinds and help of `declared`. `kinds` overrides."""
    kinds = {each.name: each.kind for each in declared} | dict(kinds or {})
    helps = {each.name: each.help for each in declared}
    return [
        GridColumn(
            header, values.to_numpy(), kinds.get(key), helps.get(key, ""), formatter, is_day=is_day
        )
        for name, values in frame.items()
        for header, key, is_day in [(formats.cell_text(name), str(name), isinstance(name, date))]
    ]


def list_columns(lists: Mapping[str, Sequence[Any]]) -> list[GridColumn]:
    """Make grid columns from lists of cells, keyed by header."""
    return [GridColumn(header, np.array(cells, object)) for header, cells in lists.items()]


class GridModel(QAbstractTableModel):
    content = GridData()
    rows = np.empty(0, dtype=int)
    """The data rows that are on show, in their order."""

    def set_content(self, content: GridData, kept: np.ndarray, by: int, descending: bool) -> None:
        """Show the rows that `kept` marks, sorted by the column `by`, or unsorted if that is -1."""
        rows = np.flatnonzero(kept)
        if 0 <= by < len(content.columns):
            sort_keys = content.columns[by].sort_keys()[rows]
            rows = rows[np.argsort(-sort_keys if descending else sort_keys, kind="stable")]
        self.beginResetModel()
        self.content, self.rows = content, rows
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        """Return the number of rows that the filter keeps."""
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.content.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Return a cell's text, alignment or tooltip, or the tint or icon of its problem."""
        if role == Role.DisplayRole:
            return self.content.columns[index.column()].text(self.rows[index.row()])
        if role == Role.TextAlignmentRole:
            return _RIGHT if self.content.columns[index.column()].is_numeric else _LEFT
        if role == Role.ForegroundRole and index.column() == self.content.linked_column:
            return QColor(theme.colours.accent)
        if role in (Role.BackgroundRole, Role.DecorationRole) and self.content.problems:
            if (problem := self._problem_at(index)) is None:
                return None
            if role == Role.DecorationRole:
                return theme.icon(*SEVERITY_STYLES[problem.severity])
            is_error = problem.severity is Severity.ERROR
            return QColor(theme.colours.error_tint if is_error else theme.colours.alert_tint)
        if role == Role.ToolTipRole:
            problem, text = self._problem_at(index), self.data(index)
            return formats.tooltip(str(problem) if problem else text if len(text) > 30 else "")
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        """Return a column's header, alignment or help, or a row's title where rows have them."""
        if orientation == Qt.Orientation.Vertical:
            title = self.content.row_title
            if role == Role.DisplayRole and title and section < len(self.rows):
                return title(int(self.rows[section]))
            return _RIGHT if role == Role.TextAlignmentRole else None
        if section >= len(self.content.columns):
            return None
        column = self.content.columns[section]
        if role == Role.TextAlignmentRole:
            return (_RIGHT if column.is_numeric else _LEFT) | int(Qt.TextFlag.TextWordWrap)
        if role == Role.ToolTipRole:
            return formats.tooltip(column.help)
        return column.header if role == Role.DisplayRole else None

    def _problem_at(self, index: Index) -> Problem | None:
        return self.content.problems.get((int(self.rows[index.row()]), index.column()))
