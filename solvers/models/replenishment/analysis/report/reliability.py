"""How well each supplier has kept its dates, and what its lateness costs."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind, ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.lateness_cost import lateness_costs
from solvers.models.replenishment.analysis.report.view import SimulatedPlan

PROMISED, REAL, ON_TIME, ROWS = "Promised lead time", "Real lead time", "On time", "Receipts"
COST, HOLDING, SHORTAGE = "Lateness cost a year", "Holding a year", "Shortage a year"
BUFFER, SPEND = "Buffer value", "Spend a year"
_MONEY = (COST, HOLDING, SHORTAGE, BUFFER, SPEND)
_KINDS = dict.fromkeys(_MONEY, Kind.MONEY) | {ON_TIME: Kind.SHARE, ROWS: Kind.WHOLE}
_SUMS = ["rows", "on_time", "promised", "taken"]
MOST_CHARTED = 25


def reliability(plan: SimulatedPlan) -> tuple[list[ReportTable], list[Chart]]:
    """The tables and charts, or none where the workbook has no Receipts."""
    plant = plan.whole.plant
    if plant.record is None:
        return [], []
    by_offer = plant.record.set_index(["seller", "offer"])
    if plant.rolling:
        by_offer = by_offer.join(_costs(plan), how="outer").fillna(0)
    by_supplier = _worst_first(by_offer.groupby("seller").sum())
    codes = plant.suppliers.code[by_supplier.index]
    suppliers = pd.DataFrame(plan.supplier_columns(codes) | _figures(by_supplier))
    help = "Lead times are means over the rows of Receipts, in calendar days. " + (
        "Lateness costs the holding of the buffer that it forces, and the shortage that is left, "
        "over a year of buying as this plan does."
        if plant.rolling
        else "Set Planning to rolling to see what lateness costs."
    )
    tables = [
        ReportTable("Supplier reliability", help, suppliers, _KINDS, key_columns=1),
        _offers_table(plan, _worst_first(by_offer.drop(index=-1, level="offer", errors="ignore"))),
    ]
    return tables, _charts(suppliers, plant.currency)


def _costs(plan: SimulatedPlan) -> pd.DataFrame:
    """By seller and offer, rounded so that the figures add up as they are shown."""
    plant = plan.whole.plant
    found = lateness_costs(plant, plan.whole.orders)
    offers, offer = plant.offers, found.offer
    holding, shortage = np.round([found.stock * found.holding, found.short * found.penalty], 2)
    columns = {
        COST: holding + shortage,
        HOLDING: holding,
        SHORTAGE: shortage,
        BUFFER: found.stock * plant.tables.unit_cost[offers.material[offer]],
        SPEND: found.bought * offers.unit_price[offer],
    }
    keys = pd.MultiIndex.from_arrays([offers.seller[offer], offer], names=["seller", "offer"])
    return pd.DataFrame(columns, keys).round(2)


def _worst_first(sums: pd.DataFrame) -> pd.DataFrame:
    """By falling cost, and then by the share on time."""
    cost = sums[COST] if COST in sums else np.zeros(len(sums))
    return sums.iloc[np.lexsort([sums["on_time"] / sums["rows"], -cost])]


def _figures(sums: pd.DataFrame) -> dict[str, np.ndarray]:
    """The columns that both tables have. A mean of no rows is blank."""
    rows, on_time, promised, taken = (sums[name] for name in _SUMS)
    columns = {
        PROMISED: (promised / rows).round(1),
        REAL: (taken / rows).round(1),
        ON_TIME: on_time / rows,
        ROWS: rows.astype(int),
        **{name: sums[name].round(2) + 0.0 for name in _MONEY if name in sums},
    }
    return {name: column.to_numpy() for name, column in columns.items()}


def _offers_table(plan: SimulatedPlan, sums: pd.DataFrame) -> ReportTable:
    """The table Reliability by offer."""
    offers, offer = plan.plant.offers, sums.index.get_level_values("offer").to_numpy()
    naming = plan.supplier_columns(offers.supplier[offer])
    frame = pd.DataFrame(naming | plan.material_columns(offers.material[offer]) | _figures(sums))
    help = "The same for each offer that has rows in Receipts, or that this plan buys from."
    return ReportTable("Reliability by offer", help, frame, _KINDS, key_columns=1)


def _charts(suppliers: pd.DataFrame, currency: str) -> list[Chart]:
    """For the suppliers at the top of the table."""
    known = suppliers[suppliers[ROWS] > 0].head(MOST_CHARTED)
    kept = np.minimum(known[PROMISED], known[REAL])
    bars = {
        "Within the promise": kept,
        "Late": (known[REAL] - kept).round(1),
        "Promised and not needed": (known[PROMISED] - kept).round(1),
    }
    days = known[["Supplier"]].assign(**bars).reset_index(drop=True)
    title = "Promised and real lead time"
    charts = [Chart(title, ChartKind.BARS, days, "Supplier", (*bars,), "Days")]
    if COST in suppliers and suppliers[COST].any():
        parts = HOLDING, SHORTAGE
        dear = suppliers.loc[suppliers[COST] > 0, ["Supplier", *parts]].head(MOST_CHARTED)
        charts.append(Chart(COST, ChartKind.BARS, dear, "Supplier", parts, currency))
    return charts
