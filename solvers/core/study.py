"""A study answers a question that one search cannot, with a report of its own."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from solvers.core.problems import Refusal

if TYPE_CHECKING:
    from solvers.core.book import Book
    from solvers.core.model import Model, Study
    from solvers.core.objective import Objective
    from solvers.core.options import RunOptions
    from solvers.core.plan import Plan
    from solvers.core.report import Report
    from solvers.core.tasks import Workers

Progress = Callable[[float, str], None]
"""Takes the share that is done, from 0 to 1, and a few words such as "Date 3 of 30"."""


@dataclass(frozen=True, eq=False)
class ProblemInstance:
    """One workbook of a study, with its model and its prepared data."""

    name: str
    """The workbook's file name."""
    model: Model
    book: Book
    data: Any

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """The model's objectives for this data."""
        return self.model.objectives(self.data)


@dataclass(frozen=True, eq=False)
class StudyContext(ProblemInstance):
    """What a study is given: its first workbook, the planner's choices, and the workers."""

    parameters: Mapping[str, Any]
    """By their declared names, with defaults filled in."""
    options: RunOptions
    """Its limits are the planner's."""
    pick: str | None
    """An objective's key, `balanced`, or None for the model's own choice."""
    plan: Plan | None
    """Never None for a study that uses a plan."""
    workers: Workers
    stop: threading.Event
    progress: Progress
    others: tuple[ProblemInstance, ...] = ()
    """The further workbooks."""


@dataclass(frozen=True, eq=False)
class StudyResult:
    """A study's report, and how it came about."""

    study: Study
    report: Report
    parameters: Mapping[str, Any]
    options: RunOptions
    pick: str | None
    plan: Plan | None
    seconds: float
    stopped: bool
    """The report holds only what was done by then."""
    other_books: tuple[tuple[str, str], ...] = ()
    """The name and the checksum of each further workbook."""

    @property
    def status(self) -> str:
        """The word "stopped" if it was ended early, or else "done"."""
        return "stopped" if self.stopped else "done"


class NoPlan(Refusal):
    """A study has nothing to report, because no plan exists or none was found."""
