"""The charts of a plan's report."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from solvers.core.report import ALL_PERIODS, Chart, ChartKind, Mark
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.network_columns import PLANT, PRODUCT_KIND
from solvers.models.supply_plan.report.tables import (
    LOWEST_FILL,
    SERVICE_LEVEL,
    closing_stock,
    period_names,
    unmet,
)
from solvers.models.supply_plan.schema import KINDS
from solvers.models.supply_plan.simulation import Simulation

MOST_SERIES = 8
"""The most series in a chart by period. Beyond so many, the smallest are drawn together."""


def flow_chart(sim: Simulation) -> Chart:
    """The network in each period and in all, with short, expanded and disrupted sites marked."""
    chain = sim.chain
    lack, wanted, moved = (
        _with_all_periods(each.sum(axis=1), np.sum)
        for each in (unmet(sim), chain.demand, sim.carried)
    )
    share = _with_all_periods(chain.available, np.mean)
    levels = _with_all_periods(sim.in_use.sum(axis=1), np.max)
    notes = np.full(share.shape, "", dtype=object)
    for at in zip(*np.nonzero(lack), strict=True):
        notes[at] = f"Gets {np.floor(1000 * (1 - lack[at] / wanted[at])) / 10:g}% of its demand"
    for at in zip(*np.nonzero(levels), strict=True):
        notes[at] = f"Expanded to level {levels[at]}"
    for at in zip(*np.nonzero(share < 1), strict=True):
        notes[at] = f"Disrupted: {100 * share[at]:.3g}% available"
    marks = {
        Mark.SHORT: lack > 0,
        Mark.EXPANDED: levels > 0,
        Mark.REDUCED: share < 1,
        Mark.DOWN: share == 0,
    }
    views = [*period_names(chain), ALL_PERIODS]
    return flow_diagram(
        chain.sites, KINDS, chain.lanes, "Period", views, moved, marks, notes, wanted
    )


def _with_all_periods(values: np.ndarray, combine: Callable[..., np.ndarray]) -> np.ndarray:
    """The `values` [row, period], with a last column that combines the periods."""
    return np.column_stack([values, combine(values, axis=1)])


def batches_by_plant(sim: Simulation) -> Chart:
    """Stacked bars of each plant's number of batches by period."""
    plants = sim.chain.sites.are(PLANT)
    names, counts = sim.chain.sites.name[plants], sim.batches.sum(axis=1)[plants]
    return _by_period("Batches by plant", names, counts, "Batches")


def made_by_product(sim: Simulation) -> Chart:
    """Stacked bars of the quantity made of each product by period."""
    products = sim.chain.items.are(PRODUCT_KIND)
    names, made = sim.chain.items.name[products], sim.made.sum(axis=0)[products]
    return _by_period("Made by product", names, made, "Quantity")


def stock_chart(sim: Simulation) -> Chart:
    """Stacked bars of each stored item's closing stock by period, over all sites."""
    held = closing_stock(sim).sum(axis=0)
    stored = held.any(axis=1)
    return _by_period("Stock by item", sim.chain.items.name[stored], held[stored], "Closing stock")


def mode_chart(sim: Simulation) -> Chart:
    """Stacked bars of the quantity moved by each mode by period."""
    return _by_period("Moved by mode", sim.chain.modes.name, sim.carried.sum(0), "Quantity")


def service_chart(table: pd.DataFrame) -> Chart:
    """Lines of the service level and the lowest fill rate by period, from the service table."""
    series = (SERVICE_LEVEL, LOWEST_FILL)
    frame = table.assign(**{name: (100 * table[name]).round(2) for name in series})
    return Chart("Service level", ChartKind.LINE, frame, "Period", series, "% of demand")


def cost_chart(table: pd.DataFrame) -> Chart:
    """Bars of each component's cost over all periods, from the table of costs."""
    frame = table.rename(columns={"All periods": "Cost"})
    return Chart("Cost by component", ChartKind.BARS, frame, "Component", ("Cost",))


def impact_chart(table: pd.DataFrame) -> Chart:
    """Stacked bars of production's and transport's impact by category, from their table."""
    series = ("Production", "Transport")
    return Chart("Impact by category", ChartKind.BARS, table, "Category", series, "Weighted impact")


def capacity_chart(table: pd.DataFrame) -> Chart:
    """Bars of each site's capacity and use, from Capacity use. Those that expand most lead."""
    growth = table.groupby("Site")["Levels in use"].transform("sum")
    frame = table.iloc[np.argsort(-growth.to_numpy(), kind="stable")]
    return Chart(
        *("Capacity by site", ChartKind.BARS, frame, "Period"),
        *(("Own capacity", "Expansion"), "Quantity", ("In use",), "Site"),
    )


def _by_period(title: str, names: np.ndarray, amounts: np.ndarray, label: str) -> Chart:
    """Stacked bars of `amounts` [name, period]. Of many names, the smallest are merged."""
    if len(names) > MOST_SERIES:
        order = np.argsort(-amounts.sum(axis=1), kind="stable")
        kept, rest = np.sort(order[: MOST_SERIES - 1]), order[MOST_SERIES - 1 :]
        names = np.append(names[kept], f"{len(rest)} others")
        amounts = np.vstack([amounts[kept], amounts[rest].sum(axis=0)])
    # The planner may have called something "Period".
    series = tuple(f"{name} " if name == "Period" else str(name) for name in names)
    frame = pd.DataFrame(amounts.T, columns=series)
    frame.insert(0, "Period", np.arange(len(frame)) + 1)
    return Chart(title, ChartKind.BARS, frame if series else frame[:0], "Period", series, label)
