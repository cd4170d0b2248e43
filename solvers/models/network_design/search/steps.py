"""The two ways in which a worker improves a plan. Each ends by solving for the best flows."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.core.tasks import WorkerContext
from solvers.engines.highs import Solver
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.course import Course
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import objective_values
from solvers.models.network_design.formulation import Formulation
from solvers.models.network_design.objectives import SHORTAGE
from solvers.models.network_design.search.choices import Choices
from solvers.models.network_design.search.decoder import Decoder
from solvers.models.network_design.search.scopes import flows_alone, some_part
from solvers.models.network_design.search.walk import Aim, walk

PART_GAP = 1e-4
LEVELS_A_GOAL, MOST_SERVICE = 4, 1.15
LP_SLICES = 5
"""An LP that is cut short yields nothing, so it may overrun."""


def rebuild(
    context: WorkerContext,
    start: Layout,
    aim: Aim,
    tries: int,
    goals: Sequence[Goal],
    effort: SolveLimits,
) -> None:
    random = np.random.default_rng(effort.seed)
    layout = walk(_decoder(context), start, aim, tries, random)
    if layout is not None:
        context.emit(layout)
        _route(context, layout, goals, effort)


def reopen(
    context: WorkerContext, start: Layout, goals: Sequence[Goal], effort: SolveLimits
) -> None:
    network: Network = context.data
    scope = some_part(network, start, np.random.default_rng(effort.seed))
    part, deadline = Formulation(network, scope=scope), time.monotonic() + effort.seconds
    known = complete_solution(part.model, part.start_values(start), goals[0], effort).values
    rest = replace(effort, seconds=deadline - time.monotonic(), gap=PART_GAP)
    found = solve_and_polish(part.model, goals[0], rest, known)
    if found.values is not None:
        _route(context, part.decisions(found.values), goals, effort)


def _route(
    context: WorkerContext, layout: Layout, goals: Sequence[Goal], effort: SolveLimits
) -> None:
    network: Network = context.data
    flows = Formulation(network, scope=flows_alone(network, layout))
    solver = Solver(flows.model, relaxed=True)
    solver.tighten_tolerances()
    for goal in goals:
        found = solver.solve(goal, SolveLimits(effort.seconds * LP_SLICES))
        if found.status is SolveStatus.OPTIMAL and found.values is not None:
            context.emit(flows.decisions(found.values))
    _fill_in(context, layout, LEVELS_A_GOAL * len(goals), effort.seed)


def _fill_in(context: WorkerContext, layout: Layout, count: int, seed: int) -> None:
    """The same sites and lots at other levels of service. Each takes milliseconds."""
    network, decoder, random = context.data, _decoder(context), np.random.default_rng(seed)
    shortage = objective_values(Course(network, layout))[SHORTAGE]
    service = 1 - shortage / (decoder.worst_shortage or 1.0)
    for level in np.minimum(service * random.uniform(0, MOST_SERVICE, count), 1):
        if plan := decoder.build(Choices.like(network, layout, level, random.random())):
            context.emit(plan)


def _decoder(context: WorkerContext) -> Decoder:
    if "decoder" not in context.cache:
        context.cache["decoder"] = Decoder(context.data)
    return context.cache["decoder"]
