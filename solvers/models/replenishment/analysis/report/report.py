"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

import numpy as np

from solvers.core.report import Report
from solvers.models.replenishment.analysis.report.alerts import alerts_table
from solvers.models.replenishment.analysis.report.attention import attention_table
from solvers.models.replenishment.analysis.report.avoidable import (
    Comparison,
    avoidable_table,
    mrp_figures,
)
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
from solvers.models.replenishment.analysis.report.reliability import reliability
from solvers.models.replenishment.analysis.report.service import Service, service_table
from solvers.models.replenishment.analysis.report.shortages import (
    Shortages,
    at_risk_table,
    rows_at_risk,
)
from solvers.models.replenishment.analysis.report.stock_tables import ledger_table, stock_plan_table
from solvers.models.replenishment.analysis.report.today import (
    do_today_table,
    orders_today_table,
    trucks_today_tables,
)
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant


def report(plant: Plant, schedule: Schedule) -> Report:
    """The key figures, tables and charts of one plan."""
    mrp_figures(plant)  # First, so that its simulation and the plan's are never held together.
    plan = SimulatedPlan(plant, schedule)
    shortages, orders, comparison = Shortages(plan), orders_table(plan), Comparison(plan)
    service, current = Service(plan) if plant.rolling else None, plan.plant.current
    lacking, places = rows_at_risk(plan, shortages)
    calling = (
        alerts_table(plan, shortages, service),
        at_risk_table(plan, lacking, places),
        open_orders_table(plan),
    )
    changes = None if current is None else changes_table(plan, current.before(plant.horizon).orders)
    supplier_tables, supplier_charts = reliability(plan)
    today, trucks = orders_today_table(plan, orders.frame), trucks_today_tables(plan)
    tables = [
        today,
        *trucks,
        attention_table(plan.plant, *calling, changes),
        *calling,
        *filter(None, [changes]),
        purchase_orders_table(plan),
        *budget_tables(plan),
        orders,
        transfers_table(plan),
        trucks_table(plan),
        # A rolling plan has placed the orders that later requirements call for.
        beyond_table(plan) if service is None else service_table(plan, service),
        *supplier_tables,
        avoidable_table(comparison),
        stock_plan_table(plan),
        ledger_table(plan),
        do_today_table(plan, today, trucks),
    ]
    at_risk = len(np.unique(plan.plant.needs.production_row[lacking]))
    drawn = (*charts(plan, service), *supplier_charts)
    return Report(figures(plan, shortages, comparison, at_risk), tuple(tables), drawn)
