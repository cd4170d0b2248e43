"""A plan's orders gathered into purchase orders, with what the suppliers' terms make of each."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.problem.plan import Orders, spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.containers import Containers
from solvers.models.replenishment.terms.freight import Freight
from solvers.models.replenishment.terms.minimum_order_value import MinimumOrderValue
from solvers.models.replenishment.terms.purchase import row_costs
from solvers.models.replenishment.terms.supplier_order_cost import SupplierOrderCost

OWN_COST, MINIMUM = SupplierOrderCost.resource, MinimumOrderValue.resource
FREIGHT, CONTAINERS = Freight.resource, Containers.resource


class Standing(NamedTuple):
    """How each purchase order stands with one term. Money is home money.

    Where the term does not apply, `charge` is 0 and the rest are NaN.
    """

    charge: np.ndarray
    use: np.ndarray
    blocks: np.ndarray
    block_size: np.ndarray
    minimum: np.ndarray
    waived_from: np.ndarray


class PurchaseOrders:
    """Arrays are [purchase order], by date and then by supplier. Money is home money."""

    def __init__(self, plant: Plant, orders: Orders) -> None:
        self._plant, self._orders = plant, orders
        count = max(len(plant.suppliers.code), 1)
        key = orders.day.astype(np.int64) * count + plant.offers.seller[orders.offer]
        keys, self._first, self.of_row = np.unique(key, return_index=True, return_inverse=True)
        self.day, self.supplier = np.divmod(keys, count)
        self.lines = np.bincount(self.of_row[orders.lines()[0]], minlength=len(keys))
        goods = plant.offers.goods_value(orders)
        self.goods_value = self._summed(goods)
        self.line_fees = self._summed(row_costs(plant, orders) - goods)
        self.currency, self.rate = self._currencies()

    def __len__(self) -> int:
        return len(self.day)

    def standing(self, term: str) -> Standing:
        """Each one's standing with the term of that name, as the evaluator counts it."""
        resource = self._plant.tables.resources.get(term)
        if resource is None:
            return Standing(np.zeros(len(self)), *np.full((5, len(self)), np.nan))
        row = np.full(len(self), -1)
        np.maximum.at(row, self.of_row, resource.offer_row[self._orders.offer])
        use, users = resource.ordered(self._orders)
        blocks = resource.blocks(use, users)
        charge = np.where(row >= 0, blocks[row, self.day] * resource.block_price.rate[row], 0.0)
        figures = (use, blocks, resource.block_size, resource.minimum, resource.waived_from)
        picked = (np.broadcast_to(each, resource.shape)[row, self.day] for each in figures)
        return Standing(charge, *(np.where(row >= 0, each, np.nan) for each in picked))

    @cached_property
    def carriage(self) -> np.ndarray:
        """Freight and containers."""
        return np.asarray(self.standing(FREIGHT).charge + self.standing(CONTAINERS).charge)

    @cached_property
    def order_costs(self) -> np.ndarray:
        """The Order cost of the purchase order and of its lines."""
        return np.asarray(self.standing(OWN_COST).charge + self.line_fees)

    def _summed(self, by_row: np.ndarray) -> np.ndarray:
        return spread([len(self)], [self.of_row], by_row)

    def _currencies(self) -> tuple[np.ndarray, np.ndarray]:
        """The currency of its lines and that one's rate. Where they differ, the supplier's."""
        offers, suppliers, offer = self._plant.offers, self._plant.suppliers, self._orders.offer
        first = offer[self._first]
        mixed = self._summed(offers.currency[offer] != offers.currency[first[self.of_row]]) > 0
        return (
            np.where(mixed, suppliers.currency[self.supplier], offers.currency[first]),
            np.where(mixed, suppliers.rate[self.supplier], offers.rate[first]),
        )


def buys_abroad(plant: Plant) -> bool:
    """Whether some offer is priced in another currency than the others, or than the home one."""
    return len(set(plant.offers.currency)) > 1 or bool((plant.offers.rate != 1).any())


def has_carriage(plant: Plant) -> bool:
    """Whether some supplier charges for freight or containers."""
    return bool({FREIGHT, CONTAINERS} & plant.tables.resources.keys())
