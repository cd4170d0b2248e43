"""MRP's master data: where each material is stored, and which offer serves a need on which day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.order_cycles import daily_use, order_fees
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant

FILLED_SHARE, MAIN_FILLED_SHARE = 0.85, 0.5
"""The share of a capacity that mean stock may take. The main warehouse also takes the trucks."""
STALE_DAYS = 14
"""An offer that would have to deliver so many days too early is the last resort."""


class Choices(NamedTuple):
    """What one planning run can buy. Days count from its morning."""

    offer: np.ndarray
    """[material, day]: the best offer that is in time for that day, or -1."""
    soonest: np.ndarray
    usual_from: np.ndarray
    """[material]: the first day that any offer can reach, and that its usual one can. Or NEVER."""


class Sourcing:
    """Days count from the plant's start."""

    def __init__(self, plant: Plant, mean_stock: np.ndarray) -> None:
        """`mean_stock` [material] is what the warehouses must find room for."""
        self._plant, offers, day = plant, plant.offers, np.arange(plant.days)
        every = np.arange(len(offers.material))
        self.home = _homes(plant, mean_stock)
        """[material]: the warehouse that its orders go to."""
        self.reach = timing.reach_table(plant, every)[every, self.home[offers.material]]
        """[offer, order day]: when production can draw it, or NEVER."""
        self.latest = np.full(self.reach.shape, -1)
        """[offer, day]: the last day to order for it, or -1."""
        offer, placed = np.nonzero(self.reach < plant.days)
        np.maximum.at(self.latest, (offer, self.reach[offer, placed]), placed)
        self.latest = np.maximum.accumulate(self.latest, axis=1)
        allowed = np.where(self.reach < plant.days, day, plant.days - 1)
        self.next_order = np.minimum.accumulate(allowed[:, ::-1], axis=1)[:, ::-1]
        """[offer, day]: the first day from then on to order, or else the very last."""
        self._by_cost = np.argsort(_cost_of_a_unit(plant), kind="stable")

    def choices(self, today: int, first: int, days: int) -> Choices:
        """For so many days from `today`, where orders can be placed from day `first` on."""
        plant, offer, day = self._plant, self._by_cost, today + np.arange(days)
        count, material, rank = len(offer), plant.offers.material[offer], np.arange(len(offer))
        latest = self.latest[offer, today : today + days]
        is_stale = day - self.reach[offer[:, None], latest] > STALE_DAYS
        best = np.full((plant.shape[0], days), 2 * count)
        ranks = np.where(latest >= first, rank[:, None] + count * is_stale, 2 * count)
        np.minimum.at(best, material, ranks)
        chosen = np.r_[offer, offer, -1][best]
        soonest = np.where((chosen >= 0).any(axis=1), (chosen >= 0).argmax(axis=1), NEVER)

        placed = self.next_order[offer, first]
        reach, is_on_sale = self.reach[offer, placed], placed < first + STALE_DAYS
        usual = np.full(plant.shape[0], count)
        np.minimum.at(usual, material[is_on_sale], rank[is_on_sale])
        return Choices(chosen, soonest, np.maximum(np.r_[reach - today, 0][usual], soonest))


def _cost_of_a_unit(plant: Plant) -> np.ndarray:
    """[offer]: with its fees, holding and waste, if it is bought in its most economic lots."""
    offers, tables, material = plant.offers, plant.tables, plant.offers.material[:, None]
    use, every = np.maximum(daily_use(plant), 1e-30)[material], np.arange(len(material))[:, None]
    size, lasts = offers.batch_size[:, None], np.array([1, 7, 14, 28, 56])
    least, most = tables.min_batches[:, None], np.maximum(tables.max_batches[:, None], 1)
    batches = np.clip(np.ceil(use * lasts / size), least, most)
    paid = batches * offers.batch_price(every, batches) + order_fees(plant)[:, None]
    used = np.minimum(batches * size, use * (plant.materials.shelf_life[material] + 1))
    cost = paid / used + least_holding_rate(plant)[material] * used / use / 2
    return np.asarray(cost.min(axis=1))


def _homes(plant: Plant, mean_stock: np.ndarray) -> np.ndarray:
    """[material]: the cheapest warehouse with room. Those that lose most elsewhere choose first."""
    tables, size = plant.tables, plant.materials.space
    needed, flow = mean_stock * size, daily_use(plant) * size
    is_main = np.arange(plant.shape[1]) == MAIN
    # A truck of unlimited size is taken to carry a day's use of all materials.
    load = min(tables.truck_capacity, max(flow.sum(), 1e-30))
    cost = np.outer(needed, tables.space.use_price.rate)
    cost += np.outer(flow, tables.trucks.block_price.rate * ~is_main / load)
    allowed = tables.may_store & (timing.truck_days(plant).any(axis=1) | is_main)
    room = tables.space.capacity[:, 0] * np.where(is_main, MAIN_FILLED_SHARE, FILLED_SHARE)
    regret = np.where(allowed.sum(axis=1) > 1, np.ptp(cost, axis=1) / (needed + 1e-30), np.inf)
    home = np.zeros(plant.shape[0], np.int64)
    for each in np.argsort(-regret, kind="stable").tolist():
        lacking = np.maximum(needed[each] - room, 0)
        home[each] = np.lexsort([cost[each], lacking, ~allowed[each]])[0]
        room[home[each]] -= needed[each]
    return home
