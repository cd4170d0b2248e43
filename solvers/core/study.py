"""A study answers a question that one search cannot, with a report of its own."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Flag, auto
from typing import TYPE_CHECKING, Any

from solvers.core.problems import Refusal
from solvers.core.schema import Column

if TYPE_CHECKING:
    from solvers.core.book import Book
    from solvers.core.model import Model
    from solvers.core.options import RunOptions
    from solvers.core.plan import Plan
    from solvers.core.report import Report
    from solvers.core.tasks import Workers

Progress = Callable[[float, str], None]
"""Takes the share that is done, from 0 to 1, and a few words such as "Date 3 of 30"."""


class Uses(Flag):
    """What a study takes beside its parameters and a seed. Only that is offered to the user."""

    BUDGET = auto()  # a time limit, or steps
    METHOD = auto()  # a method with its parameters
    CHOICE = auto()  # the planner's limits and pick
    PLAN = auto()  # the chosen plan; in a command, the one that the workbook holds
    MORE_BOOKS = auto()  # any number of further workbooks


@dataclass(frozen=True)
class Study:
    """The command and the page in the window are built from this alone."""

    name: str
    title: str
    help: str
    perform: Callable[[StudyContext], Report]
    """Once stopped, it soon returns what it has. May raise `Refusal` or `NoPlan`."""
    parameters: tuple[Column, ...] = ()
    """Each is also an option of the command: `Dates` is `--dates`."""
    uses: Uses = Uses.BUDGET
    seconds: float = 30.0
    """The default time limit. It is for the whole study, unless `help` says otherwise."""
    own_command: bool = False
    """True for `stockfront NAME BOOK`, false for `stockfront study NAME BOOK`."""
    command_only: tuple[Column, ...] = ()
    """Those of `parameters` that the window does not offer."""


@dataclass(frozen=True, eq=False)
class Subject:
    """A further workbook of a study."""

    name: str
    model: Model
    book: Book
    data: Any


@dataclass(frozen=True, eq=False)
class StudyContext:
    """All that one run of a study has at hand."""

    name: str
    """The workbook's file name."""
    model: Model
    book: Book
    data: Any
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
    others: tuple[Subject, ...] = ()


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

    @property
    def status(self) -> str:
        return "stopped" if self.stopped else "done"


class NoPlan(Refusal):
    """A study has nothing to report, because no plan exists or none was found."""
