"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, Mark, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.network_columns import PLANT, WAREHOUSE
from solvers.models.common.siting import reporting
from solvers.models.common.siting.plan import Layout, layout_tables
from solvers.models.common.siting.reporting import Usage
from solvers.models.scenario_network.course import Course
from solvers.models.scenario_network.data import Outlook
from solvers.models.scenario_network.objectives import COST, OBJECTIVES, SATISFACTION
from solvers.models.scenario_network.schema import KINDS, SCHEMA, STORING_KINDS
from solvers.models.scenario_network.tree import ROOT, Tree

_COSTS = {
    "Warehouses": "The fixed cost of the open ones.",
    "Production": "Expected, for the units made.",
    "Transport": "Expected, on all lanes.",
    "Handling": "Expected, for the units that come in.",
    "Holding": "Expected, on the mean of opening and closing stock.",
}


def plan_tables(outlook: Outlook, layout: Layout) -> dict[str, pd.DataFrame]:
    return layout_tables(layout, outlook.sites, outlook.products, "Product", outlook.tree.columns)


def report(outlook: Outlook, layout: Layout) -> Report:
    course, tree, sites = Course(outlook, layout), outlook.tree, outlook.sites
    costs = {"Warehouses": course.fixed_cost}
    costs |= {name: float(part @ tree.weight) for name, part in course.weekly_costs().items()}
    paths, usages = _paths(course), _usages(course)
    figures = (
        *reporting.site_figures(sites, outlook.candidates, layout, [WAREHOUSE]),
        *_worst_cases(paths.frame),
        *reporting.cost_figures(costs, _COSTS),
    )
    shipped = course.outflow.sum(axis=1) @ tree.weight
    tables = (
        paths,
        reporting.site_table(sites, outlook.candidates, layout, shipped),
        *reporting.plan_sheets(SCHEMA, plan_tables(outlook, layout), sites, layout),
        reporting.capacity_table(usages, tree.columns),
        _stock(course),
    )
    charts = (
        _diagram(course),
        _tree_chart(course),
        _service_chart(course),
        reporting.capacity_chart(usages, _labels(tree), "Scenario"),
        reporting.cost_chart(costs, "Expected cost"),
        Chart("Cost by path", ChartKind.BARS, paths.frame, "Path", ("Total cost",), "Cost"),
    )
    return Report(figures, reporting.with_alert(_shortages(course), tables), charts)


def _labels(tree: Tree) -> list[str]:
    return [
        f"{period + 1}: {name}" for period, name in zip(tree.period, tree.scenario, strict=True)
    ]


def _paths(course: Course) -> ReportTable:
    tree, paths = course.outlook.tree, course.outlook.tree.paths()
    on_path = [np.isin(np.arange(len(tree)), path) for path in paths]
    values = np.array([course.objectives(tree.weeks * nodes) for nodes in on_path])
    frame = pd.DataFrame(
        {
            "Path": [" → ".join(tree.scenario[path]) for path in paths],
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
    cost, served = (paths[OBJECTIVES[axis].name] for axis in (COST, SATISFACTION))
    cases = (
        ("Dearest path", cost, cost.idxmax(), Kind.MONEY),
        ("Worst-served path", served, served.idxmin(), Kind.SHARE),
    )
    return [
        Figure(label, values[row], kind, "", f"{paths['Path'][row]}.", "If things go badly", True)
        for label, values, row, kind in cases
    ]


def _rows(course: Course, shown: np.ndarray, head: str, **columns: np.ndarray) -> pd.DataFrame:
    outlook = course.outlook
    names = {head: outlook.sites.name, "Product": outlook.products.name}
    return reporting.cell_rows(shown, outlook.tree.columns, names, columns, outlook.tolerance)


def _shortages(course: Course) -> ReportTable:
    amounts = {
        "Demand": course.outlook.demand,
        "Delivered": course.delivered,
        "Unmet": course.unmet,
    }
    frame = _rows(course, course.unmet > 0, "Customer", **amounts)
    help, none = "Where a customer gets less than it wants, per week.", "All demand is met."
    return ReportTable("Shortages", help, frame, {"Period": Kind.WHOLE}, none, True, 4)


def _stock(course: Course) -> ReportTable:
    weeks, stores = course.outlook.tree.weeks, course.outlook.sites.are(*STORING_KINDS)
    frame = _rows(
        course,
        stores[:, None, None] & (course.opening + course.inflow > course.outlook.tolerance),
        "Site",
        Opening=course.opening,
        In=course.inflow * weeks,
        Out=course.outflow * weeks,
        Closing=course.closing,
    )
    help = "How each stock moves over the whole period."
    return ReportTable(
        "Stock plan", help, frame, {"Period": Kind.WHOLE}, "Nothing is stocked.", key_columns=4
    )


def _usages(course: Course) -> list[Usage]:
    outlook, name = course.outlook, course.outlook.sites.name
    making, moving = outlook.production, outlook.transport
    makes, routes, product = making.routes, moving.routes, outlook.products.name
    room = np.repeat((outlook.capacity * course.working)[:, None], len(outlook.tree), axis=1)
    working = course.working[routes.origin] & course.working[routes.destination]
    lanes, most = name[routes.origin] + " to " + name[routes.destination], moving.maximum_rate
    passing = room * ~outlook.sites.are(PLANT)[:, None]
    return [
        Usage(
            "Production", name[makes.origin], product[makes.item], course.made, making.maximum_rate
        ),
        Usage("Stock", name, None, course.closing.sum(axis=1), room),
        Usage("Outflow", name, None, course.outflow.sum(axis=1), passing),
        Usage(
            "Lanes", lanes, product[routes.item], course.flows, np.where(working[:, None], most, 0)
        ),
    ]


def _diagram(course: Course) -> Chart:
    outlook, tree = course.outlook, course.outlook.tree
    loads = np.zeros((len(outlook.lanes), len(tree)))
    np.add.at(loads, outlook.lane, course.flows)
    flows, short = (
        np.column_stack([each @ tree.weight / tree.total_weeks, each])
        for each in (loads, course.unmet.sum(axis=1))
    )
    views = ["The average week", *(f"P{title[1:]}" for title in tree.titles)]
    marks = {Mark.CLOSED: ~course.working[:, None], Mark.SHORT: short > 0}
    notes = reporting.shortage_notes(short)
    return flow_diagram(outlook.sites, KINDS, outlook.lanes, "Scenario", views, flows, marks, notes)


def _tree_chart(course: Course) -> Chart:
    """The tree as a network, in which each period is a kind of site and probability flows."""
    tree, paths = course.outlook.tree, course.outlook.tree.paths()
    shares = [f" ({share * 100:.3g}%)" for share in tree.probability]
    label = np.array(_labels(tree), dtype=object) + np.array(shares, dtype=object)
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
    unmet = course.unmet.sum(axis=(0, 1))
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


def _service_chart(course: Course) -> Chart:
    parts = {"Delivered": course.delivered.sum(axis=(0, 1)), "Unmet": course.unmet.sum(axis=(0, 1))}
    frame = pd.DataFrame({"Scenario": _labels(course.outlook.tree), **parts})
    return Chart("Demand met", ChartKind.BARS, frame, "Scenario", tuple(parts), "Units a week")
