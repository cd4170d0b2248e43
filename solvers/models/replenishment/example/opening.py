"""The example's first morning: what earlier weeks of buying have left in stock and on order."""

from __future__ import annotations

import math
from datetime import date, timedelta
from typing import Any

import numpy as np

from solvers.models.replenishment.example.materials import (
    CHILLED,
    COLD_STORE,
    DEPOT,
    MATERIALS,
    OUTSTORE,
    PLANT,
    RELEASE_DAYS,
    Material,
)
from solvers.models.replenishment.example.offers import TOMATO_PASTE
from solvers.models.replenishment.example.suppliers import USUAL

Row = dict[str, Any]

LINE_SIDE_SHARE = 0.6
"""Of Monday's requirements. The rest has to come on the first trucks."""
DAYS_LEFT = {"dairy": 12, "produce": 16}
"""Of the shelf life, on the first morning."""
DRUM = 220

# What has gone wrong lately.
OVERDUE = ("PK-5210", "RM-2040")
PART_RECEIVED = ("PK-5020", "RM-1020")
IN_QUARANTINE = ("RM-2010", "RM-2060")
BLOCKED, REPLACEMENT_DUE, REPLACEMENT = "RM-3140", 3, 50
OVERBOUGHT = "RM-3030"
FOUND_AT_THE_COUNT = "PK-6070"
"""Enough turned up for the whole plan, after more had been ordered."""
ORDERED_TOO_SOON, DUE_TOO_SOON, DAYS_IN_STOCK, DAYS_ON_ORDER = "PK-5030", 4, 28, 14
"""Bulky bottles, of which four weeks' worth is in stock already."""
CALLED_OFF_EARLY = "PK-5230"
"""The next call-off under its contract comes while the last one still lasts for weeks."""
CALL_OFF_DUE = 22


def opening_rows(start: date, requirement: np.ndarray) -> tuple[list[Row], list[Row]]:
    """Stock and Open orders, from the requirements [material, day] that they were bought for."""
    stock: list[Row] = []
    coming: list[Row] = []
    for index, (material, needs) in enumerate(zip(MATERIALS, requirement, strict=True)):
        lead_time = USUAL[material.family].lead_time
        wait = RELEASE_DAYS.get(material.family, 0)
        # The spread stands for materials being at different points of their buying cycles.
        covered = lead_time + wait + 3 + index % 4
        due = (2, 3, 4, 7, 8)[index % 5] if lead_time >= 9 else None
        in_stock = covered if due is None else due + wait + 3
        if material.code == ORDERED_TOO_SOON:
            due, in_stock, covered = DUE_TOO_SOON, DAYS_IN_STOCK, DAYS_IN_STOCK + DAYS_ON_ORDER

        at_plant = _packs(material, LINE_SIDE_SHARE * needs[0])
        in_store = _packs(material, needs[:in_stock].sum() - at_plant)
        on_order = _packs(material, needs[:covered].sum() - at_plant - in_store)
        if material.code == FOUND_AT_THE_COUNT:
            in_store, on_order = _packs(material, 2 * needs.sum()), 4 * material.pack
            due = CALL_OFF_DUE
        if material.code == CALLED_OFF_EARLY:
            in_store, on_order = (_packs(material, each.sum()) for each in np.split(needs, [49]))
            due = CALL_OFF_DUE
        stock += _lots(material, index, start, at_plant, in_store)
        if due is not None and on_order:
            coming.append(_open_order(material, index, start, due, on_order))
        if material.code == BLOCKED:
            coming.append(_open_order(material, index, start, REPLACEMENT_DUE, REPLACEMENT))
    return stock, coming


def _packs(material: Material, quantity: float) -> float:
    """A quantity rounded up to whole packs."""
    return max(math.ceil(quantity / material.pack), 0) * material.pack


def _store(material: Material) -> str:
    """The support warehouse in which a material is kept."""
    if material.family in CHILLED:
        return COLD_STORE
    return OUTSTORE if material.family in ("glass", "tomato") else DEPOT


def _lots(material: Material, index: int, start: date, at_plant: float, stored: float) -> list[Row]:
    """A material's rows of Stock, at the plant and in its store. A few are blocked or on hold."""
    life = DAYS_LEFT.get(material.family)

    def lot(number: int, warehouse: str, quantity: float, status: str = "available") -> Row:
        return {
            "Material": material.code,
            "Warehouse": warehouse,
            "Quantity": quantity,
            "Unit": material.unit,
            "Lot": f"L27-{1200 + 7 * index + number}",
            "Status": status,
            "Expiry date": None if life is None else start + timedelta(life + 2 * number),
        }

    store = _store(material)
    lots = [lot(0, PLANT, at_plant), lot(1, store, stored)]
    if material.code == BLOCKED:
        lots[1:] = [lot(1, store, stored - material.pack, "blocked"), lot(2, store, material.pack)]
    if material.code in IN_QUARANTINE:
        lots.append(lot(2, store, 2 * material.pack, "quarantine"))
    if material.code == OVERBOUGHT:
        lots[1]["Quantity"] += 6 * material.pack
    return [row for row in lots if row["Quantity"] > 0]


def _open_order(material: Material, index: int, start: date, due: int, quantity: float) -> Row:
    """One row of Open orders. A few materials are overdue, part received or counted in drums."""
    if material.code in OVERDUE:
        due = -3
    received = material.pallet if material.code in PART_RECEIVED else 0
    in_drums = material.code == TOMATO_PASTE
    return {
        "Material": material.code,
        "Warehouse": _store(material),
        "Arrival date": start + timedelta(due),
        "Quantity": quantity / DRUM if in_drums else quantity + received,
        "Received": received,
        "Unit": "drum" if in_drums else material.unit,
        "Supplier": USUAL[material.family].supplier,
        "Reference": f"PO-{48100 + 3 * index}",
    }
