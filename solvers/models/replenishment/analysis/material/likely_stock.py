"""The range in which one material's stock is likely to lie, by the stress test's draws."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.models.replenishment.analysis.material.supply import MaterialSupply
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.declarations import RUNS
from solvers.models.replenishment.problem.simulate import carry_out

TAIL = 0.1
"""The share of the replays that lie below the range, and the share that lie above it."""
MEANING = "Likely: 8 in 10 replays with late deliveries and uncertain use, and no new plan."


def likely_stock(book: Book, supply: MaterialSupply) -> np.ndarray:
    """[low or high, day of the horizon]: the balance, with the warehouses counted as one."""
    plant, material, runs = supply.plant, supply.material, RUNS.default
    sampler = ScenarioSampler(book, plant, runs, seed=0, material=material)
    orders = supply.orders[supply.orders.day < plant.horizon]
    came = sampler.deliveries(orders, sampler.arrivals(orders), slice(None))
    usable, *_ = carry_out(
        replace(came, material=came.material * 0, warehouse=came.warehouse * 0),
        np.zeros((1, 1, plant.horizon)),
        sampler.requirements(sampler.demand_draws(), runs),
        plant.tolerance[[material]],
    )
    return np.asarray(np.quantile(usable[:, 0, 0], [TAIL, 1 - TAIL], axis=0))
