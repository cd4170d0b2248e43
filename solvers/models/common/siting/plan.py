"""A plan of open sites, output and shipments: as arrays, and as the rows of its three sheets."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.stored_plans import Keys, PlanColumns, StoredPlans
from solvers.models.common.network import Codes, Sites, look_up
from solvers.models.common.siting.routes import Routes

SPARE_DIGITS = 4
"""Quantities keep these many beyond the tolerance."""
STORED_TAGS = {
    "open": ("site",),
    "output": ("when", "from", "to", "item", "quantity", "row"),
    "shipments": ("when", "from", "to", "item", "quantity", "row"),
}


@dataclass(frozen=True, eq=False)
class Moves:
    """Rows of Shipments, or of Output, whose origin and destination are both the plant."""

    step: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    item: np.ndarray
    quantity: np.ndarray
    row: np.ndarray | None = None
    """Each one's position in its sheet, where the planner typed it."""

    @classmethod
    def along(cls, routes: Routes, amounts: np.ndarray, tolerance: float) -> Moves:
        """From `amounts` [route, step], without the noise that arithmetic leaves."""
        decimals = SPARE_DIGITS - round(np.log10(tolerance))
        step, route = np.nonzero(tolerance / 100 < amounts.T)
        keys = (step, routes.origin[route], routes.destination[route], routes.item[route])
        order = np.lexsort(keys[::-1])
        quantity = np.round(amounts[route, step], decimals)
        when, origin, destination, item = (key[order].astype(np.int32) for key in keys)
        return cls(when, origin, destination, item, quantity[order])

    def routes(self, routes: Routes) -> np.ndarray:
        """Each one's route, or -1 where it has none in that step."""
        found = routes.find(self.origin, self.destination, self.item)
        known = np.flatnonzero(found >= 0)
        found[known[routes.row[found[known], self.step[known]] < 0]] = -1
        return found

    def on(self, routes: Routes) -> np.ndarray:
        """[route, step]. A row with no route is left out."""
        found = self.routes(routes)
        known = found >= 0
        return totals(routes.row.shape, self.quantity[known], found[known], self.step[known])


@dataclass(frozen=True, eq=False)
class Layout:
    open: np.ndarray
    """[site]: True for those in the sheet Open sites."""
    output: Moves
    shipments: Moves


def totals(shape: tuple[int, ...], amounts: np.ndarray, *index: np.ndarray) -> np.ndarray:
    cells = np.ravel_multi_index(index, shape) if len(amounts) else np.empty(0, np.int64)
    return np.bincount(cells, amounts, int(np.prod(shape))).reshape(shape).astype(np.float64)


def read_layout(
    book: Book,
    sites: Sites,
    items: Codes,
    item_column: str,
    steps_of: Callable[[str], np.ndarray],
    problems: Problems,
) -> Layout | None:
    """The plan that the workbook holds. `steps_of` gives the step of each row of a table."""
    is_empty = all(book.table(name).empty for name in ("Open sites", "Output", "Shipments"))
    # An export of a plan that does nothing has no rows, but has the derived column.
    if is_empty and not book.has_column("Open sites", "Kind"):
        return None

    def moves(table: str, start: str, end: str, item: str) -> Moves:
        ends = [look_up(book, table, column, sites, (), problems) for column in (start, end)]
        keys = np.array([steps_of(table), *ends, look_up(book, table, item, items, (), problems)])
        row = np.flatnonzero((keys >= 0).all(axis=0))
        step, origin, destination, what = keys[:, row]
        quantity = book.table(table)["Quantity"].to_numpy()[row]
        return Moves(step, origin, destination, what, quantity, row)

    listed = look_up(book, "Open sites", "Site", sites, (), problems)
    return Layout(
        np.isin(np.arange(len(sites)), listed),
        moves("Output", "Plant", "Plant", "Product"),
        moves("Shipments", "From", "To", item_column),
    )


def layout_tables(
    layout: Layout, sites: Sites, items: Codes, item_column: str, when: Mapping[str, np.ndarray]
) -> dict[str, pd.DataFrame]:
    """`when` holds, for each column that names a step, its value in each step."""

    def rows(moves: Moves, ends: Mapping[str, np.ndarray], item: str) -> pd.DataFrame:
        columns = {name: values[moves.step] for name, values in when.items()}
        columns |= {name: sites.name[site] for name, site in ends.items()}
        return pd.DataFrame({**columns, item: items.name[moves.item], "Quantity": moves.quantity})

    made, sent = layout.output, layout.shipments
    return {
        "Open sites": pd.DataFrame({"Site": sites.name[layout.open]}),
        "Output": rows(made, {"Plant": made.origin}, "Product"),
        "Shipments": rows(sent, {"From": sent.origin, "To": sent.destination}, item_column),
    }


def encode_layouts(
    layouts: Sequence[Layout], sites: Sites, items: Codes, steps: Sequence[object]
) -> StoredPlans:
    """The plans as a saved run holds them. `steps` has the key of each period or tree node."""

    def columns(moves: Moves) -> Sequence[np.ndarray]:
        row = np.full(len(moves.step), -1, np.int32) if moves.row is None else moves.row
        return moves.step, moves.origin, moves.destination, moves.item, moves.quantity, row

    def tables(layout: Layout) -> PlanColumns:
        return np.nonzero(layout.open), columns(layout.output), columns(layout.shipments)

    return StoredPlans.stack(STORED_TAGS, _stored_keys(sites, items, steps), map(tables, layouts))


def decode_layouts(
    stored: StoredPlans, sites: Sites, items: Codes, steps: Sequence[object]
) -> list[Layout]:
    """The plans that `encode_layouts` stored. May raise `UnreadablePlans`."""

    def moves(columns: Sequence[np.ndarray]) -> Moves:
        step, origin, destination, item, quantity, row = columns
        return Moves(step, origin, destination, item, quantity, row if (row >= 0).any() else None)

    plans = stored.unstack(STORED_TAGS, _stored_keys(sites, items, steps))
    return [
        Layout(np.isin(np.arange(len(sites)), opened), moves(output), moves(shipments))
        for (opened,), output, shipments in plans
    ]


def _stored_keys(sites: Sites, items: Codes, steps: Sequence[object]) -> Keys:
    return {"when": steps, "item": items.name, **dict.fromkeys(("site", "from", "to"), sites.name)}
