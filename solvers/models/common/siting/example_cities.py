"""Places for the examples: real cities, which are looked up by name and country."""

from __future__ import annotations

from typing import Any

_CITIES = {
    "AT": ("Vienna",),
    "CZ": ("Brno",),
    "DE": ("Berlin", "Hamburg", "Kassel", "Köln", "Munich"),
    "ES": ("Barcelona", "Madrid", "Zaragoza"),
    "FR": ("Dijon", "Lille", "Lyon", "Paris", "Toulouse", "Tours"),
    "IT": ("Genoa", "Milan", "Rome", "Verona"),
    "PL": ("Gdansk", "Poznan", "Warsaw"),
}
_COUNTRY = {city: country for country, cities in _CITIES.items() for city in cities}


def site_row(city: str, kind: str, **more: Any) -> dict[str, Any]:
    """A row of Sites, named after its city. An underscore in a keyword stands for a space."""
    cells = {name.replace("_", " "): value for name, value in more.items()}
    place = {"City": city, "Country": _COUNTRY[city]}
    return {"Site": city, "Kind": kind, "Status": None, **place, **cells}


def tariff_row(start: str, end: str, per_km: float, per_unit: float, speed: int) -> dict[str, Any]:
    """A row of Tariffs between two kinds of site."""
    return {"From": start, "To": end, "Cost per km": per_km, "Unit cost": per_unit, "Speed": speed}
