"""What the kernels work on. Records keep the tuples short, and so calls and compiling quick."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


def record(reals: str, wholes: str = "") -> np.dtype:
    """A record of the named real numbers and whole numbers."""
    return np.dtype(
        [(name, np.float64) for name in reals.split()]
        + [(name, np.int64) for name in wholes.split()]
    )


MATERIAL = record(
    "penalty space multiple noise usual_need unit_price",
    "release_days first_offer end_offer first_lot end_lot first_course",
)
WAREHOUSE = record("capacity holding overflow truck_cost most_trucks shortage_factor")
OFFER = record("size price least most order_cost", "lead_time")
LOT = record("quantity", "home release expiry")
SLOT = record("limit", "can_truck reach")
"""A warehouse on a day. What is released there then can be in the main one on day `reach`."""
COURSE = record("inflow idle due", "ready")
"""A warehouse on a day, for a material whose lots expire: see `search.courses`."""
ORDER = record("", "offer day warehouse batches")
ACCOUNT = record("order_cost shortage buffer changes violation", "orders course")
TRAFFIC = record("space load", "riders booked barred")
"""A warehouse on a day. `booked` trucks count as paid for, and none is added where `barred`."""
NODE = record(
    "distance excess stock up up_room down down_room free_until fits_until due_until "
    "ship ship_up ship_up_room ship_down ship_down_room spare most fare surcharge",
    "parent",
)
LABEL = record("quantity cost", "step batches")
STEP = record("", "previous offer day batches")

ORDER_COST, HOLDING, TRANSPORT, SHORTAGE, OVERFLOW, BUFFER, TOTAL, CHANGES, VIOLATION = range(9)
EASED = 9
"""What `measure` would let off for trucks that are nearly empty."""
MEASURES = 10
ENDLESS = 1e200


class Site(NamedTuple):
    """The plant, with its fixed rows taken as given. Offers are sorted by material."""

    truck_capacity: float
    safety_factor: float
    ship_ahead: bool
    fixed_order_cost: float
    materials: np.ndarray
    warehouses: np.ndarray
    offers: np.ndarray
    lots: np.ndarray
    """Those that expire, by material and then by date."""
    slots: np.ndarray
    """[warehouse, day]"""
    courses: np.ndarray
    """[course, warehouse, day]"""
    next_open: np.ndarray
    """[warehouse, day]"""
    may_store: np.ndarray
    """[material, warehouse]"""
    fixed_batches: np.ndarray
    """[offer, day], or -1 where nothing may be added."""
    need: np.ndarray
    """[material, day]"""
    safety: np.ndarray
    """[material, day]"""
    supply: np.ndarray
    """[material, warehouse, day]: what is released then, apart from `lots`."""
    held: np.ndarray
    """[material, warehouse, day]"""
    fixed_shipped: np.ndarray
    """[material, warehouse, day]"""
    current: np.ndarray
    """[material, position]: the current plan's orders, ended by one of no batches."""
    change_weight: np.ndarray
    """[day], all 0 with no current plan."""


class Draft(NamedTuple):
    """A plan being worked on."""

    accounts: np.ndarray
    """[material]"""
    orders: np.ndarray
    """[material, position]"""
    shipped: np.ndarray
    """[material, warehouse, day], fixed transfers included."""
    taken: np.ndarray
    """[material, warehouse, day]: the space that it takes."""


class Desk(NamedTuple):
    """The totals over all materials, and working room."""

    traffic: np.ndarray
    """[warehouse, day]"""
    weights: np.ndarray
    """[measure]: what guides the rebuilding of a material."""
    nodes: np.ndarray
    """[day, warehouse], with one more day for what is left at the end."""
    released: np.ndarray
    """[warehouse, day]"""
    waiting: np.ndarray
    """[warehouse, day]: space taken by what cannot be used."""
    net: np.ndarray
    """[day]: supply less need so far, over all warehouses."""
    levels: np.ndarray
    edges: np.ndarray
    labels: np.ndarray
    """[2, bucket]"""
    steps: np.ndarray
    left: np.ndarray
    """[warehouse, lot], and two more columns: stock with no date, and what trucks are owed."""
    tally: np.ndarray
    """[offer, day], all 0 between uses."""
    chosen: np.ndarray
    """The materials being rebuilt."""
    flags: np.ndarray
    """[material]"""
