"""Ends a search at once where no plan can exist."""

from __future__ import annotations

from solvers.core.front import Status
from solvers.core.run import Run
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.evaluate import minimums_that_do_not_fit


def why_no_plan(site: Site) -> str:
    """Empty where there is one."""
    causes = "; ".join(minimums_that_do_not_fit(site).values())
    return causes and f"No plan exists: {causes}. Lower those minimums, or raise Capacity."


def has_no_plan(run: Run) -> bool:
    if reason := why_no_plan(run.data):
        run.end(Status.INFEASIBLE, reason)
    return bool(reason)
