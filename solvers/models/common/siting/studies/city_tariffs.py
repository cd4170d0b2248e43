"""What freight to and from a site that does not exist yet would cost."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from solvers.core.book import Book
from solvers.core.problems import Refusal
from solvers.models.common.frames import numbers
from solvers.models.common.network_columns import USUAL_DETOUR, kind_words
from solvers.models.common.siting.data import SitingData

FROM, TO = "From", "To"
FEWEST_LANES = 3  # to fit a tariff to


@dataclass(frozen=True)
class FittedTariff:
    """A tariff between the new sites and another kind, from the rates of the existing sites."""

    own_end: str
    """The column that names the new site."""
    other_kind: str
    unit_cost: float
    per_km: float
    speed: float
    """NaN where the rates give no Time."""
    lanes: int
    error: float
    """The mean absolute error over those lanes, as a share of their mean rate."""

    def row(self, site: str) -> dict[str, object]:
        """Its row in Tariffs for one new site."""
        ends = {FROM: self.other_kind, TO: self.other_kind, self.own_end: site}
        return {
            **ends,
            "Cost per km": self.per_km,
            "Unit cost": self.unit_cost,
            "Speed": self.speed,
        }


@dataclass(frozen=True, eq=False)
class Freight:
    """The tariff between a new site and each site in `partners`, by km of the great circle."""

    partners: np.ndarray
    unit_cost: np.ndarray
    per_km: np.ndarray
    longest: np.ndarray

    def costs(self, km: np.ndarray) -> np.ndarray:
        """[city, partner]: the cost for a Weight of 1, which is infinite where it is too far."""
        return np.where(km <= self.longest, self.unit_cost + self.per_km * km, np.inf)


def fitted_tariffs(book: Book, data: SitingData, time: np.ndarray, kind: str) -> list[FittedTariff]:
    """A least-squares tariff for each leg at `kind` that has rates, but no tariff for the kind.

    `time` is [transport route, step].
    """
    routes, sites, fitted = data.transport.routes, data.sites, []
    km = sites.km_between(routes.origin, routes.destination) * USUAL_DETOUR
    weight, steps = data.weight[routes.item], (routes.row >= 0).sum(axis=1)
    usable = np.isfinite(km) & (weight > 0)
    for own_end, own, other in (
        (TO, routes.destination, routes.origin),
        (FROM, routes.origin, routes.destination),
    ):
        covered = {*sites.kind[_tariff_rows(book, data, kind, own_end) >= 0], kind}
        at_kind = usable & sites.are(kind)[own]
        for other_kind in sorted({*sites.kind[np.unique(other[at_kind])]} - covered):
            used = at_kind & sites.are(other_kind)[other]
            rate = data.transport.unit_cost[used].sum(axis=1) / steps[used] / weight[used]
            lanes = len(np.unique(own[used] * len(sites) + other[used]))
            if lanes >= FEWEST_LANES:
                terms = np.column_stack([np.ones(len(rate)), km[used]])
                fit = [float(f"{each:.4g}") for each in nnls(terms, rate)[0]]
                error = np.abs(terms @ fit - rate).mean() / (rate.mean() or 1.0)
                hours = (time[used].sum(axis=1) / steps[used]).sum()
                speed = (
                    float(f"{km[used].sum() / hours:.3g}") if hours and km[used].any() else np.nan
                )
                fitted.append(
                    FittedTariff(own_end, str(other_kind), fit[0], fit[1], speed, lanes, error)
                )
    return fitted


def freight(
    book: Book, data: SitingData, kind: str, own_end: str, fitted: list[FittedTariff]
) -> Freight:
    """The tariffs of the lanes that have a new site of `kind` at `own_end`. Refuses with none."""
    rows, table = _tariff_rows(book, data, kind, own_end), book.table("Tariffs")
    detour = table["Detour"].to_numpy()
    by_row = (
        table["Unit cost"].to_numpy(),
        table["Cost per km"].to_numpy() * detour,
        numbers(table["Longest distance"], np.inf) / detour,
    )
    terms = np.column_stack([np.append(each, np.nan)[rows] for each in by_row])
    for each in fitted:
        if each.own_end == own_end:
            terms[data.sites.are(each.other_kind)] = (
                each.unit_cost,
                each.per_km * USUAL_DETOUR,
                np.inf,
            )
    partners = np.flatnonzero(~np.isnan(terms[:, 0]))
    if not len(partners):
        start, end = ("plant", kind) if own_end == TO else (kind, "customer")
        raise Refusal(
            f"Nothing says what freight {own_end.lower()} a new {kind} would cost. Add a row to "
            f"Tariffs from {start} to {end}."
        )
    if len(unplaced := partners[np.isnan(data.sites.latitude[partners])]):
        raise Refusal(
            f"{book.place('Sites', int(unplaced[0]), 'Site')}: {data.sites.name[unplaced[0]]} has "
            "no place. Enter its City and Country, or its Latitude and Longitude."
        )
    return Freight(partners, *terms[partners].T)


def _tariff_rows(book: Book, data: SitingData, kind: str, own_end: str) -> np.ndarray:
    """[site]: the row of Tariffs that joins it to any `kind` at `own_end`, or -1."""
    table, sites = book.table("Tariffs"), data.sites
    words, rows = kind_words([*pd.unique(sites.kind), kind]), np.full(len(sites), -1)
    own, other = table[own_end].tolist(), table[FROM if own_end == TO else TO].tolist()
    general = [row for row, text in enumerate(own) if words.get(str(text).casefold()) == kind]
    for row in general:
        rows[sites.are(words.get(str(other[row]).casefold(), ""))] = row
    for row in general:  # A row that names the site wins over one for its kind.
        rows[sites.name == other[row]] = row
    return rows
