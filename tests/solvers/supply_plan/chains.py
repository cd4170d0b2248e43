"""A chain that is small enough to work out by hand, and random ones of every shape."""

from pathlib import Path

import numpy as np

from io_excel.jobs.open import open_book
from solvers.core.book import Book
from solvers.models.supply_plan.schema import SCHEMA

HEADERS = {
    "Sites": "Site, Kind, Batches per period, Batch size, Batch cost, Recovery cost",
    "Items": "Item, Kind, Unmet penalty, Minimum coverage",
    "Site items": "Site, Item, Capacity, Unit cost, Holding cost, Opening stock",
    "Recipes": "Product, Material, Quantity",
    "Lanes": "From, To, Distance",
    "Modes": "Mode, Capacity, Trip cost, Distance cost",
    "Demand": "Customer, Product, Period, Quantity",
    "Impact categories": "Category, Weight",
    "Impacts": "Source, Category, Amount",
    "Disruptions": "Site, Period, Available",
    "Expansions": "Site, Level, Extra capacity, Cost",
    "Batches": "Period, Plant, Product, Batches, Quantity, Locked",
    "Shipments": "Period, From, To, Mode, Item, Quantity, Locked",
    "Expansions used": "Period, Site, Level, Locked",
}

MILL = {
    "Sites": [
        ("Farm", "supplier"),
        ("Mill", "plant", 2, 40, 10, 7),
        ("Store", "warehouse"),
        ("Town", "customer"),
    ],
    "Items": [("Wheat", "material"), ("Flour", "product", 20, 0.5)],
    "Site items": [
        ("Farm", "Wheat", 300, 1),
        ("Mill", "Flour", 100, 3),
        ("Mill", "Wheat", 50, None, 0.1),
        ("Store", "Flour", 30, None, 0.5, 10),
    ],
    "Recipes": [("Flour", "Wheat", 2)],
    "Lanes": [("Farm", "Mill", 10), ("Mill", "Store", 20), ("Store", "Town", 30)],
    "Modes": [("Cart", 100, 5, 0.01)],
    "Demand": [("Town", "Flour", None, 60)],
    "Impact categories": [("Climate", 2)],
    "Impacts": [("Flour", "Climate", 0.5), ("Cart", "Climate", 0.001)],
    "Disruptions": [("Mill", 2, 0.25)],
    "Expansions": [("Mill", 1, 20, 15), ("Mill", 2, 20, 15), ("Store", 1, 10, 4)],
}
"""Two periods. In the second, the mill's two batches hold only 20 together."""

PLAN = {
    "Batches": [(1, "Mill", "Flour", 2, 80), (2, "Mill", "Flour", 2, 20)],
    "Shipments": [
        (1, "Farm", "Mill", "Cart", "Wheat", 170),
        (1, "Mill", "Store", "Cart", "Flour", 80),
        (1, "Store", "Town", "Cart", "Flour", 60),
        (2, "Farm", "Mill", "Cart", "Wheat", 30),
        (2, "Mill", "Store", "Cart", "Flour", 20),
        (2, "Store", "Town", "Cart", "Flour", 50),
    ],
}


def book(tables, periods=2, trips="leg"):
    frames = {
        name: [dict(zip(HEADERS[name].split(", "), row, strict=False)) for row in rows]
        for name, rows in tables.items()
    }
    return Book.from_rows(SCHEMA, {"Periods": periods, "Count trips per": trips}, frames)


def mill(*changes, **settings):
    """Each change maps sheets to the rows that replace theirs."""
    tables = MILL | {name: rows for change in changes for name, rows in change.items()}
    return open_book(book(tables, **settings), Path("mill.xlsx"))


def with_row(tables, name, index, row):
    """That sheet with one row replaced, or added where the index is None."""
    rows = list(tables.get(name, []))
    rows[slice(len(rows), None) if index is None else slice(index, index + 1)] = [row]
    return {name: rows}


def random_chain(seed):
    """It has no minimum coverage and no excess of stock, so it always has a plan."""
    random = np.random.default_rng(seed)
    scale = random.choice([0.01, 1, 1000])

    def amount(low, high):
        return float(random.uniform(low, high) * scale)

    def price(high):
        return float(random.uniform(0, high) / scale)

    def limit(low, high):
        return random.choice([None, amount(low, high), amount(low, high), 0.0])

    S, P, W, C = ([f"{kind}{n}" for n in (1, 2)] for kind in "SPWC")
    materials, products, periods = ["m1", "m2"], ["p1", "p2"], int(random.integers(1, 4))
    legs = [(S, P), (P, W), (W, W), (W, C)]
    tables = {
        "Sites": [
            *((site, "supplier") for site in S),
            *((site, "plant", int(random.integers(4)), amount(10, 50), 9, 3) for site in P),
            *((site, "warehouse") for site in W),
            *((site, "customer") for site in C),
        ],
        "Items": [
            *((item, "material") for item in materials),
            *((item, "product", 8 / scale + price(9)) for item in products),
        ],
        "Site items": [
            *((s, i, limit(20, 90), price(1)) for s in S for i in materials),
            *(
                (s, i, limit(20, 90), price(1))
                for s in P
                for i in products
                if random.random() < 0.8
            ),
            *((s, "m1", amount(10, 30), None, price(0.2), amount(0, 10)) for s in P),
            *(
                (s, i, amount(10, 40), None, price(0.2), amount(0, 10))
                for s in W
                for i in products[:1]
            ),
        ],
        "Recipes": [(p, m, random.uniform(0.1, 1)) for p in products for m in materials],
        "Lanes": [
            (one, other, random.uniform(1, 50))
            for starts, ends in legs
            for one in starts
            for other in ends
            if one != other and random.random() < 0.85
        ],
        "Modes": [
            ("big", amount(60, 90), 12, price(0.01)),
            ("small", amount(9, 30), random.choice([0, 5]), price(0.02)),
        ],
        "Demand": [
            (c, p, t + 1, amount(0, 40)) for c in C for p in products for t in range(periods)
        ],
        "Impact categories": [("air", 2)],
        "Impacts": [(source, "air", price(0.1)) for source in ("p1", "p2", "big", "small")],
        "Disruptions": [
            (site, t + 1, random.choice([0, 0.4]))
            for site in S + P + W
            for t in range(periods)
            if random.random() < 0.2
        ],
        "Expansions": [
            (s, n, amount(5, 30), random.uniform(0, 9)) for s in P + W[:1] for n in (1, 2)
        ],
    }
    opened = open_book(book(tables, periods, ("leg", "lane")[seed % 2]), Path("random.xlsx"))
    assert opened.is_usable, opened.problems
    return opened
