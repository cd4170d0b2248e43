"""The first step of every search for a layout."""

from __future__ import annotations

from solvers.core.front import Status
from solvers.core.run import Run


def begin(run: Run, plain_cause: str) -> bool:
    """Offers the planner's own plan. False, with the run ended, where there is a cause for none."""
    if plain_cause:
        run.end(Status.INFEASIBLE, plain_cause)
    elif (own := run.model.own_plan(run.data)) is not None:
        run.offer(own)
    return not plain_cause
