"""The plan in a few numbers: money apart from penalties, and what it saves against plain MRP."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from solvers.core.plan import Evaluation, round_significant
from solvers.core.report import Figure
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.shortages import Shortages
from solvers.models.replenishment.analysis.report.today import first_working_day
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.axes import TOTAL
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.reference.mrp import plain_mrp

MONEY, SAVING, WORK = "Money and penalties", "Against plain MRP", "The work"

_mrp_scores: WeakKeyDictionary[Plant, Evaluation] = WeakKeyDictionary()


def figures(plan: SimulatedPlan, shortages: Shortages, rows_at_risk: int) -> tuple[Figure, ...]:
    """All the key figures of a plan, in the order of their sections."""
    return (
        *_money_figures(plan, shortages),
        *_saving_figures(plan),
        *_workload_figures(plan, rows_at_risk),
    )


def _money_figure(
    plant: Plant, section: str, label: str, value: float, help: str, top: bool
) -> Figure:
    """A figure in the plant's currency. `top` makes it a headline."""
    return Figure(label, round_significant(value), Kind.MONEY, plant.currency, help, section, top)


def _money_figures(plan: SimulatedPlan, shortages: Shortages) -> list[Figure]:
    """The money to be paid, the penalties, and the unavoidable and the chosen shortage."""
    plant, penalty = plan.plant, plan.plant.tables.shortage_penalty
    paid, penalties = (
        plan.values @ plant.axes.paid,
        plan.values @ (plant.axes.in_total - plant.axes.paid),
    )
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
    return [_money_figure(plant, MONEY, *line) for line in lines]


def _saving_figures(plan: SimulatedPlan) -> list[Figure]:
    """What the plan saves against plain MRP, in all and in money to be paid."""
    plant = plan.plant
    if plant not in _mrp_scores:
        _mrp_scores[plant] = evaluate(plant, plain_mrp(plant))
    mrp = _mrp_scores[plant]
    saved = np.subtract(mrp.values, [round_significant(value) for value in plan.values])
    in_all, paid = saved @ plant.axes.in_total, saved @ plant.axes.paid
    help = "Its total cost less this plan's."
    if broken := sorted({breach.rule for breach in mrp.broken_rules}):
        help += f" Plain MRP cannot be carried out here: it breaks {', '.join(broken)}."
    paid_help = "The part of the saving that is not penalties."
    lines = [
        _money_figure(plant, SAVING, "Saving against plain MRP", in_all, help, True),
        _money_figure(plant, SAVING, "Saving in money to be paid", paid, paid_help, False),
    ]
    if mrp.values[TOTAL]:
        share, help = float(in_all / mrp.values[TOTAL]), "Of plain MRP's total cost."
        lines.append(Figure("Share saved", share, Kind.SHARE, help=help, section=SAVING))
    return lines


def _workload_figures(plan: SimulatedPlan, rows_at_risk: int) -> list[Figure]:
    """The counts of orders, write-offs, batches at risk and trucks."""
    plant, trucks = plan.plant, plan.stock.trucks.sum(axis=1)
    today = np.count_nonzero(plan.orders.day == first_working_day(plant))
    lines: list[tuple[str, Any, str, bool]] = [
        ("Orders today", today, "To place on the first working day.", True),
        ("Orders", len(plan.orders), "Over the whole plan.", False),
        ("Lots written off", np.count_nonzero(plan.lost), "In whole or in part.", False),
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
