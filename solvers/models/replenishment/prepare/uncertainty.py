"""How far use and lead times may stray before a later planning run makes that good."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem import lateness, timing
from solvers.models.replenishment.problem.order_cycles import cheapest_offers
from solvers.models.replenishment.problem.plant import Plant, Use

LATE_DEVIATIONS = 2
"""A plan has to bridge a lead time and about so many of its deviations."""
TAIL_SCORE = 2.33
"""A skewed error in use is planned for as the normal one that agrees with it at this score."""


def read_demand_deviation(book: Book) -> np.ndarray:
    """[material]: its own Demand deviation, or else the setting."""
    return numbers(book.table("Materials")["Demand deviation"], book.setting("Demand deviation"))


def use_errors(plant: Plant, use: Use, review_days: int) -> tuple[np.ndarray, ...]:
    """`use_spread`, `use_variance` and `extra_use`, as `Rolling` holds them.

    A run sees the error so far, and its orders take the usual offer's lead time to come. Counting
    on a faster and dearer offer instead thins the buffer, but costs more than that saves.
    """
    usual = cheapest_offers(plant)
    exposed = np.append(days_to_bridge(plant), plant.days)[usual]
    window = np.ceil(exposed + plant.frozen_days + review_days).astype(np.int64)
    spread = use.variance * _widening(plant, use, np.minimum(window, plant.days))
    return (
        spread,
        spread[:, None] * _moving_sums(plant.requirement**2, window),
        (use.mean[:, None] - 1) * _moving_sums(plant.requirement, window),
    )


def _widening(plant: Plant, use: Use, window: np.ndarray) -> np.ndarray:
    """[material]: how many times the variance of independent normal errors it takes to match a sum
    over `window` days, whose errors last, share a doubtful mean, and are skewed."""
    need = plant.requirement
    density = need.sum(axis=1) ** 2 / np.maximum(plant.days * (need**2).sum(axis=1), 1e-300)
    lag = np.arange(1, window.max())
    shared = np.minimum(use.doubt / np.maximum(use.variance, 1e-300), 1)[:, None]
    correlation = shared + (1 - shared) * use.persistence[:, None] ** lag
    pairs = 2 * density[:, None] * np.maximum(1 - lag / window[:, None], 0)
    widening = 1 + (pairs * correlation).sum(axis=1)
    # The Cornish-Fisher expansion, with the skewness of a sum of so many independent needs.
    skewness = np.clip(use.skewness, 0, 4) / np.sqrt(np.maximum(density * window / widening, 1))
    return np.asarray(widening * (1 + skewness * (TAIL_SCORE - 1 / TAIL_SCORE) / 6) ** 2)


def days_to_bridge(plant: Plant) -> np.ndarray:
    """[offer]: the days from an order to its release, if it is rather late."""
    every = np.arange(len(plant.offers.material))
    waits = timing.release_day(plant, every, timing.due_day(plant, every, 0))
    return np.asarray(waits + LATE_DEVIATIONS * plant.offers.lead_time_deviation)


def lead_time_chances(plant: Plant) -> tuple[np.ndarray, np.ndarray]:
    """`first_lead` and `still_to_come`, as `Rolling` holds them."""
    lead_time, every = plant.offers.lead_time, np.arange(len(plant.offers.material))
    earliest = np.minimum(plant.lateness.at(every, -lateness.EARLIEST), 0)
    latest = np.clip(plant.lateness.at(every, lateness.LATEST), 0, plant.days)
    first = np.maximum(lead_time + np.floor(earliest) - 1, -1).astype(np.int64)
    lead = first[:, None] + np.arange(int((lead_time - first + latest).max(initial=0)) + 2)
    chances = lateness.later_than(plant.lateness, every, lead - lead_time[:, None])
    chances[lead < 0], chances[:, -1] = 1.0, 0.0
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
