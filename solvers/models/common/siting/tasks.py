"""The searches for sites as a run's tasks: those that it opens with, and turns for its front."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solvers.core.front import Bound
from solvers.core.objective import Limit, Sense, position
from solvers.core.run import Run
from solvers.core.schema import Kind
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.siting.axes import OPEN_SITES_AXIS
from solvers.models.common.siting.cheapest import COST, Siting
from solvers.models.common.siting.data import SitePlan, SitingData
from solvers.models.common.siting.site_search import HUGE

PICK_SHARE, OTHER_SHARE = 0.6, 0.25
"""The most of the run's time for the recommended plan, and for the best one at any service."""
PICK_SHARE_BESIDE = 0.95  # the first, where another worker fills in the front meanwhile
HUGE_SHARES = (0.85, 0.1)  # the same where the two run one after the other
HUGE_SECONDS = 60.0  # a run this short has no time left for the front of a huge network
BRIEF_SHARES = (0.08, 0.08)
UNTIMED_SECONDS = 120.0  # what those are shares of, in a run with no time limit
REPEATABLE_LPS = 500  # and in a repeatable one
TURN_LPS, TURN_SLICES, TURN_GAP = 40, 10, 2e-3  # the effort of a turn


def opening_tasks(
    run: Run, siting: Siting, flat: Collection[str] = (), is_brief: bool = False
) -> list[Task]:
    """The searches for the plan to recommend, and for the best of the first objective alone.

    All plans are alike on the objectives in `flat`. `is_brief` leaves nearly all time to the front.
    """
    state, data = ParetoState(run, ()), run.data
    deciding = [state.keys[axis] for axis in state.deciding]
    others = [key for key in deciding if key != siting.service]
    first = COST if COST in deciding or not others else others[0]
    caps, axis = state.inner_caps(), position(run.objectives, OPEN_SITES_AXIS.key)
    count, caps[axis] = Limit(OPEN_SITES_AXIS.key, run.low[axis], run.high[axis]), math.inf
    weights = np.array(state.keys) == first
    goal, start = state.goal(weights * 1.0, caps), state.warm_start(weights * 1.0, caps)
    searches = [(False, start)] if others else []
    if first == COST and siting.service in deciding and (data.coverage < 1 or not others):
        pick = start and state.plans[run.model.default_pick(data, state.plans) or 0].decisions
        searches.insert(0, (True, pick))
    has_help = run.workers.size > 1 and not run.repeatable and not is_huge(data)
    shares = (PICK_SHARE_BESIDE if has_help and len(searches) == 1 else PICK_SHARE, OTHER_SHARE)
    if is_huge(data):
        shares = HUGE_SHARES
    if is_huge(data) and len(searches) == 1 and run.seconds_left <= HUGE_SECONDS:
        shares = (1.0, 0.0)
    if is_brief:
        shares = BRIEF_SHARES
    if len(set(deciding) - {*flat, *[siting.service] * (data.coverage >= 1)}) > 1:
        return [
            Task(_open_with, (siting, goal, count, *search, _effort(run, share)))
            for search, share in zip(searches, shares, strict=False)
        ]
    # The front is one plan, so a second worker seeks only that while the first also proves it.
    return [
        Task(_open_with, (each, goal, count, *searches[0], _effort(run, 1.0)))
        for each in (siting, replace(siting, proves=False))[: 1 + has_help]
    ]


def is_huge(data: SitingData) -> bool:
    """Whether a search for sites takes so much memory that nothing should run beside it."""
    return data.transport.routes.row.size > HUGE


def site_turn(
    siting: Siting, state: ParetoState, weights: np.ndarray, caps: np.ndarray, effort: SolveLimits
) -> Task:
    """A short search for the best sites under `weights` and `caps` [axis].

    Where the number of open sites decides, it is capped at random.
    """
    caps, axis = caps.copy(), state.keys.index(OPEN_SITES_AXIS.key)
    caps[axis] = state.caps()[axis]
    if axis in state.deciding:
        known, random = state.values[:, axis], np.random.default_rng(effort.seed)
        caps[axis] = min(caps[axis], random.integers(max(known.min() - 1, 0), known.max() + 2))
    brief = SolveLimits(effort.seconds * TURN_SLICES, TURN_LPS, TURN_GAP, effort.seed)
    return Task(_take_turn, (siting, state.goal(weights, caps), brief))


def _effort(run: Run, share: float) -> SolveLimits:
    """The limits of a search that may take this share of the run."""
    if run.repeatable:
        return SolveLimits(nodes=round(share * REPEATABLE_LPS), seed=run.new_seed())
    return SolveLimits(share * (run.options.time_limit or UNTIMED_SECONDS), seed=run.new_seed())


def _open_with(
    context: WorkerContext,
    siting: Siting,
    goal: Goal,
    count: Limit,
    best_served: bool,
    start: SitePlan | None,
    effort: SolveLimits,
) -> None:
    """Task: emit ever better plans and bounds for `goal`, with `count` sites open."""
    data = context.data
    is_counted = count != Limit(count.key)
    counts = [(data.candidates.are, count.low, count.high)] * is_counted

    def emit(found: SitePlan | Bound) -> None:
        if isinstance(found, Bound):
            context.emit(replace(found, condition=found.condition + (count,) * is_counted))
            return
        context.emit(found)
        # No cost or time is below 0, and no share above 1.
        for axis, value in zip(data.objectives, siting.evaluate(data, found).values, strict=True):
            if value == 0 if axis.sense is Sense.MIN else axis.kind is Kind.SHARE and value == 1:
                context.emit(Bound(axis.key, value))

    if best_served:
        siting.cheapest_network(data, effort, counts, start, emit, goal.limits)
    else:
        siting.best_sites(data, goal, effort, counts, start, emit)


def _take_turn(context: WorkerContext, siting: Siting, goal: Goal, effort: SolveLimits) -> None:
    """Task: emit ever better plans for `goal`."""

    def emit(found: SitePlan | Bound) -> None:
        if isinstance(found, SitePlan):
            context.emit(found)

    siting.best_sites(context.data, goal, effort, emit=emit)
