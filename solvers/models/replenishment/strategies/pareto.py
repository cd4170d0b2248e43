"""Fills the front. NSGA-III evolves scalarisations, and annealing turns each into a plan.

A genome is a weight for each traded axis, and an ε-constraint on one of them. Those reach the parts
of the front that no weights can.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from solvers.core.lazy import Lazy
from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.strategies.state import AnnealingJob, SearchState

WHICH_CAP, CAP_LEVEL = -2, -1
"""The two genes after the weights. Half of the first one's range means no cap."""
USUAL_SPREAD, WIDEST_SPREAD = 4.0, 30.0
"""Weights run from 1 ÷ spread to spread. Every other genome is a usual one, drawn at random."""
SECONDS, HEAT, TRIES_TO_DOUBLE = 0.008, 0.3, 100
"""The first tries are short, so that a wide front comes soon. Later ones take longer."""
REBUILDS_A_MATERIAL = (3, 300)
"""The fewest and the most, which keep a try useful on a large plant and short on a small one."""
DIVISIONS, BATCH = 3, 16
"""NSGA-III's Das-Dennis partitions, which give 56 directions on six axes, and its brood."""
DISTINCT = 0.005
"""The share of the front's range by which a plan must differ from each other one, on some axis."""
IDLE_TRIES = 200
"""The front counts as full after so many tries with no distinct plan."""
NSGA3 = Lazy("solvers.engines.evolution.algorithms:SteadyStateNsga3")


class ParetoStrategy(SearchStrategy):
    def __init__(self, state: SearchState) -> None:
        self._state, self._traded = state, state.plant.axes.traded
        self._seed = state.run.new_seed()
        self._random = np.random.default_rng(self._seed)
        self._tries = self._idle_tries = 0

    @cached_property
    def _evolution(self) -> Any:
        """The ask-and-tell NSGA-III. pymoo loads only once the first plan is out."""
        axes = len(self._traded)
        return NSGA3(axes + 2, axes, divisions=DIVISIONS, batch=BATCH, seed=self._seed)

    def next_task(self) -> Task | None:
        """An annealing for the next genome, evolved or random in turn, or None at rest."""
        if self._idle_tries >= IDLE_TRIES or len(self._traded) == 1:
            return None
        state, plant = self._state, self._state.plant
        self._tries += 1
        genome = self._evolution.ask() if self._tries % 2 == 0 else self._usual_genome()
        goal, wanted = self._decode(genome), SECONDS * (1 + self._tries / TRIES_TO_DOUBLE)
        least, most = np.multiply(REBUILDS_A_MATERIAL, plant.shape[0])
        rebuilds = int(np.clip(rebuilds_in(plant, wanted), least, most))
        start, seed = state.start_for(goal), state.run.new_seed()
        job = AnnealingJob(start, goal, seed, rebuilds, HEAT, buy_anew=True, shifts=False)
        self.spent += job.seconds(plant)
        return job.task(plant, genome)

    def take(self, result: TaskResult) -> None:
        """Offer the plan, and tell NSGA-III how its genome did."""
        before = self._state.run.archive.values[:, self._traded]
        plan = self._state.offer(result.value)
        if result.final:
            values = np.take(plan.values, self._traded)
            signs = self._state.plant.axes.signs[self._traded]
            is_new = plan.number and is_distinct(values, before)
            self._idle_tries = 0 if is_new else self._idle_tries + 1
            violation = self._state.miss(plan) + len(plan.evaluation.broken_rules)
            self._evolution.tell(result.task.tag, values * signs, violation)

    def _usual_genome(self) -> np.ndarray:
        """A random genome with weights inside the usual spread, and no cap."""
        reach = np.log(USUAL_SPREAD) / np.log(WIDEST_SPREAD) / 2
        return np.append(self._random.uniform(0.5 - reach, 0.5 + reach, len(self._traded)), [1, 1])

    def _decode(self, genome: np.ndarray) -> Scalarisation:
        """The weights and the cap that a genome stands for, given the front so far."""
        state, values = self._state, self._state.run.archive.values
        emphasis, high = WIDEST_SPREAD ** (2 * genome[:WHICH_CAP] - 1), state.within_tolerance()
        which = int(genome[WHICH_CAP] * 2 * len(self._traded))
        if which < len(self._traded) and len(values):
            # Between the front's least on that axis, and what these weights would settle for.
            capped = self._traded[which]
            least = values[:, capped].min()
            settled = values[(values @ state.plant.axes.weights(emphasis)).argmin(), capped]
            if settled > least:
                high[capped] = least + genome[CAP_LEVEL] * (settled - least)
        return state.scalarisation(emphasis / np.exp(np.log(emphasis).mean()), high)


def is_distinct(values: np.ndarray, others: np.ndarray) -> bool:
    """Whether a plan differs visibly from each of `others` [plan, axis] on at least one axis."""
    if not len(others):
        return True
    return bool((np.abs(others - values) > DISTINCT * np.ptp(others, axis=0)).any(axis=1).all())
