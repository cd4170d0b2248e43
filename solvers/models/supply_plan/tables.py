"""Between a plan and its three sheets, or its form in a saved run."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.stored_plans import Keys, PlanColumns, StoredPlans
from solvers.models.common.frames import numbers, positions
from solvers.models.common.network import NetworkReader
from solvers.models.common.network_columns import PLANT, PRODUCT_KIND, WAREHOUSE
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.operations import Batches, LevelsUsed, Operations, Shipments

BATCHES, SHIPMENTS, LEVELS = SHEETS = ("Batches", "Shipments", "Expansions used")
STORED_TAGS = {
    "batches": ("period", "row", "site", "item", "batches", "quantity"),
    "shipments": ("period", "row", "from", "to", "mode", "item", "quantity"),
    "expansions": ("period", "row", "site", "level"),
}


def plan_tables(chain: SupplyChain, plan: Operations) -> dict[str, pd.DataFrame]:
    """The plan as the sheets Batches, Shipments and Expansions used."""
    site, item = chain.sites.name, chain.items.name
    batches, shipments, levels = plan.batches, plan.shipments, plan.levels
    columns = {
        BATCHES: {
            "Period": batches.period + 1,
            "Plant": site[batches.plant],
            "Product": item[batches.product],
            "Batches": batches.count.astype(np.int64),
            "Quantity": batches.quantity,
        },
        SHIPMENTS: {
            "Period": shipments.period + 1,
            "From": site[shipments.origin],
            "To": site[shipments.destination],
            "Mode": chain.modes.name[shipments.mode],
            "Item": item[shipments.item],
            "Quantity": shipments.quantity,
        },
        LEVELS: {"Period": levels.period + 1, "Site": site[levels.site], "Level": levels.level + 1},
    }
    return {name: pd.DataFrame(each) for name, each in columns.items()}


def read_plan(reader: NetworkReader, chain: SupplyChain) -> Operations | None:
    """The plan that the workbook holds. None if its sheets are empty and not from an export."""
    sheets = {name: reader.book.table(name) for name in SHEETS}
    if not any(map(len, sheets.values())) and not reader.book.has_column(SHIPMENTS, "Kind"):
        return None

    def period_and_row(name: str) -> tuple[np.ndarray, np.ndarray]:
        """A sheet's periods from 0, negative where unusable, and its rows' positions."""
        return reader.period(name), np.arange(len(sheets[name]))

    batches = Batches(
        *period_and_row(BATCHES),
        reader.site(BATCHES, "Plant", PLANT),
        reader.item(BATCHES, "Product", PRODUCT_KIND),
        numbers(sheets[BATCHES]["Batches"], 0),
        numbers(sheets[BATCHES]["Quantity"], 0),
    )
    shipments = Shipments(
        *period_and_row(SHIPMENTS),
        reader.site(SHIPMENTS, "From"),
        reader.site(SHIPMENTS, "To"),
        positions(sheets[SHIPMENTS]["Mode"], chain.modes.name.tolist()),
        reader.item(SHIPMENTS, "Item"),
        numbers(sheets[SHIPMENTS]["Quantity"], 0),
    )
    levels = LevelsUsed(
        *period_and_row(LEVELS),
        reader.site(LEVELS, "Site", PLANT, WAREHOUSE),
        np.minimum(numbers(sheets[LEVELS]["Level"], 1), 2**53).astype(np.int64) - 1,
    )
    return Operations(
        batches.where(batches.period >= 0),
        shipments.where(shipments.period >= 0),
        levels.where(levels.period >= 0),
    )


def encode_plans(chain: SupplyChain, plans: Sequence[Operations]) -> StoredPlans:
    """The plans' rows by key, as a saved run holds them."""

    def tables(plan: Operations) -> PlanColumns:
        """A plan's stored columns: batches, shipments, and levels used, counted from 1."""
        made, sent, used = plan.batches, plan.shipments, plan.levels
        lane = sent.origin, sent.destination
        return (
            (made.period, made.row, made.plant, made.product, made.count, made.quantity),
            (sent.period, sent.row, *lane, sent.mode, sent.item, sent.quantity),
            (used.period, used.row, used.site, used.level + 1),
        )

    return StoredPlans.stack(STORED_TAGS, _stored_keys(chain), map(tables, plans))


def decode_plans(book: Book, chain: SupplyChain, stored: StoredPlans) -> list[Operations]:
    """The plans that `encode_plans` stored. May raise `UnreadablePlans`."""
    plans = stored.unstack(STORED_TAGS, _stored_keys(chain))
    return [
        Operations(Batches(*made), Shipments(*sent), LevelsUsed(period, row, site, level - 1))
        for made, sent, (period, row, site, level) in plans
    ]


def _stored_keys(chain: SupplyChain) -> Keys:
    """The keys under which a saved run names sites, periods, items and modes."""
    sites = dict.fromkeys(("site", "from", "to"), chain.sites.name)
    periods = range(1, chain.periods + 1)
    return {**sites, "period": periods, "item": chain.items.name, "mode": chain.modes.name}
