"""Dictionary encoding: a long column repeats a few values, and each is worked on only once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, overload

import numpy as np
import pandas as pd

T = TypeVar("T")


class Encoded(Sequence[T]):
    """The sequence whose item `i` is `dictionary[codes[i]]`."""

    def __init__(self, dictionary: Sequence[T], codes: np.ndarray) -> None:
        self.dictionary, self.codes = dictionary, codes

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[T]:
        return map(self.dictionary.__getitem__, self.codes.tolist())

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Encoded[T]: ...
    def __getitem__(self, index: int | slice) -> T | Encoded[T]:
        if isinstance(index, slice):
            return Encoded(self.dictionary, self.codes[index])
        return self.dictionary[int(self.codes[index])]


def factorize(column: pd.Series) -> tuple[np.ndarray, pd.Series]:
    """Each row's code, and the distinct values in order of appearance. Blanks are among them."""
    if column.dtype == object and pd.api.types.infer_dtype(column) not in ("string", "empty"):
        # The type is in the key because True equals 1.
        known: dict[tuple[type, Any], int] = {}
        codes = np.array([known.setdefault((type(v), v), len(known)) for v in column.tolist()])
        return codes.astype(np.int32), pd.Series([value for _, value in known], dtype=object)
    codes, distinct = pd.factorize(column.array, use_na_sentinel=False)
    return codes.astype(np.int32), pd.Series(distinct, dtype=column.dtype)
