"""The buying side of the bound: each material's cheapest purchases at given prices on its stock."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.engines.kernels.compiling import records
from solvers.models.replenishment.bound.lattice import DAY, ORDER_OPTION, solve_lattice
from solvers.models.replenishment.bound.leftover import refunds
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.leftover import on_its_way
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plant import NEVER, Plant


@dataclass(frozen=True, eq=False)
class Linking:
    """One number for each constraint that links buying to the master: its activity in units of
    space, its dual price, or its row."""

    stock: np.ndarray
    """[material, day]. Its price is never negative."""
    backlog: np.ndarray
    """[material, day]"""
    bought: np.ndarray
    """[material]. Its price is a refund, and never above `PricingProblem.least_price`."""

    def worth(self, prices: Linking) -> np.ndarray:
        """[material]: what these activities cost at those prices."""
        daily = self.stock * prices.stock + self.backlog * prices.backlog
        return daily.sum(axis=1) - self.bought * prices.bought


class Surcharges(NamedTuple):
    """What each order option pays towards purchase orders and limits. Both are [option]."""

    line: np.ndarray
    unit: np.ndarray


class PricingCosts:
    """What the terms charge each material, which is never more than any real plan pays."""

    def __init__(self, plant: Plant) -> None:
        self.days = np.zeros(plant.requirement.shape, DAY)
        """[material, day]: the terms set the safety stock, the most stock, and the prices."""
        self.days["most"] = np.inf
        self.line_fee = np.zeros(plant.tables.can_order.shape)
        """[offer, day]: for an order line that a search adds."""
        self.constant = 0.0
        """For the locked and frozen rows."""


class PricingProblem:
    """The subproblems of column generation: each material's purchases, with warehouses pooled."""

    def __init__(self, plant: Plant, costs: PricingCosts) -> None:
        self._plant = plant
        sure = Deliveries.of(plant, plant.fixed.orders)
        self._days = _with_net_stock(plant, costs.days, sure)
        self.options = _order_options(plant, costs.line_fee)
        """ORDER_OPTION records, by material and then by release day."""
        self._owner = plant.offers.material[self.options["offer"]]
        self.refund, lump_sum = refunds(plant, self._days["high"][:, -1] + on_its_way(plant, sure))
        """[material]: for each unit that is bought."""
        self.options["unit_cost"] -= self.refund[self._owner]
        self.constant = costs.constant - lump_sum
        ends = np.searchsorted(self._owner, np.arange(plant.shape[0] + 1))
        self._own = [slice(*pair) for pair in pairwise(ends.tolist())]
        self._lattices: dict[int, list[tuple[float, int, float]]] = {}

    @property
    def least_price(self) -> np.ndarray:
        """[material]: the lowest price of what fills a unit of space. inf where nothing does."""
        costs = np.array([self.options["unit_cost"][own].min(initial=np.inf) for own in self._own])
        space = self._plant.materials.space
        return np.divide(costs, space, out=np.full(len(space), np.inf), where=space > 0)

    def net_unit_costs(self, prices: Linking) -> np.ndarray:
        """[option]: its unit cost less the master's refund."""
        refund = prices.bought * self._plant.materials.space
        return np.asarray(self.options["unit_cost"] - refund[self._owner])

    def work(self, points: int) -> int:
        """The lattice points that one `solve` visits: each once an option, and thrice a day."""
        return sum(
            (own.stop - own.start + 3 * self._plant.days) * size
            for own, (_, size, _) in zip(self._own, self._lattices_of(points), strict=True)
        )

    def solve(
        self, prices: Linking, surcharges: Surcharges, points: int, traced: bool = False
    ) -> tuple[np.ndarray, Linking]:
        """[material]: its least cost with the dual `prices` and the `surcharges` paid, and the
        activities that reach it.

        `points` is the size of lattice to aim for. If `traced`, it sets the options' `taken`.
        """
        space, days, options = self._plant.materials.space, self._days.copy(), self.options.copy()
        days["stock_price"] += prices.stock * space[:, None]
        days["backlog_price"] += prices.backlog * space[:, None]
        options["fee"] += surcharges.line
        options["unit_cost"] = np.maximum(self.net_unit_costs(prices) + surcharges.unit, 0)
        lowest = np.full(len(self._plant.offers.material), np.inf)
        np.minimum.at(lowest, options["offer"], options["unit_cost"])
        costs, bought = np.zeros((2, len(days)))
        for material, (step, size, rounding) in enumerate(self._lattices_of(points)):
            own, mine = days[material], options[self._own[material]]
            if rounding:
                own["high"] += rounding
                mine["surcharge"] = mine["unit_cost"] - lowest[mine["offer"]]
            origins = np.empty((len(own) + 1 + traced * len(mine), size), np.int32)
            costs[material], bought[material] = solve_lattice(
                mine, own, step, np.empty((2, size)), origins
            )
        self.options["taken"] = options["taken"]
        stock, backlog = (days[name] * space[:, None] for name in ("stock", "backlog"))
        return costs, Linking(stock, backlog, bought * space)

    def _lattices_of(self, points: int) -> list[tuple[float, int, float]]:
        """Each material's lattice of about so many points."""
        if points not in self._lattices:
            pairs = zip(self._own, self._days, strict=True)
            self._lattices[points] = [
                _lattice(self.options[own], days, points) for own, days in pairs
            ]
        return self._lattices[points]


