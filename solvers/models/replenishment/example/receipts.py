"""A year of deliveries from some of the example's suppliers, to learn their lateness from."""

from __future__ import annotations

from datetime import date
from typing import Any

import numpy as np

from solvers.models.replenishment.example.materials import MATERIALS
from solvers.models.replenishment.example.suppliers import USUAL

MEAN_DELAY = {"tomato": 1.0, "additives": 1.5, "oils": 0.3, "labels": 0.1}
"""In days, by family. The other suppliers have a typed Lead time deviation."""
DAYS_BETWEEN_ORDERS, ORDERS = 22, 16


def receipt_rows(start: date) -> list[dict[str, Any]]:
    """The example's Receipts, oldest first. Nothing comes on a weekend."""
    random, rows = np.random.default_rng(1), []
    for index, material in enumerate(each for each in MATERIALS if each.family in MEAN_DELAY):
        source = USUAL[material.family]
        ago = DAYS_BETWEEN_ORDERS * np.arange(2, ORDERS + 2) + index
        ordered = np.busday_offset(np.datetime64(start) - ago, 0, "backward")
        late = random.geometric(1 / (1 + MEAN_DELAY[material.family]), ORDERS) - 1
        received = np.busday_offset(ordered + source.lead_time + late, 0, "forward")
        what = {"Material": material.code, "Supplier": source.supplier}
        rows += [
            what | {"Order date": first, "Received date": last}
            for first, last in zip(ordered.tolist(), received.tolist(), strict=True)
        ]
    return sorted(rows, key=lambda row: row["Received date"])
