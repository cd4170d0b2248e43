"""The ways in which a worker improves a plan. Each ends by solving for the best flows."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.core.tasks import WorkerContext
from solvers.engines.highs import Solver
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import SHORTAGE, objective_values
from solvers.models.network_design.formulation import Formulation, Scope
from solvers.models.network_design.search.choices import Choices, greedy_choices, open_sites
from solvers.models.network_design.search.decoder import Decoder
from solvers.models.network_design.search.local_search import Scalarisation, local_search
from solvers.models.network_design.search.lots_first import best_serving_lots
from solvers.models.network_design.search.neighbourhoods import flows_only, random_scope
from solvers.models.network_design.simulation import Simulation

PART_GAP = 1e-4  # at which a sub-MILP ends
LEVELS_A_GOAL, MOST_SERVICE = 4, 1.15
"""Other levels of service that are tried, and the most of them as a factor on the plan's own."""
LP_SLICES = 5
"""An LP's time limit as a multiple of its task's, since one that is cut short yields nothing."""


def improve_by_search(
    context: WorkerContext,
    start: SitePlan,
    target: Scalarisation,
    tries: int,
    goals: Sequence[Goal],
    effort: SolveLimits,
) -> None:
    """Emit the best plan of a local search from `start`, and then its best flows for `goals`."""
    random = np.random.default_rng(effort.seed)
    plan = local_search(_decoder(context), start, target, tries, random)
    if plan is not None:
        context.emit(plan)
        _optimise_flows(context, plan, goals, effort)


def improve_by_milp(
    context: WorkerContext, start: SitePlan, goals: Sequence[Goal], effort: SolveLimits
) -> None:
    """Solve a random part of `start` again as a MILP, and emit its best flows for `goals`."""
    network: Network = context.data
    scope = random_scope(network, start, np.random.default_rng(effort.seed))
    part, deadline = Formulation(network, scope=scope), time.monotonic() + effort.seconds
    known = complete_solution(part.model, part.start_values(start), goals[0], effort).values
    rest = replace(effort, seconds=deadline - time.monotonic(), gap=PART_GAP)
    found = solve_and_polish(part.model, goals[0], rest, known)
    if found.values is not None:
        _optimise_flows(context, part.decisions(found.values), goals, effort)


def serve_by_lots(context: WorkerContext, goal: Goal, effort: SolveLimits) -> None:
    """Emit the best flows for `goal` from the widest sites, with lots that are sized first."""
    network: Network = context.data
    opened = open_sites(network, greedy_choices(network, 1.0, 1.0).sites)
    _emit_flows(context, best_serving_lots(network, opened, effort), [goal], effort.seconds)


def _optimise_flows(
    context: WorkerContext, plan: SitePlan, goals: Sequence[Goal], effort: SolveLimits
) -> None:
    """Emit the LP's best flows for each goal, with the plan's sites and setups fixed."""
    _emit_flows(context, flows_only(context.data, plan), goals, effort.seconds * LP_SLICES)
    _vary_service(context, plan, LEVELS_A_GOAL * len(goals), effort.seed)


def _emit_flows(
    context: WorkerContext, scope: Scope, goals: Sequence[Goal], seconds: float
) -> None:
    """Emit the optimum for each goal of a scope that leaves only an LP."""
    flows = Formulation(context.data, scope=scope)
    solver = Solver(flows.model, relaxed=True)
    solver.tighten_tolerances()
    for goal in goals:
        found = solver.solve(goal, SolveLimits(seconds))
        if found.status is SolveStatus.OPTIMAL and found.values is not None:
            context.emit(flows.decisions(found.values))


def _vary_service(context: WorkerContext, plan: SitePlan, count: int, seed: int) -> None:
    """Emit up to `count` greedy plans with the same sites and lots, at other levels of service."""
    network, decoder, random = context.data, _decoder(context), np.random.default_rng(seed)
    shortage = objective_values(Simulation(network, plan))[SHORTAGE]
    service = 1 - shortage / (decoder.worst_shortage or 1.0)
    for level in np.minimum(service * random.uniform(0, MOST_SERVICE, count), 1):
        if other := decoder.build(Choices.from_plan(network, plan, level, random.random())):
            context.emit(other)


def _decoder(context: WorkerContext) -> Decoder:
    """This worker's decoder, which is built only once."""
    if "decoder" not in context.cache:
        context.cache["decoder"] = Decoder(context.data)
    return context.cache["decoder"]
