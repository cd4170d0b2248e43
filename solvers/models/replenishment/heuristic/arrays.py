"""What the kernels work on. Records keep the tuples short, and so calls and compiling quick."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.engines.kernels.compiling import record

MATERIAL = record(
    "penalty space multiple noise tolerance usual_need unit_price holding unit_cost lowest_price "
    "worth_keeping kept_anyway on_its_way least_holding risk_penalty rush_cost use_spread safety_z "
    "allowed_misses miss_cost",
    "release_days first_offer end_offer first_lot end_lot first_projection "
    "shelf_life by_line is_limited is_uncertain first_reach first_doubtful end_doubtful",
)
"""A material is sized `by_line` if a line's cost is not linear in its batches, or if it perishes.
It `is_limited` if it has a weekly limit or a budget, and `is_uncertain` if its use or any of its
deliveries may deviate. `use_spread` is the variance of a day's use for a requirement of 1."""
WAREHOUSE_DAY = record("", "can_truck reach")
"""What is released there and then can be in the main warehouse on day `reach`."""
OFFER = record(
    "batch_size price min_batches max_batches fee deviation",
    "lead_time profile supplier breaks first_link end_link first_lead",
)
BREAK = record("batches price")
TIMING = record("", "arrival release placed in_time")
"""The last two are the counts of `timing.lead_time_clocks`."""
LINK = record("per_batch per_value", "row")
"""How much an offer uses of a row of the ledger: for each batch, and for each unit of money."""
LOT = record("quantity", "home release expiry")
EXPIRY_PROJECTION = record("inflow idle due", "ready")
"""A warehouse on a day, for a material whose lots expire: see `expiry_projection`."""
ORDER = record("value", "offer day warehouse batches")
"""`value` is what the row adds to goods value. Costing sets it."""
ACCOUNT = record(
    "order_cost holding shortage buffer nervousness violation avoidable missed stock_value "
    "floor_cost",
    "orders projection short_days",
)
"""A material's own costs, how many orders it has, and which expiry projection it follows.

Only `avoidable` runs on past the horizon. `missed` is the expected days with a need and a backlog,
and `short_days` are those with a backlog on time that a new order could reach.
"""
DOUBTFUL = record("quantity", "release life")
"""An open or fixed order that may not be on time. `life` is as in `lateness.lives`."""
DOUBT = record("quantity chance variance")
"""A delivery on one day, with the chance that it is there."""
OUTCOME = record("shift weight")
"""One combination of a day's doubtful deliveries: what it adds to the stock on time."""
RISK_DAY = record(
    "level expired backlog shift mean_shift variance deviation safe_from "
    "backlog_price miss_price buffer_price",
    "doubts outcomes end_point",
)
"""One material's day under rolling planning: see `outcomes`, `expected_costs` and `risk_prices`."""
RESOURCE = record(
    "use_rate excess_rate block_rate capacity block_size max_blocks minimum waived_from "
    "full_price margin use excess blocks whole_cost relief crowding violation unfilled",
    "use_axis excess_axis block_axis may_overrun stale",
)
"""One row of a `SharedResource`, and its sums over the days, which are out of date if `stale`.

`use`, `excess` and `blocks` end with the horizon, and `whole_cost` runs on past it.
`full_price` and `margin` are for `crowding_cost`. A draft `may_overrun` the limit at that cost.
"""
RESOURCE_DAY = record("use limit", "users period booked barred")
"""The day's use is counted on the day `period`. For one move, `booked` trucks count as paid for,
and a new one is very dear where `barred`."""
NODE = record(
    "distance excess stock up up_room down down_room free_until fits_until due_until safe_from "
    "ship ship_up ship_up_room ship_down ship_down_room spare most spare_price new_truck_price "
    "waiting idle headroom headroom_without_idle",
    "parent",
)
"""A warehouse on a day in the flow network, with its arcs to tomorrow and the main warehouse."""
LABEL = record("quantity cost undated", "step batches")
"""`undated` is what is left of stock with no expiry date, which is used after a purchase."""
STEP = record("value", "previous offer day batches reach new_place")
"""One order on the way to a label of the lot-sizing programme."""
OPTION = record("", "offer day reach")
"""An order line that lot sizing may choose, and the day on which production could have it."""
LINE_COST = record("cost value", "batches")
MOVE = record(
    "softness pressure opening_share new_day_chance holding_multiplier safety_share grid_step "
    "floor_share",
    "passes first_day end_day supplier closed_day opened_day from_day to_day offer "
    "explores rounds_down seeks_safety material cursor tries grid_days lateness_end",
)
"""How the move in hand changes one `supplier`'s purchase orders, and how it sees their costs.

The one on `closed_day` may not be joined, and the one on `opened_day` counts as paid for. The lines
of `from_day`, or only that of `offer`, go to `to_day`. Any of these is -1 for none. Materials are
bought again from `first_day` to `end_day`: all taken out together, or else in so many `passes` one
by one. `marginal_cost` explains the reals, and `explore_transfers` the three flags. `cursor`
and `tries` are how far postponing has got, and `material` is the one that is polished. The rest are
for `risk_prices`, which charges a missed day at `floor_share` of the material's `miss_cost`.
"""

