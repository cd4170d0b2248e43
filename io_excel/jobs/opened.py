"""A workbook that has been opened: what every other job starts from."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solvers.core.model import Model
from solvers.core.objective import Objective
from solvers.core.plan import Plan
from solvers.core.problems import Problem, Refusal
from solvers.core.questions import Question
from solvers.core.report import Report
from solvers.core.sources import Source

if TYPE_CHECKING:
    from solvers.core.book import Book


@dataclass(frozen=True, eq=False)
class Opened:
    """A workbook's tables, problems, prepared data and own plan."""

    path: Path
    problems: tuple[Problem, ...]
    model: Model | None = None
    """None where the file could not be read, or fits no model."""
    book: Book | None = None
    """As much as could be read, also where there are errors."""
    data: Any = None
    """The model's arrays. None where there is an error."""
    own_plan: Plan | None = None
    baselines: tuple[Plan, ...] = ()
    files: tuple[Path, ...] = ()
    """Every file that was read. An export replaces none of them."""
    digest: str = ""
    """SHA-256 of the input."""
    questions: tuple[Question, ...] = ()
    """For the mapping dialog. Pass an answer to `remember_answer`, and open the file again."""
    sources: tuple[Source, ...] = ()
    """The tables that are taken from other files, by the Sources sheet or as remembered."""
    previous: Path | None = None
    """The export that was to give the current plan. It is among `files`."""
    is_carried: bool = False
    """Its own plan is that export's, which no search has brought up to date with this data."""
    is_plant: bool = False
    """It is meant to be planned again each morning: it has sources, or starts today."""
    read_at: dt.datetime | None = None
    fresh_after: dt.datetime | None = None
    """The time after which its sources were expected to be saved."""

    @property
    def is_usable(self) -> bool:
        """Whether the data was prepared without errors, so that it can be searched."""
        return self.data is not None

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """The model's axes for this data, or none where the data has errors."""
        return self.model.objectives(self.data) if self.model and self.is_usable else ()

    def values_by_key(self, values: Sequence[float]) -> dict[str, float]:
        """A plan's values, one for each objective, under the objectives' keys."""
        return {axis.key: float(value) for axis, value in zip(self.objectives, values, strict=True)}

    @property
    def named_plans(self) -> tuple[Plan, ...]:
        """The planner's own plan, if there is one, and the baselines."""
        return (*filter(None, [self.own_plan]), *self.baselines)

    def overview(self, plan: Plan) -> Report | None:
        """The plan's figures and summary tables, where the model offers them."""
        describe = self.model and self.model.overview
        return describe(self.data, plan.decisions) if describe else None

    def no_plan(self) -> Refusal:
        """The refusal of a job that needs a plan, where there is none."""
        return Refusal(
            f"{self.path.name} holds no plan. Make one with solve --out, and give that file."
        )
