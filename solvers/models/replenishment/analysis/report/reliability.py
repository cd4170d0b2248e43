"""How well each supplier has kept its dates, and what its lateness costs."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind, ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.lateness_cost import lateness_costs
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, supplier_label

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
    by_material = plant.record
    if plant.rolling:
        by_material = by_material.join(_costs(plan), how="outer").fillna(0)
    by_supplier = _worst_first(by_material.groupby("seller").sum())
    codes = plant.suppliers.code[by_supplier.index]
    suppliers = pd.DataFrame(plan.supplier_columns(codes) | _figures(by_supplier))
    help = (
        "Lateness costs the buffer that it forces and the shortage that is left, estimated for a "
        "year of buying as this plan does. A supplier that was never late, or always by the same "
        "days, costs nothing."
        if plant.rolling
        else "Set Planning to rolling to see what lateness costs."
    )
    help += " Lead times are means over the rows of Receipts, in calendar days."
    help += " What is due on a closed day is on time on the next open one."
    tables = [
        ReportTable("Supplier reliability", help, suppliers, _KINDS, key_columns=1),
        _materials_table(
            plan, _worst_first(by_material.drop(index=-1, level="material", errors="ignore"))
        ),
    ]
    an_offer = np.unique(plant.offers.seller, return_index=True)[1][by_supplier.index]
    labels = [supplier_label(plant, offer) for offer in an_offer]
    overdue = (by_supplier["overdue"] / by_supplier["rows"]).round(1).to_numpy()
    return tables, _charts(suppliers.assign(Supplier=labels, overdue=overdue), plant.currency)


def _costs(plan: SimulatedPlan) -> pd.DataFrame:
    """By seller and material, rounded so that the figures add up as they are shown."""
    plant = plan.whole.plant
    found = lateness_costs(plant, plan.whole.orders)
    offers, offer = plant.offers, found.offer
    material, (stock, short) = offers.material[offer], np.maximum([found.stock, found.short], 0)
    holding, shortage = np.round([stock * found.holding, short * found.penalty], 2)
    columns = {
        COST: holding + shortage,
        HOLDING: holding,
        SHORTAGE: shortage,
        BUFFER: stock * plant.tables.unit_cost[material],
        SPEND: found.bought * offers.unit_price[offer],
    }
    keys = {"seller": offers.seller[offer], "material": material}
    return pd.DataFrame(keys | columns).groupby([*keys]).sum().round(2)


def _worst_first(sums: pd.DataFrame) -> pd.DataFrame:
    """By falling cost, and then by the share on time."""
    cost = sums[COST] if COST in sums else np.zeros(len(sums))
    return sums.iloc[np.lexsort([sums["on_time"] / sums["rows"], -cost])]


def _figures(sums: pd.DataFrame) -> dict[str, np.ndarray]:
    """The columns that both tables have. A mean of no rows is blank."""
    rows, on_time, promised, taken = (sums[name] for name in _SUMS)
    money = {name: sums[name].round(2) + 0.0 for name in _MONEY if name in sums}
    columns = {
        **({COST: money.pop(COST)} if money else {}),
        ON_TIME: on_time / rows,
        PROMISED: (promised / rows).round(1),
        REAL: (taken / rows).round(1),
        ROWS: rows.astype(int),
        **money,
    }
    return {name: column.to_numpy() for name, column in columns.items()}


def _materials_table(plan: SimulatedPlan, sums: pd.DataFrame) -> ReportTable:
    """The table Reliability by material."""
    seller, material = (sums.index.get_level_values(name) for name in ("seller", "material"))
    naming = plan.supplier_columns(plan.plant.suppliers.code[seller])
    frame = pd.DataFrame(naming | plan.material_columns(material.to_numpy()) | _figures(sums))
    help = "The same for each material that a supplier has delivered, or is to deliver."
    return ReportTable("Reliability by material", help, frame, _KINDS, key_columns=1)


def _charts(suppliers: pd.DataFrame, currency: str) -> list[Chart]:
    """For the suppliers at the top of the table."""
    known = suppliers[suppliers[ROWS] > 0].head(MOST_CHARTED)
    late = known["overdue"].clip(lower=0)
    bars = {
        "Within the promise": (known[REAL] - late).round(1),
        "Late": late,
        "Early": late - known["overdue"],
    }
    days = known[["Supplier"]].assign(**bars).reset_index(drop=True)
    title = "Real lead times"
    charts = [Chart(title, ChartKind.BARS, days, "Supplier", (*bars,), "Days")]
    if COST in suppliers and suppliers[COST].any():
        parts = HOLDING, SHORTAGE
        dear = suppliers.loc[suppliers[COST] > 0, ["Supplier", *parts]].head(MOST_CHARTED)
        charts.append(Chart(COST, ChartKind.BARS, dear, "Supplier", parts, currency))
    return charts
