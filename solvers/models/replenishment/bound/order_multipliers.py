"""Lagrange multipliers for the resources that orders use, improved by the subgradient method.

Each order line pays a share of its purchase order, and a price on what it uses. The resource's
own side earns those back, and pays its real cost. Whatever the multipliers, the two sides together
cost no more than the best plan.
"""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.bound.pricing import Surcharges
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import (
    BLOCK_EXCESS_IGNORED,
    SHORTFALL_IGNORED,
    SharedResource,
    UsedBy,
)
from solvers.models.replenishment.terms.purchase import least_goods_value

DEFLECTION = 0.8
"""The share of the last direction that is kept, against zigzagging."""
PATIENCE, SHRINK, GROW = 5, 0.6, 1.1
"""The gain aimed at shrinks after so many rounds with none, and grows with each that has some."""
LEAST_AIM = 1e-4
"""As a share of the bound."""


class OrderMultipliers:
    def __init__(self, plant: Plant, options: np.ndarray, is_refunded: bool) -> None:
        """`options` are pricing's ORDER_OPTION records, whose `taken` each round sets.

        Where some price `is_refunded`, an order that comes after the end is no option and may cost
        nothing. Any rebate would then make it a gain that pricing does not see.
        """
        self._highest_rebate = 0.0 if is_refunded else 1.0
        every = plant.tables.resources.values()
        self._parts = [
            _Priced(plant, each, options) for each in every if each.used_by is UsedBy.ORDERS
        ]
        self._options, self._best, self._idle = options, -np.inf, 0
        self._aim = sum(part.usual_cost for part in self._parts)

    def __bool__(self) -> bool:
        return bool(self._parts and len(self._options))

    @property
    def settled(self) -> bool:
        """Whether the gain aimed at has become too small to matter."""
        return self._aim < LEAST_AIM * abs(self._best)

    def surcharges(self) -> tuple[Surcharges, float]:
        """What the options pay at the present multipliers, and the resources' own least cost."""
        line, unit = np.zeros((2, len(self._options)))
        for part in self._parts:
            part.add_surcharges(line, unit)
        return Surcharges(line, unit), sum(float(part.own_side()[0].sum()) for part in self._parts)

    def step(self, bound: float, net_unit_costs: np.ndarray) -> None:
        """Move the multipliers by Polyak's rule, after a traced pricing that gave this bound.

        Rebates on goods value stay small enough to leave no `net_unit_costs` [option] below 0.
        """
        self._aim = self._aim or 0.01 * abs(bound)
        if bound > self._best:
            self._best, self._idle, self._aim = bound, 0, self._aim * GROW
        elif (idle := self._idle + 1) < PATIENCE:
            self._idle = idle
        else:
            self._idle, self._aim = 0, self._aim * SHRINK
        price = self._options["unit_price"]
        rebating = max(sum(part.rebates for part in self._parts), 1)
        shares = net_unit_costs[price > 0] / price[price > 0]
        most_rebate = shares.min(initial=self._highest_rebate) / rebating
        if norm := sum(part.turn() for part in self._parts):
            length = (1 - DEFLECTION) * (self._best + self._aim - bound) / norm
            for part in self._parts:
                part.move(length, max(float(most_rebate), 0.0))


