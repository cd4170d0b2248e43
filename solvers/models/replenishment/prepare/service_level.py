"""The shortage penalty that a Service level stands for.

One more unit of buffer pays while the shortage that it saves outweighs holding it. So the best
plan's chance α of a backlog has penalty × α × (days at risk) = holding × (days in stock) + waste.
With a need every day that is the newsvendor's α = holding ÷ (holding + penalty).
"""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import ASSUMED, Problems
from solvers.core.wording import amount
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.order_cycles import order_fees
from solvers.models.replenishment.problem.plant import Plant

SETTING = "Service level"
ALLOWANCE = 2 / 3
"""The share of the allowed misses that buffers are sized for. The rest is room for bad luck, which
would otherwise take a rush order to stay above the floor."""
LEAST_CARRYING_RATE = 0.05 / 365
"""Stock that is free to hold would need no penalty at all, and its shortages would be ignored."""


def read_service_levels(
    book: Book, plant: Plant, variance: np.ndarray, problems: Problems
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`service_floor`, `risk_penalty` and `rush_cost`, as `Rolling` holds them. `variance` is that
    of the error in use."""
    sheet, tables = book.table("Materials"), plant.tables
    floor = numbers(sheet[SETTING], book.setting(SETTING) or np.nan)
    has_penalty = sheet["Shortage penalty"].notna().to_numpy()
    for row in np.flatnonzero(has_penalty & sheet[SETTING].notna()).tolist():
        problems.warn(
            book.place("Materials", row, SETTING),
            "this material has a Shortage penalty too, and that one counts. Clear one of the two.",
            "Service level beside a penalty",
        )
    offered = np.isin(
        np.arange(plant.shape[0]), plant.offers.material[tables.can_order.any(axis=1)]
    )
    floor = np.where(has_penalty | ~offered, np.nan, floor)
    applies = ~np.isnan(floor)
    wanted = _penalty_for(plant, np.nan_to_num(floor), variance)
    # Goods that cost nothing have no default penalty to cap it by.
    most = np.where(
        tables.shortage_penalty > 0,
        tables.shortage_penalty,
        _penalty_for(plant, np.array(0.9999), variance),
    )
    penalty = np.where(applies, np.minimum(wanted, most), tables.shortage_penalty)
    for row in np.flatnonzero(applies & plant.requirement.any(axis=1)).tolist():
        own = not np.isnan(sheet[SETTING].iloc[row])
        place = book.place("Materials", row, SETTING if own else "Shortage penalty")
        level, code = f"{amount(100 * floor[row])}%", plant.materials.code[row]
        problems.note(
            place,
            f"a Service level of {level} for {code} is planned as a shortage penalty of "
            f"{float(f'{penalty[row]:.3g}'):,} a unit and day.",
            ASSUMED,
        )
        if wanted[row] > most[row] and _is_uncertain(plant, row, variance):
            problems.warn(
                place,
                f"a Service level of {level} for {code} would take a penalty above "
                f"{amount(most[row])} a unit and day, so it is capped there and may be missed. "
                "Lower the level, or enter a Shortage penalty.",
                "Service level out of reach",
            )
    return floor, penalty, np.where(applies, _dearest_small_order(plant), 0.0)


def _is_uncertain(plant: Plant, material: int, variance: np.ndarray) -> bool:
    """Whether its use or any of its lead times has a deviation."""
    late = plant.offers.lead_time_deviation[plant.offers.material == material]
    return bool(variance[material].any() or late.any())


def _penalty_for(plant: Plant, level: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """[material]: the penalty at which the best plan misses a little less than `level` allows."""
    tables, day = plant.tables, np.arange(plant.days)
    by_space = (tables.space.use_price.rate * tables.may_store).max(axis=1) * plant.materials.space
    holding = np.maximum(tables.holding_rate + by_space, LEAST_CARRYING_RATE * plant.lowest_price)
    is_needed = plant.requirement > 0
    last_need = np.maximum.accumulate(np.where(is_needed, day, -1), axis=1)
    in_stock = (last_need >= 0).sum(axis=1)
    at_risk = np.where(variance.any(axis=1), (variance > 0).sum(axis=1), in_stock)
    # A buffer against use is lost whenever it outlives its shelf life, or the last need.
    is_lost = (day - last_need == plant.materials.shelf_life[:, None] + 1) & (last_need >= 0)
    is_later = np.isin(np.arange(len(holding)), plant.needs.material[plant.needs.day >= plant.days])
    losses = (is_lost.sum(axis=1) + ((variance[:, -1] == 0) & ~is_later)) * variance.any(axis=1)
    at_fault = np.maximum(ALLOWANCE * (1 - level) * at_risk, 1e-9)
    return np.asarray((holding * (in_stock - at_fault) + plant.lowest_price * losses) / at_fault)


def _dearest_small_order(plant: Plant) -> np.ndarray:
    """[material]: the most that the smallest order of any of its offers costs, with a truck."""
    offers, tables = plant.offers, plant.tables
    goods = tables.min_batches * offers.break_price[:, 0]
    for resource in tables.resources.values():
        if resource.goods_value:
            goods = np.maximum(goods, np.append(resource.minimum, 0.0)[resource.offer_row])
    dearest = -plant.least_by_material(-goods - order_fees(plant), offers.approved)
    return np.asarray(np.maximum(dearest, 0) + tables.trucks.block_price.rate.max())
