"""What a simple MRP run would do: the line to compare with, and a start for the search.

It takes each material on its own, so it does not see space, truck or budget limits and may break
them. It pays price breaks and freight as they fall.
"""

from __future__ import annotations

from collections import Counter
from weakref import WeakKeyDictionary

import numpy as np

from solvers.core.plan import round_significant
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.evaluate import avoidable_cost
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.reference.mrp_minimums import with_minimums
from solvers.models.replenishment.reference.mrp_orders import Buyer, routes
from solvers.models.replenishment.reference.mrp_settings import MrpSettings, mrp_settings
from solvers.models.replenishment.reference.mrp_shelf import Shelf
from solvers.models.replenishment.reference.mrp_transfers import JustInTimeDispatcher

PLAIN_MRP = "Plain MRP"
MOST_PASSES = 4
"""What expires depends a little on what is bought, so the two are worked out in turn."""

_made: WeakKeyDictionary[Plant, Schedule] = WeakKeyDictionary()


def plain_mrp(plant: Plant) -> Schedule:
    """Plain MRP's plan: `Plant.fixed` row for row, and then its own rows. It is made once."""
    if plant not in _made:
        _made[plant] = _with_room(plant, mrp_settings(plant))
    return _made[plant]


def _with_room(plant: Plant, settings: MrpSettings) -> Schedule:
    """The plan for these settings. Where its lots overfill a warehouse, a planner would try half
    the days of supply, and keep what costs less."""
    schedule = plant.fixed + _MrpRun(plant, settings).schedule()
    if not settings.supply_days.any():
        return schedule
    made = simulate(plant, schedule)
    if not plant.tables.space.excess(made.space).any():
        return schedule
    halved = settings._replace(supply_days=settings.supply_days // 2)
    smaller = plant.fixed + _MrpRun(plant, halved).schedule()
    return smaller if avoidable_cost(simulate(plant, smaller)) < avoidable_cost(made) else schedule


def baselines(plant: Plant) -> dict[str, Schedule]:
    """The named plans that every search is compared with."""
    return {PLAIN_MRP: plain_mrp(plant)}


class _MrpRun:
    def __init__(self, plant: Plant, settings: MrpSettings) -> None:
        self._plant, orders, tables = plant, plant.fixed.orders, plant.tables
        self._released, self._settings = self._released_with(Orders.of()), settings
        self._perishable = plant.materials.shelf_life < plant.days
        self._fixed_transfers = plant.fixed.transfers.as_array(plant.shape)
        self._fixed_batches: Counter[tuple[int, int]] = Counter()
        for offer, day, batches in np.c_[orders.offer, orders.day, orders.batches].tolist():
            self._fixed_batches[offer, day] += batches
        self._sources = sorted(
            range(MAIN + 1, plant.shape[1]),
            key=lambda k: (tables.trucks.block_price.rate[k], tables.space.use_price.rate[k]),
        )

    def schedule(self) -> Schedule:
        """The rows that plain MRP adds to the fixed ones."""
        plant, expired = self._plant, np.zeros_like(self._plant.requirement)
        bought: dict[int, Counter[tuple[int, int, int]]] = {}
        unsettled = list(range(plant.shape[0]))
        for _ in range(MOST_PASSES):
            bought |= {material: self._buy(material, expired[material]) for material in unsettled}
            rows = ((*slot, batches) for own in bought.values() for slot, batches in own.items())
            orders = with_minimums(plant, Orders.of(*zip(*rows, strict=True)))
            dispatcher = JustInTimeDispatcher(plant, self._sources, self._released_with(orders))
            simulation = simulate(plant, plant.fixed + Schedule(orders, Transfers.of()), dispatcher)
            before, expired = expired, simulation.expired.sum(axis=1)
            changed = np.abs(expired - before).max(axis=1) > plant.tolerance
            if not (unsettled := np.flatnonzero(changed & ~self._perishable).tolist()):
                break
        transfers = Transfers.from_array(simulation.shipped - self._fixed_transfers)
        transfers.quantity[:] = list(map(round_significant, transfers.quantity.tolist()))
        return Schedule(orders, transfers)

    def _buy(self, material: int, expired: np.ndarray) -> Counter[tuple[int, int, int]]:
        """One material's batches by offer, day and warehouse, if `expired` [day] is written off."""
        plant, fixed, released = (
            self._plant,
            self._fixed_transfers[material],
            self._released[material],
        )
        choices = routes(plant, material, [MAIN, *self._sources])
        buyer = Buyer(plant, material, self._fixed_batches)
        # A locked transfer is a requirement on the warehouse that it leaves.
        for warehouse in np.flatnonzero(fixed.any(axis=1)).tolist():
            gap = np.cumsum(fixed[warehouse] - released[warehouse])
            buyer.cover(gap, [route for route in choices if route.warehouse == warehouse])
        supply = released.sum(axis=0)
        for (offer, day, warehouse), batches in buyer.orders.items():
            release = timing.release_day(
                plant, offer, timing.arrival_day(plant, offer, warehouse, day)
            )
            supply[release] += batches * plant.offers.batch_size[offer]
        gap = np.cumsum(plant.requirement[material] + expired - supply)
        shelf = self._shelf(material, buyer) if self._perishable[material] else None
        buffer, least, supply_days = (each[material] for each in self._settings)
        # Until the cheapest offer can deliver, dearer ones buy no more than bridges the time.
        days, usual_from = np.arange(plant.days), choices[0].usable_days[0] if choices else 0
        gap += np.where(days < usual_from, least, buffer)
        last = np.where(days < usual_from, usual_from, plant.days) - 1
        buyer.cover(gap, choices, shelf, np.minimum(days + supply_days, last))
        return buyer.orders

    def _shelf(self, material: int, buyer: Buyer) -> Shelf:
        """A material's lots and its orders so far. Where purchases expire, each order changes what
        the next must cover, which a few passes cannot follow."""
        plant, rows = self._plant, ((*slot, batches) for slot, batches in buyer.orders.items())
        came = Deliveries.of(plant, plant.fixed.orders + Orders.of(*zip(*rows, strict=True)))
        came = came[(came.material == material) & (came.release < plant.days)]
        # A lot that no truck can bring in time is entered only to expire.
        usable = np.minimum(timing.reach_day(plant, came.warehouse, came.release), came.expiry + 1)
        shelf = Shelf(plant.requirement[material].tolist())
        columns = (came.quantity, came.warehouse, usable, came.expiry)
        for lot in zip(*(column.tolist() for column in columns), strict=True):
            shelf.add(*lot)
        return shelf

    def _released_with(self, orders: Orders) -> np.ndarray:
        """[material, warehouse, day]: what stock, open orders, fixed orders and these release."""
        deliveries = Deliveries.of(self._plant, self._plant.fixed.orders + orders)
        return deliveries.by_day(self._plant.shape, deliveries.release)
