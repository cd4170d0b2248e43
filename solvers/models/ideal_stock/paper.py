"""The paper's method: NSGA-III on one real number a material."""

from __future__ import annotations

import numpy as np

from solvers.core.run import Run
from solvers.engines.evolution.search import evolve_in_worker
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.evaluate import end_if_infeasible
from solvers.models.ideal_stock.search.subplans import score_plans

POPULATION = {3: 200, 5: 2000}  # the paper's, by the number of objectives
DIVISIONS = 12  # of the Das-Dennis reference directions


def search(run: Run) -> None:
    """Run the method `paper`, unless the site has no plan."""
    if not end_if_infeasible(run):
        size = run.parameter("population") or POPULATION[len(run.objectives)]
        evolve_in_worker(run, RawTargetGenome, size, run.parameter("crossover"), DIVISIONS)


class RawTargetGenome:
    """A gene is a target less its minimum, and may reach the capacity of its whole location."""

    def __init__(self, site: StorageSite) -> None:
        self._site, materials = site, site.materials
        top = np.minimum(materials.maximum, site.locations.capacity[materials.location])
        self._free = np.flatnonzero(top > materials.minimum)
        self.upper = (top - materials.minimum)[self._free]

    def initial_population(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Random genes [plan, gene] for the first generation, scaled down to fit each location."""
        site = self._site
        where = site.materials.location[self._free]
        spare = site.spare_capacity()
        genes = random.random((count, len(self.upper))) * self.upper
        for row in genes:
            drawn, wanted = np.bincount(where, row, len(spare)), spare * random.random(len(spare))
            row *= np.minimum(wanted[where] / drawn[where], 1)
        return genes

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The objectives [plan, objective], and the capacity violation [plan], of `genes`."""
        site, targets = self._site, self._targets(genes)
        fill = np.array([site.stock(row) for row in targets]) / site.locations.capacity
        return score_plans(site, targets).values, np.maximum(fill - 1, 0).sum(axis=1)

    def decisions(self, genes: np.ndarray) -> list[np.ndarray]:
        """The targets [material] of each row of `genes`, each as an array of its own."""
        return [row.copy() for row in self._targets(genes)]

    def _targets(self, genes: np.ndarray) -> np.ndarray:
        """[plan, material]: the minimums plus `genes` [plan, gene]."""
        targets = np.tile(self._site.materials.minimum, (len(genes), 1))
        targets[:, self._free] += genes
        return targets
