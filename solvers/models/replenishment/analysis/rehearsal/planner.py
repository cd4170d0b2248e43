"""Stockfront as a policy: each morning it anneals its last plan again, with a fixed effort."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.play import moved
from solvers.models.replenishment.analysis.rehearsal.scenario import Stream
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.analysis.rehearsal.window import window
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.effort import seconds_for
from solvers.models.replenishment.heuristic.goal import SHORTAGE_FIRST, Scalarisation
from solvers.models.replenishment.prepare.uncertainty import offers_of_open_orders, use_errors
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.lateness import open_orders_to_come
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import simulate

FEWEST_REBUILDS, MOST_REBUILDS, SECONDS = 120, 800, 0.2
"""A material's rebuilds in a planning run at an Effort of 1: what fits into that nominal time.
A truck is only saved once all its materials go another way, which few rebuilds do not find."""
FIRST_SEARCH = 5
"""The first planning run has no plan to start from, so it is so many times as long."""
HEAT = 0.2
"""How far a search may stray from the last plan."""


def rebuilds(setup: Setup, morning: Plant) -> int:
    """The length of each planning run after the first."""
    count = morning.shape[0]
    each = np.clip(SECONDS / seconds_for(morning, count), FEWEST_REBUILDS, MOST_REBUILDS)
    return round(setup.effort * float(each) * count)


class Planner:
    """For one run. With a `caution` above 1, shortages seem so many times dearer to it."""

    def __init__(self, setup: Setup, run: int, caution: float = 1.0) -> None:
        self._setup, self._caution = setup, caution
        self._random = np.random.default_rng([setup.seed, Stream.SEARCH, run])
        self._last: Schedule | None = None

    def __call__(self, morning: Plant, today: int) -> Schedule:
        plant = self.rolling_plant(morning)
        annealer, weights = Annealer(plant), plant.axes.headline_weights.copy()
        weights[SHORTAGE] = 0.0 if plant.avoidable_shortage else SHORTAGE_FIRST
        start = self._last and moved(self._last, -self._setup.interval)
        annealer.start(start, Scalarisation(weights), int(self._random.integers(2**31)))
        annealer.build()
        annealer.improve(rebuilds(self._setup, plant) * (1 if today else FIRST_SEARCH), HEAT)
        self._last = annealer.best
        return self._last

    def rolling_plant(self, plant: Plant) -> Plant:
        """The morning's plant with what may go wrong from then on. It changes `plant.tables`."""
        setup, tables, caution = self._setup, plant.tables, self._caution
        whole = setup.plant.rolling
        assert whole is not None
        # As in a workbook, a limit gives way to what stock and open orders hold anyway.
        anyway = simulate(plant, Schedule.empty())
        tables.space.limit = np.maximum(_least(setup.plant.tables.space.limit), anyway.space)
        tables.most_stock = np.maximum(_least(setup.plant.tables.most_stock), anyway.in_stock)
        tables.shortage_penalty = tables.shortage_penalty * max(caution, 1)

        spread, variance, extra_use = use_errors(plant, whole.use, setup.interval)
        lot_offer = offers_of_open_orders(plant)
        rolling = replace(
            whole,
            listed=window(plant, 0, setup.horizon),
            use_spread=spread,
            use_variance=variance,
            extra_use=extra_use,
            lot_offer=lot_offer,
            lots_to_come=open_orders_to_come(plant, lot_offer),
            risk_penalty=whole.risk_penalty * caution,
            service_floor=np.maximum(1 - (1 - whole.service_floor) / caution, 0),
            first_reach=timing.first_reach(plant),
        )
        return replace(plant, rolling=rolling)


def _least(limit: np.ndarray) -> np.ndarray:
    """[row, 1]: a limit as it is once the opening stock has gone."""
    return np.asarray(limit.min(axis=1, keepdims=True))
