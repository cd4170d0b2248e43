"""What a set of targets means: the materials at risk first, then every material and location."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.charts import charts
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.evaluate import SPLIT_RISKS
from solvers.models.ideal_stock.schema import COLD, STATES, TARGETS
from solvers.models.ideal_stock.tables import targets_sheet

_STATE_HELP = (
    "They run out before the last day of their lead time.",
    "They last for the lead time, but not for its deviation too.",
    "They last for the lead time and its deviation.",
)


def report(site: StorageSite, targets: np.ndarray) -> Report:
    """The figures, tables and charts of `targets` [material]."""
    cover = risk.days_of_cover(site, targets)
    scores = risk.scores(site, cover)
    materials = _materials_frame(site, targets, cover, scores)
    locations = _locations_frame(site, targets)
    tables = (
        ReportTable(
            "At risk",
            "The materials that are late or tight, the gravest first.",
            _at_risk_frame(site, materials, scores),
            when_empty="Every material lasts for its lead time and its deviation.",
            is_alert=True,
            key_columns=1,
        ),
        ReportTable(TARGETS.name, TARGETS.help, targets_sheet(site, targets), key_columns=1),
        ReportTable(
            "Cover",
            "Each target against the current stock, and its days of cover against the lead time.",
            materials,
            key_columns=1,
        ),
        ReportTable(
            "Location fill",
            "How full each location is, and what that takes.",
            locations,
            {"Fill": Kind.SHARE, "Holding cost": Kind.MONEY, "Freezers": Kind.WHOLE},
            key_columns=1,
        ),
    )
    return Report(_figures(site, scores, locations), tables, charts(site, materials, locations))


def _materials_frame(
    site: StorageSite, targets: np.ndarray, cover: np.ndarray, scores: np.ndarray
) -> pd.DataFrame:
    """A row for each material: its target, state, days of cover and the date it runs out."""
    materials, current = site.materials, site.current_stock
    runs_out = np.where(cover < site.days, site.start + cover, np.datetime64("NaT", "D"))
    columns = {
        "Material": materials.code,
        "Description": materials.description if any(materials.description) else None,
        "State": np.array(STATES, dtype=object)[risk.states(scores)],
        "Target": targets,
        "Current stock": current,
        "Change": None if current is None else targets - current,
        "Unit": materials.unit if any(materials.unit) else None,
        "Days of cover": cover,
        "Lead time": materials.lead_time,
        "Deviation": materials.deviation,
        "Runs out": runs_out.astype("datetime64[s]"),
        "Risk": None if site.split_risk else site.weights @ scores,
        "Location": site.locations.name[materials.location],
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def _at_risk_frame(site: StorageSite, materials: pd.DataFrame, scores: np.ndarray) -> pd.DataFrame:
    """The late and tight rows of `materials`, gravest first, with the target that would cover."""
    # Running out on the day that the deviation ends counts as covered.
    days = np.ceil(site.materials.lead_time + site.materials.deviation).astype(np.int64) - 1
    enough = site.cumulative_need[np.arange(len(days)), np.clip(days - 1, 0, site.days - 1)]
    frame = materials.drop(columns=["Change", "Risk"], errors="ignore")
    frame.insert(
        list(frame).index("Target") + 1, "Covered at", np.where(days <= site.days, enough, np.nan)
    )
    order = np.lexsort((-scores[risk.TIGHT], -scores[risk.LATE]))
    return frame.iloc[order[: (risk.states(scores) != risk.COVER).sum()]].reset_index(drop=True)


def _locations_frame(site: StorageSite, targets: np.ndarray) -> pd.DataFrame:
    """A row for each location: its stock, fill, energy, holding cost and running freezers."""
    locations, stock = site.locations, site.stock(targets)
    frame = pd.DataFrame(
        {
            "Location": locations.name,
            "Kind": locations.kind,
            "Stock": stock,
            "Capacity": locations.capacity,
            "Fill": stock / locations.capacity,
            "Energy": locations.energy(stock),
            "Holding cost": locations.holding_cost(stock),
        }
    )
    if (is_cold := locations.kind == COLD).any():
        frame["Freezers"] = np.where(is_cold, locations.running_freezers(stock), np.nan)
    return frame


def _figures(site: StorageSite, scores: np.ndarray, locations: pd.DataFrame) -> tuple[Figure, ...]:
    """The count of materials in each state, energy by kind of location, and unweighted risks."""
    counts = np.bincount(risk.states(scores), minlength=len(STATES)).tolist()
    figures = [
        Figure(f"Materials {state}", count, Kind.WHOLE, "", help, "Materials", headline=True)
        for state, count, help in zip(STATES, counts, _STATE_HELP, strict=True)
    ]
    figures += [
        Figure(f"Energy of the kind {kind}", float(used), section="Energy")
        for kind, used in locations.groupby("Kind")["Energy"].sum().items()
    ]
    if not site.split_risk:
        figures += [
            Figure(each.name, float(total), Kind.NUMBER, each.unit, each.help, "Unweighted risk")
            for each, total in zip(SPLIT_RISKS, scores.sum(axis=1), strict=True)
        ]
    return tuple(figures)
