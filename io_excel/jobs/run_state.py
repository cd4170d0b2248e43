"""What a saved run holds. Two are equal when saving the one would keep the other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from io_excel.jobs.opened import Opened
from solvers.core.edits import Edit
from solvers.core.front import Front
from solvers.core.objective import Limit
from solvers.core.plan import Plan
from solvers.core.study import StudyResult
from solvers.decision.priorities import Priorities
from solvers.decision.shortlist import Pin


@dataclass(frozen=True)
class SavedWhatIf:
    edits: tuple[Edit, ...] = ()
    """On the workbook's data, whether or not they have been searched."""
    tried: tuple[Edit, ...] = ()
    """The edits that were searched."""
    is_on_screen: bool = False
    behind: SavedRun | None = None
    """The workbook's side while the what-if is on screen, and the other way round."""


@dataclass(frozen=True)
class EditedPlan:
    title: str
    before: tuple[float, ...]
    """Its value on each objective before the edits."""
    start: Edit
    """Puts its rows into the book's plan tables."""
    edits: tuple[Edit, ...]


@dataclass(frozen=True)
class SavedRun:
    opened: Opened
    front: Front | None = None
    limits: tuple[Limit, ...] = ()
    picked: Plan | None = None
    """None where the selection follows the recommendation."""
    pins: tuple[Pin, ...] = ()
    priorities: Priorities = field(default_factory=Priorities)
    what_if: SavedWhatIf = SavedWhatIf()
    edited_plan: EditedPlan | None = None
    extra_axis: str | None = None
    readings: Mapping[str, float] = field(default_factory=dict)
    """On the extra axis, by the plan's title."""
    studies: tuple[StudyResult, ...] = ()
    """The last report of each study that was run on this data."""
    caveat: str = ""
    """Set on opening, where something is not as it was saved."""
