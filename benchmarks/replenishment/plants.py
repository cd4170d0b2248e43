"""Workbooks to measure on: a generated plant, and variations on any plant."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.models.replenishment.schema.workbook import SCHEMA

START = dt.date(2027, 3, 1)
QUANTITIES = ("Quantity", "Batch size", "Safety stock", "Transfer multiple", "Received")
RULE_SETTINGS = ("Working days", "Safety days", "Frozen days")
RULE_COLUMNS = (
    *("Release days", "Store in", "Transfer multiple", "Most trucks a day", "Status"),
    *("Minimum quantity", "Minimum batches", "Maximum batches", "Order cost"),
    *("Available from", "Expiry date"),
)


def generated(materials: int, days: int, seed: int = 1) -> Book:
    """One main and three support warehouses, and four offers for each material."""
    random = np.random.default_rng(seed)
    codes = np.array([f"M{number}" for number in range(materials)])
    usual, price = random.uniform(200, 900, materials), random.uniform(1, 5, materials)
    need = usual[:, None] * random.uniform(0.3, 1.7, (materials, days))
    need = (need * (random.random(need.shape) < 0.5)).round(-1)
    daily = need.sum() / days
    sites = [
        ("Plant", "main", 1.2, 0.2, 0),
        ("Yard", "support", 1.0, 0.06, 180),
        ("Town", "support", 1.5, 0.035, 340),
        ("Port", "support", 3.0, 0.015, 620),
    ]
    warehouses = pd.DataFrame(
        sites, columns=["Warehouse", "Role", "Capacity", "Holding cost", "Truck cost"]
    )
    warehouses["Capacity"] = (warehouses["Capacity"] * daily).round()
    warehouses["Overflow cost"] = 3 * warehouses["Holding cost"]
    offered = np.repeat(np.arange(materials), 4)
    size = 25 * np.ceil(usual[offered] * random.uniform(0.5, 4, len(offered)) / 25)
    offers = {
        "Material": codes[offered],
        "Supplier": np.tile(["North", "East", "South", "West"], materials),
        "Batch size": size,
        "Batch price": (size * price[offered] * random.uniform(0.9, 1.4, len(size))).round(2),
        "Lead time": random.integers(1, 6, len(size)),
    }
    material, day = np.nonzero(need)
    needs = {"Date": np.datetime64(START) + day, "Material": codes[material]}
    homes = random.choice(warehouses["Warehouse"], materials)
    tables = {
        "Materials": {"Material": codes, "Safety stock": usual.round(-1)},
        "Warehouses": warehouses,
        "Offers": offers,
        "Stock": {"Material": codes, "Warehouse": homes, "Quantity": need[:, :4].sum(axis=1)},
        "Requirements": needs | {"Quantity": need[material, day]},
    }
    settings = {"Start date": START, "Days": days, "Truck capacity": max(2400, round(daily / 3))}
    return Book.from_rows(SCHEMA, settings, {k: pd.DataFrame(v) for k, v in tables.items()})


def as_rolling(book: Book, days: int) -> Book:
    """The same plant planned for so many days under rolling, with deviations on everything."""
    offers = book.frames["Offers"]
    settings = {"Planning": "rolling", "Days": days, "Demand deviation": 0.2, "Service level": 0.98}
    late = offers.assign(**{"Lead time deviation": 0.25 * offers["Lead time"]})
    unbuffered = book.frames["Materials"].drop(columns="Safety stock", errors="ignore")
    return book.changed(settings, {"Offers": late, "Materials": unbuffered})


def on_one_site(book: Book) -> Book:
    """The same plant with a main warehouse alone, which has room for anything."""
    site = pd.DataFrame([{"Warehouse": "Plant", "Role": "main", "Holding cost": 0.005}])
    stock = book.frames["Stock"].assign(Warehouse="Plant")
    return book.changed(tables={"Warehouses": site, "Stock": stock})


def tenfold(book: Book) -> Book:
    """Ten materials for each, in warehouses ten times as large."""
    tables = {
        name: pd.concat(frame.assign(Material=frame["Material"] + f"/{n}") for n in range(10))
        for name, frame in book.frames.items()
        if "Material" in frame
    }
    warehouses = book.table("Warehouses")
    tables["Warehouses"] = warehouses.assign(Capacity=10 * warehouses["Capacity"])
    return book.changed(tables=tables)


def in_other_units(book: Book) -> Book:
    """The same plant, with its materials counted in units from 0.00001 to 10,000 times the size."""
    materials = book.table("Materials")
    scales = np.geomspace(1e-5, 1e4, len(materials))
    scale = dict(zip(materials["Material"], scales, strict=True))
    tables = {name: frame.copy() for name, frame in book.frames.items() if "Material" in frame}
    tables["Materials"]["Space per unit"] = materials["Space per unit"] / scales
    tables["Materials"]["Shortage penalty"] = materials["Shortage penalty"] / scales
    for frame in tables.values():
        for column in frame.columns.intersection(QUANTITIES):
            frame[column] *= frame["Material"].map(scale)
    return book.changed(tables=tables)


def with_odd_batches(book: Book) -> Book:
    """Each material's first offer comes in batches of 17.3, and its second in 1,000."""
    offers = book.frames["Offers"].copy()
    size = offers.groupby("Material").cumcount().map({0: 17.3, 1: 1000.0})
    size = size.fillna(offers["Batch size"])
    offers["Batch price"] *= size / offers["Batch size"]
    return book.changed(tables={"Offers": offers.assign(**{"Batch size": size})})


def without_rules(book: Book) -> Book:
    settings = {name: value for name, value in book.settings.items() if name not in RULE_SETTINGS}
    frames = {
        name: frame.drop(columns=list(RULE_COLUMNS), errors="ignore")
        for name, frame in book.frames.items()
        if name != "Closed days"
    }
    return Book.from_rows(SCHEMA, settings, frames)
