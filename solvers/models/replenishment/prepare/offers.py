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
from solvers.models.replenishment.problem.plant import NEVER, Offers, Plant

PRICES_AGREE = 0.005
"""A Batch price beside a Unit price may differ by this share, which covers rounding."""


def read_offers(
    book: Book, materials: Sequence[str], start: np.datetime64, units: Units, problems: Problems
) -> tuple[Offers, list[tuple[int, int]]]:
    """The offers, and the pairs of rows that name the same one, for `check_repeats`."""
    frame = book.table("Offers")
    size, price = _sizes_and_prices(book, frame, problems)
    offers = Offers(
        material=positions(frame["Material"], materials),
        supplier=texts(frame["Supplier"]),
        batch_size=np.array([round_significant(each) for each in size * units.factors("Offers")]),
        batch_price=price,
        lead_time=np.ceil(numbers(frame["Lead time"], 0) - 1e-9).astype(np.int64),
        lead_time_deviation=numbers(frame["Lead time deviation"], 0),
        valid_from=day_numbers(frame["Valid from"], start, -NEVER),
        valid_until=day_numbers(frame["Valid until"], start, NEVER),
        approved=frame["Approved"].to_numpy(dtype=bool),
    )
    for row in np.flatnonzero(offers.valid_until < offers.valid_from).tolist():
        problems.error(
            book.place("Offers", row, "Valid until"),
            "Valid until is before Valid from. Correct one of the dates.",
            "Validity ends before it begins",
        )
    return _without_repeats(offers)


def typed_batch_sizes(sheet: pd.DataFrame) -> np.ndarray:
    """Each row's batch size in the row's own unit: Batch size, or else Rounding, or else 1."""
    return numbers(sheet["Batch size"].fillna(sheet["Rounding"]), 1)


def _sizes_and_prices(
    book: Book, frame: pd.DataFrame, problems: Problems
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's batch size, in the row's unit, and batch price."""
    size = typed_batch_sizes(frame)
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


def _without_repeats(offers: Offers) -> tuple[Offers, list[tuple[int, int]]]:
    """Withdraws each row that repeats an earlier one's material, supplier and size on some date,
    since an order names its offer by those. Also returns these pairs of rows."""
    alike = defaultdict(list)
    for row in np.flatnonzero(offers.approved).tolist():
        alike[offers.material[row], offers.supplier[row], offers.batch_size[row]].append(row)
    approved, repeats = offers.approved.copy(), []
    for rows in alike.values():
        for first, second in combinations(rows, 2):
            begins = max(offers.valid_from[first], offers.valid_from[second])
            ends = min(offers.valid_until[first], offers.valid_until[second])
            if begins <= ends and approved[first] and approved[second]:
                approved[second] = False
                repeats.append((first, second))
    return replace(offers, approved=approved), repeats


def check_repeats(
    book: Book, plant: Plant, repeats: list[tuple[int, int]], problems: Problems
) -> None:
    """Report each pair of rows that give one offer on different terms."""
    offers, tables = plant.offers, plant.tables
    columns = [getattr(offers, each.name) for each in fields(offers) if each.name != "approved"]
    columns += [tables.line_fee, tables.min_batches, tables.max_batches]
    for first, second in repeats:
        if any(column[first] != column[second] for column in columns):
            problems.error(
                book.place("Offers", second, "Supplier"),
                f"{book.place('Offers', first, 'Supplier')} has the same material, supplier "
                "and batch size on other terms. Delete one row, or give them validity dates "
                "that do not overlap. For a price break, enter its quantity as Batch size or "
                "Rounding.",
                "Conflicting offers",
            )
