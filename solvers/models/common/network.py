"""Sites, items and lanes as arrays, with the checks that no single cell shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers, positions

BLANK = -1
"""A key that holds for all, as `periods.winning_rows` reads it."""
UNUSABLE = -2
"""A key that has been reported. Its row holds for nothing."""


@dataclass(frozen=True, eq=False)
class Codes:
    """The rows of a master table."""

    name: np.ndarray
    kind: np.ndarray

    def __len__(self) -> int:
        return len(self.name)

    def are(self, *kinds: str) -> np.ndarray:
        return np.isin(self.kind, kinds)


@dataclass(frozen=True, eq=False)
class Sites(Codes):
    x: np.ndarray
    y: np.ndarray
    """NaN where it is not given."""


@dataclass(frozen=True, eq=False)
class Lanes:
    """One for each row of their table."""

    origin: np.ndarray
    destination: np.ndarray
    leg: np.ndarray
    """Which of the model's pairs of site kinds it joins, or `UNUSABLE`."""

    def __len__(self) -> int:
        return len(self.leg)

    def between(self, origin: np.ndarray, destination: np.ndarray) -> np.ndarray:
        """The first lane that joins each pair of sites, or -1."""
        if not len(self):
            return np.full(len(origin), -1)
        own, wanted = (self.origin << 32) + self.destination, (origin << 32) + destination
        order = np.argsort(own, kind="stable")
        nearest = order[np.minimum(np.searchsorted(own[order], wanted), len(self) - 1)]
        return np.where(own[nearest] == wanted, nearest, -1)


def read_sites(book: Book) -> Sites:
    table = book.table("Sites")
    x, y = numbers(table["X"], np.nan), numbers(table["Y"], np.nan)
    return Sites(table["Site"].to_numpy(object), table["Kind"].to_numpy(str), x, y)


def read_items(book: Book) -> Codes:
    table = book.table("Items")
    return Codes(table["Item"].to_numpy(object), table["Kind"].to_numpy(str))


def look_up(
    book: Book, table: str, column: str, codes: Codes, kinds: Sequence[str], problems: Problems
) -> np.ndarray:
    """Each row's position in `codes`, which must be of one of `kinds`, where any are given."""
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
    """From the columns From and To. `legs` are the pairs of kinds between which goods may move."""
    origin, destination = (look_up(book, table, end, sites, (), problems) for end in ("From", "To"))
    leg = np.full(len(origin), UNUSABLE)
    known = (origin >= 0) & (destination >= 0)
    for index, (start, end) in enumerate(legs):
        joins = sites.are(start)[origin[known]] & sites.are(end)[destination[known]]
        leg[np.flatnonzero(known)[joins]] = index
    allowed = ", ".join(f"{start} to {end}" for start, end in legs)
    for row in np.flatnonzero(known & ((leg < 0) | (origin == destination))).tolist():
        start, end = origin[row], destination[row]
        fault = (
            f"this lane leads from {sites.name[start]} to itself. Enter another site"
            if start == end
            else f"{sites.name[start]} is a {sites.kind[start]} and {sites.name[end]} is a "
            f"{sites.kind[end]}, but goods move only from {allowed}. Change a site"
        )
        problems.error(
            book.place(table, row, "To"), f"{fault}, or delete the row.", "Lane that cannot exist"
        )
        leg[row] = UNUSABLE
    return Lanes(origin, destination, leg)
