"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

import numpy as np

from solvers.core.report import Report
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.report.alerts import alerts_table
from solvers.models.replenishment.report.beyond import beyond_table
from solvers.models.replenishment.report.changes import changes_table
from solvers.models.replenishment.report.charts import charts
from solvers.models.replenishment.report.chasing import chasing_table
from solvers.models.replenishment.report.figures import figures
from solvers.models.replenishment.report.ledger import ledger_table, stock_plan_table
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.report.plan_sheets import (
    orders_table,
    transfers_table,
    trucks_table,
)
from solvers.models.replenishment.report.shortages import Shortages, at_risk_table, rows_at_risk
from solvers.models.replenishment.report.today import today_table
from solvers.models.replenishment.schedule import Schedule


def report(plant: Plant, schedule: Schedule) -> Report:
    outcome = Outcome(plant, schedule)
    shortages, orders = Shortages(outcome), orders_table(outcome)
    lacking, places = rows_at_risk(outcome)
    tables = [
        today_table(outcome, orders.frame),
        alerts_table(outcome, shortages),
        at_risk_table(outcome, lacking, places),
        chasing_table(outcome),
        *([] if plant.current is None else [changes_table(outcome, plant.current.orders)]),
        orders,
        transfers_table(outcome),
        trucks_table(outcome),
        beyond_table(outcome),
        stock_plan_table(outcome),
        ledger_table(outcome),
    ]
    at_risk = len(np.unique(plant.needs.production_row[lacking]))
    return Report(figures(outcome, shortages, at_risk), tuple(tables), charts(outcome))
