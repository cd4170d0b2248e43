"""A plan, as the rows of its three sheets. Periods and levels count from 0."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

AMOUNTS = ("count", "quantity")


@dataclass(frozen=True, eq=False)
class PlanRows:
    period: np.ndarray
    row: np.ndarray
    """Its position in the workbook's sheet, or -1 for a row that a search made."""

    def __len__(self) -> int:
        return len(self.period)

    @property
    def keys(self) -> np.ndarray:
        """[key, row]: the period, and all else that tells rows apart."""
        names = [each.name for each in fields(self) if each.name not in ("row", *AMOUNTS)]
        return np.array([getattr(self, name) for name in names], dtype=np.int64)

    @property
    def amounts(self) -> list[np.ndarray]:
        """Its columns that add up, or 1 for each row where there are none."""
        found = [getattr(self, each.name) for each in fields(self) if each.name in AMOUNTS]
        return found or [np.ones(len(self))]

    def where(self, wanted: np.ndarray) -> Self:
        """The rows that `wanted` selects, as a mask or as indices."""
        return type(self)(*(getattr(self, each.name)[wanted] for each in fields(self)))

    def window(self, first: int, count: int) -> Self:
        """The rows of `count` periods from `first`, which becomes period 0."""
        inside = (self.period >= first) & (self.period < first + count)
        return replace(self, period=self.period - first).where(inside)

    def followed_by(self, later: Self, first: int, count: int) -> Self:
        """These rows, and those of the first `count` periods of `later`, moved on by `first`."""
        later = replace(later, period=later.period + first).where(later.period < count)
        names = [each.name for each in fields(self)]
        return type(self)(*(np.append(getattr(self, n), getattr(later, n)) for n in names))


@dataclass(frozen=True, eq=False)
class Batches(PlanRows):
    plant: np.ndarray
    product: np.ndarray
    count: np.ndarray
    quantity: np.ndarray


@dataclass(frozen=True, eq=False)
class Shipments(PlanRows):
    origin: np.ndarray
    destination: np.ndarray
    mode: np.ndarray
    item: np.ndarray
    quantity: np.ndarray


@dataclass(frozen=True, eq=False)
class LevelsUsed(PlanRows):
    site: np.ndarray
    level: np.ndarray


@dataclass(frozen=True, eq=False)
class Operations:
    batches: Batches
    shipments: Shipments
    levels: LevelsUsed

    @classmethod
    def idle(cls) -> Operations:
        """The plan that does nothing."""
        none = np.empty(0, np.int64)
        return cls(Batches(*[none] * 6), Shipments(*[none] * 7), LevelsUsed(*[none] * 4))

    @property
    def sheets(self) -> tuple[Any, ...]:
        """The rows of Batches, Shipments and Expansions used."""
        return self.batches, self.shipments, self.levels

    def followed_by(self, later: Operations, first: int, count: int) -> Operations:
        """This plan, and the first `count` periods of `later`, moved on by `first` periods."""
        return Operations(
            self.batches.followed_by(later.batches, first, count),
            self.shipments.followed_by(later.shipments, first, count),
            self.levels.followed_by(later.levels, first, count),
        )
