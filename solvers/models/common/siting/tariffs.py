"""The sheet Tariffs: a few rows that give a lane, with its cost and time, to many pairs."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.wording import join_words
from solvers.models.common.frames import numbers, positions, runs
from solvers.models.common.network import UNUSABLE, Lanes, NetworkReader, from_rows, legs_of
from solvers.models.common.network_columns import (
    DEPOT,
    USUAL_DETOUR,
    WAREHOUSE,
    kind_words,
    legs_text,
)
from solvers.models.common.places.locating import MOST_SUGGESTIONS
from solvers.models.common.siting.routes import MOST_CELLS, Routes

TABLE = "Tariffs"


@dataclass(frozen=True, eq=False)
class Tariffs:
    """Each pair of sites that a row of Tariffs covers, as arrays [pair]."""

    pairs: Lanes
    row: np.ndarray
    distance: np.ndarray
    """In km, with the detour. NaN where a site has no place, which has been reported."""
    unit_cost: np.ndarray
    """For a unit of Weight 1."""
    time: np.ndarray
    too_far: np.ndarray
    """Past Longest distance, so the pair gets no lane."""

    @property
    def lane_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The origins and the destinations of the pairs that get a lane."""
        return self.pairs.origin[~self.too_far], self.pairs.destination[~self.too_far]

    def cuts_off(self, sites: int) -> np.ndarray:
        """Marks, among so many `sites`, those to which Longest distance has left out a lane."""
        return np.isin(np.arange(sites), self.pairs.destination[self.too_far])

    def of_routes(self, values: np.ndarray, routes: Routes | Lanes, otherwise: float) -> np.ndarray:
        """[route]: the entry of `values` [pair] for each route that a tariff covers."""
        return np.append(values, otherwise)[self.pairs.between(routes.origin, routes.destination)]

    def unit_costs(self, routes: Routes, rates: np.ndarray, weight: np.ndarray) -> np.ndarray:
        """[route, step], from `rates` [row of Rates], or else from the tariff and `weight`."""
        by_tariff = self.of_routes(self.unit_cost, routes, 0.0) * weight[routes.item]
        return rate_or_tariff(routes, rates, by_tariff[:, None])


def rate_or_tariff(routes: Routes, rates: np.ndarray, tariff: np.ndarray | float) -> np.ndarray:
    """[route, step]: the entry of `rates` [row] where a row holds, or else `tariff`."""
    listed = from_rows(routes.row, np.append(rates, 0.0), 0.0)
    return np.where(routes.row == len(rates), tariff, listed)


def read_tariffs(reader: NetworkReader, legs: Sequence[tuple[str, str]]) -> Tariffs:
    """The pairs that Tariffs covers, each under its most specific row."""
    table, sites = reader.book.table(TABLE), reader.sites
    origin, destination, row = _covered_pairs(reader, legs)
    detour, per_km, per_unit = (table[n].to_numpy() for n in ("Detour", "Cost per km", "Unit cost"))
    speed, longest = (numbers(table[name], np.inf) for name in ("Speed", "Longest distance"))
    distance = sites.km_between(origin, destination) * detour[row]
    reader.require_places(np.union1d(origin, destination), "Tariffs cannot work out its distances")
    return Tariffs(
        Lanes(origin, destination, legs_of(sites, origin, destination, legs)),
        row,
        distance,
        per_unit[row] + per_km[row] * distance,
        distance / speed[row],
        distance > longest[row],
    )


def route_distances(reader: NetworkReader, tariffs: Tariffs, routes: Routes) -> np.ndarray:
    """[route] in km: the great circle times its tariff's Detour, or else the usual one."""
    detours = reader.book.table(TABLE)["Detour"].to_numpy()[tariffs.row]
    straight = reader.sites.km_between(routes.origin, routes.destination)
    return straight * tariffs.of_routes(detours, routes, USUAL_DETOUR)


