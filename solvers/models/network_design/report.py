"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import ALL_PERIODS, Chart, ChartKind, Figure, Mark, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.siting import reporting
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.overview import overview_of
from solvers.models.common.siting.reporting import SERVICE, CapacityUse
from solvers.models.common.siting.tables import plan_frames
from solvers.models.common.siting.today import today_of
from solvers.models.network_design.accounts import accounts
from solvers.models.network_design.data import Network
from solvers.models.network_design.model import NetworkDesign
from solvers.models.network_design.schema import CHOSEN_KINDS, KINDS, SCHEMA
from solvers.models.network_design.simulation import Simulation

MODEL = NetworkDesign()
_COSTS = {
    "Sites": "The fixed cost of the open sites.",
    "Materials": "What suppliers' rates come to.",
    "Setups": "For each lot.",
    "Production": "For the units made.",
    "Transport": "From plants to customers, directly or through depots.",
    "Holding": "For closing stock.",
}


def plan_tables(network: Network, plan: SitePlan) -> dict[str, pd.DataFrame]:
    """The plan as the sheets Open sites, Output and Shipments."""
    return plan_frames(network, plan, "Item")


def overview(network: Network, plan: SitePlan) -> Report:
    """The figures of a plan, and its tables of sites, costs and service against today's."""
    return _overview(Simulation(network, plan))


def report(network: Network, plan: SitePlan) -> Report:
    """The figures, tables and charts of a plan."""
    sim = Simulation(network, plan)
    brief, running = _overview(sim), sim.running_costs()
    periods, usages = network.step_columns["Period"], _capacity_uses(sim)
    tables = (
        *brief.tables,
        reporting.site_table(network, plan, sim.shipped.sum(axis=(1, 2))),
        *reporting.plan_sheets(SCHEMA, network, plan, "Item"),
        reporting.capacity_table(usages, network.step_columns),
        _stock_table(sim),
    )
    by_period = pd.DataFrame({"Period": periods, **running})
    charts = (
        flow_chart(network, plan),
        _service_chart(sim, periods),
        reporting.capacity_chart(usages, periods, "Period"),
        reporting.cost_chart(brief.figures, "Cost"),
        Chart("Cost by period", ChartKind.BARS, by_period, "Period", tuple(running), "Cost"),
        *brief.charts,
    )
    shown = tuple(chart for chart in charts if chart.sites is not None or len(chart.frame))
    return replace(brief, tables=reporting.place_alert(_shortage_table(sim), tables), charts=shown)


def flow_chart(network: Network, plan: SitePlan) -> Chart:
    """The plan's network diagram, with today's beside it where there is one."""
    today = today_of(MODEL, network)
    before = _flow_chart(Simulation(network, today.plan)) if today else None
    return replace(_flow_chart(Simulation(network, plan)), today=before)


def _overview(sim: Simulation) -> Report:
    """What the siting models report alike, with this model's own figures."""
    network, own = sim.network, accounts(sim.network, sim.plan)
    costs = reporting.fixed_costs(own) | {n: part.sum() for n, part in sim.running_costs().items()}
    sites = reporting.site_figures(network, sim.plan, CHOSEN_KINDS[::-1])
    later = (*sites, *reporting.cost_figures(costs, _COSTS))
    return overview_of(own, today_of(MODEL, network), _service_figures(sim), later)


def _service_figures(sim: Simulation) -> list[Figure]:
    """The shares of demand delivered and on time, and the units lost and left waiting."""
    demand = sim.network.demand
    on_time = np.minimum(sim.delivered, demand).sum()
    shares = (
        ("Demand delivered", sim.delivered.sum(), "By the end of the last period.", True),
        ("Delivered on time", on_time, "Counting each period's own demand first.", False),
    )
    units = (
        ("Lost demand", sim.lost.sum(), "Over all periods."),
        ("Backorders left", sim.backorder[..., -1].sum(), "After the last period."),
    )
    total = demand.sum()
    fractions = [round_significant(part / total) if total else 1.0 for _, part, *_ in shares]
    return [
        Figure(label, fraction, Kind.SHARE, "", help, SERVICE, top)
        for (label, _, help, top), fraction in zip(shares, fractions, strict=True)
    ] + [
        Figure(label, round_significant(value), Kind.NUMBER, "units", help, SERVICE)
        for label, value, help in units
    ]


