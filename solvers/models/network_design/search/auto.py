"""The method `auto`: constructed plans, improved part by part, in turns with the whole MILP."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.exact.search import InterleavedHeuristic, run_epsilon_constraint
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import SolveLimits
from solvers.models.common.siting.beginning import begin
from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.data import Network
from solvers.models.network_design.formulation import switched
from solvers.models.network_design.objectives import COST, KEYS, SHORTAGE, TIME
from solvers.models.network_design.search.causes import plain_cause
from solvers.models.network_design.search.choices import plain_choices
from solvers.models.network_design.search.decoder import Decoder
from solvers.models.network_design.search.exact import PROBLEM
from solvers.models.network_design.search.steps import rebuild, reopen
from solvers.models.network_design.search.walk import Aim

LARGE = 40_000
"""Flows. Past this the whole MILP yields neither a plan nor a bound in minutes."""
LADDER = 24
HEAD_START = 12
"""Turns, where there are lots to choose."""
TIE = 1e-4
"""What the range of another objective counts beside that of the one that is sought."""
WALK_WORK = 2_500_000
"""The flows of all the plans that one walk builds."""
MOST_TRIES = 120
MOST_ROUTINGS = 8
GOLDEN = (math.sqrt(5) - 1) / 2


def search(run: Run) -> None:
    network: Network = run.data
    if not begin(run, plain_cause(run.data)):
        return
    flows = int((network.transport.routes.row >= 0).sum())
    head_start = math.inf if flows > LARGE else HEAD_START * bool(switched(network).any())
    sideline = InterleavedHeuristic(_Turns(run, flows).task, _ladder(run), head_start)
    run_epsilon_constraint(run, PROBLEM, heuristic=sideline)


def _ladder(run: Run) -> Iterator[Layout]:
    """From the best service down to none, with ever fewer sites."""
    network, decoder = run.data, Decoder(run.data)
    shares = np.linspace(1, 0, LADDER + 1)[1:-1].tolist()
    for service, sites in ((1, 1), (0, 0), (0, 1), *zip(shares, shares, strict=True)):
        if run.over:
            return
        if plan := decoder.build(plain_choices(network, service, 0.3, sites)):
            yield plan


class _Turns:
    """Every other turn seeks the best of an objective, and the rest a level of shortage."""

    def __init__(self, run: Run, flows: int) -> None:
        self._run, self._turns, self._levels = run, count(), count()
        self._random = np.random.default_rng(run.new_seed())
        self._tries = int(np.clip(WALK_WORK / (flows + 1), 20, MOST_TRIES))
        self._routings = int(np.clip(LARGE / (flows + 1), 1, MOST_ROUTINGS))

    def task(self, findings: ParetoState, effort: SolveLimits) -> Task:
        random, scale, caps = self._random, _scale(findings), findings.inner_caps()
        axis = self._anchor(findings) if next(self._turns) % 2 == 0 else None
        serving = axis == SHORTAGE and not self._proven(findings, SHORTAGE)
        haste = random.beta(0.7, 0.7) if axis is None else float(axis == TIME)
        if axis is None:
            caps[SHORTAGE] = min(caps[SHORTAGE], self._level(findings, next(self._levels) * GOLDEN))
        elif axis == SHORTAGE and not serving:
            caps[SHORTAGE] = self._level(findings, 0.0)
        hastes = (haste, *(haste + np.arange(1, self._routings) / self._routings) % 1)
        aims = [_aim(scale, caps, each, serving) for each in hastes]
        goals = [findings.goal(each.weights, each.caps) for each in aims]
        if random.random() < 0.5:
            return Task(reopen, (findings.warm_start(aims[0].weights, caps), goals, effort))
        near = caps.copy()
        if random.random() < 0.5:
            # A leaner network, found for less service, may stretch to this much.
            near[SHORTAGE] = max(near[SHORTAGE], self._level(findings, random.random()))
        start = findings.warm_start(aims[0].weights, near)
        return Task(rebuild, (start, aims[0], self._tries, goals, effort))

    def _anchor(self, findings: ParetoState) -> int:
        """Once the least shortage is proven, its turns seek the least cost there: the pick."""
        others = [axis for axis in (COST, COST, TIME) if not self._proven(findings, axis)]
        return int(self._random.choice([SHORTAGE] * 3 + others))

    def _proven(self, findings: ParetoState, axis: int) -> bool:
        best = findings.points()[:, axis].min(initial=np.inf)
        return bool(best <= self._run.bounds.get(KEYS[axis], 0.0) * (1 + TIE))

    def _level(self, findings: ParetoState, turns: float) -> float:
        """The shortage at the fractional part of `turns`, from the least to the most."""
        levels = (findings.points() if len(findings.points()) else findings.values)[:, SHORTAGE]
        low = max(levels.min(), self._run.low[SHORTAGE])
        return float(low + max(levels.max() - low, 0.0) * (turns % 1))


def _scale(findings: ParetoState) -> np.ndarray:
    values = findings.values
    return 1 / np.maximum(np.maximum(np.ptp(values, axis=0), 0.01 * values.max(axis=0)), 1e-9)


def _aim(scale: np.ndarray, caps: np.ndarray, haste: float, serving: bool) -> Aim:
    shares = np.array([max(1 - haste, TIE), max(haste, TIE), TIE])
    if serving:
        shares = np.array([TIE * shares[COST], TIE * shares[TIME], 1.0])
    return Aim(shares * scale, caps, haste)
