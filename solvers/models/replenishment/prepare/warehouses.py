"""The warehouses, main first, and the hard limit on their space."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.frames import numbers, texts
from solvers.models.replenishment.data import Plant, Warehouses
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import carry_out


def read_warehouses(book: Book, problems: Problems) -> Warehouses | None:
    frame = book.table("Warehouses")
    is_main = (frame["Role"] == "main").to_numpy(dtype=bool)
    mains = np.flatnonzero(is_main)
    if not len(mains):
        problems.error(
            book.place("Warehouses", 0 if len(frame) else None, "Role"),
            "no warehouse is main. Give the role main to the one from which production draws.",
        )
        return None
    for row in mains[1:]:
        problems.error(
            book.place("Warehouses", int(row), "Role"),
            f"{frame['Warehouse'][mains[0]]} is the main warehouse already. Make one of the two "
            "support.",
        )
    frame = frame.iloc[np.argsort(~is_main, kind="stable")]
    receives = [
        (index > 0 or len(frame) == 1) if answer is None else answer
        for index, answer in enumerate(frame["Receives deliveries"])
    ]
    return Warehouses(
        name=texts(frame["Warehouse"]),
        capacity=numbers(frame["Capacity"], np.inf),
        holding_cost=numbers(frame["Holding cost"], 0),
        overflow_cost=numbers(frame["Overflow cost"], 0),
        truck_cost=numbers(frame["Truck cost"], 0),
        most_trucks=numbers(frame["Most trucks a day"], np.inf),
        shortage_factor=numbers(frame["Shortage factor"], 1),
        distance=numbers(frame["Distance"], np.nan),
        receives=np.array(receives, dtype=bool),
    )


def space_limit(book: Book, plant: Plant, problems: Problems) -> np.ndarray:
    """[warehouse, day]. It is never below what doing nothing holds, so some plan always fits."""
    limit = (1 + plant.overflow_allowance) * plant.warehouses.capacity[:, None]
    anyway = carry_out(plant, Schedule.empty()).space
    over = anyway > limit * (1 + 1e-9)
    names = book.table("Warehouses")["Warehouse"].tolist()
    for warehouse in np.flatnonzero(over.any(axis=1)):
        name, day = plant.warehouses.name[warehouse], int(over[warehouse].argmax())
        problems.warn(
            book.place("Warehouses", names.index(name), "Capacity"),
            f"stock and open orders alone fill {name} past its limit of "
            f"{amount(limit[warehouse, 0])} on {counted(int(over[warehouse].sum()), 'day')}, "
            f"first with {amount(anyway[warehouse, day])} on {day_name(plant.start + day)}. What "
            "they hold is the limit on those days. Check the capacity and Space per unit.",
        )
    return np.maximum(limit, anyway)
