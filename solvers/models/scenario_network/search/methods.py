"""The methods `auto` and `exact`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from solvers.core.objective import Limit
from solvers.core.run import Run
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.exact.problem import MilpProblem
from solvers.engines.exact.search import InterleavedHeuristic, run_epsilon_constraint
from solvers.engines.exact.state import LIMIT_SLACK, ParetoState
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.infeasibility import begin_search
from solvers.models.common.siting.tasks import is_huge, opening_tasks, site_turn
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.evaluate import COST, KEYS, SATISFACTION
from solvers.models.scenario_network.formulation import Formulation
from solvers.models.scenario_network.search.decoder import (
    Decoder,
    objective_ranges,
    with_one_source_each,
)
from solvers.models.scenario_network.search.infeasibility import (
    explain_infeasibility,
    presolve_cause,
)
from solvers.models.scenario_network.search.siting import SITING

PROBLEM = MilpProblem(Formulation, explain_infeasibility, picked_by="demand_satisfaction")
BLENDS, CORNERS = 8, 2
"""LPs in one turn: those that improve a blend, and those with weights near one objective."""
DRAWS = 40  # blends drawn for each that is solved
LEAST_SHARE = 1e-3  # the least weight of an objective, and the least gap worth filling
FEW_FLOWS = 10_000
"""The most flows for which an LP is over so soon that it may run where Stop cannot end it."""
FEW_SOURCED_FLOWS = 100_000  # the same where each customer has one source, which presolve removes
LARGE = 40_000
"""With more flows than this, the whole MILP yields neither a plan nor a bound in minutes."""
SITE_TURNS = 0.3  # the share of turns that search for warehouses, where the MILP is slow to


def exact(run: Run) -> None:
    """The method `exact`: ε-constraint on the whole MILP."""
    if begin_search(run, presolve_cause(run.data)):
        run_epsilon_constraint(run, PROBLEM, run.parameter("gap"))


def auto(run: Run) -> None:
    """The method `auto`: the cheapest network, and then LPs fill in the front of each choice."""
    if not begin_search(run, presolve_cause(run.data)):
        return
    flows = run.data.transport.routes.row.size
    turn = partial(_next_task, site_turns=SITE_TURNS * (flows > FEW_FLOWS))
    head_start, openings = math.inf if flows > LARGE else 0.0, opening_tasks(run, SITING)
    heuristic = InterleavedHeuristic(
        turn, _initial_plans(run), head_start, openings, is_huge(run.data)
    )
    run_epsilon_constraint(run, PROBLEM, heuristic=heuristic)


def _initial_plans(run: Run) -> Iterator[SitePlan]:
    """A first plan while the workers load: the cheapest best service with all warehouses open."""
    data: ScenarioData = run.data
    few = data if data.transport.routes.row.size <= FEW_FLOWS else with_one_source_each(data)
    if few.transport.routes.row.size > FEW_SOURCED_FLOWS:
        return
    decoder, key = Decoder(few), KEYS[SATISFACTION]
    if served := decoder.build(data.candidates.are, Goal({key: -1.0})):
        best = run.model.evaluate(data, served).values[SATISFACTION]
        cheaply = Goal({KEYS[COST]: 1.0}, (Limit(key, low=best - LIMIT_SLACK),))
        yield decoder.build(data.candidates.are, cheaply) or served


def _next_task(state: ParetoState, effort: SolveLimits, site_turns: float) -> Task:
    """A task of LPs, each with a known plan's warehouses, and random weights or a gap to fill.

    The share `site_turns` of the tasks search for other warehouses instead.
    """
    random, values = np.random.default_rng(effort.seed), state.values
    opened = np.array([plan.decisions.open for plan in state.plans])
    scale = 1 / objective_ranges(values)
    caps, goals = state.inner_caps(), []
    decides = np.isin(np.arange(len(scale)), state.deciding)
    if site_turns and random.random() < site_turns:
        shares = np.maximum(random.dirichlet(np.full(len(scale), 0.5)) * decides, LEAST_SHARE)
        return site_turn(SITING, state, shares * scale, caps, effort)
    for plan in random.integers(len(values), size=CORNERS):
        shares = np.maximum(random.dirichlet(np.full(len(scale), 0.5)) * decides, LEAST_SHARE)
        goals.append((opened[plan], state.goal(shares * scale, caps)))
    for plan, blend in _isolated_blends(values * scale * decides, opened, random):
        shares = np.maximum(random.dirichlet(np.ones(len(scale))) * decides, LEAST_SHARE)
        no_worse = np.where(decides, np.minimum(blend / scale, caps), caps)
        goals.append((opened[plan], state.goal(shares * scale, no_worse)))
    return Task(solve_flows, (goals,))


def _isolated_blends(
    points: np.ndarray, opened: np.ndarray, random: np.random.Generator
) -> list[tuple[int, np.ndarray]]:
    """Convex combinations of two plans with the same warehouses, far from all other `points`.

    Each comes with the index of one of its plans. It is feasible, so an LP can only better it.
    """
    group = np.unique(opened, axis=0, return_inverse=True)[1].ravel()
    order, sizes = np.argsort(group, kind="stable"), np.bincount(group)
    one = random.integers(len(points), size=BLENDS * DRAWS)
    other = order[(np.cumsum(sizes) - sizes)[group[one]] + random.integers(sizes[group[one]])]
    blends = points[one] + random.random((len(one), 1)) * (points[other] - points[one])
    distance = KDTree(points).query(blends)[0]
    chosen: list[tuple[int, np.ndarray]] = []
    while len(chosen) < BLENDS and distance.max() > LEAST_SHARE:
        best = distance.argmax()
        chosen.append((int(one[best]), blends[best]))
        distance = np.minimum(distance, np.linalg.norm(blends - blends[best], axis=1))
    return chosen


def solve_flows(context: WorkerContext, goals: Sequence[tuple[np.ndarray, Goal]]) -> None:
    """Emit the LP's best plan for each pair of open warehouses [site] and goal."""
    decoder = Decoder(context.data)
    for opened, goal in goals:
        if (plan := decoder.build(opened, goal)) is not None:
            context.emit(plan)
