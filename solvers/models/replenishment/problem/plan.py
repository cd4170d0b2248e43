"""The rows of a plan, as arrays. Days count from 0, the start date."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self, cast

import numpy as np


class _Rows:
    """A table whose columns are the dataclass's fields. Indexing selects rows, and + joins."""

    def __len__(self) -> int:
        return len(self._columns()[0])

    def __getitem__(self, chosen: np.ndarray | slice) -> Self:
        return type(self)(*(column[chosen] for column in self._columns()))

    def __add__(self, other: Self) -> Self:
        pairs = zip(self._columns(), other._columns(), strict=True)
        return type(self)(*(np.concatenate(pair) for pair in pairs))

    def equals(self, other: Self) -> bool:
        """Whether both have the same rows in the same order."""
        return all(map(np.array_equal, self._columns(), other._columns()))

    def contents(self) -> list[tuple[float, ...]]:
        """Each row's values without its place in the workbook, to match rows between plans."""
        return list(map(tuple, np.column_stack(self._columns()[:-1]).tolist()))

    def among(self, contents: Collection[tuple[float, ...]]) -> Iterator[tuple[int, Any]]:
        """The position and the contents of each row that has one of these few `contents`."""
        near = np.flatnonzero(np.isin(self._columns()[0], [each[0] for each in contents]))
        rows = zip(near.tolist(), self[near].contents(), strict=True)
        return (each for each in rows if each[1] in contents)

    def _columns(self) -> list[np.ndarray]:
        return list(vars(self).values())


