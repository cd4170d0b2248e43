"""The method `auto`: constructed plans, improved part by part, in turns with the whole MILP."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.exact.findings import Findings
from solvers.engines.exact.search import search_exactly
from solvers.engines.exact.sideline import Sideline
from solvers.engines.solving import Effort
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
LADDER = 12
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
    sideline = Sideline(_Turns(run, flows).task, _ladder(run), head_start)
    search_exactly(run, PROBLEM, sideline=sideline)


def _ladder(run: Run) -> Iterator[Layout]:
    """From the best service down to none, with ever fewer sites."""
    network, decoder = run.data, Decoder(run.data)
    for rung in (0, LADDER, *range(1, LADDER)):
        share = 1 - rung / LADDER
        service = share if rung else 1.0
        for sites in dict.fromkeys((share, 1.0) if rung == LADDER else (share,)):
            if not run.over and (
                plan := decoder.build(plain_choices(network, service, 0.3, sites))
            ):
                yield plan


class _Turns:
    """Every other turn seeks the best of an objective that is not proven, and the rest a level
    of shortage, spread evenly over its range."""

    def __init__(self, run: Run, flows: int) -> None:
        self._run, self._turns, self._levels = run, count(), count()
        self._random = np.random.default_rng(run.new_seed())
        self._tries = int(np.clip(WALK_WORK / (flows + 1), 20, MOST_TRIES))
        self._routings = int(np.clip(LARGE / (flows + 1), 1, MOST_ROUTINGS))

    def task(self, findings: Findings, effort: Effort) -> Task:
        random, scale = self._random, _scale(findings)
        axis = self._anchor(findings) if next(self._turns) % 2 == 0 else None
        caps = findings.inner_caps()
        if axis is None:
            caps[SHORTAGE] = min(caps[SHORTAGE], self._level(findings))
            haste = random.beta(0.7, 0.7)
        else:
            haste = float(axis == TIME)
        aim = _aim(scale, caps, haste, axis == SHORTAGE)
        others = (haste + np.arange(1, self._routings) / self._routings) % 1
        aims = [aim, *(_aim(scale, caps, other, axis == SHORTAGE) for other in others)]
        goals = [findings.goal(each.weights, each.caps) for each in aims]
        start = findings.neighbour(aim.weights, aim.caps)
        if random.random() < 0.5:
            return Task(rebuild, (start, aim, self._tries, goals, effort))
        return Task(reopen, (start, goals, effort))

    def _anchor(self, findings: Findings) -> int | None:
        best, bounds = findings.points().min(axis=0, initial=np.inf), self._run.bounds
        unproven = [
            axis
            for axis in (SHORTAGE, SHORTAGE, SHORTAGE, COST, COST, TIME)
            if best[axis] > bounds.get(KEYS[axis], 0.0) * (1 + TIE)
        ]
        return int(self._random.choice(unproven)) if unproven else None

    def _level(self, findings: Findings) -> float:
        points = findings.points() if len(findings.points()) else findings.values
        low, high = (
            max(points[:, SHORTAGE].min(), self._run.low[SHORTAGE]),
            points[:, SHORTAGE].max(),
        )
        return float(low + max(high - low, 0.0) * (next(self._levels) * GOLDEN % 1))


def _scale(findings: Findings) -> np.ndarray:
    values = findings.values
    return 1 / np.maximum(np.maximum(np.ptp(values, axis=0), 0.01 * values.max(axis=0)), 1e-9)


def _aim(scale: np.ndarray, caps: np.ndarray, haste: float, serving: bool) -> Aim:
    shares = np.array([max(1 - haste, TIE), max(haste, TIE), TIE])
    if serving:
        shares = np.array([TIE * shares[COST], TIE * shares[TIME], 1.0])
    return Aim(shares * scale, caps, haste)