NERVOUSNESS, FLOOR_COST, VIOLATION, RELIEF, UNFILLED = -5, -4, -3, -2, -1
EXTRA_MEASURES = 5
"""An array [measure] holds the plant's axes, and then these. RELIEF is the weighted cost that a
smoothed round lets off for blocks that are nearly empty, less crowding. UNFILLED is the part of
VIOLATION that a draft ignores: purchase orders below their minimum, and limits that it may overrun.
"""
CHOSEN, UNSAVED = 1, 2
"""The bits of `Workspace.flags`: in this move, and changed since the best solution was kept."""
UNLIMITED = 1e200
"""Finite, so that differences of it are numbers."""


class RiskArrays(NamedTuple):
    """What `Rolling` holds. All are empty under fixed planning."""

    use_variance: np.ndarray
    extra_use: np.ndarray
    still_to_come: np.ndarray
    doubtful: np.ndarray
    """By material."""
    chances: np.ndarray
    """[doubtful, day]: that it is not usable yet."""
    normal: np.ndarray


class PlantArrays(NamedTuple):
    """The plant, with its fixed rows taken as given. Offers are sorted by material."""

    safety_factor: float
    ship_ahead: bool
    fixed_order_cost: float
    is_rolling: bool
    new_day_chance: float
    """The usual chance that sizing by line tries a day with no purchase order."""
    ship_ahead_factor: np.ndarray
    """[warehouse]"""
    materials: np.ndarray
    offers: np.ndarray
    breaks: np.ndarray
    """[offer, break]"""
    links: np.ndarray
    """By offer."""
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
    most_stock: np.ndarray
    """All three are [material, day]."""
    supply: np.ndarray
    held: np.ndarray
    fixed_shipped: np.ndarray
    """All three are [material, warehouse, day]. `supply` is what is released, apart from `lots`."""
    current: np.ndarray
    """[material, position]: the current plan's orders, ended by one of no batches."""
    change_weight: np.ndarray
    """[material, day], all 0 with no current plan."""
    risks: RiskArrays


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
    horizon: int
    rows: np.ndarray
    cells: np.ndarray
    """[row, day]"""
    weights: np.ndarray
    """[measure]: what guides the rebuilding of a material, penalties included."""
    lines: np.ndarray
    """[supplier, day of the horizon]: the rows on its purchase order. Empty unless rolling."""
    purchase_orders: np.ndarray
    """One number: how many of those have any row."""


class Workspace(NamedTuple):
    """The ledger, and working room for the material that is being rebuilt."""

    ledger: Ledger
    nodes: np.ndarray
    """[day, warehouse], with one more day for what is left at the end."""
    released: np.ndarray
    waiting: np.ndarray
    """[warehouse, day]: what becomes usable, and the space taken by what is not."""
    unusable: np.ndarray
    """[day]: the quantity that is there and not usable, over all warehouses."""
    perishing: np.ndarray
    """[warehouse, day], all 0 between uses."""
    lots: np.ndarray
    """The material's lots that expire, purchases included, by date."""
    net: np.ndarray
    """[day]: supply less need so far, over all warehouses."""
    levels: np.ndarray
    edges: np.ndarray
    labels: np.ndarray
    """[layer, bucket]"""
    steps: np.ndarray
    options: np.ndarray
    counts: np.ndarray
    line_costs: np.ndarray
    """The numbers of batches at which a line's cost jumps, and a cache of its costs."""
    had_line: np.ndarray
    ends_cover: np.ndarray
    """[day]: the material had an order then, and an order may have to last until then."""
    move: np.ndarray
    """One MOVE record."""
    left: np.ndarray
    """[warehouse, lot], and two more columns: stock with no date, and what trucks are owed."""
    tally: np.ndarray
    """[offer, day], all 0 between uses."""
    chosen: np.ndarray
    """The materials that the move rebuilds."""
    flags: np.ndarray
    """[material]"""
    risk_days: np.ndarray
    doubts: np.ndarray
    outcomes: np.ndarray
    """[day], [day, delivery] and [day, combination]"""
    risk_grid: np.ndarray
    """[day, point]: the expected cost at evenly spaced quantities bought."""
    lateness: np.ndarray
    """[point]: those costs, weighted by the chances that the order in hand is late or early."""
