"""Shared resources: all that ties materials together, such as space, trucks and suppliers' days.

A resource has a row for each warehouse or supplier. With u the use of one row on one day, it costs

    use price × u + excess price × max(u − capacity, 0) + block price × ⌈u ÷ block size⌉,

and u may not pass its limit, nor the blocks their maximum. A block is what must be paid for
whole, such as a truck. One of unlimited size is a fixed charge: paid once if anything uses the row.
A resource that orders use may also have a minimum, a use from which its fixed charge is waived, and
periods longer than a day.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.models.replenishment.problem.plan import Orders, spread

BLOCK_EXCESS_IGNORED = 1e-6
"""The share of a block by which a load may overfill it."""
SHORTFALL_IGNORED = 1e-9
"""The share by which a use may miss a minimum or a waiver, since sums of prices are not exact."""


class UsedBy(IntEnum):
    STOCK = 0  # the space of closing stock, a row for each warehouse
    TRANSFERS = 1  # the space shipped, a row for each warehouse
    ORDERS = 2  # each batch or its price, on its order date


class Price(NamedTuple):
    axis: int
    """The axis that it counts in."""
    rate: np.ndarray
    """[row]"""


FREE = Price(0, np.zeros(1))


class SharedResource:
    """Each figure is given for each row, or once for all, and kept as [row, 1] or [row, day]."""

    def __init__(
        self,
        used_by: UsedBy,
        shape: tuple[int, int],
        *,
        use_price: Price = FREE,
        excess_price: Price = FREE,
        block_price: Price = FREE,
        capacity: ArrayLike = np.inf,
        block_size: ArrayLike = np.inf,
        max_blocks: ArrayLike = np.inf,
        limit: ArrayLike = np.inf,
        offer_row: ArrayLike = -1,
        batch_use: ArrayLike = 0.0,
        goods_value: Callable[[Orders], np.ndarray] | None = None,
        minimum: ArrayLike = 0.0,
        waived_from: ArrayLike = np.inf,
        period: np.ndarray | None = None,
        source: ArrayLike = "",
    ) -> None:
        self.used_by, self.shape, self.limit = used_by, shape, np.broadcast_to(limit, shape)
        self.use_price, self.excess_price, self.block_price = (
            Price(axis, np.broadcast_to(rate, shape[0]))
            for axis, rate in (use_price, excess_price, block_price)
        )
        self.capacity, self.block_size, self.max_blocks, self.minimum, self.waived_from = (
            np.broadcast_to(each, shape[0])[:, None]
            for each in (capacity, block_size, max_blocks, minimum, waived_from)
        )
        self.offer_row, self.batch_use = np.broadcast_arrays(offer_row, batch_use)
        """[offer], for orders: the row that the offer uses or -1, and how much one batch uses."""
        self.goods_value = goods_value
        """Prices the rows of orders, where it is their money that uses the resource."""
        self.period = np.arange(shape[1]) if period is None else period
        """[day]: the first day of its period, on which the whole period's use is counted."""
        self.source = np.broadcast_to(source, shape)
        """The cell of the workbook that sets the limit or the minimum, for messages."""
        self.has_blocks = bool(
            block_price.rate.any() or np.isfinite(max_blocks).any() or self.minimum.any()
        )

    def cells(self, orders: Orders) -> tuple[np.ndarray, np.ndarray]:
        """For each row of orders, the resource's row that it uses or -1, and its period."""
        return self.offer_row[orders.offer], self.period[orders.day]

    def ordered(self, orders: Orders) -> tuple[np.ndarray, np.ndarray]:
        """[..., row, day]: how much these orders use, and how many of their rows do."""
        cell, value = self.cells(orders), self.goods_value
        use = value(orders) if value else orders.batches * self.batch_use[orders.offer]
        return spread(self.shape, cell, use), spread(self.shape, cell, orders.batches > 0)

    def blocks(self, use: np.ndarray, users: np.ndarray) -> np.ndarray:
        """[..., row, day]: the whole blocks that are paid for this use, by so many users."""
        needed = np.maximum(np.ceil(use / self.block_size - BLOCK_EXCESS_IGNORED), 0) + 0.0
        charged = (users > 0) & (use < self.waived_from * (1 - SHORTFALL_IGNORED))
        return np.where(np.isfinite(self.block_size), needed, charged)

    def shortfall(self, use: np.ndarray) -> np.ndarray:
        """[..., row, day]: what a use lacks of the minimum, unless it is nothing."""
        lacks = (use > 0) & (use < self.minimum * (1 - SHORTFALL_IGNORED))
        return np.where(lacks, self.minimum - use, 0.0)

    def excess(self, use: np.ndarray) -> np.ndarray:
        """[..., row, day]: the use past capacity, without rounding noise."""
        excess = use - self.capacity
        return np.where(excess > 1e-11 * use, excess, 0.0)

    def overrun(self, use: np.ndarray) -> np.ndarray:
        """[..., row, day]: the use past the hard limit, without rounding noise."""
        return np.maximum(use - (self.limit * (1 + 1e-9) + 1e-9), 0)
