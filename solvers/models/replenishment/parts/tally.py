"""What one part's rows add to a plan: its materials' own costs, and their use of what is shared."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.parts.partition import Part
from solvers.models.replenishment.problem.axes import AVOIDABLE, SERVICE, STOCK_VALUE, TOTAL
from solvers.models.replenishment.problem.evaluate import daily_values, risk_costs, stock_value
from solvers.models.replenishment.problem.expectation import Expectation, need_days
from solvers.models.replenishment.problem.leftover import useful_purchases
from solvers.models.replenishment.problem.plan import Schedule, spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy
from solvers.models.replenishment.problem.selection import nervousness
from solvers.models.replenishment.problem.service_floor import floor_cost
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.terms.base import ResourceTerm
from solvers.models.replenishment.terms.catalogue import TERMS

LINES = "Order lines"
"""Beside the resources' names: the rows of each supplier and day of the horizon."""


class CellUse(NamedTuple):
    cells: np.ndarray
    """Flat positions in the whole plant's [row, day], each at most once."""
    amounts: np.ndarray
    """[use or users, cell]"""


@dataclass(frozen=True, eq=False)
class Tally:
    """Every field adds up over the parts."""

    values: np.ndarray
    """[axis], without what shared resources cost. The service level is in days missed."""
    use: dict[str, CellUse]
    breaches: int
    """Of the rules that concern one material alone."""
    orders: int
    nervousness: tuple[float, float]
    need_days: int = 0
    floor_cost: float = 0.0


def tally(whole: Plant, part: Part, plant: Plant, schedule: Schedule) -> Tally:
    """The tally of a `schedule` for the part's own `plant`."""
    simulation = simulate(plant, schedule)
    terms = [term for term in TERMS if not isinstance(term, ResourceTerm)]
    daily = daily_values(simulation, terms)
    values, days, below_floors = daily[:, : plant.horizon].sum(axis=1), 0, 0.0
    use = {
        name: _sparse(part.rows_of(whole.tables.resources[name]), *_use(simulation, resource))
        for name, resource in plant.tables.resources.items()
    }
    if plant.rolling:
        expected, orders = Expectation(simulation), schedule.orders
        chances = expected.chance_of_backlog[need_days(plant)]
        refund = plant.lowest_price @ useful_purchases(simulation)
        values[AVOIDABLE] = daily[TOTAL].sum() + risk_costs(simulation, expected).sum() - refund
        values[SERVICE], values[STOCK_VALUE] = chances.sum(), stock_value(simulation)
        days, below_floors = len(chances), floor_cost(plant, expected)
        cell = plant.offers.seller[orders.offer], orders.day
        lines = spread((len(part.suppliers), plant.horizon), cell, np.ones(len(orders)))
        use[LINES] = _sparse(part.suppliers, lines, lines)
    breaches = sum(1 for term in terms for _ in term.broken(simulation))
    changes = nervousness(plant, schedule.orders)
    return Tally(values, use, breaches, len(schedule.orders), changes, days, below_floors)


def _use(simulation: Simulation, resource: SharedResource) -> tuple[np.ndarray, np.ndarray]:
    """[row, day]: the use of a resource, and a count that is 0 only where nothing uses it."""
    if resource.used_by is UsedBy.ORDERS:
        return resource.ordered(simulation.schedule.orders)
    if resource.used_by is UsedBy.STOCK:
        return simulation.space, simulation.space > 0
    return simulation.load, np.asarray(simulation.shipped.any(axis=0))


def _sparse(rows: np.ndarray, use: np.ndarray, users: np.ndarray) -> CellUse:
    """The used cells of [row, day], whose rows are these `rows` of the whole plant's."""
    row, day = cell = np.nonzero(users)
    return CellUse(rows[row] * use.shape[1] + day, np.array([use[cell], users[cell]]))
