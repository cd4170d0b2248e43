"""The random draws of a stress test. They belong to the plant, so every plan meets the same."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from solvers.core.book import Book
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant

_LEAD_TIMES, _DEMAND = range(2)
MOST_KEPT = 4_000_000
"""Draws of lead times that are kept for the next plan, which has many of the same orders."""


class ScenarioSampler:
    def __init__(self, book: Book, plant: Plant, runs: int, seed: int) -> None:
        self.plant, self.runs, self._seed = plant, runs, seed
        self.demand_deviation = float(book.setting("Demand deviation"))
        self._days_taken = lru_cache(MOST_KEPT // runs)(self._draw_days)

    def arrivals(self, orders: Orders) -> np.ndarray:
        """[run, order]: the day of delivery, which may lie past the horizon."""
        plant = self.plant
        arrivals = np.tile(timing.arrivals(plant, orders).astype(np.int32), (self.runs, 1))
        for index in np.flatnonzero(plant.offers.lead_time_deviation[orders.offer]).tolist():
            offer, day = int(orders.offer[index]), int(orders.day[index])
            taken = self._days_taken(offer, day)
            arrivals[:, index] = timing.arrival_day(
                plant, offer, orders.warehouse[index], day, taken
            )
        return arrivals

    def demand_draws(self) -> np.random.Generator:
        """A fresh generator for `requirements`, which gives every plan the same draws."""
        return np.random.default_rng([self._seed, _DEMAND])

    def requirements(self, draws: np.random.Generator, runs: int) -> np.ndarray:
        """[run, material, day]: the requirements as they turn out in the next runs of `draws`."""
        planned = self.plant.requirement
        if not self.demand_deviation:
            return np.broadcast_to(planned, (runs, *planned.shape))
        z = draws.standard_normal((runs, *planned.shape))
        return planned * np.maximum(0, 1 + self.demand_deviation * z)

    def _draw_days(self, offer: int, day: int) -> np.ndarray:
        """[run]: the lead time in whole days of an order of this offer on this day."""
        z = np.random.default_rng([self._seed, _LEAD_TIMES, offer, day]).standard_normal(self.runs)
        offers = self.plant.offers
        days = offers.stated_lead_time[offer] + offers.lead_time_deviation[offer] * z
        return np.clip(np.ceil(days), 0, self.plant.days).astype(np.int32)
