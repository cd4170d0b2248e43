"""The table ERP settings: what tuned MRP was played with, ready to upload."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.rehearsal.netting import Settings
from solvers.models.replenishment.analysis.rehearsal.setup import Setup, on_offer


def erp_settings(setup: Setup, settings: Settings) -> ReportTable:
    """One row for each material that is needed and can be bought. Nothing is known of others."""
    plant, materials = setup.plant, setup.plant.materials
    rows = np.flatnonzero(on_offer(plant) & plant.requirement.any(axis=1))
    frame = pd.DataFrame(
        {
            "Material": materials.code[rows],
            "Description": materials.description[rows],
            "Safety stock": settings.safety_stock[rows],
            "Unit": materials.unit[rows],
            "Safety time": settings.safety_time[rows],
            "Days of supply": settings.supply_days[rows],
        }
    )
    return ReportTable(
        "ERP settings",
        "For a buyer who rushes an order only once half of the safety stock is gone. These are "
        "tuned MRP's settings for each material that is needed and has an offer. Safety time and "
        "Days of supply are calendar days, and 1 day of supply is lot for lot.",
        frame,
        dict.fromkeys(("Safety time", "Days of supply"), Kind.WHOLE),
        "No material is both needed and on offer.",
        key_columns=1,
        in_full=("Safety stock",),
        for_upload=True,
    )