def _with_net_stock(plant: Plant, days: np.ndarray, sure: Deliveries) -> np.ndarray:
    """The DAY records, with the range of net stock if nothing is bought. Expiry widens it."""
    needed, usable = plant.requirement.cumsum(axis=1), sure[sure.release < NEVER]
    supply, expired = (
        usable.by_day(plant.shape, day).sum(axis=1).cumsum(axis=1)
        for day in (usable.release, usable.expiry)
    )
    surely_wasted = np.maximum.accumulate(np.maximum(expired - needed, 0), axis=1)
    net, noise = supply - needed, plant.tolerance[:, None] * plant.shape[1]
    days["needed"], days["low"] = needed, np.maximum(net - expired - noise, -needed)
    days["high"] = net + noise - (0.0 if plant.tables.ship_ahead else surely_wasted)

    life = plant.materials.shelf_life[:, None]
    days["perishes"] = life < plant.days
    # What is bought beyond the needs of one shelf life, and beyond safety stock, does no good.
    in_time = np.take_along_axis(
        needed, np.minimum(np.arange(plant.days) + life, plant.days - 1), 1
    )
    useful = days["low"] + in_time + days["safety"].max(axis=1, keepdims=True)
    capped = (life < plant.days) & (not plant.tables.ship_ahead)
    days["most"] = np.minimum(days["most"], np.where(capped, useful, np.inf)) + noise
    return days


def _order_options(plant: Plant, line_fee: np.ndarray) -> np.ndarray:
    """The ORDER_OPTION records of all possible orders, by material and then by release day."""
    offers, materials, tables = plant.offers, plant.materials, plant.tables
    offer, ordered = np.nonzero(tables.can_order)
    allowed = tables.may_store[offers.material[offer]]
    release = np.sort(np.where(allowed, timing.release_table(plant)[offer, :, ordered], -1), axis=1)
    new_day = np.diff(release, axis=1, prepend=-1) > 0
    # A fixed row, or a part that is released on another day, may meet the minimum and the fee.
    met_elsewhere = np.zeros(tables.can_order.shape, bool)
    met_elsewhere[plant.fixed.orders.offer, plant.fixed.orders.day] = True
    met_elsewhere = met_elsewhere[offer, ordered] | (new_day.sum(axis=1) > 1)

    # Such a line may also reach any break, so it has one option, at the lowest price.
    breaks = np.isfinite(offers.break_batches[offer])
    breaks[met_elsewhere, 1:] = False
    breaks &= offers.break_batches[offer] <= tables.max_batches[offer, None]

    in_time = new_day & (release < plant.days)
    which, column, at_break = np.nonzero(in_time[:, :, None] & breaks[:, None, :])
    offer, met_elsewhere = offer[which], met_elsewhere[which]
    material, size = offers.material[offer], offers.batch_size[offer]
    price = np.where(
        met_elsewhere, offers.unit_price[offer], offers.break_price[offer, at_break] / size
    )
    least = np.maximum(tables.min_batches[offer], offers.break_batches[offer, at_break])
    by_space = np.where(tables.may_store, tables.space.use_price.rate, np.inf).min(axis=1)[material]
    holding = by_space * materials.space[material] + tables.holding_rate[material]
    options = records(
        ORDER_OPTION,
        day=release[which, column],
        offer=offer,
        ordered=ordered[which],
        batch_size=size,
        unit_price=price,
        unit_cost=price + holding * materials.release_days[material],
        fee=np.where(met_elsewhere, 0.0, line_fee[offer, ordered[which]]),
        min_batches=np.where(met_elsewhere, 1, least),
        max_batches=tables.max_batches[offer],
        is_whole=~met_elsewhere,
    )
    return options[np.lexsort([options["day"], material])]


def _lattice(options: np.ndarray, days: np.ndarray, points: int) -> tuple[float, int, float]:
    """A material's lattice: its step, its size, and how far a quantity may lie above its point."""
    wanted = float((days["safety"] - days["low"]).max())
    if not len(options) or wanted <= 0:
        return 1.0, 1, 0.0
    largest_order = float((options["batch_size"] * options["min_batches"]).max())
    sizes = np.unique(options["batch_size"])
    perishes = bool(days["perishes"][0])  # what is thrown away is no multiple of a batch
    if not perishes and (step := _common_step(sizes, (wanted + largest_order) / points)):
        return step, int((wanted + largest_order) / step) + 2, 0.0
    step = (wanted + min(largest_order, wanted)) / points
    return step, points + 1, step * (len(np.unique(options["offer"])) + perishes)


def _common_step(sizes: np.ndarray, finest: float) -> float:
    """The greatest common divisor of sizes that need not be whole, or 0 if it is below `finest`."""
    parts = np.arange(1, sizes[0] / finest + 1)[:, None]
    counts = parts * (sizes / sizes[0])
    whole = (np.abs(counts - np.rint(counts)) <= 1e-13 * counts).all(axis=1)
    whole &= sizes[0] / parts[:, 0] >= finest
    return float(sizes[0] / parts[whole.argmax(), 0]) if whole.any() else 0.0
