"""The one table of axes on which plans are measured."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.core.objective import Objective, Sense, signs
from solvers.core.schema import Kind


@dataclass(frozen=True)
class Axis:
    objective: Objective
    in_total: bool = False
    """It is one of the costs that add up to the total cost."""
    is_paid: bool = False
    """Somebody is paid this money, unlike a penalty."""
    worth: float = 1.0
    """The money that one unit stands for, where the search weighs it against other axes."""


def _cost(key: str, name: str, help: str, is_paid: bool = True) -> Axis:
    """An axis of money that counts in the total cost."""
    return Axis(Objective(key, name, help), in_total=True, is_paid=is_paid)


ORDER, HOLDING, TRANSPORT, SHORTAGE, OVERFLOW, BUFFER, TOTAL = range(7)
"""The positions of the axes that every plant has. A term may add others after them."""
STANDARD_AXES = (
    _cost("order_cost", "Order cost", "The goods of the new orders, and their Order costs."),
    _cost(
        "holding_cost",
        "Holding cost",
        "For the space that stock takes, and for carrying the stock itself.",
    ),
    _cost(
        "transport_cost",
        "Transport cost",
        "For the trucks to the plant, and suppliers' freight and containers.",
    ),
    _cost(
        "shortage_cost",
        "Shortage cost",
        "The penalty for production that waits for material.",
        is_paid=False,
    ),
    _cost("overflow_cost", "Overflow cost", "For space past a warehouse's capacity."),
    _cost(
        "buffer_shortage_cost",
        "Buffer shortage",
        "The penalty for being below safety stock.",
        is_paid=False,
    ),
    Axis(
        Objective(
            "total_cost",
            "Total cost",
            "The sum of the six costs.",
            derived=True,
            decides=False,
            headline=True,
        )
    ),
)


AVOIDABLE, SERVICE, STOCK_VALUE, PURCHASE_ORDERS = range(TOTAL + 1, TOTAL + 5)
"""The positions of the axes that rolling planning adds."""
ROLLING_OBJECTIVES = (
    Objective(
        "avoidable_cost",
        "Avoidable cost",
        "The expected cost of everything but the lowest price of the goods that get used. It runs "
        "on past the last day, for as far as the plan looks ahead.",
        headline=True,
    ),
    Objective(
        "service_level",
        "Service level",
        "Of the days on which a material is needed, the expected share that end with no backlog.",
        Sense.MAX,
        Kind.SHARE,
    ),
    Objective("stock_value", "Stock value", "The mean closing stock, at Unit cost."),
    Objective(
        "purchase_orders",
        "Purchase orders",
        "How many there are to place, confirm and receive: one for each supplier and date.",
        kind=Kind.WHOLE,
    ),
)


TIE_WEIGHT = 1e-6
"""On the headline cost where it is not traded, so that no money is thrown away for nothing."""


class Axes(tuple[Axis, ...]):
    """One plant's axes. Values, weights and limits are all arrays [axis] in this order."""

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(axis.objective.key for axis in self)

    @cached_property
    def in_total(self) -> np.ndarray:
        """[axis]: the weights whose sum is the total cost, each 1 or 0."""
        return np.array([axis.in_total for axis in self], float)

    @cached_property
    def paid(self) -> np.ndarray:
        """[axis]: the weights whose sum is the money to be paid, each 1 or 0."""
        return np.array([axis.is_paid for axis in self], float)

    @cached_property
    def traded(self) -> np.ndarray:
        """The positions of the axes that count in dominance, and so are traded off."""
        return np.flatnonzero([axis.objective.decides for axis in self])

    @cached_property
    def headline(self) -> int:
        """The position of the cost that sums up a plan: the total, or the avoidable cost."""
        return next(at for at, axis in enumerate(self) if axis.objective.headline)

    @cached_property
    def signs(self) -> np.ndarray:
        """[axis]: 1 where less is better, and -1 where more is."""
        return signs([axis.objective for axis in self])

    @cached_property
    def headline_weights(self) -> np.ndarray:
        """[axis]: the weights whose sum is the headline cost."""
        return self.in_total if self.headline == TOTAL else np.eye(len(self))[self.headline]

    def weights(self, emphasis: np.ndarray) -> np.ndarray:
        """[axis]: weights from a unit-free emphasis on each traded axis, where 1 is neutral."""
        weights = np.zeros(len(self))
        weights[self.traded] = emphasis * [self[axis].worth for axis in self.traded]
        if not (weights[self.headline] or weights[:TOTAL].all()):
            weights += TIE_WEIGHT * self.headline_weights
        return weights * self.signs

    @cached_property
    def first_weights(self) -> np.ndarray:
        """[axis]: those of the plan to recommend: the only objective, or else the headline cost."""
        is_alone = len(self.traded) == 1 and self.traded[0] != self.headline
        return self.weights(np.ones(1)) if is_alone else self.headline_weights

    def deciding(self, objectives: Sequence[Objective]) -> Axes:
        """The same axes, of which those decide that do so in `objectives`."""
        return Axes(
            replace(axis, objective=each) for axis, each in zip(self, objectives, strict=True)
        )

    def objectives(self, currency: str = "") -> tuple[Objective, ...]:
        """The axes as the rest of the product sees them, with money in `currency`."""
        own = (axis.objective for axis in self)
        return tuple(replace(o, unit=currency) if o.kind is Kind.MONEY else o for o in own)
