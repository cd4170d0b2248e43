"""The charts of a plan."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.risk import COVER
from solvers.models.ideal_stock.schema import STATES

MOST_BARS = 20
"""The most bars on one page of a chart. More names could not be read."""
CURVE_POINTS, MOST_JUMPS = 100, 50  # of an energy curve: even points, and freezer steps


def charts(
    site: StorageSite, materials: pd.DataFrame, locations: pd.DataFrame
) -> tuple[Chart, ...]:
    """The cover, target, fill and energy charts, from the report's two frames."""
    return (
        _cover_chart(materials),
        _target_chart(materials),
        _fill_chart(locations),
        _energy_chart(site, locations),
    )


def _bar_chart(
    title: str, frame: pd.DataFrame, series: tuple[str, ...], label: str, guides: tuple[str, ...]
) -> Chart:
    """A bar chart of the names in the first column, with a page selector where they are many."""
    x, selector = str(frame.columns[0]), None
    if len(frame) > MOST_BARS:
        firsts = np.arange(len(frame)) // MOST_BARS * MOST_BARS
        parts = [f"{first + 1} to {min(first + MOST_BARS, len(frame))}" for first in firsts]
        selector = f"{x}s"
        frame = frame.assign(**{selector: parts})
    return Chart(title, ChartKind.BARS, frame, x, series, label, guides, selector)


def _cover_chart(materials: pd.DataFrame) -> Chart:
    """Bars of each material's days of cover against its lead time, the gravest first."""
    cover, is_covered = materials["Days of cover"], materials["State"] == STATES[COVER]
    frame = pd.DataFrame(
        {
            "Material": materials["Material"] + " (" + materials["State"] + ")",
            "Covered": cover.where(is_covered),
            "At risk": cover.mask(is_covered),
            "Lead time": materials["Lead time"],
            "With deviation": materials["Lead time"] + materials["Deviation"],
        }
    )
    spare = cover - materials["Lead time"]
    frame = frame.iloc[np.lexsort((spare, materials["State"].map(STATES.index)))]
    guides = ("Lead time", "With deviation")
    return _bar_chart(
        "Cover against lead time", frame, ("Covered", "At risk"), "Days of cover", guides
    )


def _target_chart(materials: pd.DataFrame) -> Chart:
    """Bars of each material's target against any current stock, the largest first."""
    guides = ("Current stock",) if "Current stock" in materials else ()
    frame = materials[["Material", "Target", *guides]]
    frame = frame.iloc[np.argsort(-frame.iloc[:, 1:].max(axis=1).to_numpy(), kind="stable")]
    title = "Target against current stock" if guides else "Target by material"
    return _bar_chart(title, frame, ("Target",), "Quantity", guides)


def _fill_chart(locations: pd.DataFrame) -> Chart:
    """Bars of each location's fill in per cent, against a guide at its capacity."""
    fill = {"Location": locations["Location"], "Fill": 100 * locations["Fill"], "Capacity": 100.0}
    return _bar_chart(
        "Fill by location", pd.DataFrame(fill), ("Fill",), "% of capacity", ("Capacity",)
    )


def _energy_chart(site: StorageSite, locations: pd.DataFrame) -> Chart:
    """Each location's energy as a curve of its stock, with the plan's point marked."""
    places, stocks, marks = [], [], []
    for at, chosen in enumerate(locations["Stock"]):
        capacity, size = site.locations.capacity[at], site.locations.freezer_capacity[at]
        stock = np.array([0, capacity])
        if site.locations.freezer_energy[at] > 0:
            full = np.arange(min(np.ceil(capacity / size), MOST_JUMPS)) * size
            even = np.linspace(0, capacity, CURVE_POINTS + 1)
            stock = np.concatenate([even, full, full + size * 1e-6])
        stock = np.union1d(stock, chosen)
        places.append(np.full(len(stock), at))
        stocks.append(stock)
        marks.append(stock == chosen)
    where, stock = np.concatenate(places), np.concatenate(stocks)
    used = site.locations.energy(stock, where)
    frame = pd.DataFrame(
        {
            "Location": site.locations.name[where],
            "Stock": stock,
            "Energy": used,
            "This plan": np.where(np.concatenate(marks), used, np.nan),
        }
    )
    return Chart(
        *("Energy curve", ChartKind.LINE, frame, "Stock", ("Energy", "This plan")),
        y_label="Energy a day",
        selector="Location",
    )
