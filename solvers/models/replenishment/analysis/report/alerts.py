"""Shortages, write-offs and overflow, each with its cause."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import amount, day_name
from solvers.models.replenishment.analysis.report.service import Service
from solvers.models.replenishment.analysis.report.shortage_causes import ShortageCauses
from solvers.models.replenishment.analysis.report.shortages import Shortages
from solvers.models.replenishment.analysis.report.significance import (
    AT_STAKE,
    WITHIN_WEIGHING,
    Trivia,
    worth_a_call,
)
from solvers.models.replenishment.analysis.report.view import (
    SimulatedPlan,
    supplier_label,
    without_noise,
)
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import spells
from solvers.models.replenishment.problem.plant import MAIN

NO_MATERIAL = -1
STOPS_PRODUCTION = UNAVOIDABLE, CHOSEN, SERVICE_MISSED = (
    "Unavoidable shortage",
    "Chosen shortage",
    "Service level missed",
)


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
    at_stake: float = np.nan
    """The money that ranks it, where the plan is charged no `cost` for it."""


def alerts_table(plan: SimulatedPlan, shortages: Shortages, service: Service | None) -> ReportTable:
    """The table Alerts: each spell of shortage, shipping ahead or overflow, and each write-off."""
    plant = plan.plant
    kinds = (
        _shortage_alerts(plan, shortages),
        _service_alerts(plan, service) if service else (),
        _shipped_ahead_alerts(plan),
        _notable_write_offs(plan),
        _overflow_alerts(plan),
        _unneeded_order_alerts(plan),
    )
    alerts = [alert for kind in kinds for alert in sorted(kind, key=lambda alert: alert.first)]
    found = pd.DataFrame(alerts, columns=list(Alert._fields))
    found["at_stake"] = found["cost"].astype(float).fillna(found["at_stake"].astype(float))
    found = found.sort_values("at_stake", ascending=False, kind="stable", ignore_index=True)
    material = found["material"].to_numpy(np.int64)

    def where_named(columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The same columns, blank in the alerts that concern no one material."""
        blank = np.array(None)
        return {name: np.where(material < 0, blank, texts) for name, texts in columns.items()}

    frame = pd.DataFrame(
        {
            "Alert": found["title"],
            "From": plant.dates(found["first"].to_numpy()),
            "Until": plant.dates(found["last"].to_numpy()),
            **where_named(plan.material_columns(material)),
            "Warehouse": plant.warehouses.name[found["warehouse"].to_numpy(np.int64)],
            "Quantity": without_noise(found["quantity"].to_numpy(float)),
            **where_named(plan.unit_column(material)),
            "Cost": found["cost"].astype(float),
            AT_STAKE: found["at_stake"],
            "Cause": found["cause"],
        }
    )
    return ReportTable(
        "Alerts",
        "Shortages, write-offs and overflow, but for trivial amounts, with the most money first. "
        "Quantity is that of the worst day, and for overflow it is space. At stake is the Cost, "
        "or else the value of the goods, or the shortage cost to expect.",
        frame,
        {"Cost": Kind.MONEY, AT_STAKE: Kind.MONEY},
        "No shortage, write-off or overflow.",
        is_alert=True,
        key_columns=1,
    )


def _shortage_alerts(plan: SimulatedPlan, shortages: Shortages) -> Iterator[Alert]:
    """An alert for each spell of unavoidable, and of chosen, shortage, with its cause."""
    plant, causes = plan.plant, ShortageCauses(plan, shortages.supply)
    for title, backlog, why in (
        (UNAVOIDABLE, shortages.unavoidable, causes.unavoidable),
        (CHOSEN, shortages.chosen, causes.chosen),
    ):
        for material, first, end in spells((backlog > 0) & ~shortages.is_trivial):
            short = backlog[material, first:end]
            cost = short.sum() * plant.tables.shortage_penalty[material]
            cause = why(material, first, end)
            yield Alert(title, first, end - 1, material, MAIN, short.max(), cost, cause)


def _service_alerts(plan: SimulatedPlan, service: Service) -> Iterator[Alert]:
    """An alert for each material that misses its Service level on the days that orders reach."""
    for material in np.flatnonzero(service.is_missed).tolist():
        days = np.flatnonzero(service.is_reached[material])
        chances = service.chance[material, days]
        cause = (
            f"It can expect {service.in_reach[material]:.1%}, against a Service level of "
            f"{amount(100 * service.floor[material])}%. The riskiest day is "
            f"{day_name(plan.plant.start + days[chances.argmax()])}, with a chance of "
            f"{chances.max():.0%} of being short."
        )
        risk = service.shortage_cost[material]
        yield Alert(SERVICE_MISSED, days[0], days[-1], material, MAIN, np.nan, np.nan, cause, risk)


def _shipped_ahead_alerts(plan: SimulatedPlan) -> Iterator[Alert]:
    """An alert for each spell in which a support warehouse is below zero."""
    plant, cause = plan.plant, "The warehouse ships what it does not have yet."
    for warehouse in range(MAIN + 1, plant.shape[1]):
        owed = -plan.stock.usable[:, warehouse]
        penalty = plant.tables.shortage_penalty * plant.tables.ship_ahead_factor[warehouse]
        for material, first, end in spells(owed > 0):
            short = owed[material, first:end]
            cost = short.sum() * penalty[material]
            yield Alert(
                "Shipped ahead", first, end - 1, material, warehouse, short.max(), cost, cause
            )


def _notable_write_offs(plan: SimulatedPlan) -> Iterator[Alert]:
    """The write-offs of stock, open orders and new orders that are not trivial."""
    trivia, unit_cost = Trivia(plan.plant), plan.plant.tables.unit_cost
    for alert in (*_write_off_alerts(plan), *_expired_purchase_alerts(plan)):
        value = alert.quantity * unit_cost[alert.material]
        if not trivia.includes(alert.material, alert.quantity, value):
            yield alert._replace(at_stake=value)


