"""The charts of a plan."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.energy import energy
from solvers.models.ideal_stock.risk import COVER
from solvers.models.ideal_stock.schema import STATES

MOST_BARS = 20
"""More names than this cannot be read on one chart."""
CURVE_POINTS, MOST_JUMPS = 100, 50


def charts(site: Site, materials: pd.DataFrame, locations: pd.DataFrame) -> tuple[Chart, ...]:
    return (_cover(materials), _targets(materials), _fill(locations), _curves(site, locations))


def _bars(
    title: str, frame: pd.DataFrame, series: tuple[str, ...], label: str, guides: tuple[str, ...]
) -> Chart:
    """The first column has the names. A long list is shown a part at a time."""
    x, selector = str(frame.columns[0]), None
    if len(frame) > MOST_BARS:
        firsts = np.arange(len(frame)) // MOST_BARS * MOST_BARS
        parts = [f"{first + 1} to {min(first + MOST_BARS, len(frame))}" for first in firsts]
        selector = f"{x}s"
        frame = frame.assign(**{selector: parts})
    return Chart(title, ChartKind.BARS, frame, x, series, label, guides, selector)


def _cover(materials: pd.DataFrame) -> Chart:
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
    return _bars("Cover against lead time", frame, ("Covered", "At risk"), "Days of cover", guides)


def _targets(materials: pd.DataFrame) -> Chart:
    guides = ("Current stock",) if "Current stock" in materials else ()
    frame = materials[["Material", "Target", *guides]]
    frame = frame.iloc[np.argsort(-frame.iloc[:, 1:].max(axis=1).to_numpy(), kind="stable")]
    title = "Target against current stock" if guides else "Target by material"
    return _bars(title, frame, ("Target",), "Quantity", guides)


def _fill(locations: pd.DataFrame) -> Chart:
    fill = {"Location": locations["Location"], "Fill": 100 * locations["Fill"], "Capacity": 100.0}
    return _bars("Fill by location", pd.DataFrame(fill), ("Fill",), "% of capacity", ("Capacity",))


def _curves(site: Site, locations: pd.DataFrame) -> Chart:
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
    used = energy(site.locations, stock, where)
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
