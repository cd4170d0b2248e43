"""Parts of a plan's report that the models which choose sites have alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, ReportTable
from solvers.core.schema import Kind, Schema
from solvers.models.common.network import Sites
from solvers.models.common.siting.candidates import Candidates
from solvers.models.common.siting.plan import Layout

COSTS, SERVICE, NETWORK = "Cost by component", "Service", "The network"


@dataclass(frozen=True, eq=False)
class Usage:
    """Of one kind of capacity. `used` and `capacity` are [subject, step]."""

    name: str
    where: np.ndarray
    item: np.ndarray | None
    used: np.ndarray
    capacity: np.ndarray

    @property
    def limited(self) -> np.ndarray:
        return np.isfinite(self.capacity) & (self.capacity > 0)


def with_alert(alert: ReportTable, tables: Sequence[ReportTable]) -> tuple[ReportTable, ...]:
    """It comes first, unless it has nothing to say."""
    return (alert, *tables) if len(alert.frame) else (*tables, alert)


def plan_sheets(
    schema: Schema, frames: Mapping[str, pd.DataFrame], sites: Sites, layout: Layout
) -> list[ReportTable]:
    opened = frames["Open sites"].assign(Kind=sites.kind[layout.open].astype(object))
    frames = {**frames, "Open sites": opened}
    return [
        ReportTable(
            name,
            schema.table(name).help,
            frame,
            {column: schema.table(name).column(column).kind for column in frame},
            when_empty="This plan has none.",
        )
        for name, frame in frames.items()
    ]


def site_table(
    sites: Sites, candidates: Candidates, layout: Layout, shipped: np.ndarray
) -> ReportTable:
    settled = candidates.forced_open | candidates.forced_closed
    frame = pd.DataFrame(
        {
            "Site": sites.name,
            "Kind": sites.kind.astype(object),
            "Decision": np.where(layout.open, "Open", "Closed").astype(object),
            "Decided by": np.where(settled, "The workbook", "The plan").astype(object),
            "Fixed cost": candidates.fixed_cost,
            "Shipped": shipped,
        }
    )
    return ReportTable(
        "Site choices",
        "Every candidate. To force one open or closed, set its Status in Sites and run again.",
        frame[candidates.are].reset_index(drop=True),
        {"Fixed cost": Kind.MONEY},
        "There is no site to choose.",
        key_columns=1,
    )


def site_figures(
    sites: Sites, candidates: Candidates, layout: Layout, kinds: Sequence[str]
) -> list[Figure]:
    counts = {kind: int((sites.are(kind) & candidates.are).sum()) for kind in kinds}
    return [
        Figure(
            f"Open {kind}s",
            int((sites.are(kind) & layout.open).sum()),
            Kind.WHOLE,
            help=f"Of {count:,} in Sites.",
            section=NETWORK,
            headline=True,
        )
        for kind, count in counts.items()
        if count
    ]


def cost_figures(costs: Mapping[str, float], helps: Mapping[str, str]) -> list[Figure]:
    return [
        Figure(name, round_significant(cost), Kind.MONEY, help=helps[name], section=COSTS)
        for name, cost in costs.items()
    ]


def cost_chart(costs: Mapping[str, float], y_label: str) -> Chart:
    frame = pd.DataFrame({"Component": list(costs), y_label: list(costs.values())})
    return Chart(COSTS, ChartKind.BARS, frame, "Component", (y_label,), y_label)


def capacity_table(usages: Sequence[Usage], when: Mapping[str, np.ndarray]) -> ReportTable:
    """`when` holds, for each column that names a step, its value in each step."""
    parts = []
    for usage in usages:
        subject, step = cells = np.nonzero(usage.limited & (usage.used > 1e-9 * usage.capacity))
        columns = {
            "Limit": usage.name,
            "Where": usage.where[subject],
            "Item": "All" if usage.item is None else usage.item[subject],
            **{name: values[step] for name, values in when.items()},
            "Used": usage.used[cells],
            "Capacity": usage.capacity[cells],
            "Use": np.round(usage.used[cells] / usage.capacity[cells], 6),
        }
        parts.append(pd.DataFrame(columns))
    frame = pd.concat(parts).sort_values("Use", ascending=False, kind="stable")
    return ReportTable(
        "Capacity use",
        "Every limit that the plan draws on, the fullest first.",
        frame.reset_index(drop=True),
        {"Period": Kind.WHOLE, "Use": Kind.SHARE},
        "This plan draws on nothing that has a limit.",
        key_columns=2,
    )


def capacity_chart(usages: Sequence[Usage], steps: Sequence[str] | np.ndarray, x: str) -> Chart:
    """One bar for each step, and one picture for each kind of capacity."""
    parts = [
        pd.DataFrame(
            {
                "Limit": usage.name,
                x: steps,
                "Used": (usage.used * usage.limited).sum(axis=0),
                "Capacity": np.where(usage.limited, usage.capacity, 0.0).sum(axis=0),
            }
        )
        for usage in usages
        if usage.limited.any()
    ]
    columns = ["Limit", x, "Used", "Capacity"]
    frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)
    return Chart(
        "Use of capacity", ChartKind.BARS, frame, x, ("Used",), "Units", ("Capacity",), "Limit"
    )


def cell_rows(
    shown: np.ndarray,
    when: Mapping[str, np.ndarray],
    names: Mapping[str, np.ndarray],
    amounts: Mapping[str, np.ndarray],
    noise: float,
) -> pd.DataFrame:
    """A row for each marked cell of [site, item, step]. `names` are of the sites and the items."""
    step, site, item = np.nonzero(np.moveaxis(shown, 2, 0))
    columns = {head: values[step] for head, values in when.items()}
    columns |= {head: names[head][at] for head, at in zip(names, (site, item), strict=True)}
    for head, values in amounts.items():
        columns[head] = np.where(np.abs(values) > noise, values, 0.0)[site, item, step]
    return pd.DataFrame(columns)


def shortage_notes(short: np.ndarray) -> np.ndarray:
    notes = [
        f"{units:,.{0 if units >= 10 else 2}f} short" if units else "" for units in short.ravel()
    ]
    return np.array(notes, dtype=object).reshape(short.shape)
