"""A plan as the sheet Stock targets, and as a saved run holds it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.stored_plans import StoredPlans
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.schema import STATES, SUGGESTED, TARGETS

STORED_TAGS = {"targets": ("material", "quantity")}


def plan_tables(site: Site, targets: np.ndarray) -> dict[str, pd.DataFrame]:
    codes = pd.Series(site.materials.code, dtype=object)
    return {TARGETS.name: pd.DataFrame({"Material": codes, "Quantity": targets})}


def targets_sheet(site: Site, targets: np.ndarray) -> pd.DataFrame:
    """With its derived columns."""
    cover = risk.days_of_cover(site, targets)
    sheet = plan_tables(site, targets)[TARGETS.name]
    if any(site.materials.description):
        sheet.insert(1, "Description", site.materials.description)
    sheet["Days of cover"] = cover
    sheet["State"] = np.array(STATES, dtype=object)[risk.states(risk.scores(site, cover))]
    sheet[SUGGESTED] = risk.suggested_safety_stock(site, targets)
    return sheet


def encode_plans(site: Site, plans: Sequence[np.ndarray]) -> StoredPlans:
    tables = ([(np.arange(len(targets)), targets)] for targets in plans)
    return StoredPlans.stack(STORED_TAGS, {"material": site.materials.code}, tables)


def decode_plans(site: Site, stored: StoredPlans) -> list[np.ndarray]:
    codes = site.materials.code
    plans = stored.unstack(STORED_TAGS, {"material": codes})
    return [np.bincount(material, quantity, len(codes)) for ((material, quantity),) in plans]
