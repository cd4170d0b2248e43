"""A model's own search, which takes turns with the exact engine and shares its plans."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from solvers.core.tasks import Task
from solvers.engines.exact.findings import Findings
from solvers.engines.solving import SolveLimits

TURNS_FOR_A_LOST_SLICE = 12


@dataclass(frozen=True)
class Sideline:
    """It gets a turn after each solve that finds a new plan, and many after one out of time.

    So an easy MILP is still solved and proven, and a hard one leaves most of the run to this.
    """

    task: Callable[[Findings, SolveLimits], Task]
    """Asked only once there is a plan. The task emits or returns decisions, or returns None."""
    starts: Iterable[Any] = ()
    """Decisions to offer before anything else."""
    head_start: float = 0.0
    """Turns before the first solve."""