class _Priced:
    """One resource's multipliers: `_share` [offer, day] for a line, `_price` [row, day] for use."""

    def __init__(self, plant: Plant, resource: SharedResource, options: np.ndarray) -> None:
        self._resource, self._options, fixed = resource, options, plant.fixed.orders
        offer, day = self._line = options["offer"], options["ordered"]
        self._cell = resource.offer_row[offer], resource.period[day]
        per_unit = resource.batch_use[offer] / options["batch_size"]
        self._unit_use = (options["unit_price"] if resource.goods_value else per_unit) * (
            self._cell[0] >= 0
        )
        self._fixed_use, users = resource.ordered(fixed)
        if resource.goods_value:
            self._fixed_use = spread(
                resource.shape, resource.cells(fixed), least_goods_value(plant, fixed)
            )
        self._is_open, (axis, rate) = users > 0, resource.block_price
        self._charge = rate[:, None] * plant.axes.in_total[axis]

        # Only a line that cannot exist without a block of its own cell may pay a share.
        takes_block = (
            resource.batch_use[offer] > BLOCK_EXCESS_IGNORED * resource.block_size[self._cell[0], 0]
        )
        takes_block |= np.isinf(resource.block_size[self._cell[0], 0])
        pays = (self._cell[0] >= 0) & takes_block & ~self._is_open[self._cell] & resource.has_blocks
        self._pays = np.zeros(plant.tables.can_order.shape, bool)
        self._pays[self._line] = pays & (options["is_whole"] > 0)
        self._payers = np.nonzero(self._pays)
        self._payers_cell = resource.offer_row[self._payers[0]], self._payers[1]

        threshold = np.maximum(resource.minimum, np.nan_to_num(resource.waived_from, posinf=0))
        size, limit = (
            np.nan_to_num(each, posinf=0) for each in (resource.block_size, resource.limit)
        )
        self.rebates = bool(threshold.any())
        self._has_threshold, self._scale = threshold > 0, threshold + size + limit
        self._dearest = np.where(
            np.isfinite(resource.limit), np.inf, self._charge / resource.block_size
        )
        self._price = np.broadcast_to(self._charge / resource.block_size, resource.shape).copy()
        self._share = np.zeros(len(self._payers[0]))
        payers = spread(resource.shape, self._payers_cell, self._share + 1)
        self._share += (self._open_cost()[0] / np.maximum(payers, 1))[self._payers_cell].clip(0)
        self._direction = np.zeros_like(self._share), np.zeros_like(self._price)
        self.usual_cost = float(self._charge.sum())

    def add_surcharges(self, line: np.ndarray, unit: np.ndarray) -> None:
        """Add to each option's surcharges its line's share, and the price of what a unit uses."""
        shares = np.zeros(self._pays.shape)
        shares[self._payers] = self._share
        line += shares[self._line]
        unit += self._price[self._cell] * self._unit_use

    def _open_cost(self) -> tuple[np.ndarray, np.ndarray]:
        """[row, day]: the least cost of a cell that has some order, less what its added use earns,
        and that use. The cost is linear between steps, so the least is at one of them."""
        resource, fixed, price = self._resource, self._fixed_use, self._price
        if not resource.has_blocks:
            room = np.where(
                np.isfinite(resource.limit), resource.limit * (1 + 1e-9) + 1e-9 - fixed, 0
            )
            return -price * room, room
        if np.isfinite(resource.block_size).all():
            blocks = np.where(self._is_open, resource.blocks(fixed, fixed), 1)
            room = (blocks + BLOCK_EXCESS_IGNORED) * resource.block_size - fixed
            return self._charge * blocks - price * room, room
        least = np.maximum(resource.minimum * (1 - SHORTFALL_IGNORED) - fixed, 0)
        to_waive = np.maximum(resource.waived_from * (1 - SHORTFALL_IGNORED) - fixed, least)
        can_waive = np.isfinite(to_waive)
        paying, waiving = self._charge - price * least, -price * np.where(can_waive, to_waive, 0)
        waives = can_waive & (waiving < paying)
        return np.where(waives, waiving, paying), np.where(waives, to_waive, least)

    def own_side(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """[row, day]: the resource's least cost less its earnings, whether it is open for that, and
        the use that it then sells."""
        cost, use = self._open_cost()
        cost = cost - spread(self._resource.shape, self._payers_cell, self._share)
        is_open = self._is_open | (cost < 0)
        return cost * is_open, is_open, use * is_open

    def turn(self) -> float:
        """Turn the direction towards the subgradient of the last pricing. Returns its square."""
        options, (_, is_open, sold) = self._options, self.own_side()
        lines = spread(self._pays.shape, self._line, options["taken"] > 0)[self._payers]
        by_share = lines - is_open[self._payers_cell]
        by_share[(self._share <= 0) & (by_share < 0)] = 0
        smallest = options["min_batches"] * options["batch_size"] * (options["taken"] > 0)
        used = spread(
            sold.shape, self._cell, np.maximum(options["taken"], smallest) * self._unit_use
        )
        by_price = np.divide(
            used - sold, self._scale, out=np.zeros_like(sold), where=self._scale > 0
        )
        by_price[(by_price > 0) & (self._price >= self._dearest)] = 0
        by_price[(by_price < 0) & (self._price <= 0) & ~self._has_threshold] = 0
        for direction, gradient in zip(self._direction, (by_share, by_price), strict=True):
            direction += (1 - DEFLECTION) * (gradient - direction)
        return float(sum((direction**2).sum() for direction in self._direction))

    def move(self, length: float, most_rebate: float) -> None:
        """Go `length` along the direction, and back into the multipliers' valid ranges."""
        self._share = np.maximum(self._share + length * self._direction[0], 0)
        change = length * self._direction[1] / np.where(self._scale > 0, self._scale, np.inf)
        self._price = np.clip(
            self._price + change, -most_rebate * self._has_threshold, self._dearest
        )
