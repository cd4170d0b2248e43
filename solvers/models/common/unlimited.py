"""Notes on the blanks of the network models that stand for "unlimited"."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from solvers.core.problems import ASSUMED, Place, Problems
from solvers.core.wording import counted, join_words
from solvers.models.common.network import Sites

MOST_NAMED = 4


def note_assumed(problems: Problems, table: str, column: str, message: str) -> None:
    """Add a row to Assumptions. It names no sheet, so that a list of problems shows all as one."""
    problems.note(Place(table=table, column=column), message, ASSUMED)


def note_unlimited(
    problems: Problems, table: str, column: str, what: str, noun: str, names: Iterable[str]
) -> None:
    """Note that `column` is not given for these `names`, if any, so that `what` is unlimited."""
    if names := list(names):
        message = f"{table} gives no {column} for {named(names, noun)}, so {what} is unlimited."
        note_assumed(problems, table, column, message)


def named(names: Iterable[str], noun: str) -> str:
    """The count of the distinct names, with the first few: "9 sites (A, B, C and 6 more)"."""
    distinct = list(dict.fromkeys(names))
    return f"{counted(len(distinct), noun)} ({join_words(distinct, most=MOST_NAMED)})"


def lane_names(sites: Sites, origin: np.ndarray, destination: np.ndarray) -> np.ndarray:
    """Each pair of sites as "A to B"."""
    return sites.name[origin] + " to " + sites.name[destination]
