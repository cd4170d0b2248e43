"""What plans are measured by, and the planner's limits on those measures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from solvers.core.schema import Kind

if TYPE_CHECKING:  # Models declare objectives, and `--help` must not wait for NumPy.
    import numpy as np


class Sense(StrEnum):
    MIN = "min"
    MAX = "max"


@dataclass(frozen=True)
class Objective:
    key: str
    name: str
    help: str
    sense: Sense = Sense.MIN
    kind: Kind = Kind.MONEY
    unit: str = ""
    derived: bool = False
    """A total of other axes, or a figure that is worked out after the search."""
    decides: bool = True
    """It counts in dominance. Any other axis can still be limited and picked on."""
    headline: bool = False
    """It sums up a plan: the default pick, the gap and the price of a trade are on this axis."""
    drawn: bool = False
    """The window draws it unasked, even where it is not a main axis."""

    @property
    def is_main(self) -> bool:
        """Whether it is shown unasked."""
        return self.headline or self.decides


@dataclass(frozen=True)
class Limit:
    """The range allowed on one axis, in the user's own units and signs. Both ends are inside."""

    key: str
    low: float = -math.inf
    high: float = math.inf


def signs(objectives: Sequence[Objective]) -> np.ndarray:
    """1 for each minimised axis and -1 for each maximised one: times these, less is better."""
    import numpy as np

    return np.array([1.0 if objective.sense is Sense.MIN else -1.0 for objective in objectives])


def deciding(objectives: Sequence[Objective]) -> np.ndarray:
    """Marks the objectives that count in dominance."""
    import numpy as np

    return np.array([objective.decides for objective in objectives])


def headline_axis(objectives: Sequence[Objective]) -> int | None:
    """The index of the objective that sums up a plan, or None where none does."""
    return next((axis for axis, each in enumerate(objectives) if each.headline), None)


def sole_axis(objectives: Sequence[Objective]) -> int | None:
    """The index of the only objective that decides, or None where several do."""
    axes = [axis for axis, each in enumerate(objectives) if each.decides]
    return axes[0] if len(axes) == 1 else None


def tie_break_axis(objectives: Sequence[Objective]) -> int | None:
    """The axis that settles a tie on the deciding ones: the headline, or else the first.

    None where a tie leaves it no room: it decides itself, or it is a total of axes that all do.
    """
    axis = headline_axis(objectives) or 0
    is_tied = objectives[axis].decides or all(each.decides or each.derived for each in objectives)
    return None if is_tied else axis


def display_order(objectives: Sequence[Objective]) -> list[int]:
    """Every index, as a planner looks for them: the headline, those that decide, and the rest."""
    ranks = [(not each.headline, not each.decides) for each in objectives]
    return sorted(range(len(ranks)), key=ranks.__getitem__)


def main_axes(objectives: Sequence[Objective]) -> list[int]:
    """The indices of the axes that are shown unasked, in display order."""
    return [axis for axis in display_order(objectives) if objectives[axis].is_main]


def summary_axes(objectives: Sequence[Objective]) -> list[int]:
    """The fewest axes that describe a plan: the main ones, or their total if they all add up."""
    axes = main_axes(objectives)
    return axes[:1] if objectives[axes[0]].derived and sole_axis(objectives) is None else axes


def statement_order(objectives: Sequence[Objective]) -> list[int]:
    """As `display_order`, but a headline that does not decide follows those that do, as a total."""
    return sorted(display_order(objectives), key=lambda axis: not objectives[axis].decides)


def gap_axes(objectives: Sequence[Objective]) -> list[int]:
    """The axes on which a search's gap may be stated. The first that has a bound is used."""
    sole = sole_axis(objectives)
    return main_axes(objectives) if sole is None else [sole]


def minimised(objectives: Sequence[Objective], values: np.ndarray) -> np.ndarray:
    """`values` [plan, axis] as points to minimise: the deciding axes, maximised ones negated."""
    return (values * signs(objectives))[:, deciding(objectives)]


def position(objectives: Sequence[Objective], key: str) -> int:
    """The index of the objective with this key."""
    return [objective.key for objective in objectives].index(key)


def limit_box(
    objectives: Sequence[Objective], limits: Sequence[Limit]
) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and the highest value that all the limits together allow on each axis."""
    import numpy as np

    low, high = np.full(len(objectives), -np.inf), np.full(len(objectives), np.inf)
    for limit in limits:
        axis = position(objectives, limit.key)
        low[axis], high[axis] = max(low[axis], limit.low), min(high[axis], limit.high)
    return low, high


def inside(
    objectives: Sequence[Objective], values: np.ndarray, limits: Sequence[Limit]
) -> np.ndarray:
    """Marks the rows of `values` [plan, axis] that keep every limit."""
    import numpy as np

    low, high = limit_box(objectives, limits)
    return np.asarray(((values >= low) & (values <= high)).all(axis=1))
