"""What the planner asks of one run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solvers.core.objective import Limit
from solvers.core.schema import Column, Kind

DEFAULT_SECONDS = 30.0
DEFAULT_METHOD = "auto"
SCHEDULER = Column(
    "Scheduler",
    Kind.TEXT,
    "The address of a Dask scheduler to send the runs to, such as tcp://HOST:8786.",
    blank_means="this computer",
)
"""The parameter of the studies that can run on a cluster."""


@dataclass(frozen=True)
class RunOptions:
    time_limit: float | None = DEFAULT_SECONDS
    """Seconds, or None for no deadline."""
    steps: int | None = None
    """With steps and no deadline, a seed gives the same front on any load and any workers."""
    seed: int = 0
    method: str = DEFAULT_METHOD
    parameters: Mapping[str, Any] = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
