"""The needs that one order serves, where supplies are used in the order of their release."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.deliveries import Deliveries
from solvers.models.replenishment.report.outcome import Outcome


def served_by(outcome: Outcome, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Entries of `Needs` by date, those past the horizon included, and what each takes of it."""
    plant, lots, needs = outcome.plant, outcome.plant.lots, outcome.plant.needs
    supplies, own = Deliveries.of(plant, outcome.orders), len(lots.quantity) + order
    material, quantity = supplies.material[own], supplies.quantity.copy()
    quantity[: len(lots.quantity)] = (lots.quantity - outcome.lost) * lots.usable
    queue = np.flatnonzero(supplies.material == material)
    queue = queue[np.argsort(supplies.release[queue], kind="stable")]
    before = quantity[queue[: queue.tolist().index(own)]].sum()

    entries = np.flatnonzero((needs.material == material) & (needs.day >= 0))
    entries = entries[np.lexsort([needs.production_row[entries], needs.day[entries]])]
    covered = np.clip(np.cumsum(needs.quantity[entries]) - before, 0, quantity[own])
    taken = np.diff(covered, prepend=0.0)
    real = taken > plant.tolerance[material]
    return entries[real], taken[real]
