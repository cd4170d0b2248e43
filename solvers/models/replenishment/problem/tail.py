"""A plan's rows past the horizon, as the text in which a workbook keeps them.

They are by position and not by code: they count as they are only while the plan scores the same.
"""

from __future__ import annotations

import json
import math
from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.problem.axes import AVOIDABLE
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import MAIN, Plant

BASIS_MARK = "|"
"""In that text, what the plan assumed follows this mark."""
MOST_IN_A_ROW = 1e15
"""More batches or units than this come only from a damaged text."""


@dataclass(frozen=True, eq=False)
class KeptTail:
    rows: Schedule
    cost: float
    breaches: int
    """The avoidable cost and the number of broken rules of the plan that it was written with."""

    def still_fits(self, plant: Plant, whole: Schedule) -> bool:
        """Whether the plan `whole`, which ends in these rows, scores as it did then."""
        cost, breaches = _score(plant, whole)
        return breaches == self.breaches and math.isclose(cost, self.cost, rel_tol=1e-10)


def tail_as_text(plant: Plant, schedule: Schedule) -> str:
    """The rows that the plan's sheets leave out. Empty where the plant has no days for any."""
    if plant.days == plant.horizon:
        return ""
    orders = schedule.orders[schedule.orders.day >= plant.horizon]
    moved = schedule.transfers[schedule.transfers.day >= plant.horizon]
    columns = {
        "orders": (orders.offer, orders.day, orders.warehouse, orders.batches),
        "transfers": (moved.material, moved.warehouse, moved.day, moved.quantity),
    }
    kept = {name: [each.tolist() for each in table] for name, table in columns.items()}
    return json.dumps(
        {"start": str(plant.start), "score": _score(plant, schedule), **kept}, separators=(",", ":")
    )


def read_tail(plant: Plant, text: str) -> KeptTail | None:
    """The rows of `text` that this plant has room for. None if it is damaged or of another day."""
    try:
        kept = json.loads(text.partition(BASIS_MARK)[0])
        orders, moved = (np.array(kept[name], float) for name in ("orders", "transfers"))
        cost, breaches = float(kept["score"][0]), int(kept["score"][1])
        if kept["start"] != str(plant.start):
            return None
        materials, warehouses, days = plant.shape
        tail, amounts = (plant.horizon, days), (0, MOST_IN_A_ROW)
        orders = _inside(orders, (0, len(plant.offers.material)), tail, (0, warehouses), amounts)
        moved = _inside(moved, (0, materials), (MAIN + 1, warehouses), tail, amounts)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        return None
    return KeptTail(Schedule(Orders.of(*orders), Transfers.of(*moved)), cost, breaches)


def _inside(table: np.ndarray, *ranges: tuple[float, float]) -> np.ndarray:
    """The rows of `table` [column, row] whose cells are all in their column's half-open range."""
    low, high = np.array(ranges).T[:, :, None]
    if table.ndim != 2 or len(table) != len(ranges):
        raise ValueError("The table has other columns.")
    return table[:, ((low <= table) & (table < high)).all(axis=0)]


def _score(plant: Plant, schedule: Schedule) -> tuple[float, int]:
    evaluation = evaluate(plant, schedule)
    return evaluation.values[AVOIDABLE], len(evaluation.broken_rules)
