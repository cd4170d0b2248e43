"""The supply plan as a mixed-integer linear model.

A mode's cost and impact do not depend on the item. So each lane has a flow for each item and a
load for each mode, rather than a variable for each pair, and `decisions` pairs them up.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Goal
from solvers.models.common.network_columns import MATERIAL_KIND, PLANT, SUPPLIER, WAREHOUSE
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import COST, FILL, IMPACT
from solvers.models.supply_plan.locked_variables import (
    LockedShipments,
    locked_batches,
    locked_levels,
)
from solvers.models.supply_plan.operations import Batches, LevelsUsed, Operations, Shipments

EPSILON = 1e-9
"""A smaller share of an item's usual quantity, or of a batch or a trip, is nothing."""


class Formulation:
    """The MILP of a chain. Its arrays are [site, item, period] unless they say otherwise."""

    def __init__(
        self, chain: SupplyChain, goal: Goal | None = None, overfill: bool = False
    ) -> None:
        """Build the MILP. With `overfill`, stock may pass its capacity by `overflow`."""
        self.chain, self.model = chain, LinearModel()
        self._usual = _usual_quantities(chain)
        self._capacity = chain.after_disruptions(chain.site_items.capacity)
        self._batch_size = chain.after_disruptions(chain.plants.batch_size[:, None])
        self._add_flows()
        self._add_expansions()
        self._add_purchases()
        self._add_batches()
        self._add_stock(overfill)
        self._add_service()
        self._add_trips()
        self._add_objectives()

    def decisions(self, values: np.ndarray) -> Operations:
        """The plan of a solution's column `values`, without idle batches and expansions."""
        made = _round_digits(self.made.value(values))
        made[made < EPSILON * self._usual[:, None]] = 0
        levels, batches = self._without_idle(values, made)
        period, plant, product = np.nonzero((made + batches).transpose(2, 0, 1))
        at = (plant, product, period)
        used = np.argwhere(levels.transpose(2, 0, 1)).T
        return Operations(
            Batches(period, np.full(len(period), -1), plant, product, batches[at], made[at]),
            self._shipments(values),
            LevelsUsed(used[0], np.full(len(used[0]), -1), used[1], used[2]),
        )

    def start_values(self, plan: Operations) -> Iterator[tuple[Expression, np.ndarray]]:
        """The blocks of levels, batches and trips, each with its values in a plan."""
        chain, rows, moves, used = self.chain, plan.batches, plan.shipments, plan.levels
        levels, batches, loads = (np.zeros(each.shape) for each in self.integer_blocks())
        levels[used.site, used.level, used.period] = 1
        np.add.at(batches, (rows.plant, rows.product, rows.period), rows.count)
        group = self._group[chain.lanes.between(moves.origin, moves.destination)]
        np.add.at(loads, (group, moves.mode, moves.period), moves.quantity)
        yield self.levels, levels
        yield self.batches, np.minimum(batches, self.model.upper_bound(self.batches))
        trips = np.ceil(loads / self._trip_capacity[:, None] - 100 * EPSILON)
        yield self.trips, np.minimum(trips, self.model.upper_bound(self.trips))

    def integer_blocks(self) -> tuple[Expression, ...]:
        """The whole variables, the weightiest first. The last axis of each is the period."""
        return self.levels, self.batches, self.trips

    def _add_flows(self) -> None:
        """A flow for each lane and item, and its split over modes: Σ carried = Σ flow."""
        chain, model, lanes = self.chain, self.model, self.chain.lanes
        is_material, shape = chain.items.are(MATERIAL_KIND), chain.demand.shape
        sends = chain.site_items.supplies | np.outer(chain.sites.are(WAREHOUSE), ~is_material)
        uses = chain.site_items.supplies @ chain.recipe > 0
        takes = uses | np.outer(chain.sites.are(WAREHOUSE), ~is_material) | chain.demand.any(axis=2)
        locked = chain.locked.shipments
        takes[locked.destination, locked.item] |= chain.site_items.stores[
            locked.destination, locked.item
        ]
        self._lane, self._item = np.nonzero(sends[lanes.origin] & takes[lanes.destination])
        origin, destination = lanes.origin[self._lane], lanes.destination[self._lane]
        item, period = self._item[:, None], np.arange(chain.periods)

        self.flow = model.variables((len(item), chain.periods), unit=self._usual[item])
        """[lane and item, period]"""
        self.shipped = self.flow.spread(shape, origin[:, None], item, period)
        self.received = self.flow.spread(shape, destination[:, None], item, period)
        on_lane = self.flow.spread((len(lanes), chain.periods), self._lane[:, None], period)
        usual = np.zeros(len(lanes))
        np.maximum.at(usual, self._lane, self._usual[self._item])
        self.carried = model.variables(
            (len(lanes), len(chain.modes.name), chain.periods),
            upper=np.where(usual > 0, np.inf, 0.0)[:, None, None],
            unit=usual[:, None, None],
        )
        """[lane, mode, period]"""
        model.require("modes", self.carried.sum(axis=1) == on_lane, usual[:, None] > 0)
        self._locked = LockedShipments(chain, self._lane, self._item)
        self._locked.add_to(model, self.flow, self.carried, self._usual[self._item])

    def _add_expansions(self) -> None:
        """Binaries for the levels in use. Each needs the one below: level[k] ≤ level[k − 1]."""
        chain = self.chain
        possible = chain.expansions.offered[..., None] & (chain.available == 1)[:, None]
        self.levels = self.model.binaries(possible)
        """[site, level, period]"""
        self.model.require("levels", self.levels[:, 1:] <= self.levels[:, :-1], possible[:, 1:])
        self.model.require("locked", self.levels >= 1, locked_levels(chain))
        if (chain.locked.levels.level >= possible.shape[1]).any():
            self.model.require("locked with no level", Expression(np.zeros(1)) >= 1)
        self._extra = (self.levels * chain.expansions.extra[..., None]).sum(axis=1)[:, None]
        self._most_extra = self.model.upper_bound(self._extra)

    def _add_purchases(self) -> None:
        """Supplier capacity: shipped ≤ capacity × available."""
        chain = self.chain
        sells = (chain.site_items.supplies & chain.sites.are(SUPPLIER)[:, None])[..., None]
        limited = sells & np.isfinite(self._capacity)
        self.model.require("supplier capacity", self.shipped <= self._capacity, limited)

    def _add_batches(self) -> None:
        """Whole batches, and what they and the plant can hold.

        Σ batches ≤ most,    made ≤ batches × (size + extra / most),    made ≤ capacity + extra
        """
        chain, model, capacity = self.chain, self.model, self._capacity
        makes = (chain.site_items.supplies & chain.sites.are(PLANT)[:, None])[..., None]
        most, size = chain.plants.most_batches[:, None, None], self._batch_size
        with np.errstate(divide="ignore", invalid="ignore"):
            enough = np.ceil(np.nan_to_num((capacity + self._most_extra) / size, posinf=np.inf))
            filling = np.ceil(capacity / size)
        is_locked, count, quantity = locked_batches(chain)
        upper = np.minimum(most, np.maximum(enough, count)) * makes
        self.made = self.shipped * makes
        self.batches = model.variables(upper.shape, upper=upper, integer=True)
        model.require("batches", self.batches.sum(axis=1) <= most[:, 0], makes.any(axis=1))
        model.require("locked", self.batches == count, is_locked)
        model.require("locked", self.made == quantity, is_locked)

        # `larger` [site, item, level, period] is the number of batches, where the level is in use.
        possible = (model.upper_bound(self.levels) > 0)[:, None] * upper[:, :, None]
        larger = model.variables(possible.shape, upper=possible)
        model.require("larger batches", larger <= self.batches[:, :, None], possible > 0)
        model.require(
            "larger batches", larger.sum(axis=1) <= most * self.levels, possible.any(axis=1)
        )
        gain = (larger * chain.expansions.extra[:, None, :, None]).sum(axis=2)
        held = self.batches * size + gain / np.maximum(most, 1)
        model.require("batch size", self.made <= held, makes)
        limited = makes & np.isfinite(capacity)
        model.require("plant capacity", self.made - self._extra <= capacity, limited)

        # The batch that reaches the capacity is only part full. Saying so tightens the relaxation.
        reaches = makes & (filling >= 1) & (filling <= most)
        filling, capacity = np.where(reaches, filling, 0), np.where(reaches, capacity, 0)
        last = capacity - (filling - 1) * size
        reach = capacity + (self.batches - filling) * last + gain
        model.require("last batch", self.made <= reach, reaches)

    def _add_stock(self, overfill: bool) -> None:
        """Stock balance, storage capacity, and the throughput of a disrupted warehouse.

        stock[t] = stock[t − 1] + received − shipped − consumed ≤ capacity + extra
        received, shipped ≤ capacity × available
        """
        chain, model, shape = self.chain, self.model, self.chain.demand.shape
        stores, capacity = chain.site_items.stores[..., None], chain.site_items.capacity[..., None]
        is_warehouse, unit = chain.sites.are(WAREHOUSE)[:, None, None], self._usual[:, None]
        most = np.inf if overfill else capacity + self._most_extra * is_warehouse
        self.stock = model.variables(shape, upper=np.where(stores, most, 0.0), unit=unit)
        self.overflow = model.variables(
            shape, upper=np.where(stores & overfill, np.inf, 0.0), unit=unit
        )
        opening = np.zeros(shape)
        opening[..., 0] = chain.site_items.opening_stock
        product, material = np.nonzero(chain.recipe)
        consumed = (self.made[:, product] * chain.recipe[product, material][:, None]).spread(
            shape, np.arange(shape[0])[:, None, None], material[:, None], np.arange(shape[2])
        )
        change = self.received - self.shipped - consumed
        model.require("stock", self.stock == self.stock.previous() + opening + change, stores)
        held = self.stock - self._extra * is_warehouse - self.overflow
        model.require(
            "storage capacity", held <= capacity, model.upper_bound(self.stock) > capacity
        )
        slowed = stores & is_warehouse & (chain.available < 1)[:, None]
        for moved in (self.received, self.shipped):
            model.require(
                "throughput", moved <= self._capacity, slowed & np.isfinite(self._capacity)
            )

    def _add_service(self) -> None:
        """Service: received + unmet = demand, and unmet ≤ (1 − max(coverage, fill)) × demand."""
        chain, model, demand = self.chain, self.model, self.chain.demand
        wanted, coverage = demand > 0, chain.coverage[:, None]
        self.unmet = model.variables(
            demand.shape, upper=(1 - coverage) * demand, unit=self._usual[:, None]
        )
        model.require("demand", self.received + self.unmet == demand, wanted.any(2, keepdims=True))
        self.fill = model.variables(1, upper=1.0)
        model.require("fill rate", self.unmet <= (1 - self.fill) * demand, wanted)

    def _add_trips(self) -> None:
        """Whole trips for each leg or lane, mode and period: load ≤ trips × capacity."""
        chain, model = self.chain, self.model
        self._group = np.arange(len(chain.lanes)) if chain.trips_per_lane else chain.lanes.leg
        shape = (self._group.max(initial=0) + 1, len(chain.modes.name), chain.periods)
        loads = self.carried.spread(
            shape, self._group[:, None, None], np.arange(shape[1])[:, None], np.arange(shape[2])
        )
        is_used = (model.upper_bound(loads) > 0) & (chain.modes.trip_cost > 0)[:, None]
        self.trips = model.variables(shape, upper=np.where(is_used, np.inf, 0.0), integer=True)
        """[leg or lane, mode, period]. Trips that cost nothing need not be counted."""
        self._trip_capacity = np.minimum(chain.modes.capacity, _load_bound(chain))
        """[mode]. A vast Capacity would let a load ride on the solver's tolerance for no trip."""
        room = self._trip_capacity[:, None]
        if chain.trips_per_lane and len(chain.lanes):
            # A trip to one customer holds no more than its demand, which tightens the relaxation.
            wanted = chain.demand.sum(axis=1)[chain.lanes.destination, None]
            room = np.where(wanted > 0, np.minimum(room, wanted), room)
        model.require("trips", loads <= self.trips * room, is_used)

    def _add_objectives(self) -> None:
        """Total cost, environmental impact and the minimum fill rate."""
        chain, terms, modes = self.chain, self.chain.site_items, self.chain.modes
        hauled = (self.carried * chain.distance[:, None, None]).sum(axis=(0, 2))
        costs = (
            self.shipped * terms.unit_cost[..., None],
            self.batches * chain.plants.batch_cost[:, None, None],
            self.stock * terms.holding_cost[..., None],
            self.trips * modes.trip_cost[:, None],
            hauled * modes.distance_cost,
            self.unmet * chain.unmet_penalty[:, None],
            self.levels * chain.expansions.cost[..., None],
        )
        recovery = Expression((chain.recovery_cost[:, None] * (chain.available < 1)).sum())
        self.model.objective(COST, sum((each.sum() for each in costs), recovery))
        making = self.made * chain.impacts.of_making.sum(axis=1)[:, None]
        moving = hauled * chain.impacts.of_moving.sum(axis=1)
        self.model.objective(IMPACT, making.sum() + moving.sum())
        self.model.objective(FILL, self.fill)

    def _without_idle(self, values: np.ndarray, made: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A solution's levels and batches, less the idle ones that a goal blind to cost leaves."""
        chain, dust = self.chain, EPSILON * self._usual[:, None]
        levels, batches = self.levels.value(values) > 0.5, np.round(self.batches.value(values))
        stock = self.stock.value(values) * chain.sites.are(WAREHOUSE)[:, None, None]
        most = np.maximum(chain.plants.most_batches, 1)[:, None, None]

        def extra_and_size(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """The extra capacity and the batch size that each site has with these `levels`."""
            extra = (levels * chain.expansions.extra[..., None]).sum(axis=1)[:, None]
            return extra, self._batch_size + extra / most

        locked = locked_levels(chain)
        for level in reversed(range(levels.shape[1])):
            extra, size = extra_and_size(levels & (np.arange(levels.shape[1]) < level)[:, None])
            within = np.maximum(made, stock) <= self._capacity + extra + dust
            is_idle = (within & (made <= batches * size + dust)).all(axis=1)
            levels[:, level] &= ~is_idle | locked[:, level]
        size = extra_and_size(levels)[1]
        enough = np.ceil(np.divide(made - dust, size, out=np.zeros(made.shape), where=size > 0))
        return levels, np.where(locked_batches(chain)[0], batches, np.minimum(batches, enough))

    def _shipments(self, values: np.ndarray) -> Shipments:
        """Rows by item and mode, from the flows by item and loads by mode: a north-west corner."""
        chain, usual, locked = self.chain, self._usual[self._item], self._locked
        flow = np.maximum(self.flow.value(values), 0)
        flow[locked.arc, locked.period] = 0
        carried = self.carried.value(values) - locked.carried.value(values)
        by_item = np.zeros((len(chain.lanes), len(chain.items), chain.periods))
        by_item[self._lane, self._item] = flow
        end = by_item.cumsum(axis=1)[self._lane, self._item]
        mode_end = np.maximum(carried, 0).cumsum(axis=1)[self._lane]
        mode_end[:, -1] = np.inf
        loaded = np.clip(mode_end - (end - flow)[:, None], 0, flow[:, None])
        quantity = np.diff(loaded, axis=1, prepend=0).transpose(2, 0, 1)
        quantity[locked.period, locked.arc] = locked.by_mode.value(values)
        period, arc, mode = at = np.nonzero(quantity > EPSILON * usual[:, None])
        lane = self._lane[arc]
        return Shipments(
            period,
            np.full(len(arc), -1),
            chain.lanes.origin[lane],
            chain.lanes.destination[lane],
            mode,
            self._item[arc],
            _round_digits(quantity[at]),
        )


def _usual_quantities(chain: SupplyChain) -> np.ndarray:
    """[item]: what one customer wants in a period, or what goes into that."""
    demand = chain.demand
    mean = demand.sum(axis=(0, 2)) / np.maximum((demand > 0).sum(axis=(0, 2)), 1)
    return power_of_two(mean + mean @ chain.recipe)


def _load_bound(chain: SupplyChain) -> float:
    """An upper bound on any load: all goods and their materials, through every warehouse."""
    goods = chain.demand.sum(axis=(0, 2)) + chain.site_items.opening_stock.sum(axis=0)
    # A product whose impact is a credit is worth making without demand, as far as plants can.
    output = chain.plants.most_batches @ chain.plants.batch_size + chain.expansions.extra.sum()
    goods += (chain.impacts.of_making.sum(axis=1) < 0) * output * chain.periods
    goods += sum(rows.quantity.sum() for rows in (chain.locked.batches, chain.locked.shipments))
    total = float((goods + goods @ chain.recipe).sum())
    return total * max(int(chain.sites.are(WAREHOUSE).sum()), 1) or np.inf


def _round_digits(quantities: np.ndarray) -> np.ndarray:
    """Round to twelve significant digits, so that 100 is not exported as 99.99999999999997."""
    size = np.where(quantities > 1e-200, quantities, 1.0)
    scale = 10.0 ** (11 - np.floor(np.log10(size)))
    return np.round(quantities * scale) / scale
