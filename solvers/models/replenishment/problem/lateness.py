"""The chance that a delivery is not usable yet, day by day.

A delivery comes as late as a draw from `Plant.lateness`, rounded to the nearest day.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.quantiles import Quantiles

RARE_LATE, RARE_EARLY = 1e-6, 1e-3
"""Smaller chances count as none. Only lateness is dear enough to follow that far."""
EARLIEST, LATEST = 3.1, 4.8
"""The same, as standard normal scores."""
KNOWN_DEVIATIONS = 2
"""An order that is overdue past this normal score no longer follows its offer's distribution."""


def later_than(lateness: Quantiles, which: np.ndarray, days: np.ndarray) -> np.ndarray:
    """[row, n]: the chance of coming more than so many whole `days` late, by `which` [row]."""
    return lateness.chance_above(which, days + 0.5)


class OpenOrders(NamedTuple):
    """How late the open orders may be. Arrays are [open order]."""

    lateness: Quantiles
    due: np.ndarray
    is_lost: np.ndarray
    """Marks those that should long have come. The further delay of such an order is geometric,
    with a mean of its days overdue."""
    so_far: np.ndarray
    """For the others, the chance of not having come by now, and for those 1."""

    @classmethod
    def of(cls, plant: Plant, lot_offer: np.ndarray) -> OpenOrders:
        offer, due = (each[plant.lots.is_open_order] for each in (lot_offer, plant.lots.due))
        lateness = Quantiles(np.pad(plant.lateness.table, ((0, 1), (0, 0)))[offer])
        each = np.arange(len(due))
        is_lost = -due > lateness.at(each, KNOWN_DEVIATIONS)
        so_far = later_than(lateness, each, -1 - due[:, None])[:, 0]
        return cls(lateness, due, is_lost, np.where(is_lost, 1.0, so_far))


def without_rare(chance: np.ndarray) -> np.ndarray:
    """Chances of not having come, with the negligible ends made certain."""
    return np.where(chance < RARE_LATE, 0.0, np.where(chance > 1 - RARE_EARLY, 1.0, chance))


def open_orders_to_come(plant: Plant, lot_offer: np.ndarray) -> np.ndarray:
    """[open order, day]: the chance that it is not usable yet, given that it is not here now."""
    lots, calendar = plant.lots, plant.calendar
    coming = np.flatnonzero(lots.is_open_order)
    own = [calendar.own_calendars.get(name, 0) for name in lots.supplier[coming]]
    waits = plant.materials.release_days[lots.material[coming]]
    latest = timing.latest_due_days(plant, np.array(own, np.int64), lots.warehouse[coming], waits)
    orders = OpenOrders.of(plant, lot_offer)
    due, overdue = orders.due[:, None], np.maximum(-orders.due[:, None], 0)
    geometric = np.where(latest < due, 1.0, (overdue / (overdue + 1)) ** (latest + 1))
    later = later_than(orders.lateness, np.arange(len(due)), latest - due) / orders.so_far[:, None]
    return without_rare(np.where(orders.is_lost[:, None], geometric, later))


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
    # An offer that is always late, or always early, is not as planned from its own lead time on.
    planned = plant.offers.lead_time - plant.rolling.first_lead
    sure, possible = (table == 1).sum(axis=1), (table > 0).sum(axis=1)
    columns = np.array([np.minimum(sure, planned), np.maximum(possible, planned)])[:, orders.offer]
    readings = stride * clock + np.minimum(zero + columns, plant.days + 1)
    first, end = np.searchsorted(clocks, readings)
    which = np.repeat(np.arange(len(orders)), end - first)
    place = np.arange(len(which)) + (end - np.cumsum(end - first))[which]
    column = clocks[place] - (stride * clock + zero)[which]
    return Doubts(which, place % plant.days, table[orders.offer[which], column])
