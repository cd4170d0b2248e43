"""Small plants to work out by hand. Day 0 is Monday 7 June 2027."""

import datetime

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.replenishment.example.materials import MATERIALS
from solvers.models.replenishment.model import Replenishment

MODEL = Replenishment()
START = datetime.date(2027, 6, 7)


def day(number):
    return START + datetime.timedelta(number)


def book_of(settings=None, **tables):
    """Flour for one bakery: 45 needed on day 4, from a mill that sells 20 for 60 in one day.

    A keyword replaces a table, with _ for a space in its name.
    """
    given = {
        "Materials": [{"Material": "Flour", "Shortage penalty": 50}],
        "Warehouses": [{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.5}],
        "Offers": [offer()],
        "Requirements": [need(4, 45)],
        **{name.replace("_", " "): rows for name, rows in tables.items()},
    }
    return Book.from_rows(MODEL.schema, {"Start date": START, "Days": 8, **(settings or {})}, given)


def fixed_example():
    """The example as a plant would run it under fixed planning: with penalties and buffers."""
    book = MODEL.example()
    materials = book.frames["Materials"].assign(
        **{
            "Shortage penalty": [round(max(4 * each.price, 0.25), 2) for each in MATERIALS],
            "Safety stock": [
                each.pack * (each.family in ("spices", "labels")) for each in MATERIALS
            ],
        }
    )
    settings = {"Planning": "fixed", "Safety days": 2, "Safety stock factor": 0.02}
    return book.changed(settings, {"Materials": materials})


def plant_of(settings=None, **tables):
    return prepared(book_of(settings, **tables))


def prepared(book):
    problems = Problems()
    plant = MODEL.prepare(book, problems)
    assert plant is not None, [str(problem) for problem in problems]
    return plant


def problems_of(settings=None, **tables):
    problems = Problems()
    MODEL.prepare(book_of(settings, **tables), problems)
    return problems


def _row(defaults, more):
    return {**defaults, **{name.replace("_", " "): value for name, value in more.items()}}


def flour(**more):
    return _row({"Material": "Flour", "Shortage penalty": 50}, more)


def offer(**more):
    terms = {"Batch size": 20, "Batch price": 60, "Lead time": 1}
    return _row({"Material": "Flour", "Supplier": "Mill", **terms}, more)


def need(on, quantity, **more):
    return _row({"Date": day(on), "Material": "Flour", "Quantity": quantity}, more)


def stock(quantity, warehouse="Bakery", **more):
    return _row({"Material": "Flour", "Warehouse": warehouse, "Quantity": quantity}, more)


def open_order(on, quantity, warehouse="Bakery", **more):
    return stock(quantity, warehouse, Arrival_date=day(on), **more)


def order(on, batches, warehouse="Bakery", **more):
    what = {"Material": "Flour", "Supplier": "Mill", "Warehouse": warehouse, "Batches": batches}
    return _row({"Order date": day(on), **what}, more)


def transfer(on, quantity, **more):
    return _row({"Date": day(on), "From": "Barn", "Material": "Flour", "Quantity": quantity}, more)


def with_barn(bakery=None, **barn):
    """The bakery, and a support warehouse whose trucks cost 25."""
    return [
        {"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.5, **(bakery or {})},
        _row({"Warehouse": "Barn", "Role": "support", "Holding cost": 0.1, "Truck cost": 25}, barn),
    ]
