"""A much smaller chain with the same best fill rate, and the way back from its plans.

The fill rate does not depend on modes or trips, and customers that the same warehouses serve can
be treated as one: what it gets is shared out in proportion to their demand.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.common.network_columns import CUSTOMER
from solvers.models.supply_plan.data import Modes, SupplyChain
from solvers.models.supply_plan.operations import Operations


class CustomerAggregation:
    def __init__(self, chain: SupplyChain) -> None:
        """Build `chain`: customers with the same sources are merged, and one free mode is left."""
        self._demand = chain.demand
        self._representative = np.arange(len(chain.sites))
        """[site]: the customer that stands for it."""
        if len(chain.locked.shipments):  # These name their own customers and modes.
            self.chain = chain
            return
        firsts: dict[frozenset[int], int] = {}
        for customer in np.flatnonzero(chain.sites.are(CUSTOMER)).tolist():
            sources = frozenset(chain.lanes.origin[chain.lanes.destination == customer].tolist())
            self._representative[customer] = firsts.setdefault(sources, customer)
        demand = np.zeros(chain.demand.shape)
        np.add.at(demand, self._representative, chain.demand)
        modes, free = chain.modes, np.zeros(1)
        self.chain = replace(
            chain,
            demand=demand,
            modes=Modes(modes.name[:1], modes.capacity[:1], free, free),
            impacts=replace(chain.impacts, of_moving=chain.impacts.of_moving[:1]),
        )

    def disaggregate(self, plan: Operations) -> Operations:
        """A plan of the aggregated chain, shared out to the real customers by the first mode."""
        moves = plan.shipments
        row, destination = np.nonzero(moves.destination[:, None] == self._representative)
        moves = moves.where(row)
        total = self.chain.demand[moves.destination, moves.item, moves.period]
        own = self._demand[destination, moves.item, moves.period]
        quantity = moves.quantity * np.divide(own, total, out=np.ones(len(own)), where=total > 0)
        moves = replace(moves, destination=destination, quantity=quantity)
        return replace(plan, shipments=moves.where(quantity > 0))
