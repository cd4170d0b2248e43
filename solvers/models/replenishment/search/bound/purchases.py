"""The buying side of the bound: each material's cheapest course at given prices on its stock."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.evaluate import order_costs
from solvers.models.replenishment.schedule import spread
from solvers.models.replenishment.search.bound.lattice import CHANCE, DAY, least_cost


@dataclass(frozen=True, eq=False)
class Usage:
    """What storing and trucking depend on, in units of space. Or a price on each such unit."""

    stock: np.ndarray
    """[material, day]. Its price is never negative."""
    backlog: np.ndarray
    """[material, day]"""
    bought: np.ndarray
    """[material]. Its price is a refund, and never above `Purchases.least_price`."""

    def worth(self, prices: Usage) -> np.ndarray:
        daily = self.stock * prices.stock + self.backlog * prices.backlog
        return daily.sum(axis=1) - self.bought * prices.bought


class Purchases:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        fixed = plant.fixed.orders
        self.fixed_cost = float(order_costs(plant, fixed).sum())
        material = plant.offers.material[fixed.offer]
        self.supply = plant.lots_released + spread(
            plant.shape, material, fixed.warehouse, plant.release(fixed), plant.quantity(fixed)
        )
        """[material, warehouse, day]: what is released whatever else the plan holds."""
        self._days = _days(plant, self.supply.sum(axis=1))
        self._chances = _chances(plant)

    @property
    def least_price(self) -> np.ndarray:
        """[material]: of what fills a unit of space. inf where nothing does."""
        costs = np.array([each["unit_cost"].min(initial=np.inf) for each in self._chances])
        space = self._plant.materials.space
        return np.divide(costs, space, out=np.full(len(space), np.inf), where=space > 0)

    def work(self, points: int) -> int:
        """The lattice points that one call of `cheapest` visits."""
        return sum(
            (len(chances) + 3 * len(days)) * _lattice(chances, days, points)[1]
            for chances, days in zip(self._chances, self._days, strict=True)
        )

    def cheapest(self, prices: Usage, points: int) -> tuple[np.ndarray, Usage]:
        """[material]: what it costs at least, with its usage paid for. And that usage."""
        space, days = self._plant.materials.space, self._days.copy()
        days["stock_price"] = prices.stock * space[:, None]
        days["backlog_price"] += prices.backlog * space[:, None]
        costs, bought = np.zeros((2, len(days)))
        for material, own in enumerate(days):
            chances = self._chances[material].copy()
            chances["unit_cost"] -= prices.bought[material] * space[material]
            step, size, doubt = _lattice(chances, own, points)
            own["high"] += doubt
            room = np.empty((2, size)), np.empty((len(own) + 1, size), np.int32)
            costs[material], bought[material] = least_cost(chances, own, step, *room)
        stock, backlog = (days[name] * space[:, None] for name in ("stock", "backlog"))
        return costs, Usage(stock, backlog, bought * space)


def _days(plant: Plant, supply: np.ndarray) -> np.ndarray:
    lots, penalty = plant.lots, plant.materials.shortage_penalty[:, None]
    needed = plant.requirement.cumsum(axis=1)
    dated = lots.quantity * lots.usable
    expired = spread(plant.shape, lots.material, lots.warehouse, lots.expiry, dated)
    expired = expired.sum(axis=1).cumsum(axis=1)
    surely_wasted = np.maximum.accumulate(np.maximum(expired - needed, 0), axis=1)
    days = np.zeros(needed.shape, DAY)
    net, noise = supply.cumsum(axis=1) - needed, plant.tolerance[:, None] * plant.shape[1]
    days["low"] = np.maximum(net - expired - noise, -needed)
    days["high"] = net + noise - (0.0 if plant.ship_ahead else surely_wasted)
    days["needed"], days["safety"] = needed, plant.safety_stock
    days["backlog_price"], days["unsafe_price"] = penalty, penalty * plant.safety_factor
    factors = plant.warehouses.shortage_factor[MAIN + 1 :]
    # Forbidden is merely very dear, which is all that a lower bound needs.
    days["ahead_price"] = penalty * (factors.min() if plant.ship_ahead and len(factors) else 1e6)
    return days


def _chances(plant: Plant) -> list[np.ndarray]:
    """For each material, its CHANCE records in the order of their days."""
    offers, materials, fixed = plant.offers, plant.materials, plant.fixed.orders
    offer, ordered = np.nonzero(plant.can_order)
    material = offers.material[offer]
    release = plant.calendar.next_open[:, ordered + offers.lead_time[offer]].T
    release = release + materials.release_days[material, None]
    release = np.sort(np.where(materials.may_store[material], release, -1), axis=1)
    new_day = np.diff(release, axis=1, prepend=-1) > 0
    # A fixed row, or a part that is released on another day, may meet the minimum and the cost.
    shared = np.zeros(plant.can_order.shape, bool)
    shared[fixed.offer, fixed.day] = True
    shared = shared[offer, ordered] | (new_day.sum(axis=1) > 1)

    which, column = np.nonzero(new_day & (release < plant.days))
    offer, material, shared = offer[which], material[which], shared[which]
    rent = np.where(materials.may_store, plant.warehouses.holding_cost, np.inf).min(axis=1)[
        material
    ]
    chances = np.zeros(len(which), CHANCE)
    chances["day"], chances["size"] = release[which, column], offers.batch_size[offer]
    chances["unit_cost"] = offers.batch_price[offer] / offers.batch_size[offer]
    chances["unit_cost"] += rent * materials.space[material] * materials.release_days[material]
    chances["order_cost"] = np.where(shared, 0.0, offers.order_cost[offer])
    chances["least"] = np.where(shared, 1, offers.minimum_batches[offer])
    chances["most"] = offers.maximum_batches[offer]
    order = np.lexsort([chances["day"], material])
    chances["offer"] = offer
    return np.split(chances[order], np.searchsorted(material[order], np.arange(1, plant.shape[0])))


def _lattice(chances: np.ndarray, days: np.ndarray, points: int) -> tuple[float, int, float]:
    """Its step, its size, and by how much the quantity bought may lie above its point."""
    wanted = float((days["safety"] - days["low"]).max())
    if not len(chances) or wanted <= 0:
        return 1.0, 1, 0.0
    largest_order = float((chances["size"] * chances["least"]).max())
    sizes = np.unique(chances["size"])
    step = _common_step(sizes, (wanted + largest_order) / points)
    if step:
        return step, int((wanted + largest_order) / step) + 2, 0.0
    step = (wanted + min(largest_order, wanted)) / points
    return step, points + 1, step * len(np.unique(chances["offer"]))


def _common_step(sizes: np.ndarray, finest: float) -> float:
    """The greatest common divisor of sizes that need not be whole, or 0 if it is below `finest`."""
    parts = np.arange(1, sizes[0] / finest + 1)[:, None]
    counts = parts * (sizes / sizes[0])
    whole = (np.abs(counts - np.rint(counts)) <= 1e-13 * counts).all(axis=1)
    whole &= sizes[0] / parts[:, 0] >= finest
    return float(sizes[0] / parts[whole.argmax(), 0]) if whole.any() else 0.0
