"""Shortages, write-offs and overflow, each with its cause."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import day_name
from solvers.models.replenishment.data import MAIN, NEVER
from solvers.models.replenishment.evaluate import overflow
from solvers.models.replenishment.report.outcome import Outcome, spells
from solvers.models.replenishment.report.shortages import Shortages

NO_MATERIAL = -1


class Alert(NamedTuple):
    title: str
    first: int
    last: int
    material: int
    warehouse: int
    quantity: float
    """At its worst."""
    cost: float
    cause: str


def alerts_table(outcome: Outcome, shortages: Shortages) -> ReportTable:
    plant = outcome.plant
    kinds = (
        _shortages(outcome, shortages),
        _shipped_ahead(outcome),
        _write_offs(outcome),
        _overflows(outcome),
    )
    alerts = [alert for kind in kinds for alert in sorted(kind, key=lambda alert: alert.first)]
    found = pd.DataFrame(alerts, columns=list(Alert._fields))
    material = found["material"].to_numpy(np.int64)

    def where_named(columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        blank = np.array(None)
        return {name: np.where(material < 0, blank, texts) for name, texts in columns.items()}

    frame = pd.DataFrame(
        {
            "Alert": found["title"],
            "From": plant.dates(found["first"].to_numpy()),
            "Until": plant.dates(found["last"].to_numpy()),
            **where_named(outcome.naming(material)),
            "Warehouse": plant.warehouses.name[found["warehouse"].to_numpy(np.int64)],
            "Quantity": found["quantity"].astype(float),
            **where_named(outcome.unit(material)),
            "Cost": found["cost"].astype(float),
            "Cause": found["cause"],
        }
    )
    return ReportTable(
        "Alerts",
        "Shortages, write-offs and overflow. Quantity is that of the worst day, and for overflow "
        "it is space.",
        frame,
        {"Cost": Kind.MONEY},
        "No shortage, write-off or overflow.",
        is_alert=True,
        key_columns=1,
    )


def _shortages(outcome: Outcome, shortages: Shortages) -> Iterator[Alert]:
    plant = outcome.plant

    def why_unavoidable(material: int, first: int, end: int) -> str:
        soonest = shortages.first_delivery[material]
        if soonest == NEVER:
            return "No offer can reach production by the last day."
        if soonest >= end:
            return f"No new order can reach production before {day_name(plant.start + soonest)}."
        return "The suppliers' Maximum batches do not allow enough."

    def why_chosen(material: int, first: int, end: int) -> str:
        if (outcome.stock.usable[material, MAIN + 1 :, first:end] > 0).any():
            return "It is in a support warehouse, and this plan does not truck it in time."
        return "It could come in time. This plan saves the purchase, the truck or the space."

    for title, backlog, why in (
        ("Unavoidable shortage", shortages.unavoidable, why_unavoidable),
        ("Chosen shortage", shortages.chosen, why_chosen),
    ):
        for material, first, end in spells(backlog > 0):
            short = backlog[material, first:end]
            cost = short.sum() * plant.materials.shortage_penalty[material]
            cause = why(material, first, end)
            yield Alert(title, first, end - 1, material, MAIN, short.max(), cost, cause)


def _shipped_ahead(outcome: Outcome) -> Iterator[Alert]:
    plant, cause = outcome.plant, "The warehouse ships what it does not have yet."
    for warehouse in range(MAIN + 1, plant.shape[1]):
        owed = -outcome.stock.usable[:, warehouse]
        penalty = plant.materials.shortage_penalty * plant.warehouses.shortage_factor[warehouse]
        for material, first, end in spells(owed > 0):
            short = owed[material, first:end]
            cost = short.sum() * penalty[material]
            yield Alert(
                "Shipped ahead", first, end - 1, material, warehouse, short.max(), cost, cause
            )


def _write_offs(outcome: Outcome) -> Iterator[Alert]:
    lots = outcome.plant.lots
    fates = {fate.lot: fate for fate in outcome.stock.lot_fates}
    for lot in np.flatnonzero(outcome.lost > 0).tolist():
        material, home, day = lots.material[lot], lots.warehouse[lot], lots.expiry[lot]
        kind = "Order" if lots.is_open_order[lot] else "Lot"
        name = f"{kind} {lots.label[lot]}" if lots.label[lot] else f"The {kind.lower()}"
        if lot in fates:
            parts = [
                (home, fates[lot].at_home, "expires there without being trucked"),
                (MAIN, fates[lot].in_main, "expires before production needs it"),
            ]
        else:
            parts = [(home, outcome.lost[lot], "expires without ever being usable")]
        for warehouse, quantity, fate in parts:
            if quantity > 0:
                cause = f"{name} {fate}."
                yield Alert("Write-off", day, day, material, warehouse, quantity, np.nan, cause)


def _overflows(outcome: Outcome) -> Iterator[Alert]:
    plant, stock = outcome.plant, outcome.stock
    excess = overflow(plant, stock)
    for warehouse, first, end in spells(excess > 0):
        over = excess[warehouse, first:end]
        worst = first + int(over.argmax())
        there = np.maximum(stock.usable[:, warehouse, worst], 0) + stock.held[:, warehouse, worst]
        space = there * plant.materials.space
        cause = (
            f"{_filled_by(outcome, warehouse, first)} On the worst day, "
            f"{plant.materials.code[space.argmax()]} takes the most space: "
            f"{space.max() / space.sum():.0%} of it."
        )
        cost = over.sum() * plant.warehouses.overflow_cost[warehouse]
        yield Alert("Overflow", first, end - 1, NO_MATERIAL, warehouse, over.max(), cost, cause)


def _filled_by(outcome: Outcome, warehouse: int, day: int) -> str:
    """Names the bulkiest of what came on the day."""
    plant, lots, orders = outcome.plant, outcome.plant.lots, outcome.orders
    space = plant.materials.space
    came = lots.quantity * space[lots.material] * (lots.warehouse == warehouse)
    came *= lots.arrival == day
    bought = plant.quantity(orders) * space[plant.offers.material[orders.offer]]
    bought *= (orders.warehouse == warehouse) & (plant.arrival(orders) == day)
    causes = {
        "Opening stock fills it.": came[~lots.is_open_order].sum(),
        "Open orders fill it.": came[lots.is_open_order].sum(),
        "This plan's orders fill it.": bought.sum(),
        "This plan's trucks fill it.": outcome.stock.load[:, day].sum() * (warehouse == MAIN),
    }
    return max(causes, key=causes.__getitem__)
