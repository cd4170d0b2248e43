"""The chance that a delivery is not usable yet, day by day.

A delivery comes Lead time deviation × z days late, rounded to the nearest day.
"""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant

RARE_LATE, RARE_EARLY = 1e-6, 1e-3
"""Smaller chances count as none. Only lateness is dear enough to follow that far."""
EARLIEST, LATEST = 3.1, 4.8
"""The same, in standard deviations."""
KNOWN_DEVIATIONS = 2
"""An order that is overdue by more than so many no longer follows its offer's distribution."""


def later_than(days: np.ndarray, deviation: np.ndarray) -> np.ndarray:
    """The chance that a delivery comes more than so many whole days late."""
    return np.asarray(ndtr(-(days + 0.5) / np.maximum(deviation, 1e-9)))


def without_rare(chance: np.ndarray) -> np.ndarray:
    """Chances of not having come, with the negligible ends made certain."""
    return np.where(chance < RARE_LATE, 0.0, np.where(chance > 1 - RARE_EARLY, 1.0, chance))


def open_orders_to_come(plant: Plant, lot_offer: np.ndarray) -> np.ndarray:
    """[open order, day]: the chance that it is not usable yet, given that it has not come so far.

    Long overdue, its further delay is geometric, with a mean of its days overdue.
    """
    lots, calendar = plant.lots, plant.calendar
    coming = np.flatnonzero(lots.is_open_order)
    own = [calendar.own_calendars.get(name, 0) for name in lots.supplier[coming]]
    waits = plant.materials.release_days[lots.material[coming]]
    latest = timing.latest_due_days(plant, np.array(own, np.int64), lots.warehouse[coming], waits)
    deviation = np.append(plant.offers.lead_time_deviation, 0.0)[lot_offer[coming], None]
    due = lots.due[coming, None]
    overdue = np.maximum(-due, 0)
    is_lost = overdue > KNOWN_DEVIATIONS * deviation
    so_far = np.where(is_lost, 1.0, later_than(-1 - due, deviation))
    geometric = (overdue / (overdue + 1)) ** (latest + 1)
    return without_rare(np.where(is_lost, geometric, later_than(latest - due, deviation) / so_far))


def orders_to_come(plant: Plant, orders: Orders) -> np.ndarray:
    """[order, day]: the chance that it is not usable yet."""
    assert plant.rolling is not None
    table, offer = plant.rolling.still_to_come, orders.offer[:, None]
    typical, profile = timing.timing_profiles(plant)
    placed, in_time = timing.lead_time_clocks(plant, typical)
    own = profile[orders.offer]
    allowed = in_time[own, orders.warehouse] - placed[own, orders.day, None]
    return np.asarray(
        table[offer, np.clip(allowed - plant.rolling.first_lead[offer], 0, table.shape[1] - 1)]
    )


def doubtful(plant: Plant, orders: Orders) -> tuple[Deliveries, np.ndarray]:
    """The open orders and then these `orders`, each with its chances [delivery, day] of not being
    usable yet. Left out are those that are never usable, or sure to be on time."""
    assert plant.rolling is not None
    deliveries = Deliveries.of(plant, orders)[np.count_nonzero(~plant.lots.is_open_order) :]
    chances = np.vstack([plant.rolling.lots_to_come, orders_to_come(plant, orders)])
    day = np.arange(plant.days)
    on_time = day < deliveries.release[:, None]
    # Once a delivery has expired, it makes no difference when it came.
    chances = np.where(day > deliveries.expiry[:, None], on_time, chances)
    matters = (chances != on_time).any(axis=1) & (deliveries.release <= deliveries.expiry)
    matters &= (deliveries.release < NEVER) & (deliveries.quantity > 0)
    return deliveries[matters], chances[matters]
