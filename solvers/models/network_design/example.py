"""A made-up maker of paints that chooses its network in Europe, over four quarters."""

from __future__ import annotations

from itertools import product

from solvers.core.book import Book
from solvers.models.common.siting.example_cities import site_row, tariff_row
from solvers.models.network_design.schema import SCHEMA

SUPPLIERS = {"Hamburg": (6_000, 1.0), "Genoa": (5_000, 1.08), "Gdansk": (4_000, 0.88)}
"""Each supplier's fixed cost, and its factor on the prices."""
FREIGHT = {"Hamburg": (8.5, 9.1, 13.2), "Genoa": (11.7, 11.2, 5.1), "Gdansk": (16.1, 8.6, 19.6)}
"""From each supplier to each plant, for a unit of material."""
PLANTS = {"Lille": (150_000, 1.1, 5), "Brno": (110_000, 0.85, 9), "Lyon": (130_000, 1.0, 6)}
"""Each plant's fixed cost, its factor on the unit costs, and its hours of production."""
DEPOTS = {"Kassel": 42_000, "Tours": 30_000, "Verona": 34_000, "Poznan": 24_000, "Zaragoza": 26_000}
TODAY = {
    "Hamburg": 0,
    "Genoa": 0,
    "Lille": 40_000,
    "Lyon": 35_000,
    "Kassel": 9_000,
    "Tours": 6_000,
}
"""The sites that are open today, each with what it costs to close it."""
CUSTOMERS = {
    **{"Paris": 620, "Berlin": 420, "Madrid": 380, "Rome": 360, "Warsaw": 320},
    **{"Barcelona": 290, "Milan": 280, "Vienna": 250, "Köln": 230},
}
PRICES = {"Resin": 38, "Pigment": 64}
PRODUCTS = {"Wall paint": (22, 1.0, 0.5, 0.2), "Varnish": (31, 0.55, 0.8, 0.05)}
"""Each product's unit cost, its share of a customer's size, and its resin and pigment."""
SEASON = (0.8, 1.35, 1.15, 0.7)


def example() -> Book:
    """The example's workbook, with tariffs for the products and rates for the materials."""
    tables = {
        "Sites": [
            *(_candidate(city, "supplier", each[0]) for city, each in SUPPLIERS.items()),
            *(_candidate(city, "plant", each[0]) for city, each in PLANTS.items()),
            *(_candidate(city, "depot", cost) for city, cost in DEPOTS.items()),
            *(site_row(city, "customer") for city in CUSTOMERS),
        ],
        "Items": [
            *({"Item": name, "Kind": "material"} for name in PRICES),
            *({"Item": name, "Kind": "product"} for name in PRODUCTS),
        ],
        "Recipes": [
            {"Product": name, "Material": material, "Quantity": quantity}
            for name, (_, _, *recipe) in PRODUCTS.items()
            for material, quantity in zip(PRICES, recipe, strict=True)
        ],
        "Production": [
            {"Plant": plant, "Product": name, "Unit cost": round(cost * factor, 2)}
            | {"Setup cost": 3_000, "Time": hours, "Minimum lot": 800, "Maximum lot": 2_400}
            for plant, (_, factor, hours) in PLANTS.items()
            for name, (cost, *_) in PRODUCTS.items()
        ],
        "Storage": [
            *({"Site": city, "Capacity": 3_500, "Holding cost": 2.0} for city in PLANTS),
            *({"Site": city, "Capacity": 2_200, "Holding cost": 3.5} for city in DEPOTS),
        ],
        "Rates": [
            {"From": supplier, "To": plant, "Item": material}
            | {"Unit cost": round(factor * price + freight, 2), "Time": round(2 + 1.4 * freight)}
            for supplier, (_, factor) in SUPPLIERS.items()
            for plant, freight in zip(PLANTS, FREIGHT[supplier], strict=True)
            for material, price in PRICES.items()
        ],
        "Tariffs": [
            tariff_row("plant", "depot", 0.012, 0.5, 65),
            tariff_row("depot", "customer", 0.03, 1.5, 55),
        ],
        "Lanes": [{"From": a, "To": b, "Capacity": 2_000} for a, b in product(SUPPLIERS, PLANTS)],
        "Demand": [
            {"Customer": city, "Product": name, "Period": period}
            | {"Quantity": round(size * share * season, -1)}
            for city, size in CUSTOMERS.items()
            for name, (_, share, *_) in PRODUCTS.items()
            for period, season in enumerate(SEASON, start=1)
        ],
    }
    settings = {"Periods": len(SEASON), "Lost share": 0.25, "Minimum coverage": 0.6}
    return Book.from_rows(SCHEMA, settings | {"Most depots": 3, "Service distance": 600}, tables)


def _candidate(city: str, kind: str, fixed_cost: int) -> dict[str, object]:
    """A row of Sites for a site that a plan may open, and that may be open today."""
    today = {"Current": city in TODAY, "Closing cost": TODAY.get(city)}
    return site_row(city, kind, Fixed_cost=fixed_cost) | today
