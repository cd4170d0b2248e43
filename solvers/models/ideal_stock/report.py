"""What a set of targets means: the materials at risk first, then every material and location."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.charts import charts
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.energy import energy, freezers, holding_cost
from solvers.models.ideal_stock.objectives import SPLIT_RISKS
from solvers.models.ideal_stock.schema import COLD, STATES, TARGETS
from solvers.models.ideal_stock.tables import targets_sheet

_STATE_HELP = (
    "They run out before the last day of their lead time.",
    "They last for the lead time, but not for its deviation too.",
    "They last for the lead time and its deviation.",
)


def report(site: Site, targets: np.ndarray) -> Report:
    cover = risk.days_of_cover(site, targets)
    three = risk.scores(site, cover)
    materials, locations = _materials(site, targets, cover, three), _locations(site, targets)
    tables = (
        ReportTable(
            "At risk",
            "The materials that are late or tight, the gravest first.",
            _at_risk(site, materials, three),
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
    return Report(_figures(site, three, locations), tables, charts(site, materials, locations))


def _materials(
    site: Site, targets: np.ndarray, cover: np.ndarray, three: np.ndarray
) -> pd.DataFrame:
    materials, current = site.materials, site.current_stock
    runs_out = np.where(cover < site.days, site.start + cover, np.datetime64("NaT", "D"))
    columns = {
        "Material": materials.code,
        "Description": materials.description if any(materials.description) else None,
        "State": np.array(STATES, dtype=object)[risk.states(three)],
        "Target": targets,
        "Current stock": current,
        "Change": None if current is None else targets - current,
        "Unit": materials.unit if any(materials.unit) else None,
        "Days of cover": cover,
        "Lead time": materials.lead_time,
        "Deviation": materials.deviation,
        "Runs out": runs_out.astype("datetime64[s]"),
        "Risk": None if site.split_risk else site.weights @ three,
        "Location": site.locations.name[materials.location],
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def _at_risk(site: Site, materials: pd.DataFrame, three: np.ndarray) -> pd.DataFrame:
    # Running out on the day that the deviation ends counts as covered.
    days = np.ceil(site.materials.lead_time + site.materials.deviation).astype(np.int64) - 1
    enough = site.required[np.arange(len(days)), np.clip(days - 1, 0, site.days - 1)]
    frame = materials.drop(columns=["Change", "Risk"], errors="ignore")
    frame.insert(
        list(frame).index("Target") + 1, "Covered at", np.where(days <= site.days, enough, np.nan)
    )
    order = np.lexsort((-three[risk.TIGHT], -three[risk.LATE]))
    return frame.iloc[order[: (risk.states(three) != risk.COVER).sum()]].reset_index(drop=True)


def _locations(site: Site, targets: np.ndarray) -> pd.DataFrame:
    locations, stock = site.locations, site.stock(targets)
    frame = pd.DataFrame(
        {
            "Location": locations.name,
            "Kind": locations.kind,
            "Stock": stock,
            "Capacity": locations.capacity,
            "Fill": stock / locations.capacity,
            "Energy": energy(locations, stock),
            "Holding cost": holding_cost(locations, stock),
        }
    )
    if (is_cold := locations.kind == COLD).any():
        frame["Freezers"] = np.where(is_cold, freezers(locations, stock), np.nan)
    return frame


def _figures(site: Site, three: np.ndarray, locations: pd.DataFrame) -> tuple[Figure, ...]:
    counts = np.bincount(risk.states(three), minlength=len(STATES)).tolist()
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
            Figure(
                each.name, float(total), unit=each.unit, help=each.help, section="Unweighted risk"
            )
            for each, total in zip(SPLIT_RISKS, three.sum(axis=1), strict=True)
        ]
    return tuple(figures)
