"""Which rows of a plan each row of a list stands for, as a purchase order does for its lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class RowMatch:
    """A row stands for those of a plan table that agree with it in every column that both have."""

    table: str
    """One of `Model.plan_tables`."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """For a column of that table, the list's header where that differs."""
    constants: Mapping[str, Any] = field(default_factory=dict)
    """What all rows have in a column that the list does not show."""
    ignored: tuple[str, ...] = ()
    only: Mapping[str, Collection[Any]] = field(default_factory=dict)
    """In a list of mixed rows: by header, the values of those that stand for any."""

    def find(self, columns: Mapping[str, Any], plan_table: pd.DataFrame) -> list[list[int]]:
        """For each row of the list with these `columns`, the positions in the plan's table."""
        import numpy as np

        def comparable(cells: Any) -> list[Any]:
            array = np.asarray(cells)
            return list((array.astype("M8[D]") if array.dtype.kind == "M" else array).tolist())

        count = len(next(iter(columns.values()), ()))
        wanted = {name: comparable([value]) * count for name, value in self.constants.items()}
        for name in map(str, plan_table):
            if (header := self.renamed.get(name, name)) in columns and name not in self.ignored:
                wanted[name] = comparable(columns[header])
        positions = defaultdict(list)
        for at, key in enumerate(zip(*(comparable(plan_table[n]) for n in wanted), strict=True)):
            positions[key].append(at)
        found = [positions.get(key, []) for key in zip(*wanted.values(), strict=True)]
        for header, values in self.only.items():
            cells = zip(found, columns[header], strict=True)
            found = [rows if cell in values else [] for rows, cell in cells]
        return found if wanted else [[]] * count
