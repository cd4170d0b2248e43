"""Places for the examples: cities at their longitude and latitude."""

from __future__ import annotations

import math
from typing import Any

CITIES = {
    **{"Antwerp": (4.4, 51.2), "Barcelona": (2.2, 41.4), "Berlin": (13.4, 52.5)},
    **{"Brno": (16.6, 49.2), "Dijon": (5.0, 47.3), "Gdansk": (18.6, 54.4)},
    **{"Genoa": (8.9, 44.4), "Hamburg": (10.0, 53.6), "Kassel": (9.5, 51.3)},
    **{"Lille": (3.1, 50.6), "Lyon": (4.8, 45.8), "Munich": (11.6, 48.1)},
    **{"Paris": (2.4, 48.9), "Poznan": (16.9, 52.4), "Rome": (12.5, 41.9)},
    **{"Tours": (0.7, 47.4), "Verona": (11.0, 45.4), "Warsaw": (21.0, 52.2)},
    **{"Budapest": (19.0, 47.5), "Toulouse": (1.4, 43.6)},
}
ROAD_KM_A_DEGREE = (92.0, 138.0)  # of longitude and of latitude, with an allowance for detours


def site_row(city: str, kind: str, **more: Any) -> dict[str, Any]:
    """A row of Sites at the city's position. An underscore in a keyword stands for a space."""
    x, y = CITIES[city]
    cells = {name.replace("_", " "): value for name, value in more.items()}
    return {"Site": city, "Kind": kind, **cells, "Status": None, "X": x, "Y": y}


def road_km(start: str, end: str) -> float:
    """A rough road distance between two of `CITIES`: their straight line, scaled by degree."""
    ends = zip(CITIES[start], CITIES[end], ROAD_KM_A_DEGREE, strict=True)
    return math.hypot(*((one - other) * km for one, other, km in ends))
