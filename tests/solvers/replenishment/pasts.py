"""Receipts and Usage for small plants."""

import numpy as np

from tests.solvers.replenishment.plants import day


def receipts(taken, material="Flour", supplier="Mill", last=-1, **more):
    """One row for each number of days taken. They came a day apart, up to day `last`."""
    what = {"Material": material, "Supplier": supplier}
    what |= {name.replace("_", " "): value for name, value in more.items()}
    return [
        {"Order date": day(last - age - int(days)), "Received date": day(last - age), **what}
        for age, days in enumerate(taken)
    ]


def usage(used, planned=100, material="Flour"):
    """One row a day, up to yesterday."""
    both = zip(np.broadcast_to(planned, len(used)), used, strict=True)
    return [
        {"Date": day(number - len(used)), "Material": material, "Planned": plan, "Used": use}
        for number, (plan, use) in enumerate(both)
    ]


def with_history(book, seed):
    """The book's offers come always late, always early, or with a long tail, and use is biased."""
    random, offers = np.random.default_rng([seed, 4]), book.table("Offers")
    past = []
    for material, supplier, lead in offers[["Material", "Supplier", "Lead time"]].to_numpy():
        late = [np.full(30, 2), np.full(30, -1), random.geometric(0.5, 30) - 1][random.integers(3)]
        past += receipts(np.maximum(np.nan_to_num(lead) + late, 0), material, supplier)
    used = [
        row
        for code in book.table("Materials")["Material"]
        for row in usage(random.gamma(9, random.uniform(8, 14), 30), material=code)
    ]
    blank = offers.assign(**{"Lead time deviation": np.nan})
    tables = {"Offers": blank, "Receipts": past, "Usage": used}
    return book.changed({"Demand deviation": None}, tables)
