"""A search inside the planner's limits, shown among the plans that were found before it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.archive import Archive
from solvers.core.front import Front, Status
from solvers.core.objective import deciding, inside, signs
from solvers.core.run import MOST_PLANS


def among(earlier: Front, focused: Front) -> Front:
    """The focused search's front, with the earlier plans outside its limits that none beats."""
    import moocore

    objectives = focused.objectives
    outside = np.flatnonzero(~inside(objectives, earlier.values, focused.options.limits))
    if len(outside) and focused.plans:
        costs = np.vstack([earlier.values[outside], focused.values]) * signs(objectives)
        unbeaten = moocore.is_nondominated(costs[:, deciding(objectives)], keep_weakly=True)
        outside = outside[unbeaten[: len(outside)]]
    around = Archive(objectives)
    around.plans, around.values = [earlier.plans[row] for row in outside], earlier.values[outside]
    if len(outside) > MOST_PLANS:
        around.thin(MOST_PLANS)
    plans = tuple(sorted((*around.plans, *focused.plans), key=lambda plan: plan.number))
    status = focused.status
    # Both speak of what is inside the limits, and would now be read as true of the whole front.
    if plans and status in (Status.PROVEN, Status.INFEASIBLE):
        status = Status.PROVEN if earlier.status is Status.PROVEN else Status.SETTLED
    return replace(focused, plans=plans, status=status)
