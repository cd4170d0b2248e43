"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

import numpy as np

from solvers.core.report import Report
from solvers.models.replenishment.analysis.report.alerts import alerts_table
from solvers.models.replenishment.analysis.report.beyond_horizon import beyond_table
from solvers.models.replenishment.analysis.report.buying_tables import (
    budget_tables,
    purchase_orders_table,
)
from solvers.models.replenishment.analysis.report.changes import changes_table
from solvers.models.replenishment.analysis.report.charts import charts
from solvers.models.replenishment.analysis.report.figures import figures
from solvers.models.replenishment.analysis.report.open_orders import open_orders_table
from solvers.models.replenishment.analysis.report.plan_sheets import (
    orders_table,
    transfers_table,
    trucks_table,
)
from solvers.models.replenishment.analysis.report.shortages import (
    Shortages,
    at_risk_table,
    rows_at_risk,
)
from solvers.models.replenishment.analysis.report.stock_tables import ledger_table, stock_plan_table
from solvers.models.replenishment.analysis.report.today import today_table
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant


def report(plant: Plant, schedule: Schedule) -> Report:
    """The key figures, tables and charts of one plan."""
    plan = SimulatedPlan(plant, schedule)
    plant = plan.plant
    shortages, orders = Shortages(plan), orders_table(plan)
    lacking, places = rows_at_risk(plan)
    tables = [
        today_table(plan, orders.frame),
        alerts_table(plan, shortages),
        at_risk_table(plan, lacking, places),
        open_orders_table(plan),
        *([] if plant.current is None else [changes_table(plan, plant.current.orders)]),
        purchase_orders_table(plan),
        *budget_tables(plan),
        orders,
        transfers_table(plan),
        trucks_table(plan),
        beyond_table(plan),
        stock_plan_table(plan),
        ledger_table(plan),
    ]
    at_risk = len(np.unique(plant.needs.production_row[lacking]))
    return Report(figures(plan, shortages, at_risk), tuple(tables), charts(plan))
