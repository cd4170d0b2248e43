"""Planning around those of the current plan's orders that no news calls into question."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.selection import needless_weights


def with_held_orders(plant: Plant) -> Plant:
    """The plant with the orders that are to stay locked, and their days closed. Were they only dear
    to change, most new ways to buy a material would be turned down."""
    assert plant.current is not None
    tables, is_held, orders = copy(plant.tables), needless_weights(plant) > 0, plant.current.orders
    tables.can_order = tables.can_order & ~is_held[plant.offers.material]
    held = orders.row[is_held[plant.material_of(orders), orders.day]].tolist()
    return replace(plant, tables=tables, locked_orders=plant.locked_orders | {*held})
