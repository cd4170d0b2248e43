"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

from solvers.core.report import Report
from solvers.models.supply_plan.data import Chain
from solvers.models.supply_plan.ledger import Ledger
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.report import charts, tables
from solvers.models.supply_plan.report.figures import figures


def report(chain: Chain, plan: Operations) -> Report:
    ledger = Ledger(chain, plan)
    service, costs, impacts = tables.service(ledger), tables.costs(ledger), tables.impacts(ledger)
    capacity = tables.capacity_use(ledger)
    pictures = (
        charts.flows(ledger),
        charts.batches_by_plant(ledger),
        charts.made_by_product(ledger),
        charts.stock(ledger),
        charts.service(service.frame),
        charts.costs(costs.frame),
        charts.impacts(impacts.frame),
        charts.modes(ledger),
        charts.capacity(capacity.frame),
    )
    sheets = (
        tables.unmet_demand(ledger),
        *tables.plan_sheets(ledger),
        *(service, tables.stock(ledger), capacity, tables.trips(ledger), tables.mode_use(ledger)),
        *(costs, impacts),
    )
    return Report(figures(ledger), sheets, pictures)
