"""Periods as positions, and tables in which a blank key means "all"."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems
from solvers.core.wording import counted
from solvers.models.common.network import BLANK, UNUSABLE


def period_positions(book: Book, table: str, periods: int, problems: Problems) -> np.ndarray:
    """Each row's period from 0, `BLANK`, or `UNUSABLE` past the last one, with a warning."""
    given = book.table(table)["Period"].to_numpy()
    late = np.flatnonzero(given > periods)
    if len(late):
        problems.warn(
            book.place(table, int(late[0]), "Period"),
            f"{counted(len(late), 'row')} left out, from here on: the plan ends with period "
            f"{periods}. Lengthen it to take in later periods.",
            LEFT_OUT,
        )
    found = np.where(given > periods, UNUSABLE, np.where(np.isnan(given), BLANK, given - 1))
    return found.astype(np.int64)


def winning_rows(shape: tuple[int, ...], keys: Sequence[np.ndarray]) -> np.ndarray:
    """For each cell, the row that holds for it with the most keys filled in, or -1.

    `keys` has an array [row] for each axis. The reader has refused equals that disagree.
    """
    key = np.column_stack(keys)
    winner, usable = np.full(shape, -1), (key != UNUSABLE).all(axis=1)
    for filled in sorted(np.unique(key[usable] >= 0, axis=0), key=np.sum):
        rows = np.flatnonzero(usable & ((key >= 0) == filled).all(axis=1))
        given = np.flatnonzero(filled)
        if len(given):
            view = np.moveaxis(winner, given, range(len(given)))
            view[tuple(key[rows][:, given].T)] = rows.reshape(-1, *[1] * (len(shape) - len(given)))
        else:
            winner[...] = rows[-1]
    return winner


def from_rows(winner: np.ndarray, values: np.ndarray, otherwise: float) -> np.ndarray:
    """Each cell's value from its winning row."""
    return np.append(values, otherwise)[winner]
