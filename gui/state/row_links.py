"""What all lists of a window share: the items and orders that their rows name, and one filter."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from gui import formats
from gui.preferences import Preferences
from gui.widgets.grid_model import GridColumn, GridData
from io_excel.jobs.opened import Opened
from solvers.core.insight import Explainer
from solvers.core.lazy import Lazy
from solvers.core.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

    from solvers.core.items import Items

BLANK = "(blank)"
_items_of = Lazy("solvers.core.items:Items.of")


@dataclass(frozen=True)
class ShownPlan:
    """The plan that the planner is reading, which is none before the first search."""

    opened: Opened
    plan: Plan | None
    title: str
    """With no plan, it is empty unless that is because an edited one cannot be scored."""

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        model, data = self.opened.model, self.opened.data
        return model.plan_tables(data, self.plan.decisions) if model and self.plan else {}


class RowLinks(QObject):
    """A `DataGrid` finds this among its window's children, so no list has to be wired to it."""

    changed = Signal()
    """Fires when other data is opened, and when the filter changes."""
    plan_changed = Signal()
    """Fires when `shown` becomes another plan, or an edit changes it."""
    item_requested = Signal(str)
    """Fires with the code of an item whose page the planner asks for."""
    explanation_requested = Signal(object, int)
    """Fires with an `Explainer`, and a position in its table of the plan that is shown."""

    def __init__(self, window: QObject, preferences: Preferences) -> None:
        super().__init__(window)
        self._preferences = preferences
        self.shown: ShownPlan | None = None
        self.items: Items | None = None
        self.chosen: dict[str, list[str]] = {}
        """The filter: for some of the planner's own columns, the values to show."""
        self.passes = np.empty(0, dtype=bool)
        """[item]: marks those that the filter keeps."""

    def follow(self, shown: ShownPlan) -> None:
        """Take the plan on screen. With other data, take that plant's remembered filter too."""
        before, self.shown = self.shown, shown if shown != self.shown else self.shown
        if before is None or before.opened is not shown.opened:
            book = shown.opened.book
            self.items = None if book is None else _items_of(book)
            self._apply_filter(self._remembered().get(self._plant_key, {}))
        if self.shown is not before:
            self.plan_changed.emit()

    def set_filter(self, chosen: Mapping[str, Collection[str]]) -> None:
        """Show only the items with those values, in every list, and remember it for the plant."""
        wanted = {name: sorted(values) for name, values in chosen.items() if values}
        self._preferences.set("filters", self._remembered() | {self._plant_key: wanted})
        self._apply_filter(wanted)

    def texts(self, name: str) -> list[str]:
        """Return each item's value in an own column, as the filter compares it."""
        cells = self.items.own[name] if self.items else ()
        return [own_text(cell).strip() for cell in cells]

    @property
    def has_pages(self) -> bool:
        """Whether items have pages: the model declares one, and the data has no errors."""
        opened = self.shown.opened if self.shown else None
        return bool(opened and opened.is_usable and opened.model and opened.model.item_page)

    def completed(self, content: GridData) -> GridData:
        """Return a list with the planner's own columns, and with its items' column marked."""
        columns = [each for each in content.columns if not each.is_added]
        headers = [each.header for each in columns]
        if self.items is None or self.items.header not in headers:
            return replace(content, columns=columns, linked_column=-1)
        help = f"Your own column about the {self.items.header.lower()}. Filter by it with Ctrl+J."
        at = content.own_columns_at or len(columns)
        columns[at:at] = [
            GridColumn(header, cells, help=help, formatter=own_text, is_added=True)
            for header, cells in self.items.columns_beside(_by_header(columns)).items()
        ]
        linked = headers.index(self.items.header) if self.has_pages else -1
        return replace(content, columns=columns, linked_column=linked)

    def kept_rows(self, content: GridData) -> np.ndarray:
        """Mark the rows that the filter keeps. A row that is about no known item always stays."""
        everything = np.ones(len(content), dtype=bool)
        if (items := self.items) is None or not self.chosen:
            return everything
        passes, columns = np.append(self.passes, True), _by_header(content.columns)
        if items.header in columns:
            return np.asarray(passes[items.positions(columns[items.header])])
        table = self._plan_table(content)
        if table is None or items.header not in table:
            return everything
        by_line = passes[items.positions(table[items.header])]
        return np.array([not at or by_line[at].any() for at in self.plan_rows(content)], bool)

    def count(self, content: GridData) -> int:
        """Count the rows that the filter keeps, without those that are folded away."""
        return int(self.kept_rows(content)[: len(content) - content.folded].sum())

    def keeps_any(self, codes: Sequence[str]) -> bool:
        """Return whether the filter keeps any of those items, and so an order that has them."""
        if self.items is None or not self.chosen:
            return True
        return bool(np.append(self.passes, True)[self.items.positions(codes)].any())

    def explainer(self, content: GridData) -> Explainer | None:
        """Return what explains the plan's rows that the list stands for, if the model has that."""
        model, match = self.shown.opened.model if self.shown else None, content.stands_for
        explainers = model.explainers if model and self.shown and self.shown.plan else ()
        return next((each for each in explainers if match and each.table == match.table), None)

    def plan_rows(self, content: GridData) -> list[list[int]]:
        """Return, for each row of a list, the rows of the shown plan that it stands for."""
        if content.stands_for is None or (table := self._plan_table(content)) is None:
            return [[]] * len(content)
        given = [each for each in content.columns if not each.is_added]
        return content.stands_for.find(_by_header(given), table)

    def line_titles(self, table: str, lines: list[int]) -> list[str]:
        """Name some rows of the shown plan's table by their item, and by what else differs."""
        assert self.shown is not None
        rows, items = self.shown.tables[table].iloc[lines], self.items
        parts = []
        if items is not None and items.header in rows:
            parts = [items.titles(items.positions(rows[items.header]))]
            rows = rows.drop(columns=items.header)
        if not parts or len(set(parts[0])) < len(lines):
            differing = (cells for _, cells in rows.items() if cells.nunique() > 1)
            parts += [[f"{e.name} {formats.cell_text(v)}" for v in e.to_numpy()] for e in differing]
        return ["  ·  ".join(part[at] for part in parts) for at in range(len(lines))]

    def _plan_table(self, content: GridData) -> pd.DataFrame | None:
        match = content.stands_for
        return self.shown.tables.get(match.table) if self.shown and match else None

    @property
    def _plant_key(self) -> str:
        return str(self.shown.opened.path.absolute()) if self.shown else ""

    def _remembered(self) -> dict[str, dict[str, list[str]]]:
        return self._preferences.get("filters", dict[str, dict[str, list[str]]]())

    def _apply_filter(self, chosen: Mapping[str, list[str]]) -> None:
        """Filter by those of the columns that the data has, and emit `changed`."""
        items = self.items
        self.chosen = {name: each for name, each in chosen.items() if items and name in items.own}
        self.passes = np.ones(len(items.codes) if items else 0, dtype=bool)
        for name, values in self.chosen.items():
            self.passes &= np.isin(self.texts(name), values)
        self.changed.emit()


def _by_header(columns: Collection[GridColumn]) -> dict[str, np.ndarray]:
    return {each.header: each.values for each in columns}


def own_text(value: Any, _: object = None) -> str:
    """Format a cell with no thousands mark, since a number in an own column is mostly a code."""
    return formats.clipboard_text(value)
