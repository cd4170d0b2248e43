"""Notes on the blanks of the network models that stand for "unlimited"."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.problems import ASSUMED, Place, Problems
from solvers.core.wording import counted, join_words
from solvers.models.common.network import Lanes, Sites

MOST_NAMED = 3


def note_assumed(problems: Problems, table: str, column: str, message: str) -> None:
    """Add a row to Assumptions. It names no sheet, so that a list of problems shows all as one."""
    problems.note(Place(table=table, column=column), message, ASSUMED)


def note_unlimited(problems: Problems, table: str, column: str, what: str, whom: str) -> None:
    """Note that `column` is not given for `whom`, if for any, so that `what` is unlimited."""
    if whom:
        message = f"{table} gives no {column} for {whom}, so {what} is unlimited."
        note_assumed(problems, table, column, message)


def named(names: Sequence[str] | np.ndarray, noun: str, count: int | None = None) -> str:
    """Such as "9 sites (A, B, C and 6 more)", or "" for none. With a `count`, a few names do."""
    count, shown = len(names) if count is None else count, list(names[:MOST_NAMED])
    more = [f"{count - len(shown):,} more"] * (count > len(shown))
    return f"{counted(count, noun)} ({join_words([*shown, *more])})" if count else ""


def named_lanes(sites: Sites, lanes: Lanes, marked: np.ndarray) -> str:
    """The lanes that are `marked`, or whose indices it lists, as `named` words them."""
    start, end = lanes.origin[marked], lanes.destination[marked]
    names = sites.name[start[:MOST_NAMED]] + " to " + sites.name[end[:MOST_NAMED]]
    return named(names, "lane", len(start))
