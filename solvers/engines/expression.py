"""Arrays whose cells are linear in a model's variables. They index and broadcast as NumPy's do."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Relation:
    """What comparing an expression gives: `low <= difference <= high`, cell by cell."""

    difference: Expression
    low: float
    high: float


class Expression:
    """An array of linear forms: each term adds `coefficient` × variable `column` to flat `cell`."""

    __array_ufunc__ = None  # so that `array * expression` comes here

    def __init__(
        self, constant: Any, cell: Any = (), column: Any = (), coefficient: Any = ()
    ) -> None:
        self.constant = np.asarray(constant, np.float64)
        self.cell = np.asarray(cell, np.int64)
        self.column = np.asarray(column, np.int64)
        self.coefficient = np.asarray(coefficient, np.float64)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def columns(self) -> np.ndarray:
        """For a block of variables: each cell's column in the model, or -1 where it has none."""
        columns = np.full(self.constant.size, -1)
        columns[self.cell] = self.column
        if (columns >= 0).sum() != len(self.cell):
            raise ValueError("A cell of this expression holds more than one variable.")
        return columns.reshape(self.shape)

    def value(self, values: np.ndarray) -> np.ndarray:
        """The array's numbers in the solution that gives each column these `values`."""
        return self.constant + self.by_cell(self.coefficient * values[self.column])

    def by_cell(self, amounts: np.ndarray) -> np.ndarray:
        """Sum `amounts` [term] into the cells of their terms, in this array's shape."""
        return np.bincount(self.cell, amounts, self.constant.size).reshape(self.shape)

    def sum(self, axis: int | tuple[int, ...] | None = None) -> Expression:
        """Sum the cells over those axes, or over all, as NumPy does."""
        kept = self.constant.sum(axis, keepdims=True)
        target = np.broadcast_to(_flat_indices(kept.shape), self.shape).ravel()
        return Expression(kept.squeeze(axis), target[self.cell], self.column, self.coefficient)

    def spread(self, shape: tuple[int, ...], *index: Any) -> Expression:
        """Add each cell to the cell `index` of a new array, as `np.add.at` does."""
        target = np.ravel_multi_index([np.broadcast_to(each, self.shape) for each in index], shape)
        target = np.ravel(target)
        constant = np.bincount(target, self.constant.ravel(), int(np.prod(shape)))
        return Expression(constant.reshape(shape), target[self.cell], self.column, self.coefficient)

    def previous(self) -> Expression:
        """Each cell's predecessor along the last axis, and 0 for the first."""
        constant = np.zeros(self.shape)
        constant[..., 1:] = self.constant[..., :-1]
        kept = (self.cell + 1) % self.shape[-1] > 0
        return Expression(constant, self.cell[kept] + 1, self.column[kept], self.coefficient[kept])

    def merged(self) -> Expression:
        """The same expression with one non-zero term for each cell and column, sorted."""
        width = int(self.column.max(initial=0)) + 1
        pairs, which = np.unique(self.cell * width + self.column, return_inverse=True)
        coefficient = np.bincount(which, self.coefficient, len(pairs))
        pairs, coefficient = pairs[coefficient != 0], coefficient[coefficient != 0]
        return Expression(self.constant, pairs // width, pairs % width, coefficient)

    def __getitem__(self, key: Any) -> Expression:
        return self._take(_flat_indices(self.shape)[key])

    def __add__(self, other: Any) -> Expression:
        """Add an expression or numbers, cell by cell. Like terms are not merged."""
        other = other if isinstance(other, Expression) else Expression(other)
        constant = self.constant + other.constant
        both = self._broadcast_to(constant.shape), other._broadcast_to(constant.shape)
        return Expression(
            constant,
            np.concatenate([each.cell for each in both]),
            np.concatenate([each.column for each in both]),
            np.concatenate([each.coefficient for each in both]),
        )

    def __mul__(self, factor: Any) -> Expression:
        """Multiply by numbers, cell by cell, and drop the terms that become 0."""
        constant = self.constant * np.asarray(factor, np.float64)
        terms = self._broadcast_to(constant.shape)
        coefficient = terms.coefficient * np.broadcast_to(factor, constant.shape).flat[terms.cell]
        kept = coefficient != 0
        return Expression(constant, terms.cell[kept], terms.column[kept], coefficient[kept])

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Expression:
        return self * -1.0

    def __sub__(self, other: Any) -> Expression:
        return self + other * -1.0

    def __rsub__(self, other: Any) -> Expression:
        return -self + other

    def __truediv__(self, divisor: Any) -> Expression:
        return self * (1.0 / divisor)

    def __le__(self, other: Any) -> Relation:
        """The constraints self ≤ other, cell by cell, for `LinearModel.require`."""
        return Relation(self - other, -np.inf, 0.0)

    def __ge__(self, other: Any) -> Relation:
        """The constraints self ≥ other, cell by cell, for `LinearModel.require`."""
        return Relation(self - other, 0.0, np.inf)

    def __eq__(self, other: Any) -> Relation:  # type: ignore[override]
        """The constraints self = other, cell by cell: a `Relation`, and not a truth value."""
        return Relation(self - other, 0.0, 0.0)

    def _broadcast_to(self, shape: tuple[int, ...]) -> Expression:
        """The expression with its terms repeated to fill `shape`. Unchanged if it has no terms."""
        if shape == self.shape or not len(self.cell):
            return self
        return self._take(np.broadcast_to(_flat_indices(self.shape), shape))

    def _take(self, cells: np.ndarray) -> Expression:
        """The expression made of the cells at these flat indices, in the shape of `cells`."""
        wanted = np.ravel(cells)
        counts = np.bincount(self.cell, minlength=self.constant.size)
        taken = counts[wanted]
        cell = np.repeat(np.arange(len(wanted)), taken)
        shift = np.cumsum(counts)[wanted] - np.cumsum(taken)
        terms = np.argsort(self.cell, kind="stable")[np.arange(len(cell)) + shift[cell]]
        constant = self.constant.ravel()[cells]
        return Expression(constant, cell, self.column[terms], self.coefficient[terms])


def _flat_indices(shape: tuple[int, ...]) -> np.ndarray:
    """An array of that shape in which each cell holds its own flat index."""
    return np.arange(int(np.prod(shape))).reshape(shape)
