"""The most that new orders could bring, were each offer ordered as if it were the only one."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from solvers.models.replenishment.analysis.report.order_limits import OrderLimit, order_limits
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.terms.purchase import least_goods_value


class PossibleSupply:
    """Arrays are [order]: one for each of the given offers and each day on which it is of use."""

    def __init__(self, plant: Plant, offers: np.ndarray) -> None:
        self._plant, reach = plant, timing.reach_table(plant, offers)
        which, self.day = np.nonzero(reach.min(axis=1) < NEVER)
        self.offer = offers[which]
        self.material = plant.offers.material[self.offer]
        self.reach = reach.min(axis=1)[which, self.day]
        """When production could first draw it."""
        arrival = np.where(reach < NEVER, timing.arrival_table(plant, offers), 0).max(axis=1)
        self.expiry = timing.expiry_day(plant.materials, self.material, arrival[which, self.day])
        most = plant.tables.max_batches[self.offer] * plant.offers.batch_size[self.offer]
        self.quantity = np.minimum(most, plant.requirement.sum(axis=1)[self.material])
        self.lasts_until = self.expiry.copy()
        """As `expiry`, but later where a limit leaves the choice of a later order day."""
        self.cut_by: dict[int, str] = {}
        """By order, the limit that makes it smaller."""
        rooms = [(limit, self._room(limit)) for limit in order_limits(plant)]
        for offer in offers.tolist() if rooms else ():
            own = [each for each in rooms if each[0].resource.offer_row[offer] >= 0]
            self._keep_limits(offer, [each for each in own if each[0].batch_use(plant, offer)])

    def _room(self, limit: OrderLimit) -> np.ndarray:
        """[row, day]: the most that the locked and frozen orders can leave of a limit."""
        resource, fixed = limit.resource, self._plant.fixed.orders
        if resource.goods_value:
            least = least_goods_value(self._plant, fixed)
            return np.asarray(resource.limit - spread(resource.shape, resource.cells(fixed), least))
        return np.asarray(resource.limit - resource.ordered(fixed)[0])

    def _keep_limits(self, offer: int, rooms: list[tuple[OrderLimit, np.ndarray]]) -> None:
        """Cut one offer's orders to the limits, each of which the earliest order uses first."""
        plant, orders = self._plant, np.flatnonzero(self.offer == offer)
        if not rooms or not len(orders):
            return
        size = plant.offers.batch_size[offer]
        uses = [limit.batch_use(plant, offer) for limit, _ in rooms]
        taken: dict[tuple[int, tuple[int, int]], float] = defaultdict(float)
        for order, day in zip(orders.tolist(), self.day[orders].tolist(), strict=True):
            cells = [limit.cell(offer, day) for limit, _ in rooms]
            for at, ((limit, room), cell) in enumerate(zip(rooms, cells, strict=True)):
                fits = max(np.floor(room[cell] / uses[at] + 1e-6) * size - taken[at, cell], 0)
                if fits < self.quantity[order]:
                    self.quantity[order], self.cut_by[order] = fits, limit.name(offer, day)
            for each in enumerate(cells):
                taken[each] += self.quantity[order]
        if not self.cut_by.keys().isdisjoint(orders.tolist()):
            self.lasts_until[orders] = self.expiry[orders].max()
