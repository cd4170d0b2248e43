"""How well learned lead times foretell real deliveries, beside two simpler ways.

Run: python -m benchmarks.lead_times RECEIPTS.csv [--first-year 2011]

The file has the columns Material, Supplier, Order date and Received date. The figures in
docs/performance.md are for USAID's open Supply Chain Shipment Pricing data (SCMS).
"""

from __future__ import annotations

import argparse
import datetime as dt
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.replenishment.model import Replenishment
from solvers.models.replenishment.problem.draws import days_late

OFFER, DATES = ["Material", "Supplier"], ["Order date", "Received date"]
LEVELS = np.arange(1, 20) / 20
REPORTED = {"80%": 15, "95%": 18}
"""Positions in `LEVELS`."""
OURS, NORMAL, PLANT = "Stockfront", "A normal curve for each offer", "One curve for the plant"

Forecaster = Callable[[pd.DataFrame, pd.DataFrame], np.ndarray]
"""From past receipts, [new order, level]: the days within which it comes with that chance."""


def learned(past: pd.DataFrame, new: pd.DataFrame) -> np.ndarray:
    """By a workbook with these Receipts. The data has no promised lead times, so every offer gets
    the median of all past deliveries."""
    offers = pd.concat([past, new])[OFFER].drop_duplicates()
    terms = {"Batch size": 1, "Batch price": 1, "Lead time": round(past["Days"].median())}
    start: dt.date = new["Order date"].min().date()
    tables = {
        "Materials": offers[["Material"]].drop_duplicates(),
        "Warehouses": pd.DataFrame({"Warehouse": ["Plant"], "Role": "main"}),
        "Offers": offers.assign(**terms),
        "Requirements": offers[["Material"]].assign(Date=start, Quantity=1),
        "Receipts": past[OFFER + DATES],
    }
    model, settings = Replenishment(), {"Start date": start, "Days": 1, "Planning": "rolling"}
    plant = model.prepare(Book.from_rows(model.schema, settings, tables), Problems())
    assert plant is not None
    row = pd.MultiIndex.from_frame(offers).get_indexer(pd.MultiIndex.from_frame(new[OFFER]))
    offer = plant.offers.sheet_offer[row, None]
    return np.asarray(plant.offers.lead_time[offer] + days_late(plant, offer, LEVELS))


def normal_curves(past: pd.DataFrame, new: pd.DataFrame, fewest: int) -> np.ndarray:
    """An offer with fewer than `fewest` rows takes its supplier's curve, or else the plant's."""
    curves = pd.DataFrame(past["Days"].agg(["mean", "std"]).to_dict(), new.index)
    for keys in (["Supplier"], OFFER):
        own = past.groupby(keys)["Days"].agg(["mean", "std", "size"])
        curves.update(new.join(own[own["size"] >= fewest], on=keys))
    mean, deviation = curves.to_numpy().T[..., None]
    return np.asarray(np.maximum(mean + deviation * ndtri(LEVELS), 0))


def plant_curve(past: pd.DataFrame, new: pd.DataFrame, is_normal: bool) -> np.ndarray:
    """A normal curve, or else the quantiles of all past deliveries as they are."""
    if is_normal:
        return normal_curves(past, new, len(past) + 1)
    return np.tile(np.quantile(past["Days"], LEVELS), (len(new), 1))


def scores(receipts: pd.DataFrame, forecaster: Forecaster, first_year: int) -> dict[str, float]:
    """Each year's orders are foretold from the deliveries that had come before that year."""
    ordered, received = (receipts[name].dt.year for name in DATES)
    years = [(receipts[received < y], receipts[ordered == y]) for y in sorted(set(ordered))
             if y >= first_year]  # fmt: skip
    missed_by = np.vstack(
        [new[["Days"]].to_numpy() - np.rint(forecaster(past, new)) for past, new in years]
    )
    pinball = np.maximum(LEVELS * missed_by, (LEVELS - 1) * missed_by).mean(axis=0)
    return {
        **{f"{name} holds": (missed_by[:, at] <= 0).mean() for name, at in REPORTED.items()},
        **{f"Loss at {name}": pinball[at] for name, at in REPORTED.items()},
        "Loss, 5% to 95%": pinball.mean(),
    }


def compare(path: Path, first_year: int = 2011) -> pd.DataFrame:
    """A row for each way and variant, with its pinball losses in days."""
    receipts = pd.read_csv(path, parse_dates=DATES)
    receipts["Days"] = (receipts["Received date"] - receipts["Order date"]).dt.days
    ways: dict[tuple[str, str], Forecaster] = {
        (OURS, ""): learned,
        **{(NORMAL, f"from {n} rows"): partial(normal_curves, fewest=n) for n in (2, 5, 10, 30)},
        (PLANT, "normal"): partial(plant_curve, is_normal=True),
        (PLANT, "empirical"): partial(plant_curve, is_normal=False),
    }
    return pd.DataFrame({name: scores(receipts, way, first_year) for name, way in ways.items()}).T


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("receipts", type=Path)
    parser.add_argument("--first-year", type=int, default=2011)
    arguments = parser.parse_args()
    print(compare(arguments.receipts, arguments.first_year).round(3).to_string())
