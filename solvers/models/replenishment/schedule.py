"""The rows of a plan, as arrays. Days count from 0, the start date."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np


class _Rows:
    def __len__(self) -> int:
        return len(self._columns()[0])

    def __getitem__(self, chosen: np.ndarray) -> Self:
        return type(self)(*(column[chosen] for column in self._columns()))

    def __add__(self, other: Self) -> Self:
        pairs = zip(self._columns(), other._columns(), strict=True)
        return type(self)(*(np.concatenate(pair) for pair in pairs))

    def _columns(self) -> list[np.ndarray]:
        return [getattr(self, column.name) for column in fields(self)]  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class Orders(_Rows):
    offer: np.ndarray
    day: np.ndarray
    """The day on which it is placed."""
    warehouse: np.ndarray
    batches: np.ndarray
    row: np.ndarray
    """Its row in the workbook's Orders, or -1 for one that a search made."""

    @classmethod
    def of(
        cls, offer: Any = (), day: Any = (), warehouse: Any = (), batches: Any = (), row: Any = None
    ) -> Orders:
        counts = np.asarray(batches, np.int64)
        return cls(_index(offer), _index(day), _index(warehouse), counts, _rows(row, len(day)))


@dataclass(frozen=True, eq=False)
class Transfers(_Rows):
    material: np.ndarray
    warehouse: np.ndarray
    """The support warehouse that it leaves."""
    day: np.ndarray
    quantity: np.ndarray
    row: np.ndarray
    """Its row in the workbook's Transfers, or -1 for one that a search made."""

    @classmethod
    def of(
        cls,
        material: Any = (),
        warehouse: Any = (),
        day: Any = (),
        quantity: Any = (),
        row: Any = None,
    ) -> Transfers:
        amounts = np.asarray(quantity, np.float64)
        return cls(_index(material), _index(warehouse), _index(day), amounts, _rows(row, len(day)))

    @classmethod
    def from_array(cls, shipped: np.ndarray) -> Transfers:
        """From quantities [material, warehouse, day]."""
        cells = np.nonzero(shipped > 0)
        return cls.of(cells[0], cells[1], cells[2], shipped[cells])

    def as_array(self, shape: tuple[int, int, int]) -> np.ndarray:
        """Quantities [material, warehouse, day]."""
        return spread(shape, self.material, self.warehouse, self.day, self.quantity)


@dataclass(frozen=True, eq=False)
class Schedule:
    """A plan. One that a search makes holds `Plant.fixed` row for row, and then its own rows."""

    orders: Orders
    transfers: Transfers

    @classmethod
    def empty(cls) -> Schedule:
        return cls(Orders.of(), Transfers.of())

    def __add__(self, other: Schedule) -> Schedule:
        return Schedule(self.orders + other.orders, self.transfers + other.transfers)


def spread(
    shape: tuple[int, int, int],
    material: np.ndarray,
    warehouse: np.ndarray,
    day: np.ndarray,
    quantity: np.ndarray,
) -> np.ndarray:
    """Add up quantities by [material, warehouse, day], leaving out days past the horizon."""
    within = day < shape[2]
    cells = np.ravel_multi_index((material[within], warehouse[within], day[within]), shape)
    totals = np.bincount(cells, quantity[within], minlength=int(np.prod(shape)))
    return totals.astype(np.float64, copy=False).reshape(shape)


def _index(values: Any) -> np.ndarray:
    return np.asarray(values, np.int32)


def _rows(row: Any, count: int) -> np.ndarray:
    return np.full(count, -1, np.int32) if row is None else _index(row)