def _shortage_table(sim: Simulation) -> ReportTable:
    """The alert table Shortages: a row for each customer, product and period that is short."""
    frame = reporting.cell_rows(
        sim.network,
        sim.unmet > 0,
        ("Customer", "Product"),
        Demand=sim.network.demand,
        Due=sim.due,
        Delivered=sim.delivered,
        Backorder=sim.backorder,
        Lost=sim.lost,
    )
    help = "Where a customer gets less than is due, which is its demand and its last backorder."
    return ReportTable(
        "Shortages", help, frame, {"Period": Kind.WHOLE}, "All demand is met on time.", True, 3
    )


def _stock_table(sim: Simulation) -> ReportTable:
    """The table Stock plan: each stock's opening, movements and closing, by period."""
    frame = reporting.cell_rows(
        sim.network,
        sim.fullest > sim.network.tolerance,
        ("Site", "Item"),
        Opening=sim.opening,
        Received=sim.received,
        Made=sim.made,
        Used=sim.used,
        Shipped=sim.shipped,
        Closing=sim.closing,
    )
    help = "How each stock at a plant or a depot moves."
    return ReportTable(
        "Stock plan", help, frame, {"Period": Kind.WHOLE}, "Nothing is stocked.", key_columns=3
    )


def _capacity_uses(sim: Simulation) -> list[CapacityUse]:
    """The use of production, storage, throughput and lanes, at the sites that are open."""
    network, opened = sim.network, sim.plan.open
    sites, items, lanes = network.sites.name, network.items.name, network.transport.lanes
    makes, working = network.production.routes, network.candidates.working(opened)
    most = network.production.maximum_lot
    at = opened[makes.origin]
    site, item = np.nonzero(network.stores & opened[:, None])
    lots, stock = (sim.lots[at], most[at]), (sim.fullest[site, item], network.capacity[site, item])
    usages = [
        CapacityUse("Production", sites[makes.origin[at]], items[makes.item[at]], *lots),
        CapacityUse("Storage", sites[site], items[item], *stock),
        reporting.throughput_use(network, sim.plan, sim.shipped),
    ]
    limited = np.isfinite(network.transport.capacity).any(axis=1) & working[lanes.origin]
    for end in KINDS[1:]:
        own = (network.sites.are(end) & working)[lanes.destination] & limited
        names = sites[lanes.origin[own]] + " to " + sites[lanes.destination[own]]
        room = network.transport.capacity[own]
        usages.append(CapacityUse(f"Lanes to {end}s", names, None, sim.loads[own], room))
    return usages


def _flow_chart(sim: Simulation) -> Chart:
    """The network diagram of all periods and of each, with closed and short sites marked."""
    network, loads, unmet = sim.network, sim.loads, sim.unmet.sum(axis=1)
    views = [ALL_PERIODS, *(f"Period {period + 1}" for period in range(network.periods))]
    missing = sim.lost.sum(axis=(1, 2)) + sim.backorder[..., -1].sum(axis=1)
    short = np.column_stack([missing, unmet])
    marks = {Mark.CLOSED: (network.candidates.are & ~sim.plan.open)[:, None], Mark.SHORT: short > 0}
    notes = reporting.shortage_notes(short)
    flows = np.column_stack([loads.sum(axis=1), loads])
    wanted, lanes = network.demand.sum(axis=1), network.transport.lanes
    demand = np.column_stack([wanted.sum(axis=1), wanted])
    return flow_diagram(network.sites, KINDS, lanes, "Period", views, flows, marks, notes, demand)


def _service_chart(sim: Simulation, periods: np.ndarray) -> Chart:
    """Stacked bars of the units delivered, backordered and lost by period, against demand."""
    parts = {"Delivered": sim.delivered, "Backorder": sim.backorder, "Lost": sim.lost}
    columns = {name: each.sum(axis=(0, 1)) for name, each in parts.items()}
    demand = sim.network.demand.sum(axis=(0, 1))
    frame = pd.DataFrame({"Period": periods, **columns, "Demand": demand})
    title = "Deliveries and backorders"
    return Chart(title, ChartKind.BARS, frame, "Period", (*parts,), "Units", ("Demand",))
