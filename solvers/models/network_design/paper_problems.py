"""The ten test problems of Sarrafha and others (2021), drawn from their Tables 1 and 2."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.models.network_design.schema import CHOSEN_KINDS, KINDS, SCHEMA

SIZES = (
    *((5, 6, 6, 4), (8, 8, 9, 6), (12, 11, 11, 9), (16, 18, 16, 15), (17, 20, 20, 15)),
    *((22, 20, 20, 20), (25, 22, 21, 22), (28, 23, 22, 25), (30, 25, 25, 25), (35, 30, 30, 28)),
)
"""Each test problem's numbers of suppliers, plants, depots and customers."""
PRODUCTS, MATERIALS, PERIODS = 5, 10, 6
SHARE_OPEN = 0.7  # the most of each kind of site that may open


def paper_problem(number: int, seed: int = 0) -> Book:
    """A random workbook of the size of the paper's test problem `number`, from 1 to 10."""
    random = np.random.default_rng([seed, number])
    suppliers, plants, depots, customers = sites = [
        _names(kind, count) for kind, count in zip(KINDS, SIZES[number - 1], strict=True)
    ]
    products, materials = _names("product", PRODUCTS), _names("material", MATERIALS)

    def table(keys: dict[str, Sequence], **ranges: tuple[int, int]) -> pd.DataFrame:
        """A row for each combination of `keys`, with a random whole number in each of `ranges`."""
        frame = pd.MultiIndex.from_product(keys.values(), names=keys).to_frame(index=False)
        for name, (low, high) in ranges.items():
            frame[name.replace("_", " ")] = random.integers(low, high + 1, len(frame))
        return frame

    def each_period(keys: dict[str, Sequence], **ranges: tuple[int, int]) -> pd.DataFrame:
        """As `table`, with a row for each period too."""
        return table({**keys, "Period": range(1, PERIODS + 1)}, **ranges)

    lots = ["Minimum lot", "Maximum lot"]
    production = each_period(
        {"Plant": plants, "Product": products}, Unit_cost=(20, 30), Setup_cost=(5, 10), Time=(8, 16)
    )
    production[lots] = np.sort(random.integers(8000, 10_001, (len(production), 2)))
    recipes = table({"Product": products, "Material": materials})
    recipes["Quantity"] = random.integers(1, 101, len(recipes)) / 100
    legs = (
        (suppliers, plants, materials, (10, 20), (24, 48), (5000, 8000)),
        (plants, depots, products, (90, 100), (48, 96), (2000, 3000)),
        (depots, customers, products, (120, 130), (24, 48), (2000, 3000)),
    )
    stores = (
        (plants, materials, (14_500, 15_000), (5, 10)),
        (plants + depots, products, (9500, 10_000), (10, 15)),
    )
    fixed_costs = ((1000, 1500), (1000, 1500), (800, 1000), (0, 0))
    parts = {
        "Sites": [
            table({"Site": names, "Kind": [kind]}, Fixed_cost=cost)
            for names, kind, cost in zip(sites, KINDS, fixed_costs, strict=True)
        ],
        "Items": [
            table({"Item": materials, "Kind": ["material"]}),
            table({"Item": products, "Kind": ["product"]}),
        ],
        "Recipes": [recipes],
        "Production": [production],
        "Storage": [
            each_period({"Site": where, "Item": what}, Capacity=room, Holding_cost=cost)
            for where, what, room, cost in stores
        ],
        "Rates": [
            each_period({"From": start, "To": end, "Item": what}, Unit_cost=cost, Time=time)
            for start, end, what, cost, time, _ in legs
        ],
        "Lanes": [
            each_period({"From": start, "To": end}, Capacity=room) for start, end, *_, room in legs
        ],
        "Demand": [
            each_period({"Customer": customers, "Product": products}, Quantity=(3000, 4000))
        ],
    }
    settings = {"Periods": PERIODS, "Lost share": round(random.uniform(0, 0.2), 2)} | {
        f"Most {kind}s": math.ceil(round(SHARE_OPEN * len(names), 9))
        for kind, names in zip(CHOSEN_KINDS, sites, strict=False)
    }
    return Book.from_rows(SCHEMA, settings, {name: pd.concat(each) for name, each in parts.items()})


def _names(kind: str, count: int) -> list[str]:
    """Numbered names for `count` of a kind, such as "Plant 1" and "Plant 2" for plants."""
    return [f"{kind.capitalize()} {number + 1}" for number in range(count)]
