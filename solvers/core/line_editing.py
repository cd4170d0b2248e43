"""Changing the lines of a plan's purchase orders, in the terms in which a buyer thinks of them."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from solvers.core.book import Book
    from solvers.core.edits import Edit


class LineKey(NamedTuple):
    """What tells one line of a plan's purchase orders from every other."""

    order_date: datetime.date
    supplier: str
    material: str
    batch_size: float
    warehouse: str


class LineChange(NamedTuple):
    line: LineKey
    quantity: float
    """As it was typed, in the material's unit. 0 drops the line."""


class Rounding(Enum):
    """Why a line does not get the quantity that was typed."""

    NONE = auto()
    PACK = auto()
    MINIMUM = auto()
    MAXIMUM = auto()


@dataclass(frozen=True)
class LineEdit:
    """Some changes as one step of the plan editor, with what became of each."""

    edit: Edit
    quantities: tuple[float, ...]
    roundings: tuple[Rounding, ...]
    later_orders: int
    """How many later lines are added, resized or dropped to make up for the changes."""
    transfers: int
    """How many transfers are added, resized or dropped to follow."""


@dataclass(frozen=True)
class LineOffer:
    """An offer from which a line can be made. Quantities are in the material's unit."""

    supplier: str
    name: str
    material: str
    description: str
    unit: str
    batch_size: float
    currency: str
    prices: tuple[tuple[float, float], ...]
    """Each least quantity with its unit price. The first is the offer's minimum."""
    warehouses: tuple[str, ...]
    """Where it may be delivered, the best first."""

    def next_break(self, quantity: float) -> tuple[float, float] | None:
        """The first of `prices` that a line of this quantity does not reach."""
        higher = (each for each in self.prices[1:] if each[0] > quantity)
        return next((each for each in higher if not math.isclose(each[0], quantity)), None)


@dataclass(frozen=True)
class NewShortage:
    """A material that is shorter than it was before the changes."""

    material: str
    description: str
    unit: str
    first_day: datetime.date
    quantity: float
    """What more is missing on the worst day."""
    order_by: datetime.date | None
    """The last day on which a new order would come in time. None where none would."""


@dataclass(frozen=True)
class LineEditing:
    """What a model declares so that the buyer's list can be edited. Each takes its data first."""

    offers: Callable[[Any], tuple[LineOffer, ...]]
    """Those that are in force today."""
    change: Callable[[Any, Book, Sequence[LineChange]], LineEdit]
    """Takes a book that holds the plan. It locks the lines, and plans their materials' later orders
    again. May raise `Refusal`."""
    shortages: Callable[[Any, Any, Any], tuple[NewShortage, ...]]
    """Takes the decisions before and after."""
