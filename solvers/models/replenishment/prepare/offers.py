"""The offers, as batches in the material's own unit however the sheet prices them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import combinations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.plan import round_significant
from solvers.core.problems import Problems
from solvers.core.wording import amount
from solvers.models.common.frames import day_numbers, numbers, positions, texts
from solvers.models.common.units import Units
from solvers.models.replenishment.data import NEVER, Offers

PRICES_AGREE = 0.005
"""A Batch price beside a Unit price may differ by this share, which covers rounding."""


def read_offers(
    book: Book, materials: Sequence[str], start: np.datetime64, units: Units, problems: Problems
) -> Offers:
    frame = book.table("Offers")
    size, price = _batches(book, frame, problems)
    by_quantity = np.ceil(numbers(frame["Minimum quantity"], 0) / size - 1e-9)
    least = np.maximum(numbers(frame["Minimum batches"], 0), np.maximum(by_quantity, 1))
    offers = Offers(
        material=positions(frame["Material"], materials),
        supplier=texts(frame["Supplier"]),
        batch_size=np.array([round_significant(each) for each in size * units.factors("Offers")]),
        batch_price=price,
        lead_time=np.ceil(numbers(frame["Lead time"], 0) - 1e-9).astype(np.int64),
        lead_time_deviation=numbers(frame["Lead time deviation"], 0),
        minimum_batches=least,
        maximum_batches=numbers(frame["Maximum batches"], np.inf),
        order_cost=numbers(frame["Order cost"], 0),
        valid_from=day_numbers(frame["Valid from"], start, -NEVER),
        valid_until=day_numbers(frame["Valid until"], start, NEVER),
        approved=frame["Approved"].to_numpy(dtype=bool),
    )
    most = offers.maximum_batches
    for row in np.flatnonzero((least > most) & (most > 0)).tolist():
        problems.error(
            book.place("Offers", row, "Maximum batches"),
            f"the maximum is {amount(most[row])} batches, below the minimum of "
            f"{amount(least[row])}. Raise the one or lower the other.",
            "Maximum below minimum",
        )
    for row in np.flatnonzero(most == 0).tolist():
        problems.warn(
            book.place("Offers", row, "Maximum batches"),
            "with a maximum of 0 this offer is never used. Leave the cell blank for no limit.",
            "Maximum of 0",
        )
    for row in np.flatnonzero(offers.valid_until < offers.valid_from).tolist():
        problems.error(
            book.place("Offers", row, "Valid until"),
            "Valid until is before Valid from. Correct one of the dates.",
            "Validity ends before it begins",
        )
    return _without_repeats(book, offers, problems)


def _batches(book: Book, frame: pd.DataFrame, problems: Problems) -> tuple[np.ndarray, np.ndarray]:
    """Each row's batch size, in the row's unit, and batch price."""
    size = numbers(frame["Batch size"].fillna(frame["Rounding"]), 1)
    given = numbers(frame["Batch price"], np.nan)
    by_unit = size * numbers(frame["Unit price"], np.nan) / frame["Price per"].to_numpy()
    for row in np.flatnonzero(np.abs(given - by_unit) > PRICES_AGREE * given).tolist():
        problems.error(
            book.place("Offers", row, "Unit price"),
            f"Unit price makes a batch cost {amount(by_unit[row])}, and Batch price says "
            f"{amount(given[row])}. Clear one of the two.",
            "Two prices",
        )
    for row in np.flatnonzero(np.abs(size - numbers(frame["Rounding"], np.nan)) > 0).tolist():
        problems.error(
            book.place("Offers", row, "Rounding"),
            "Rounding and Batch size both give the size of a batch, and they differ. Clear one.",
            "Two batch sizes",
        )
    return size, np.where(np.isnan(given), by_unit, given)


def _without_repeats(book: Book, offers: Offers, problems: Problems) -> Offers:
    """An order names its offer by supplier, size and date, so no two may share those."""
    alike = defaultdict(list)
    for row in np.flatnonzero(offers.approved).tolist():
        alike[offers.material[row], offers.supplier[row], offers.batch_size[row]].append(row)
    approved = offers.approved.copy()
    columns = [getattr(offers, column.name) for column in fields(offers)]
    for rows in alike.values():
        for first, second in combinations(rows, 2):
            begins = max(offers.valid_from[first], offers.valid_from[second])
            ends = min(offers.valid_until[first], offers.valid_until[second])
            if begins > ends or not (approved[first] and approved[second]):
                continue
            approved[second] = False
            if any(column[first] != column[second] for column in columns):
                problems.error(
                    book.place("Offers", second, "Supplier"),
                    f"{book.place('Offers', first, 'Supplier')} has the same material, supplier "
                    "and batch size on other terms. Delete one row, or give them validity dates "
                    "that do not overlap. For a price break, enter its quantity as Batch size or "
                    "Rounding.",
                    "Conflicting offers",
                )
    return replace(offers, approved=approved)
