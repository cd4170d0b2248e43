"""Between a plan and its three sheets, or its form in a saved run."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.stored_plans import Keys, PlanColumns, StoredPlans
from solvers.models.common.frames import numbers, positions
from solvers.models.common.network import look_up
from solvers.models.common.network_columns import PLANT, PRODUCT_KIND, WAREHOUSE
from solvers.models.common.periods import period_positions
from solvers.models.supply_plan.data import Chain
from solvers.models.supply_plan.operations import Batches, LevelsUsed, Operations, Shipments

BATCHES, SHIPMENTS, LEVELS = SHEETS = ("Batches", "Shipments", "Expansions used")
STORED_TAGS = {
    "batches": ("period", "row", "site", "item", "batches", "quantity"),
    "shipments": ("period", "row", "from", "to", "mode", "item", "quantity"),
    "expansions": ("period", "row", "site", "level"),
}


def plan_tables(chain: Chain, plan: Operations) -> dict[str, pd.DataFrame]:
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


def read_plan(book: Book, chain: Chain, problems: Problems) -> Operations | None:
    """None where the three sheets are empty, unless their derived column shows an export."""
    sheets = {name: book.table(name) for name in SHEETS}
    if not any(map(len, sheets.values())) and not book.has_column(SHIPMENTS, "Kind"):
        return None

    def timed(name: str) -> tuple[np.ndarray, np.ndarray]:
        return period_positions(book, name, chain.periods, problems), np.arange(len(sheets[name]))

    def site(name: str, column: str, *kinds: str) -> np.ndarray:
        return look_up(book, name, column, chain.sites, kinds, problems)

    batches = Batches(
        *timed(BATCHES),
        site(BATCHES, "Plant", PLANT),
        look_up(book, BATCHES, "Product", chain.items, (PRODUCT_KIND,), problems),
        numbers(sheets[BATCHES]["Batches"], 0),
        numbers(sheets[BATCHES]["Quantity"], 0),
    )
    shipments = Shipments(
        *timed(SHIPMENTS),
        site(SHIPMENTS, "From"),
        site(SHIPMENTS, "To"),
        positions(sheets[SHIPMENTS]["Mode"], chain.modes.name.tolist()),
        look_up(book, SHIPMENTS, "Item", chain.items, (), problems),
        numbers(sheets[SHIPMENTS]["Quantity"], 0),
    )
    levels = LevelsUsed(
        *timed(LEVELS),
        site(LEVELS, "Site", PLANT, WAREHOUSE),
        np.minimum(numbers(sheets[LEVELS]["Level"], 1), 2**53).astype(np.int64) - 1,
    )
    return Operations(
        batches.where(batches.period >= 0),
        shipments.where(shipments.period >= 0),
        levels.where(levels.period >= 0),
    )


def encode_plans(chain: Chain, plans: Sequence[Operations]) -> StoredPlans:
    def tables(plan: Operations) -> PlanColumns:
        made, sent, used = plan.batches, plan.shipments, plan.levels
        lane = sent.origin, sent.destination
        return (
            (made.period, made.row, made.plant, made.product, made.count, made.quantity),
            (sent.period, sent.row, *lane, sent.mode, sent.item, sent.quantity),
            (used.period, used.row, used.site, used.level + 1),
        )

    return StoredPlans.stack(STORED_TAGS, _stored_keys(chain), map(tables, plans))


def decode_plans(chain: Chain, stored: StoredPlans) -> list[Operations]:
    plans = stored.unstack(STORED_TAGS, _stored_keys(chain))
    return [
        Operations(Batches(*made), Shipments(*sent), LevelsUsed(period, row, site, level - 1))
        for made, sent, (period, row, site, level) in plans
    ]


def _stored_keys(chain: Chain) -> Keys:
    sites = dict.fromkeys(("site", "from", "to"), chain.sites.name)
    periods = range(1, chain.periods + 1)
    return {**sites, "period": periods, "item": chain.items.name, "mode": chain.modes.name}
