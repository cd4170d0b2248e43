"""Which part of a backlog no plan could avoid, and which production rows wait for it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.possible_supply import PossibleSupply
from solvers.models.replenishment.analysis.report.significance import AT_STAKE, Trivia
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, without_noise
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import spells
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant
from solvers.models.replenishment.problem.simulate import carry_out


class Shortages:
    """The backlog [material, day] in its two parts."""

    def __init__(self, plan: SimulatedPlan) -> None:
        plant, backlog = plan.plant, plan.backlog
        short = np.flatnonzero(backlog.any(axis=1))
        offers = np.flatnonzero(np.isin(plant.offers.material, short))
        self.supply = supply = PossibleSupply(plant, offers)
        """Of the materials that are short."""

        least = backlog.copy()
        if len(short):
            least[short] = np.minimum(_least_backlog(plant, supply, short), backlog[short])
        noise = plant.tolerance[:, None]
        self.chosen = np.where(backlog - least > noise, backlog - least, 0.0)
        self.unavoidable = np.where(least > noise, backlog - self.chosen, 0.0)

        self.is_trivial, trivia = np.zeros(backlog.shape, bool), Trivia(plant)
        """Marks the spells that are too small to tell of."""
        for material, first, end in spells(backlog > 0):
            spell = backlog[material, first:end]
            cost = spell.sum() * plant.tables.shortage_penalty[material]
            self.is_trivial[material, first:end] = trivia.includes(material, spell.max(), cost)


def _least_backlog(plant: Plant, supply: PossibleSupply, short: np.ndarray) -> np.ndarray:
    """[short material, day]: the backlog if everything took the first truck, with no limit on space
    or trucks, and all of `supply` came as well."""
    sure = Deliveries.of(plant, plant.fixed.orders)
    reach = np.append(timing.reach_day(plant, sure.warehouse, sure.release), supply.reach)
    expiry = np.append(sure.expiry, supply.lasts_until)
    reach = np.where(reach <= expiry, reach, NEVER)
    direct = Deliveries(
        np.append(sure.material, supply.material),
        np.full(len(reach), MAIN),
        np.append(sure.quantity, supply.quantity),
        reach,
        reach,
        expiry,
    )
    direct = direct[np.isin(direct.material, short)]
    direct = replace(direct, material=np.searchsorted(short, direct.material))
    no_trucks = np.zeros((len(short), 1, plant.days))
    usable, *_ = carry_out(direct, no_trucks, plant.requirement[short], plant.tolerance[short])
    return np.asarray(np.maximum(-usable[:, MAIN], 0))


def rows_at_risk(plan: SimulatedPlan, shortages: Shortages) -> tuple[np.ndarray, np.ndarray]:
    """The entries of `Needs` from Production that lack material, and how far back each queues.

    The backlog is served first, then the day's Requirements, then Production from the top down.
    An entry's place is the quantity that must still come after its day before it is complete.
    """
    plant, needs = plan.plant, plan.plant.needs
    entry = np.flatnonzero((needs.production_row >= 0) & (needs.day < plant.days))
    is_short = (plan.backlog > 0) & ~shortages.is_trivial
    entry = entry[is_short[needs.material[entry], needs.day[entry]]]
    entry = entry[np.lexsort([-needs.production_row[entry], needs.day[entry]])]
    material, day, quantity = needs.material[entry], needs.day[entry], needs.quantity[entry]
    behind = pd.Series(quantity).groupby([material, day]).cumsum().to_numpy() - quantity
    place = plan.backlog[material, day] - behind
    lacking = np.flatnonzero(np.minimum(place, quantity) > plant.tolerance[material])
    lacking = lacking[np.lexsort([needs.production_row[entry[lacking]], day[lacking]])]
    return entry[lacking], place[lacking]


def at_risk_table(plan: SimulatedPlan, entry: np.ndarray, place: np.ndarray) -> ReportTable:
    """The table Batches at risk, from what `rows_at_risk` returns."""
    plant, needs = plan.plant, plan.plant.needs
    material, day, row = needs.material[entry], needs.day[entry], needs.production_row[entry]
    whole = plan.whole
    served = np.maximum.accumulate(whole.plant.requirement.cumsum(axis=1) - whole.backlog, axis=1)
    target = served[material, day] + place - plant.tolerance[material]
    complete = np.full(len(entry), NEVER)
    for each in np.unique(material).tolist():
        complete[material == each] = np.searchsorted(served[each], target[material == each])
    complete[complete >= whole.plant.days] = NEVER
    missing = np.minimum(place, needs.quantity[entry])
    waits = np.where(complete < NEVER, complete, plant.days) - day
    frame = pd.DataFrame(
        {
            "Date": plant.dates(day),
            "Product": needs.products[row],
            "Batches": needs.batches[row],
            **plan.material_columns(material),
            "Needed": needs.quantity[entry],
            "Missing": without_noise(missing),
            **plan.unit_column(material),
            "Complete on": plan.dates(complete),
            "Days late": np.where(complete < NEVER, complete - day, np.nan),
            AT_STAKE: missing * waits * plant.tables.shortage_penalty[material],
        }
    )
    return ReportTable(
        "Batches at risk",
        "Each production row that lacks a material on its day, with the most money first. At "
        "stake is Missing × Shortage penalty × the days that it waits. Complete on is blank where "
        "the material does not come in this plan.",
        frame.sort_values(AT_STAKE, ascending=False, kind="stable", ignore_index=True),
        {"Days late": Kind.WHOLE, AT_STAKE: Kind.MONEY},
        "Every production row has its materials.",
        is_alert=True,
        key_columns=2,
    )
