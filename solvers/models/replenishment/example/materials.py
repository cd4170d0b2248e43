"""What the example's sauce factory buys, and where it keeps it. Space is counted in pallets."""

from __future__ import annotations

from typing import Any, NamedTuple

PLANT, DEPOT, OUTSTORE, COLD_STORE = "Plant store", "Canal Road", "Moorside", "Cold store"

# Room beside the kettles is scarce and dear. Moorside is the cheapest, and the longest drive.
_COLUMNS = ("Warehouse", "Role", "Capacity", "Holding cost", "Overflow cost", "Truck cost")
WAREHOUSES = (
    (PLANT, "main", 45, 2.6, 9, None, None, None),
    (DEPOT, "support", 110, 1.7, 6, 135, 3, 6),
    (OUTSTORE, "support", 260, 0.8, 4, 215, 2, 38),
    (COLD_STORE, "support", 20, 4.2, 14, 110, 1, 4),
)


class Material(NamedTuple):
    code: str
    description: str
    unit: str
    price: float
    """For one unit, from its usual supplier."""
    pack: float
    """Units in a sack, drum, box or layer. Packs are not opened before they reach the plant."""
    pallet: float
    """Units on a full pallet."""
    family: str


MATERIALS = tuple(
    Material(*row)
    for row in (
        ("RM-1010", "Tomato paste 28/30", "kg", 1.05, 220, 880, "tomato"),
        ("RM-1020", "Chopped tomatoes", "kg", 0.52, 200, 800, "tomato"),
        ("RM-1030", "Red pepper strips in brine", "kg", 1.35, 60, 720, "tomato"),
        ("RM-1040", "Diced gherkins", "kg", 1.2, 60, 720, "tomato"),
        ("RM-1110", "Rapeseed oil, refined", "l", 1.02, 200, 800, "oils"),
        ("RM-1120", "Sunflower oil", "l", 1.15, 200, 800, "oils"),
        ("RM-1130", "Olive oil, extra virgin", "l", 4.9, 25, 600, "oils"),
        ("RM-1140", "Toasted sesame oil", "l", 5.6, 10, 480, "oils"),
        ("RM-1210", "Spirit vinegar 10%", "l", 0.34, 200, 800, "brewed"),
        ("RM-1220", "Cider vinegar", "l", 0.78, 25, 600, "brewed"),
        ("RM-1230", "White wine vinegar", "l", 0.85, 25, 600, "brewed"),
        ("RM-1240", "Soy sauce, naturally brewed", "l", 1.3, 25, 600, "brewed"),
        ("RM-1310", "Granulated sugar", "kg", 0.68, 25, 1000, "dry"),
        ("RM-1320", "Soft brown sugar", "kg", 0.92, 25, 1000, "dry"),
        ("RM-1330", "Glucose syrup", "kg", 0.61, 250, 1000, "dry"),
        ("RM-1340", "Cane molasses", "kg", 0.55, 25, 750, "dry"),
        ("RM-1350", "Blossom honey", "kg", 2.9, 25, 600, "dry"),
        ("RM-1360", "Fine salt", "kg", 0.18, 25, 1000, "dry"),
        ("RM-1410", "Modified maize starch", "kg", 1.25, 25, 1000, "additives"),
        ("RM-1420", "Xanthan gum", "kg", 5.8, 5, 500, "additives"),
        ("RM-1430", "Citric acid", "kg", 1.6, 25, 1000, "additives"),
        ("RM-1440", "Potassium sorbate", "kg", 5.2, 5, 500, "additives"),
        ("RM-1450", "Smoke flavouring", "l", 7.4, 5, 400, "additives"),
        ("RM-2010", "Mustard flour", "kg", 2.4, 20, 600, "spices"),
        ("RM-2020", "Brown mustard seed", "kg", 1.7, 25, 750, "spices"),
        ("RM-2030", "Black pepper, ground", "kg", 7.9, 5, 400, "spices"),
        ("RM-2040", "Smoked paprika", "kg", 5.1, 10, 400, "spices"),
        ("RM-2050", "Chilli flakes", "kg", 4.6, 10, 300, "spices"),
        ("RM-2060", "Onion powder", "kg", 3.2, 20, 600, "spices"),
        ("RM-2070", "Oregano, rubbed", "kg", 5.5, 5, 200, "spices"),
        ("RM-2080", "Turmeric, ground", "kg", 3.4, 5, 500, "spices"),
        ("RM-2090", "Clove, ground", "kg", 11.5, 1, 300, "spices"),
        ("RM-3010", "Egg yolk, pasteurised", "kg", 3.6, 20, 600, "dairy"),
        ("RM-3020", "Buttermilk", "l", 0.62, 20, 600, "dairy"),
        ("RM-3030", "Double cream", "l", 2.8, 10, 600, "dairy"),
        ("RM-3040", "Hard cheese, grated", "kg", 6.9, 10, 400, "dairy"),
        ("RM-3110", "Diced onion", "kg", 0.74, 10, 500, "produce"),
        ("RM-3120", "Garlic purée", "kg", 2.3, 10, 500, "produce"),
        ("RM-3130", "Ginger purée", "kg", 2.9, 10, 500, "produce"),
        ("RM-3140", "Basil purée", "kg", 4.4, 10, 400, "produce"),
        ("RM-3150", "Lemon juice concentrate", "l", 2.6, 10, 600, "produce"),
        ("PK-5010", "Glass jar 350 ml", "pcs", 0.092, 330, 2310, "glass"),
        ("PK-5020", "Glass jar 500 ml", "pcs", 0.108, 240, 1680, "glass"),
        ("PK-5030", "Glass bottle 250 ml", "pcs", 0.085, 420, 2520, "glass"),
        ("PK-5110", "Squeeze bottle 450 ml", "pcs", 0.071, 250, 1500, "plastics"),
        ("PK-5120", "Catering pail 5 l", "pcs", 0.46, 60, 360, "plastics"),
        ("PK-5130", "Pail lid", "pcs", 0.12, 120, 1440, "plastics"),
        ("PK-5210", "Twist-off lid 63 mm", "pcs", 0.028, 1400, 33600, "closures"),
        ("PK-5220", "Bottle cap 38 mm", "pcs", 0.019, 2500, 60000, "closures"),
        ("PK-5230", "Flip-top cap with valve", "pcs", 0.034, 1000, 20000, "closures"),
        ("PK-6010", "Label, ketchup", "pcs", 0.011, 2000, 240000, "labels"),
        ("PK-6020", "Label, barbecue sauce", "pcs", 0.012, 2000, 240000, "labels"),
        ("PK-6030", "Label, pasta sauces", "pcs", 0.011, 2000, 240000, "labels"),
        ("PK-6040", "Label, mayonnaise range", "pcs", 0.011, 2000, 240000, "labels"),
        ("PK-6050", "Label, dressings", "pcs", 0.013, 2000, 240000, "labels"),
        ("PK-6060", "Label, stir-fry sauce", "pcs", 0.013, 2000, 240000, "labels"),
        ("PK-6070", "Label, catering pail", "pcs", 0.035, 500, 60000, "labels"),
        ("PK-7010", "Shelf tray for 6 jars", "pcs", 0.065, 400, 4000, "board"),
        ("PK-7020", "Carton for 12 bottles", "pcs", 0.21, 150, 900, "board"),
        ("PK-7030", "Shrink film 40 µm", "kg", 2.1, 25, 600, "board"),
    )
)

