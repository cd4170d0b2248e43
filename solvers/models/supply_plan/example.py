"""A maker of two medicines over eight weeks, in which its larger plant is flooded."""

from __future__ import annotations

import math
from typing import Any

from solvers.core.book import Book
from solvers.models.supply_plan.schema import SCHEMA

PERIODS = 8
TABLETS, SYRUP, ACTIVE, FILLER = "Tablets", "Syrup", "Active ingredient", "Excipient"
KILOMETRES_A_STEP = 60

_PLACES: dict[str, dict[str, tuple[float, float]]] = {
    "supplier": {"Basel Chemicals": (0, 5), "Lyon Excipients": (0.5, 1), "Ghent Pharma": (1, 9)},
    "plant": {"River plant": (3, 6.5), "Hill plant": (3.5, 2.5)},
    "warehouse": {"North hub": (6, 7.5), "South hub": (6.5, 3)},
    "customer": {
        "Coast": (8.5, 9.5),
        "Capital": (9, 6.5),
        "Lakes": (10, 4.5),
        "Valley": (9.5, 2),
        "Islands": (8, 0),
    },
}
_WEEKLY_DEMAND = {"Coast": 90, "Capital": 210, "Lakes": 70, "Valley": 110, "Islands": 40}
_SEASON = (0.85, 0.9, 1.0, 1.15, 1.2, 1.1, 1.0, 0.9)


def example() -> Book:
    """The example's workbook, with its disruptions and the expansions on offer."""
    tables = {
        "Sites": _site_rows(),
        "Items": _rows(
            "Item, Kind, Unmet penalty, Minimum coverage",
            (ACTIVE, "material", None, None),
            (FILLER, "material", None, None),
            (TABLETS, "product", 7.5, 0.6),
            (SYRUP, "product", 6.0, 0.6),
        ),
        "Site items": _site_item_rows(),
        "Recipes": _rows(
            "Product, Material, Quantity",
            *((TABLETS, ACTIVE, 0.35), (TABLETS, FILLER, 0.65)),
            *((SYRUP, ACTIVE, 0.15), (SYRUP, FILLER, 0.85)),
        ),
        "Lanes": _lane_rows(),
        "Modes": _rows(
            "Mode, Capacity, Trip cost, Distance cost",
            ("Diesel truck", 400, 70, 0.0011),
            ("Electric truck", 200, 65, 0.0019),
        ),
        "Demand": _demand_rows(),
        "Impact categories": _rows("Category, Weight", ("Climate", 1.0), ("Air quality", 3.0)),
        "Impacts": _rows(
            "Source, Category, Amount",
            *((TABLETS, "Climate", 0.6), (TABLETS, "Air quality", 0.08)),
            *((SYRUP, "Climate", 0.45), (SYRUP, "Air quality", 0.05)),
            *(("Diesel truck", "Climate", 0.0014), ("Diesel truck", "Air quality", 0.0003)),
            ("Electric truck", "Climate", 0.0005),
        ),
        "Disruptions": _rows(
            "Site, Period, Available",
            *(("River plant", 4, 0), ("River plant", 5, 0), ("River plant", 6, 0.2)),
            *(("Basel Chemicals", 2, 0.4), ("South hub", 7, 0.6)),
        ),
        "Expansions": _rows(
            "Site, Level, Extra capacity, Cost",
            *(("Hill plant", 1, 120, 180), ("Hill plant", 2, 120, 520)),
            *(("River plant", 1, 150, 450), ("North hub", 1, 100, 110), ("South hub", 1, 100, 130)),
        ),
    }
    return Book.from_rows(SCHEMA, {"Periods": PERIODS}, tables)


def _rows(headers: str, *rows: tuple[Any, ...]) -> list[dict[str, Any]]:
    """Each tuple as a dict under the comma-separated `headers`."""
    return [dict(zip(headers.split(", "), row, strict=True)) for row in rows]


def _site_rows() -> list[dict[str, Any]]:
    """The example's rows of Sites, with the plants' batch figures."""
    own = _rows(
        "Batches per period, Batch size, Batch cost, Recovery cost",
        (4, 170, 120, 600),
        (3, 130, 140, 400),
    )
    plants = dict(zip(_PLACES["plant"], own, strict=True))
    return [
        {"Site": site, "Kind": kind, **plants.get(site, {}), "X": x, "Y": y}
        for kind, places in _PLACES.items()
        for site, (x, y) in places.items()
    ]


def _site_item_rows() -> list[dict[str, Any]]:
    """The example's rows of Site items: what is supplied or made, and what is stored."""
    supplied = _rows(
        "Site, Item, Capacity, Unit cost",
        *(("Basel Chemicals", ACTIVE, 220, 3.2), ("Ghent Pharma", ACTIVE, 180, 3.9)),
        *(("Lyon Excipients", FILLER, 600, 0.5), ("Ghent Pharma", FILLER, 450, 0.7)),
        *(("River plant", TABLETS, 500, 1.1), ("River plant", SYRUP, 340, 1.3)),
        *(("Hill plant", TABLETS, 400, 1.5), ("Hill plant", SYRUP, 300, 1.2)),
    )
    stored = _rows(
        "Site, Item, Capacity, Holding cost, Opening stock",
        *((plant, ACTIVE, 200, 0.08, 40) for plant in _PLACES["plant"]),
        *((plant, FILLER, 400, 0.03, 0) for plant in _PLACES["plant"]),
        *((hub, item, 130, 0.12, 50) for hub in _PLACES["warehouse"] for item in (TABLETS, SYRUP)),
    )
    return supplied + stored


def _lane_rows() -> list[dict[str, Any]]:
    """The example's rows of Lanes: every pair of sites on each leg, with its distance."""
    legs = (
        ("supplier", "plant"),
        ("plant", "warehouse"),
        *(("warehouse", k) for k in list(_PLACES)[2:]),
    )
    return [
        {"From": one, "To": other, "Distance": round(KILOMETRES_A_STEP * math.dist(here, there))}
        for start, end in legs
        for one, here in _PLACES[start].items()
        for other, there in _PLACES[end].items()
        if one != other
    ]


def _demand_rows() -> list[dict[str, Any]]:
    """The example's rows of Demand, for each customer, product and week."""
    return [
        {
            "Customer": name,
            "Product": item,
            "Period": week,
            "Quantity": round(size * share * season),
        }
        for name, size in _WEEKLY_DEMAND.items()
        for item, share in ((TABLETS, 1.0), (SYRUP, 0.6))
        for week, season in enumerate(_SEASON, 1)
    ]
