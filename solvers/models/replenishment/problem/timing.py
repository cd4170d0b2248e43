"""When an order arrives, is released, and can reach production.

Arguments are arrays of indices that broadcast together. A result may lie past the horizon.
"""

from __future__ import annotations

from typing import Any, Literal

import numpy as np

from solvers.models.common.frames import distinct_rows
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Calendar, Plant, PlantMaterials


def delivery_day(calendar: Calendar, own: Any, warehouse: Any, due: Any) -> np.ndarray:
    """The day on which a delivery that is due comes in: the next one on which the warehouse is
    open and the supplier, whose calendar is `own`, ships."""
    known = np.minimum(due, calendar.next_delivery.shape[-1] - 1)
    return np.maximum(due, calendar.next_delivery[own, warehouse, known])


def due_day(plant: Plant, offer: Any, day: Any, lead_time: Any = None) -> np.ndarray:
    """The day on which the lead time of an order placed on `day` ends, by default its own."""
    lead_time = plant.offers.lead_time[offer] if lead_time is None else lead_time
    return _count_days(plant, offer, day, lead_time, "forward")


def _count_days(
    plant: Plant, offer: Any, day: Any, count: Any, roll: Literal["forward", "backward"]
) -> np.ndarray:
    """`day` + `count`, in working days where the offer's lead time is. A closed `day` is first
    rolled to a working one."""
    if not plant.offers.in_working_days.any():
        return np.asarray(day + count)
    offer, day, count = np.broadcast_arrays(offer, day, count)
    result, calendar = np.array(day + count), plant.calendar
    own = np.where(plant.offers.in_working_days[offer], calendar.of_offer[offer], -1)
    for each in np.unique(own[own >= 0]).tolist():
        these, closed = own == each, calendar.holidays[each]
        dates = np.busday_offset(
            plant.start + day[these], count[these], roll, calendar.week, closed
        )
        result[these] = (dates - plant.start).astype(np.int64)
    return result


def arrival_day(
    plant: Plant, offer: Any, warehouse: Any, day: Any, lead_time: Any = None
) -> np.ndarray:
    """The day on which an order placed on `day` is delivered, by default at its own lead time."""
    due = due_day(plant, offer, day, lead_time)
    return delivery_day(plant.calendar, plant.calendar.of_offer[offer], warehouse, due)


def expiry_day(materials: PlantMaterials, material: Any, arrival: Any) -> np.ndarray:
    """The last day on which a delivery can be used, by its material's Shelf life, or NEVER."""
    return np.asarray(np.minimum(arrival + materials.shelf_life[material], NEVER))


def release_day(plant: Plant, offer: Any, arrival: Any) -> np.ndarray:
    """The day from which a delivery of the offer may be trucked or used."""
    return np.asarray(arrival + plant.materials.release_days[plant.offers.material[offer]])


def arrivals(plant: Plant, orders: Orders) -> np.ndarray:
    """The arrival day of each row."""
    return arrival_day(plant, orders.offer, orders.warehouse, orders.day)


def releases(plant: Plant, orders: Orders) -> np.ndarray:
    """The release day of each row."""
    return release_day(plant, orders.offer, arrivals(plant, orders))


def arrival_table(plant: Plant, offers: np.ndarray | None = None) -> np.ndarray:
    """[offer, warehouse, order day]: the arrival days for these offers, by default all."""
    offers = np.arange(len(plant.offers.material)) if offers is None else offers
    warehouse = np.arange(plant.shape[1])[:, None]
    return arrival_day(plant, offers[:, None, None], warehouse, np.arange(plant.days))


def release_table(plant: Plant, offers: np.ndarray | None = None) -> np.ndarray:
    """[offer, warehouse, order day]: the release days for these offers, by default all."""
    offers = np.arange(len(plant.offers.material)) if offers is None else offers
    return release_day(plant, offers[:, None, None], arrival_table(plant, offers))


def timing_profiles(plant: Plant) -> tuple[np.ndarray, np.ndarray]:
    """One offer for each distinct timing, and for every offer the position of the one like it."""
    offers, waits = plant.offers, plant.materials.release_days[plant.offers.material]
    return distinct_rows(offers.lead_time, waits, offers.in_working_days, plant.calendar.of_offer)


