"""Where each item may move or be made. A step is a period, or a node of a scenario tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.network import UNUSABLE, winning_rows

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
    """[route, step]: the table's row that holds, or -1 where the route cannot be used."""

    def __len__(self) -> int:
        return len(self.item)

    def within(self, sites: np.ndarray) -> np.ndarray:
        """[route, 1]: marks the routes that have both ends among the marked `sites` [site]."""
        return (sites[self.origin] & sites[self.destination])[:, None]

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


def read_routes(
    origin: np.ndarray,
    destination: np.ndarray,
    item: np.ndarray,
    when: Sequence[np.ndarray],
    steps: np.ndarray,
    sends: np.ndarray,
) -> Routes:
    """The routes that a table's rows allow, from their key arrays [row].

    `steps` has an axis for each key in `when`, and holds the step or -1. `sends` [site, item] says
    which items a blank stands for.
    """
    known, count = (origin >= 0) & (destination >= 0), len(sends)
    pairs, which = np.unique((origin * count + destination)[known], return_inverse=True)
    pair = np.full(len(origin), UNUSABLE)
    pair[known] = which
    rows = rows_by_step((len(pairs), sends.shape[1]), [pair, item], when, steps)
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


def fits_in_memory(book: Book, sites: int, items: int, steps: int, problems: Problems) -> bool:
    """Whether the model's arrays stay within `MOST_CELLS`. Reports an error where they do not."""
    lanes = len(book.table("Rates")[["From", "To"]].drop_duplicates())
    cells = (lanes + sites) * items * steps
    if cells > MOST_CELLS:
        problems.error(
            book.place("Rates"),
            f"{lanes + sites:,} lanes and sites, {items:,} items and {steps:,} steps in time make "
            f"{cells:,} quantities, and the limit is {MOST_CELLS:,}. Group items, or use fewer "
            "periods.",
        )
    return cells <= MOST_CELLS


def _key(origin: np.ndarray, destination: np.ndarray, item: np.ndarray) -> np.ndarray:
    """One integer for each route, which sorts by destination, then item, then origin."""
    return (destination.astype(np.int64) << 42) + (item.astype(np.int64) << 21) + origin
