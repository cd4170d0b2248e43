"""The axis that the models which choose sites have in common."""

from __future__ import annotations

from solvers.core.objective import Objective
from solvers.core.schema import Kind

OPEN_SITES_AXIS = Objective(
    "open_sites",
    "Open sites",
    "How many of the sites that a plan may open or close are open.",
    kind=Kind.WHOLE,
    decides=False,
    drawn=True,
)
