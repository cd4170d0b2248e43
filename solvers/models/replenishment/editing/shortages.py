"""The shortages that a change by hand causes, and until when an order could still prevent each."""

from __future__ import annotations

import numpy as np

from solvers.core.line_editing import NewShortage
from solvers.core.plan import round_significant
from solvers.models.replenishment.analysis.report.today import first_working_day
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import simulate


def new_shortages(plant: Plant, before: Schedule, after: Schedule) -> tuple[NewShortage, ...]:
    """Each material that is shorter on some day, with everything on time. The soonest is first."""
    more = simulate(plant, after).short[:, MAIN] - simulate(plant, before).short[:, MAIN]
    is_worse, materials, found = more > plant.tolerance[:, None], plant.materials, []
    for material in np.flatnonzero(is_worse.any(axis=1)).tolist():
        first = int(is_worse[material].argmax())
        reach = timing.reach_table(plant, np.flatnonzero(plant.offers.material == material))
        in_time = np.flatnonzero((reach <= first).any(axis=(0, 1)))
        last = in_time[in_time >= first_working_day(plant)][-1:]
        found.append(
            NewShortage(
                materials.code[material],
                materials.description[material] or "",
                materials.unit[material] or "",
                plant.date(first),
                round_significant(more[material].max()),
                plant.date(last[0]) if len(last) else None,
            )
        )
    return tuple(sorted(found, key=lambda each: each.first_day))
