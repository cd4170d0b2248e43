"""A generated plant that buys on suppliers' terms, and a plant's unavoidable cost."""

from __future__ import annotations

import numpy as np
import pandas as pd

from benchmarks.replenishment.plants import generated, on_one_site
from solvers.core.book import Book
from solvers.models.replenishment.problem.plant import Plant

MATERIALS_A_SUPPLIER = 12


def generated_with_terms(materials: int, days: int, seed: int = 1, one_site: bool = False) -> Book:
    """`generated`, with price breaks, an Order cost and one more term for every supplier, weekly
    limits, shelf lives, a carrying rate and a budget for each 30 days."""
    book, random = generated(materials, days, seed), np.random.default_rng([seed, 1])
    offers, goods = book.frames["Offers"].iloc[::2].copy(), book.frames["Materials"].copy()
    count = max(materials // MATERIALS_A_SUPPLIER, 2)
    first = random.integers(count, size=materials)
    seller = np.c_[first, (first + random.integers(1, count, materials)) % count].ravel()
    offers["Supplier"] = [f"S{each}" for each in seller]
    offers["Most per week"] = (
        np.where(random.random(len(offers)) < 0.1, 4, np.nan) * offers["Batch size"]
    )
    breaks = offers[random.random(len(offers)) < 0.5].copy()
    breaks["From quantity"] = breaks["Batch size"] * random.integers(2, 5, len(breaks))
    breaks["Batch price"] = (breaks["Batch price"] * random.uniform(0.9, 0.98, len(breaks))).round(
        2
    )
    goods["Shelf life"] = np.where(random.random(materials) < 0.1, 14, np.nan)

    needed = book.frames["Requirements"].groupby("Material")["Quantity"].sum()
    price = (offers["Batch price"] / offers["Batch size"]).groupby(offers["Material"]).min()
    space, value = needed.sum() / days / count, (needed * price).sum() / days / count
    kinds: list[dict[str, object]] = [
        {"Freight": round(0.2 * value), "Free freight from": round(7 * value)},
        {"Container size": round(4 * space), "Container cost": round(0.3 * value)},
        {"Minimum order value": round(4 * value), "Order days": "Mon, Thu"},
        {"Minimum order value": round(6 * value), "Most space per week": round(16 * space)},
    ]
    terms = [
        {"Supplier": f"S{each}", "Order cost": random.integers(30, 120), **kinds[each % len(kinds)]}
        for each in range(count)
    ]
    begins = np.datetime64(book.setting("Start date")) + np.arange(0, days, 30)
    budget = {"From": begins, "To": begins + 29, "Amount": round(1.25 * 30 * value * count)}
    tables = {
        "Materials": goods,
        "Offers": pd.concat([offers, breaks], ignore_index=True),
        "Supplier terms": pd.DataFrame(terms),
        "Budget": pd.DataFrame(budget),
    }
    book = book.changed({"Carrying rate": 0.2}, tables)
    return on_one_site(book) if one_site else book


def unavoidable_cost(plant: Plant) -> float:
    """The needs that stock and open orders leave, at their lowest prices."""
    net = plant.requirement.sum(axis=1) - plant.lots_released.sum(axis=(1, 2))
    price = plant.least_by_material(plant.offers.unit_price, plant.offers.approved)
    return float(np.maximum(net, 0) @ np.nan_to_num(price, posinf=0))
