"""The items that lists name, such as materials, with the planner's own columns about them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.schema import Column, own_header

DESCRIPTION = "Description"


class Items:
    """The rows of a book's item master. A list names them in its column `header`."""

    def __init__(self, book: Book, table: str) -> None:
        (self.header,) = book.schema.table(table).key
        rows = book.table(table)
        rows = rows.dropna(subset=self.header).drop_duplicates(self.header)
        self.codes = rows[self.header].to_numpy(object)
        self.descriptions = rows.reindex(columns=[DESCRIPTION]).to_numpy(object)[:, 0]
        self._rows = book.frames.get(table, rows).loc[rows.index]
        self._columns = book.schema.table(table).columns
        own = book.extras.get(table, rows[[]]).loc[rows.index].dropna(axis=1, how="all")
        self.own = {str(name): cells.to_numpy(object, na_value=None) for name, cells in own.items()}
        """The planner's own columns that hold anything, row for row beside `codes`."""
        self.listed = [
            str(name) for name in own if len(own) == 1 or own[name].nunique(dropna=False) > 1
        ]
        """Those that lists show. One that says the same of every item would only take room."""
        self._index = pd.Index(self.codes, dtype=object)

    @classmethod
    def of(cls, book: Book) -> Items | None:
        """None where the model has no item master."""
        masters = (table.name for table in book.schema.tables if table.is_item_master)
        return next((cls(book, name) for name in masters), None)

    def positions(self, codes: Any) -> np.ndarray:
        """Where each code is in `codes`, or -1 for one that names no item."""
        return np.asarray(self._index.get_indexer(pd.Index(codes, dtype=object)))

    def titles(self, positions: Any) -> list[str]:
        """Those items' codes, each with any description."""
        pairs = zip(self.codes[positions], self.descriptions[positions], strict=True)
        return [f"{code} {words}" if isinstance(words, str) else code for code, words in pairs]

    def facts(self, position: int) -> list[tuple[Column, Any]]:
        """The declared cells that the item's row fills, other than those of its title."""
        row, naming = self._rows.iloc[position].dropna(), (self.header, DESCRIPTION)
        return [(c, row[c.name]) for c in self._columns if c.name in row and c.name not in naming]

    def search(self, text: str) -> list[int]:
        """The items whose titles hold every word. An exact code or description leads."""
        text = " ".join(text.casefold().split())

        def rank(at: int) -> tuple[bool, bool]:
            code, description = self.codes[at].casefold(), str(self.descriptions[at]).casefold()
            return code != text, text not in (code.lstrip("0"), description)

        titles, words = self.titles(slice(None)), text.split()
        found = (at for at, each in enumerate(titles) if all(w in each.casefold() for w in words))
        return sorted(found, key=rank)

    def columns_beside(
        self, columns: Mapping[Any, Any], reserved: Collection[str] = ()
    ) -> dict[str, np.ndarray]:
        """The own columns that a list with these `columns` lacks, row for row beside it.

        One whose name the list uses for something else, or that is `reserved`, gets a longer one.
        """
        if self.header not in columns or not self.listed:
            return {}
        positions, added = self.positions(columns[self.header]), {}
        for name in self.listed:
            cells, long_name = self._cells(name, positions), own_header(self.header, name)
            is_there = name in columns and _is_copy(columns[name], cells)
            if not is_there and long_name not in columns:
                added[long_name if name in columns or name in reserved else name] = cells
        return added

    def copies_among(self, codes: Any, columns: Mapping[Any, Any]) -> list[str]:
        """Which of these columns, in a list of those items, were once made by `columns_beside`."""
        positions = self.positions(codes)
        return [
            header
            for name in self.own
            for header in (name, own_header(self.header, name))
            if header in columns
            and (header != name or _is_copy(columns[name], self._cells(name, positions)))
        ]

    def _cells(self, name: str, positions: np.ndarray) -> np.ndarray:
        return np.asarray(np.append(self.own[name], [None])[positions])


def _is_copy(cells: Any, original: np.ndarray) -> bool:
    """Whether most of the filled cells agree. A few may not: the item master may have changed."""
    cells = np.asarray(cells, object)
    filled = pd.notna(cells)
    if not filled.any():
        return bool(pd.isna(original).all())
    return bool(2 * np.count_nonzero(cells[filled] == original[filled]) >= filled.sum())
