"""The bound's two sides for a large plant, as steps that any worker can take.

All materials form one group, and the ways to buy those of one part are summed into one column.
Purchase orders and limits are left out, which only loosens it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.bound.column_generation import pricing_problem
from solvers.models.replenishment.bound.pricing import Linking, Surcharges
from solvers.models.replenishment.bound.restricted_master import RestrictedMaster
from solvers.models.replenishment.parts.partition import parts_of
from solvers.models.replenishment.parts.slicing import plant_of
from solvers.models.replenishment.problem.plant import Plant


class PricedPart(NamedTuple):
    costs: np.ndarray
    """[material]: its least cost with the prices paid."""
    own_cost: float
    activity: Linking
    """Summed over its materials, as is `own_cost`, which leaves the prices out."""
    constant: float
    least_price: float


def first_prices(plant: Plant) -> Linking:
    """The lowest holding cost, for any material."""
    holding = np.full((1, plant.days), plant.tables.space.use_price.rate.min())
    return Linking(holding, np.zeros_like(holding), np.zeros(1))


def price_part(plant: Plant, index: int, prices: Linking, points: int) -> PricedPart:
    """One part's cheapest purchases at the group's `prices`, on lattices of so many `points`."""
    pricing = pricing_problem(plant_of(plant, parts_of(plant)[index]))
    none = np.zeros(len(pricing.options))
    costs, each = pricing.solve(prices, Surcharges(none, none), points)
    summed = Linking(each.stock.sum(axis=0), each.backlog.sum(axis=0), each.bought.sum())
    own_cost = float((costs - each.worth(prices)).sum())
    return PricedPart(costs, own_cost, summed, pricing.constant, pricing.least_price.min())


def solve_master(
    plant: Plant, rounds: list[list[PricedPart]]
) -> tuple[float, float, Linking] | None:
    """As `RestrictedMaster.solve`, for the columns of all `rounds` so far."""
    first = rounds[0]
    master = RestrictedMaster(
        plant,
        np.zeros(plant.shape[0], np.int64),
        np.zeros(len(first), np.int64),
        np.array([part.least_price for part in first]),
        sum(part.constant for part in first),
        is_boxed=True,
    )
    for parts in rounds:
        columns = zip(*(vars(part.activity).values() for part in parts), strict=True)
        activity = Linking(*map(np.array, columns))
        master.add_columns(np.array([part.own_cost for part in parts]), activity)
    if (solved := master.solve()) is None:
        return None
    ceiling, base, prices = solved
    return ceiling, base, Linking(prices.stock[:1], prices.backlog[:1], prices.bought[:1])
