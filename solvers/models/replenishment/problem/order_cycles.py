"""Rough figures on how a material is usually bought, from before there is a plan."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import UsedBy


def order_fees(plant: Plant) -> np.ndarray:
    """[offer]: what a line pays beside its goods, if it is alone on its purchase order."""
    fees = plant.tables.line_fee.copy()
    for resource in plant.tables.resources.values():
        if resource.used_by is UsedBy.ORDERS:
            fees += np.append(resource.block_price.rate, 0.0)[resource.offer_row]
    return fees


def cheapest_offers(plant: Plant) -> np.ndarray:
    """[material]: of its offers that can be ordered, the one with the lowest price, or -1."""
    offers, cheapest = plant.offers, np.full(plant.shape[0], -1)
    usable = np.flatnonzero(offers.approved & (offers.valid_until >= 0))
    dearest_first = usable[np.lexsort([-offers.lead_time[usable], -offers.unit_price[usable]])]
    cheapest[offers.material[dearest_first]] = dearest_first
    return cheapest


def daily_use(plant: Plant) -> np.ndarray:
    """[material]: its mean requirement a day, up to the last one in the workbook."""
    needs = plant.needs
    return np.asarray(
        np.bincount(needs.material, needs.quantity, plant.shape[0]) / (needs.day.max(initial=0) + 1)
    )


def economic_and_least_cycles(plant: Plant) -> tuple[np.ndarray, np.ndarray]:
    """[material]: the days that its economic order quantity lasts, and its smallest order."""
    offer, use = cheapest_offers(plant), np.maximum(daily_use(plant), 1e-30)
    fee = np.append(order_fees(plant), 0.0)[offer]
    smallest = np.append(plant.tables.min_batches * plant.offers.batch_size, 0.0)[offer]
    economic = np.sqrt(2 * fee / np.maximum(least_holding_rate(plant) * use, 1e-30))
    return economic, smallest / use


def order_cycles(plant: Plant) -> np.ndarray:
    """[material]: the longer of those two, within its Shelf life."""
    longer = np.maximum(*economic_and_least_cycles(plant))
    return np.asarray(np.minimum(longer, plant.materials.shelf_life))
