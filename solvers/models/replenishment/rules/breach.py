"""Names the row that breaks a rule."""

from __future__ import annotations

from solvers.core.plan import BrokenRule
from solvers.core.wording import day_name
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.schedule import Orders, Transfers


def by_order(rule: str, plant: Plant, orders: Orders, index: int, fault: str) -> BrokenRule:
    offer, row = orders.offer[index], int(orders.row[index])
    message = (
        f"The order of {plant.materials.code[plant.offers.material[offer]]} from "
        f"{plant.offers.supplier[offer]} on {day_name(plant.start + orders.day[index])}"
        f"{_cell(plant, 'Orders', row)} {fault}"
    )
    return BrokenRule(rule, message, "Orders", row if row >= 0 else None)


def by_transfer(
    rule: str, plant: Plant, transfers: Transfers, index: int, fault: str
) -> BrokenRule:
    row = int(transfers.row[index])
    message = (
        f"The transfer of {plant.materials.code[transfers.material[index]]} from "
        f"{plant.warehouses.name[transfers.warehouse[index]]} on "
        f"{day_name(plant.start + transfers.day[index])}{_cell(plant, 'Transfers', row)} {fault}"
    )
    return BrokenRule(rule, message, "Transfers", row if row >= 0 else None)


def _cell(plant: Plant, table: str, row: int) -> str:
    """No search can mend a locked or frozen row, so the planner must find it."""
    cell = plant.fixed_cells.get((table, row))
    return f" ({cell})" if cell else ""
