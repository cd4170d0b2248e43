"""Between a plan and its three sheets, or its form in a saved run."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.stored_plans import Keys, PlanColumns, StoredPlans
from solvers.models.common.locks import is_locked
from solvers.models.common.network import NetworkReader
from solvers.models.common.siting.columns import WITHOUT_FLOWS
from solvers.models.common.siting.data import FlowRows, SitePlan, SitingData

STORED_TAGS = {
    "open": ("site",),
    "output": ("when", "from", "to", "item", "quantity", "row"),
    "shipments": ("when", "from", "to", "item", "quantity", "row"),
}


def read_plan(
    reader: NetworkReader, item_column: str, steps_of: Callable[[str], np.ndarray]
) -> SitePlan | None:
    """The plan that the workbook holds, or None. `steps_of` gives each row's step in a table."""
    book = reader.book
    is_empty = all(book.table(name).empty for name in ("Open sites", "Output", "Shipments"))
    # An export of a plan that does nothing has no rows, but has the derived column.
    if is_empty and not book.has_column("Open sites", "Kind"):
        return None

    def moves(table: str, start: str, end: str, item: str) -> FlowRows:
        """One sheet's rows as flows, without those whose step, site or item is unusable."""
        ends = [reader.site(table, column) for column in (start, end)]
        keys = np.array([steps_of(table), *ends, reader.item(table, item)])
        row = np.flatnonzero((keys >= 0).all(axis=0))
        step, origin, destination, what = keys[:, row]
        quantity = book.table(table)["Quantity"].to_numpy()[row]
        return FlowRows(step, origin, destination, what, quantity, row)

    return SitePlan(
        np.isin(np.arange(len(reader.sites)), reader.site("Open sites", "Site")),
        moves("Output", "Plant", "Plant", "Product"),
        moves("Shipments", "From", "To", item_column),
        _gives_only_sites(book),
    )


def _gives_only_sites(book: Book) -> bool:
    """Whether the book has Open sites and no flows, and is not an exported plan that has none."""
    if len(book.table("Output")) or len(book.table("Shipments")):
        return False
    if is_locked(book, "Open sites").all():  # Locked rows alone only bind the search.
        return False
    if book.unlisted:
        return book.unlisted != WITHOUT_FLOWS
    # The first release's exports record nothing, but have every plan sheet and the derived column.
    return not (book.has_column("Open sites", "Kind") and {"Output", "Shipments"} <= {*book.frames})


def plan_frames(data: SitingData, plan: SitePlan, item_column: str) -> dict[str, pd.DataFrame]:
    """The plan's three sheets. Shipments calls its items `item_column`."""
    sites, items = data.sites, data.items

    def rows(moves: FlowRows, ends: Mapping[str, np.ndarray], item: str) -> pd.DataFrame:
        """Flows as a sheet's rows: the step, the sites under `ends`, the item and Quantity."""
        columns = {name: values[moves.step] for name, values in data.step_columns.items()}
        columns |= {name: sites.name[site] for name, site in ends.items()}
        return pd.DataFrame({**columns, item: items.name[moves.item], "Quantity": moves.quantity})

    made, sent = plan.output, plan.shipments
    return {
        "Open sites": pd.DataFrame({"Site": sites.name[plan.open]}),
        "Output": rows(made, {"Plant": made.origin}, "Product"),
        "Shipments": rows(sent, {"From": sent.origin, "To": sent.destination}, item_column),
    }


def encode_plans(data: SitingData, plans: Sequence[SitePlan]) -> StoredPlans:
    """The plans as a saved run holds them."""

    def columns(moves: FlowRows) -> Sequence[np.ndarray]:
        """The flows' columns in stored order, with -1 as the row where they have no sheet."""
        row = np.full(len(moves.step), -1, np.int32) if moves.row is None else moves.row
        return moves.step, moves.origin, moves.destination, moves.item, moves.quantity, row

    def tables(plan: SitePlan) -> PlanColumns:
        """A plan's stored columns: open sites, output and shipments."""
        return np.nonzero(plan.open), columns(plan.output), columns(plan.shipments)

    return StoredPlans.stack(STORED_TAGS, _stored_keys(data), map(tables, plans))


def decode_plans(book: Book, data: SitingData, stored: StoredPlans) -> list[SitePlan]:
    """The plans that `encode_plans` stored. May raise `UnreadablePlans`."""

    def moves(columns: Sequence[np.ndarray]) -> FlowRows:
        """Flows from their stored columns, with no sheet rows where all of those are -1."""
        rows = FlowRows(*columns)
        return rows if (columns[-1] >= 0).any() else replace(rows, row=None)

    plans = stored.unstack(STORED_TAGS, _stored_keys(data))
    return [
        SitePlan(np.isin(np.arange(len(data.sites)), opened), moves(output), moves(shipments))
        for (opened,), output, shipments in plans
    ]


def _stored_keys(data: SitingData) -> Keys:
    """The keys under which a saved run names sites, items and steps: period, and any scenario."""
    period, *others = data.step_columns.values()
    steps = list(zip(period.tolist(), *others, strict=True)) if others else period.tolist()
    sites = dict.fromkeys(("site", "from", "to"), data.sites.name)
    return {"when": steps, "item": data.items.name, **sites}
