"""The random draws of a stress test. They belong to the plant, so every plan meets the same."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from solvers.core.book import Book
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.draws import days_late, use_factors
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant

_LEAD_TIMES, _DEMAND, _OPEN_ORDERS = range(3)
MOST_KEPT = 4_000_000
"""Draws of lead times that are kept for the next plan, which has many of the same orders."""


class ScenarioSampler:
    """For the days of the horizon, which its `plant` has.

    With a `material`, its lots and requirements are only those of that one.
    """

    def __init__(
        self, book: Book, plant: Plant, runs: int, seed: int, material: int | None = None
    ) -> None:
        self._materials = slice(None) if material is None else slice(material, material + 1)
        self._lots = np.flatnonzero((material is None) | (plant.lots.material == material))
        self.plant, self.rolling, self.runs, self._seed = plant.listed, plant.rolling, runs, seed
        self._whole = plant
        self.demand_deviation = np.full(plant.shape[0], float(book.setting("Demand deviation")))
        self.penalty = plant.tables.shortage_penalty
        """[material]: for a unit and day of shortage beyond the plan's own."""
        if plant.rolling:
            self.demand_deviation = plant.rolling.demand_deviation
            self.penalty = plant.rolling.risk_penalty
        self.lot_delays = self._draw_lot_delays(plant)
        """[run, lot]: the days by which it comes later than planned, or sooner."""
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

    def deliveries(self, orders: Orders, arrivals: np.ndarray, runs: slice) -> Deliveries:
        """What comes in some of the `runs`, of which `arrivals` has all."""
        plant, lots, delay = self.plant, self.plant.lots[self._lots], self.lot_delays[runs]
        came = Deliveries.of(replace(plant, lots=lots), orders, arrivals[runs])
        if not delay.any():
            return came
        delay = np.pad(delay, ((0, 0), (0, len(orders))))
        # A Shelf life begins on arrival, while a stated Expiry date stays.
        by_life = lots.expiry == timing.expiry_day(plant.materials, lots.material, lots.arrival)
        moves = np.pad(by_life & (lots.expiry < NEVER), (0, len(orders)))
        release, expiry = came.release + delay, came.expiry + delay * moves
        release = np.where((release > expiry) & (delay != 0), NEVER, release)
        return replace(came, arrival=came.arrival + delay, release=release, expiry=expiry)

    def demand_draws(self) -> np.random.Generator:
        """A fresh generator for `requirements`, which gives every plan the same draws."""
        return np.random.default_rng([self._seed, _DEMAND])

    def requirements(self, draws: np.random.Generator, runs: int) -> np.ndarray:
        """[run, material, day]: the requirements as they turn out in the next runs of `draws`."""
        planned = self.plant.requirement[self._materials]
        if not self.demand_deviation.any():
            return np.broadcast_to(planned, (runs, *planned.shape))
        z = draws.standard_normal((runs, *planned.shape))
        if self.rolling:
            return np.asarray(planned * use_factors(self._whole, ndtr(z), self._materials))
        return planned * np.maximum(0, 1 + self.demand_deviation[self._materials, None] * z)

    def _draw_days(self, offer: int, day: int) -> np.ndarray:
        """[run]: the lead time in whole days of an order of this offer on this day."""
        z = np.random.default_rng([self._seed, _LEAD_TIMES, offer, day]).standard_normal(self.runs)
        offers = self.plant.offers
        if self.rolling:
            days = offers.lead_time[offer] + days_late(self._whole, offer, ndtr(z))
        else:
            days = np.ceil(offers.stated_lead_time[offer] + offers.lead_time_deviation[offer] * z)
        return np.clip(days, 0, self.plant.days).astype(np.int32)

    def _draw_lot_delays(self, plant: Plant) -> np.ndarray:
        """Open orders come as stated, but under rolling planning by their own chances."""
        lots, days = plant.lots, plant.horizon
        delays = np.zeros((self.runs, len(self._lots)), np.int32)
        if plant.rolling is None:
            return delays
        on_hand = np.count_nonzero(~lots.is_open_order)
        for column, lot in enumerate(self._lots.tolist()):
            if lots.is_open_order[lot] and lots.usable[lot]:
                chances = plant.rolling.lots_to_come[lot - on_hand, :days]
                luck = np.random.default_rng([self._seed, _OPEN_ORDERS, lot]).random(self.runs)
                release = np.searchsorted(-chances, -luck)
                release[release == days] = max(days, lots.release[lot])
                delays[:, column] = release - lots.release[lot]
        return delays
