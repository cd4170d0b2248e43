"""A study's last report in the window."""

from __future__ import annotations

from dataclasses import dataclass

from io_excel.jobs.opened import Opened
from solvers.core.study import StudyResult


@dataclass(frozen=True, eq=False)
class StudyOutcome:
    """A study's result, with the further workbooks that it ran on while those are open."""

    result: StudyResult
    others: tuple[Opened, ...] = ()
