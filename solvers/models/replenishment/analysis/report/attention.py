"""All that calls for the buyer's action, in one list that is ranked by money."""

from __future__ import annotations

import pandas as pd

from solvers.core.report import ATTENTION, ReportTable
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind
from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.report.alerts import STOPS_PRODUCTION
from solvers.models.replenishment.analysis.report.changes import in_next_week
from solvers.models.replenishment.analysis.report.significance import AT_STAKE, worth_a_call
from solvers.models.replenishment.problem.plant import Plant

BATCH_AT_RISK = "Batch at risk"
PLANNED_ORDERS = ("New order", "Moved order", "Resized order")
"""The matters whose Material, Supplier and Date are those of a line of the plan."""
COLUMNS = (
    *("Matter", AT_STAKE, "Material", "Description", "Quantity", "Unit", "Date"),
    *("Supplier", "Name", "Details"),
)


def attention_table(
    plant: Plant,
    alerts: ReportTable,
    at_risk: ReportTable,
    open_orders: ReportTable,
    changes: ReportTable | None,
) -> ReportTable:
    """The table Attention, from the rows of those tables. Production that waits is never folded."""
    parts = [_alerts(alerts.frame), _batches(at_risk.frame), _calls(open_orders.frame)]
    if changes is not None:
        parts.append(_changes(changes.frame[in_next_week(plant, changes.frame)]))
    names = [name for name in COLUMNS if any(name in part for part in parts)]
    frame = pd.concat([part for part in parts if len(part)] or parts[:1]).reindex(columns=names)
    frame[AT_STAKE] = frame[AT_STAKE].astype(float).round(2)
    least = worth_a_call(plant)
    frame["small"] = (frame[AT_STAKE] < least) & ~frame["Matter"].isin(
        [*STOPS_PRODUCTION, BATCH_AT_RISK]
    )
    frame = frame.sort_values(["small", AT_STAKE], ascending=[True, False], ignore_index=True)
    return ReportTable(
        ATTENTION,
        "What calls for action, with the most money at stake first."
        + f" Amounts are in {plant.currency}." * bool(plant.currency),
        frame[names],
        {AT_STAKE: Kind.MONEY},
        "Nothing needs your attention.",
        key_columns=1,
        folded=int(frame["small"].sum()),
        stands_for=RowMatch("Orders", {"Order date": "Date"}, only={"Matter": PLANNED_ORDERS}),
    )


def _alerts(alerts: pd.DataFrame) -> pd.DataFrame:
    """Each alert. One that names no material says which warehouse it is about."""
    details = [
        f"{warehouse}: {cause}" if pd.isna(material) else cause
        for material, warehouse, cause in alerts[["Material", "Warehouse", "Cause"]].to_numpy()
    ]
    return alerts.rename(columns={"Alert": "Matter", "From": "Date"}).assign(Details=details)


def _batches(at_risk: pd.DataFrame) -> pd.DataFrame:
    details = [
        f"{product} waits "
        + (
            "for a material that does not come in this plan."
            if pd.isna(complete)
            else f"{counted(int(late), 'day')}, until {day_name(complete)}."
        )
        for product, complete, late in at_risk[["Product", "Complete on", "Days late"]].to_numpy()
    ]
    renamed = at_risk.rename(columns={"Missing": "Quantity"})
    return renamed.assign(Matter=BATCH_AT_RISK, Details=details)


def _calls(open_orders: pd.DataFrame) -> pd.DataFrame:
    details = [
        reason if pd.isna(reference) or not reference else f"{reference}: {reason}"
        for reference, reason in open_orders[["Reference", "Reason"]].to_numpy()
    ]
    names = {"Action": "Matter", "Saving": AT_STAKE, "Need date": "Date"}
    return open_orders.rename(columns=names).assign(Details=details)


def _changes(near: pd.DataFrame) -> pd.DataFrame:
    sides = near[["Quantity before", "Date before", "Quantity now", "Date now", "Reason"]]
    details = [
        ("" if pd.isna(was) or pd.isna(now) else f"It was {amount(was)} on {day_name(then)}. ")
        + reason
        for was, then, now, _, reason in sides.to_numpy()
    ]
    return near.rename(columns={"Value": AT_STAKE}).assign(
        Matter=[f"{change} order" for change in near["Change"]],
        Quantity=near["Quantity now"].fillna(near["Quantity before"]),
        Date=near["Date now"].fillna(near["Date before"]),
        Details=details,
    )
