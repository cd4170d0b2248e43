"""One material's page: its figures, its stock and needs by date, its offers, and its chart."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.insight import ItemDetails
from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import counted, day_name
from solvers.models.replenishment.analysis.material.likely_stock import MEANING, likely_stock
from solvers.models.replenishment.analysis.material.movements import movements_table
from solvers.models.replenishment.analysis.material.supply import MaterialSupply
from solvers.models.replenishment.analysis.report.view import supplier_label
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, Plant

_FAR_OFF = 3650
"""An offer that ends so many days from now, as an ERP system's 9999-12-31 does, has no end."""


def material_page(book: Book, plant: Plant, schedule: Schedule | None, code: str) -> ItemDetails:
    """Without a plan, the page shows what becomes of the stock if nothing is ordered."""
    material = plant.materials.code.tolist().index(code)
    supply = MaterialSupply(plant, schedule or Schedule.empty(), material)
    chart = _stock_chart(book, supply)
    help = MEANING if chart.band else "No band: 8 in 10 replays or more turn out as planned."
    tables = movements_table(supply), _offers_table(plant, material)
    return ItemDetails(_figures(supply), tables, chart, help)


def _figures(supply: MaterialSupply) -> tuple[Figure, ...]:
    plant, lots, material = supply.plant, supply.lots, supply.material
    unit, horizon = plant.materials.unit[material] or "", plant.horizon
    until = f"up to {day_name(plant.start + horizon - 1)}"
    is_free = ~lots.is_open_order & (lots.release == 0)
    planned = plant.quantity(supply.orders)[supply.orders.day < horizon]
    quantities = (
        ("Usable stock", lots.quantity[is_free], "In all warehouses, on the first morning."),
        (
            "On hold",
            lots.quantity[~lots.is_open_order & ~is_free],
            "Stock that is in quarantine, blocked or expired.",
        ),
        ("Open orders", lots.quantity[lots.is_open_order], "Ordered, and still to come."),
        ("Of these overdue", lots.quantity[lots.due < 0], "Due before the first day."),
        ("Planned orders", planned, f"To be ordered {until}."),
        ("Needs", plant.requirement[material, :horizon], f"All needs {until}."),
    )
    short = np.count_nonzero(supply.usable[MAIN, :horizon] < 0)
    help = f"The days {until} that end with a backlog, if everything comes on time."
    return (
        *(Figure(name, float(each.sum()), unit=unit, help=why) for name, each, why in quantities),
        Figure("Days short", float(short), Kind.WHOLE, help=help),
    )


def _stock_chart(book: Book, supply: MaterialSupply) -> Chart:
    plant, material, days = supply.plant, supply.material, np.arange(supply.plant.horizon)
    lines = {"Balance": supply.balance[days]}
    safety = plant.tables.safety_stock[material, days]
    guides = {"Safety stock": safety} if safety.any() else {}
    low, high = likely_stock(book, supply)
    ends = {"1 in 10 below": low, "1 in 10 above": high}
    is_certain = np.allclose([low, high], lines["Balance"], atol=plant.tolerance[material])
    return Chart(
        "Stock",
        ChartKind.STEP,
        pd.DataFrame({"Date": plant.dates(days), **lines, **guides, **ends}),
        "Date",
        (*lines,),
        plant.materials.unit[material] or "",
        (*guides,),
        band=None if is_certain else ("Likely", "1 in 10 below", "1 in 10 above"),
    )


def _offers_table(plant: Plant, material: int) -> ReportTable:
    """One row for each offer and price break, in the material's unit and the offer's currency."""
    offers, rows = plant.offers, []
    for offer in np.flatnonzero(offers.material == material).tolist():
        size = offers.batch_size[offer]
        day = "working day" if offers.in_working_days[offer] else "day"
        reached = np.isfinite(offers.break_batches[offer])
        least = np.maximum(offers.break_batches[offer, reached], plant.tables.min_batches[offer])
        prices = offers.break_price[offer, reached] / offers.rate[offer] / size
        # Of the breaks below the minimum, only the last can apply.
        for batches, price in dict(zip(least.tolist(), prices.tolist(), strict=True)).items():
            rows.append(
                {
                    "Supplier": supplier_label(plant, offer),
                    "Unit price": round_significant(price),
                    "Currency": offers.currency[offer] or plant.currency,
                    "From": batches * size,
                    "Batch size": size,
                    "Lead time": counted(int(offers.lead_time[offer]), day),
                    "Note": _standing(plant, offer),
                }
            )
    help = "From is the least quantity at that price."
    frame = pd.DataFrame(rows).replace("", None).dropna(axis=1, how="all")
    return ReportTable("Offers", help, frame, when_empty="No supplier offers it.", key_columns=1)


def _standing(plant: Plant, offer: int) -> str:
    """What keeps an offer from being ordered, now or later."""
    first, last = plant.offers.valid_from[offer], plant.offers.valid_until[offer]
    notes = [] if plant.offers.approved[offer] else ["Not approved."]
    if first > 0:
        notes.append(f"Valid from {day_name(plant.start + int(first))}.")
    if last < _FAR_OFF:
        ends = "Valid until" if last >= 0 else "Ended on"
        notes.append(f"{ends} {day_name(plant.start + int(last))}.")
    return " ".join(notes)
