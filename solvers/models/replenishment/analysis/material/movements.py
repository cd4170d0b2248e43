"""One material's stock, orders, needs and write-offs by date, with a running balance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.row_match import RowMatch
from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.material.supply import MaterialSupply
from solvers.models.replenishment.analysis.report.view import without_noise
from solvers.models.replenishment.problem.plant import MAIN, NEVER

_NEEDS = {"Requirements": "Requirement", "Stock": "Backlog"}
"""What a need is called, where that is not the name of its sheet."""


class Movement(NamedTuple):
    day: int
    what: str
    quantity: float
    warehouse: int = MAIN
    detail: str | None = None
    note: str = ""
    counts: bool = True
    """Whether it changes the usable stock."""
    is_alert: bool = False
    supplier: str | None = None
    ordered: int = NEVER
    to_main: float = 0.0
    """What a truck brings to the main warehouse."""


def movements_table(supply: MaterialSupply) -> ReportTable:
    """Within a day the rows follow the simulator: receipts, trucks, needs, write-offs."""
    plant, material = supply.plant, supply.material
    kinds = (_lots, _planned_orders, _trucks, _needs, _write_offs)
    listed = sorted((each for kind in kinds for each in kind(supply)), key=lambda each: each.day)
    rows = pd.DataFrame(listed, columns=Movement._fields).astype(
        {"day": int, "quantity": float, "warehouse": int, "counts": bool, "is_alert": bool}
    )
    day, change = rows["day"].to_numpy(), (rows["quantity"] * rows["counts"]).to_numpy()

    def running(changes: np.ndarray) -> np.ndarray:
        total = np.cumsum(changes.astype(float))
        total[np.abs(total) <= plant.tolerance[material]] = 0.0
        return np.where(day < plant.days, without_noise(total), np.nan)

    def dates(days: np.ndarray) -> np.ndarray:
        return np.where(days < NEVER, plant.dates(days), np.datetime64("NaT", "s"))

    balances = {"Balance": running(change)}
    if (warehouse := rows["warehouse"].to_numpy()).any():
        in_main = change * (warehouse == MAIN) + rows["to_main"].to_numpy()
        balances[f"In {plant.warehouses.name[MAIN]}"] = running(in_main)
    frame = pd.DataFrame(
        {
            "Date": dates(day),
            "What": rows["what"],
            "Quantity": without_noise(np.where(rows["counts"], change, np.nan)),
            **balances,
            "Detail": rows["detail"],
            "Note": rows["note"],
            "Supplier": rows["supplier"],
            "Order date": dates(rows["ordered"].to_numpy(int)),
            "Warehouse": plant.warehouses.name[warehouse],
        }
    )
    is_short = np.min(list(balances.values())[-1:], axis=0) < 0
    return ReportTable(
        "Stock and needs",
        "Each row is dated when it changes the usable stock. Below zero is a backlog.",
        frame,
        when_empty="This material has no stock, no order and no need.",
        key_columns=2,
        stands_for=RowMatch("Orders", constants={"Material": plant.materials.code[material]}),
        marked={
            "What": np.flatnonzero(rows["is_alert"]).tolist(),
            list(balances)[-1]: np.flatnonzero(is_short).tolist(),
        },
    )


def _lots(supply: MaterialSupply) -> Iterator[Movement]:
    """Stock and open orders. What never becomes usable is listed too, and does not count."""
    lots, start = supply.lots, supply.plant.start
    for lot in np.argsort(lots.expiry, kind="stable").tolist():
        if not (quantity := float(lots.quantity[lot])):
            continue
        arrival, release, due = int(lots.arrival[lot]), int(lots.release[lot]), int(lots.due[lot])
        what, notes = "Stock in quarantine" if release else "Stock", []
        if lots.is_open_order[lot]:
            what = "Overdue order" if due < 0 else "Open order"
            if due < 0:
                notes.append(f"Due on {day_name(start + due)}, {counted(-due, 'day')} ago.")
            elif release != due:
                notes.append(f"Arrives on {day_name(start + arrival)}.")
        elif not lots.usable[lot]:
            what = "Stock not usable"
        if not lots.usable[lot]:
            is_blocked = release >= NEVER and lots.expiry[lot] > arrival
            why = "is blocked" if is_blocked else "expires before it can be used"
            notes.append(f"{amount(quantity)} {why}.")
        elif lots.expiry[lot] < NEVER:
            notes.append(f"Expires on {day_name(start + lots.expiry[lot])}.")
        yield Movement(
            release if lots.usable[lot] else arrival,
            what,
            quantity,
            int(lots.warehouse[lot]),
            lots.label[lot],
            " ".join(notes),
            counts=bool(lots.usable[lot]),
            is_alert=due < 0,
            supplier=lots.supplier[lot],
        )


def _planned_orders(supply: MaterialSupply) -> Iterator[Movement]:
    plant, orders, came = supply.plant, supply.orders, supply.deliveries[len(supply.lots.due) :]
    for row, (offer, day) in enumerate(zip(orders.offer, orders.day.tolist(), strict=True)):
        note = f"Order on {day_name(plant.start + day)}"
        if came.arrival[row] != came.release[row]:
            note += f", arrives on {day_name(plant.start + came.arrival[row])}"
        yield Movement(
            int(came.release[row]),
            "Planned order" if day < plant.horizon else "Order after the horizon",
            float(came.quantity[row]),
            int(came.warehouse[row]),
            plant.suppliers.name[plant.offers.seller[offer]] or plant.offers.supplier[offer],
            f"{note}.",
            supplier=plant.offers.supplier[offer],
            ordered=day,
        )


def _trucks(supply: MaterialSupply) -> Iterator[Movement]:
    transfers, names = supply.transfers, supply.plant.warehouses.name
    for day, source, load in zip(
        transfers.day.tolist(), transfers.warehouse.tolist(), transfers.quantity, strict=True
    ):
        detail = f"{amount(load)} from {names[source]}"
        yield Movement(day, "Truck", load, source, detail, counts=False, to_main=load)


def _needs(supply: MaterialSupply) -> Iterator[Movement]:
    """The needs of the plan's days one by one, and any later ones as one row."""
    plant = supply.plant
    needs = plant.needs[(plant.needs.material == supply.material) & (plant.needs.quantity != 0)]
    is_later = needs.day >= plant.days
    for entry in np.flatnonzero(~is_later).tolist():
        table, row = needs.origin(entry)
        product = needs.products[row] if table == "Production" else None
        what, quantity = _NEEDS.get(table, table), -float(needs.quantity[entry])
        yield Movement(int(needs.day[entry]), what, quantity, detail=product)
    if is_later.any():
        note = f"Up to {day_name(plant.start + needs.day.max())}. The plan does not reach so far."
        later = needs[is_later]
        yield Movement(int(later.day.min()), "Later needs", -later.quantity.sum(), note=note)


def _write_offs(supply: MaterialSupply) -> Iterator[Movement]:
    labels = np.append(supply.lots.label, [None] * len(supply.orders))
    for warehouse, day in np.argwhere(supply.expired > 0).tolist():
        lost = (supply.deliveries.expiry == day) & (supply.remainders[:, warehouse] > 0)
        detail = ", ".join(filter(None, labels[lost])) or None
        quantity = -float(supply.expired[warehouse, day])
        yield Movement(day, "Expires unused", quantity, warehouse, detail, is_alert=True)
