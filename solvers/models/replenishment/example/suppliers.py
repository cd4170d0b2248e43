"""The example's suppliers and their terms: a maker for each family, and two wholesalers."""

from __future__ import annotations

from typing import Any, NamedTuple

DOLLAR, DOLLAR_RATE = "USD", 0.92
OWN_ORDER_COST = 25
"""Raising a purchase order, booking it in and paying its invoice, in euros."""


class SupplierProfile(NamedTuple):
    supplier: str
    name: str
    lead_time: int
    terms: dict[str, Any]
    """Its other cells in Supplier terms."""

    @property
    def currency(self) -> str | None:
        return self.terms.get("Currency")

    @property
    def rate(self) -> float:
        return DOLLAR_RATE if self.currency else 1.0


def _freight(charge: float, free_from: float | None = None) -> dict[str, Any]:
    return {"Freight": charge, "Free freight from": free_from}


_LORRY = {"Container size": 24, "Container cost": 320}
_IMPORTER = {"Currency": DOLLAR, "Minimum order value": 500, **_freight(60, 1500)}

USUAL = {
    "tomato": SupplierProfile("V-110", "Valdoria Conserve", 14, _freight(180, 8000)),
    "oils": SupplierProfile("V-120", "Fenwold Oil Mills", 7, _freight(70, 3000)),
    "brewed": SupplierProfile("V-130", "Aldermere Vinegar Works", 6, _freight(45, 1200)),
    "dry": SupplierProfile("V-140", "Saltmarrow Ingredients", 5, _freight(40, 1500)),
    "additives": SupplierProfile(
        "V-150", "Corvanta Food Science", 10, {"Minimum order value": 300}
    ),
    "spices": SupplierProfile("V-160", "Tamarind Quay Spices", 12, _IMPORTER),
    "dairy": SupplierProfile("V-170", "Highcombe Creamery", 3, {"Order days": "Mon, Tue, Fri"}),
    "produce": SupplierProfile("V-180", "Greenhollow Produce", 4, _freight(20)),
    "glass": SupplierProfile("V-210", "Brightkiln Glass", 12, _LORRY),
    "plastics": SupplierProfile("V-220", "Polvane Packaging", 9, _freight(90, 2500)),
    "closures": SupplierProfile("V-230", "Capstrand Closures", 15, _freight(45)),
    "labels": SupplierProfile("V-240", "Inkwhistle Labels", 10, {"Order days": "Mon, Thu"}),
    "board": SupplierProfile("V-250", "Foldwick Cartons", 7, _freight(50, 1000)),
}
QUICK_FOOD = SupplierProfile("V-310", "Larderline Wholesale", 2, _freight(15, 400))
QUICK_PACKAGING = SupplierProfile("V-320", "Packmere Direct", 3, _freight(25, 600))
ON_TRIAL = SupplierProfile("V-410", "Solmonte Foods", 10, _freight(180))


def supplier_rows() -> list[dict[str, Any]]:
    """The example's Supplier terms, each in the supplier's own currency."""
    return [
        {
            "Supplier": each.supplier,
            "Name": each.name,
            "Order cost": round(OWN_ORDER_COST / each.rate),
            **each.terms,
        }
        for each in (*USUAL.values(), QUICK_FOOD, QUICK_PACKAGING, ON_TRIAL)
    ]
