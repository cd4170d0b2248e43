"""What a plan changes in the orders of the planner's current one."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import ReportTable
from solvers.models.replenishment.data import NEVER, Plant
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.schedule import Orders


class Line(NamedTuple):
    day: int
    warehouse: int
    quantity: float
    offer: int


NO_LINE = Line(NEVER, -1, np.nan, -1)


class Change(NamedTuple):
    kind: str
    before: Line
    now: Line


def changes_table(outcome: Outcome, current: Orders) -> ReportTable:
    plant = outcome.plant
    before, now = _lines(plant, current), _lines(plant, outcome.orders)
    by_seller: dict[tuple[int, str], tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((before - now, now - before)):
        for line in sorted(lines):
            seller = plant.offers.material[line.offer], plant.offers.supplier[line.offer]
            by_seller[seller][side].append(line)
    changes = [change for pair in by_seller.values() for change in _paired(*pair)]
    changes.sort(key=lambda change: min(change.before.day, change.now.day))

    old = np.array([change.before for change in changes]).reshape(-1, len(NO_LINE)).T
    new = np.array([change.now for change in changes]).reshape(-1, len(NO_LINE)).T
    offer = np.maximum(old[3], new[3]).astype(np.int64)
    material, names = plant.offers.material[offer], np.append(plant.warehouses.name, [None])
    frame = pd.DataFrame(
        {
            "Change": np.array([change.kind for change in changes], object),
            **outcome.naming(material),
            "Supplier": plant.offers.supplier[offer],
            "Date before": outcome.dates(old[0]),
            "Date now": outcome.dates(new[0]),
            "Quantity before": old[2],
            "Quantity now": new[2],
            **outcome.unit(material),
            "Warehouse before": names[old[1].astype(np.int64)],
            "Warehouse now": names[new[1].astype(np.int64)],
        }
    )
    return ReportTable(
        "Changes",
        "The orders that are new, moved, resized or dropped against the plan in the workbook.",
        frame,
        when_empty="The orders are those of the plan in the workbook.",
        key_columns=2,
    )


def _lines(plant: Plant, orders: Orders) -> set[Line]:
    """Rows of one offer, date and warehouse are one order."""
    batches: Counter[tuple[int, int, int]] = Counter()
    for offer, day, warehouse, count in np.column_stack(
        [orders.offer, orders.day, orders.warehouse, orders.batches]
    ).tolist():
        batches[offer, day, warehouse] += count
    return {
        Line(day, warehouse, round_significant(count * plant.offers.batch_size[offer]), offer)
        for (offer, day, warehouse), count in batches.items()
    }


def _paired(gone: list[Line], added: list[Line]) -> Iterator[Change]:
    """For one material and supplier. Each order is paired with the nearest that fits."""
    for kind, fits in (
        ("Resized", lambda old, new: (old.day, old.warehouse) == (new.day, new.warehouse)),
        ("Moved", lambda old, new: old.quantity == new.quantity),
        ("Resized", lambda old, new: old.day == new.day),
    ):
        pairs = [(abs(a.day - b.day), a, b) for a in gone for b in added if fits(a, b)]
        for _, old, new in sorted(pairs):
            if old in gone and new in added:
                gone.remove(old)
                added.remove(new)
                yield Change(kind, old, new)
    yield from (Change("Dropped", old, NO_LINE) for old in gone)
    yield from (Change("New", NO_LINE, new) for new in added)
