"""A made-up maker of heat pumps and boilers that chooses warehouses before a subsidy is decided."""

from __future__ import annotations

from solvers.core.book import Book
from solvers.models.common.siting.example_cities import site_row, tariff_row
from solvers.models.scenario_network.schema import SCHEMA

PLANTS = {"Lille": (1_500, 1.06), "Brno": (1_200, 0.9)}
"""Each plant's capacity, and its factor on the unit costs."""
WAREHOUSES = {
    "Kassel": (1_600, 260_000),
    "Dijon": (1_300, 190_000),
    "Munich": (1_500, 240_000),
    "Poznan": (1_100, 130_000),
}
"""Each warehouse's capacity and fixed cost."""
TODAY = {"Kassel": 60_000, "Dijon": 45_000}
"""The warehouses that are open today, each with what it costs to close it."""
DEPOTS = {"Tours": 700, "Berlin": 800, "Verona": 600}
CUSTOMERS = {"Paris": 150, "Toulouse": 80, "Hamburg": 110, "Warsaw": 90, "Rome": 100}
PRODUCTS = {"Heat pump": (310, 420), "Boiler": (180, 300)}
"""Each product's unit cost, and the most that a plant makes of it in a week."""
NODES = (
    (1, "Today", 1.0, None, (1.0, 0.9)),
    (2, "Subsidy", 0.6, None, (1.45, 0.7)),
    (2, "No subsidy", 0.4, None, (0.85, 0.95)),
    (3, "Boom", 0.25, "Subsidy", (1.9, 0.55)),
    (3, "Subsidy", 0.35, None, (1.4, 0.7)),
    (3, "No subsidy", 0.4, None, (0.8, 1.0)),
)
"""Each node's period, scenario, probability, parent, and factor on each product's demand."""
WEEKS = 13


def example() -> Book:
    """The example's workbook, with three periods and a tree of demand scenarios."""
    tables = {
        "Periods": [{"Period": period, "Weeks": WEEKS} for period in (1, 2, 3)],
        "Scenarios": [
            {"Period": period, "Scenario": name, "Probability": chance, "Follows": parent}
            for period, name, chance, parent, _ in NODES
        ],
        "Sites": [
            *(site_row(city, "plant", Capacity=room) for city, (room, _) in PLANTS.items()),
            *(
                site_row(city, "warehouse", Capacity=room, Fixed_cost=cost, Throughput=room // 2)
                | {"Current": city in TODAY, "Closing cost": TODAY.get(city)}
                for city, (room, cost) in WAREHOUSES.items()
            ),
            *(site_row(city, "depot", Capacity=room) for city, room in DEPOTS.items()),
            *(site_row(city, "customer") for city in CUSTOMERS),
        ],
        "Production": [
            {"Plant": plant, "Product": name, "Unit cost": round(cost * factor)}
            | {"Minimum rate": 60, "Maximum rate": most}
            for plant, (_, factor) in PLANTS.items()
            for name, (cost, most) in PRODUCTS.items()
        ],
        "Storage": [
            {"Site": city, "Holding cost": holding, "Handling cost": handling}
            for cities, holding, handling in ((PLANTS, 1, 0), (WAREHOUSES, 0.8, 4), (DEPOTS, 2, 6))
            for city in cities
        ],
        "Tariffs": [
            tariff_row("plant", "warehouse", 0.02, 1, 65),
            tariff_row("warehouse", "depot", 0.02, 1, 65),
            tariff_row("depot", "customer", 0.03, 2, 55),
        ],
        "Demand": [
            {"Customer": city, "Product": name, "Period": period, "Scenario": scenario}
            | {"Quantity": round(size * factor)}
            for period, scenario, _, _, factors in NODES
            for city, size in CUSTOMERS.items()
            for name, factor in zip(PRODUCTS, factors, strict=True)
        ],
    }
    return Book.from_rows(SCHEMA, {"Minimum coverage": 0.7, "Service distance": 600}, tables)
