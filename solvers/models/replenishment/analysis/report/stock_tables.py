"""Stock by material and day, with the days across the top."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plant import MAIN


def stock_plan_table(plan: SimulatedPlan) -> ReportTable:
    """The table Stock plan: each material's closing stock in each warehouse."""
    plant, stock = plan.plant, plan.stock
    levels = np.stack([stock.usable, stock.held], axis=2)
    shown = np.count_nonzero(levels, axis=3) > 0
    shown[:, MAIN, 0] = True
    material, warehouse, is_held = np.nonzero(shown)
    labels = {"Warehouse": plant.warehouses.name[warehouse]}
    if is_held.any():
        labels["Status"] = np.array(["usable", "on hold"], object)[is_held]
    help = (
        "Each day's closing stock in each warehouse. Below zero is a backlog. Stock on hold is "
        "blocked or not yet released."
    )
    return _by_day(plan, "Stock plan", help, material, labels, levels[shown])


def ledger_table(plan: SimulatedPlan) -> ReportTable:
    """The table Ledger: each material's opening stock, receipts, use, write-offs and close."""
    plant, stock, orders, lots = plan.plant, plan.stock, plan.orders, plan.plant.lots
    came = stock.deliveries
    is_new = np.append(lots.is_open_order, np.ones(len(orders), bool))
    on_hand = np.bincount(came.material, came.quantity * ~is_new, plant.shape[0])
    held = stock.held.sum(axis=1)
    closing = plan.balance + plan.backlog + held
    always = {
        "Opening stock": np.column_stack([on_hand, closing[:, :-1]]),
        "Receipts": came[is_new].by_day(plant.shape, came.arrival[is_new]).sum(axis=1),
        "Use": plant.requirement - np.diff(plan.backlog, axis=1, prepend=0),
        "Write-offs": stock.written_off.sum(axis=1),
        "Closing stock": closing,
    }
    lines = always | {"Of which on hold": held, "Backlog": plan.backlog}
    values = np.stack(list(lines.values()), axis=1)
    noise = plant.tolerance[:, None, None]
    values[(values <= noise) & (values >= -noise)] = 0.0
    shown = np.count_nonzero(values, axis=2) > 0
    shown[:, : len(always)] = True
    material, line = np.nonzero(shown)
    help = "Each material over all warehouses: opening stock + receipts − use − write-offs."
    labels = {"Line": np.array(list(lines), object)[line]}
    return _by_day(plan, "Ledger", help, material, labels, values[shown])


def _by_day(
    plan: SimulatedPlan,
    name: str,
    help: str,
    material: np.ndarray,
    labels: dict[str, np.ndarray],
    values: np.ndarray,
) -> ReportTable:
    """A table of `values` [row, day], whose rows begin with their material and these labels."""
    keys = pd.DataFrame(plan.material_columns(material) | plan.unit_column(material) | labels)
    dates = (plan.plant.start + np.arange(plan.plant.days)).tolist()
    days = pd.DataFrame(values, columns=pd.Index(dates, object), copy=False)
    return ReportTable(name, help, pd.concat([keys, days], axis=1), key_columns=keys.shape[1])