@dataclass(frozen=True, eq=False)
class Orders(_Rows):
    """The rows of one offer and day, to whichever warehouses, make one order line."""

    offer: np.ndarray
    day: np.ndarray
    """The day on which it is placed."""
    warehouse: np.ndarray
    batches: np.ndarray
    """For simulating many plans with the same rows at once, [plan, row]."""
    row: np.ndarray
    """Its row in the workbook's Orders, or -1 for one that a search made."""

    @classmethod
    def of(
        cls, offer: Any = (), day: Any = (), warehouse: Any = (), batches: Any = (), row: Any = None
    ) -> Orders:
        """Orders from columns of any type of number."""
        counts = np.asarray(batches, np.int64)
        return cls(_int32(offer), _int32(day), _int32(warehouse), counts, _origins(row, len(day)))

    def on_lines_of(self, others: Orders) -> np.ndarray:
        """Marks the rows with the offer and day of one of `others`, whatever their warehouses."""
        own, theirs = ((each.offer.astype(np.int64) << 32) + each.day for each in (self, others))
        return np.isin(own, theirs)

    def lines(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The first row of each order line, each row's line, and the batches [..., line]."""
        key = self.offer.astype(np.int64) * (int(self.day.max(initial=0)) + 1) + self.day
        _, first, line = np.unique(key, return_index=True, return_inverse=True)
        return first, line, spread([len(first)], [line], self.batches)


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
        """Transfers from columns of any type of number."""
        amounts, origins = np.asarray(quantity, np.float64), _origins(row, len(day))
        return cls(_int32(material), _int32(warehouse), _int32(day), amounts, origins)

    @classmethod
    def from_array(cls, shipped: np.ndarray) -> Transfers:
        """One transfer for each positive quantity in [material, warehouse, day]."""
        cells = np.nonzero(shipped > 0)
        return cls.of(cells[0], cells[1], cells[2], shipped[cells])

    def as_array(self, shape: tuple[int, int, int]) -> np.ndarray:
        """The quantities shipped, as [material, warehouse, day]."""
        return spread(shape, (self.material, self.warehouse, self.day), self.quantity)


@dataclass(frozen=True, eq=False)
class Schedule:
    """A plan. One that a search makes holds `Plant.fixed` row for row, and then its own rows."""

    orders: Orders
    transfers: Transfers

    @classmethod
    def empty(cls) -> Schedule:
        return cls(Orders.of(), Transfers.of())

    def before(self, day: int) -> Schedule:
        """The rows that are dated before a day. A plan that has no others is returned as it is."""
        orders, transfers = self.orders.day < day, self.transfers.day < day
        if orders.all() and transfers.all():
            return self
        return Schedule(self.orders[orders], self.transfers[transfers])

    def __add__(self, other: Schedule) -> Schedule:
        return Schedule(self.orders + other.orders, self.transfers + other.transfers)

    def equals(self, other: Schedule) -> bool:
        return self.orders.equals(other.orders) and self.transfers.equals(other.transfers)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class JoinedSchedule(Schedule):
    """A large plan, held as pieces that other plans share. Its rows are joined when asked for."""

    pieces: tuple[Schedule, ...]

    def __init__(self, pieces: tuple[Schedule, ...]) -> None:
        vars(self)["pieces"] = pieces

    @property  # type: ignore[misc]
    def orders(self) -> Orders:
        return cast(Orders, _joined(*(piece.orders for piece in self.pieces)))

    @property  # type: ignore[misc]
    def transfers(self) -> Transfers:
        return cast(Transfers, _joined(*(piece.transfers for piece in self.pieces)))


@lru_cache(maxsize=6)
def _joined(*tables: _Rows) -> _Rows:
    """Tables end to end. Only the last few are kept, or each plan would hold all of its rows."""
    columns = zip(*(table._columns() for table in tables), strict=True)
    return type(tables[0])(*map(np.concatenate, columns))


@dataclass(frozen=True, eq=False)
class SheetPlan(Schedule):
    """The plan that a workbook holds."""

    references: np.ndarray
    """The Reference in each row of its Orders."""
    unlisted: str = ""
    """Its rows past the horizon, as the book keeps them."""


@dataclass(frozen=True, eq=False)
class EditedSchedule(Schedule):
    """A plan that was changed by hand. No workbook holds its marks, so they go by `contents`."""

    order_marks: Mapping[tuple[float, ...], tuple[bool, str | None]]
    """The orders' Locked and Reference. An order that is not listed has neither."""
    locked_transfers: frozenset[tuple[float, ...]]
    edited_lines: frozenset[tuple[int, int]]
    """The offer and day of each line that was given its quantity in the buyer's list."""


def spread(shape: Sequence[int], cell: Sequence[np.ndarray], amounts: np.ndarray) -> np.ndarray:
    """Add up `amounts` in an array of `shape`, each at its `cell`, which is one index an axis.

    An entry is left out where its first index is negative, or any is past the end, as a day past
    the horizon is. Where the arguments are [run, entry], the result is [run, *shape].
    """
    flat, inside = cell[0].astype(np.int64), (cell[0] >= 0) & (cell[0] < shape[0])
    for index, length in zip(cell[1:], shape[1:], strict=True):
        flat, inside = flat * length + index, inside & (index < length)
    size, runs = math.prod(shape), max(flat.shape, amounts.shape, key=len)[:-1]
    if runs:
        flat = flat + size * np.arange(runs[0])[:, None]
        amounts, inside = np.broadcast_to(amounts, flat.shape), np.broadcast_to(inside, flat.shape)
    totals = np.bincount(flat[inside], amounts[inside], size * math.prod(runs))
    return totals.astype(np.float64, copy=False).reshape(*runs, *shape)


def needs_ahead(needs: np.ndarray, days: np.ndarray) -> np.ndarray:
    """[material, day]: the sum of `needs` over the following `days` [material, 1]."""
    so_far, count = np.cumsum(needs, axis=1), needs.shape[1]
    until = np.minimum(np.arange(count) + days, count - 1).astype(np.int64)
    return np.asarray(np.take_along_axis(so_far, until, axis=1) - so_far)


def spells(marks: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """Each unbroken run of marked days in [row, day]: the row, its first day and the day after."""
    edges = np.diff(marks.astype(np.int8), axis=1, prepend=0, append=0)
    (rows, firsts), ends = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
    return zip(rows.tolist(), firsts.tolist(), ends.tolist(), strict=True)


def _int32(values: Any) -> np.ndarray:
    return np.asarray(values, np.int32)


def _origins(row: Any, count: int) -> np.ndarray:
    """The workbook's row numbers, or -1 throughout where none are given."""
    return np.full(count, -1, np.int32) if row is None else _int32(row)
