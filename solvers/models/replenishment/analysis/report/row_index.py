"""Find one material's rows without a pass over all rows, which for every material is quadratic."""

from __future__ import annotations

import numpy as np


class RowIndex:
    """The positions, in order, at which an array of whole numbers holds each value."""

    def __init__(self, keys: np.ndarray) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._sorted = keys[self._order].astype(np.int64)

    def __getitem__(self, key: int) -> np.ndarray:
        first, end = self._sorted.searchsorted([key, key + 1])
        return self._order[first:end]
