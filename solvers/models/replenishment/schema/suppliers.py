"""The tables about suppliers and their money. The terms add their columns to Supplier terms."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Table
from solvers.models.replenishment.schema.master_data import CURRENCY, KNOWN_SUPPLIERS, SUPPLIER

SUPPLIER_TERMS = Table(
    "Supplier terms",
    "What holds for a whole purchase order, which is all the lines to one supplier on one date.",
    (
        replace(
            SUPPLIER,
            help="The supplier, as in Offers.",
            refers_to=KNOWN_SUPPLIERS,
            allows_unknown=True,
        ),
        Column(
            "Name",
            Kind.TEXT,
            "What people call it. Lists show it beside the code.",
            aliases=("Supplier name", "Vendor name"),
        ),
        replace(CURRENCY, help="The currency of all the money in this row."),
    ),
    key=("Supplier",),
    aliases=("Suppliers", "Vendors"),
    needs_headers=True,
)

EXCHANGE_RATES = Table(
    "Exchange rates",
    "Converts prices and supplier terms to the home currency, which is the setting Currency.",
    (
        replace(CURRENCY, help="Such as USD.", required=True, blank_means=None),
        Column(
            "Rate",
            Kind.NUMBER,
            "What one unit of it costs in the home currency.",
            required=True,
            positive=True,
            aliases=("Exchange rate", "FX rate"),
        ),
    ),
    key=("Currency",),
    aliases=("FX rates",),
    needs_headers=True,
)
