"""The method `auto`: the MILP chooses warehouses, and LPs fill in the front of each choice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from solvers.core.objective import Limit
from solvers.core.run import Run
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.exact.search import InterleavedHeuristic, run_epsilon_constraint
from solvers.engines.exact.state import LIMIT_SLACK, ParetoState
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.siting.beginning import begin
from solvers.models.common.siting.plan import Layout
from solvers.models.scenario_network.data import Outlook
from solvers.models.scenario_network.objectives import COST, OBJECTIVES, SATISFACTION
from solvers.models.scenario_network.search.causes import plain_cause
from solvers.models.scenario_network.search.decoder import Decoder
from solvers.models.scenario_network.search.exact import PROBLEM

BLENDS, CORNERS = 8, 2
"""LPs in one turn."""
DRAWS = 40
"""Of blends, for each that is solved."""
LEAST_SHARE = 1e-3
FEW_FLOWS = 10_000
"""Up to these an LP is over so soon that it may run where Stop cannot end it."""


def search(run: Run) -> None:
    if begin(run, plain_cause(run.data)):
        run_epsilon_constraint(run, PROBLEM, heuristic=InterleavedHeuristic(_turn, _starts(run)))


def _starts(run: Run) -> Iterator[Layout]:
    """The best service with every warehouse open, at the least cost, while the workers load."""
    outlook: Outlook = run.data
    if outlook.transport.routes.row.size > FEW_FLOWS:
        return
    decoder, key = Decoder(outlook), OBJECTIVES[SATISFACTION].key
    if served := decoder.build(outlook.candidates.are, Goal({key: -1.0})):
        best = run.model.evaluate(outlook, served).values[SATISFACTION]
        cheaply = Goal({OBJECTIVES[COST].key: 1.0}, (Limit(key, low=best - LIMIT_SLACK),))
        yield decoder.build(outlook.candidates.are, cheaply) or served


def _turn(findings: ParetoState, effort: SolveLimits) -> Task:
    """A blend of two plans with the same warehouses is a plan, which an LP can only better."""
    random, values = np.random.default_rng(effort.seed), findings.values
    opened = np.array([plan.decisions.open for plan in findings.plans])
    scale = 1 / np.maximum(np.ptp(values, axis=0), 1e-6 * np.abs(values).max(axis=0) + 1e-12)
    caps, aims = findings.inner_caps(), []
    for plan in random.integers(len(values), size=CORNERS):
        shares = np.maximum(random.dirichlet(np.full(len(scale), 0.5)), LEAST_SHARE)
        aims.append((opened[plan], findings.goal(shares * scale, caps)))
    for plan, blend in _loneliest_blends(values * scale, opened, random):
        shares = np.maximum(random.dirichlet(np.ones(len(scale))), LEAST_SHARE)
        aims.append((opened[plan], findings.goal(shares * scale, np.minimum(blend / scale, caps))))
    return Task(build_all, (aims,))


def _loneliest_blends(
    points: np.ndarray, opened: np.ndarray, random: np.random.Generator
) -> list[tuple[int, np.ndarray]]:
    """Those farthest from every plan and from each other, each with one of its two plans."""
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


def build_all(context: WorkerContext, aims: Sequence[tuple[np.ndarray, Goal]]) -> None:
    decoder = Decoder(context.data)
    for opened, goal in aims:
        if (layout := decoder.build(opened, goal)) is not None:
            context.emit(layout)
