"""A plan whose rows are still unknown, with the stock that follows from them."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Goal
from solvers.models.replenishment.milp.expiry import expired_stock
from solvers.models.replenishment.milp.variable_bounds import VariableBounds
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.resources import (
    BLOCK_EXCESS_IGNORED,
    SHORTFALL_IGNORED,
    SharedResource,
    UsedBy,
)


class LinearPlan:
    """Batches are [offer, warehouse, order day], and quantities [material, warehouse, day].

    A `goal` lets terms leave out what it cannot need. With `elastic`, fixed rows may be dropped.
    """

    def __init__(
        self, plant: Plant, bounds: VariableBounds, goal: Goal | None, elastic: bool
    ) -> None:
        self.plant, self.goal = plant, goal
        self.model = model = LinearModel()
        self.charged = [Expression(0.0) for _ in plant.axes]
        """[axis]: over the days of the horizon."""
        self.cost_of_all_days = Expression(0.0)
        typical = np.maximum(plant.requirement, plant.tables.safety_stock).max(axis=1)
        self.unit = power_of_two(np.where(typical > 0, typical, bounds.stock))[:, None, None]
        """[material, 1, 1]: what the solver counts in."""

        orders, transfers = plant.fixed.orders, plant.fixed.transfers
        self.kept_orders = model.variables(len(orders), not elastic, 1, integer=True)
        self.kept_transfers = model.variables(len(transfers), not elastic, 1, integer=True)
        self.added_batches = model.variables(bounds.batches.shape, 0, bounds.batches, integer=True)
        self.added_shipped = self.quantities(bounds.shipped)
        self.batches = self.added_batches + (self.kept_orders * orders.batches).spread(
            bounds.batches.shape, orders.offer, orders.warehouse, orders.day
        )
        self.shipped = self.added_shipped + (self.kept_transfers * transfers.quantity).spread(
            plant.shape, transfers.material, transfers.warehouse, transfers.day
        )

        most = np.broadcast_to(bounds.stock[:, None, None], plant.shape)
        # Locked transfers may ask for more than there is, which a rule then refuses.
        most_short = (most * plant.tables.ship_ahead) + np.cumsum(
            transfers.as_array(plant.shape), axis=2
        )
        most_short[:, MAIN] = np.cumsum(plant.requirement, axis=1)
        self.on_hand, self.short = self.quantities(most), self.quantities(most_short)
        """Usable closing stock is their difference."""
        released = self._delivered(timing.release_table(plant))
        self.expired = expired_stock(
            plant, model, self.unit, bounds.stock, self.on_hand, self.short, self.shipped, released
        )
        self._balance_stock(released)
        self.stored = self.on_hand + self._awaiting_release(released, most) + plant.lots_held
        """All closing stock, usable or not."""
        self.has_line = self._line_indicators()
        """[offer, day]: 1 if anything is ordered, for offers with a minimum or an Order cost."""
        self.goods_value = self._goods_value()
        """[offer, day]"""

    def quantities(self, most: np.ndarray) -> Expression:
        """New variables [material, warehouse, day], from 0 to `most`."""
        return self.model.variables(self.plant.shape, 0, most, unit=self.unit)

    def forbid(self, rule: str, amount: Expression, where: np.ndarray) -> None:
        """Require that `amount`, which is never negative, is zero in the marked cells."""
        self.model.require(rule, amount <= 0, where & (self.model.upper_bound(amount) > 0))

    def charge(self, axis: int, amounts: Expression) -> None:
        """Count `amounts` [..., day] in one axis."""
        self.charged[axis] += amounts[..., : self.plant.horizon].sum()
        if self.plant.rolling and self.plant.axes[axis].in_total:
            self.cost_of_all_days += amounts.sum()

    def add_resource(self, name: str) -> None:
        """Add a shared resource's costs, and its limits on use and on blocks."""
        resource = self.plant.tables.resources[name]
        amount, size, row, unit = self._users(resource)
        use = (amount * size).spread(resource.shape, row, resource.period)
        if resource.goods_value:
            value = self.goods_value[resource.offer_row >= 0]
            use = value.spread(resource.shape, row[:, 0], resource.period)
        self.model.require(name, use <= resource.limit, np.isfinite(resource.limit))
        self.charge(resource.use_price.axis, use * resource.use_price.rate[:, None])
        if (price := resource.excess_price).rate.any():
            priced = np.isfinite(resource.capacity[:, 0]) & (price.rate > 0)
            excess = use[priced] - resource.capacity[priced]
            excess = self.model.positive_part(name, excess, exact=False, unit=unit)
            self.charge(price.axis, excess * price.rate[priced, None])
        if resource.has_blocks:
            blocks, most = self._blocks(name, use, amount, size, row), resource.max_blocks
            self.model.require(name, blocks <= most, np.isfinite(most))
            self.model.require(name, use >= blocks * resource.minimum, resource.minimum > 0)
            paid = blocks - self._waivers(name, use, blocks)
            self.charge(resource.block_price.axis, paid * resource.block_price.rate[:, None])

    def _users(self, resource: SharedResource) -> tuple[Expression, np.ndarray, np.ndarray, float]:
        """The variables that use a resource, how much one unit of each uses, the row that each
        uses, and the unit in which the solver should count that use."""
        if resource.used_by is UsedBy.ORDERS:
            linked = resource.offer_row >= 0
            size, row = (
                resource.batch_use[linked, None, None],
                resource.offer_row[linked, None, None],
            )
            return self.batches[linked], size, row, float(power_of_two(size.max(initial=0)))
        amount = self.stored if resource.used_by is UsedBy.STOCK else self.shipped
        size, row = self.plant.materials.space[:, None, None], np.arange(resource.shape[0])[:, None]
        return amount, size, row, float(power_of_two((size * self.unit).max()))

    def _blocks(
        self, name: str, use: Expression, amount: Expression, size: np.ndarray, row: np.ndarray
    ) -> Expression:
        """Integer variables [row, day] with use ≤ block size × blocks.

        A user that fits one block also gets amount ≤ its upper bound × blocks, which is tighter.
        """
        model, resource = self.model, self.plant.tables.resources[name]
        most, most_use, day = (
            model.upper_bound(amount),
            model.upper_bound(use),
            np.arange(use.shape[1]),
        )
        users = Expression(most).spread(resource.shape, row, day).constant
        sized = np.isfinite(resource.block_size)
        needed = np.where(sized, resource.blocks(most_use, users), users > 0)
        blocks = model.variables(resource.shape, 0, needed, integer=True)
        room = np.minimum(resource.block_size, most_use)
        model.require(name, use <= blocks * room, sized & (needed > 0))
        share = most * size / resource.block_size[row, 0]
        fits = np.where(sized[row, 0], (share > BLOCK_EXCESS_IGNORED) & (share < 1), most > 0)
        model.require(name, amount <= blocks[row, day] * most, fits)
        return blocks

    def _waivers(self, name: str, use: Expression, blocks: Expression) -> Expression:
        """Binaries [row, day] that waive a fixed charge, with use ≥ its threshold × the binary."""
        threshold = self.plant.tables.resources[name].waived_from
        in_reach = self.model.upper_bound(use) >= threshold * (1 - SHORTFALL_IGNORED)
        waived = self.model.binaries(in_reach)
        self.model.require(name, use >= waived * np.where(in_reach, threshold, 0), in_reach)
        self.model.require(name, waived <= blocks, in_reach)
        return waived

    def _goods_value(self) -> Expression:
        """What each line's batches cost. With price breaks, they all fall to the one break that a
        binary chooses, and lie between its first and last number of batches."""
        offers, model, batches = self.plant.offers, self.model, self.batches.sum(axis=1)
        value = batches * (offers.break_price[:, :1] * ~offers.has_breaks[:, None])
        if not len(scaled := np.flatnonzero(offers.has_breaks)):
            return value
        first = offers.break_batches[scaled, :, None]
        last = np.append(first[:, 1:] - 1, np.full_like(first[:, :1], np.inf), axis=1)
        last = np.minimum(last, model.upper_bound(batches[scaled])[:, None])
        chosen = model.binaries(in_reach := first <= last)
        first, last = np.where(in_reach, first, 0), np.where(in_reach, last, 0)
        at_break = model.variables(last.shape, 0, last)
        model.require("Price break", at_break.sum(axis=1) == batches[scaled])
        model.require("Price break", chosen.sum(axis=1) <= 1)
        model.require("Price break", at_break >= chosen * first, in_reach)
        model.require("Price break", at_break <= chosen * last, in_reach)
        priced = (at_break * offers.break_price[scaled, :, None]).sum(axis=1)
        return value + priced.spread(value.shape, scaled[:, None], np.arange(self.plant.days))

    def _delivered(self, day: np.ndarray) -> Expression:
        """The quantities that the orders bring, each on its `day` [offer, warehouse, order day]."""
        plant, offers = self.plant, self.plant.offers
        quantity = self.batches * (offers.batch_size[:, None, None] * (day < plant.days))
        material, warehouse = offers.material[:, None, None], np.arange(plant.shape[1])[:, None]
        return quantity.spread(plant.shape, material, warehouse, np.minimum(day, plant.days - 1))

    def _balance_stock(self, released: Expression) -> None:
        """usable = yesterday's + released + trucked in − trucked out − used − expired."""
        plant, usable = self.plant, self.on_hand - self.short
        is_main = (np.arange(plant.shape[1]) == MAIN)[:, None]
        trucked_less_used = (self.shipped.sum(axis=1) - plant.requirement)[:, None] * is_main
        change = released + plant.lots_released + trucked_less_used - self.shipped - self.expired
        self.model.require("Stock balance", usable == usable.previous() + change)

    def _awaiting_release(self, released: Expression, most: np.ndarray) -> Expression:
        """Variables for what has arrived and is not usable: yesterday's + arrived − released."""
        waits = (self.plant.materials.release_days > 0)[:, None, None]
        held = self.quantities(most * waits)
        if waits.any():
            change = self._delivered(timing.arrival_table(self.plant)) - released
            self.model.require("Release days", held == held.previous() + change, waits)
        return held

    def _line_indicators(self) -> Expression:
        """Binaries [offer, day] with batches ≤ their upper bound × the binary."""
        tables, most = self.plant.tables, self.model.upper_bound(self.batches)
        matters = ((tables.min_batches > 1) | (tables.line_fee > 0))[:, None, None] & (most > 0)
        placed = self.model.binaries(matters.any(axis=1))
        self.model.require("Order placed", self.batches <= placed[:, None] * most, matters)
        return placed
