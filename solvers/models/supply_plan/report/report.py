"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

from solvers.core.report import Chart, Figure, Report
from solvers.core.schema import Kind
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.report import charts, tables
from solvers.models.supply_plan.report.tables import SERVICE_LEVEL
from solvers.models.supply_plan.simulation import Simulation

_COSTS = {
    "Materials": "Unit cost of what is bought.",
    "Making": "Unit cost of what is made.",
    "Batches": "Batch cost of every batch.",
    "Holding": "For the stock at the end of each period.",
    "Trips": "Trip cost of every trip.",
    "Distance": "Distance cost of what is moved.",
    "Unmet demand": "The penalty for what is not delivered.",
    "Expansions": "For each level in each period in which it is used.",
    "Recovery": "For each period in which a site is disrupted. No plan can avoid it.",
}
_IMPACTS = {"Production": "Of what is made.", "Transport": "Of what is moved, by its distance."}


def report(chain: SupplyChain, plan: Operations) -> Report:
    """The figures, tables and charts of a plan."""
    sim = Simulation(chain, plan)
    service, costs, impacts = tables.service(sim), tables.costs(sim), tables.impacts(sim)
    capacity = tables.capacity_use(sim)
    pictures = (
        charts.flow_chart(sim),
        charts.batches_by_plant(sim),
        charts.made_by_product(sim),
        charts.stock_chart(sim),
        charts.service_chart(service.frame),
        charts.cost_chart(costs.frame),
        charts.impact_chart(impacts.frame),
        charts.mode_chart(sim),
        charts.capacity_chart(capacity.frame),
    )
    sheets = (
        tables.unmet_demand(sim),
        *tables.disruptions_not_applied(chain),
        *tables.plan_sheets(sim),
        *(service, tables.stock(sim), capacity, tables.trips(sim), tables.mode_use(sim)),
        *(costs, impacts),
    )
    return Report(_figures(sim), sheets, pictures)


def flow_chart(chain: SupplyChain, plan: Operations) -> Chart:
    """The report's network chart alone."""
    return charts.flow_chart(Simulation(chain, plan))


def _figures(sim: Simulation) -> tuple[Figure, ...]:
    """The plan's headline figures, and then its cost and its impact by component."""
    headlines = (
        (SERVICE_LEVEL, sim.service_level(), Kind.SHARE, "All that is delivered ÷ all demand."),
        ("Batches run", sim.batches.sum(), Kind.WHOLE, "At all plants, in all periods."),
        ("Trips made", sim.trips.sum(), Kind.WHOLE, "By all modes, in all periods."),
        ("Expansions", sim.in_use.sum(), Kind.WHOLE, "Each level counts once a period."),
    )
    figures = [
        Figure(label, float(value), kind, help=help, section="The plan", headline=True)
        for label, value, kind, help in headlines
    ]
    for section, kind, parts, helps in (
        ("Cost", Kind.MONEY, sim.costs(), _COSTS),
        ("Impact", Kind.NUMBER, sim.impacts(), _IMPACTS),
    ):
        for name, part in parts.items():
            label = f"{section} of {name.lower()}"
            figures.append(Figure(label, float(part.sum()), kind, "", helps[name], section))
    return tuple(figures)
