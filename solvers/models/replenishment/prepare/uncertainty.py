"""How far use and lead times may stray before a later planning run makes that good."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem import lateness, timing
from solvers.models.replenishment.problem.normal import use_factor
from solvers.models.replenishment.problem.order_cycles import cheapest_offers
from solvers.models.replenishment.problem.plant import Plant

LATE_DEVIATIONS = 2
"""A plan has to bridge a lead time and about so many of its deviations."""


def read_demand_deviation(book: Book) -> np.ndarray:
    """[material]: its own Demand deviation, or else the setting."""
    return numbers(book.table("Materials")["Demand deviation"], book.setting("Demand deviation"))


def use_errors(
    plant: Plant, deviation: np.ndarray, review_days: int
) -> tuple[np.ndarray, np.ndarray]:
    """[material, day]: the variance and the mean of the error in use that is not yet made good.

    A run sees the error so far, and its orders take the usual offer's lead time to come. Counting
    on a faster and dearer offer instead thins the buffer, but costs more than that saves.
    """
    usual = cheapest_offers(plant)
    exposed = np.append(days_to_bridge(plant), plant.days)[usual]
    window = np.ceil(exposed + plant.frozen_days + review_days).astype(np.int64)
    mean, variance = use_factor(deviation[:, None])
    return (
        variance * _moving_sums(plant.requirement**2, window),
        (mean - 1) * _moving_sums(plant.requirement, window),
    )


def days_to_bridge(plant: Plant) -> np.ndarray:
    """[offer]: the days from an order to its release, if it is rather late."""
    every = np.arange(len(plant.offers.material))
    waits = timing.release_day(plant, every, timing.due_day(plant, every, 0))
    return np.asarray(waits + LATE_DEVIATIONS * plant.offers.lead_time_deviation)


def lead_time_chances(plant: Plant) -> tuple[np.ndarray, np.ndarray]:
    """`first_lead` and `still_to_come`, as `Rolling` holds them."""
    offers, deviation = plant.offers, np.minimum(plant.offers.lead_time_deviation, plant.days)
    first = np.maximum(offers.lead_time - np.ceil(lateness.EARLIEST * deviation) - 1, -1).astype(
        np.int64
    )
    width = int((offers.lead_time - first + lateness.LATEST * deviation).max(initial=0)) + 2
    lead = first[:, None] + np.arange(width)
    late = lead - offers.lead_time[:, None]
    chances = np.where(lead < 0, 1.0, lateness.later_than(late, deviation[:, None]))
    return first, lateness.without_rare(chances)


def offers_of_open_orders(plant: Plant) -> np.ndarray:
    """[lot]: an open order's offer from its supplier. With no supplier named it is the material's
    cheapest, and otherwise -1."""
    offers, lots, cheapest = plant.offers, plant.lots, cheapest_offers(plant)
    best_last = np.lexsort([-offers.unit_price, offers.valid_until >= 0, offers.approved]).tolist()
    sold = {(offers.material[each], offers.supplier[each]): each for each in best_last}
    found = [
        sold.get((material, supplier), -1) if supplier else cheapest[material]
        for material, supplier in zip(lots.material, lots.supplier, strict=True)
    ]
    return np.where(lots.is_open_order, np.array(found, np.int64), -1)


def _moving_sums(amounts: np.ndarray, window: np.ndarray) -> np.ndarray:
    """[material, day]: the sum over the day and those before it, `window` [material] in all."""
    so_far = np.cumsum(np.pad(amounts, ((0, 0), (1, 0))), axis=1)
    first = np.maximum(np.arange(1, so_far.shape[1]) - window[:, None], 0)
    return np.asarray(so_far[:, 1:] - np.take_along_axis(so_far, first, axis=1))
