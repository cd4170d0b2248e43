"""The chance that a delivery is not usable yet, day by day.

A delivery comes Lead time deviation × z days late, rounded to the nearest day.
"""

from __future__ import annotations

from typing import NamedTuple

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


class Doubts(NamedTuple):
    """One entry for each delivery and day on which it may not be as planned."""

    delivery: np.ndarray
    day: np.ndarray
    to_come: np.ndarray
    """The chance that it is not usable yet."""


def doubtful(plant: Plant, orders: Orders) -> tuple[Deliveries, Doubts]:
    """The open orders and then these `orders`, and the days on which each is in doubt."""
    assert plant.rolling is not None
    deliveries = Deliveries.of(plant, orders)[np.count_nonzero(~plant.lots.is_open_order) :]
    lots, new = plant.rolling.lots_to_come, _orders_to_come(plant, orders)
    lot, day = np.nonzero(lots != (np.arange(plant.days) < deliveries.release[: len(lots), None]))
    which, to_come = np.r_[lot, new.delivery + len(lots)], np.r_[lots[lot, day], new.to_come]
    day, release, expiry = np.r_[day, new.day], deliveries.release, deliveries.expiry
    is_usable = (release <= expiry) & (release < NEVER) & (deliveries.quantity > 0)
    # Once a delivery has expired, it makes no difference when it came.
    kept = is_usable[which] & (day <= expiry[which]) & (to_come != (day < release[which]))
    return deliveries, Doubts(which[kept], day[kept], to_come[kept])


def lives(plant: Plant, deliveries: Deliveries) -> np.ndarray:
    """[delivery]: the days on which it is usable, where those count from its arrival, or else 0."""
    shelf_life = plant.materials.shelf_life[deliveries.material]
    moves = (shelf_life < plant.days) & (deliveries.expiry - deliveries.arrival == shelf_life)
    return np.where(moves, deliveries.expiry - deliveries.release + 1, 0)


def _orders_to_come(plant: Plant, orders: Orders) -> Doubts:
    """Each order's days between the soonest and the latest on which it can become usable."""
    assert plant.rolling is not None
    table, (typical, profile) = plant.rolling.still_to_come, timing.timing_profiles(plant)
    placed, in_time = timing.lead_time_clocks(plant, typical)
    own = profile[orders.offer]
    zero = placed[own, orders.day] + plant.rolling.first_lead[orders.offer]
    # Each profile's and warehouse's clock only rises, so one sorted array can hold them all.
    stride, clock = 2 * (plant.days + 2), own * plant.shape[1] + orders.warehouse
    clocks = np.maximum(in_time, -1).reshape(-1, plant.days)
    clocks = (clocks + stride * np.arange(len(clocks))[:, None]).ravel()
    columns = np.array([(table == 1).sum(axis=1), (table > 0).sum(axis=1)])[:, orders.offer]
    readings = stride * clock + np.minimum(zero + columns, plant.days + 1)
    first, end = np.searchsorted(clocks, readings)
    which = np.repeat(np.arange(len(orders)), end - first)
    place = np.arange(len(which)) + (end - np.cumsum(end - first))[which]
    column = clocks[place] - (stride * clock + zero)[which]
    return Doubts(which, place % plant.days, table[orders.offer[which], column])
