"""A much smaller chain with the same best fill rate, and the way back from its plans.

The fill rate does not depend on modes or trips, and customers that the same warehouses serve can
be treated as one: what it gets is shared out in proportion to their demand.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.common.network_columns import CUSTOMER
from solvers.models.supply_plan.data import Chain, Modes
from solvers.models.supply_plan.operations import Operations


class Pooling:
    def __init__(self, chain: Chain) -> None:
        self._demand = chain.demand
        self._pool = np.arange(len(chain.sites))
        """[site]: the customer that stands for it."""
        firsts: dict[frozenset[int], int] = {}
        for customer in np.flatnonzero(chain.sites.are(CUSTOMER)).tolist():
            sources = frozenset(chain.lanes.origin[chain.lanes.destination == customer].tolist())
            self._pool[customer] = firsts.setdefault(sources, customer)
        demand = np.zeros(chain.demand.shape)
        np.add.at(demand, self._pool, chain.demand)
        modes, free = chain.modes, np.zeros(1)
        self.chain = replace(
            chain,
            demand=demand,
            modes=Modes(modes.name[:1], modes.capacity[:1], free, free),
            impacts=replace(chain.impacts, of_moving=chain.impacts.of_moving[:1]),
        )

    def shared_out(self, plan: Operations) -> Operations:
        """The same plan for the real customers. It sends everything by the first mode."""
        moves = plan.shipments
        row, destination = np.nonzero(moves.destination[:, None] == self._pool)
        moves = moves.where(row)
        pooled = self.chain.demand[moves.destination, moves.item, moves.period]
        own = self._demand[destination, moves.item, moves.period]
        quantity = moves.quantity * np.divide(own, pooled, out=np.ones(len(own)), where=pooled > 0)
        moves = replace(moves, destination=destination, quantity=quantity)
        return replace(plan, shipments=moves.where(quantity > 0))
