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
from solvers.core.problems import Place, Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import day_numbers, numbers, positions, texts
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.price_scales import price_scales
from solvers.models.replenishment.prepare.suppliers import ExchangeRates
from solvers.models.replenishment.problem.offers import Offers
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.schema.master_data import PRICE_UNIT, WORKING_LEAD_TIME

PRICES_AGREE = 0.005
"""A Batch price beside a Unit price may differ by this share, which covers rounding."""


SHARED_BY_BREAKS = (
    *("Lead time", WORKING_LEAD_TIME, "Lead time deviation", "Order cost"),
    *("Minimum batches", "Maximum batches", "Most per week"),
)


def read_offers(
    book: Book,
    materials: Sequence[str],
    start: np.datetime64,
    units: Units,
    rates: ExchangeRates,
    problems: Problems,
) -> tuple[Offers, list[tuple[int, int]]]:
    """The offers, and the pairs of them that are the same one, for `check_repeats`."""
    frame = book.table("Offers")
    typed_size, price = _sizes_and_prices(book, frame, units, problems)
    size = np.array([round_significant(each) for each in typed_size * units.factors("Offers")])
    currency, rate = rates.of_rows("Offers")
    material, supplier = positions(frame["Material"], materials), texts(frame["Supplier"])
    first_day = day_numbers(frame["Valid from"], start, -NEVER)
    last_day = day_numbers(frame["Valid until"], start, NEVER)
    approved = frame["Approved"].to_numpy(dtype=bool)
    for wrong in np.flatnonzero(last_day < first_day).tolist():
        problems.error(
            book.place("Offers", wrong, "Valid until"),
            "Valid until is before Valid from. Correct one of the dates.",
            "Validity ends before it begins",
        )
    identity = zip(material, supplier, size, first_day, last_day, approved, strict=True)
    sheet_offer, break_row, break_batches = price_scales(
        list(identity),
        numbers(frame["From quantity"], 0) / typed_size,
        numbers(frame["Minimum quantity"], 0) / typed_size,
    )
    _check_shared_columns(book, sheet_offer, currency, problems)
    row = break_row[:, 0]
    calendar_days, working_days, deviation = (
        _first_given(book, sheet_offer, name)
        for name in ("Lead time", WORKING_LEAD_TIME, "Lead time deviation")
    )
    for offer in np.flatnonzero(~np.isnan(calendar_days + working_days)).tolist():
        problems.warn(
            book.place("Offers", int(row[offer]), WORKING_LEAD_TIME),
            "this offer has a lead time in calendar days too, and that one counts. Clear one.",
            "Two lead times",
        )
    in_working_days = np.isnan(calendar_days) & ~np.isnan(working_days)
    if book.has_column("Materials", "Lead time"):
        calendar_days = _with_material_lead_times(book, row, calendar_days, working_days, problems)
    offers = Offers(
        material=material[row],
        supplier=supplier[row],
        batch_size=size[row],
        break_batches=break_batches,
        break_price=(price * rate)[break_row],
        break_row=break_row,
        currency=currency[row],
        rate=rate[row],
        stated_lead_time=np.nan_to_num(np.where(in_working_days, working_days, calendar_days)),
        in_working_days=in_working_days,
        lead_time_deviation=np.nan_to_num(deviation),
        valid_from=first_day[row],
        valid_until=last_day[row],
        approved=approved[row],
        sheet_offer=sheet_offer,
    )
    _warn_of_odd_breaks(book, offers, problems)
    return _without_repeats(offers)


def _with_material_lead_times(
    book: Book,
    row: np.ndarray,
    calendar_days: np.ndarray,
    working_days: np.ndarray,
    problems: Problems,
) -> np.ndarray:
    """[offer]: calendar days, from Materials where the offer in `row` has no lead time at all."""
    usual = book.inherited("Offers", "Lead time").to_numpy()[row]
    stated = np.where(np.isnan(calendar_days), working_days, calendar_days)
    for lacking in row[np.isnan(stated) & np.isnan(usual)].tolist():
        problems.error(
            book.place("Offers", lacking, "Lead time"),
            "this offer has no lead time, and neither has its material. Enter Lead time here or in "
            "Materials.",
            "Blank lead time",
        )
    if len(at_once := np.flatnonzero((stated == 0) & (usual > 0))):
        problems.warn(
            book.place("Offers", int(row[at_once[0]]), "Lead time"),
            f"a lead time of 0 counts in {counted(len(at_once), 'offer')} for which Materials has "
            f"a longer one, here {amount(usual[at_once[0]])} days. Such orders arrive on their "
            'order date. To use Materials, clear the 0, or enter Lead time="" under Columns in '
            "Sources.",
            "Lead time of 0",
        )
    return np.where(np.isnan(stated), usual, calendar_days)


