"""A plan as the sheet Stock targets."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.schema import STATES, SUGGESTED, TARGETS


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
