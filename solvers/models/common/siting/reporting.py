"""Parts of a plan's report that the models which choose sites have alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, ReportTable
from solvers.core.schema import Kind, Schema
from solvers.models.common.siting.accounts import CLOSING, Accounts
from solvers.models.common.siting.data import SitePlan, SitingData
from solvers.models.common.siting.locks import with_locked_columns
from solvers.models.common.siting.tables import plan_frames

COSTS, SERVICE, NETWORK = "Cost by component", "Service", "The network"


@dataclass(frozen=True, eq=False)
class CapacityUse:
    """The use of one kind of capacity. `used` and `capacity` are [subject, step]."""

    name: str
    where: np.ndarray
    item: np.ndarray | None
    used: np.ndarray
    capacity: np.ndarray

    @property
    def limited(self) -> np.ndarray:
        """Marks the cells whose capacity is finite and above 0."""
        return np.isfinite(self.capacity) & (self.capacity > 0)


def throughput_use(data: SitingData, plan: SitePlan, shipped: np.ndarray) -> CapacityUse:
    """The weight of `shipped` [site, item, step] against Throughput, at the sites that work."""
    at = data.candidates.working(plan.open)
    used = np.einsum("sit,i->st", shipped[at], data.weight)
    most = np.broadcast_to(data.throughput[at, None], used.shape)
    return CapacityUse("Throughput", data.sites.name[at], None, used, most)


def place_alert(alert: ReportTable, tables: Sequence[ReportTable]) -> tuple[ReportTable, ...]:
    """All the tables, with `alert` first if it has rows, and otherwise last."""
    return (alert, *tables) if len(alert.frame) else (*tables, alert)


def plan_sheets(
    schema: Schema, data: SitingData, plan: SitePlan, item_column: str
) -> list[ReportTable]:
    """The plan's sheets as report tables, with the derived column Kind in Open sites."""
    frames = plan_frames(data, plan, item_column)
    frames["Open sites"]["Kind"] = data.sites.kind[plan.open].astype(object)
    frames = with_locked_columns(data, frames, item_column)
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


def site_table(data: SitingData, plan: SitePlan, shipped: np.ndarray) -> ReportTable:
    """The table of candidates: open or closed, who decided, fixed cost and `shipped` [site]."""
    sites, candidates = data.sites, data.candidates
    settled = candidates.forced_open | candidates.forced_closed
    frame = pd.DataFrame(
        {
            "Site": sites.name,
            "Kind": sites.kind.astype(object),
            "Decision": np.where(plan.open, "Open", "Closed").astype(object),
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


def site_figures(data: SitingData, plan: SitePlan, kinds: Sequence[str]) -> list[Figure]:
    """A headline figure for each of the `kinds` that has candidates: how many are open."""
    counts = {kind: int((data.sites.are(kind) & data.candidates.are).sum()) for kind in kinds}
    return [
        Figure(
            f"Open {kind}s",
            int((data.sites.are(kind) & plan.open).sum()),
            Kind.WHOLE,
            help=f"Of {count:,} in Sites.",
            section=NETWORK,
            headline=True,
        )
        for kind, count in counts.items()
        if count
    ]


def fixed_costs(accounts: Accounts) -> dict[str, float]:
    """The components that the choice of sites alone decides."""
    return {
        name: accounts.costs[name]
        for name in accounts.costs
        if name in (accounts.fixed_name, CLOSING)
    }


def cost_figures(costs: Mapping[str, float], helps: Mapping[str, str]) -> list[Figure]:
    """A money figure for each component of the cost, with its help from `helps`."""
    helps = {CLOSING: "The Closing cost of today's sites that are not open.", **helps}
    return [
        Figure(name, round_significant(cost), Kind.MONEY, help=helps[name], section=COSTS)
        for name, cost in costs.items()
    ]


def cost_chart(figures: Sequence[Figure], y_label: str) -> Chart:
    """A bar chart with one bar for each of the `cost_figures` among `figures`."""
    costs = {each.label: each.value for each in figures if each.section == COSTS}
    frame = pd.DataFrame({"Component": list(costs), y_label: list(costs.values())})
    return Chart(COSTS, ChartKind.BARS, frame, "Component", (y_label,), y_label)


def capacity_table(uses: Sequence[CapacityUse], when: Mapping[str, np.ndarray]) -> ReportTable:
    """A row for each limit in use, the fullest first. `when` maps columns to values [step]."""
    parts = []
    for use in uses:
        subject, step = cells = np.nonzero(use.limited & (use.used > 1e-9 * use.capacity))
        columns = {
            "Limit": use.name,
            "Where": use.where[subject],
            "Item": "All" if use.item is None else use.item[subject],
            **{name: values[step] for name, values in when.items()},
            "Used": use.used[cells],
            "Capacity": use.capacity[cells],
            "Use": np.round(use.used[cells] / use.capacity[cells], 6),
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


def capacity_chart(uses: Sequence[CapacityUse], steps: Sequence[str] | np.ndarray, x: str) -> Chart:
    """Bars of the capacity used in each step, with one view for each kind of capacity."""
    parts = [
        pd.DataFrame(
            {
                "Limit": use.name,
                x: steps,
                "Used": (use.used * use.limited).sum(axis=0),
                "Capacity": np.where(use.limited, use.capacity, 0.0).sum(axis=0),
            }
        )
        for use in uses
        if use.limited.any()
    ]
    columns = ["Limit", x, "Used", "Capacity"]
    frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)
    return Chart(
        "Use of capacity", ChartKind.BARS, frame, x, ("Used",), "Units", ("Capacity",), "Limit"
    )


def cell_rows(
    data: SitingData, shown: np.ndarray, heads: tuple[str, str], **amounts: np.ndarray
) -> pd.DataFrame:
    """A row for each marked [site, item, step]: its step, its names under `heads`, `amounts`."""
    step, site, item = np.nonzero(np.moveaxis(shown, 2, 0))
    columns = {head: values[step] for head, values in data.step_columns.items()}
    columns |= {heads[0]: data.sites.name[site], heads[1]: data.items.name[item]}
    for head, values in amounts.items():
        columns[head] = np.where(np.abs(values) > data.tolerance, values, 0.0)[site, item, step]
    return pd.DataFrame(columns)


def shortage_notes(short: np.ndarray) -> np.ndarray:
    """A label such as "12 short" for each cell of `short`, and "" where it is 0."""
    notes = [
        f"{units:,.{0 if units >= 10 else 2}f} short" if units else "" for units in short.ravel()
    ]
    return np.array(notes, dtype=object).reshape(short.shape)
