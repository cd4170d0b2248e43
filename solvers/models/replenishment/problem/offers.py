"""Who sells what, at which prices and lead times."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.models.replenishment.problem.plan import Orders

if TYPE_CHECKING:
    pass


@dataclass(frozen=True, eq=False)
class Suppliers:
    """Those that have an offer."""

    code: np.ndarray
    name: np.ndarray
    """None where it is not given."""
    row: np.ndarray
    """Its row in Supplier terms, or -1."""
    currency: np.ndarray
    rate: np.ndarray
    """That row's currency, and the home money for one unit of it."""


@dataclass(frozen=True, eq=False)
class Offers:
    """One for each row of the sheet, but one for all the rows of a price scale."""

    material: np.ndarray
    supplier: np.ndarray
    batch_size: np.ndarray
    break_batches: np.ndarray
    """[offer, break]: the fewest batches that reach it, rising, and inf after the last."""
    break_price: np.ndarray
    """[offer, break]: of one batch, in home money. The last one is repeated."""
    break_row: np.ndarray
    """[offer, break]: its row in the sheet. The last one is repeated."""
    currency: np.ndarray
    rate: np.ndarray
    """The currency of its prices in the sheet, and the home money for one unit of it."""
    stated_lead_time: np.ndarray
    in_working_days: np.ndarray
    """Marks the offers whose lead time counts only working days."""
    lead_time_deviation: np.ndarray
    """As typed, or a rough measure of what `Plant.lateness` has learned. 0 if always on time."""
    valid_from: np.ndarray
    valid_until: np.ndarray
    approved: np.ndarray
    sheet_offer: np.ndarray
    """[row of the sheet]: the offer that it belongs to."""

    @property
    def row(self) -> np.ndarray:
        """The row of its first break in the sheet."""
        return self.break_row[:, 0]

    @cached_property
    def lead_time(self) -> np.ndarray:
        """Whole days, or whole working days."""
        return np.asarray(np.ceil(self.stated_lead_time - 1e-9), np.int64)

    @cached_property
    def unit_price(self) -> np.ndarray:
        """The lowest price of a unit, at whichever break."""
        return np.asarray(self.break_price.min(axis=1) / self.batch_size)

    @cached_property
    def has_breaks(self) -> np.ndarray:
        return np.asarray(np.isfinite(self.break_batches[:, 1:]).any(axis=1))

    @cached_property
    def seller(self) -> np.ndarray:
        """Its supplier's position in `Plant.suppliers`."""
        return np.unique(self.supplier, return_inverse=True)[1]

    def is_valid(self, offer: Any, day: Any) -> np.ndarray:
        """Whether the day lies between the offer's Valid from and Valid until."""
        return np.asarray((self.valid_from[offer] <= day) & (day <= self.valid_until[offer]))

    def batch_price(self, offer: Any, batches: Any) -> np.ndarray:
        """What each batch costs in an order line of so many: the price of the highest break."""
        reached = np.asarray(batches)[..., None] >= self.break_batches[offer, 1:]
        return np.asarray(self.break_price[offer, reached.sum(axis=-1)])

    def goods_value(self, orders: Orders) -> np.ndarray:
        """[..., row]: what each row's batches cost, at the price of its whole line."""
        batches = orders.batches
        if self.break_price.shape[1] > 1:
            _, line, by_line = orders.lines()
            batches = by_line[..., line]
        return np.asarray(orders.batches * self.batch_price(orders.offer, batches))
