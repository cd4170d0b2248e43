"""The sheet Forecast as a share for each working day, and how firm needs consume those."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems
from solvers.core.wording import counted, day_name
from solvers.models.common.frames import day_numbers, positions, runs
from solvers.models.common.needs import MOST_NEEDS, Needs
from solvers.models.common.requirements import rows_to_do
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.calendar import working_week
from solvers.models.replenishment.schema.needs import FORECAST

SHEET = FORECAST.name
PERIODS = FORECAST.column("Period").choices
NOISE = 1e-12
"""A share of a period's forecast that is only what rounding left."""


def stands_for_requirements(book: Book) -> bool:
    """Whether Forecast is only another name for Requirements: single days of materials, alone."""
    sheet = book.table(SHEET)
    return bool(
        len(sheet)
        and "Requirements" not in book.frames
        and not book.setting("Firm days")
        and (sheet["Period"] == "day").all()
        and sheet["Material"].isin(book.table("Materials")["Material"]).all()
    )


@dataclass(frozen=True, eq=False)
class Forecast:
    """A bucket is all the rows for one item and one period."""

    start: np.datetime64
    shares: Needs
    """Each row's even share of each working day from the start on, before any is consumed."""
    bucket: np.ndarray
    """[share]"""
    keys: pd.Index
    """[bucket]: as `_bucket_keys` gives them."""

    @classmethod
    def of(cls, start: np.datetime64, shares: Needs, period: np.ndarray) -> Forecast:
        """The forecast of these shares, each of which has its `period` as an index in PERIODS."""
        bucket, keys = pd.factorize(_bucket_keys(start, shares, period))
        return cls(start, shares, bucket, pd.Index(keys))

    def total(self, bucket: np.ndarray, quantity: np.ndarray) -> np.ndarray:
        """[bucket]: the sum of the quantities in it. A bucket of -1 is none."""
        return np.bincount(bucket + 1, quantity, len(self.keys) + 1)[1:].astype(float)

    def buckets_of(self, needs: Needs) -> Iterator[np.ndarray]:
        """For each length of period, the shortest first: each need's bucket, or -1."""
        for period in np.unique(self.keys % len(PERIODS)):
            periods = np.full(len(needs.day), period)
            yield self.keys.get_indexer(_bucket_keys(self.start, needs, periods))

    def consumption(self, firm: Needs) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each length of period: each `firm` need's bucket, and what it takes from that.

        Where periods overlap a need counts once, and takes from the shortest first.
        """
        whole, left = self.total(self.bucket, self.shares.quantity), firm.quantity
        for bucket in self.buckets_of(firm):
            part = whole / np.maximum(self.total(bucket, left), whole)
            takes = left * np.append(part, 0.0)[bucket]
            yield bucket, takes
            left = left - takes

    def left_by(self, firm: Needs) -> Needs:
        """`shares`, less what the `firm` needs consume."""
        taken = sum(self.total(*each) for each in self.consumption(firm))
        part = 1 - taken / self.total(self.bucket, self.shares.quantity)
        left = np.where(part > NOISE, part, 0.0)[self.bucket] * self.shares.quantity
        return replace(self.shares, quantity=left)


def read_forecast(
    book: Book, items: Sequence[str], start: np.datetime64, units: Units, problems: Problems
) -> Forecast:
    """The forecast from the start on. One that stands for Requirements has no shares."""
    sheet = book.table(SHEET)
    is_used = np.zeros(len(sheet), bool)
    if len(sheet) and not stands_for_requirements(book):
        is_used = rows_to_do(book, SHEET, problems)
    _warn_of_doubtful_dates(book, problems)
    period, (first, last) = positions(sheet["Period"], PERIODS), row_spans(book, start)
    if len(over := np.flatnonzero(is_used & (last < 0))):
        message = f"{counted(len(over), 'row')} for periods that are over, left out."
        problems.note(book.place(SHEET, int(over[0]), "Date"), message, LEFT_OUT)
    quantity = sheet["Quantity"].to_numpy() * units.factors(SHEET)
    lengths = (last - first + 1) * (is_used & (last >= 0) & (quantity > 0))
    if lengths.sum() > MOST_NEEDS:
        problems.error(
            book.place(SHEET),
            f"its periods have {lengths.sum():,} days in all, and the limit is {MOST_NEEDS:,}. "
            "Delete the periods that lie far after the plan, or split the workbook.",
        )
        lengths[:] = 0

    row, offset = runs(lengths)
    day = first[row] + offset
    works = _is_working(book, start + day)
    # A forecast for a Saturday or a week of shutdown is still wanted, so all its days count.
    works |= np.bincount(row, works, len(sheet))[row] == 0
    share = quantity[row] / np.bincount(row, works, len(sheet))[row]
    shares = Needs.of_rows(SHEET, row, positions(sheet["Material"], items)[row], day, share)
    shares = shares[works & (day >= 0)]
    return Forecast.of(start, shares, period[shares.forecast_row])


def row_spans(book: Book, start: np.datetime64) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last day of each row's period."""
    sheet = book.table(SHEET)
    return _spans(start, day_numbers(sheet["Date"], start), positions(sheet["Period"], PERIODS))


def _spans(
    start: np.datetime64, day: np.ndarray, period: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last day of the period that each day lies in."""
    monday = day - (pd.Timestamp(start).day_of_week + day) % 7
    month = (start + day).astype("datetime64[M]")
    begins, ends = (
        (each.astype("datetime64[D]") - start).astype(int) for each in (month, month + 1)
    )
    return np.choose(period, [day, monday, begins]), np.choose(period, [day, monday + 6, ends - 1])


def _bucket_keys(start: np.datetime64, needs: Needs, period: np.ndarray) -> np.ndarray:
    """A number for each need that is the same for one item, length of period and last day."""
    last = _spans(start, needs.day, period)[1]
    return np.asarray(((needs.material.astype(np.int64) << 32) + last) * len(PERIODS) + period)


def _is_working(book: Book, dates: np.ndarray) -> np.ndarray:
    """Marks the dates that are among the Working days, and not closed for all."""
    closed = book.table("Closed days")
    holidays = closed["Date"][closed["Site"].isna()].to_numpy().astype("datetime64[D]")
    week = working_week(book.setting("Working days") or "all") or [True] * 7
    return np.asarray(np.is_busday(dates, week, holidays))


def _warn_of_doubtful_dates(book: Book, problems: Problems) -> None:
    """Warn of weeks that are not dated by their Monday, and of days that look like periods."""
    sheet = book.table(SHEET)
    weekday = sheet["Date"].dt.day_of_week
    for row in np.flatnonzero((sheet["Period"] == "week") & (weekday > 0))[:1].tolist():
        monday = sheet["Date"][row] - pd.Timedelta(days=weekday[row])
        problems.warn(
            book.place(SHEET, row, "Date"),
            f"a week runs from Monday to Sunday, so this row is for the week from "
            f"{day_name(monday)}. Date each week by its Monday.",
        )
    if book.has_column(SHEET, "Period"):
        return
    # Excel turns a typed Mar 2027 into the first of March.
    dates = sheet["Date"].drop_duplicates()
    monthly = len(dates) > 1 and (dates.dt.day == 1).all()
    if monthly or (len(dates) > 2 and weekday.nunique() == 1):
        period = "month" if monthly else "week"
        problems.warn(
            book.place(SHEET, 0, "Date"),
            f"the dates are whole {period}s apart, and each quantity is read as that of one day. "
            f"Add a column Period that says {period}, or day if that is right.",
        )
