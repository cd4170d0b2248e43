"""What the example's factory makes, from what, and when. A batch is one kettle of 1,000 kg."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from solvers.models.replenishment.example.materials import MATERIALS

BASE = "Mayonnaise base"
"""An intermediate. Its recipe is for 1,000 kg, and the products take it by the kilogram."""


def _jars(jar: str, count: int, label: str) -> dict[str, float]:
    """The packaging of one batch in so many jars, by material code."""
    return {jar: count, "PK-5210": count, label: count, "PK-7010": count // 6, "PK-7030": 4}


def _bottles(bottle: str, cap: str, count: int, label: str) -> dict[str, float]:
    """The packaging of one batch in so many bottles, by material code."""
    return {bottle: count, cap: count, label: count, "PK-7020": count // 12}


_PAILS = {"PK-5120": 200, "PK-5130": 200, "PK-6070": 200}

# fmt: off
RECIPES: dict[str, dict[str, float]] = {
    BASE: {"RM-1110": 520, "RM-3010": 45, "RM-1210": 45, "RM-1310": 20, "RM-1360": 12,
           "RM-2010": 4, "RM-1410": 18, "RM-1440": 0.8},
    "Tomato ketchup": {"RM-1010": 270, "RM-1310": 130, "RM-1330": 70, "RM-1210": 90, "RM-1360": 18,
                       "RM-2060": 3, "RM-2090": 0.3,
                       **_bottles("PK-5110", "PK-5230", 2040, "PK-6010")},
    "Barbecue sauce": {"RM-1010": 160, "RM-1320": 140, "RM-1340": 60, "RM-1220": 110,
                       "RM-1410": 22, "RM-1360": 16, "RM-2040": 7, "RM-1450": 3, "RM-2060": 5,
                       **_bottles("PK-5110", "PK-5230", 1980, "PK-6020")},
    "Tomato and basil sauce": {"RM-1020": 560, "RM-1010": 80, "RM-3110": 70, "RM-1130": 15,
                               "RM-3140": 14, "RM-3120": 8, "RM-1360": 9, "RM-2070": 1.2,
                               "RM-1430": 1.5, **_jars("PK-5020", 1980, "PK-6030")},
    "Arrabbiata sauce": {"RM-1020": 520, "RM-1010": 80, "RM-1030": 90, "RM-3110": 50,
                         "RM-1130": 15, "RM-3120": 12, "RM-2050": 3, "RM-1360": 9, "RM-1430": 1.5,
                         **_jars("PK-5010", 2820, "PK-6030")},
    "Classic mayonnaise": {BASE: 990, "RM-3150": 6, **_jars("PK-5020", 2100, "PK-6040")},
    "Tartare sauce": {BASE: 800, "RM-1040": 150, "RM-3110": 25, "RM-3150": 8,
                      **_jars("PK-5010", 2940, "PK-6040")},
    "Catering mayonnaise": {BASE: 940, "RM-1420": 1.5, **_PAILS},
    "Caesar dressing": {BASE: 450, "RM-3020": 260, "RM-3030": 50, "RM-3040": 25, "RM-3120": 10,
                        "RM-2030": 2.5, "RM-1420": 2,
                        **_bottles("PK-5030", "PK-5220", 3960, "PK-6050")},
    "Honey mustard dressing": {"RM-1120": 280, "RM-1230": 150, "RM-1350": 70, "RM-2020": 35,
                               "RM-2010": 12, "RM-2080": 1.5, "RM-1420": 2.5, "RM-1360": 12,
                               **_bottles("PK-5030", "PK-5220", 3900, "PK-6050")},
    "Ginger stir-fry sauce": {"RM-1240": 220, "RM-1320": 120, "RM-3130": 35, "RM-3120": 18,
                              "RM-1140": 12, "RM-1410": 28, "RM-2050": 1.5,
                              **_jars("PK-5010", 2700, "PK-6060")},
}

FORTNIGHT: tuple[dict[str, int], ...] = (
    {"Tomato ketchup": 3, "Classic mayonnaise": 2},
    {"Tomato ketchup": 2, "Caesar dressing": 1, "Catering mayonnaise": 1},
    {"Tomato and basil sauce": 3, "Tartare sauce": 1},
    {"Arrabbiata sauce": 2, "Barbecue sauce": 2},
    {"Ginger stir-fry sauce": 2, "Honey mustard dressing": 1},
    {}, {},
    {"Tomato ketchup": 3, "Catering mayonnaise": 2},
    {"Barbecue sauce": 3, "Caesar dressing": 1},
    {"Tomato and basil sauce": 3, "Classic mayonnaise": 2},
    {"Arrabbiata sauce": 2, "Honey mustard dressing": 1, "Tartare sauce": 1},
    {"Tomato and basil sauce": 2, "Ginger stir-fry sauce": 1},
    {"Tomato ketchup": 2}, {},
)
"""From a Monday. Every other Saturday has a shift, though no truck runs."""
# fmt: on

SUMMER_LINES, SUMMER_FROM_WEEK = ("Barbecue sauce", "Tomato ketchup", "Caesar dressing"), 4
SCRAP = {"glass": 0.015, "plastics": 0.01, "closures": 0.01, "labels": 0.03}


def recipe_rows() -> list[dict[str, Any]]:
    """The example's Recipes, with small weights in grams."""
    materials = {material.code: material for material in MATERIALS}
    rows = []
    for product, parts in RECIPES.items():
        for part, quantity in parts.items():
            unit = materials[part].unit if part in materials else None
            in_grams = unit == "kg" and quantity < 3
            rows.append(
                {
                    "Product": product,
                    "Material": part,
                    "Quantity": round(quantity * 1000) if in_grams else quantity,
                    "Unit": "g" if in_grams else unit,
                    "Base quantity": 1000 if product == BASE else 1,
                    "Scrap": SCRAP.get(materials[part].family, 0) if part in materials else 0.02,
                }
            )
    return rows


def production_rows(start: date, weeks: int, holidays: Collection[date]) -> list[dict[str, Any]]:
    """The example's Production: a fortnightly pattern, with more summer lines later on."""
    rows = []
    for day in range(7 * weeks):
        today = start + timedelta(day)
        for product, batches in ({} if today in holidays else FORTNIGHT[day % 14]).items():
            extra = product in SUMMER_LINES and day // 7 >= SUMMER_FROM_WEEK
            rows.append({"Date": today, "Product": product, "Batches": batches + extra})
    return rows


def requirement_rows(start: date, weeks: int) -> list[dict[str, Any]]:
    """Citric acid descales the kettles on Fridays, and dispatch draws film on Tuesdays."""
    return [
        {"Date": start + timedelta(7 * week + weekday), "Material": code, "Quantity": quantity}
        for week in range(weeks)
        for weekday, code, quantity in ((1, "PK-7030", 25), (4, "RM-1430", 12))
    ]
