"""What the searches of a large plant share: a job for one part, and how its result is judged."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.parts.job import PartJob
from solvers.models.replenishment.parts.parted_plan import PartedPlan
from solvers.models.replenishment.parts.sharing import others_of
from solvers.models.replenishment.strategies.state import SearchState

REPEATABLE_AT_ONCE = 4
"""The parts that a repeatable run plans at once, however many workers there are."""
PARTS_OF_ROOM = 4
"""One part may use up so many parts' share of the room that a limit leaves."""


def parts_at_once(state: SearchState) -> int:
    return REPEATABLE_AT_ONCE if state.run.repeatable else state.run.workers.size


def job_for(
    state: SearchState,
    plan: PartedPlan,
    index: int,
    goal: Scalarisation,
    share: float | Mapping[str, np.ndarray],
    unsettled: Collection[int] = (),
    duty: float = 0.0,
    **work: Any,
) -> PartJob:
    """The job that takes one part of a plan towards a goal, by the `work` of a `PartJob`.

    Of a limit that the plan misses, the part is to make up the share `duty`. `share` and
    `unsettled` are those of `others_of`.
    """
    values, spare = np.array(plan.evaluation.values), min(PARTS_OF_ROOM / len(plan.pieces), 1)
    fall, rise = (
        room * np.where(room > 0, spare, duty) for room in (values - goal.low, goal.high - values)
    )
    return PartJob(
        index,
        plan.pieces[index].rows,
        others_of(plan, index, share, unsettled),
        replace(goal, low=-fall, high=rise),
        sum(piece.tally.need_days for piece in plan.pieces),
        state.run.new_seed(),
        **work,
    )


def rank(plan: PartedPlan, goal: Scalarisation) -> tuple[float, float, float]:
    """A key for sorting plans: by broken rules, then missed limits, then weighted cost."""
    found = plan.evaluation
    values = np.array(found.values)
    miss = np.maximum(np.maximum(goal.low - values, values - goal.high), 0).sum()
    targets = goal.change_cost * found.nervousness + found.target_cost
    return plan.violation, float(miss), float(values @ goal.weights + targets)


def offer(state: SearchState, plan: PartedPlan) -> bool:
    """Offer the plan if it breaks no rule, and say whether it joined the front."""
    return not plan.violation and bool(state.offer(plan.schedule, plan.evaluation).number)
