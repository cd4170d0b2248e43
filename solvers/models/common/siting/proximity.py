"""How near a plan's deliveries start to their customers, in distance and in time."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import amount
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.reporting import SERVICE

ROUND_NUMBERS = (1, 1.5, 2, 3, 5, 7.5)  # times a power of ten, they are the limits of the bands
BANDS = 10
MEAN_DISTANCE = "Mean km to customer"


@dataclass(frozen=True, eq=False)
class LastLegs:
    """A plan's deliveries, each with the length of its last lane in distance or in time."""

    length: np.ndarray
    units: np.ndarray
    demand: float

    @property
    def mean(self) -> float:
        """The mean length for a unit delivered. NaN where one is unknown, or none is delivered."""
        total = self.units.sum()
        return round_significant(self.length @ self.units / total) if total else math.nan

    def share_within(self, limit: float) -> float:
        """The share of all demand that is delivered over a lane of at most this length."""
        near = self.units[self.length <= limit * (1 + 1e-9)].sum()
        return round_significant(near / self.demand) if self.demand else 1.0


def distances(accounts: Accounts) -> LastLegs:
    """The plan's deliveries with their km."""
    used = accounts.is_delivery & (accounts.moved > 0)
    length = accounts.data.transport.distance[used]
    return LastLegs(length, accounts.moved[used], accounts.demand.sum())


def times(accounts: Accounts) -> LastLegs:
    """The plan's deliveries with their Time, which may differ from step to step."""
    route, step = np.nonzero(accounts.is_delivery[:, None] & (accounts.flows > 0))
    units = accounts.flows[route, step] * accounts.counts_for[step]
    return LastLegs(accounts.time[route, step], units, accounts.demand.sum())


def has_distances(accounts: Accounts) -> bool:
    """Whether the workbook gives the km of any lane to a customer."""
    return bool(np.isfinite(accounts.data.transport.distance[accounts.is_delivery]).any())


def has_times(accounts: Accounts) -> bool:
    """Whether the workbook gives a Time for any lane to a customer."""
    return bool(accounts.time[accounts.is_delivery].any())


def proximity_figures(accounts: Accounts) -> list[Figure]:
    """The mean distance and time to the customer, and the shares within the settings' limits."""
    data, figures = accounts.data, []
    mean, share = "Of the last lane, for each unit delivered.", "Of all demand, by its last lane."
    if has_distances(accounts):
        legs, limit = distances(accounts), data.service_distance
        unknown = " A site in use has no place." * bool(np.isnan(legs.length).any())
        figures.append(
            Figure(MEAN_DISTANCE, legs.mean, Kind.NUMBER, "km", mean + unknown, SERVICE, True)
        )
        if math.isfinite(limit):
            label, within = f"Demand within {amount(limit)} km", legs.share_within(limit)
            figures.append(Figure(label, within, Kind.SHARE, "", share + unknown, SERVICE))
    if has_times(accounts):
        legs, limit = times(accounts), data.service_time
        help = f"{mean} In the unit of Time, which for Tariffs is hours."
        figures.append(Figure("Mean time to customer", legs.mean, help=help, section=SERVICE))
        if math.isfinite(limit):
            label, within = f"Demand within a time of {amount(limit)}", legs.share_within(limit)
            figures.append(Figure(label, within, Kind.SHARE, "", share, SERVICE))
    return figures


def proximity_tables(plans: Mapping[str, Accounts]) -> list[ReportTable]:
    """The share of demand within each of a few round distances and times, a column a plan."""
    first, tables = next(iter(plans.values())), []
    for known, measure, name, head, setting in (
        (has_distances, distances, "distance", "Within km", first.data.service_distance),
        (has_times, times, "time", "Within time", first.data.service_time),
    ):
        if not known(first):
            continue
        legs = {title: measure(each) for title, each in plans.items()}
        longest = max(np.nanmax(each.length, initial=0.0) for each in legs.values())
        limits = sorted({*_band_limits(longest), *[setting] * math.isfinite(setting)})
        shares = {title: [*map(each.share_within, limits)] for title, each in legs.items()}
        tables.append(
            ReportTable(
                f"Demand by {name}",
                f"The share of all demand that is delivered from within each {name}.",
                pd.DataFrame({head: limits, **shares}, dtype=float),
                dict.fromkeys(shares, Kind.SHARE),
                key_columns=1,
            )
        )
    return tables


def proximity_chart(table: ReportTable) -> Chart:
    """One of the `proximity_tables` as a line for each plan."""
    head, *plans = table.frame
    frame = table.frame.assign(**{name: (100 * table.frame[name]).round(2) for name in plans})
    return Chart(table.name, ChartKind.LINE, frame, head, tuple(plans), "% of demand")


def _band_limits(longest: float) -> list[float]:
    """`BANDS` round numbers, of which the last is the first to reach `longest`."""
    if longest <= 0:
        return [0.0]
    power = math.floor(math.log10(longest))
    ladder = [
        round_significant(each * 10.0**exponent)
        for exponent in range(power - 2, power + 2)
        for each in ROUND_NUMBERS
    ]
    return ladder[: int(np.searchsorted(ladder, longest)) + 1][-BANDS:]
