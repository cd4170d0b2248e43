"""The outcomes of a rehearsal, and what can be said of them with 95% confidence."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from solvers.models.replenishment.analysis.rehearsal.mrp import MrpRules
from solvers.models.replenishment.analysis.rehearsal.outcome import Outcome
from solvers.models.replenishment.analysis.rehearsal.setup import Setup

POLICIES = ("Stockfront", "Workbook's MRP", "Tuned MRP")
OURS, WORKBOOK, TUNED = range(3)
CONFIDENCE = 0.95


class Estimate(NamedTuple):
    mean: float
    margin: float
    """Half the width of its confidence interval. NaN where one run cannot tell."""

    @property
    def is_clear(self) -> bool:
        """Whether the interval leaves out 0."""
        return abs(self.mean) > self.margin


@dataclass(frozen=True, eq=False)
class Results:
    setup: Setup
    tuned: MrpRules
    outcomes: Mapping[tuple[float, int], Sequence[Outcome]]
    """By caution and run, one for each policy. A Stop leaves some out."""
    runs_wanted: int
    runs_on_cluster: int

    @cached_property
    def runs(self) -> dict[int, Sequence[Outcome]]:
        """Those that are compared: the ones with the workbook's own cost of shortage."""
        return {run: each for (caution, run), each in self.outcomes.items() if caution == 1}

    def values(self, measure: str) -> np.ndarray:
        """[policy, run, ...]: one attribute of the outcomes."""
        by_run = [[getattr(each, measure) for each in run] for run in self.runs.values()]
        return np.swapaxes(np.array(by_run, float), 0, 1)

    def estimate(self, by_run: np.ndarray) -> Estimate:
        """The mean with Student's interval."""
        mean, count = float(by_run.mean()), len(by_run)
        if count == 1:
            return Estimate(mean, 0.0 if self.setup.is_certain else math.nan)
        quantile = stdtrit(count - 1, (1 + CONFIDENCE) / 2)
        return Estimate(mean, float(quantile * by_run.std(ddof=1) / math.sqrt(count)))

    def difference(self, measure: str, rival: int) -> Estimate:
        """Stockfront's less the rival's, paired run by run."""
        values = self.values(measure)
        return self.estimate(values[OURS] - values[rival])

    def cost_ratio(self, rival: int) -> Estimate:
        """Stockfront's mean avoidable cost over the rival's, by the delta method."""
        ours, theirs = self.values("avoidable_cost")[[OURS, rival]]
        if not theirs.any():
            return Estimate(math.nan, math.nan)
        ratio = float(ours.mean() / theirs.mean())
        return Estimate(ratio, self.estimate((ours - ratio * theirs) / theirs.mean()).margin)

    @property
    def better_mrp(self) -> int:
        """The MRP policy that cost less."""
        cost = self.values("avoidable_cost").mean(axis=1)
        return WORKBOOK if cost[WORKBOOK] < cost[TUNED] else TUNED
