"""What the planner reads about a plan, in the order in which to read it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, Mark, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.siting import reporting
from solvers.models.common.siting.plan import Layout, layout_tables
from solvers.models.common.siting.reporting import SERVICE, Usage
from solvers.models.network_design.course import Course
from solvers.models.network_design.data import Network
from solvers.models.network_design.schema import CHOSEN_KINDS, KINDS, LEGS, SCHEMA

_COSTS = {
    "Sites": "The fixed cost of the open sites.",
    "Materials": "What suppliers' rates come to.",
    "Setups": "For each lot.",
    "Production": "For the units made.",
    "Transport": "From plants to depots, and on to customers.",
    "Holding": "For closing stock.",
}


def plan_tables(network: Network, layout: Layout) -> dict[str, pd.DataFrame]:
    return layout_tables(layout, network.sites, network.items, "Item", _when(network))


def report(network: Network, layout: Layout) -> Report:
    course, sites, candidates = Course(network, layout), network.sites, network.candidates
    running = course.running_costs()
    costs = {"Sites": course.fixed_cost} | {name: part.sum() for name, part in running.items()}
    periods, usages = _when(network)["Period"], _usages(course)
    figures = (
        *_service_figures(course),
        *reporting.site_figures(sites, candidates, layout, CHOSEN_KINDS),
        *reporting.cost_figures(costs, _COSTS),
    )
    tables = (
        reporting.site_table(sites, candidates, layout, course.shipped.sum(axis=(1, 2))),
        *reporting.plan_sheets(SCHEMA, plan_tables(network, layout), sites, layout),
        reporting.capacity_table(usages, _when(network)),
        _stock(course),
    )
    by_period = pd.DataFrame({"Period": periods, **running})
    charts = (
        _diagram(course),
        _service_chart(course, periods),
        reporting.capacity_chart(usages, periods, "Period"),
        reporting.cost_chart(costs, "Cost"),
        Chart("Cost by period", ChartKind.BARS, by_period, "Period", tuple(running), "Cost"),
    )
    shown = tuple(chart for chart in charts if chart.sites is not None or len(chart.frame))
    return Report(figures, reporting.with_alert(_shortages(course), tables), shown)


def _when(network: Network) -> dict[str, np.ndarray]:
    return {"Period": np.arange(1, network.periods + 1)}


def _service_figures(course: Course) -> list[Figure]:
    demand = course.network.demand
    on_time = np.minimum(course.delivered, demand).sum()
    shares = (
        ("Demand delivered", course.delivered.sum(), "By the end of the last period.", True),
        ("Delivered on time", on_time, "Counting each period's own demand first.", False),
    )
    units = (
        ("Lost demand", course.lost.sum(), "Over all periods."),
        ("Backorders left", course.backorder[..., -1].sum(), "After the last period."),
    )
    total = demand.sum()
    return [
        Figure(
            label,
            round_significant(part / total) if total else 1.0,
            Kind.SHARE,
            "",
            help,
            SERVICE,
            top,
        )
        for label, part, help, top in shares
    ] + [
        Figure(label, round_significant(value), Kind.NUMBER, "units", help, SERVICE)
        for label, value, help in units
    ]


def _cells(
    course: Course, shown: np.ndarray, heads: tuple[str, str], **columns: np.ndarray
) -> pd.DataFrame:
    network = course.network
    names = dict(zip(heads, (network.sites.name, network.items.name), strict=True))
    return reporting.cell_rows(shown, _when(network), names, columns, network.tolerance)


def _shortages(course: Course) -> ReportTable:
    frame = _cells(
        course,
        course.unmet > 0,
        ("Customer", "Product"),
        Demand=course.network.demand,
        Due=course.due,
        Delivered=course.delivered,
        Backorder=course.backorder,
        Lost=course.lost,
    )
    help = "Where a customer gets less than is due, which is its demand and its last backorder."
    return ReportTable(
        "Shortages", help, frame, {"Period": Kind.WHOLE}, "All demand is met on time.", True, 3
    )


def _stock(course: Course) -> ReportTable:
    frame = _cells(
        course,
        course.fullest > course.network.tolerance,
        ("Site", "Item"),
        Opening=course.opening,
        Received=course.received,
        Made=course.made,
        Used=course.used,
        Shipped=course.shipped,
        Closing=course.closing,
    )
    help = "How each stock at a plant or a depot moves."
    return ReportTable(
        "Stock plan", help, frame, {"Period": Kind.WHOLE}, "Nothing is stocked.", key_columns=3
    )


def _usages(course: Course) -> list[Usage]:
    network, opened = course.network, course.layout.open
    sites, items, lanes = network.sites.name, network.items.name, network.transport.lanes
    makes, working = network.production.routes, opened | ~network.candidates.are
    most = network.production.maximum_lot
    at = opened[makes.origin]
    site, item = np.nonzero(network.stores & opened[:, None])
    usages = [
        Usage(
            "Production", sites[makes.origin[at]], items[makes.item[at]], course.lots[at], most[at]
        ),
        Usage(
            "Storage",
            sites[site],
            items[item],
            course.fullest[site, item],
            network.capacity[site, item],
        ),
    ]
    names = sites[lanes.origin] + " to " + sites[lanes.destination]
    for leg, (_, end) in enumerate(LEGS):
        own = (lanes.leg == leg) & working[lanes.origin] & working[lanes.destination]
        room = network.transport.capacity[own]
        usages.append(Usage(f"Lanes to {end}s", names[own], None, course.loads[own], room))
    return usages


def _diagram(course: Course) -> Chart:
    network, loads, unmet = course.network, course.loads, course.unmet.sum(axis=1)
    views = ["All periods", *(f"Period {period + 1}" for period in range(network.periods))]
    missing = course.lost.sum(axis=(1, 2)) + course.backorder[..., -1].sum(axis=1)
    short = np.column_stack([missing, unmet])
    marks = {
        Mark.CLOSED: (network.candidates.are & ~course.layout.open)[:, None],
        Mark.SHORT: short > 0,
    }
    notes = reporting.shortage_notes(short)
    flows = np.column_stack([loads.sum(axis=1), loads])
    return flow_diagram(
        network.sites, KINDS, network.transport.lanes, "Period", views, flows, marks, notes
    )


def _service_chart(course: Course, periods: np.ndarray) -> Chart:
    parts = {"Delivered": course.delivered, "Backorder": course.backorder, "Lost": course.lost}
    columns = {name: each.sum(axis=(0, 1)) for name, each in parts.items()}
    demand = course.network.demand.sum(axis=(0, 1))
    frame = pd.DataFrame({"Period": periods, **columns, "Demand": demand})
    return Chart(
        "Deliveries and backorders",
        ChartKind.BARS,
        frame,
        "Period",
        (*parts,),
        "Units",
        ("Demand",),
    )