def _warn_of_odd_breaks(book: Book, offers: Offers, problems: Problems) -> None:
    """Warn of a break that raises the price, and of one that a blank size parts from its offer."""
    for offer, at in np.argwhere(np.diff(offers.break_price, axis=1) > 0).tolist():
        problems.warn(
            book.place("Offers", int(offers.break_row[offer, at + 1]), "From quantity"),
            "this price break is dearer than the one below it, and a line that reaches it pays "
            "more for its whole quantity. Check the two prices.",
            "Price rises with quantity",
        )
    sheet = book.table("Offers")
    sized = sheet["Batch size"].fillna(sheet["Rounding"]).notna()
    if (unsized := ~sized & (sheet["From quantity"] > 0)).any():
        beside_sized = sized.groupby([sheet["Material"], sheet["Supplier"]]).transform("any")
        for row in np.flatnonzero(unsized & beside_sized).tolist():
            problems.warn(
                book.place("Offers", row, "Rounding"),
                "this row has no Rounding, so it is an offer of its own in single units. If it is "
                "a price break of the supplier's other row, repeat that row's Rounding.",
                "Price break with no rounding",
            )


def offer_column(
    book: Book, offers: Offers, name: str, blank: float, in_batches: bool = False
) -> np.ndarray:
    """[offer]: a column that its breaks share, from the first row that fills it.

    With `in_batches`, it holds quantities in the row's unit, which are turned into batches.
    """
    values = _first_given(book, offers.sheet_offer, name, in_batches)
    return np.where(np.isnan(values), blank, values)


def offer_place(book: Book, offers: Offers, offer: int, name: str) -> Place:
    """The cell that gives an offer its value in a column, or the blank one in its first row."""
    rows = np.flatnonzero(offers.sheet_offer == offer)
    return book.place("Offers", int(rows[_typed(book, name).notna().iloc[rows].argmax()]), name)


def _typed(book: Book, name: str) -> pd.Series:
    """A numeric column of Offers without its default, so that a blank is NaN."""
    sheet = book.table("Offers")
    if book.has_column("Offers", name):
        return book.frames["Offers"][name].astype(float)
    return pd.Series(np.nan, sheet.index)


def _first_given(
    book: Book, sheet_offer: np.ndarray, name: str, in_batches: bool = False
) -> np.ndarray:
    """[offer]: the first value among its rows that is not blank, or NaN."""
    if not book.has_column("Offers", name):
        return np.full(sheet_offer.max(initial=-1) + 1, np.nan)
    values = _typed(book, name) / (typed_batch_sizes(book.table("Offers")) if in_batches else 1)
    return np.asarray(values.groupby(sheet_offer).first(), float)


def _check_shared_columns(
    book: Book, sheet_offer: np.ndarray, currency: np.ndarray, problems: Problems
) -> None:
    """Report each price break that differs from its offer's others in what they must share."""
    if sheet_offer.max(initial=-1) + 1 == len(sheet_offer):
        return
    columns = {name: _typed(book, name) for name in SHARED_BY_BREAKS}
    columns["Most per week"] /= typed_batch_sizes(book.table("Offers"))
    for name, values in (columns | {"Currency": pd.Series(currency)}).items():
        first = values.groupby(sheet_offer).transform("first")
        for row in np.flatnonzero(values.notna() & (values != first)).tolist():
            other = int(((sheet_offer == sheet_offer[row]) & values.notna()).argmax())
            problems.error(
                book.place("Offers", row, name),
                f"this row and {book.place('Offers', other, name)} are price breaks of one offer, "
                f"so they have one {name}. Make the two the same.",
                "Price breaks disagree",
            )


def typed_batch_sizes(sheet: pd.DataFrame) -> np.ndarray:
    """Each row's batch size in the row's own unit: Batch size, or else Rounding, or else 1."""
    return numbers(sheet["Batch size"].fillna(sheet["Rounding"]), 1)


def _sizes_and_prices(
    book: Book, frame: pd.DataFrame, units: Units, problems: Problems
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's batch size, in the row's unit, and batch price."""
    size = typed_batch_sizes(frame)
    given = numbers(frame["Batch price"], np.nan)
    by_unit = size * numbers(frame["Unit price"], np.nan) / frame["Price per"].to_numpy()
    if (is_priced_apart := frame[PRICE_UNIT.name].notna().to_numpy() & ~np.isnan(by_unit)).any():
        ratio = units.factors("Offers") / units.factors("Offers", PRICE_UNIT.name)
        by_unit = np.where(is_priced_apart, by_unit * ratio, by_unit)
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
    """Withdraws each offer that repeats an earlier one's material, supplier and size on some date,
    since an order names its offer by those. Also returns these pairs."""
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
    elsewhere = ("approved", "break_row", "sheet_offer", "stated_lead_time")
    columns = [getattr(offers, each.name) for each in fields(offers) if each.name not in elsewhere]
    columns += [offers.lead_time, tables.line_fee, tables.min_batches, tables.max_batches]
    for first, second in repeats:
        differ = any(np.any(column[first] != column[second]) for column in columns)
        if differ and not _repeats_a_break(offers, first, second):
            problems.error(
                book.place("Offers", int(offers.row[second]), "Supplier"),
                f"{book.place('Offers', int(offers.row[first]), 'Supplier')} has the same "
                "material, supplier and batch size on other terms. Delete one row, or give them "
                "validity dates that do not overlap. For a price break, give both the same dates, "
                "and each its own From quantity.",
                "Conflicting offers",
            )


def _repeats_a_break(offers: Offers, first: int, second: int) -> bool:
    """Whether the second offer only says again what one of the first one's breaks says."""
    price = offers.batch_price(first, offers.break_batches[second, 0])
    same_dates = all(day[first] == day[second] for day in (offers.valid_from, offers.valid_until))
    return bool(offers.has_breaks[first] and same_dates and price == offers.break_price[second, 0])