def _write_off_alerts(plan: SimulatedPlan) -> Iterator[Alert]:
    """An alert for each lot and warehouse in which some of it expires."""
    lots = plan.plant.lots
    for lot in np.flatnonzero(plan.lost > 0).tolist():
        material, home, day = lots.material[lot], lots.warehouse[lot], lots.expiry[lot]
        kind = "Order" if lots.is_open_order[lot] else "Lot"
        name = f"{kind} {lots.label[lot]}" if lots.label[lot] else f"The {kind.lower()}"
        if lots.usable[lot]:
            left = plan.stock.remainders[lot]
            parts = [
                (home, left[MAIN + 1 :].sum(), "expires there without being trucked"),
                (MAIN, left[MAIN], "expires before production needs it"),
            ]
        else:
            parts = [(home, plan.lost[lot], "expires without ever being usable")]
        for warehouse, quantity, fate in parts:
            if quantity > 0:
                cause = f"{name} {fate}."
                yield Alert("Write-off", day, day, material, warehouse, quantity, np.nan, cause)


def _expired_purchase_alerts(plan: SimulatedPlan) -> Iterator[Alert]:
    """An alert for each order and warehouse in which some of it passes its Shelf life."""
    plant, orders, came = plan.plant, plan.orders, plan.stock.deliveries
    for order in np.flatnonzero(plan.order_losses > 0).tolist():
        lot = len(plant.lots.quantity) + order
        material, day, left = came.material[lot], came.expiry[lot], plan.stock.remainders[lot]
        name = (
            f"The order from {supplier_label(plant, orders.offer[order])} of "
            f"{day_name(plant.start + orders.day[order])}"
        )
        for warehouse in np.flatnonzero(left).tolist():
            fate = "before production needs it" if warehouse == MAIN else "there, untrucked"
            cause = f"{name} passes its Shelf life {fate}."
            yield Alert("Write-off", day, day, material, warehouse, left[warehouse], np.nan, cause)


def _unneeded_order_alerts(plan: SimulatedPlan) -> Iterator[Alert]:
    """An alert for each order, not locked or frozen, that is released after the last day and comes
    from a supplier with a minimum or free freight. A rolling plan looks past that day itself."""
    plant, orders = plan.plant, plan.orders
    if plan.whole.plant.rolling:
        return
    fills = np.zeros(len(orders), bool)
    for resource in plant.tables.resources.values():
        if resource.minimum.any() or np.isfinite(resource.waived_from).any():
            fills |= resource.offer_row[orders.offer] >= 0
    release = timing.releases(plant, orders)
    is_free = ~np.isin(orders.row, plant.fixed.orders.row)
    for order in np.flatnonzero(fills & is_free & (release >= plant.days)).tolist():
        row, day = orders[np.array([order])], int(orders.day[order])
        cause = (
            f"The order from {supplier_label(plant, orders.offer[order])} is usable only on "
            f"{day_name(plant.start + release[order])}, after the last day. Inside the plan it "
            "only counts towards a minimum or free freight. Check that it is needed later, or "
            "raise Days."
        )
        material, quantity = plant.material_of(row)[0], plant.quantity(row)[0]
        title, cost = "No need in the plan", plan.order_costs[order]
        yield Alert(title, day, day, material, row.warehouse[0], quantity, np.nan, cause, cost)


def _overflow_alerts(plan: SimulatedPlan) -> Iterator[Alert]:
    """An alert for each spell in which a warehouse is past its capacity."""
    plant, stock = plan.plant, plan.stock
    excess, overrun = (
        plant.tables.space.excess(stock.space),
        plant.tables.space.overrun(stock.space),
    )
    for warehouse, first, end in spells(excess > 0):
        over = excess[warehouse, first:end]
        worst = first + int(over.argmax())
        cost = over.sum() * plant.tables.space.excess_price.rate[warehouse]
        is_slight = over.max() < WITHIN_WEIGHING * stock.space[warehouse, worst]
        # Past its hard limit, however slightly, the plan breaks a rule.
        if is_slight and cost < worth_a_call(plant) and not overrun[warehouse, first:end].any():
            continue
        there = np.maximum(stock.usable[:, warehouse, worst], 0) + stock.held[:, warehouse, worst]
        space = there * plant.materials.space
        cause = (
            f"{_overflow_cause(plan, warehouse, first)} On the worst day, "
            f"{plant.materials.code[space.argmax()]} takes the most space: "
            f"{space.max() / space.sum():.0%} of it."
        )
        yield Alert("Overflow", first, end - 1, NO_MATERIAL, warehouse, over.max(), cost, cause)


def _overflow_cause(plan: SimulatedPlan, warehouse: int, day: int) -> str:
    """A sentence that names the bulkiest of what came into the warehouse on the day."""
    plant, lots, orders = plan.plant, plan.plant.lots, plan.orders
    space = plant.materials.space
    came = lots.quantity * space[lots.material] * (lots.warehouse == warehouse)
    came *= lots.arrival == day
    bought = plant.quantity(orders) * space[plant.material_of(orders)]
    bought *= (orders.warehouse == warehouse) & (timing.arrivals(plant, orders) == day)
    causes = {
        "Opening stock fills it.": came[~lots.is_open_order].sum(),
        "Open orders fill it.": came[lots.is_open_order].sum(),
        "This plan's orders fill it.": bought.sum(),
        "This plan's trucks fill it.": plan.stock.load[:, day].sum() * (warehouse == MAIN),
    }
    return max(causes, key=causes.__getitem__)
