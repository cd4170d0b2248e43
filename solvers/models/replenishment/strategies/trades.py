"""Fills the front of rolling planning, with plans that pay a little cost for another axis.

Cost is what every plan wants least of, so each try puts a price on some of the other axes. The
prices adapt until most plans land inside Cost tolerance, and some at its edge.
"""

from __future__ import annotations

import numpy as np

from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.resources import UsedBy
from solvers.models.replenishment.strategies.pareto import IDLE_TRIES, is_distinct
from solvers.models.replenishment.strategies.state import AnnealingJob, SearchState, build_rebuilds

SECONDS, HEAT, TRIES_TO_DOUBLE = 0.025, 0.3, 200
"""The first tries are short, so that a wide front comes soon. Later ones take longer."""
BUYING_SHARE, FEWEST_ANEW, MOST_REBUILDS_A_MATERIAL = 0.7, 12, 300
"""Buying with risks is slow, so a try buys anew only what fits into this share of its time."""
SECOND_AXIS_CHANCE, PRICE_SPREAD = 0.35, 12.0
"""Beside one axis, each other is priced by this chance, at down to 1 ÷ spread of its most."""
EDGE, RAISE, LOWER, MOST_EMPHASIS = 0.9, 1.5, 0.6, 1e4
"""An axis's most falls if its plan uses this share of the tolerance, and otherwise may rise."""
AFRESH_SHARE, AFRESH_EMPHASIS, AFRESH_REBUILDS_A_MATERIAL = 0.2, (1.5, 6.0), 40
"""Suppliers' terms hold a plan's purchase orders in place, so this share of the time goes to plans
that are drafted from nothing."""


class TradeStrategy(SearchStrategy):
    share = 2.0

    def __init__(self, state: SearchState) -> None:
        self._state, self._traded = state, state.plant.axes.traded
        self._others = np.flatnonzero(self._traded != state.cost)
        self._random = np.random.default_rng(state.run.new_seed())
        self._most = np.ones(len(self._traded))
        """[traded axis]: its highest emphasis, where that of the cost is 1."""
        self._tries = self._idle_tries = self._drafts = 0
        self._has_terms = any(
            each.used_by is UsedBy.ORDERS and (each.offer_row >= 0).any()
            for each in state.plant.tables.resources.values()
        )
        self._spent_afresh = 0.0

    def next_task(self) -> Task | None:
        """An annealing that favours the next axis in turn, or None at rest."""
        if self._idle_tries >= IDLE_TRIES or len(self._traded) == 1:
            return None
        plant = self._state.plant
        if self._has_terms and self._spent_afresh <= AFRESH_SHARE * self.spent:
            job, tag = self._afresh(), None
            self._spent_afresh += job.seconds(plant)
        else:
            job, tag = self._onwards()
        self.spent += job.seconds(plant)
        return job.task(plant, tag)

    def _afresh(self) -> AnnealingJob:
        """A plan from nothing, for the next axis from the last. Terms tie those most."""
        state, emphasis = self._state, np.zeros(len(self._traded))
        self._drafts += 1
        favoured = self._others[-self._drafts % len(self._others)]
        emphasis[favoured] = self._random.uniform(*AFRESH_EMPHASIS)
        rebuilds = AFRESH_REBUILDS_A_MATERIAL * state.plant.shape[0]
        goal, seed = self._goal(emphasis, np.inf), state.run.new_seed()
        return AnnealingJob(None, goal, seed, rebuilds, HEAT, buy_anew=True, shifts=False)

    def _onwards(self) -> tuple[AnnealingJob, tuple[int, float]]:
        """A step from the best plan so far for a new goal, with its favoured axis and share."""
        state, plant, materials = self._state, self._state.plant, self._state.plant.shape[0]
        favoured = self._others[self._tries % len(self._others)]
        shares = PRICE_SPREAD ** -self._random.random(len(self._traded))
        is_priced = self._random.random(len(shares)) < SECOND_AXIS_CHANCE
        is_priced[favoured] = True
        goal = self._goal(self._most * shares * is_priced, state.within_tolerance())

        effort = rebuilds_in(plant, SECONDS * (1 + self._tries / TRIES_TO_DOUBLE))
        anew = min(max(int(BUYING_SHARE * effort / build_rebuilds(plant)), FEWEST_ANEW), materials)
        rebuilds = min(int((1 - BUYING_SHARE) * effort) + 1, MOST_REBUILDS_A_MATERIAL * materials)
        start, seed = state.start_for(goal), state.run.new_seed()
        self._tries += 1
        job = AnnealingJob(start, goal, seed, rebuilds, HEAT, some_anew=anew, shifts=False)
        return job, (favoured, shares[favoured])

    def _goal(self, emphasis: np.ndarray, high: np.ndarray | float) -> Scalarisation:
        """This emphasis on the other axes. Cost counts in full, even where it is no objective."""
        goal = self._state.scalarisation(emphasis, high)
        goal.weights[self._state.cost] = 1.0
        return goal

    def take(self, result: TaskResult) -> None:
        """Offer the plan, and adapt the favoured axis's emphasis to how dear it came."""
        state = self._state
        before = state.run.archive.values[:, self._traded]
        plan = state.offer(result.value)
        if result.final and result.task.tag:
            favoured, share = result.task.tag
            is_new = plan.number and is_distinct(np.take(plan.values, self._traded), before)
            self._idle_tries = 0 if is_new else self._idle_tries + 1
            edge = state.least_total * (1 + EDGE * state.plant.cost_tolerance)
            factor = LOWER if plan.values[state.cost] > edge else RAISE**share
            self._most[favoured] = min(self._most[favoured] * factor, MOST_EMPHASIS)
