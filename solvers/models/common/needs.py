"""Every dated need for a material, with the row that calls for it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

MOST_NEEDS = 5_000_000  # a limit on memory
_ROW_FIELDS = {
    "Requirements": "requirement_row",
    "Production": "production_row",
    "Forecast": "forecast_row",
    "Stock": "stock_row",
}
_BY_ENTRY = ("material", "day", "quantity", *_ROW_FIELDS.values())


@dataclass(frozen=True, eq=False)
class Needs:
    """One entry for each material and day that a row of one of four sheets calls for."""

    material: np.ndarray
    day: np.ndarray
    """From 0, the start date. It may lie past the horizon."""
    quantity: np.ndarray
    production_row: np.ndarray
    requirement_row: np.ndarray
    forecast_row: np.ndarray
    stock_row: np.ndarray
    """Of these four, those for the other sheets are -1. Stock below 0 calls for its backlog."""
    products: np.ndarray
    """The product of each Production row."""
    batches: np.ndarray
    """The batches of each Production row."""

    @classmethod
    def of_rows(
        cls, table: str, rows: np.ndarray, material: np.ndarray, day: np.ndarray, size: np.ndarray
    ) -> Needs:
        """The entries that come from these rows of one sheet."""
        origins = {
            field: rows if name == table else np.full(len(rows), -1)
            for name, field in _ROW_FIELDS.items()
        }
        return cls(material, day, size, **origins, products=np.empty(0), batches=np.empty(0))

    def __getitem__(self, chosen: np.ndarray | slice) -> Needs:
        return replace(self, **{name: getattr(self, name)[chosen] for name in _BY_ENTRY})

    def joined(self, *others: Needs) -> Needs:
        """These entries, and then the others'."""
        parts = {name: [getattr(each, name) for each in (self, *others)] for name in _BY_ENTRY}
        return replace(self, **{name: np.concatenate(arrays) for name, arrays in parts.items()})

    @property
    def rows(self) -> dict[str, np.ndarray]:
        """By sheet, each entry's row in it, or -1."""
        return {table: getattr(self, field) for table, field in _ROW_FIELDS.items()}

    @property
    def consumes_forecast(self) -> np.ndarray:
        """Marks the firm entries. A backlog in Stock was used before the forecast begins."""
        return np.asarray((self.forecast_row < 0) & (self.stock_row < 0))

    def origin(self, entry: int) -> tuple[str, int]:
        """The sheet and the row that call for an entry."""
        return next((table, int(at[entry])) for table, at in self.rows.items() if at[entry] >= 0)

    def merged(self, pool_forecast: bool = False) -> Needs:
        """One entry for each row, material and day.

        With `pool_forecast`, all rows of Forecast count as one, and the largest stands for them.
        """
        key = np.zeros(len(self.day), np.int64)
        forecast_row = np.minimum(self.forecast_row, 0) if pool_forecast else self.forecast_row
        row = np.maximum.reduce(
            [4 * self.production_row, 4 * self.requirement_row + 1, 4 * self.stock_row + 3]
        )
        for part in (np.maximum(row, 4 * forecast_row + 2), self.day, self.material):
            key = pd.factorize(key * (part.max(initial=0) + 1) + part)[0]
        order = np.argsort(self.quantity) if pool_forecast else np.arange(len(key))
        stands_for = np.zeros(key.max(initial=-1) + 1, np.int64)
        stands_for[key[order]] = order
        return replace(self[stands_for], quantity=np.bincount(key, self.quantity).astype(float))

    def by_day(self, materials: int, days: int, first: int = 0) -> np.ndarray:
        """The needs added up as [material, day], for `days` days from day `first`."""
        within = (self.day >= first) & (self.day < first + days)
        cells = self.material[within] * days + self.day[within] - first
        totals = np.bincount(cells, self.quantity[within], minlength=materials * days)
        return totals.reshape(materials, days).astype(np.float64)
