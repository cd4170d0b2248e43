"""Where each item may move or be made. A step is a period, or a node of a scenario tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solvers.models.common.network import (
    UNUSABLE,
    Lanes,
    NetworkReader,
    Sites,
    legs_of,
    winning_rows,
)

MOST_CELLS = 10_000_000  # (lanes + sites) × items × steps: a limit on memory


@dataclass(frozen=True, eq=False)
class Routes:
    """One for each item on each pair of sites, in the order of destination, item and origin.

    Making a product is a route from its plant to that same plant.
    """

    origin: np.ndarray
    destination: np.ndarray
    item: np.ndarray
    row: np.ndarray
    """[route, step]: the table's row that holds, or -1 where the route cannot be used.

    Where a tariff holds, it is the number of the table's rows.
    """

    def __len__(self) -> int:
        return len(self.item)

    def within(self, sites: np.ndarray) -> np.ndarray:
        """[route, 1]: marks the routes that have both ends among the marked `sites` [site]."""
        return (sites[self.origin] & sites[self.destination])[:, None]

    def lanes(self, sites: Sites, legs: Sequence[tuple[str, str]]) -> tuple[Lanes, np.ndarray]:
        """Each pair of sites that a route joins, and each route's index among those."""
        pairs = self.origin * len(sites) + self.destination
        _, first, lane = np.unique(pairs, return_index=True, return_inverse=True)
        ends = self.origin[first], self.destination[first]
        return Lanes(*ends, legs_of(sites, *ends, legs)), lane

    def cells(self, end: np.ndarray) -> tuple[np.ndarray, ...]:
        """The index from [route, step] into [site, item, step], at the sites `end` [route]."""
        return end[:, None], self.item[:, None], np.arange(self.row.shape[1])

    def find(self, origin: np.ndarray, destination: np.ndarray, item: np.ndarray) -> np.ndarray:
        """The index of the route for each origin, destination and item, or -1."""
        own = _key(self.origin, self.destination, self.item)
        wanted = _key(origin, destination, item)
        nearest = np.searchsorted(own, wanted)
        return np.where(np.append(own, -1)[nearest] == wanted, nearest, -1)


@dataclass(frozen=True, eq=False)
class RouteCosts:
    """The routes for making or for moving. Arrays are [route, step], and 0 where not allowed."""

    routes: Routes
    unit_cost: np.ndarray
    distance: np.ndarray = field(kw_only=True)
    """[route], in km. It is 0 for making, and NaN where a site has no place."""


def read_routes(
    origin: np.ndarray,
    destination: np.ndarray,
    item: np.ndarray,
    when: Sequence[np.ndarray],
    steps: np.ndarray,
    sends: np.ndarray,
    by_tariff: tuple[np.ndarray, np.ndarray] | None = None,
) -> Routes:
    """The routes that a table's rows allow, from their key arrays [row].

    `steps` has an axis for each key in `when`, and holds the step or -1. `sends` [site, item] says
    which items a blank stands for. The origins and destinations `by_tariff` need no row.
    """
    known, count = (origin >= 0) & (destination >= 0), len(sends)
    listed = (origin * count + destination)[known]
    covered = by_tariff[0] * count + by_tariff[1] if by_tariff else listed[:0]
    pairs, which = np.unique(np.concatenate([listed, covered]), return_inverse=True)
    pair = np.full(len(origin), UNUSABLE)
    pair[known] = which[: len(listed)]
    rows = rows_by_step((len(pairs), sends.shape[1]), [pair, item], when, steps)
    has_tariff = np.isin(np.arange(len(pairs)), which[len(listed) :])
    rows[(rows < 0) & has_tariff[:, None, None]] = len(origin)
    pair, items = np.nonzero((rows >= 0).any(axis=2) & sends[pairs // max(count, 1)])
    start, end = np.divmod(pairs[pair], max(count, 1))
    order = np.argsort(_key(start, end, items))
    return Routes(start[order], end[order], items[order], rows[pair, items][order])


def rows_by_step(
    shape: tuple[int, ...],
    keys: Sequence[np.ndarray],
    when: Sequence[np.ndarray],
    steps: np.ndarray,
) -> np.ndarray:
    """[*shape, step]: the most specific row that holds for each cell, or -1."""
    winner = winning_rows((*shape, *steps.shape), [*keys, *when])
    return winner[..., steps >= 0][..., np.argsort(steps[steps >= 0])]


def fits_in_memory(reader: NetworkReader, by_tariff: int, steps: int) -> bool:
    """Whether the arrays, with so many lanes `by_tariff`, stay within `MOST_CELLS`, or an error."""
    book, problems, sites, items = (
        reader.book,
        reader.problems,
        len(reader.sites),
        len(reader.items),
    )
    listed = len(book.table("Rates")[["From", "To"]].drop_duplicates())
    lanes = listed + by_tariff
    cells = (lanes + sites) * items * steps
    if cells > MOST_CELLS:
        problems.error(
            book.place("Tariffs" if by_tariff > listed else "Rates"),
            f"{lanes + sites:,} lanes and sites, {items:,} items and {steps:,} steps in time make "
            f"{cells:,} quantities, and the limit is {MOST_CELLS:,}. Group items, use fewer "
            "periods, or leave out long lanes, as Longest distance in Tariffs does.",
        )
    return cells <= MOST_CELLS


def _key(origin: np.ndarray, destination: np.ndarray, item: np.ndarray) -> np.ndarray:
    """One integer for each route, which sorts by destination, then item, then origin."""
    return (destination.astype(np.int64) << 42) + (item.astype(np.int64) << 21) + origin
