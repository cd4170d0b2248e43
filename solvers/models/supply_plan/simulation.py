"""What follows from a plan's rows: stock, trips, costs and impacts. It judges nothing."""

from __future__ import annotations

import numpy as np

from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import CUSTOMER, SUPPLIER
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.schema import LEGS

NOISE = 1e-7
"""The share of an item's largest quantity, or of a trip, that is put down to rounding."""


class Simulation:
    """The quantities that follow from a plan, as [site, item, period] unless they say otherwise."""

    def __init__(self, chain: SupplyChain, plan: Operations) -> None:
        """Work out the plan's production, flows, stock, deliveries, trips and expansions in use."""
        self.chain, self.plan = chain, plan
        batches, moves, shape = plan.batches, plan.shipments, chain.demand.shape
        at_plant = (batches.plant, batches.product, batches.period)
        self.batches = scatter_sum(shape, batches.count, *at_plant)
        self.made = scatter_sum(shape, batches.quantity, *at_plant)
        self.consumed = np.einsum("spt,pm->smt", self.made, chain.recipe)
        self.shipped, self.received = (
            scatter_sum(shape, moves.quantity, end, moves.item, moves.period)
            for end in (moves.origin, moves.destination)
        )
        self.delivered = self.received * chain.sites.are(CUSTOMER)[:, None, None]
        """What the customers receive, even past their demand."""
        in_full = self.delivered >= chain.demand * (1 - NOISE / 1000)
        self.met = np.where(in_full, chain.demand, self.delivered)
        change = (self.received - self.shipped - self.consumed) * chain.site_items.stores[..., None]
        self.stock = chain.site_items.opening_stock[..., None] + change.cumsum(axis=2)
        """At the end of the period."""
        sizes = np.maximum.reduce([chain.demand, self.shipped, np.abs(self.stock)])
        self.noise = NOISE * sizes.max(axis=(0, 2), keepdims=True)

        self.lane = chain.lanes.between(moves.origin, moves.destination)
        """[shipment], and -1 where there is none."""
        on_lane = moves.where(self.lane >= 0)
        by_lane = (len(chain.lanes), len(chain.modes.name), chain.periods)
        cells = (self.lane[self.lane >= 0], on_lane.mode, on_lane.period)
        self.carried = scatter_sum(by_lane, on_lane.quantity, *cells)
        """[lane, mode, period]"""
        self.loads = self.carried
        """[leg or lane, mode, period], as trips are counted."""
        if not chain.trips_per_lane:
            legs = range(len(LEGS))
            self.loads = np.stack([self.carried[chain.lanes.leg == leg].sum(0) for leg in legs])
        # In a vast Capacity, a real load would pass for rounding.
        room = chain.modes.capacity[:, None]
        self.trips = np.ceil(self.loads / room - np.minimum(NOISE, self.noise.max() / room)) + 0.0

        used, offered = plan.levels, chain.expansions.offered
        self.is_offered = used.level < offered.shape[1]
        """[row of levels used]"""
        listed = used.where(self.is_offered)
        self.is_offered[self.is_offered.copy()] = offered[listed.site, listed.level]
        used = used.where(self.is_offered)
        self.in_use = np.zeros((*offered.shape, chain.periods), dtype=bool)
        """[site, level, period]"""
        self.in_use[used.site, used.level, used.period] = True
        self.extra = (self.in_use * chain.expansions.extra[..., None]).sum(axis=1)
        """[site, period]"""

    def costs(self) -> dict[str, np.ndarray]:
        """Each component of the total cost, by name, as [period]."""
        chain, terms, modes = self.chain, self.chain.site_items, self.chain.modes
        bought = self.shipped * chain.sites.are(SUPPLIER)[:, None, None]
        return {
            "Materials": np.einsum("sit,si->t", bought, terms.unit_cost),
            "Making": np.einsum("sit,si->t", self.made, terms.unit_cost),
            "Batches": np.einsum("sit,s->t", self.batches, chain.plants.batch_cost),
            "Holding": np.einsum("sit,si->t", np.maximum(self.stock, 0), terms.holding_cost),
            "Trips": np.einsum("gmt,m->t", self.trips, modes.trip_cost),
            "Distance": modes.distance_cost @ self.hauled,
            "Unmet demand": np.einsum("sit,i->t", chain.demand - self.met, chain.unmet_penalty),
            "Expansions": np.einsum("slt,sl->t", self.in_use, chain.expansions.cost, dtype=float),
            "Recovery": chain.recovery_cost @ (chain.available < 1),
        }

    def impacts(self) -> dict[str, np.ndarray]:
        """The weighted impacts of production and of transport, by name, as [category, period]."""
        impacts = self.chain.impacts
        return {
            "Production": impacts.of_making.T @ self.made.sum(axis=0),
            "Transport": impacts.of_moving.T @ self.hauled,
        }

    @property
    def hauled(self) -> np.ndarray:
        """[mode, period]: quantity times distance."""
        return np.einsum("lmt,l->mt", self.carried, self.chain.distance)

    @property
    def fill_rate(self) -> np.ndarray:
        """[site, item, period]: the share of demand that is met, and 1 where nothing is wanted."""
        demand = self.chain.demand
        return np.divide(self.met, demand, out=np.ones(demand.shape), where=demand > 0)

    def service_level(self, first: int = 0, end: int | None = None) -> float:
        """The share of all demand that is met in the periods from `first` to before `end`."""
        demand = self.chain.demand[..., first:end].sum()
        return float(self.met[..., first:end].sum() / demand) if demand else 1.0
