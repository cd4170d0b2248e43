"""From the columns of checked tables to arrays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd


def positions(codes: pd.Series | np.ndarray, known: Sequence[str]) -> np.ndarray:
    """Where each code stands in `known`, or -1."""
    return pd.Index(known, dtype=object).get_indexer(pd.Index(codes, dtype=object))


def numbers(values: pd.Series, blank: float) -> np.ndarray:
    """A column as a new float array, with `blank` in place of NaN."""
    return values.fillna(blank).to_numpy(dtype=np.float64, copy=True)


def day_numbers(dates: pd.Series, start: np.datetime64, blank: int = 0) -> np.ndarray:
    """Each date as days after `start`, which is day 0, and `blank` where there is no date."""
    days = dates.to_numpy().astype("datetime64[D]")
    return np.where(np.isnat(days), blank, (days - start).astype(np.int64))


def texts(values: pd.Series) -> np.ndarray:
    """An object array with None for a blank."""
    return np.array([each if isinstance(each, str) else None for each in values.tolist()], object)


def distinct_rows(*columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first of each set of equal rows, in sorted order, and each row's set. Blanks are equal.

    It is many times quicker than `np.unique` along an axis, and takes columns of text.
    """
    alike = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        codes, values = pd.factorize(column, sort=True, use_na_sentinel=False)
        alike = pd.factorize(alike * len(values) + codes, sort=True)[0]
    return np.unique(alike, return_index=True)[1], alike


def scatter_sum(shape: tuple[int, ...], amounts: np.ndarray, *index: np.ndarray) -> np.ndarray:
    """An array of `shape` in which each of `amounts` is added to the cell at its `index`."""
    cells = np.ravel_multi_index(index, shape) if len(amounts) else np.empty(0, np.int64)
    return np.bincount(cells, amounts, int(np.prod(shape))).reshape(shape).astype(np.float64)


def runs(lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For runs of these lengths laid end to end: each element's run, and its place in that."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
