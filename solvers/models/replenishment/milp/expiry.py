"""Earliest expiry first, as the constraints of a linear model."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.timing import expiry_day


def expired_stock(
    plant: Plant,
    model: LinearModel,
    units: np.ndarray,
    most_stock: np.ndarray,
    on_hand: Expression,
    short: Expression,
    shipped: Expression,
    purchases: Expression,
) -> Expression:
    """[material, warehouse, day]: what expires of usable stock, given a plan's variables.

    `purchases` is what orders release, and `most_stock` [material] bounds any warehouse's stock.
    A group is all of a material that expires by one date. Whatever leaves a warehouse comes out
    of a group until that is empty, which is the same as earliest expiry first.
    """
    lots, day, ship_ahead = plant.lots, np.arange(plant.days), plant.tables.ship_ahead
    dated = np.flatnonzero(lots.usable & (lots.expiry < plant.days))
    each = np.arange(plant.shape[0])[:, None]
    expiry = expiry_day(plant.materials, each, day - plant.materials.release_days[each])
    most_bought = model.upper_bound(purchases)
    bought, on = np.nonzero(most_bought.any(axis=1) & (expiry < plant.days))
    material, date = np.unique(
        [np.r_[lots.material[dated], bought], np.r_[lots.expiry[dated], expiry[bought, on]]], axis=1
    )
    group, lot = np.nonzero(
        (lots.material[dated] == material[:, None]) & (lots.expiry[dated] <= date[:, None])
    )
    lot, shape = dated[lot], (len(material), *plant.shape[1:])
    of_lots = spread(shape, (group, lots.warehouse[lot], lots.release[lot]), lots.quantity[lot])
    in_group = (expiry[material] <= date[:, None])[:, None]
    released = purchases[material] * in_group + of_lots
    most = np.cumsum(of_lots + most_bought[material] * in_group, axis=2)
    most[:, MAIN] = most.sum(axis=1)
    most = np.minimum(most, most_stock[material, None, None])
    most *= day <= date[:, None, None]

    unit, warehouse = units[material], np.arange(plant.shape[1])[:, None]
    left = model.variables(shape, 0, most, unit=unit)  # before the day's write-off
    expired = (left * (day == date[:, None, None])).spread(
        plant.shape, material[:, None, None], warehouse, day
    )

    def positive_part(amount: Expression, where: np.ndarray) -> Expression:
        return model.positive_part("Expiry", amount * where, exact=True, unit=unit, most=most)

    # A backlog takes from the lots first, so it must not be overstated.
    perishable = np.zeros(plant.shape, dtype=bool)
    np.logical_or.at(perishable, material, np.roll(most > 0, -1, axis=2))
    perishable[:, MAIN + 1 :] &= ship_ahead
    model.complementary("Expiry", on_hand, short, perishable)
    backlog = (short * perishable).previous()[material]

    there = (left - expired[material]).previous() + released - backlog
    in_support, in_main = (most > 0) & (warehouse != MAIN), (most > 0) & (warehouse == MAIN)
    loadable = positive_part(there, in_support) if ship_ahead else there * in_support
    trucked = (loadable - left * in_support).sum(axis=1)
    unused = there + (trucked - plant.requirement[material])[:, None]
    stays = (loadable - shipped[material]) * in_support + unused * in_main
    model.require("Expiry", left == positive_part(stays, most > 0), most > 0)
    return expired
