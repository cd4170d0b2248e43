"""Large networks drawn at random, as Network design workbooks."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.models.network_design.schema import SCHEMA

SEASON = 0.25  # how far a period's demand strays from the mean


def capacitated(ratio: float, seed: int = 0, depots: int = 100, customers: int = 1000) -> Book:
    """Capacitated facility location, in which all capacity is `ratio` times all demand.

    It is drawn as by Cornuéjols, Sridharan and Thizy (1991).
    """
    random = np.random.default_rng(seed)
    here, there = random.random((depots, 2)), random.random((customers, 2))
    demand, capacity = random.integers(5, 36, customers), random.uniform(10, 160, depots)
    fixed = random.uniform(0, 90, depots) + random.uniform(100, 110, depots) * np.sqrt(capacity)
    capacity = np.round(capacity * ratio * demand.sum() / capacity.sum())
    stores, shops = _names("Depot", depots), _names("Customer", customers)
    rates = pd.MultiIndex.from_product([stores, shops], names=["From", "To"]).to_frame(index=False)
    rates["Unit cost"] = 10 * np.linalg.norm(here[:, None] - there, axis=2).ravel()
    sites = [
        {"Site": ["Plant"], "Kind": "plant", "Status": "open"},
        {"Site": stores, "Kind": "depot", "Fixed cost": fixed.round(), "Throughput": capacity},
        {"Site": shops, "Kind": "customer"},
    ]
    inbound = pd.DataFrame({"From": "Plant", "To": stores, "Unit cost": 0.0})
    tables = {
        "Sites": pd.concat(map(pd.DataFrame, sites)),
        "Items": [{"Item": "Pallet", "Kind": "product"}],
        "Production": [{"Plant": "Plant", "Product": "Pallet", "Unit cost": 0}],
        "Rates": pd.concat([inbound, rates]),
        "Demand": pd.DataFrame({"Customer": shops, "Product": "Pallet", "Quantity": demand}),
    }
    return Book.from_rows(SCHEMA, {"Periods": 1, "Minimum coverage": 1.0}, tables)


def from_tariffs(
    customers: int,
    items: int = 1,
    periods: int = 1,
    ratio: float = 6.0,
    seed: int = 0,
    settings: dict[str, object] | None = None,
) -> Book:
    """Clustered customers, with 100 candidate depots and 5 candidate plants, and only two tariffs.

    All depots' Throughput is `ratio` times all demand.
    """
    random = np.random.default_rng(seed)
    regions = random.uniform((40, -5), (56, 25), (40, 2))
    places = regions[random.integers(40, size=customers)] + random.normal(0, 1.2, (customers, 2))
    size = random.lognormal(5, 1, (customers, 1, 1)) * random.uniform(
        0.5, 1.5, (customers, items, 1)
    )
    demand = np.ceil(size * random.uniform(1 - SEASON, 1 + SEASON, (customers, items, periods)))
    weight = np.linspace(1, 2, items)
    load = float((weight @ demand.sum(axis=0)).max())
    plants, shops = _names("Plant", 5), _names("Customer", customers)
    products = _names("Product", items)

    def sites(names: list[str], kind: str, at: np.ndarray, **more: object) -> pd.DataFrame:
        columns = {"Site": names, "Kind": kind, "Latitude": at[:, 0], "Longitude": at[:, 1]}
        return pd.DataFrame(columns | {k.replace("_", " "): v for k, v in more.items()})

    def costs(count: int, each: float) -> np.ndarray:
        return np.round(random.uniform(0.7, 1.3, count) * each * load * periods)

    throughput = np.round(random.uniform(0.6, 1.4, 100) * ratio * load / 100)
    keys = {"Customer": shops, "Product": products, "Period": range(1, periods + 1)}
    wanted = pd.MultiIndex.from_product(keys.values(), names=keys).to_frame(index=False)
    all_sites = [
        sites(plants, "plant", regions[:5], Fixed_cost=costs(5, 2), Throughput=round(load * 0.45)),
        sites(
            _names("Depot", 100),
            "depot",
            places[:100],
            Fixed_cost=costs(100, 0.8),
            Throughput=throughput,
        ),
        sites(shops, "customer", places),
    ]
    tables = {
        "Sites": pd.concat(all_sites),
        "Items": pd.DataFrame({"Item": products, "Kind": "product", "Weight": weight}),
        "Production": [
            {"Plant": plant, "Product": product, "Unit cost": round(random.uniform(8, 12), 2)}
            for plant in plants
            for product in products
        ],
        "Tariffs": [
            {"From": "plant", "To": "depot", "Cost per km": 0.04, "Unit cost": 6, "Speed": 65},
            {"From": "depot", "To": "customer", "Cost per km": 0.11, "Unit cost": 4, "Speed": 55},
        ],
        "Demand": wanted.assign(Quantity=demand.ravel()),
    }
    given = {"Periods": periods, "Minimum coverage": 1.0} | (settings or {})
    return Book.from_rows(SCHEMA, given, tables)


def _names(kind: str, count: int) -> list[str]:
    return [f"{kind} {number + 1}" for number in range(count)]
