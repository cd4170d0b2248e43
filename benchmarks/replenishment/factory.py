"""A generated factory: recipes, a few large suppliers and many small ones, and long lead times."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replenishment.plants import START
from solvers.core.book import Book
from solvers.models.replenishment.schema.workbook import SCHEMA

MATERIALS_A_PRODUCT, MATERIALS_A_SUPPLIER, COMMON_SHARE = 6, 16, 0.05


def factory(materials: int, days: int, seed: int = 1) -> Book:
    """Products are made about weekly from Monday to Friday. Stock and open orders cover each lead
    time, one material in seven has a shelf life, and most suppliers have terms."""
    random, start = np.random.default_rng(seed), np.datetime64(START)
    codes = np.array([f"M{number}" for number in range(materials)])
    products = materials // MATERIALS_A_PRODUCT
    common = random.integers(max(int(COMMON_SHARE * materials), 1), size=4 * products)
    used = np.r_[np.arange(materials), random.integers(materials, size=materials), common]
    maker, amount = random.integers(products, size=len(used)), random.lognormal(3, 1, len(used))
    is_made = (random.random((products, days)) < 0.2) & (np.arange(days) % 7 < 5)
    batches = is_made * random.integers(1, 9, is_made.shape)
    product, day = np.nonzero(is_made & np.isin(np.arange(products), maker)[:, None])
    daily = np.bincount(used, amount * batches.mean(axis=1)[maker], materials) + 1

    sellers = materials // MATERIALS_A_SUPPLIER
    size = 1 / np.arange(3, sellers + 3)
    seller = random.choice(sellers, materials, p=size / size.sum())
    lead = random.choice([3, 5, 7, 10, 14, 21, 35], sellers)[seller]
    price, pack = (
        random.lognormal(1, 1, materials),
        np.ceil(daily * random.uniform(1, 8, materials)),
    )
    pallet = np.ceil(pack * random.uniform(2, 8, materials))
    first = pd.DataFrame(
        {"Material": codes, "Supplier": [f"S{each}" for each in seller], "Lead time": lead}
    ).assign(**{"Batch size": pack, "Batch price": (pack * price).round(2)})
    second, breaks = (first[random.random(materials) < 0.3].copy() for _ in range(2))
    second["Supplier"] = [f"S{each}" for each in (seller[second.index] + 1) % sellers]
    second["Lead time"], second["Batch price"] = 3, (1.15 * second["Batch price"]).round(2)
    breaks["From quantity"] = 4 * breaks["Batch size"]
    breaks["Batch price"] = (0.96 * breaks["Batch price"]).round(2)

    pallets, life = (daily / pallet).sum(), random.choice([45, 90, 180], materials)
    sites = [("Plant", "main", 20, 0.3, 0, True), ("Outside", "support", 25, 0.2, 150, True)]
    columns = ["Warehouse", "Role", "Capacity", "Holding cost", "Truck cost", "Receives deliveries"]
    warehouses = pd.DataFrame(sites, columns=columns)
    warehouses["Capacity"] = (warehouses["Capacity"] * pallets).round()
    expiry = np.where(is_perishable := random.random(materials) < 1 / 7, life, np.nan)
    ordered = np.repeat(np.arange(materials), lead // 7)
    tables: dict[str, Any] = {
        "Materials": {"Material": codes, "Units per pallet": pallet, "Shelf life": expiry}
        | {"Description": np.char.add("Part ", codes), "Release days": 2 * is_perishable},
        "Warehouses": warehouses.assign(**{"Overflow cost": 1.0}),
        "Offers": pd.concat([first, second, breaks], ignore_index=True),
        "Supplier terms": _terms(random, np.bincount(seller, daily * price, sellers)),
        "Stock": {
            "Material": codes,
            "Quantity": (daily * random.uniform(12, 26, materials)).round(),
        }
        | {"Warehouse": np.where(random.random(materials) < 0.8, "Plant", "Outside")},
        "Open orders": {"Material": codes[ordered], "Quantity": np.ceil(7 * daily[ordered])}
        | {"Warehouse": "Plant", "Arrival date": start + random.integers(lead[ordered])}
        | {"Supplier": first["Supplier"].to_numpy()[ordered]},
        "Recipes": {"Product": [f"P{each}" for each in maker], "Material": codes[used]}
        | {"Quantity": amount.round(2)},
        "Production": {"Date": start + day, "Product": [f"P{each}" for each in product]}
        | {"Batches": batches[product, day]},
    }
    settings = {"Start date": START, "Days": days, "Working days": "Mon-Fri", "Safety days": 2}
    settings |= {"Truck capacity": 33, "Carrying rate": 0.18}
    return Book.from_rows(SCHEMA, settings, {k: pd.DataFrame(v) for k, v in tables.items()})


def _terms(random: np.random.Generator, daily_value: np.ndarray) -> pd.DataFrame:
    """An Order cost for each supplier, and in turn no more, freight, a minimum, or order days."""
    rows = []
    for number, value in enumerate(daily_value.tolist()):
        kinds: list[dict[str, object]] = [
            {},
            {"Freight": 90, "Free freight from": round(5 * value) + 500},
            {"Minimum order value": round(3 * value)},
            {"Order days": "Mon, Thu"},
        ]
        cost = {"Supplier": f"S{number}", "Order cost": random.integers(20, 80)}
        rows.append(cost | kinds[number % len(kinds)])
    return pd.DataFrame(rows)