def latest_due_days(plant: Plant, own: np.ndarray, warehouse: Any, waits: np.ndarray) -> np.ndarray:
    """[..., day]: the last day on which a delivery may be due, to be released by that day, or -1.

    `own` is its supplier's calendar, and `waits` its material's Release days.
    """
    day = np.arange(plant.days)
    is_open = plant.calendar.next_delivery[..., : plant.days] == day
    last_open = np.maximum.accumulate(np.where(is_open, day, -1), axis=-1)
    arrival = day - waits[..., None]
    latest = last_open[own[..., None], np.asarray(warehouse)[..., None], np.maximum(arrival, 0)]
    return np.where(arrival < 0, -1, latest)


def lead_time_clocks(plant: Plant, offers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two counts of the days that these offers' lead times count: [offer, order day] and [offer,
    warehouse, day]. The second less the first is the longest lead time with a release by then."""
    own, waits = (
        plant.calendar.of_offer[offers],
        plant.materials.release_days[plant.offers.material[offers]],
    )
    counts = plant.calendar.takes_orders[offers] | ~plant.offers.in_working_days[offers, None]
    placed = np.cumsum(counts, axis=1)
    latest = latest_due_days(plant, own[:, None], np.arange(plant.shape[1]), waits[:, None])
    in_time = np.take_along_axis(placed[:, None], np.maximum(latest, 0), axis=2)
    return placed, np.where(latest < 0, -NEVER, in_time)


def latest_order_day(plant: Plant, offer: Any, release: Any) -> np.ndarray:
    """The last day to order for a release on that day, if no closed day puts off the delivery."""
    arrival = release - plant.materials.release_days[plant.offers.material[offer]]
    return _count_days(plant, offer, arrival, -plant.offers.lead_time[offer], "backward")


def truck_days(plant: Plant) -> np.ndarray:
    """[warehouse, day]: marks the days on which a search may send a truck from there."""
    return np.asarray(plant.tables.can_truck & (plant.tables.trucks.max_blocks > 0))


def next_truck(runs: np.ndarray) -> np.ndarray:
    """[warehouse, day]: the first day from then on when its stock can be in the main warehouse.

    `runs` marks the days with a truck. The result has one day more, and is NEVER after the last.
    """
    day = np.arange(runs.shape[1])
    days = np.column_stack([np.where(runs, day, NEVER), np.full(len(runs), NEVER)])
    days[MAIN, :-1] = day
    return np.minimum.accumulate(days[:, ::-1], axis=1)[:, ::-1]


def reach_day(plant: Plant, warehouse: Any, release: Any) -> np.ndarray:
    """The first day on which production can draw what a warehouse releases, or NEVER."""
    return np.asarray(next_truck(truck_days(plant))[warehouse, np.minimum(release, plant.days)])


def reach_table(plant: Plant, offers: np.ndarray) -> np.ndarray:
    """[offer, warehouse, order day]: when production could first draw such an order.

    NEVER where it may not be placed or delivered there, or would miss the horizon.
    """
    tables, material = plant.tables, plant.offers.material[offers]
    allowed = tables.can_order[offers, None, :] & tables.may_store[material, :, None]
    reach = reach_day(plant, np.arange(plant.shape[1])[:, None], release_table(plant, offers))
    return np.where(allowed, reach, NEVER)


def first_reach_by_offer(plant: Plant) -> np.ndarray:
    """[offer]: the first day on which production can have a new order from it, or NEVER."""
    tables, warehouse = plant.tables, np.arange(plant.shape[1])
    # No later order overtakes an offer's first, so the other days need not be worked out.
    offer, day = np.arange(len(tables.can_order))[:, None], tables.can_order.argmax(axis=1)[:, None]
    release = release_day(plant, offer, arrival_day(plant, offer, warehouse, day))
    allowed = tables.can_order[offer, day] & tables.may_store[plant.offers.material]
    reach = reach_day(plant, warehouse, release)
    return np.asarray(reach.min(axis=1, where=allowed, initial=NEVER))


def first_reach(plant: Plant) -> np.ndarray:
    """[material]: the first day on which production can have a new order, or NEVER."""
    soonest = first_reach_by_offer(plant)
    return np.minimum(plant.least_by_material(soonest, soonest < NEVER), NEVER).astype(np.int64)
