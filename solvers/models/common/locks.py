"""The column Locked of a plan's sheets."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING

from solvers.core.schema import LOCKED, Column, Kind
from solvers.core.wording import counted

if TYPE_CHECKING:  # Schemas declare the column, and `--help` must not wait for pandas.
    import numpy as np
    import pandas as pd

    from solvers.core.book import Book

LOCKED_COLUMN = Column(
    LOCKED,
    Kind.YES_NO,
    "A row marked yes is in every new plan, unchanged.",
    default=False,
    may_be_own=True,
    only_if_given=True,
)
MOST_NAMED = 3  # causes in one message


def is_locked(book: Book, table: str) -> np.ndarray:
    """Marks the rows of a plan's sheet that are locked."""
    return book.table(table)[LOCKED].to_numpy(bool)


def with_locked_column(
    frame: pd.DataFrame, locked: pd.DataFrame | None, amounts: Collection[str] = ("Quantity",)
) -> pd.DataFrame:
    """A plan's sheet with the column Locked, which marks the rows whose keys are in `locked`.

    A locked row of nothing is in no plan, so it is added at the end, to hold for the next search.
    """
    import pandas as pd

    if locked is None or locked.empty:
        return frame.assign(**{LOCKED: False})
    keys = [name for name in locked if name not in amounts]
    own, theirs = (pd.MultiIndex.from_frame(each[keys]) for each in (frame, locked))
    is_nothing = (locked.drop(columns=keys) == 0).all(axis=1) & (len(keys) < locked.shape[1])
    parts = frame.assign(**{LOCKED: own.isin(theirs)}), locked[is_nothing & ~theirs.isin(own)]
    if parts[1].empty:
        return parts[0]
    return pd.concat([parts[0], parts[1].assign(**{LOCKED: True})], ignore_index=True)


def first_conflict(count: int, can_hold: Callable[[int], bool]) -> int | None:
    """The first of `count` locked rows that no plan keeps with those before it, by bisection.

    `can_hold` takes a number of rows. None where all can hold, or no plan exists even without any.
    """
    if not count or can_hold(count) or not can_hold(0):
        return None
    return bisect_left(range(1, count), True, key=lambda rows: not can_hold(rows))


def conflict_message(row: str, position: int) -> str:
    """The message for the `row`, in words, that `first_conflict` found at that `position`."""
    others = " together with the locked rows before it" * bool(position)
    return locks_message([f"{row}, which the rules do not allow{others}."])


def locks_message(causes: Sequence[str]) -> str:
    """The message for locked rows that no plan can keep, from a sentence for each. May be ""."""
    if not causes:
        return ""
    rest = len(causes) - MOST_NAMED
    more = [f"The same goes for {counted(rest, 'more row')}."] if rest > 0 else []
    remedy = "Unlock or change those rows."
    return " ".join(["No plan can keep every locked row.", *causes[:MOST_NAMED], *more, remedy])
