"""The plan in a few numbers: money apart from penalties, and what it saves against plain MRP."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from solvers.core.plan import Evaluation, round_significant
from solvers.core.report import Figure
from solvers.core.schema import Kind
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.evaluate import evaluate
from solvers.models.replenishment.objectives import (
    BUFFER,
    HOLDING,
    ORDER,
    OVERFLOW,
    SHORTAGE,
    TOTAL,
    TRANSPORT,
)
from solvers.models.replenishment.plain_mrp import plain_mrp
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.report.shortages import Shortages
from solvers.models.replenishment.report.today import first_working_day

PAID, PENALTIES = [ORDER, HOLDING, TRANSPORT, OVERFLOW], [SHORTAGE, BUFFER]
MONEY, SAVING, WORK = "Money and penalties", "Against plain MRP", "The work"

_mrp_scores: WeakKeyDictionary[Plant, Evaluation] = WeakKeyDictionary()


def figures(outcome: Outcome, shortages: Shortages, rows_at_risk: int) -> tuple[Figure, ...]:
    return (*_money(outcome, shortages), *_saving(outcome), *_work(outcome, rows_at_risk))


def _sum(plant: Plant, section: str, label: str, value: float, help: str, top: bool) -> Figure:
    return Figure(label, round_significant(value), Kind.MONEY, plant.currency, help, section, top)


def _money(outcome: Outcome, shortages: Shortages) -> list[Figure]:
    plant, penalty = outcome.plant, outcome.plant.materials.shortage_penalty
    paid, penalties = outcome.costs[PAID].sum(), outcome.costs[PENALTIES].sum()
    unavoidable, chosen = (
        (penalty @ shortages.unavoidable).sum(),
        (penalty @ shortages.chosen).sum(),
    )
    lines = (
        ("Money to be paid", paid, "Orders, holding, transport and overflow.", True),
        ("Penalties", penalties, "For shortages and thin safety stock. Nobody is paid.", True),
        ("Unavoidable shortage", unavoidable, "Nothing could have come in time.", False),
        ("Chosen shortage", chosen, "The rest of the shortage cost.", False),
    )
    return [_sum(plant, MONEY, *line) for line in lines]


def _saving(outcome: Outcome) -> list[Figure]:
    plant = outcome.plant
    if plant not in _mrp_scores:
        _mrp_scores[plant] = evaluate(plant, plain_mrp(plant))
    mrp = _mrp_scores[plant]
    theirs = np.array(mrp.values[:TOTAL])
    saved = theirs - [round_significant(cost) for cost in outcome.costs]
    help = "Its total cost less this plan's."
    if broken := sorted({breach.rule for breach in mrp.broken_rules}):
        help += f" Plain MRP cannot be carried out here: it breaks {', '.join(broken)}."
    paid_help = "The part of the saving that is not penalties."
    lines = [
        _sum(plant, SAVING, "Saving against plain MRP", saved.sum(), help, True),
        _sum(plant, SAVING, "Saving in money to be paid", saved[PAID].sum(), paid_help, False),
    ]
    if theirs.any():
        share, help = float(saved.sum() / theirs.sum()), "Of plain MRP's total cost."
        lines.append(Figure("Share saved", share, Kind.SHARE, help=help, section=SAVING))
    return lines


def _work(outcome: Outcome, rows_at_risk: int) -> list[Figure]:
    plant, trucks = outcome.plant, outcome.stock.trucks.sum(axis=1)
    today = np.count_nonzero(outcome.orders.day == first_working_day(plant))
    lines: list[tuple[str, Any, str, bool]] = [
        ("Orders today", today, "To place on the first working day.", True),
        ("Orders", len(outcome.orders), "Over the whole plan.", False),
        ("Lots written off", np.count_nonzero(outcome.lost), "In whole or in part.", False),
    ]
    if len(plant.needs.products):
        lines.append(("Batches at risk", rows_at_risk, "Production rows that lack material.", True))
    if plant.shape[1] > 1:
        lines.append(("Trucks", trucks.sum(), "Trips to the main warehouse.", True))
    if not np.isnan(distance := plant.warehouses.distance).all():
        help = "One way, from the warehouses that have a Distance."
        lines.append(("Truck-kilometres", np.nansum(trucks * distance), help, False))
    return [
        Figure(label, float(value), Kind.WHOLE, "", help, WORK, headline)
        for label, value, help, headline in lines
    ]
