"""One way in which the future turns out. It belongs to the plant, so all policies meet the same."""

from __future__ import annotations

from dataclasses import replace
from enum import IntEnum

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.problem import draws, timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Lots, Plant


class Stream(IntEnum):
    """Independent streams of random numbers. MRP is never tuned on the draws that test it."""

    TEST = 0
    TUNING = 1
    VALIDATION = 2
    SEARCH = 3


class Scenario:
    def __init__(self, setup: Setup, stream: Stream, number: int) -> None:
        plant = setup.plant
        random = np.random.default_rng([setup.seed, stream, number])
        offer = np.arange(len(plant.offers.material))[:, None]
        late = draws.days_late(plant, offer, random.random((len(offer), plant.days)))
        self.lead_time = plant.offers.lead_time[offer] + late
        """[offer, order day]"""
        factors = draws.use_factors(plant, random.random(plant.requirement.shape))
        self.used = plant.requirement * factors
        """[material, day]"""
        luck = random.random(np.count_nonzero(plant.lots.is_open_order))
        if setup.is_certain:
            luck[:] = 0.5  # an overdue order then takes its median delay
        self.plant = replace(plant, lots=_as_they_come(plant, luck))
        """The plant with its open orders on the days on which they really come."""

    def deliveries(self, orders: Orders) -> Deliveries:
        """The plant's lots and then these orders, as they really come."""
        offer, day = orders.offer, orders.day
        taken = self.lead_time[offer, day]
        arrival = timing.arrival_day(self.plant, offer, orders.warehouse, day, taken)
        return Deliveries.of(self.plant, orders, arrival)


def redated(plant: Plant, lots: Lots, due: np.ndarray) -> Lots:
    """The lots, with each open order coming as soon as it can from the day `due` [lot] on."""
    own = np.array([plant.calendar.own_calendars.get(name, 0) for name in lots.supplier], np.int64)
    delivered = timing.delivery_day(plant.calendar, own, lots.warehouse, due)
    arrival = np.where(lots.is_open_order, delivered, lots.arrival)
    # A Shelf life begins on arrival, while a stated Expiry date stays.
    by_life = lots.expiry == timing.expiry_day(plant.materials, lots.material, lots.arrival)
    delay = arrival - lots.arrival
    expiry = lots.expiry + delay * (by_life & (lots.expiry < NEVER))
    release = np.where((lots.release >= NEVER) | (expiry < arrival), NEVER, lots.release + delay)
    return replace(lots, arrival=arrival, release=release, expiry=np.maximum(expiry, arrival))


def _as_they_come(plant: Plant, luck: np.ndarray) -> Lots:
    """The plant's lots, where the open orders have this `luck`."""
    due = plant.lots.due.copy()
    due[plant.lots.is_open_order] += draws.open_order_days_late(plant, luck)
    return redated(plant, plant.lots, due)
