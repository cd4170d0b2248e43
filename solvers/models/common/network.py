"""Sites, items, lanes and periods as arrays, from tables in which a blank key means "all"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems, Severity
from solvers.core.wording import counted
from solvers.models.common.frames import positions, scatter_sum
from solvers.models.common.network_columns import CUSTOMER, MATERIAL_KIND, PRODUCT_KIND, legs_text
from solvers.models.common.places.distances import great_circle_km
from solvers.models.common.places.locating import locate_sites

BLANK = -1
"""The index of a blank key, whose row holds for all values: see `winning_rows`."""
UNUSABLE = -2
"""The index of a key that was reported as wrong. Its row holds for nothing."""
_X_AND_Y = " If X and Y are in degrees, rename them Longitude and Latitude."


@dataclass(frozen=True, eq=False)
class MasterData:
    """The name and the kind of each row of a master table, such as Items."""

    name: np.ndarray
    kind: np.ndarray

    def __len__(self) -> int:
        return len(self.name)

    def are(self, *kinds: str) -> np.ndarray:
        """Marks the rows that are of one of these `kinds`."""
        return np.isin(self.kind, kinds)


@dataclass(frozen=True, eq=False)
class Sites(MasterData):
    x: np.ndarray
    y: np.ndarray
    latitude: np.ndarray
    longitude: np.ndarray
    """All four are NaN where they are not known."""

    def km_between(self, origin: np.ndarray, destination: np.ndarray) -> np.ndarray:
        """The great circle from each site in `origin` to its `destination`, or NaN."""
        north, east = self.latitude, self.longitude
        return great_circle_km(north[origin], east[origin], north[destination], east[destination])


@dataclass(frozen=True, eq=False)
class Lanes:
    """Directed pairs of sites, as arrays [lane]."""

    origin: np.ndarray
    destination: np.ndarray
    leg: np.ndarray
    """Which of the model's pairs of site kinds it joins, or `UNUSABLE`."""

    def __len__(self) -> int:
        return len(self.leg)

    def between(self, origin: np.ndarray, destination: np.ndarray) -> np.ndarray:
        """The index of the first lane from each `origin` to its `destination`, or -1."""
        if not len(self):
            return np.full(len(origin), -1)
        own, wanted = (self.origin << 32) + self.destination, (origin << 32) + destination
        order = np.argsort(own, kind="stable")
        nearest = order[np.minimum(np.searchsorted(own[order], wanted), len(self) - 1)]
        return np.where(own[nearest] == wanted, nearest, -1)


def read_sites(book: Book, problems: Problems, needs_places: bool) -> Sites:
    """The sheet Sites as arrays. A wrong place is an error if the workbook `needs_places`."""
    table = book.table("Sites")
    north, east = locate_sites(book, problems, needs_places)
    x, y = (np.where(table[n].isna(), at, table[n]) for n, at in (("X", east), ("Y", north)))
    return Sites(table["Site"].to_numpy(object), table["Kind"].to_numpy(str), x, y, north, east)


def legs_of(
    sites: Sites, origin: np.ndarray, destination: np.ndarray, legs: Sequence[tuple[str, str]]
) -> np.ndarray:
    """The index in `legs` of the kinds that each pair of sites joins, or `UNUSABLE`."""
    leg = np.full(len(origin), UNUSABLE)
    for index, (start, end) in enumerate(legs):
        leg[sites.are(start)[origin] & sites.are(end)[destination]] = index
    return leg


def look_up(
    book: Book, table: str, column: str, codes: MasterData, kinds: Sequence[str], problems: Problems
) -> np.ndarray:
    """Each row's index in `codes`, `BLANK` or `UNUSABLE`. A kind outside `kinds` is an error."""
    cells = book.table(table)[column]
    found = positions(cells, codes.name.tolist())
    found = np.where(cells.isna(), BLANK, np.where(found < 0, UNUSABLE, found))
    if kinds:
        known = np.flatnonzero(found >= 0)
        for row in known[~codes.are(*kinds)[found[known]]].tolist():
            problems.error(
                book.place(table, row, column),
                f"{codes.name[found[row]]} is a {codes.kind[found[row]]}. "
                f"Enter a {' or a '.join(kinds)}, or change its Kind.",
                f"Wrong kind of {column}",
            )
            found[row] = UNUSABLE
    return found


def read_lanes(
    book: Book, table: str, sites: Sites, legs: Sequence[tuple[str, str]], problems: Problems
) -> Lanes:
    """A lane for each row's From and To. One whose kinds are not among `legs` is an error."""
    origin, destination = (look_up(book, table, end, sites, (), problems) for end in ("From", "To"))
    leg = np.full(len(origin), UNUSABLE)
    known = (origin >= 0) & (destination >= 0)
    leg[known] = legs_of(sites, origin[known], destination[known], legs)
    for row in np.flatnonzero(known & ((leg < 0) | (origin == destination))).tolist():
        start, end = origin[row], destination[row]
        fault = (
            f"this lane leads from {sites.name[start]} to itself. Enter another site"
            if start == end
            else f"{sites.name[start]} is a {sites.kind[start]} and {sites.name[end]} is a "
            f"{sites.kind[end]}, but {legs_text(legs)}. Change a site"
        )
        problems.error(
            book.place(table, row, "To"), f"{fault}, or delete the row.", "Lane that cannot exist"
        )
        leg[row] = UNUSABLE
    return Lanes(origin, destination, leg)


