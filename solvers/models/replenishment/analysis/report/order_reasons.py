"""Why each new order is in the plan, in a word or two."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.models.replenishment.analysis.report.outlook import Outlook
from solvers.models.replenishment.analysis.report.purchase_orders import (
    CONTAINERS,
    FREIGHT,
    MINIMUM,
    OWN_COST,
)
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, first_day, row_blocks
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lateness import doubtful
from solvers.models.replenishment.problem.plan import Schedule, spread
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.sheets import plan_tables

NEED, BUFFER, PRICE_BREAK = "Need", "Buffer", "Price break"
FILLING, NO_NEED = "Filling a purchase order", "No known need"
EARLY_DAYS = 7
"""An order that comes more than so many days before it is wanted is there for another reason."""
LEAST_DOUBT = 1e-3
"""A smaller chance that a delivery has not come is no reason for another order."""


def tables_with_reasons(plant: Plant, schedule: Schedule) -> dict[str, pd.DataFrame]:
    """The sheets Orders and Transfers that define a plan, and each order's Reason."""
    tables = plan_tables(plant, schedule)
    tables["Orders"]["Reason"] = order_reasons(SimulatedPlan(plant, schedule))
    return tables


def order_reasons(plan: SimulatedPlan) -> np.ndarray:
    """[order]: the first of the reasons that holds. Orders of the tail count as the others do."""
    whole = plan.whole
    plant, orders, outlook = whole.plant, whole.orders, Outlook(whole.plant, whole.orders)
    material, release = plant.material_of(orders), timing.releases(plant, orders)
    batch, first = plant.offers.batch_size[orders.offer], len(plant.lots.material)
    needed, lacks = np.zeros((2, len(orders)))
    wanted_on, (is_used, stands_in) = np.full(len(orders), NEVER), np.zeros((2, len(orders)), bool)
    came, day, until = outlook.deliveries, outlook.day, _next_release(outlook)[first:]
    doubted, doubted_on = _in_doubt(whole).T
    cells = came.material[doubted], doubted_on
    in_doubt = spread(outlook.level.shape, cells, came.quantity[doubted])
    for at in row_blocks(len(plan.orders), len(day)):
        item, deliveries = material[at], first + np.arange(at.start, at.stop)
        noise, gives = plant.tolerance[item, None], outlook.part_of_level(deliveries)
        has_come = day >= release[at, None]
        in_turn = has_come & (day < until[at, None])
        gap = gives - outlook.level[item]
        # The other deliveries in doubt are all of the material's, less its own.
        own = slice(*np.searchsorted(doubted, [deliveries[0], deliveries[-1] + 1]))
        may_lack = in_doubt[item]
        may_lack[doubted[own] - deliveries[0], doubted_on[own]] -= came.quantity[doubted[own]]
        stands_in[at] = ((gap + may_lack > noise) & (gives > noise)).any(axis=1)
        needed[at] = gap.max(axis=1, where=in_turn, initial=0)
        is_used[at] = ((gap > noise) & has_come).any(axis=1)
        below = gap + np.maximum(outlook.buffer[item], may_lack)
        wanted_on[at] = wanted = first_day((below > noise) & in_turn)
        rows = np.flatnonzero(wanted < NEVER)
        lacks[at.start + rows] = below[rows, wanted[rows]]

    is_wanted, is_needed = wanted_on < NEVER, needed > plant.tolerance[material]
    spare = np.floor((plant.quantity(orders) - lacks + plant.tolerance[material]) / batch)
    is_early = wanted_on - release > EARLY_DAYS
    holds = {
        FILLING: _but_for_the_lead(whole, _fills(whole, is_early, spare), wanted_on, is_used),
        PRICE_BREAK: _reaches_break(whole, spare),
        BUFFER: (is_wanted & ~is_needed) | (stands_in & ~is_used),
        NEED: is_used,
    }
    first_true = np.select(list(holds.values()), range(len(holds)), len(holds))
    return np.array([*holds, NO_NEED], object)[first_true[: len(plan.orders)]]


def _next_release(outlook: Outlook) -> np.ndarray:
    """[delivery]: the next day on which its material gets another, or else one past the last."""
    came, days = outlook.deliveries, len(outlook.day)
    start = came.material.astype(np.int64) * (days + 1)
    keys = start + np.clip(came.release, 0, days)
    ranked = np.append(np.sort(keys), np.iinfo(np.int64).max)
    return np.asarray(np.minimum(ranked[np.searchsorted(ranked, keys, "right")] - start, days))


def _in_doubt(plan: SimulatedPlan) -> np.ndarray:
    """[entry, 2]: each delivery and day on which the plan counts on it, though it may be late.

    The entries are sorted by delivery.
    """
    plant = plan.plant
    if plant.rolling is None:
        return np.zeros((0, 2), np.int64)
    deliveries, (which, day, to_come) = doubtful(plant, plan.orders)
    counts = (day >= deliveries.release[which]) & (to_come > LEAST_DOUBT)
    entries = np.column_stack([which + np.count_nonzero(~plant.lots.is_open_order), day])[counts]
    return entries[np.argsort(entries[:, 0], kind="stable")]


def _but_for_the_lead(
    plan: SimulatedPlan, fills: np.ndarray, wanted_on: np.ndarray, is_used: np.ndarray
) -> np.ndarray:
    """`fills` [order], without the one that is wanted first where a purchase order has no other."""
    at = plan.purchase_orders.of_row
    ranked = np.lexsort([-plan.order_costs, ~is_used, wanted_on, fills, at])
    leads = ranked[np.unique(at[ranked], return_index=True)[1]]
    return np.asarray(fills & ~np.isin(np.arange(len(at)), leads))


def _can_shrink(plan: SimulatedPlan, spare: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[order]: the batches of its line, and whether the line could do with one less."""
    _, line, batches = plan.orders.lines()
    least = plan.plant.tables.min_batches[plan.orders.offer]
    return batches[line], (spare >= 1) & (batches[line] > least)


def _reaches_break(plan: SimulatedPlan, spare: np.ndarray) -> np.ndarray:
    """Marks the orders with batches to `spare`, whose line would pay more with one batch less."""
    offers, offer = plan.plant.offers, plan.orders.offer
    batches, can_shrink = _can_shrink(plan, spare)
    is_at_break = offers.batch_price(offer, batches - 1) > offers.batch_price(offer, batches)
    return np.asarray(can_shrink & is_at_break)


def _fills(plan: SimulatedPlan, is_early: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """Marks the orders that come early to share a purchase order's costs or reach its minimum, and
    those whose last batch is there to reach the minimum or free freight."""
    placed, at = plan.purchase_orders, plan.purchase_orders.of_row
    minimum, freight = placed.standing(MINIMUM).minimum[at], placed.standing(FREIGHT)
    batches, can_shrink = _can_shrink(plan, spare)
    value = placed.goods_value[at] * (1 + 1e-9)
    less = value - plan.plant.offers.batch_price(plan.orders.offer, batches)
    goals = np.array([minimum, freight.waived_from[at]])
    tips_it = ((less < goals) & (goals <= value)).any(axis=0)
    shared = np.array([placed.standing(term).use for term in (OWN_COST, FREIGHT, CONTAINERS)])
    has_terms = ~np.isnan(shared).all(axis=0)[at] | ~np.isnan(minimum)
    rides = is_early & has_terms & (placed.lines[at] > 1)
    return np.asarray(rides | (tips_it & (can_shrink | is_early)))
