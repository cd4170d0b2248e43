"""The method `paper`: NSGA-II whose genes are the batches and the transfers themselves.

The paper does not say how it starts or how it meets rules that it does not have, so both are
settled in its favour. Genes that could never help are left out, the first generation buys about
what is needed, and quantities are trimmed to the rules.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.run import Run
from solvers.engines.evolution.search import evolve_in_worker
from solvers.models.replenishment.milp.variable_bounds import batches_by_cell, variable_bounds
from solvers.models.replenishment.problem.evaluate import axis_values
from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.terms.catalogue import TERMS


def search(run: Run) -> None:
    """Run the method `paper`."""
    evolve_in_worker(run, RawQuantities, run.parameter("population"), run.parameter("crossover"))


class RawQuantities:
    """The genes are the batches of each possible order, and then each possible transfer."""

    def __init__(self, plant: Plant) -> None:
        self.plant, most = plant, variable_bounds(plant)
        offer, warehouse, day = self._order_cells = np.nonzero(most.batches)
        self._orders = Orders.of(offer, day, warehouse, np.ones(len(day)))
        self._needed = plant.requirement.sum(axis=1) + plant.tables.safety_stock.max(axis=1)
        reach = self._needed + plant.tables.transfer_multiple
        most_shipped = np.minimum(most.shipped, reach[:, None, None])
        self._transfer_cells = np.nonzero(most_shipped)
        self.upper = np.append(most.batches[self._order_cells], most_shipped[self._transfer_cells])

        self._committed = batches_by_cell(plant, plant.fixed.orders).sum(axis=1)[offer, day]
        self._fixed_shipped = plant.fixed.transfers.as_array(plant.shape)

    def initial_population(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Random individuals, from doing nothing to buying and trucking twice the need."""
        plant, offer = self.plant, self._orders.offer
        bought, trucked = plant.offers.material[offer], self._transfer_cells[0]
        on_offer = np.bincount(bought, plant.offers.batch_size[offer])[bought]
        eagerness = np.linspace(0, 2, count)[:, None]
        batches = random.poisson(eagerness * self._needed[bought] / on_offer)
        daily = np.maximum(self._needed / plant.days, plant.tables.transfer_multiple)[trucked]
        asked = eagerness * daily * random.random((count, len(trucked)))
        return np.minimum(np.hstack([batches, asked]), self.upper)

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values [individual, axis], and by how much each individual breaks the rules."""
        simulation = self._simulate(genes)
        violation = np.asarray(sum(term.violation(simulation) for term in TERMS))
        if self.plant.rolling is None:
            return axis_values(simulation), violation
        # Expected values are worked out for one plan at a time.
        each = (simulate(self.plant, schedule) for schedule in self._schedules(simulation))
        return np.array(list(map(axis_values, each))), violation

    def decisions(self, genes: np.ndarray) -> list[Schedule]:
        """The plans of these individuals."""
        return self._schedules(self._simulate(genes)) if len(genes) else []

    def _schedules(self, simulation: Simulation) -> list[Schedule]:
        """Each individual's plan, from the simulation of them all."""
        fixed, own = self.plant.fixed, self._orders
        all_batches = simulation.schedule.orders.batches[:, len(fixed.orders) :]
        return [
            fixed
            + Schedule(
                Orders.of(own.offer, own.day, own.warehouse, batches)[batches > 0],
                Transfers.from_array(shipped - self._fixed_shipped),
            )
            for batches, shipped in zip(all_batches, simulation.shipped, strict=True)
        ]

    def _simulate(self, genes: np.ndarray) -> Simulation:
        """Carry out all individuals. A truck takes whole multiples, and no more than is there."""
        plant, fixed, count = self.plant, self.plant.fixed, len(self._orders)
        added = self._within_order_sizes(np.rint(genes[:, :count]))
        batches = np.hstack([np.tile(fixed.orders.batches, (len(genes), 1)), added])
        material, warehouse, on = self._transfer_cells
        multiple = plant.tables.transfer_multiple[material]
        drums = np.floor(genes[:, count:] / np.where(multiple > 0, multiple, 1))
        asked = np.zeros((len(genes), *plant.shape))
        asked[:, material, warehouse, on] = np.where(
            multiple > 0, drums * multiple, genes[:, count:]
        )

        def dispatch(day: int, inventory: Inventory) -> np.ndarray:
            there = inventory.balance - self._fixed_shipped[..., day]
            there = (
                np.inf if plant.tables.ship_ahead else there * (there > plant.tolerance[:, None])
            )
            return np.asarray(np.minimum(asked[..., day], there) + self._fixed_shipped[..., day])

        orders = replace(fixed.orders + self._orders, batches=batches)
        return simulate(plant, Schedule(orders, fixed.transfers), dispatch)

    def _within_order_sizes(self, batches: np.ndarray) -> np.ndarray:
        """Cut each order line down to its maximum, and drop one that is below its minimum."""
        tables, offer = self.plant.tables, self._orders.offer
        least, most = tables.min_batches[offer], tables.max_batches[offer]
        if (least == 1).all() and np.isinf(most).all():
            return batches
        _, line, together = replace(self._orders, batches=batches).lines()
        share = np.clip((most - self._committed) / np.maximum(together[:, line], 1), 0, 1)
        batches = np.floor(batches * share + 1e-9)
        together = replace(self._orders, batches=batches).lines()[2]
        return np.asarray(batches * (together[:, line] + self._committed >= least))
