"""What one part sees of the others while it is planned, and how much room it may take."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from solvers.models.replenishment.heuristic.packing import Others
from solvers.models.replenishment.parts.parted_plan import PartedPlan, post
from solvers.models.replenishment.parts.partition import Part, owners, parts_of
from solvers.models.replenishment.parts.tally import LINES
from solvers.models.replenishment.problem.order_cycles import cheapest_offers
from solvers.models.replenishment.problem.plan import Schedule, spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import UsedBy
from solvers.models.replenishment.problem.simulate import simulate, summed

RESERVE = 1.5
"""Of a limit on orders, so many times its mean need is kept for a part that is not drafted yet."""


def others_of(
    plan: PartedPlan,
    index: int,
    share: float | Mapping[str, np.ndarray],
    unsettled: Collection[int] = (),
) -> Others:
    """The use of the shared resources by all parts but one.

    That part may take a `share` of the room that is free, everywhere or by resource for each
    [row, day]. Parts whose shares add up to at most 1 can be planned at once and pass no limit. The
    purchase orders of the `unsettled` parts are about to change, so it is not drawn to those.
    """
    plant, part = plan.plant, parts_of(plan.plant)[index]
    rest, cells = {name: each.copy() for name, each in plan.totals.items()}, {}
    post(rest, plan.pieces[index], -1)
    for name, resource in plant.tables.resources.items():
        if not len(rows := part.rows_of(resource)):
            continue
        own = share[name][rows] if isinstance(share, Mapping) else share
        (use, users), total = rest[name][:, rows], plan.use(resource)[rows]
        most_blocks = np.where(resource.max_blocks > 0, resource.max_blocks, np.inf)
        capacity = np.minimum(resource.capacity, most_blocks * resource.block_size)[rows]
        # Free capacity and free trucks have no limit to lower, so the others' share counts as used.
        kept = (1 - own) * _room(capacity, total)
        limit = resource.limit[rows] + kept - (1 - own) * _room(resource.limit[rows], total)
        is_limit = resource.used_by is UsedBy.ORDERS and not resource.has_blocks
        if is_limit and isinstance(share, Mapping):
            # A draft prices the last part of a limit, which has to be that of its own share.
            use, users, limit = 0 * use, 0 * users, np.maximum(limit - use, 0)
        cells[name] = use + kept, users + (kept > 0), limit
    if not plant.rolling:
        return Others(cells, np.zeros((0, 0)))
    lines = rest[LINES][1]
    for other in set(unsettled) - {index}:
        where, amounts = plan.pieces[other].tally.use[LINES]
        lines.ravel()[where] -= amounts[1]
    return Others(cells, lines[part.suppliers])


def others_around(plant: Plant, plan: Schedule, part: Part, own: Plant) -> Others:
    """What all materials but those of any `part` use in a plan. `own` is that part's plant."""
    whole, cells = simulate(plant, plan), {}
    is_other = ~np.isin(np.arange(plant.shape[0]), part.materials)
    orders, space = plan.orders[is_other[plant.material_of(plan.orders)]], plant.materials.space
    for name in own.tables.resources:
        rows = part.rows_of(resource := plant.tables.resources[name])
        if resource.used_by is UsedBy.ORDERS:
            use, users = resource.ordered(orders)
        else:
            is_stock = resource.used_by is UsedBy.STOCK
            amounts = (whole.on_hand + whole.held if is_stock else whole.shipped)[is_other]
            use, users = summed(space[is_other], amounts), np.count_nonzero(amounts, axis=0)
        cells[name] = use[rows], users[rows], resource.limit[rows]
    if not plant.rolling:
        return Others(cells, np.zeros((0, 0)))
    shape, sellers = (len(plant.suppliers.code), plant.horizon), plant.offers.seller[orders.offer]
    return Others(cells, spread(shape, (sellers, orders.day), np.ones(len(orders)))[part.suppliers])


class DraftShares:
    """Shares out the free room among the parts that are still to be drafted, by their needs."""

    def __init__(self, plant: Plant, at_once: int) -> None:
        offers, owner, count = plant.offers, owners(plant), len(parts_of(plant))
        daily, self._at_once = plant.requirement.mean(axis=1), at_once
        self.is_left = np.ones(count, bool)
        self._space = np.bincount(owner, daily * plant.materials.space, count)
        self._orders = {}
        """By resource, each [part, row]: its use a day at the cheapest offers, and its offers."""
        is_cheapest = np.isin(np.arange(len(offers.material)), cheapest_offers(plant))
        batches = is_cheapest * daily[offers.material] / offers.batch_size
        for name, resource in plant.tables.resources.items():
            if resource.used_by is UsedBy.ORDERS:
                each = offers.break_price[:, 0] if resource.goods_value else resource.batch_use
                shape, cell = (
                    (resource.shape[0], count),
                    (resource.offer_row, owner[offers.material]),
                )
                amounts = batches * each, np.ones(len(batches))
                self._orders[name] = [spread(shape, cell, amount).T for amount in amounts]

    def of(self, plan: PartedPlan, index: int) -> dict[str, np.ndarray]:
        """One part's shares of what is free in the plan so far, as `others_of` takes them."""
        left, shares = self.is_left, {}
        space = _ratio(self._space[index], self._space[left].sum(), 1 / left.sum())
        for name, resource in plan.plant.tables.resources.items():
            if name not in self._orders:
                shares[name] = np.broadcast_to(space, resource.shape)
                continue
            need, offered = self._orders[name]
            wanted = need[left].sum(axis=0)[:, None]
            days = np.bincount(resource.period, minlength=resource.shape[1])
            free = _room(resource.limit, plan.use(resource))
            reserved = np.minimum(_ratio(RESERVE * wanted * days, free, 1.0), 1) * (wanted > 0)
            # The rest goes to whoever comes first, for a material that needs a dearer offer.
            rivals = np.clip(np.count_nonzero(offered[left], axis=0), 1, self._at_once)[:, None]
            own = _ratio(need[index][:, None], wanted, 0.0)
            shares[name] = reserved * own + (1 - reserved) / rivals
        return shares


def _ratio(share: np.ndarray, whole: np.ndarray, otherwise: float) -> np.ndarray:
    """`share` ÷ `whole`, and `otherwise` where that is 0."""
    return np.where(whole > 0, share / np.where(whole > 0, whole, 1), otherwise)


def _room(most: np.ndarray, use: np.ndarray) -> np.ndarray:
    """What is free below `most`, or 0 where that is unlimited."""
    return np.where(np.isfinite(most), np.maximum(most - use, 0), 0.0)
