"""Scenario network for the evolutionary methods: warehouses and aims, with flows from an LP."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.core.objective import Limit, signs
from solvers.core.study import NoPlan
from solvers.engines.solving import Goal
from solvers.models.common.siting.plan import Layout
from solvers.models.scenario_network.data import Outlook
from solvers.models.scenario_network.evaluate import evaluate
from solvers.models.scenario_network.objectives import OBJECTIVES, SATISFACTION
from solvers.models.scenario_network.search.causes import plain_cause, why_no_plan
from solvers.models.scenario_network.search.decoder import Decoder

KEYS = tuple(objective.key for objective in OBJECTIVES)
FLOOR, SITES = len(KEYS), len(KEYS) + 1
WEIGHT_SPREAD = 1000.0


class Aims:
    """The genes: a weight for each objective, the least demand satisfaction, and for each free
    warehouse a liking, which opens it from 0.5 up."""

    def __init__(self, outlook: Outlook) -> None:
        self._outlook, self._free = outlook, np.flatnonzero(outlook.candidates.free)
        self.starts = np.full((len(KEYS), SITES + len(self._free)), 0.75)
        self.starts[:, :FLOOR] = np.eye(len(KEYS))
        self.starts[:, FLOOR] = 0.0

    def decode(self, genes: np.ndarray) -> Layout:
        ends = self._ends
        spread = np.maximum(np.ptp(ends, axis=0), 1e-6 * np.abs(ends).max(axis=0) + 1e-12)
        weights = signs(OBJECTIVES) * WEIGHT_SPREAD ** genes[:FLOOR] / spread
        floor = ends[:, SATISFACTION].min() + genes[FLOOR] * np.ptp(ends[:, SATISFACTION])
        limit = Limit(KEYS[SATISFACTION], low=floor - 1e-9)
        wanted = np.zeros(len(self._outlook.sites), dtype=bool)
        wanted[self._free] = genes[SITES:] >= 0.5
        return self._plan(wanted, Goal(dict(zip(KEYS, weights, strict=True)), (limit,)))

    @cached_property
    def _ends(self) -> np.ndarray:
        """[objective, axis]: the plans that are best on one objective, with every warehouse."""
        outlook = self._outlook
        if cause := plain_cause(outlook):
            raise NoPlan(cause)
        goals = [Goal({key: sign}) for key, sign in zip(KEYS, signs(OBJECTIVES), strict=True)]
        plans = [self._plan(outlook.candidates.are, goal) for goal in goals]
        return np.array([evaluate(outlook, plan).values for plan in plans])

    def _plan(self, wanted: np.ndarray, goal: Goal) -> Layout:
        # A decoder that had solved before would settle ties by its history.
        layout = Decoder(self._outlook).decode(wanted, goal)
        if layout is None:
            raise NoPlan(why_no_plan(self._outlook))
        return layout
