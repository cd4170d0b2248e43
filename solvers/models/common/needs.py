"""Every dated need for a material, with the row that calls for it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Needs:
    """One entry for each Requirements row, and for each material of each Production row."""

    material: np.ndarray
    day: np.ndarray
    """From 0, the start date. It may lie past the horizon."""
    quantity: np.ndarray
    production_row: np.ndarray
    """-1 for a row of Requirements."""
    requirement_row: np.ndarray
    """-1 for a row of Production."""
    products: np.ndarray
    """The product of each Production row."""
    batches: np.ndarray
    """The batches of each Production row."""

    def by_day(self, materials: int, days: int, first: int = 0) -> np.ndarray:
        """The needs added up as [material, day], for `days` days from day `first`."""
        within = (self.day >= first) & (self.day < first + days)
        cells = self.material[within] * days + self.day[within] - first
        totals = np.bincount(cells, self.quantity[within], minlength=materials * days)
        return totals.reshape(materials, days).astype(np.float64)
