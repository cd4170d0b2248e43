"""Plans as a saved run holds them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.stored_plans import Keys, PlanColumns, StoredPlans, UnreadablePlans
from solvers.models.common.units import Units
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import NEVER, Plant

TAGS = {
    "orders": ("offer", "date", "warehouse", "batches", "row"),
    "transfers": ("material", "warehouse", "date", "quantity", "row"),
}


def encode_plans(plant: Plant, schedules: Sequence[Schedule]) -> StoredPlans:
    """The plans for a saved run, with offers, materials, warehouses and dates by key."""
    keys = {**_keys(plant), "offer": _offer_keys(plant)}
    return StoredPlans.stack(TAGS, keys, map(_columns, schedules))


def decode_plans(book: Book, plant: Plant, stored: StoredPlans) -> list[Schedule]:
    """A saved run's plans for this plant. Raises `UnreadablePlans` if a key is unknown."""
    plans, offers = stored.unstack(TAGS, _keys(plant)), _offers_by_day(book, plant, stored)
    schedules = [
        Schedule(Orders.of(offers[key, day], day, *rest), Transfers.of(*transfers))
        for (key, day, *rest), transfers in plans
    ]
    if any((schedule.orders.offer < 0).any() for schedule in schedules):
        raise UnreadablePlans
    return schedules


def _columns(schedule: Schedule) -> PlanColumns:
    """A plan's columns in the order of `TAGS`."""
    orders, moved = schedule.orders, schedule.transfers
    return (
        (orders.offer, orders.day, orders.warehouse, orders.batches, orders.row),
        (moved.material, moved.warehouse, moved.day, moved.quantity, moved.row),
    )


def _keys(plant: Plant) -> Keys:
    """The codes and dates that the positions of materials, warehouses and days stand for."""
    dates = (plant.start + np.arange(plant.days)).tolist()
    return {"material": plant.materials.code, "warehouse": plant.warehouses.name, "date": dates}


def _offer_keys(plant: Plant) -> list[tuple[Any, ...]]:
    """Each offer's material, supplier, batch size, that size's unit, first date and last date.

    The unit is None for the material's own, and a date is None for an open end.
    """
    offers = plant.offers
    ends = (
        [None if abs(day) == NEVER else (plant.start + day).item() for day in days]
        for days in (offers.valid_from, offers.valid_until)
    )
    materials, units = plant.materials.code[offers.material], [None] * len(offers.material)
    return list(zip(materials, offers.supplier, offers.batch_size, units, *ends, strict=True))


def _offers_by_day(book: Book, plant: Plant, stored: StoredPlans) -> np.ndarray:
    """[stored offer, day]: the plant's offer that an order placed on that day means, or -1.

    Of the offers with that material, supplier and batch size, it is one that is valid on the day.
    Ties go to an approved one, and then to the one with the stored validity dates.
    """
    offers, keys, units = plant.offers, _offer_keys(plant), Units(book, Problems())
    sold, day = defaultdict(list), np.arange(plant.days)
    for offer, key in enumerate(keys):
        sold[key[:2]].append(offer)
    if "offer" not in stored.keys:
        raise UnreadablePlans
    found = np.full((len(stored.keys["offer"]), plant.days), -1, np.int32)
    for position, key in enumerate(stored.keys["offer"]):
        match key:
            case (material, supplier, float(size), None | str() as unit, _, _):
                size *= (units.factor(material, unit) or math.nan) if unit else 1
                alike = [o for o in sold[material, supplier] if math.isclose(keys[o][2], size)]
                if not alike:
                    continue
                alike.sort(key=lambda o: (not offers.approved[o], keys[o][4:] != key[4:]))
                ranked = np.array(alike)
                first, last = offers.valid_from[ranked, None], offers.valid_until[ranked, None]
                found[position] = ranked[((first <= day) & (day <= last)).argmax(axis=0)]
    return found
