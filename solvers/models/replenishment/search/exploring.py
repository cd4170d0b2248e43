"""Fills the front. NSGA-III evolves what to aim for, and the improver turns each aim into a plan.

A genome is a weight for each cost, and a cap on one of them. Caps reach the parts of the front
that no weights can.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import Plan
from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.objectives import COSTS, TOTAL
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.improver import Aim
from solvers.models.replenishment.search.refining import Refinement

if TYPE_CHECKING:
    from solvers.engines.evolution.algorithms import SteadyStateNsga3

WHICH_CAP, CAP_LEVEL, GENES = COSTS, COSTS + 1, COSTS + 2
USUAL_SPREAD, WIDEST_SPREAD = 4.0, 30.0
"""Weights run from 1 ÷ spread to spread. Every other aim is a usual one, drawn at random."""
SECONDS, HEAT = 0.008, 0.3
LEAST_REBUILDS_A_MATERIAL, MOST_REBUILDS_A_MATERIAL = 3, 300
DISTINCT = 0.005
IDLE_TRIES = 200
"""With no distinct plan, after which the front counts as full."""


class Exploring(SearchStrategy):
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._seed = findings.run.new_seed()
        self._random = np.random.default_rng(self._seed)
        self._tries = self._idle_tries = 0

    @cached_property
    def _evolution(self) -> SteadyStateNsga3:
        """pymoo loads once the first plan is out and the workers are busy."""
        from solvers.engines.evolution.algorithms import SteadyStateNsga3

        return SteadyStateNsga3(GENES, COSTS, divisions=3, batch=16, seed=self._seed)

    def next_task(self) -> Task | None:
        if self._idle_tries >= IDLE_TRIES:
            return None
        findings, plant = self._findings, self._findings.plant
        self._tries += 1
        genome = self._evolution.ask() if self._tries % 2 == 0 else self._usual_genome()
        aim = self._aim(genome)
        # A wide front comes first. Later tries take longer, and make it better.
        wanted = rebuilds_in(plant, SECONDS * (1 + self._tries / 100))
        least, most = LEAST_REBUILDS_A_MATERIAL, MOST_REBUILDS_A_MATERIAL
        rebuilds = int(np.clip(wanted, least * plant.shape[0], most * plant.shape[0]))
        seed = findings.run.new_seed()
        job = Refinement(findings.start_for(aim), aim, seed, rebuilds, HEAT, buy_anew=True)
        self.spent += job.seconds(plant)
        return job.task(plant, genome)

    def take(self, outcome: TaskResult) -> None:
        before = self._findings.run.archive.values
        plan = self._findings.offer(outcome.value)
        if outcome.final:
            self._idle_tries = 0 if _is_distinct(plan, before) else self._idle_tries + 1
            violation = self._findings.miss(plan) + len(plan.evaluation.broken_rules)
            self._evolution.tell(outcome.task.tag, np.array(plan.values[:COSTS]), violation)

    def _usual_genome(self) -> np.ndarray:
        genome = np.ones(GENES)
        reach = np.log(USUAL_SPREAD) / np.log(WIDEST_SPREAD) / 2
        genome[:COSTS] = self._random.uniform(0.5 - reach, 0.5 + reach, COSTS)
        return genome

    def _aim(self, genome: np.ndarray) -> Aim:
        findings, values = self._findings, self._findings.run.archive.values
        weights = WIDEST_SPREAD ** (2 * genome[:COSTS] - 1)
        high = np.full(COSTS + 1, np.inf)
        if np.isinf(findings.run.high[TOTAL]):
            high[TOTAL] = findings.least_total * (1 + findings.plant.cost_tolerance)
        capped = int(genome[WHICH_CAP] * 2 * COSTS)
        if capped < COSTS and len(values):
            # Between the front's least on that cost, and what these weights would settle for.
            least = values[:, capped].min()
            settled = values[(values[:, :COSTS] @ weights).argmin(), capped]
            if settled > least:
                high[capped] = least + genome[CAP_LEVEL] * (settled - least)
        return findings.aim(weights / np.exp(np.log(weights).mean()), high)


def _is_distinct(plan: Plan, others: np.ndarray) -> bool:
    if not plan.number or not len(others):
        return bool(plan.number)
    apart = np.abs(others - plan.values) > DISTINCT * np.ptp(others, axis=0)
    return bool(apart[:, :COSTS].any(axis=1).all())
