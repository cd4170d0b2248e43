"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, Mark, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import WAREHOUSE
from solvers.models.common.siting import reporting
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.overview import overview_of
from solvers.models.common.siting.reporting import CapacityUse
from solvers.models.common.siting.tables import plan_frames
from solvers.models.common.siting.today import today_of
from solvers.models.scenario_network.accounts import accounts
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.evaluate import COST, OBJECTIVES, SATISFACTION
from solvers.models.scenario_network.model import ScenarioNetwork
from solvers.models.scenario_network.schema import KINDS, SCHEMA, STORING_KINDS
from solvers.models.scenario_network.simulation import Simulation
from solvers.models.scenario_network.tree import ROOT, ScenarioTree

MODEL = ScenarioNetwork()
_COSTS = {
    "Warehouses": "The fixed cost of the open ones.",
    "Production": "Expected, for the units made.",
    "Transport": "Expected, on all lanes.",
    "Handling": "Expected, for the units that come in.",
    "Holding": "Expected, on the mean of opening and closing stock.",
}


def plan_tables(data: ScenarioData, plan: SitePlan) -> dict[str, pd.DataFrame]:
    """The plan as the sheets Open sites, Output and Shipments."""
    return plan_frames(data, plan, "Product")


def overview(data: ScenarioData, plan: SitePlan) -> Report:
    """The figures of a plan, and its tables of sites, costs and service against today's."""
    sim = Simulation(data, plan)
    return _overview(sim, _path_table(sim))


def report(data: ScenarioData, plan: SitePlan) -> Report:
    """The figures, tables and charts of a plan."""
    sim, tree = Simulation(data, plan), data.tree
    paths, usages = _path_table(sim), _capacity_uses(sim)
    brief, shipped = _overview(sim, paths), sim.outflow.sum(axis=1) @ tree.weight
    tables = (
        paths,
        *brief.tables,
        reporting.site_table(data, plan, shipped),
        *reporting.plan_sheets(SCHEMA, data, plan, "Product"),
        reporting.capacity_table(usages, data.step_columns),
        _stock_table(sim),
    )
    charts = (
        flow_chart(data, plan),
        _tree_chart(sim),
        _service_chart(sim),
        reporting.capacity_chart(usages, _node_labels(tree), "Scenario"),
        reporting.cost_chart(brief.figures, "Expected cost"),
        Chart("Cost by path", ChartKind.BARS, paths.frame, "Path", ("Total cost",), "Cost"),
        *brief.charts,
    )
    return replace(brief, tables=reporting.place_alert(_shortage_table(sim), tables), charts=charts)


def flow_chart(data: ScenarioData, plan: SitePlan) -> Chart:
    """The plan's network diagram, with today's beside it where there is one."""
    today = today_of(MODEL, data)
    before = _flow_chart(Simulation(data, today.plan)) if today else None
    return replace(_flow_chart(Simulation(data, plan)), today=before)


def _overview(sim: Simulation, paths: ReportTable) -> Report:
    """What the siting models report alike, with this model's own figures."""
    data, own = sim.data, accounts(sim.data, sim.plan)
    running = {name: float(part @ data.tree.weight) for name, part in sim.weekly_costs().items()}
    later = (
        *reporting.site_figures(data, sim.plan, [WAREHOUSE]),
        *_worst_cases(paths.frame),
        *reporting.cost_figures(reporting.fixed_costs(own) | running, _COSTS),
    )
    return overview_of(own, today_of(MODEL, data), later=later)


def _node_labels(tree: ScenarioTree) -> list[str]:
    """A short label for each node, such as "2: High"."""
    return [
        f"{period + 1}: {name}" for period, name in zip(tree.period, tree.scenario, strict=True)
    ]


def _path_table(sim: Simulation) -> ReportTable:
    """The objectives along each path from the first period to the last, with its probability."""
    tree, paths = sim.data.tree, sim.data.tree.paths()
    on_path = [np.isin(np.arange(len(tree)), path) for path in paths]
    values = np.array([sim.objectives(tree.weeks * nodes) for nodes in on_path])
    frame = pd.DataFrame(
        {
            "Path": tree.path_names(),
            "Probability": tree.probability[paths[:, -1]],
            **{
                objective.name: [round_significant(value) for value in column]
                for objective, column in zip(OBJECTIVES, values.T, strict=True)
            },
        }
    )
    return ReportTable(
        "Paths",
        "Each objective if things go this one way. Weighted by probability, they give the plan's.",
        frame,
        {"Probability": Kind.SHARE} | {objective.name: objective.kind for objective in OBJECTIVES},
        key_columns=1,
    )


def _worst_cases(paths: pd.DataFrame) -> list[Figure]:
    """The figures of the dearest and of the worst-served row of `paths`."""
    cost, served = (paths[OBJECTIVES[axis].name] for axis in (COST, SATISFACTION))
    cases = (
        ("Dearest path", cost, cost.idxmax(), Kind.MONEY),
        ("Worst-served path", served, served.idxmin(), Kind.SHARE),
    )
    return [
        Figure(label, values[row], kind, "", f"{paths['Path'][row]}.", "If things go badly", True)
        for label, values, row, kind in cases
    ]