CHILLED = ("dairy", "produce")
RELEASE_DAYS = {"spices": 3, "dairy": 1, "tomato": 2}
"""The laboratory's cultures take this long."""
SHELF_LIFE = {"dairy": 18, "produce": 24}
SERVICE_LEVEL = {"labels": 0.995}
"""A label costs next to nothing, stops a whole line, and has no second source."""
DEMAND_DEVIATION = {"produce": 0.2}
"""The cooks adjust it to taste, batch by batch."""


def warehouse_rows() -> list[dict[str, Any]]:
    columns = (*_COLUMNS, "Most trucks a day", "Distance")
    return [dict(zip(columns, row, strict=True)) for row in WAREHOUSES]


def material_rows() -> list[dict[str, Any]]:
    return [
        {
            "Material": material.code,
            "Description": material.description,
            "Unit": material.unit,
            "Space per unit": float(f"{1 / material.pallet:.3g}"),
            "Release days": RELEASE_DAYS.get(material.family, 0),
            "Store in": COLD_STORE if material.family in CHILLED else f"{DEPOT}, {OUTSTORE}",
            "Transfer multiple": material.pack,
            "Shelf life": SHELF_LIFE.get(material.family),
            "Service level": SERVICE_LEVEL.get(material.family),
            "Demand deviation": DEMAND_DEVIATION.get(material.family),
        }
        for material in MATERIALS
    ]
