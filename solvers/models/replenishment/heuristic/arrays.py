"""What the kernels work on. Records keep the tuples short, and so calls and compiling quick."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.engines.kernels.compiling import record

MATERIAL = record(
    "penalty space multiple noise usual_need unit_price",
    "release_days first_offer end_offer first_lot end_lot first_projection",
)
WAREHOUSE_DAY = record("", "can_truck reach")
"""What is released there and then can be in the main warehouse on day `reach`."""
OFFER = record("batch_size price min_batches max_batches fee", "lead_time profile")
TIMING = record("", "arrival release")
OFFER_USE = record("use", "row")
"""How much one batch uses of a row of the ledger. The row is -1 for none."""
LOT = record("quantity", "home release expiry")
EXPIRY_PROJECTION = record("inflow idle due", "ready")
"""A warehouse on a day, for a material whose lots expire: see `expiry_projection`."""
ORDER = record("", "offer day warehouse batches")
ACCOUNT = record("order_cost shortage buffer nervousness violation", "orders projection")
"""A material's own costs, how many orders it has, and which expiry projection it follows."""
RESOURCE = record(
    "use_rate excess_rate block_rate capacity block_size max_blocks "
    "use excess blocks relief violation",
    "use_axis excess_axis block_axis stale marked",
)
"""One row of a `SharedResource`, and its sums over the days, which are out of date if `stale`."""
RESOURCE_DAY = record("use limit", "users booked barred")
"""For one move, `booked` blocks count as paid for, and a new one is very dear where `barred`."""
NODE = record(
    "distance excess stock up up_room down down_room free_until fits_until due_until "
    "ship ship_up ship_up_room ship_down ship_down_room spare most spare_price new_truck_price",
    "parent",
)
"""A warehouse on a day in the flow network, with its arcs to tomorrow and the main warehouse."""
LABEL = record("quantity cost", "step batches")
STEP = record("", "previous offer day batches new_place")
"""One order on the way to a label of the lot-sizing programme."""

NERVOUSNESS, VIOLATION, RELIEF = -3, -2, -1
EXTRA_MEASURES = 3
"""An array [measure] holds the plant's axes, and then these. RELIEF is the weighted cost that a
smoothed round lets off for blocks that are nearly empty."""
UNLIMITED = 1e200
"""Finite, so that differences of it are numbers."""


class PlantArrays(NamedTuple):
    """The plant, with its fixed rows taken as given. Offers are sorted by material."""

    safety_factor: float
    ship_ahead: bool
    fixed_order_cost: float
    ship_ahead_factor: np.ndarray
    """[warehouse]"""
    materials: np.ndarray
    offers: np.ndarray
    offer_uses: np.ndarray
    """[offer, resource that orders use]"""
    lots: np.ndarray
    """Those that expire, by material and then by date."""
    warehouse_days: np.ndarray
    """[warehouse, day]"""
    projections: np.ndarray
    """[projection, warehouse, day]"""
    timing: np.ndarray
    """TIMING records [an offer's `profile`, warehouse, order day]"""
    may_store: np.ndarray
    """[material, warehouse]"""
    fixed_batches: np.ndarray
    """[offer, day], or -1 where nothing may be added."""
    need: np.ndarray
    safety: np.ndarray
    """Both are [material, day]."""
    supply: np.ndarray
    held: np.ndarray
    fixed_shipped: np.ndarray
    """All three are [material, warehouse, day]. `supply` is what is released, apart from `lots`."""
    current: np.ndarray
    """[material, position]: the current plan's orders, ended by one of no batches."""
    change_weight: np.ndarray
    """[day], all 0 with no current plan."""


class WorkingSolution(NamedTuple):
    accounts: np.ndarray
    """[material]"""
    orders: np.ndarray
    """[material, position]"""
    shipped: np.ndarray
    """[material, warehouse, day], fixed transfers included."""
    space: np.ndarray
    """[material, warehouse, day]"""


class Ledger(NamedTuple):
    """The use of all shared resources by all materials.

    A warehouse's space has the warehouse's own number as its row, and its trucks that plus
    `warehouses`. The rows that orders use follow.
    """

    warehouses: int
    rows: np.ndarray
    cells: np.ndarray
    """[row, day]"""
    weights: np.ndarray
    """[measure]: what guides the rebuilding of a material, penalties included."""


class Workspace(NamedTuple):
    """The ledger, and working room for the material that is being rebuilt."""

    ledger: Ledger
    nodes: np.ndarray
    """[day, warehouse], with one more day for what is left at the end."""
    released: np.ndarray
    waiting: np.ndarray
    """[warehouse, day]: what becomes usable, and the space taken by what is not."""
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
    """The materials that the move rebuilds."""
    flags: np.ndarray
    """[material]"""