def _shortage_table(sim: Simulation) -> ReportTable:
    """The alert table Shortages: a row for each customer, product and node that is short."""
    amounts = {"Demand": sim.data.demand, "Delivered": sim.delivered, "Unmet": sim.unmet}
    frame = reporting.cell_rows(sim.data, sim.unmet > 0, ("Customer", "Product"), **amounts)
    help, none = "Where a customer gets less than it wants, per week.", "All demand is met."
    return ReportTable("Shortages", help, frame, {"Period": Kind.WHOLE}, none, True, 4)


def _stock_table(sim: Simulation) -> ReportTable:
    """The table Stock plan: each stock's opening, inflow, outflow and closing, by node."""
    weeks, stores = sim.data.tree.weeks, sim.data.sites.are(*STORING_KINDS)
    frame = reporting.cell_rows(
        sim.data,
        stores[:, None, None] & (sim.opening + sim.inflow > sim.data.tolerance),
        ("Site", "Product"),
        Opening=sim.opening,
        In=sim.inflow * weeks,
        Out=sim.outflow * weeks,
        Closing=sim.closing,
    )
    help = "How each stock moves over the whole period."
    return ReportTable(
        "Stock plan", help, frame, {"Period": Kind.WHOLE}, "Nothing is stocked.", key_columns=4
    )


def _capacity_uses(sim: Simulation) -> list[CapacityUse]:
    """The use of production rates, of storage, of throughput and of lanes."""
    data, name = sim.data, sim.data.sites.name
    making, moving = data.production, data.transport
    makes, routes, product = making.routes, moving.routes, data.items.name
    room = np.repeat((data.capacity * sim.working)[:, None], len(data.tree), axis=1)
    most = np.where(routes.within(sim.working), moving.maximum_rate, 0)
    limited = (np.isfinite(most) & (most > 0)).any(axis=1)
    lanes = name[routes.origin[limited]] + " to " + name[routes.destination[limited]]
    return [
        CapacityUse(
            "Production", name[makes.origin], product[makes.item], sim.made, making.maximum_rate
        ),
        CapacityUse("Stock", name, None, sim.closing.sum(axis=1), room),
        reporting.throughput_use(data, sim.plan, sim.outflow),
        CapacityUse(
            "Lanes", lanes, product[routes.item[limited]], sim.flows[limited], most[limited]
        ),
    ]


def _flow_chart(sim: Simulation) -> Chart:
    """The network diagram of the average week and of each node, with marks on its sites."""
    data, tree = sim.data, sim.data.tree
    route, node = np.nonzero(sim.flows)
    shape = len(data.lanes), len(tree)
    loads = scatter_sum(shape, sim.flows[route, node], data.lane[route], node)
    flows, short, demand = (
        np.column_stack([each @ tree.weight / tree.total_weeks, each])
        for each in (loads, sim.unmet.sum(axis=1), data.demand.sum(axis=1))
    )
    views = ["The average week", *(f"P{title[1:]}" for title in data.step_names)]
    marks = {Mark.CLOSED: ~sim.working[:, None], Mark.SHORT: short > 0}
    notes = reporting.shortage_notes(short)
    return flow_diagram(
        data.sites, KINDS, data.lanes, "Scenario", views, flows, marks, notes, demand
    )


def _tree_chart(sim: Simulation) -> Chart:
    """The tree as a network, in which each period is a kind of site and probability flows."""
    tree, paths = sim.data.tree, sim.data.tree.paths()
    shares = [f" ({share * 100:.3g}%)" for share in tree.probability]
    label = np.array(_node_labels(tree), dtype=object) + np.array(shares, dtype=object)
    child = np.flatnonzero(tree.parent != ROOT)
    branches = pd.DataFrame(
        {
            "From": label[tree.parent[child]],
            "To": label[child],
            "Probability": tree.probability[child],
        }
    )
    # In the order of the paths, branches do not cross.
    order = pd.unique(paths[np.lexsort(paths.T[::-1])].T.ravel())
    unmet = sim.unmet.sum(axis=(0, 1))
    nodes = pd.DataFrame(
        {
            "Site": label,
            "Kind": [f"period {period + 1}" for period in tree.period],
            "X": np.nan,
            "Y": np.nan,
            "Mark": [Mark.SHORT if lacks else Mark.NONE for lacks in unmet],
            "Note": reporting.shortage_notes(unmet),
        }
    )
    nodes = nodes.iloc[order].reset_index(drop=True)
    return Chart(
        "Scenario tree", ChartKind.NETWORK, branches, "From", ("Probability",), sites=nodes
    )


def _service_chart(sim: Simulation) -> Chart:
    """Stacked bars of the units a week that are delivered and unmet in each node."""
    parts = {"Delivered": sim.delivered.sum(axis=(0, 1)), "Unmet": sim.unmet.sum(axis=(0, 1))}
    frame = pd.DataFrame({"Scenario": _node_labels(sim.data.tree), **parts})
    return Chart("Demand met", ChartKind.BARS, frame, "Scenario", tuple(parts), "Units a week")
