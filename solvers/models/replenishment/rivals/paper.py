"""The method `paper`: NSGA-II whose genes are the batches and the transfers themselves.

The paper does not say how it starts or how it meets rules that it does not have, so both are
settled in its favour. Genes that could never help are left out, the first generation buys about
what is needed, and quantities are trimmed to the rules.
"""

from __future__ import annotations

import numpy as np

from solvers.core.run import Run
from solvers.engines.evolution.search import evolve_in_worker
from solvers.models.replenishment.ceilings import batches_by_cell, ceilings
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rivals.generation import Generation, by_material, sum_by
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers, spread


def search(run: Run) -> None:
    evolve_in_worker(run, RawQuantities, run.parameter("population"), run.parameter("crossover"))


class RawQuantities:
    """The genes are the batches of each possible order, and then each possible transfer."""

    def __init__(self, plant: Plant) -> None:
        self.plant, most = plant, ceilings(plant)
        offer, warehouse, day = self._order_cells = np.nonzero(most.batches)
        self._orders = Orders.of(offer, day, warehouse, np.ones(len(day)))
        self._needed = plant.requirement.sum(axis=1) + plant.safety_stock.max(axis=1)
        reach = self._needed + plant.materials.transfer_multiple
        most_shipped = np.minimum(most.shipped, reach[:, None, None])
        self._transfer_cells = np.nonzero(most_shipped)
        self.upper = np.append(most.batches[self._order_cells], most_shipped[self._transfer_cells])

        occasions, self._occasion = np.unique(offer * plant.days + day, return_inverse=True)
        self._offer_of_occasion = occasions // plant.days
        self._committed = batches_by_cell(plant, plant.fixed.orders).sum(axis=1).ravel()[occasions]
        self._fixed_shipped = plant.fixed.transfers.as_array(plant.shape)

    def initial_population(self, count: int, random: np.random.Generator) -> np.ndarray:
        """From doing nothing to buying and trucking twice the need, at random."""
        plant, offer = self.plant, self._orders.offer
        bought, trucked = plant.offers.material[offer], self._transfer_cells[0]
        on_offer = np.bincount(bought, plant.offers.batch_size[offer])[bought]
        eagerness = np.linspace(0, 2, count)[:, None]
        batches = random.poisson(eagerness * self._needed[bought] / on_offer)
        daily = np.maximum(self._needed / plant.days, plant.materials.transfer_multiple)[trucked]
        asked = eagerness * daily * random.random((count, len(trucked)))
        return np.minimum(np.hstack([batches, asked]), self.upper)

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        generation = self._carried_out(genes)
        return generation.costs(), generation.violation()

    def decisions(self, genes: np.ndarray) -> list[Schedule]:
        if not len(genes):
            return []
        generation, own = self._carried_out(genes), self._orders
        all_batches = generation.batches[:, len(self.plant.fixed.orders) :]
        return [
            self.plant.fixed
            + Schedule(
                Orders.of(own.offer, own.day, own.warehouse, batches)[batches > 0],
                Transfers.from_array(shipped - self._fixed_shipped),
            )
            for batches, shipped in zip(all_batches, generation.shipped, strict=True)
        ]

    def _carried_out(self, genes: np.ndarray) -> Generation:
        plant, fixed = self.plant, self.plant.fixed.orders
        orders = fixed + self._orders
        added = self._within_order_sizes(np.rint(genes[:, : len(self._orders)]))
        batches = np.hstack([np.tile(fixed.batches, (len(genes), 1)), added])
        released = by_material(plant, orders, batches, plant.release(orders))
        asked = np.zeros(released.shape)
        material, warehouse, day = self._transfer_cells
        asked[:, material, warehouse, day] = genes[:, len(self._orders) :]
        return Generation(plant, orders, batches, released, self._loaded(asked, released))

    def _within_order_sizes(self, batches: np.ndarray) -> np.ndarray:
        """Cut an order down to its maximum, and drop one that is below its minimum."""
        offers, own = self.plant.offers, self._offer_of_occasion
        least, most = offers.minimum_batches[own], offers.maximum_batches[own]
        if (least == 1).all() and np.isinf(most).all():
            return batches
        together = sum_by(self._occasion, batches, len(own))
        share = np.clip((most - self._committed) / np.maximum(together, 1), 0, 1)
        batches = np.floor(batches * share[:, self._occasion] + 1e-9)
        enough = sum_by(self._occasion, batches, len(own)) + self._committed >= least
        return batches * enough[:, self._occasion]

    def _loaded(self, asked: np.ndarray, released: np.ndarray) -> np.ndarray:
        """A truck takes whole multiples of what is asked, and no more than is there."""
        plant, lots = self.plant, self.plant.lots
        multiple = plant.materials.transfer_multiple[:, None, None]
        drums = np.floor(asked / np.where(multiple > 0, multiple, 1))
        shipped = np.where(multiple > 0, drums * multiple, asked)
        if not plant.ship_ahead:
            came = np.cumsum(released + plant.lots_released - self._fixed_shipped, axis=3)
            dated = lots.quantity * lots.usable
            expiring = spread(plant.shape, lots.material, lots.warehouse, lots.expiry, dated)
            gone_by = np.cumsum(expiring - self._fixed_shipped, axis=2)
            gone = np.zeros(asked.shape[:3])
            for day in range(plant.days):
                there = came[..., day] - gone
                there[there <= plant.tolerance[:, None]] = 0.0
                shipped[..., day] = np.minimum(shipped[..., day], there)
                gone = np.maximum(gone + shipped[..., day], gone_by[..., day])
        return shipped + self._fixed_shipped
