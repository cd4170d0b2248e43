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
from solvers.models.replenishment.problem.plan import JoinedSchedule, Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import NEVER, Plant

TAGS = {
    "orders": ("offer", "date", "warehouse", "batches", "row"),
    "transfers": ("material", "warehouse", "date", "quantity", "row"),
}
SHARING_TAGS = {**TAGS, "pieces": ("piece", "orders", "transfers")}
"""For a large plant, whose plans share pieces. Those are numbered as they first appear, and only
the plan in which one does holds its rows. A plan that lists no pieces is one whole."""


def encode_plans(plant: Plant, schedules: Sequence[Schedule]) -> StoredPlans:
    """The plans for a saved run, with offers, materials, warehouses and dates by key."""
    keys = {**_keys(plant), "offer": _offer_keys(plant)}
    if not any(isinstance(each, JoinedSchedule) for each in schedules):
        return StoredPlans.stack(TAGS, keys, map(_columns, schedules))
    numbers: dict[Schedule, int] = {}
    return StoredPlans.stack(SHARING_TAGS, keys, [_sharing(each, numbers) for each in schedules])


def decode_plans(book: Book, plant: Plant, stored: StoredPlans) -> list[Schedule]:
    """A saved run's plans for this plant. Raises `UnreadablePlans` if a key is unknown."""
    shares = "pieces" in stored.tables
    plans = stored.unstack(SHARING_TAGS if shares else TAGS, _keys(plant))
    offers = _offers_by_day(book, plant, stored)
    schedules = [
        Schedule(Orders.of(offers[key, day], day, *rest), Transfers.of(*transfers))
        for (key, day, *rest), transfers, *_ in plans
    ]
    if any((schedule.orders.offer < 0).any() for schedule in schedules):
        raise UnreadablePlans
    if not shares:
        return schedules
    known: list[Schedule] = []
    return [_rejoined(rows, plan[-1], known) for rows, plan in zip(schedules, plans, strict=True)]


def _sharing(schedule: Schedule, numbers: dict[Schedule, int]) -> PlanColumns:
    """A plan's columns in the order of `SHARING_TAGS`. It adds its new pieces to `numbers`."""
    pieces = schedule.pieces if isinstance(schedule, JoinedSchedule) else ()
    new = [piece for piece in dict.fromkeys(pieces) if piece not in numbers]
    numbers.update({piece: len(numbers) + count for count, piece in enumerate(new)})
    listed = [(numbers[piece], len(piece.orders), len(piece.transfers)) for piece in pieces]
    rows = JoinedSchedule((Schedule.empty(), *new)) if pieces else schedule
    return *_columns(rows), tuple(np.array(listed, np.int64).reshape(-1, 3).T)


def _rejoined(rows: Schedule, listed: Sequence[np.ndarray], known: list[Schedule]) -> Schedule:
    """The plan that `_sharing` stored. It adds its new pieces to the `known` ones."""
    if not len(listed[0]):
        return rows
    if any(column.dtype.kind != "i" or (column < 0).any() for column in listed):
        raise UnreadablePlans
    first = moved = 0
    for number, orders, transfers in zip(*(column.tolist() for column in listed), strict=True):
        if number == len(known):
            own = slice(first, first := first + orders), slice(moved, moved := moved + transfers)
            known.append(Schedule(rows.orders[own[0]], rows.transfers[own[1]]))
    if listed[0].max() >= len(known) or (first, moved) != (len(rows.orders), len(rows.transfers)):
        raise UnreadablePlans
    return JoinedSchedule(tuple(known[number] for number in listed[0]))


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
