"""Each offer's lateness, from its own receipts, its supplier's others, and the whole plant's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import ASSUMED, Problems
from solvers.core.wording import counted
from solvers.models.replenishment.learning.pooling import fit, recency
from solvers.models.replenishment.learning.receipts import MOST_DAYS_OFF, read_receipts
from solvers.models.replenishment.prepare.offers import offer_column
from solvers.models.replenishment.problem.lateness import KNOWN_DEVIATIONS
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.quantiles import Quantiles
from solvers.models.replenishment.schema.planning import is_rolling

COLUMN = "Lead time deviation"
HANDLING_DAYS = 5
"""Lateness grows in proportion to the lead time and so many days, since even the nearest supplier
can miss a day."""
SPELL_DAYS = 182
"""A supplier has good and bad spells of about this length."""
ONE_IN_TWENTY = 1.645


def with_receipts(book: Book, plant: Plant, problems: Problems) -> Plant:
    """The plant with its suppliers' record, and under rolling planning with what that teaches."""
    if not len(book.frames.get("Receipts", ())) or not len(plant.offers.material):
        return plant
    if not len(rows := read_receipts(book, plant, problems)):
        return plant
    plant = replace(plant, record=_record(rows))
    if not is_rolling(book):
        return plant
    offers = plant.offers
    is_blank = np.isnan(offer_column(book, offers, COLUMN, np.nan))
    learned = _learned_lateness(plant, rows)
    table = np.where(is_blank[:, None], learned.table, plant.lateness.table)
    deviation = np.where(is_blank, _like_deviation(learned), offers.lead_time_deviation)
    plant = replace(
        plant, lateness=Quantiles(table), offers=replace(offers, lead_time_deviation=deviation)
    )
    _list_assumptions(book, plant, is_blank, problems)
    return plant


def _record(rows: pd.DataFrame) -> pd.DataFrame:
    """`Plant.record`."""
    sums = {
        "rows": 1,
        "promised": rows["due"] - rows["ordered"],
        "taken": rows["received"] - rows["ordered"],
        "on_time": rows["overdue"] <= 0,
        "overdue": rows["overdue"],
    }
    late = rows["late"].mask(sums["on_time"], rows["late"].clip(upper=0))
    offers = rows.assign(**sums, late=late, early=rows["late"]).groupby(["seller", "material"])
    return offers[[*sums]].sum().assign(least=offers["early"].min(), most=offers["late"].max())


def _learned_lateness(plant: Plant, rows: pd.DataFrame) -> Quantiles:
    """For every offer. Those of one supplier, material and lead time are taken to be alike."""
    offers, count = plant.offers, len(plant.offers.material)
    keys = ["seller", "material", "lead_time"]
    known = pd.DataFrame(np.c_[offers.seller, offers.material, offers.lead_time], columns=keys)
    both = pd.concat([known, rows[keys]], ignore_index=True)
    # A material that is no longer bought has no lead time, only what each order was promised.
    both["lead_time"] *= np.r_[np.ones(count, bool), rows["offer"] >= 0]
    group = both.groupby(keys).ngroup().to_numpy()
    seller = both["seller"].groupby(group).first().to_numpy()

    lead_time, late = rows["lead_time"].to_numpy(), rows["late"].to_numpy()
    values = np.log1p(np.maximum(late, -lead_time) / (lead_time + HANDLING_DAYS))
    weights = rows["weight"].to_numpy() * recency(rows["received"].to_numpy())
    spell = rows.groupby(["seller", -rows["received"] // SPELL_DAYS]).ngroup().to_numpy()
    parents = seller, np.zeros(len(plant.suppliers.code), np.int64)
    relative = fit(values, weights, group[count:], parents, spell).quantiles[group[:count]]
    lead_time = offers.lead_time[:, None]
    days = np.expm1(np.minimum(relative, 10)) * (lead_time + HANDLING_DAYS)
    days = np.clip(days, -lead_time, MOST_DAYS_OFF)
    return Quantiles(days * np.rint(days).any(axis=1, keepdims=True))


def _like_deviation(lateness: Quantiles) -> np.ndarray:
    """[offer]: the deviation of a normal distribution that is as often rather late, or as wide."""
    every = np.arange(len(lateness.table))
    like = np.maximum(lateness.at(every, KNOWN_DEVIATIONS) / KNOWN_DEVIATIONS, lateness.deviation)
    return np.asarray(np.maximum(like, 0.1) * lateness.table.any(axis=1))


def _list_assumptions(book: Book, plant: Plant, is_blank: np.ndarray, problems: Problems) -> None:
    """Note what was learned of each offer that can be ordered, and where a typed value wins."""
    assert plant.record is not None
    offers, rows = plant.offers, plant.record["rows"]
    own = rows.reindex([*zip(offers.seller, offers.material, strict=True)], fill_value=0).to_numpy()
    of_seller = rows.groupby("seller").sum().reindex(offers.seller, fill_value=0).to_numpy()
    in_force = offers.approved & (offers.valid_until >= 0)
    shown = np.flatnonzero(is_blank & in_force)
    late = np.rint(plant.lateness.at(shown[:, None], np.array([0, ONE_IN_TWENTY])))
    taken = (offers.lead_time[shown, None] + late).astype(int)
    for offer, (usual, rare) in zip(shown.tolist(), taken.tolist(), strict=True):
        source = f"the plant's {counted(rows.sum(), 'row')}"
        if own[offer]:
            source = f"its {counted(own[offer], 'row')}"
        elif of_seller[offer]:
            source = f"the supplier's {counted(of_seller[offer], 'row')}"
        unit = "working day" if offers.in_working_days[offer] else "day"
        problems.note(
            book.place("Offers", int(offers.row[offer]), COLUMN),
            f"going by {source} in Receipts, {plant.materials.code[offers.material[offer]]} from "
            f"{offers.supplier[offer]} usually takes {counted(usual, unit)}, and at most {rare} in "
            f"19 cases of 20. Its lead time is {offers.lead_time[offer]}.",
            ASSUMED,
        )
    if len(typed := np.flatnonzero(~is_blank & in_force & (own > 0))):
        problems.note(
            book.place("Offers", int(offers.row[typed[0]]), COLUMN),
            f"a typed {COLUMN} counts in place of Receipts for {counted(len(typed), 'offer')}. "
            "Clear it to plan by how the deliveries really came.",
        )
