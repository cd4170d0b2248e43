"""The setting Objectives, which every model takes: the axes that count in dominance."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from solvers.core.objective import Objective
from solvers.core.schema import Column, Kind

if TYPE_CHECKING:  # Schemas declare the setting, and `--help` must not wait for pandas.
    from solvers.core.book import Book
    from solvers.core.problems import Problems

OBJECTIVES = Column(
    "Objectives",
    Kind.TEXT,
    "The objectives to trade off, by name or key, with commas between them. With one, the search "
    "is for that alone. The others can still be limited and picked on.",
    blank_means="the model's own",
    only_if_given=True,
)


def chosen_objectives(
    book: Book, declared: Sequence[Objective], problems: Problems
) -> tuple[Objective, ...]:
    """`declared`, of which those named in the setting decide. Unchanged if blank or in error."""
    keys = {_fold(name): each.key for each in declared for name in (each.key, each.name)}
    names = [name.strip() for name in re.split(r"[,;\n]", book.setting(OBJECTIVES.name) or "")]
    names = [name for name in names if name]
    if unknown := [f'"{name}"' for name in names if _fold(name) not in keys]:
        problems.error(
            book.setting_place(OBJECTIVES.name),
            f"Objectives names {' and '.join(unknown)}, which this workbook does not have. "
            f"Use one or more of {', '.join(each.name for each in declared)}.",
        )
    if unknown or not names:
        return tuple(declared)
    chosen = {keys[_fold(name)] for name in names}
    return tuple(replace(each, decides=each.key in chosen) for each in declared)


def _fold(name: str) -> str:
    """A name without its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", name.casefold())
