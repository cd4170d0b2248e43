"""The rows in which plans differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.schema import Column, Table

PRESENT = "In the plan"


@dataclass(frozen=True, eq=False)
class Differences:
    keys: pd.DataFrame
    """What each differing row is about."""
    amounts: dict[str, list[np.ndarray]]
    """For each other column, what each plan has in those rows. Blank where it has no such row."""
    alike: int
    """How many rows all the plans share."""


def differences(table: Table, frames: Sequence[pd.DataFrame]) -> Differences:
    """The rows that differ between plans. `frames` holds the plan table `table` of each plan."""
    columns = [each for each in table.columns if all(each.name in frame for frame in frames)]
    keys = [each.name for each in columns if each.name in table.key] or _implied_key(columns)
    rest = [each for each in columns if each.name not in keys]
    rows = pd.concat(frames, keys=range(len(frames)))
    plan = rows.index.get_level_values(0).to_numpy()
    rows = rows.reset_index(drop=True)
    if not len(rows):
        return Differences(rows[keys], {}, 0)
    group = rows.groupby(keys or np.zeros(len(rows)), dropna=False).ngroup().to_numpy()
    firsts = np.unique(group, return_index=True)[1]

    def by_plan(values: pd.Series, adds_up: bool) -> pd.DataFrame:
        """One column as [key, plan]: the sum of each plan's rows with that key, or their first."""
        groups = values.groupby([group, plan])
        cells = groups.sum(min_count=1) if adds_up else groups.first()
        return cells.unstack().reindex(index=range(len(firsts)), columns=range(len(frames)))

    by_column = {each.name: by_plan(rows[each.name], each.kind.is_numeric) for each in rest} or {
        PRESENT: by_plan(pd.Series("yes", rows.index), False)
    }
    differs = np.any([_varies(cells) for cells in by_column.values()], axis=0)
    amounts = {
        name: [cells[place].to_numpy()[differs] for place in cells]
        for name, cells in by_column.items()
    }
    return Differences(rows[keys].iloc[firsts[differs]], amounts, int((~differs).sum()))


def _implied_key(columns: Sequence[Column]) -> list[str]:
    """The columns that identify a row of a table with no key: all but the amounts that end it."""
    last = max((at for at, each in enumerate(columns) if not each.kind.is_numeric), default=-1)
    return [each.name for at, each in enumerate(columns) if at <= last or not each.required]


def _varies(cells: pd.DataFrame) -> np.ndarray:
    """Marks the rows of `cells` [key, plan] in which the plans do not all agree."""
    if all(map(pd.api.types.is_numeric_dtype, cells.dtypes)):
        numbers = cells.to_numpy(dtype=float, na_value=0.0)
        return np.asarray(~np.isclose(numbers, numbers[:, :1], 1e-9, 1e-9).all(axis=1))
    others = cells.to_numpy(dtype=object, na_value=None)
    return np.asarray((others != others[:, :1]).any(axis=1))