def _covered_pairs(
    reader: NetworkReader, legs: Sequence[tuple[str, str]]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The origin, destination and winning row of each pair. A site beats a kind, From first."""
    sites, kinds = reader.sites, [*dict.fromkeys(kind for leg in legs for kind in leg)]
    # A group is one site, or after those all the sites of one kind.
    of_kind = [np.flatnonzero(sites.are(kind)) for kind in kinds]
    members = np.concatenate([np.arange(len(sites)), *of_kind])
    size = np.array([*[1] * len(sites), *map(len, of_kind)])
    first = np.cumsum(size) - size
    start, end = (_read_groups(reader, column, kinds) for column in ("From", "To"))
    rows = _possible_rows(reader, start, end, np.array([*sites.kind, *kinds]), legs)
    rows = rows[np.lexsort([end[rows] >= len(sites), start[rows] >= len(sites)])]
    counts = size[start[rows]] * size[end[rows]]
    if counts.sum() > MOST_CELLS:
        reader.problems.error(
            reader.book.place(TABLE, int(rows[counts.argmax()]), "To"),
            f"Tariffs covers {counts.sum():,} pairs of sites, and the limit is {MOST_CELLS:,}. "
            "Group customers that are close together.",
        )
        counts[:] = 0
    run, place = runs(counts)
    row = rows[run]
    nth_origin, nth_destination = np.divmod(place, size[end[row]])
    origin = members[first[start[row]] + nth_origin]
    destination = members[first[end[row]] + nth_destination]
    _, winner, pair = np.unique(
        origin * len(sites) + destination, return_index=True, return_inverse=True
    )
    names_one = (start[row] < len(sites)) != (end[row] < len(sites))
    tied = names_one & names_one[winner[pair]] & (row != row[winner[pair]])
    tied &= origin != destination
    _warn_of_ties(reader, row[tied], origin[tied], destination[tied])
    winner = winner[origin[winner] != destination[winner]]
    return origin[winner], destination[winner], row[winner]


def _read_groups(reader: NetworkReader, column: str, kinds: Sequence[str]) -> np.ndarray:
    """Each row's site, or the number of sites plus the index of its kind, or `UNUSABLE`."""
    sites, cells = reader.sites, reader.book.table(TABLE)[column]
    group, words = positions(cells, sites.name.tolist()), kind_words(kinds)
    known = [*kinds, *map(str, sites.name)]
    for row, text in enumerate(cells.tolist()):
        kind, site = words.get(str(text).casefold()), group[row]
        place = reader.book.place(TABLE, row, column) if kind or site < 0 else None
        if place is None:
            continue
        if kind is None:
            group[row] = UNUSABLE
            near = (
                difflib.get_close_matches(str(text), known, 1)
                if len(reader.problems) < MOST_SUGGESTIONS
                else []
            )
            hint = f" Did you mean {near[0]}?" if near else ""
            reader.problems.error(
                place,
                f"{text} is neither in Sites nor a kind of site.{hint} Enter a site, or "
                f"{join_words(kinds, 'or')}.",
                "Unknown site",
            )
        elif site < 0:
            group[row] = len(sites) + kinds.index(kind)
            if not sites.are(kind).any():
                message = f"Sites has no {kind}, so this row gives no lane. Add one"
                message += ", or run the study New sites." if kind in (DEPOT, WAREHOUSE) else "."
                reader.problems.warn(place, message, "Tariff that covers no pair")
        elif np.flatnonzero(sites.are(kind)).tolist() not in ([], [site]):
            group[row] = UNUSABLE
            reader.problems.error(
                place,
                f"{text} may mean the site of that name, or every {kind}. Rename the site.",
                "Site that is named as a kind",
            )
    return group


def _possible_rows(
    reader: NetworkReader,
    start: np.ndarray,
    end: np.ndarray,
    kind: np.ndarray,
    legs: Sequence[tuple[str, str]],
) -> np.ndarray:
    """The rows whose groups, of `kind` [group], a lane may join. Others are errors."""
    rows = []
    for row in np.flatnonzero((start >= 0) & (end >= 0)).tolist():
        leg = kind[start[row]], kind[end[row]]
        if start[row] == end[row] < len(reader.sites):
            fault = f"this row leads from {reader.sites.name[start[row]]} to itself"
        elif leg not in legs:
            fault = f"this row leads from a {leg[0]} to a {leg[1]}, but {legs_text(legs)}"
        else:
            rows.append(row)
            continue
        message = f"{fault}. Change From or To, or delete the row."
        reader.problems.error(
            reader.book.place(TABLE, row, "To"), message, "Lane that cannot exist"
        )
    return np.array(rows, dtype=np.int64)


def _warn_of_ties(
    reader: NetworkReader, row: np.ndarray, origin: np.ndarray, destination: np.ndarray
) -> None:
    """Warn once of each row that names a pair's destination, and loses to one for its origin."""
    for index in np.unique(row, return_index=True)[1].tolist():
        start, end = reader.sites.name[[origin[index], destination[index]]]
        reader.problems.warn(
            reader.book.place(TABLE, int(row[index]), "To"),
            f"the lane from {start} to {end} comes under this row and under the one from {start}, "
            "which counts. To price it otherwise, add a row that names both sites.",
            "Lane under two tariffs",
        )
