"""A chain that is small enough to work out by hand, and networks drawn at random."""

from itertools import permutations, product

import numpy as np

from solvers.models.network_design.schema import SCHEMA
from tests.solvers.common.layouts import opened, rows

SITES = "Site,Kind,Fixed cost,Status"
MAKING = "Plant,Product,Unit cost,Setup cost,Time,Minimum lot,Maximum lot"
SHIPMENTS = "Period,From,To,Item,Quantity"


def sites(**status):
    each = (("S", "supplier", 10), ("P", "plant", 100), ("D", "depot", 50), ("E", "depot", 70))
    return rows(SITES, *((*s, status.get(s[0])) for s in (*each, ("C", "customer", 0))))


CHAIN = {
    "Sites": sites(),
    "Items": rows("Item,Kind", ("Flour", "material"), ("Bread", "product")),
    "Recipes": rows("Product,Material,Quantity", ("Bread", "Flour", 2)),
    "Production": rows(MAKING, ("P", "Bread", 3, 7, 1, 12, 30)),
    "Storage": rows("Site,Capacity,Holding cost", ("P", 60, 0.5), ("D", 25, 1)),
    "Rates": rows(
        "From,To,Unit cost,Time",
        *(("S", "P", 1, 2), ("P", "D", 2, 3), ("P", "E", 2, 3), ("D", "C", 4, 5), ("E", "C", 4, 1)),
    ),
    "Lanes": rows("From,To,Capacity", ("D", "C", 18)),
    "Demand": rows("Customer,Product,Quantity", ("C", "Bread", 10)),
}
PLAN = {
    "Open_sites": rows("Site", "S", "P", "D"),
    "Output": rows("Period,Plant,Product,Quantity", (1, "P", "Bread", 16)),
    "Shipments": rows(
        SHIPMENTS,
        (1, "S", "P", "Flour", 32),
        (1, "P", "D", "Bread", 16),
        (1, "D", "C", "Bread", 6),
        (2, "D", "C", "Bread", 10),
    ),
}


def chain(settings=None, **tables):
    return opened(SCHEMA, {"Periods": 2, "Lost share": 0.25, **(settings or {})}, CHAIN | tables)


def drawn(seed, real=False):
    """Every feature comes and goes with the seed. Some have no plan.

    A `real` one may also have Throughput, Single sourcing, Closing cost and lanes of every kind.
    """
    random = np.random.default_rng(seed)
    size, periods = 10.0 ** random.integers(-1, 6), int(random.integers(1, 4))

    def some(choices, chance=0.8):
        return [each for each in choices if random.random() < chance]

    def amount(low, high):
        return size * random.uniform(low, high)

    def cost():
        return random.uniform(0, 9)

    s, p, d, c = ([f"{letter}{n}" for n in (1, 2)] for letter in "SPDC")
    kinds = zip((s, p, d, c), ("supplier", "plant", "depot", "customer"), strict=True)
    goods, times = ["A", "B"], range(1, periods + 1)
    lanes = [*product(s, p), *product(p, d), *product(d, c)]
    tables = {
        "Sites": rows(
            "Site,Kind,Fixed cost",
            *((n, kind, amount(0, 9) * (names != c)) for names, kind in kinds for n in names),
        ),
        "Items": rows("Item,Kind", *product("MN", ["material"]), *product(goods, ["product"])),
        "Recipes": rows(
            "Product,Material,Quantity", *((*k, cost() / 6) for k in some(product(goods, "MN")))
        ),
        "Production": rows(
            "Period," + MAKING,
            *(
                (*k, cost(), amount(0, 3), cost(), amount(0, 2) * (seed % 2), amount(2, 5))
                for k in some(product(times, p, goods), 0.9)
            ),
        ),
        "Storage": rows(
            "Site,Period,Capacity,Holding cost",
            *((*k, amount(1, 6), cost() / 4) for k in some(product(p + d, times))),
        ),
        "Stock": rows(
            "Site,Item,Quantity",
            *((*k, amount(0, 2)) for k in some([("P1", "M"), ("P1", "A"), ("D2", "B")], 0.3)),
        ),
        "Rates": rows("From,To,Unit cost,Time", *((*k, cost(), cost()) for k in some(lanes, 0.9))),
        "Lanes": rows("From,To,Capacity", *((*k, amount(1, 5)) for k in some(lanes, 0.5))),
        "Demand": rows(
            "Customer,Product,Period,Quantity",
            *((*k, amount(0, 2)) for k in some(product(c, goods, times))),
        ),
    }
    settings = {
        "Periods": periods,
        "Lost share": random.choice([0, 0.3, 1]),
        "Minimum coverage": random.choice([0, 0, 0.4, 1]),
        "Clear backorders": bool(random.random() < 0.25),
        "Most depots": int(random.integers(1, 3)),
    }
    if real:
        for site in tables["Sites"][:6]:
            site["Throughput"] = amount(1, 8) if random.random() < 0.5 else None
            site["Current"], site["Closing cost"] = True, amount(0, 6)
        for item in tables["Items"]:
            item["Weight"] = random.choice([0, 0.5, 1, 2])
        more = some([*product(p, c), *permutations(p), *permutations(d)], 0.6)
        tables["Rates"] += rows("From,To,Unit cost,Time", *((*k, cost() / 3, cost()) for k in more))
        settings["Single sourcing"] = bool(random.random() < 0.5)
    return opened(SCHEMA, settings, tables)
