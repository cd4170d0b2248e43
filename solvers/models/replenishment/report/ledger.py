"""Stock by material and day, with the days across the top."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.deliveries import Deliveries
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.schedule import spread


def stock_plan_table(outcome: Outcome) -> ReportTable:
    plant, stock = outcome.plant, outcome.stock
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
    return _by_day(outcome, "Stock plan", help, material, labels, levels[shown])


def ledger_table(outcome: Outcome) -> ReportTable:
    plant, stock, orders, lots = outcome.plant, outcome.stock, outcome.orders, outcome.plant.lots
    came = Deliveries.of(plant, orders)
    is_new = np.append(lots.is_open_order, np.ones(len(orders), bool))
    receipts = spread(
        plant.shape, came.material, came.warehouse, came.arrival, came.quantity * is_new
    )
    on_hand = np.bincount(came.material, came.quantity * ~is_new, plant.shape[0])
    held = stock.held.sum(axis=1)
    closing = outcome.balance + outcome.backlog + held
    always = {
        "Opening stock": np.column_stack([on_hand, closing[:, :-1]]),
        "Receipts": receipts.sum(axis=1),
        "Use": plant.requirement - np.diff(outcome.backlog, axis=1, prepend=0),
        "Write-offs": stock.written_off.sum(axis=1),
        "Closing stock": closing,
    }
    lines = always | {"Of which on hold": held, "Backlog": outcome.backlog}
    values = np.stack(list(lines.values()), axis=1)
    values[np.abs(values) <= plant.tolerance[:, None, None]] = 0.0
    shown = np.count_nonzero(values, axis=2) > 0
    shown[:, : len(always)] = True
    material, line = np.nonzero(shown)
    help = "Each material over all warehouses: opening stock + receipts − use − write-offs."
    labels = {"Line": np.array(list(lines), object)[line]}
    return _by_day(outcome, "Ledger", help, material, labels, values[shown])


def _by_day(
    outcome: Outcome,
    name: str,
    help: str,
    material: np.ndarray,
    labels: dict[str, np.ndarray],
    values: np.ndarray,
) -> ReportTable:
    keys = pd.DataFrame(outcome.naming(material) | outcome.unit(material) | labels)
    dates = (outcome.plant.start + np.arange(outcome.plant.days)).tolist()
    frame = pd.concat([keys, pd.DataFrame(values, columns=pd.Index(dates, object))], axis=1)
    return ReportTable(name, help, frame, key_columns=keys.shape[1])
