"""What a buyer does with MRP's orders before placing them, so that they keep the terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.order_cycles import order_fees
from solvers.models.replenishment.problem.plan import Orders, spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import UsedBy
from solvers.models.replenishment.terms.minimum_order_value import MinimumOrderValue

MOST_BATCHES = "Maximum batches"


def gains_by_bundling(plant: Plant) -> np.ndarray:
    """[offer]: marks those whose purchase orders have a fee or a minimum."""
    shares = order_fees(plant) > plant.tables.line_fee
    minimum = plant.tables.resources.get(MinimumOrderValue.resource)
    return np.asarray(shares | (minimum is not None and minimum.offer_row >= 0))


def bundled(plant: Plant, orders: Orders, end: int) -> Orders:
    """The orders, with those of one supplier before day `end` on the first of their days, where
    that shares a fee. Perishable goods keep their day."""
    offer, seller = orders.offer, plant.offers.seller[orders.offer]
    first = np.full(len(plant.suppliers.code), plant.days - 1)
    np.minimum.at(first, seller, orders.day)
    shares = gains_by_bundling(plant)
    keeps = plant.materials.shelf_life[plant.material_of(orders)] >= plant.days
    joins = (
        (orders.day < end) & shares[offer] & keeps & plant.tables.can_order[offer, first[seller]]
    )
    return replace(orders, day=np.where(joins, first[seller], orders.day).astype(np.int32))


def within_limits(
    plant: Plant, orders: Orders, end: int, mended: Counter[str], moves: bool = True
) -> Orders:
    """The orders, the soonest to arrive first, as far as Maximum batches, weekly limits and budgets
    allow. If it `moves`, the rest of a line goes to other days, and then to other offers. What
    finds no place waits for the next run. `mended` counts the changed lines before day `end`."""
    ledger = _Ledger(plant)
    is_limited = ledger.is_limited[orders.offer]
    limited, rows = orders[is_limited], Counter[tuple[int, int, int]]()
    limited = limited[np.argsort(timing.arrivals(plant, limited), kind="stable")]
    for offer, day, warehouse, batches in np.c_[
        limited.offer, limited.day, limited.warehouse, limited.batches
    ].tolist():
        wanted = batches * plant.offers.batch_size[offer]
        places = _places(plant, offer, day, end) if moves else [(offer, day)]
        for other, on in places:
            size = plant.offers.batch_size[other]
            asked = int(np.ceil(wanted / size - 1e-9))
            taken, rule = ledger.take(other, on, asked)
            if (other, on) == (offer, day) and taken < asked and day < end:
                mended[rule] += 1
            rows[other, on, warehouse] += taken
            if (wanted := wanted - taken * size) <= 1e-9 * size:
                break
    placed = [(*place, batches) for place, batches in rows.items() if batches]
    return orders[~is_limited] + Orders.of(*zip(*placed, strict=True))


def _places(plant: Plant, offer: int, day: int, end: int) -> Iterator[tuple[int, int]]:
    """The offers and days for a line, best first: its own day, earlier ones, later ones until the
    next run, and then the same with the material's other offers, the cheapest first."""
    offers = plant.offers
    others = np.flatnonzero(offers.material == offers.material[offer])
    for each in sorted(others.tolist(), key=lambda o: (o != offer, offers.unit_price[o])):
        best = int(np.clip(day + offers.lead_time[offer] - offers.lead_time[each], 0, None))
        best = min(best, plant.days - 1)
        for on in (*range(best, -1, -1), *range(best + 1, end)):
            if plant.tables.can_order[each, on]:
                yield each, on


class _Ledger:
    """What is left of each limit on orders, after the plant's fixed ones."""

    def __init__(self, plant: Plant) -> None:
        self._plant, fixed = plant, plant.fixed.orders
        self._batches = spread(
            plant.tables.can_order.shape, (fixed.offer, fixed.day), fixed.batches
        )
        self._limits = [
            (name.rstrip(" 0123456789"), each, each.limit - each.ordered(fixed)[0])
            for name, each in plant.tables.resources.items()
            if each.used_by is UsedBy.ORDERS and np.isfinite(each.limit).any()
        ]
        self.is_limited = np.isfinite(plant.tables.max_batches)
        """[offer]"""
        for _, resource, _ in self._limits:
            self.is_limited |= resource.offer_row >= 0

    def take(self, offer: int, day: int, wanted: int) -> tuple[int, str]:
        """Enter as many of the batches as fit. Returns those, and the tightest rule."""
        tables, offers = self._plant.tables, self._plant.offers
        has, least = self._batches[offer, day], tables.min_batches[offer]
        wanted = int(max(wanted, least - has))
        # At the first break's price, since a line that is cut may lose a better one.
        uses = [
            (
                name,
                left[each.offer_row[offer]],
                each.period[day],
                offers.break_price[offer, 0] if each.goods_value else each.batch_use[offer],
            )
            for name, each, left in self._limits
            if each.offer_row[offer] >= 0
        ]
        room, rule = min(
            [
                (tables.max_batches[offer] - has, MOST_BATCHES),
                *((left[at] / use + 1e-9, name) for name, left, at, use in uses if use > 0),
            ]
        )
        taken = int(np.clip(room, 0, wanted))
        taken *= bool(has + taken >= least)
        self._batches[offer, day] += taken
        for _, left, at, use in uses:
            left[at] -= taken * use
        return taken, rule
