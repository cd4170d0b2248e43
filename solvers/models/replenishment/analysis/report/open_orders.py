"""The table of open orders that are worth a call to their supplier."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.advice import Adviser
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, without_noise
from solvers.models.replenishment.problem.plant import NEVER


def open_orders_table(plan: SimulatedPlan) -> ReportTable:
    """The table Open orders to chase, with the most money first."""
    plant, lots = plan.plant, plan.whole.plant.lots
    advice = sorted(Adviser(plan.whole), key=lambda each: (-each.saving, each.needed_on))
    lot = np.array([each.lot for each in advice], np.int64)
    need, material = np.array([each.needed_on for each in advice], np.int64), lots.material[lot]
    frame = pd.DataFrame(
        {
            "Action": np.array([each.action for each in advice], object),
            "Reference": lots.label[lot],
            "Saving": np.round(np.array([each.saving for each in advice], float), 2),
            **plan.supplier_columns(lots.supplier[lot]),
            **plan.material_columns(material),
            "Quantity": without_noise(lots.quantity[lot]),
            **plan.unit_column(material),
            "Warehouse": plant.warehouses.name[lots.warehouse[lot]],
            "Arrival date": plant.dates(np.where(lots.due < 0, lots.due, lots.arrival)[lot]),
            "Need date": plan.dates(need),
            "Slack": np.where(need < NEVER, need - lots.release[lot], np.nan),
            "Reason": np.array([each.reason for each in advice], object),
        }
    )
    return ReportTable(
        "Open orders to chase",
        "Orders already placed that are overdue, come too late or far too early, or are not "
        "needed. The plan counts on none of these savings: enter what you agree, and plan again.",
        frame,
        {"Saving": Kind.MONEY, "Slack": Kind.WHOLE},
        "No open order needs a call to its supplier.",
        is_alert=True,
        key_columns=2,
    )
