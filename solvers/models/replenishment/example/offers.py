"""The example's offers: a slow maker, its price for bulk, and a quick but dear wholesaler."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

from solvers.models.replenishment.example.materials import CHILLED, MATERIALS, Material
from solvers.models.replenishment.example.receipts import MEAN_DELAY
from solvers.models.replenishment.example.suppliers import (
    ON_TRIAL,
    QUICK_FOOD,
    QUICK_PACKAGING,
    USUAL,
    SupplierProfile,
)

QUICK_SURCHARGE, BREAK_DISCOUNT = 0.16, 0.07
DAYS_IN_LEAST_ORDER, DAYS_IN_PRICE_BREAK = 4, 20
WITH_PRICE_BREAKS = ("brewed", "dry", "additives", "spices", "closures", "labels")
"""The other makers give their lower price only for whole multiples of the bulk quantity."""
LINE_COST = 10
"""Sampling and checking one material of a delivery."""

RAPESEED_OIL, TOMATO_PASTE = "RM-1110", "RM-1010"
OIL_CONTRACT_ENDS, NEW_OIL_PRICE_FROM, OIL_PRICE_RISE = date(2027, 4, 30), date(2027, 5, 1), 0.09


def offer_rows(daily_use: Mapping[str, float]) -> list[dict[str, Any]]:
    """The example's Offers: a usual source for each material, and often a bulk and a quick one."""
    rows = []
    for material in MATERIALS:
        usual, use = USUAL[material.family], daily_use[material.code]
        least = _whole_packs(material, DAYS_IN_LEAST_ORDER * use)
        own = [_offer(material, usual, 1, material.pack) | {"Minimum quantity": least}]
        # Nobody stocks up on chilled food, and printed labels have only the one source.
        if material.family not in CHILLED:
            bulk = max(_whole_packs(material, DAYS_IN_PRICE_BREAK * use), 3 * least)
            is_break = material.family in WITH_PRICE_BREAKS
            size = {"Rounding": material.pack, "From quantity": bulk} if is_break else {}
            own.append(_offer(material, usual, 1 - BREAK_DISCOUNT, bulk) | size)
        if material.code == RAPESEED_OIL:
            own = [row for offer in own for row in _with_price_rise(offer)]
        if material.family not in ("labels", "produce"):
            quick = QUICK_PACKAGING if material.code.startswith("PK") else QUICK_FOOD
            own.append(_offer(material, quick, 1 + QUICK_SURCHARGE, material.pack))
        if material.code == TOMATO_PASTE:
            own.append(_offer(material, ON_TRIAL, 0.85, material.pallet) | {"Approved": False})
        rows += own
    return rows


def _whole_packs(material: Material, quantity: float) -> float:
    """Rounded up to packs, and past a pallet to pallets."""
    step = material.pallet if quantity > material.pallet else material.pack
    return max(math.ceil(quantity / step), 1) * step


def _offer(
    material: Material, source: SupplierProfile, factor: float, rounding: float
) -> dict[str, Any]:
    """One row of Offers, at `factor` times the material's usual price."""
    price_per = 1000 if material.unit == "pcs" else 1
    has_receipts = material.family in MEAN_DELAY and source is USUAL[material.family]
    return {
        "Material": material.code,
        "Supplier": source.supplier,
        "Unit price": round(material.price * factor * price_per / source.rate, 2),
        "Price per": price_per,
        "Rounding": rounding,
        "Lead time": source.lead_time,
        "Lead time deviation": None if has_receipts else round(source.lead_time / 8, 1),
        "Order cost": round(LINE_COST / source.rate),
        "Currency": source.currency,
        "Approved": True,
    }


def _with_price_rise(offer: dict[str, Any]) -> list[dict[str, Any]]:
    """An offer as two rows: until the oil contract ends, and dearer after that."""
    dearer = round(offer["Unit price"] * (1 + OIL_PRICE_RISE), 2)
    return [
        offer | {"Valid until": OIL_CONTRACT_ENDS},
        offer | {"Valid from": NEW_OIL_PRICE_FROM, "Unit price": dearer},
    ]
