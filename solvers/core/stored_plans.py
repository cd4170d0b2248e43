"""The decisions of many plans as tables that name things by key: the form in a saved run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Tags = Mapping[str, Sequence[str]]
"""Each table's tag, with those of its columns. They are the file format: never rename one."""
Keys = Mapping[str, Iterable[Any]]
"""By a column's tag, the key (a code, date or number, or a tuple of them) of each position."""
PlanColumns = Sequence[Sequence[np.ndarray]]
"""One plan: for each table its columns, both in the order of the `Tags`."""


class UnreadablePlans(Exception):
    """Stored plans have other tables than this version's, or name something that it lacks."""


@dataclass(frozen=True, eq=False)
class StoredPlans:
    """A column whose tag is in `keys` holds positions in that list. Any other holds numbers."""

    keys: Mapping[str, list[Any]]
    tables: Mapping[str, Mapping[str, np.ndarray]]
    """By table and column, the rows of all plans end to end."""
    lengths: Mapping[str, np.ndarray]
    """By table, [plan]: the number of its rows."""

    @classmethod
    def stack(cls, tags: Tags, keys: Keys, plans: Iterable[PlanColumns]) -> StoredPlans:
        """Join one or more plans' columns, with positions in the smallest type that holds them."""
        listed = {tag: list(each) for tag, each in keys.items()}
        types = {tag: np.min_scalar_type(len(each)) for tag, each in listed.items()}
        tables, lengths = {}, {}
        for table, by_plan in zip(tags, zip(*plans, strict=True), strict=True):
            lengths[table] = np.array([len(columns[0]) for columns in by_plan])
            tables[table] = {
                tag: np.concatenate(parts, dtype=types.get(tag), casting="unsafe")
                for tag, parts in zip(tags[table], zip(*by_plan, strict=True), strict=True)
            }
        return cls(listed, tables, lengths)

    def unstack(self, tags: Tags, keys: Keys) -> list[PlanColumns]:
        """Each plan's columns, with positions in `keys` for the tags that it lists.

        Other columns come as they are stored. May raise `UnreadablePlans`.
        """
        stored = {table: set(columns) for table, columns in self.tables.items()}
        if stored != {table: set(tags[table]) for table in tags} or set(keys) - set(self.keys):
            raise UnreadablePlans
        by_table = []
        for table in tags:
            columns, starts = dict(self.tables[table]), np.cumsum(self.lengths[table])[:-1]
            for tag in columns.keys() & keys.keys():
                now = {key: position for position, key in enumerate(keys[tag])}
                moved = np.array([now.get(key, -1) for key in self.keys[tag]], np.int64)
                columns[tag] = moved[columns[tag]]
                if (columns[tag] < 0).any():
                    raise UnreadablePlans
            parts = [np.split(columns[tag], starts) for tag in tags[table]]
            by_table.append(zip(*parts, strict=True))
        return list(zip(*by_table, strict=True))
