"""A made-up maker of paints that chooses its network in Europe, over four quarters."""

from __future__ import annotations

from itertools import product

from solvers.core.book import Book
from solvers.models.common.siting.example_cities import road_km, site_row
from solvers.models.network_design.schema import SCHEMA

SUPPLIERS = {"Hamburg": (6_000, 1.0), "Genoa": (5_000, 1.08), "Gdansk": (4_000, 0.88)}
"""Each supplier's fixed cost, and its factor on the prices."""
PLANTS = {"Lille": (150_000, 1.1, 5), "Brno": (110_000, 0.85, 9), "Lyon": (130_000, 1.0, 6)}
"""Each plant's fixed cost, its factor on the unit costs, and its hours of production."""
DEPOTS = {"Kassel": 42_000, "Tours": 30_000, "Verona": 34_000, "Poznan": 24_000}
CUSTOMERS = {"Paris": 900, "Berlin": 700, "Barcelona": 500, "Rome": 600, "Warsaw": 450}
PRICES = {"Resin": 38, "Pigment": 64}
PRODUCTS = {"Wall paint": (22, 1.0, 0.5, 0.2), "Varnish": (31, 0.55, 0.8, 0.05)}
"""Each product's unit cost, its share of a customer's size, and its resin and pigment."""
SEASON = (0.8, 1.35, 1.15, 0.7)
COST_A_KM, KM_AN_HOUR = {"bulk": 0.012, "retail": 0.03}, 60


def example() -> Book:
    """The example's workbook, with rates and times from the distances between its cities."""
    tables = {
        "Sites": [
            *(site_row(city, "supplier", Fixed_cost=each[0]) for city, each in SUPPLIERS.items()),
            *(site_row(city, "plant", Fixed_cost=each[0]) for city, each in PLANTS.items()),
            *(site_row(city, "depot", Fixed_cost=cost) for city, cost in DEPOTS.items()),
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
            *(
                _rate_row(supplier, plant, "bulk", SUPPLIERS[supplier][1] * price)
                | {"Item": material}
                for supplier, plant, (material, price) in product(SUPPLIERS, PLANTS, PRICES.items())
            ),
            *(_rate_row(plant, depot, "bulk") for plant, depot in product(PLANTS, DEPOTS)),
            *(_rate_row(depot, city, "retail") for depot, city in product(DEPOTS, CUSTOMERS)),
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
    return Book.from_rows(SCHEMA, settings | {"Most depots": 3}, tables)


def _rate_row(start: str, end: str, haul: str, price: float = 0.0) -> dict[str, object]:
    """A row of Rates between two cities, with cost and time from their distance, plus `price`."""
    km = road_km(start, end)
    cost = round(price + km * COST_A_KM[haul], 2)
    return {"From": start, "To": end, "Unit cost": cost, "Time": round(2 + km / KM_AN_HOUR)}