def winning_rows(shape: tuple[int, ...], keys: Sequence[np.ndarray]) -> np.ndarray:
    """For each cell of `shape`, the matching row with the fewest blank keys, or -1.

    `keys` has an array [row] for each axis. The reader has refused equals that disagree.
    """
    key = np.column_stack(keys)
    winner, usable = np.full(shape, -1), (key != UNUSABLE).all(axis=1)
    for filled in sorted(np.unique(key[usable] >= 0, axis=0), key=np.sum):
        rows = np.flatnonzero(usable & ((key >= 0) == filled).all(axis=1))
        given = np.flatnonzero(filled)
        if len(given):
            view = np.moveaxis(winner, given, range(len(given)))
            view[tuple(key[rows][:, given].T)] = rows.reshape(-1, *[1] * (len(shape) - len(given)))
        else:
            winner[...] = rows[-1]
    return winner


def from_rows(winner: np.ndarray, values: np.ndarray, otherwise: float) -> np.ndarray:
    """Each cell's entry of `values` [row] by its `winner` row, and `otherwise` where that is -1."""
    return np.append(values, otherwise)[winner]


@dataclass(frozen=True)
class NetworkReader:
    """Reads the key columns of a workbook's tables as indices, and reports the keys that are wrong.

    Each index array is [row], with `BLANK` and `UNUSABLE` for rows that have no index.
    """

    book: Book
    problems: Problems
    sites: Sites
    items: MasterData
    periods: int

    @classmethod
    def open(cls, book: Book, problems: Problems, needs_places: bool) -> Self:
        """The reader of a workbook that has the sheets Sites and Items, and the setting Periods."""
        table = book.table("Items")
        items = MasterData(table["Item"].to_numpy(object), table["Kind"].to_numpy(str))
        sites = read_sites(book, problems, needs_places)
        return cls(book, problems, sites, items, int(book.setting("Periods")))

    def require_places(self, needed: np.ndarray, otherwise: str) -> None:
        """Report each of the `needed` sites that has no place, unless its row has an error."""
        errors = (each.place for each in self.problems if each.severity is Severity.ERROR)
        reported = {place.row for place in errors if place.table == "Sites"}
        for site in needed[np.isnan(self.sites.latitude[needed])].tolist():
            if site not in reported:
                hint = "" if np.isnan(self.sites.x[site]) else _X_AND_Y
                self.problems.error(
                    self.book.place("Sites", site, "Site"),
                    f"{self.sites.name[site]} has no place, so {otherwise}. Enter its City and "
                    f"Country, or its Latitude and Longitude.{hint}",
                    "Site with no place",
                )

    def lanes(self, table: str, legs: Sequence[tuple[str, str]]) -> Lanes:
        """A lane for each row of `table`. One whose kinds are not among `legs` is an error."""
        return read_lanes(self.book, table, self.sites, legs, self.problems)

    def site(self, table: str, column: str, *kinds: str) -> np.ndarray:
        """Each row's site, which must be of one of `kinds`, where any are given."""
        return look_up(self.book, table, column, self.sites, kinds, self.problems)

    def item(self, table: str, column: str, *kinds: str) -> np.ndarray:
        """Each row's item, which must be of one of `kinds`, where any are given."""
        return look_up(self.book, table, column, self.items, kinds, self.problems)

    def period(self, table: str) -> np.ndarray:
        """Each row's period from 0. Rows past the last period are `UNUSABLE`, with a warning."""
        given = self.book.table(table)["Period"].to_numpy()
        if len(late := np.flatnonzero(given > self.periods)):
            self.problems.warn(
                self.book.place(table, int(late[0]), "Period"),
                f"{counted(len(late), 'row')} left out, from here on: the plan ends with period "
                f"{self.periods}. Lengthen it to take in later periods.",
                LEFT_OUT,
            )
        found = np.select([given > self.periods, np.isnan(given)], [UNUSABLE, BLANK], given - 1)
        return found.astype(np.int64)

    def recipes(self) -> np.ndarray:
        """[product, material], both as items: the quantity that goes into one unit."""
        product = self.item("Recipes", "Product", PRODUCT_KIND)
        material = self.item("Recipes", "Material", MATERIAL_KIND)
        return self.summed("Recipes", (len(self.items),) * 2, product, material)

    def demand(self) -> np.ndarray:
        """[site, item, period], from the sheet Demand."""
        customer = self.site("Demand", "Customer", CUSTOMER)
        row = self.rows_in_force("Demand", customer, self.item("Demand", "Product", PRODUCT_KIND))
        return from_rows(row, self.book.table("Demand")["Quantity"].to_numpy(), 0.0)

    def rows_in_force(self, table: str, site: np.ndarray, item: np.ndarray) -> np.ndarray:
        """[site, item, period]: the most specific row of `table` that holds there, or -1."""
        shape = (len(self.sites), len(self.items), self.periods)
        return winning_rows(shape, [site, item, self.period(table)])

    def summed(self, table: str, shape: tuple[int, ...], *keys: np.ndarray) -> np.ndarray:
        """The column Quantity added up into an array of `shape`, at each row's `keys`."""
        known, quantity = np.min(keys, axis=0) >= 0, self.book.table(table)["Quantity"].to_numpy()
        return scatter_sum(shape, quantity[known], *(key[known] for key in keys))
