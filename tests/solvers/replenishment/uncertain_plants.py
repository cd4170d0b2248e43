"""The small random plants under rolling planning, with late deliveries and uncertain use."""

import numpy as np

from tests.solvers.replenishment.pasts import with_history
from tests.solvers.replenishment.plants import day, prepared
from tests.solvers.replenishment.random_plants import random_book


def uncertain_plant(seed, learned=False):
    """Its horizon ends before its requirements do. Every third has a Service level in place of its
    penalties, and every fourth has overdue open orders. Deviations are typed, or `learned`."""
    book, random = random_book(seed), np.random.default_rng([seed, 3])
    offers, materials, coming = (
        book.table(name).copy() for name in ("Offers", "Materials", "Open orders")
    )
    deviations = {name: random.choice([0.4, 1.0, 2.0]) for name in ("Mill", "Farm")}
    offers["Lead time deviation"] = offers["Supplier"].map(deviations)
    if seed % 3 == 0:
        materials["Shortage penalty"] = np.nan
    if seed % 4 == 0:
        coming["Arrival date"] = [day(-int(random.integers(1, 6))) for _ in coming.index]
    settings = {
        "Planning": "rolling",
        "Days": book.setting("Days") - int(random.integers(0, 2)),
        "Demand deviation": random.choice([0, 0.1, 0.4]),
        "Review days": int(random.integers(1, 4)),
        "Service level": 0.95,
    }
    tables = {"Offers": offers, "Materials": materials, "Open orders": coming}
    book = book.changed(settings, tables)
    return prepared(with_history(book, seed) if learned else book)
