"""A linear model with named objectives, built a block of variables or constraints at a time.

    model = LinearModel()
    made = model.variables((plants, periods), upper=capacity[:, None])
    model.require("demand", made.sum(axis=0) >= demand)
    model.objective("total_cost", unit_cost[:, None] * made)

Everything is written in the planner's units. Rows are scaled here, by powers of two.
"""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.engines.expression import Expression, Relation


@dataclass(frozen=True, eq=False)
class ConstraintBlock:
    """Constraints as the solver gets them: each row is the planner's divided by `scale`."""

    name: str
    terms: Expression
    """[row]"""
    low: np.ndarray
    high: np.ndarray
    scale: np.ndarray


class LinearModel:
    def __init__(self) -> None:
        self.blocks: list[ConstraintBlock] = []
        self.objectives: dict[str, Expression] = {}
        self.column_count = 0
        self.row_count = 0
        self._columns = np.empty((3, 0))

    @property
    def lower(self) -> np.ndarray:
        """[column]: each variable's lower bound, in the solver's units."""
        return self._columns[0, : self.column_count]

    @property
    def upper(self) -> np.ndarray:
        """[column]: each variable's upper bound, in the solver's units."""
        return self._columns[1, : self.column_count]

    @property
    def integer(self) -> np.ndarray:
        """[column]: marks the integer variables."""
        return self._columns[2, : self.column_count] > 0

    def variables(
        self,
        shape: int | tuple[int, ...],
        lower: Any = 0.0,
        upper: Any = np.inf,
        *,
        integer: bool = False,
        unit: Any = 1.0,
    ) -> Expression:
        """A block of variables. A cell whose bounds meet is that constant, and takes no column.

        The solver counts in multiples of `unit`. Choose it near the usual value, because the
        solver's tolerances are absolute.
        """
        lower, upper, unit = (np.broadcast_to(each, shape) for each in (lower, upper, unit))
        if not (lower <= upper).all():
            raise ValueError("A variable's bounds cross, or are not numbers.")
        free = lower < upper
        first, self.column_count = self.column_count, self.column_count + int(free.sum())
        if self.column_count > self._columns.shape[1]:
            self._columns = np.hstack([self._columns, np.empty((3, self.column_count))])
        columns, unit = np.arange(first, self.column_count), unit[free]
        self._columns[:2, columns] = lower[free] / unit, upper[free] / unit
        self._columns[2, columns] = integer
        return Expression(np.where(free, 0.0, lower), np.flatnonzero(free), columns, unit)

    def binaries(self, where: Any) -> Expression:
        """A variable that is 0 or 1 in each marked cell, and 0 in the others."""
        return self.variables(np.shape(where), upper=where, integer=True)

    def require(self, name: str, relation: Relation, where: Any = True) -> np.ndarray:
        """Add a block of constraints. Returns each cell's row, or -1 outside `where`."""
        where = np.broadcast_to(where, relation.difference.shape)
        terms = relation.difference[where].merged()
        if np.isnan(terms.constant).any() or not np.isfinite(terms.coefficient).all():
            raise ValueError(f'The constraints "{name}" hold something that is not a number.')
        scale = self._row_scales(terms)
        # An infinite side, such as an unlimited capacity, must not meet another infinity.
        low, high = (
            np.full(len(scale), side) if np.isinf(side) else (side - terms.constant) / scale
            for side in (relation.low, relation.high)
        )
        scaled = terms.coefficient / scale[terms.cell]
        matrix = Expression(np.zeros(len(scale)), terms.cell, terms.column, scaled)
        self.blocks.append(ConstraintBlock(name, matrix, low, high, scale))
        rows = np.full(where.shape, -1)
        rows[where] = self.row_count + np.arange(len(scale))
        self.row_count += len(scale)
        return rows

    def objective(self, name: str, amounts: Expression) -> None:
        """Name the sum of `amounts`. A solve's weights say whether more or less is better."""
        total = amounts.sum().merged()
        if not (np.isfinite(total.coefficient).all() and np.isfinite(total.constant)):
            raise ValueError(f'The objective "{name}" holds something that is not a number.')
        self.objectives[name] = total

    def costs(self, name: str) -> np.ndarray:
        """[column]: the coefficients of an objective."""
        total = self.objectives[name]
        return np.bincount(total.column, total.coefficient, self.column_count).astype(float)

    def without(self, columns: np.ndarray) -> LinearModel:
        """A copy, only for solving, in which these variables stay at their lower bounds."""
        narrower = copy.copy(self)
        narrower._columns = self._columns.copy()
        narrower.upper[columns] = self.lower[columns]
        return narrower

    def range(self, expression: Expression) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of each cell that the variables' own bounds allow."""
        terms = expression.merged()
        ends = terms.coefficient * self._columns[:2, terms.column]
        least, most = terms.by_cell(ends.min(axis=0)), terms.by_cell(ends.max(axis=0))
        return terms.constant + least, terms.constant + most

    def upper_bound(self, expression: Expression) -> np.ndarray:
        """The most of each cell that the variables' own bounds allow."""
        return self.range(expression)[1]

    def violation(self, values: np.ndarray) -> float:
        """By how much a solution misses its worst row or bound, in the solver's units."""
        misses = [self.lower - values, values - self.upper]
        for block in self.blocks:
            activity = block.terms.value(values)
            misses += [block.low - activity, activity - block.high]
        return max(float(miss.max(initial=0.0)) for miss in misses)

    def complementary(
        self, name: str, one: Expression, other: Expression, where: Any = True
    ) -> None:
        """Require one · other = 0 by binaries, for bounded amounts that are never negative."""
        most_of_one, most_of_other = self.upper_bound(one), self.upper_bound(other)
        open_choice = where & (most_of_one > 0) & (most_of_other > 0)
        if open_choice.any():
            first = self.binaries(open_choice)[open_choice]
            self.require(name, one[open_choice] <= most_of_one[open_choice] * first)
            self.require(name, other[open_choice] <= most_of_other[open_choice] * (1 - first))

    def positive_part(
        self, name: str, amount: Expression, *, exact: bool, unit: Any = 1.0, most: Any = np.inf
    ) -> Expression:
        """New variables for max(amount, 0), which is known not to pass `most`.

        Unless `exact`, they may also be more: that needs no binary, and serves where more is worse.
        """
        low, high = self.range(amount)
        either_sign = (low < 0) & (high > 0)
        upper = np.where(either_sign, np.minimum(high, most), 0.0)
        above = self.variables(amount.shape, upper=upper, unit=unit)
        if exact:
            below = self.variables(amount.shape, upper=np.where(either_sign, -low, 0), unit=unit)
            self.require(name, above - below == amount, either_sign)
            self.complementary(name, above, below)
        else:
            self.require(name, above >= amount, either_sign)
        return above + amount * (low >= 0)

    def _row_scales(self, terms: Expression) -> np.ndarray:
        """Each row's divisor, from its continuous variables, so that a big M cannot hide them."""
        size, continuous = np.abs(terms.coefficient), self._columns[2, terms.column] == 0
        largest, smallest = np.zeros(terms.shape), np.full(terms.shape, np.inf)
        np.maximum.at(largest, terms.cell[continuous], size[continuous])
        np.minimum.at(smallest, terms.cell, size)
        return power_of_two(np.where(largest > 0, largest, smallest))


def power_of_two(size: Any) -> np.ndarray:
    """The power of two nearest to `size`, or 1 for 0 and inf. Dividing by it loses no digit."""
    return np.exp2(np.round(np.log2(np.where((size > 0) & np.isfinite(size), size, 1.0))))
