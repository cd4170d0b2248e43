"""Space costs Holding cost, more past Capacity, and ends at the Overflow allowance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import SETTINGS, Column, Kind
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import HOLDING, OVERFLOW
from solvers.models.replenishment.problem.plan import Schedule, spells
from solvers.models.replenishment.problem.plant import MAIN, SPACE, Plant
from solvers.models.replenishment.problem.resources import Price, SharedResource, UsedBy
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.schema.master_data import assumed_cost
from solvers.models.replenishment.terms.base import (
    ResourceTerm,
    order_breach,
    transfer_breach,
    warehouse_rows,
)

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.master import MasterProblem

SPACE_LIMIT = "Space limit"


class Storage(ResourceTerm):
    resource = SPACE
    columns: ClassVar = {
        SETTINGS: (
            Column(
                "Overflow allowance",
                Kind.SHARE,
                "How far past its capacity a warehouse may be filled, at its overflow cost.",
                default=0.2,
                assumed=True,
                minimum=0,
            ),
        ),
        "Warehouses": (
            Column(
                "Capacity",
                Kind.NUMBER,
                "The space that it holds before it overflows.",
                blank_means="unlimited",
                assumed=True,
                minimum=0,
                aliases=("Storage capacity",),
            ),
            assumed_cost(
                "Holding cost", "The cost of one unit of space for one day.", "Storage cost"
            ),
            assumed_cost(
                "Overflow cost", "The extra cost of one unit of space past Capacity for one day."
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare the space. So that some plan fits, its limit covers what doing nothing holds."""
        sheet = warehouse_rows(book, plant)
        capacity = numbers(sheet["Capacity"], np.inf)
        limit = (1 + float(book.setting("Overflow allowance"))) * capacity[:, None]
        anyway = simulate(plant, Schedule.empty()).space
        over = anyway > limit * (1 + 1e-9)
        for warehouse in np.flatnonzero(over.any(axis=1)):
            name, day = plant.warehouses.name[warehouse], int(over[warehouse].argmax())
            held = np.ceil(round(anyway[warehouse, day] * 100, 6)) / 100
            problems.warn(
                book.place("Warehouses", int(plant.warehouses.row[warehouse]), "Capacity"),
                f"stock and open orders alone fill {name} past its limit of "
                f"{amount(limit[warehouse, 0])} on {counted(int(over[warehouse].sum()), 'day')}, "
                f"first with {amount(held)} on {day_name(plant.start + day)}. "
                "What they hold is the limit on those days. Check the capacity and Space per unit.",
            )
        plant.tables.resources[SPACE] = SharedResource(
            UsedBy.STOCK,
            plant.shape[1:],
            use_price=Price(HOLDING, numbers(sheet["Holding cost"], 0)),
            excess_price=Price(OVERFLOW, numbers(sheet["Overflow cost"], 0)),
            capacity=capacity,
            limit=np.maximum(limit, anyway),
        )

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each run of days on which a warehouse is past its limit."""
        return _overfull_spells(simulation, simulation.space)

    def unrepairable(self, fixed: Simulation) -> Iterator[BrokenRule]:
        """The breaches inside the frozen days, where no added truck can make room."""
        frozen = np.arange(fixed.plant.days) < fixed.plant.frozen_days
        return _overfull_spells(fixed, fixed.space * frozen)

    def relax_master(self, master: MasterProblem) -> None:
        """space − overflow ≤ capacity, and overflow ≤ limit − capacity."""
        space = master.plant.tables.space
        bounded, room = np.isfinite(space.limit), np.zeros(space.limit.shape)
        np.subtract(space.limit * (1 + 1e-9), space.capacity, room, where=bounded)
        over = master.model.variables(room.shape, upper=room, unit=master.unit.max())
        master.model.require("space", master.space - over <= space.capacity, bounded)
        master.cost += (space.use_price.rate[:, None] * master.space).sum()
        master.cost += (space.excess_price.rate[:, None] * over).sum()


def _overfull_spells(simulation: Simulation, space: np.ndarray) -> Iterator[BrokenRule]:
    """One breach for each run of days on which `space` [warehouse, day] is past the limit."""
    plant, resource = simulation.plant, simulation.plant.tables.space
    for warehouse, day, end in spells(resource.overrun(space) > 0):
        fault = (
            f"{plant.warehouses.name[warehouse]} holds {amount(space[warehouse, day])} on "
            f"{day_name(plant.start + day)}, and its limit is "
            f"{amount(resource.limit[warehouse, day])}. It is over for {counted(end - day, 'day')}."
        )
        yield _blame_last_arrival(plant, simulation.schedule, warehouse, day, fault)


def _blame_last_arrival(
    plant: Plant, schedule: Schedule, warehouse: int, day: int, fault: str
) -> BrokenRule:
    """The breach, put on the bulkiest of the rows that came into the warehouse last."""
    orders, transfers, space = schedule.orders, schedule.transfers, plant.materials.space
    delivered = np.where(orders.warehouse == warehouse, timing.arrivals(plant, orders), -1)
    came = np.concatenate([delivered, transfers.day if warehouse == MAIN else []])
    came[came > day] = -1
    if not (came >= 0).any():
        return BrokenRule(SPACE_LIMIT, fault)
    sizes = [plant.quantity(orders) * space[plant.material_of(orders)]]
    sizes += [transfers.quantity * space[transfers.material]] * (warehouse == MAIN)
    largest = np.where(came == came.max(), np.concatenate(sizes), -1).argmax()
    index, fault = int(largest), f"does not fit: {fault}"
    if index < len(orders):
        return order_breach(SPACE_LIMIT, plant, orders, index, fault)
    return transfer_breach(SPACE_LIMIT, plant, transfers, index - len(orders), fault)
