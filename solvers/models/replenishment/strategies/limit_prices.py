"""Meets the planner's limits at the least cost, by a Lagrange multiplier on each limited axis.

A penalty alone takes all that a limit asks from the first few materials, and leaves those short.
At a price, each material gives what is cheap for it to give.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.strategies.state import AnnealingJob, SearchState

FIRST_FACTOR, LAST_FACTOR, MOST_TRIES = 4.0, 1.05, 24
"""A price moves by a factor whose logarithm halves at each turn, until it is that small."""
REBUILDS_A_MATERIAL, HEAT = 20, 0.3


class LimitPriceStrategy(SearchStrategy):
    share = 8.0  # every other strategy works with its prices

    def __init__(self, state: SearchState) -> None:
        self._state, axes = state, state.plant.axes
        self._most = np.where(axes.signs > 0, state.run.high, -state.run.low)
        """[axis]: the end of its limit that asks for better, as a value to stay under."""
        self._most[axes.headline] = np.inf
        self._factor, self._direction = np.full(len(axes), FIRST_FACTOR), np.zeros(len(axes))
        self._tries, self._is_busy = 0, False
        self._is_done = not (state.plant.rolling and np.isfinite(self._most).any())

    def next_task(self) -> Task | None:
        """Buy everything anew at the present prices, and with no limits."""
        if self._is_done or self._is_busy:
            return None
        state, materials = self._state, self._state.plant.shape[0]
        goal = replace(state.scalarisation(), low=-np.inf, high=np.inf)
        job = AnnealingJob(
            state.start_for(goal),
            goal,
            state.run.new_seed(),
            REBUILDS_A_MATERIAL * materials,
            HEAT,
            some_anew=materials,
            shifts=False,
        )
        self._is_busy = True
        self.spent += job.seconds(state.plant)
        return job.task(state.plant)

    def take(self, result: TaskResult) -> None:
        """Offer the plan. Raise the price of each limit that it misses, and lower the others."""
        plan = self._state.offer(result.value)
        if not result.final:
            return
        axes, prices = self._state.plant.axes, self._state.limit_prices
        is_missed = plan.values * axes.signs > self._most
        direction = np.where(is_missed, 1.0, -1.0) * (prices > 0)
        self._factor[direction * self._direction < 0] **= 0.5
        self._direction = direction
        prices *= self._factor**direction
        prices += (is_missed & (prices == 0)) * np.array([axis.worth for axis in axes])
        self._tries, self._is_busy = self._tries + 1, False
        is_settled = not is_missed.any() and (self._factor[prices > 0] < LAST_FACTOR).all()
        self._is_done = bool(is_settled or self._tries >= MOST_TRIES)
