"""An invented bakery and dessert plant, with three months of requirements for 60 days."""

from __future__ import annotations

import datetime as dt
import random
from typing import Any

from solvers.core.book import Book
from solvers.models.ideal_stock.schema import COLD, SCHEMA, TANK, WAREHOUSE

START = dt.date(2027, 4, 12)
DAYS, DAYS_OF_DATA = 60, 92

# Name, lead time, and the usual draw in kg.
_KEPT = {
    "Cold store": (
        *(("Butter", 10, 420), ("Egg yolk", 7, 260), ("Cream cheese", 12, 300)),
        *(("Raspberries", 35, 180), ("Blueberries", 35, 150), ("Mango purée", 45, 120)),
        *(("Sour cherries", 28, 140), ("Apple dice", 14, 380), ("Lemon juice", 21, 60)),
        *(("Passion fruit", 42, 40), ("Mascarpone", 9, 160), ("Rhubarb", 24, 90)),
    ),
    "Dry store": (
        *(("Wheat flour", 4, 2200), ("Rye flour", 6, 500), ("Caster sugar", 7, 1300)),
        *(("Icing sugar", 9, 340), ("Cocoa powder", 32, 210), ("Dark chocolate", 25, 380)),
        *(("Milk powder", 15, 240), ("Almonds", 40, 170), ("Hazelnuts", 38, 130)),
        *(("Oats", 8, 450), ("Raisins", 36, 200), ("Maize starch", 12, 150)),
        *(("Baking powder", 14, 45), ("Salt", 5, 60), ("Cinnamon", 44, 12)),
        *(("Vanilla", 48, 4), ("Pectin", 30, 18), ("Coconut", 42, 80)),
    ),
    "Oil tank": (("Rapeseed oil", 8, 900),),
    "Syrup tank": (("Glucose syrup", 11, 1100),),
    "Honey tank": (("Honey", 26, 220),),
}


def _location(name: str, kind: str, capacity: int, cost: int, **energy: float) -> dict[str, Any]:
    """A row of Locations. An underscore in a keyword stands for a space in the column's name."""
    named = {word.replace("_", " "): value for word, value in energy.items()}
    return {"Location": name, "Kind": kind, "Capacity": capacity, "Holding cost": cost, **named}


_LOCATIONS = [
    _location("Cold store", COLD, 48_000, 310, Freezer_capacity=12_000, Freezer_energy=95),
    _location(
        *("Dry store", WAREHOUSE, 130_000, 520),
        Fixed_energy=60,
        Handling_energy=0.0006,
        HVAC_energy=140,
        HVAC_saving=0.0001,
    ),
    _location("Oil tank", TANK, 20_000, 45, Full_energy=25),
    _location("Syrup tank", TANK, 24_000, 60, Full_energy=110),
    _location("Honey tank", TANK, 6_000, 85, Full_energy=70),
]


def example() -> Book:
    """The example's workbook, with quantities drawn from a fixed seed so that it never varies."""
    draw = random.Random(7).random
    working_days = [
        day for n in range(DAYS_OF_DATA) if (day := START + dt.timedelta(n)).weekday() < 5
    ]
    materials: list[dict[str, Any]] = []
    requirements: list[dict[str, Any]] = []
    for location, kept in _KEPT.items():
        for name, lead_time, usual in kept:
            code, often = f"RM-{101 + len(materials)}", 0.45 + 0.5 * draw()
            materials.append(
                {
                    "Material": code,
                    "Description": name,
                    "Unit": "kg",
                    "Location": location,
                    "Lead time": lead_time,
                    "Lead time deviation": 1 + lead_time // 7,
                    "Current stock": usual * round(5 + 14 * draw()),
                }
            )
            requirements += [
                {"Date": day, "Material": code, "Quantity": round(usual * (0.6 + 0.8 * draw()))}
                for day in working_days
                if draw() < often
            ]
    requirements.sort(key=lambda row: row["Date"])
    tables = {"Locations": _LOCATIONS, "Materials": materials, "Requirements": requirements}
    return Book.from_rows(SCHEMA, {"Start date": START, "Days": DAYS}, tables)
