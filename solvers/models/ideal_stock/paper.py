"""The paper's method: NSGA-III on one real number a material."""

from __future__ import annotations

import numpy as np

from solvers.core.run import Run
from solvers.engines.evolution.search import evolve_in_worker
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.refusing import has_no_plan
from solvers.models.ideal_stock.search.parts import whole_plans

POPULATION, SPLIT_POPULATION = 200, 2000
DIVISIONS = 12


def search(run: Run) -> None:
    if not has_no_plan(run):
        size = run.parameter("population") or (
            SPLIT_POPULATION if run.data.split_risk else POPULATION
        )
        evolve_in_worker(run, RawTargets, size, run.parameter("crossover"), DIVISIONS)


class RawTargets:
    """A gene is a target less its minimum, and may reach the capacity of its whole location."""

    def __init__(self, site: Site) -> None:
        self._site, materials = site, site.materials
        top = np.minimum(materials.maximum, site.locations.capacity[materials.location])
        self._free = np.flatnonzero(top > materials.minimum)
        self.upper = (top - materials.minimum)[self._free]

    def initial_population(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Uniform, then scaled to fit: unscaled, a location is overfull many times over."""
        site = self._site
        where = site.materials.location[self._free]
        spare = np.maximum(site.locations.capacity - site.stock(site.materials.minimum), 0)
        genes = random.random((count, len(self.upper))) * self.upper
        for row in genes:
            drawn, wanted = np.bincount(where, row, len(spare)), spare * random.random(len(spare))
            row *= np.minimum(wanted[where] / drawn[where], 1)
        return genes

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        site, targets = self._site, self._targets(genes)
        fill = np.array([site.stock(row) for row in targets]) / site.locations.capacity
        return whole_plans(site, targets).values, np.maximum(fill - 1, 0).sum(axis=1)

    def decisions(self, genes: np.ndarray) -> list[np.ndarray]:
        return [row.copy() for row in self._targets(genes)]

    def _targets(self, genes: np.ndarray) -> np.ndarray:
        targets = np.tile(self._site.materials.minimum, (len(genes), 1))
        targets[:, self._free] += genes
        return targets
