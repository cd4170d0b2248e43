"""How late each past delivery was, apart from its wait for an open day.

What came on a Monday may have been ready since Saturday, so its lateness is known only to lie in an
interval. Plans add that wait themselves, and would count it twice if it were learned as lateness.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.models.replenishment.problem.plant import Plant


def with_days_late(plant: Plant, rows: pd.DataFrame) -> pd.DataFrame:
    """The receipts with two more columns, both negative for one that came early.

    `overdue` is the calendar days by which it missed its promise. What is due on a closed day is on
    time on the next open one. `late` is what to learn from, in the days that its lead time counts.
    """
    calendar, (overdue, least, most) = plant.calendar, np.zeros((3, len(rows)), np.int64)
    seller, offer = rows["seller"].to_numpy(), rows["offer"].to_numpy()
    own = np.array([calendar.own_calendars.get(name, 0) for name in plant.suppliers.code], int)
    in_working_days = plant.offers.in_working_days[offer] & (offer >= 0)
    for each in np.unique(own[seller]).tolist():
        these, days = own[seller] == each, (calendar.week, calendar.holidays[each])
        due, came = (plant.start + rows[name].to_numpy()[these] for name in ("due", "received"))
        expected = np.clip(came, due, np.busday_offset(due, 0, "forward", *days))
        overdue[these] = (came - expected).astype(np.int64)
        closed_since = np.busday_offset(came - 1, 0, "backward", *days) + 1
        ready = np.where(np.is_busday(came, *days), closed_since, came)
        least[these], most[these] = np.where(
            in_working_days[these],
            np.busday_count(expected, came, *days),
            (np.array([ready, came]) - due).astype(np.int64),
        )
    group = rows.groupby(["seller", "material", "offer"]).ngroup().to_numpy()
    usual = _median(least, most, group, _median(least, most, seller, np.zeros(len(rows))))
    return rows.assign(overdue=overdue, late=_imputed(least, most, group, usual))


def _median(least: np.ndarray, most: np.ndarray, group: np.ndarray, near: np.ndarray) -> np.ndarray:
    """[row]: the value that is nearest to its group's intervals, and of several, to `near`."""
    ends = pd.Series(np.r_[least, most]).groupby(np.r_[group, group])
    low, high = (ends.quantile(0.5, side).loc[group].to_numpy() for side in ("lower", "higher"))
    return np.asarray(np.clip(near, low, high))


def _imputed(
    least: np.ndarray, most: np.ndarray, group: np.ndarray, usual: np.ndarray
) -> np.ndarray:
    """[row]: the mean of its group's exact values within its interval. The point of the interval
    that is nearest to the `usual` value counts as one of them."""
    # With the groups end to end on one scale, one search serves them all.
    shift = group * (most.max(initial=0) - least.min(initial=0) + 1)
    exact = np.sort((most + shift)[least == most])
    first, end = np.searchsorted(exact, [least + shift, most + shift + 1])
    sums, count = np.r_[0, np.cumsum(exact)], end - first
    within = sums[end] - sums[first] - count * shift
    return np.asarray((within + np.clip(usual, least, most)) / (count + 1))
