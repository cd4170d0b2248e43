"""Open orders to expedite, defer or cancel. No two are put off on the same spare stock."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, first_day
from solvers.models.replenishment.problem.plant import MAIN, NEVER

EXPEDITE, DEFER, CANCEL = "Expedite", "Defer", "Cancel"
EARLY_DAYS = 7
"""An open order is worth deferring only if it comes more than a week before its need."""


class Advice(NamedTuple):
    action: str
    lot: int
    needed_on: int
    reason: str


def open_orders_table(plan: SimulatedPlan) -> ReportTable:
    """The table Open orders to chase, with those to expedite first."""
    plant, lots = plan.plant, plan.plant.lots
    coming = np.flatnonzero(lots.is_open_order & (lots.quantity > 0))
    coming = coming[np.argsort(lots.release[coming], kind="stable")]
    advice = [
        each
        for material in np.unique(lots.material[coming]).tolist()
        for each in _advise(plan, material, coming[lots.material[coming] == material].tolist())
    ]
    advice.sort(key=lambda each: ((EXPEDITE, DEFER, CANCEL).index(each.action), each.needed_on))
    lot = np.array([each.lot for each in advice], np.int64)
    need, material = np.array([each.needed_on for each in advice], np.int64), lots.material[lot]
    frame = pd.DataFrame(
        {
            "Action": np.array([each.action for each in advice], object),
            "Reference": lots.label[lot],
            **plan.supplier_columns(lots.supplier[lot]),
            **plan.material_columns(material),
            "Quantity": lots.quantity[lot],
            **plan.unit_column(material),
            "Warehouse": plant.warehouses.name[lots.warehouse[lot]],
            "Arrival date": plant.dates(lots.arrival[lot]),
            "Need date": plan.dates(need),
            "Slack": np.where(need < NEVER, need - lots.release[lot], np.nan),
            "Reason": np.array([each.reason for each in advice], object),
        }
    )
    return ReportTable(
        "Open orders to chase",
        "Orders already placed that come too late, more than a week early, or are not needed.",
        frame,
        {"Slack": Kind.WHOLE},
        "No open order needs a call to its supplier.",
        is_alert=True,
        key_columns=2,
    )


def _advise(plan: SimulatedPlan, material: int, coming: list[int]) -> Iterator[Advice]:
    """The advice on one material's open orders, which `coming` lists by their release."""
    plant, lots, day = plan.plant, plan.plant.lots, np.arange(plan.plant.days)
    noise, balance = plant.tolerance[material], plan.balance[material]

    others, brought_forward = [], np.zeros(plant.days)
    for lot in coming:
        if not lots.usable[lot]:
            yield Advice(CANCEL, lot, NEVER, "It expires before it can be used.")
            continue
        # While another warehouse has the material, only a delivery to the plant itself helps.
        short = plan.backlog[material] if lots.warehouse[lot] == MAIN else -balance
        before = day < lots.release[lot]
        need = int(first_day(before & (short - brought_forward > noise)))
        if need < NEVER:
            brought_forward += lots.quantity[lot] * before
            yield Advice(EXPEDITE, lot, need, "Production is short before it can be used.")
        else:
            others.append(lot)

    # The latest first, so that of two orders for one need it is the later that goes.
    spare = balance - plant.tables.safety_stock[material]
    for lot in reversed(others):
        release = lots.release[lot]
        gives = lots.quantity[lot] * (day >= release)
        gives -= plan.lost[lot] * (day >= lots.expiry[lot])
        need = int(first_day((gives > noise) & (spare - gives < -noise)))
        if release >= plant.days:
            if not _needed_later(plan, material, spare[-1]):
                yield Advice(CANCEL, lot, NEVER, "It comes after the last day, for no known need.")
        elif need == NEVER:
            spare = spare - gives
            reason = "It is not needed by the last day"
            reason += ", only after it." if _needed_later(plan, material, spare[-1]) else "."
            yield Advice(CANCEL, lot, NEVER, reason)
        elif need - release > EARLY_DAYS:
            spare = spare - gives * (day < need)
            yield Advice(DEFER, lot, need, "Stock lasts until then, safety stock included.")


def _needed_later(plan: SimulatedPlan, material: int, left: float) -> bool:
    """Whether the needs after the last day are more than what is `left` of the material then."""
    plant, needs = plan.plant, plan.plant.needs
    later = needs.quantity[(needs.material == material) & (needs.day >= plant.days)].sum()
    return bool(later - left > plant.tolerance[material])
