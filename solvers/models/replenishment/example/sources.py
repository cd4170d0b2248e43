"""The example's tables that an ERP system exports each morning, with that system's headers."""

from __future__ import annotations

_HEADERS = {
    "Stock": {
        "Material": "MATNR",
        "Warehouse": "LGORT",
        "Quantity": "MENGE",
        "Unit": "MEINS",
        "Lot": "CHARG",
        "Status": "BESTQ",
        "Expiry date": "VFDAT",
    },
    "Open orders": {
        "Reference": "EBELN",
        "Supplier": "LIFNR",
        "Material": "MATNR",
        "Warehouse": "LGORT",
        "Arrival date": "EINDT",
        "Quantity": "MENGE",
        "Received": "WEMNG",
        "Unit": "MEINS",
    },
    "Recipes": {
        "Product": "MATNR",
        "Material": "IDNRK",
        "Quantity": "MENGE",
        "Unit": "MEINS",
        "Base quantity": "BMENG",
        "Scrap": "AUSCH",
    },
    "Production": {"Date": "GSTRP", "Product": "PLNBEZ", "Batches": "GAMNG"},
}


def erp_headers() -> dict[str, dict[str, str]]:
    """By table and column, the header that the ERP system writes."""
    return _HEADERS
