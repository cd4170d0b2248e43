"""A plan as the sheet Stock targets, and as a saved run holds it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.schema import LOCKED
from solvers.core.stored_plans import StoredPlans
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.schema import STATES, SUGGESTED, TARGETS

STORED_TAGS = {"targets": ("material", "quantity")}


def plan_tables(site: StorageSite, targets: np.ndarray) -> dict[str, pd.DataFrame]:
    """The sheet Stock targets, with only Material and Quantity."""
    codes = pd.Series(site.materials.code, dtype=object)
    return {TARGETS.name: pd.DataFrame({"Material": codes, "Quantity": targets})}


def targets_sheet(site: StorageSite, targets: np.ndarray) -> pd.DataFrame:
    """The sheet Stock targets with its cover, state, safety stock and locks."""
    cover = risk.days_of_cover(site, targets)
    sheet = plan_tables(site, targets)[TARGETS.name]
    if any(site.materials.description):
        sheet.insert(1, "Description", site.materials.description)
    sheet["Days of cover"] = cover
    sheet["State"] = np.array(STATES, dtype=object)[risk.states(risk.scores(site, cover))]
    sheet[SUGGESTED] = risk.suggested_safety_stock(site, targets)
    sheet[LOCKED] = False if site.locked is None else site.locked
    return sheet


def encode_plans(site: StorageSite, plans: Sequence[np.ndarray]) -> StoredPlans:
    """Each plan's targets by material code, as a saved run holds them."""
    tables = ([(np.arange(len(targets)), targets)] for targets in plans)
    return StoredPlans.stack(STORED_TAGS, {"material": site.materials.code}, tables)


def decode_plans(book: Book, site: StorageSite, stored: StoredPlans) -> list[np.ndarray]:
    """The targets [material] of each stored plan. May raise `UnreadablePlans`."""
    codes = site.materials.code
    plans = stored.unstack(STORED_TAGS, {"material": codes})
    return [np.bincount(material, quantity, len(codes)) for ((material, quantity),) in plans]
