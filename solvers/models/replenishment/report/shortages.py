"""Which part of a backlog no plan could avoid, and which production rows wait for it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.data import NEVER, Plant
from solvers.models.replenishment.deliveries import Deliveries
from solvers.models.replenishment.reach import next_truck, usable_from
from solvers.models.replenishment.report.outcome import Outcome, first_day
from solvers.models.replenishment.shelf import Shelf


class Shortages:
    """The backlog [material, day] in its two parts."""

    def __init__(self, outcome: Outcome) -> None:
        plant, backlog = outcome.plant, outcome.backlog
        short = np.flatnonzero(backlog.any(axis=1))
        offers = np.flatnonzero(np.isin(plant.offers.material, short))
        could_come = _most_that_could_be_bought(plant, offers)
        self.first_delivery = first_day(could_come > 0)
        """[material]: when production could first draw a new order. Known for those short."""

        least = np.minimum(_least_backlog(plant, short, could_come), backlog)
        noise = plant.tolerance[:, None]
        self.chosen = np.where(backlog - least > noise, backlog - least, 0.0)
        self.unavoidable = np.where(least > noise, backlog - self.chosen, 0.0)


def _most_that_could_be_bought(plant: Plant, offers: np.ndarray) -> np.ndarray:
    """[material, day]: what would reach production, were these offers ordered to the limit."""
    material, usable = plant.offers.material[offers], usable_from(plant, offers).min(axis=1)
    most = plant.offers.maximum_batches[offers] * plant.offers.batch_size[offers]
    most = np.minimum(most, plant.requirement.sum(axis=1)[material])
    offer, day = np.nonzero(usable < NEVER)
    supply = np.zeros_like(plant.requirement)
    np.add.at(supply, (material[offer], usable[offer, day]), most[offer])
    return supply


def _least_backlog(plant: Plant, materials: np.ndarray, could_come: np.ndarray) -> np.ndarray:
    """[material, day], with everything on the first truck, and no limit on space or trucks."""
    sure = Deliveries.of(plant, plant.fixed.orders)
    material, quantity, expiry = sure.material, sure.quantity, sure.expiry
    reach = next_truck(plant)[sure.warehouse, np.minimum(sure.release, plant.days)]
    in_time = (reach < plant.days) & (reach <= expiry)
    lasting, perishing = in_time & (expiry >= plant.days), in_time & (expiry < plant.days)

    supply = could_come.copy()
    np.add.at(supply, (material[lasting], reach[lasting]), quantity[lasting])
    least = np.maximum(np.cumsum(plant.requirement - supply, axis=1), 0)
    for each in np.intersect1d(materials, material[perishing]).tolist():
        shelf, own = Shelf(), np.flatnonzero(perishing & (material == each)).tolist()
        for day in range(plant.days):
            shelf.put((NEVER, 0), supply[each, day])
            for lot in own:
                if reach[lot] == day:
                    shelf.put((expiry[lot], lot), quantity[lot])
            shelf.draw(plant.requirement[each, day])
            shelf.write_off(day)
            least[each, day] = shelf.owed
    return least


def rows_at_risk(outcome: Outcome) -> tuple[np.ndarray, np.ndarray]:
    """The entries of `Needs` from Production that lack material, and how far back each queues.

    The backlog is served first, then the day's Requirements, then Production from the top down.
    An entry's place is the quantity that must still come after its day before it is complete.
    """
    plant, needs = outcome.plant, outcome.plant.needs
    entry = np.flatnonzero((needs.production_row >= 0) & (needs.day < plant.days))
    entry = entry[outcome.backlog[needs.material[entry], needs.day[entry]] > 0]
    entry = entry[np.lexsort([-needs.production_row[entry], needs.day[entry]])]
    material, day, quantity = needs.material[entry], needs.day[entry], needs.quantity[entry]
    behind = pd.Series(quantity).groupby([material, day]).cumsum().to_numpy() - quantity
    place = outcome.backlog[material, day] - behind
    lacking = np.flatnonzero(np.minimum(place, quantity) > plant.tolerance[material])
    lacking = lacking[np.lexsort([needs.production_row[entry[lacking]], day[lacking]])]
    return entry[lacking], place[lacking]


def at_risk_table(outcome: Outcome, entry: np.ndarray, place: np.ndarray) -> ReportTable:
    plant, needs = outcome.plant, outcome.plant.needs
    material, day, row = needs.material[entry], needs.day[entry], needs.production_row[entry]
    served = np.maximum.accumulate(np.cumsum(plant.requirement, axis=1) - outcome.backlog, axis=1)
    target = served[material, day] + place - plant.tolerance[material]
    complete = np.full(len(entry), NEVER)
    for each in np.unique(material).tolist():
        complete[material == each] = np.searchsorted(served[each], target[material == each])
    complete[complete >= plant.days] = NEVER
    frame = pd.DataFrame(
        {
            "Date": plant.dates(day),
            "Product": needs.products[row],
            "Batches": needs.batches[row],
            **outcome.naming(material),
            "Needed": needs.quantity[entry],
            "Missing": np.minimum(place, needs.quantity[entry]),
            **outcome.unit(material),
            "Complete on": outcome.dates(complete),
            "Days late": np.where(complete < NEVER, complete - day, np.nan),
        }
    )
    return ReportTable(
        "Batches at risk",
        "Each production row that lacks a material on its day. Complete on is blank where the "
        "material does not come by the last day.",
        frame,
        {"Days late": Kind.WHOLE},
        "Every production row has its materials.",
        is_alert=True,
        key_columns=2,
    )
