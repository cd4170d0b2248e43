"""The buying side of the bound: each material's cheapest purchases at given prices on its stock."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.engines.kernels.compiling import records
from solvers.models.replenishment.bound.lattice import DAY, ORDER_OPTION, solve_lattice
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plant import Plant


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


class PricingCosts:
    """What the terms charge each material, which is never more than any real plan pays."""

    def __init__(self, plant: Plant) -> None:
        self.days = np.zeros(plant.requirement.shape, DAY)
        """[material, day]: the terms set the safety stock and the penalties."""
        self.line_fee = np.zeros(plant.tables.can_order.shape)
        """[offer, day]: for an order line that a search adds."""
        self.constant = 0.0
        """For the locked and frozen rows."""


class PricingProblem:
    """The subproblems of column generation: each material's purchases, with warehouses pooled."""

    def __init__(self, plant: Plant, costs: PricingCosts) -> None:
        self._plant, self.constant = plant, costs.constant
        sure = Deliveries.of(plant, plant.fixed.orders)
        self.supply = sure.by_day(plant.shape, sure.release)
        """[material, warehouse, day]: what is released whatever else the plan holds."""
        self._days = _with_net_stock(plant, costs.days, self.supply.sum(axis=1))
        self._options = _order_options(plant, costs.line_fee)

    @property
    def least_price(self) -> np.ndarray:
        """[material]: the lowest price of what fills a unit of space. inf where nothing does."""
        costs = np.array([each["unit_cost"].min(initial=np.inf) for each in self._options])
        space = self._plant.materials.space
        return np.divide(costs, space, out=np.full(len(space), np.inf), where=space > 0)

    def work(self, points: int) -> int:
        """The lattice points that one `solve` visits: each once an option, and thrice a day."""
        return sum(
            (len(options) + 3 * len(days)) * _lattice(options, days, points)[1]
            for options, days in zip(self._options, self._days, strict=True)
        )

    def solve(self, prices: Linking, points: int) -> tuple[np.ndarray, Linking]:
        """[material]: its least cost with the dual `prices` paid, and the activities that reach it.

        `points` is the size of lattice to aim for.
        """
        space, days = self._plant.materials.space, self._days.copy()
        days["stock_price"] = prices.stock * space[:, None]
        days["backlog_price"] += prices.backlog * space[:, None]
        costs, bought = np.zeros((2, len(days)))
        for material, own in enumerate(days):
            options = self._options[material].copy()
            options["unit_cost"] -= prices.bought[material] * space[material]
            step, size, rounding = _lattice(options, own, points)
            own["high"] += rounding
            room = np.empty((2, size)), np.empty((len(own) + 1, size), np.int32)
            costs[material], bought[material] = solve_lattice(options, own, step, *room)
        stock, backlog = (days[name] * space[:, None] for name in ("stock", "backlog"))
        return costs, Linking(stock, backlog, bought * space)


def _with_net_stock(plant: Plant, days: np.ndarray, supply: np.ndarray) -> np.ndarray:
    """The DAY records, with the range of net stock if nothing is bought. Expiry widens it."""
    needed = plant.requirement.cumsum(axis=1)
    expired = plant.lots_by_day(plant.lots.expiry, plant.lots.usable).sum(axis=1).cumsum(axis=1)
    surely_wasted = np.maximum.accumulate(np.maximum(expired - needed, 0), axis=1)
    net, noise = supply.cumsum(axis=1) - needed, plant.tolerance[:, None] * plant.shape[1]
    days["needed"], days["low"] = needed, np.maximum(net - expired - noise, -needed)
    days["high"] = net + noise - (0.0 if plant.tables.ship_ahead else surely_wasted)
    return days


def _order_options(plant: Plant, line_fee: np.ndarray) -> list[np.ndarray]:
    """For each material, the ORDER_OPTION records of all its possible orders, by release day."""
    offers, materials, tables = plant.offers, plant.materials, plant.tables
    offer, ordered = np.nonzero(tables.can_order)
    allowed = tables.may_store[offers.material[offer]]
    release = np.sort(np.where(allowed, timing.release_table(plant)[offer, :, ordered], -1), axis=1)
    new_day = np.diff(release, axis=1, prepend=-1) > 0
    # A fixed row, or a part that is released on another day, may meet the minimum and the fee.
    met_elsewhere = np.zeros(tables.can_order.shape, bool)
    met_elsewhere[plant.fixed.orders.offer, plant.fixed.orders.day] = True
    met_elsewhere = met_elsewhere[offer, ordered] | (new_day.sum(axis=1) > 1)

    which, column = np.nonzero(new_day & (release < plant.days))
    offer, met_elsewhere, material = (
        offer[which],
        met_elsewhere[which],
        offers.material[offer[which]],
    )
    holding = np.where(tables.may_store, tables.space.use_price.rate, np.inf).min(axis=1)[material]
    until_released = holding * materials.space[material] * materials.release_days[material]
    options = records(
        ORDER_OPTION,
        day=release[which, column],
        offer=offer,
        batch_size=offers.batch_size[offer],
        unit_cost=offers.unit_price[offer] + until_released,
        fee=np.where(met_elsewhere, 0.0, line_fee[offer, ordered[which]]),
        min_batches=np.where(met_elsewhere, 1, tables.min_batches[offer]),
        max_batches=tables.max_batches[offer],
    )
    order = np.lexsort([options["day"], material])
    return np.split(options[order], np.searchsorted(material[order], np.arange(1, plant.shape[0])))


def _lattice(options: np.ndarray, days: np.ndarray, points: int) -> tuple[float, int, float]:
    """A material's lattice: its step, its size, and how far a quantity may lie above its point."""
    wanted = float((days["safety"] - days["low"]).max())
    if not len(options) or wanted <= 0:
        return 1.0, 1, 0.0
    largest_order = float((options["batch_size"] * options["min_batches"]).max())
    sizes = np.unique(options["batch_size"])
    step = _common_step(sizes, (wanted + largest_order) / points)
    if step:
        return step, int((wanted + largest_order) / step) + 2, 0.0
    step = (wanted + min(largest_order, wanted)) / points
    return step, points + 1, step * len(np.unique(options["offer"]))


def _common_step(sizes: np.ndarray, finest: float) -> float:
    """The greatest common divisor of sizes that need not be whole, or 0 if it is below `finest`."""
    parts = np.arange(1, sizes[0] / finest + 1)[:, None]
    counts = parts * (sizes / sizes[0])
    whole = (np.abs(counts - np.rint(counts)) <= 1e-13 * counts).all(axis=1)
    whole &= sizes[0] / parts[:, 0] >= finest
    return float(sizes[0] / parts[whole.argmax(), 0]) if whole.any() else 0.0
