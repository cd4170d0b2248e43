"""Requirements after the last day whose lead time means ordering inside the horizon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.data import NEVER, Plant
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.shelf import Shelf

Supply = tuple[int, int, float]
"""The day from which it is usable, its expiry day and its quantity."""


def beyond_table(outcome: Outcome) -> ReportTable:
    plant, needs = outcome.plant, outcome.plant.needs
    waits = np.zeros(plant.shape[0], np.int64)
    np.maximum.at(waits, plant.offers.material, plant.offers.lead_time)
    reach = plant.days + waits + plant.materials.release_days
    near = (needs.day >= plant.days) & (needs.day < reach[needs.material])
    later: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for entry in np.flatnonzero(near).tolist():
        later[needs.material[entry]][needs.day[entry]] += needs.quantity[entry]

    supplies, rows = _supplies(outcome) if later else {}, []
    for each, by_day in later.items():
        gaps = dict(_uncovered(by_day, supplies[each], plant.tolerance[each]))
        rows += [(*order, gaps[order[-1]]) for order in _last_orders(plant, each, list(gaps))]
    found = np.array(sorted(rows)).reshape(-1, 4).T
    day, offer, need = found[:3].astype(np.int64)
    material = plant.offers.material[offer]
    frame = pd.DataFrame(
        {
            "Order by": plant.dates(day),
            **outcome.naming(material),
            "Supplier": plant.offers.supplier[offer],
            "Lead time": plant.offers.lead_time[offer],
            "Need date": plant.dates(need),
            "Quantity": found[3],
            **outcome.unit(material),
        }
    )
    return ReportTable(
        "Order beyond the horizon",
        "Requirements after the last day that this plan does not cover, and whose cheapest offer "
        "must be ordered before then. Raise Days to plan them.",
        frame,
        {"Lead time": Kind.WHOLE},
        "No requirement after the last day has to be ordered before it.",
        key_columns=2,
    )


def _supplies(outcome: Outcome) -> dict[int, list[Supply]]:
    """By material: what the plan leaves for the days after the last. A backlog is negative."""
    plant, lots, orders = outcome.plant, outcome.plant.lots, outcome.orders
    supplies: dict[int, list[Supply]] = defaultdict(list)
    undated = outcome.balance[:, -1].copy()
    for fate in outcome.stock.lot_fates:
        if lots.expiry[fate.lot] >= plant.days:
            left, material = fate.at_home + fate.in_main, lots.material[fate.lot]
            supplies[material].append((0, lots.expiry[fate.lot], left))
            undated[material] -= left
    for material, left in enumerate(undated.tolist()):
        supplies[material].append((0, NEVER, left))
    for lot in np.flatnonzero(lots.usable & (lots.release >= plant.days)).tolist():
        supply = lots.release[lot], lots.expiry[lot], lots.quantity[lot]
        supplies[lots.material[lot]].append(supply)
    late = orders[plant.release(orders) >= plant.days]
    for offer, day, size in zip(late.offer, plant.release(late), plant.quantity(late), strict=True):
        supplies[plant.offers.material[offer]].append((day, NEVER, size))
    return supplies


def _uncovered(
    needs: dict[int, float], supplies: list[Supply], noise: float
) -> Iterator[tuple[int, float]]:
    """Each day's net requirement."""
    shelf, waiting = Shelf(), sorted(supplies, reverse=True)
    for day in sorted(needs):
        while waiting and waiting[-1][0] <= day:
            _, expiry, quantity = waiting.pop()
            shelf.put((expiry, 0), max(quantity, 0))
            shelf.draw(max(-quantity, 0))
        shelf.write_off(day - 1)
        shelf.draw(needs[day])
        missing = min(shelf.owed, needs[day])
        shelf.owed -= missing
        if missing > noise:
            yield day, missing


def _last_orders(plant: Plant, material: int, needs: list[int]) -> Iterator[tuple[int, int, int]]:
    """The last order day, the offer and the need day, for those that cannot wait.

    As in plain MRP, the offer is the cheapest that is in time, or else the fastest.
    """
    offers, stores = plant.offers, plant.materials.may_store[material]
    own = np.flatnonzero((offers.material == material) & offers.approved & stores.any())
    own = own[np.argsort(offers.batch_price[own] / offers.batch_size[own], kind="stable")]
    wait, fastest = plant.materials.release_days[material], (NEVER, 0, 0)
    for offer in own.tolist():
        lead_time, days = offers.lead_time[offer], np.flatnonzero(plant.can_order[offer])
        usable = plant.calendar.next_open[stores][:, days + lead_time].min(axis=0) + wait
        if len(days):
            fastest = min(fastest, (usable[0], days[0], offer))
        too_late = []
        for need in needs:
            latest = min(need - wait - lead_time, offers.valid_until[offer])
            if latest >= max(plant.days, offers.valid_from[offer]):
                continue
            if in_time := np.searchsorted(usable, need, "right"):
                yield days[in_time - 1], offer, need
            else:
                too_late.append(need)
        needs = too_late
    if fastest[0] < NEVER:
        yield from ((*fastest[1:], need) for need in needs)
