"""Small sites, and the model worked out again in plain Python."""

import datetime as dt
import itertools
import math
import random
from pathlib import Path

import numpy as np

from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers.core.book import Book
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool
from solvers.models.ideal_stock.schema import SCHEMA

START = dt.date(2027, 3, 1)


def location(kind="tank", capacity=100, name="Store", cost=0, **columns):
    named = {key.replace("_", " "): value for key, value in columns.items()}
    return {"Location": name, "Kind": kind, "Capacity": capacity, "Holding cost": cost, **named}


def material(code="A", lead_time=1, deviation=0, at="Store", **columns):
    named = {key.replace("_", " "): value for key, value in columns.items()}
    times = {"Lead time": lead_time, "Lead time deviation": deviation}
    return {"Material": code, "Location": at, **times, **named}


def book(locations=None, materials=None, needs=None, targets=None, **settings):
    """`needs` holds each material's requirements, day by day."""
    tables = {
        "Locations": locations or [location()],
        "Materials": materials or [material()],
        "Requirements": [
            {"Date": START + dt.timedelta(day), "Material": code, "Quantity": quantity}
            for code, daily in (needs or {"A": [10] * 10}).items()
            for day, quantity in enumerate(daily)
        ],
    }
    if targets is not None:
        tables["Stock targets"] = targets
    named = {key.replace("_", " "): value for key, value in settings.items()}
    return Book.from_rows(SCHEMA, {"Start date": START, "Days": 10, **named}, tables)


def opened(*arguments, **named):
    return open_book(book(*arguments, **named), Path("site.xlsx"))


def searched(site, steps=1, **options):
    return solve(site, RunOptions(None, steps, **options), InlinePool())


def random_site(seed, materials=4, days=5, largest=2, split=False, saving=False):
    draw = random.Random(seed)
    room = materials * days * largest // 3
    places = [
        location(
            *("cold", draw.randint(2, room), "C", draw.randint(0, 9)),
            Freezer_capacity=draw.randint(2, 2 + room // 3),
            Freezer_energy=draw.randint(1, 9),
            Energy_rise=3 if saving else 0.4,
        ),
        location(
            *("warehouse", draw.randint(2, room), "W", draw.randint(0, 9)),
            Fixed_energy=50,
            Handling_energy=draw.choice([0, 0.5, 1]),
            HVAC_saving=1.5 if saving else 0,
        ),
        location("tank", draw.randint(2, room), "T", draw.randint(0, 9), Full_energy=7),
    ]
    rows = [
        material(
            *(f"M{n}", draw.randint(0, 2 * days) / 2, draw.randint(0, 4) / 2, draw.choice("CCWWT")),
            Minimum=draw.choice([0, 0, 1]) * (n < 2),
            Maximum=draw.choice([None, None, draw.randint(1, days * largest)]),
        )
        for n in range(materials)
    ]
    needs = {row["Material"]: [draw.randint(0, largest) for _ in range(days)] for row in rows}
    weights = draw.choice([{}, {"Late_weight": 3, "Tight_weight": 2, "Cover_weight": 1}])
    return opened(places, rows, needs, Days=days, Split_risk=split, **weights)


def true_front(source, most=11):
    """From every whole target up to `most`, sharing no code with the model."""
    days, rows = source.setting("Days"), source.table("Materials").to_dict("records")
    needs = source.table("Requirements").groupby("Material")["Quantity"].agg(list)
    weights = [source.setting(f"{name} weight") for name in ("Late", "Tight", "Cover")]
    front = np.zeros((1, 5 if source.setting("Split risk") else 3))
    for place in source.table("Locations").to_dict("records"):
        choices = [
            [
                (target, *_scores(row, needs[row["Material"]], target, days))
                for target in range(most + 1)
                if target >= row["Minimum"] and not target > row["Maximum"]
            ]
            for row in rows
            if row["Location"] == place["Location"]
        ]
        ways = set()
        for picks in itertools.product(*choices):
            stock, *three = (sum(pick[column] for pick in picks) for column in range(4))
            if stock <= place["Capacity"]:
                risks = three if source.setting("Split risk") else [np.dot(weights, three)]
                holding = place["Holding cost"] * stock / place["Capacity"]
                ways.add((_energy(place, stock), holding, *risks))
        front = _best((front[:, None] + _best(np.array(list(ways)))).reshape(-1, front.shape[1]))
    return front


def _best(values):
    kept = np.empty((0, values.shape[1]))
    for row in np.unique(values.round(9), axis=0):
        if not (kept <= row + 1e-8).all(axis=1).any():
            kept = np.vstack([kept[~(row <= kept + 1e-8).all(axis=1)], row])
    return kept


def _scores(row, daily, target, days):
    short = [day for day in range(1, days + 1) if sum(daily[:day]) > target]
    day, lead, both = min(short, default=days + 1), row["Lead time"], row["Lead time deviation"]
    both += lead
    if day < lead:
        return lead - day, 0, 0
    if day < both:
        return 0, both - day, 0
    return 0, 0, days - (day - both) if short else 0


def _energy(place, stock):
    if place["Kind"] == "tank":
        return place["Full energy"] * stock / place["Capacity"]
    if place["Kind"] == "warehouse":
        return place["Fixed energy"] + stock * (place["Handling energy"] - place["HVAC saving"])
    running = math.ceil(stock / place["Freezer capacity"])
    fill = stock / place["Freezer capacity"] - (running - 1)
    rise = place["Energy rise"] / (1 + math.exp(8 * (1 - fill / 0.7)))
    return place["Freezer energy"] * (running + rise) if stock else 0
