"""Whole trucks are paid for, and no more leave a warehouse in a day than it allows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import SETTINGS, Column, Kind
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.axes import TRANSPORT
from solvers.models.replenishment.problem.plant import MAIN, TRUCKS, Plant
from solvers.models.replenishment.problem.resources import (
    BLOCK_EXCESS_IGNORED,
    Price,
    SharedResource,
    UsedBy,
)
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.schema.master_data import assumed_cost
from solvers.models.replenishment.terms.base import ResourceTerm, transfer_breach, warehouse_rows

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.master import MasterProblem

TRUCK_COST = assumed_cost(
    "Truck cost", "The cost of one trip to the main warehouse.", "Trip cost", "Cost per truck"
)


class Transport(ResourceTerm):
    resource = TRUCKS
    columns: ClassVar = {
        SETTINGS: (
            Column(
                "Truck capacity",
                Kind.NUMBER,
                "The space on one truck.",
                blank_means="unlimited",
                assumed=True,
                positive=True,
            ),
        ),
        "Warehouses": (
            replace(TRUCK_COST, applies_where=("Role", "support")),
            Column(
                "Most trucks a day",
                Kind.WHOLE,
                "How many trucks can leave it in a day.",
                blank_means="unlimited",
                minimum=0,
                aliases=("Max trucks per day", "Max trucks", "Maximum trucks per day"),
            ),
        ),
    }
    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare the trucks, as blocks of Truck capacity from each warehouse."""
        sheet = warehouse_rows(book, plant)
        plant.tables.resources[TRUCKS] = SharedResource(
            UsedBy.TRANSFERS,
            plant.shape[1:],
            block_price=Price(TRANSPORT, numbers(sheet["Truck cost"], 0)),
            block_size=float(book.setting("Truck capacity") or np.inf),
            max_blocks=numbers(sheet["Most trucks a day"], np.inf),
        )

    def broken(self, simulation: Simulation) -> Iterator[BrokenRule]:
        """Each transfer in a load that takes more trucks than its warehouse allows."""
        plant, rows = simulation.plant, simulation.schedule.transfers
        trucks = simulation.trucks[rows.warehouse, rows.day]
        most = plant.tables.trucks.max_blocks[rows.warehouse, 0]
        for index in np.flatnonzero(trucks > most).tolist():
            fault = (
                f"is part of a load that takes {counted(int(trucks[index]), 'truck')}, and the "
                f"most is {amount(most[index])} a day."
            )
            yield transfer_breach("Most trucks a day", plant, rows, index, fault)

    def relax_master(self, master: MasterProblem) -> None:
        """load ≤ capacity × trucks, where trucks may be fractional."""
        tables, model, load = master.plant.tables, master.model, master.load
        running = tables.can_truck | (load.constant > 0)
        trucks = model.variables(
            running.shape, upper=np.where(running, tables.trucks.max_blocks, 0)
        )
        if np.isfinite(capacity := tables.truck_capacity):
            model.require("trucks", load <= capacity * (trucks + BLOCK_EXCESS_IGNORED), running)
        elif np.isfinite(tables.space.capacity[MAIN, 0]):
            # Even an unlimited truck brings no more than the main warehouse can take in.
            intake = tables.space.limit[MAIN] * (1 + 1e-9) + master.most_leaving_main
            owed = master.backlog.sum(axis=0).previous()
            known = np.isfinite(intake)
            model.require(
                "trucks", load <= np.where(known, intake, 0) * trucks + owed, running & known
            )
        master.cost += (tables.trucks.block_price.rate[:, None] * trucks).sum()
