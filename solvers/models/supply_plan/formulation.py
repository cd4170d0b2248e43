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
from solvers.models.supply_plan.data import Chain
from solvers.models.supply_plan.objectives import COST, FILL, IMPACT
from solvers.models.supply_plan.operations import Batches, LevelsUsed, Operations, Shipments

DUST = 1e-9
"""A smaller share of an item's usual quantity, or of a batch or a trip, is nothing."""


class Formulation:
    """Arrays are [site, item, period] unless they say otherwise."""

    def __init__(self, chain: Chain, goal: Goal | None = None, overfill: bool = False) -> None:
        """With `overfill`, stock may pass its capacity by the amount `overflow`."""
        self.chain, self.model = chain, LinearModel()
        self._usual = _usual_quantities(chain)
        share = chain.available[:, None]
        self._capacity = np.where(share > 0, chain.terms.capacity[..., None], 0.0) * share
        self._batch_size = chain.plants.batch_size[:, None, None] * share
        """Both are what the disruptions leave."""
        self._move()
        self._expand()
        self._buy()
        self._make()
        self._store(overfill)
        self._deliver()
        self._count_trips()
        self._measure()

    def decisions(self, values: np.ndarray) -> Operations:
        made = _tidy(self.made.value(values))
        made[made < DUST * self._usual[:, None]] = 0
        levels, batches = self._needed(values, made)
        period, plant, product = np.nonzero(made.transpose(2, 0, 1))
        at = (plant, product, period)
        used = np.argwhere(levels.transpose(2, 0, 1)).T
        return Operations(
            Batches(period, np.full(len(period), -1), plant, product, batches[at], made[at]),
            self._shipments(self.flow.value(values), self.carried.value(values)),
            LevelsUsed(used[0], np.full(len(used[0]), -1), used[1], used[2]),
        )

    def start_values(self, plan: Operations) -> Iterator[tuple[Expression, np.ndarray]]:
        chain, rows, moves, used = self.chain, plan.batches, plan.shipments, plan.levels
        levels, batches, loads = (np.zeros(each.shape) for each in self.choices())
        levels[used.site, used.level, used.period] = 1
        np.add.at(batches, (rows.plant, rows.product, rows.period), rows.count)
        group = self._group[chain.lanes.between(moves.origin, moves.destination)]
        np.add.at(loads, (group, moves.mode, moves.period), moves.quantity)
        yield self.levels, levels
        yield self.batches, np.minimum(batches, self.model.upper_bound(self.batches))
        trips = np.ceil(loads / self._room[:, None] - 100 * DUST)
        yield self.trips, np.minimum(trips, self.model.upper_bound(self.trips))

    def choices(self) -> tuple[Expression, ...]:
        """The whole variables, the weightiest first. The last axis of each is the period."""
        return self.levels, self.batches, self.trips

    def _move(self) -> None:
        chain, model, lanes = self.chain, self.model, self.chain.lanes
        is_material, shape = chain.items.are(MATERIAL_KIND), chain.demand.shape
        sends = chain.terms.supplies | np.outer(chain.sites.are(WAREHOUSE), ~is_material)
        uses = chain.terms.supplies @ chain.recipe > 0
        takes = uses | np.outer(chain.sites.are(WAREHOUSE), ~is_material) | chain.demand.any(axis=2)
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

    def _expand(self) -> None:
        chain = self.chain
        possible = chain.expansions.offered[..., None] & (chain.available == 1)[:, None]
        self.levels = self.model.binaries(possible)
        """[site, level, period]"""
        self.model.require("levels", self.levels[:, 1:] <= self.levels[:, :-1], possible[:, 1:])
        self._extra = (self.levels * chain.expansions.extra[..., None]).sum(axis=1)[:, None]
        self._most_extra = self.model.upper_bound(self._extra)

    def _buy(self) -> None:
        chain = self.chain
        sells = (chain.terms.supplies & chain.sites.are(SUPPLIER)[:, None])[..., None]
        limited = sells & np.isfinite(self._capacity)
        self.model.require("supplier capacity", self.shipped <= self._capacity, limited)

    def _make(self) -> None:
        chain, model, capacity = self.chain, self.model, self._capacity
        makes = (chain.terms.supplies & chain.sites.are(PLANT)[:, None])[..., None]
        most, size = chain.plants.most_batches[:, None, None], self._batch_size
        with np.errstate(divide="ignore", invalid="ignore"):
            enough = np.ceil(np.nan_to_num((capacity + self._most_extra) / size, posinf=np.inf))
            filling = np.ceil(capacity / size)
        upper = np.minimum(most, enough) * makes
        self.made = self.shipped * makes
        self.batches = model.variables(upper.shape, upper=upper, integer=True)
        model.require("batches", self.batches.sum(axis=1) <= most[:, 0], makes.any(axis=1))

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

    def _store(self, overfill: bool) -> None:
        chain, model, shape = self.chain, self.model, self.chain.demand.shape
        stores, capacity = chain.terms.stores[..., None], chain.terms.capacity[..., None]
        is_warehouse, unit = chain.sites.are(WAREHOUSE)[:, None, None], self._usual[:, None]
        most = np.inf if overfill else capacity + self._most_extra * is_warehouse
        self.stock = model.variables(shape, upper=np.where(stores, most, 0.0), unit=unit)
        self.overflow = model.variables(
            shape, upper=np.where(stores & overfill, np.inf, 0.0), unit=unit
        )
        opening = np.zeros(shape)
        opening[..., 0] = chain.terms.opening_stock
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

    def _deliver(self) -> None:
        chain, model, demand = self.chain, self.model, self.chain.demand
        wanted, coverage = demand > 0, chain.coverage[:, None]
        self.unmet = model.variables(
            demand.shape, upper=(1 - coverage) * demand, unit=self._usual[:, None]
        )
        model.require("demand", self.received + self.unmet == demand, wanted.any(2, keepdims=True))
        self.fill = model.variables(1, upper=1.0)
        model.require("fill rate", self.unmet <= (1 - self.fill) * demand, wanted)

    def _count_trips(self) -> None:
        chain, model = self.chain, self.model
        self._group = np.arange(len(chain.lanes)) if chain.trips_per_lane else chain.lanes.leg
        shape = (self._group.max(initial=0) + 1, len(chain.modes.name), chain.periods)
        loads = self.carried.spread(
            shape, self._group[:, None, None], np.arange(shape[1])[:, None], np.arange(shape[2])
        )
        is_used = (model.upper_bound(loads) > 0) & (chain.modes.trip_cost > 0)[:, None]
        self.trips = model.variables(shape, upper=np.where(is_used, np.inf, 0.0), integer=True)
        """[leg or lane, mode, period]. Trips that cost nothing need not be counted."""
        self._room = np.minimum(chain.modes.capacity, _more_than_any_load(chain))
        """[mode]. A vast Capacity would let a load ride on the solver's tolerance for no trip."""
        room = self._room[:, None]
        if chain.trips_per_lane and len(chain.lanes):
            # A trip to one customer holds no more than its demand, which tightens the relaxation.
            wanted = chain.demand.sum(axis=1)[chain.lanes.destination, None]
            room = np.where(wanted > 0, np.minimum(room, wanted), room)
        model.require("trips", loads <= self.trips * room, is_used)

    def _measure(self) -> None:
        chain, terms, modes = self.chain, self.chain.terms, self.chain.modes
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

    def _needed(self, values: np.ndarray, made: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Its levels and batches, without the idle ones that a goal blind to cost leaves in."""
        chain, dust = self.chain, DUST * self._usual[:, None]
        levels, batches = self.levels.value(values) > 0.5, np.round(self.batches.value(values))
        stock = self.stock.value(values) * chain.sites.are(WAREHOUSE)[:, None, None]
        most = np.maximum(chain.plants.most_batches, 1)[:, None, None]

        def extra_and_size(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            extra = (levels * chain.expansions.extra[..., None]).sum(axis=1)[:, None]
            return extra, self._batch_size + extra / most

        for level in reversed(range(levels.shape[1])):
            extra, size = extra_and_size(levels & (np.arange(levels.shape[1]) < level)[:, None])
            within = np.maximum(made, stock) <= self._capacity + extra + dust
            levels[:, level] &= ~(within & (made <= batches * size + dust)).all(axis=1)
        size = extra_and_size(levels)[1]
        enough = np.ceil(np.divide(made - dust, size, out=np.zeros(made.shape), where=size > 0))
        return levels, np.minimum(batches, enough)

    def _shipments(self, flow: np.ndarray, carried: np.ndarray) -> Shipments:
        """Lay a lane's items end to end, and its modes beside them: each overlap is a row."""
        chain, usual = self.chain, self._usual[self._item]
        flow = np.maximum(flow, 0)
        by_item = np.zeros((len(chain.lanes), len(chain.items), chain.periods))
        by_item[self._lane, self._item] = flow
        end = by_item.cumsum(axis=1)[self._lane, self._item]
        mode_end = np.maximum(carried, 0).cumsum(axis=1)[self._lane]
        mode_end[:, -1] = np.inf
        loaded = np.clip(mode_end - (end - flow)[:, None], 0, flow[:, None])
        quantity = np.diff(loaded, axis=1, prepend=0).transpose(2, 0, 1)
        period, arc, mode = at = np.nonzero(quantity > DUST * usual[:, None])
        lane = self._lane[arc]
        return Shipments(
            period,
            np.full(len(arc), -1),
            chain.lanes.origin[lane],
            chain.lanes.destination[lane],
            mode,
            self._item[arc],
            _tidy(quantity[at]),
        )


def _usual_quantities(chain: Chain) -> np.ndarray:
    """[item]: what one customer wants in a period, or what goes into that."""
    demand = chain.demand
    mean = demand.sum(axis=(0, 2)) / np.maximum((demand > 0).sum(axis=(0, 2)), 1)
    return power_of_two(mean + mean @ chain.recipe)


def _more_than_any_load(chain: Chain) -> float:
    """All that is ever wanted or in stock, and its materials, through every warehouse at once."""
    goods = chain.demand.sum(axis=(0, 2)) + chain.terms.opening_stock.sum(axis=0)
    total = float((goods + goods @ chain.recipe).sum())
    return total * max(int(chain.sites.are(WAREHOUSE).sum()), 1) or np.inf


def _tidy(quantities: np.ndarray) -> np.ndarray:
    """Twelve digits, so that 100 is not exported as 99.99999999999997."""
    size = np.where(quantities > 1e-200, quantities, 1.0)
    scale = 10.0 ** (11 - np.floor(np.log10(size)))
    return np.round(quantities * scale) / scale
