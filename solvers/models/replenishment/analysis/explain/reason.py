"""Why a plan has one order: what it serves, when it is needed, and what else would cost."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from solvers.core.insight import Explanation
from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.explain import alternatives as other
from solvers.models.replenishment.analysis.explain.alternatives import CENT, Alternative
from solvers.models.replenishment.analysis.explain.pegging import served_by
from solvers.models.replenishment.analysis.explain.terms import TermSentences
from solvers.models.replenishment.analysis.report.need_days import need_days
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, supplier_label
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.draws import days_late
from solvers.models.replenishment.problem.expectation import Expectation
from solvers.models.replenishment.problem.lateness import later_than
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant
from solvers.models.replenishment.problem.simulate import simulate

NOTICEABLE = 0.01
"""A rise in the chance of being short that is worth a sentence."""


def reason(plant: Plant, schedule: Schedule, row: int) -> Explanation:
    """Explain the order at position `row` of the report's Orders."""
    plan = SimulatedPlan(plant, schedule, with_tail=True)
    orders, found = plan.orders, other.alternatives(plan, row)
    offer = orders.offer[row]
    material, materials = plant.offers.material[offer], plant.materials
    name = f"{materials.code[material]} {materials.description[material] or ''}".strip()
    quantity = f"{amount(plant.quantity(orders)[row])} {materials.unit[material] or ''}".strip()
    subject = (
        f"{quantity} of {name} from {supplier_label(plant, offer)}, "
        f"ordered on {day_name(plant.start + orders.day[row])}"
    )
    sentences = (
        _slack_sentence(plan, row),
        *_lateness_sentences(plan, row),
        *_risk_sentences(plan, row),
        *TermSentences(plan, row, found),
        _next_supplier_sentence(plant, found),
        _next_day_sentence(plant, found),
    )
    return Explanation(
        subject,
        " ".join(sentences),
        (_needs_served_table(plan, row), _alternatives_table(plan, found)),
    )


def _slack_sentence(plan: SimulatedPlan, row: int) -> str:
    """A sentence on when an order can be used, and how early or late that is for its need."""
    plant, need = plan.plant, int(need_days(plan)[row])
    release = int(timing.releases(plant, plan.orders)[row])
    ready = f"It can be used from {day_name(plant.start + release)}"
    if need >= NEVER:
        return f"{ready}. Without it, no day of the plan would be short."
    slack = counted(abs(need - release), "day")
    spare = f"{slack} to spare" if need >= release else f"so it is {slack} late"
    return f"{ready}, and is needed on {day_name(plant.start + need)}: {spare}."


def _lateness_sentences(plan: SimulatedPlan, row: int) -> Iterator[str]:
    """Where Receipts count, how often such an order is late, and how long it may then take."""
    plant, offer = plan.plant, plan.orders.offer[row : row + 1]
    if not plant.rolling or plant.record is None:
        return
    chance = later_than(plant.lateness, offer, np.zeros((1, 1))).item()
    if (rare := days_late(plant, offer, np.array(0.95)).item()) > 0:
        days = counted(rare, "working day" if plant.offers.in_working_days[offer] else "day")
        yield f"Its chance of being late is {chance:.0%}, and one in twenty is {days} late or more."


def _risk_sentences(plan: SimulatedPlan, row: int) -> Iterator[str]:
    """Under rolling planning, what the order does for its material's chance of being short."""
    plant, orders = plan.plant, plan.orders
    if not plant.rolling:
        return
    material, rest = plant.material_of(orders)[row], orders[np.arange(len(orders)) != row]
    without = simulate(plant, Schedule(rest, other.transfers_for(plan, rest)))
    now, then = (each.chance_of_backlog[material] for each in (plan.expected, Expectation(without)))
    noticed = np.flatnonzero((then - now >= NOTICEABLE) & (plant.requirement[material] > 0))
    if len(noticed) and without.short[material, MAIN, day := noticed[0]] == 0:
        yield (
            f"It guards against late deliveries or higher use: without it, the chance of being "
            f"short on {day_name(plant.start + day)} would rise from {now[day]:.1%} to "
            f"{then[day]:.1%}."
        )


def _next_supplier_sentence(plant: Plant, found: Sequence[Alternative]) -> str:
    """A sentence on what the best other supplier would cost, or that there is none."""
    rivals = [each for each in found if each.kind == other.SUPPLIER]
    if not rivals:
        return "No other supplier can take this order."
    supplier = supplier_label(plant, rivals[0].order.offer[0])
    return f"The next best supplier, {supplier}, {rivals[0].effect(plant)}."


def _next_day_sentence(plant: Plant, found: Sequence[Alternative]) -> str:
    """A sentence on what the best other order date would cost, or that there is none."""
    moves = (other.EARLIER, other.LATER, other.JUST_IN_TIME, other.JOINED)
    days = [each for each in found if each.kind in moves]
    if not days:
        return "It can be ordered on no other day."
    day = day_name(plant.start + days[0].order.day[0])
    return f"The next best day, {day}, {days[0].effect(plant)}."


def _needs_served_table(plan: SimulatedPlan, row: int) -> ReportTable:
    """The table of the needs that one order serves, and of what stays in stock."""
    plant, needs = plan.plant, plan.plant.needs
    entries, taken = served_by(plan, row)
    made = needs.production_row[entries]
    rows = [
        (date, needs.products[at], needs.batches[at], whole, part)
        if at >= 0
        else (date, f"A row of {needs.origin(entry)[0]}", np.nan, whole, part)
        for entry, date, at, whole, part in zip(
            entries,
            plant.dates(needs.day[entries]),
            made,
            needs.quantity[entries],
            taken,
            strict=True,
        )
    ]
    material, lost = plant.material_of(plan.orders)[row], plan.order_losses[row]
    expiry = plan.stock.deliveries.expiry[len(plant.lots.quantity) + row]
    if lost:
        rows.append((plant.dates(expiry), "Expires unused", np.nan, np.nan, lost))
    left = plant.quantity(plan.orders)[row] - taken.sum() - lost
    if left > plant.tolerance[material]:
        rows.append((np.datetime64("NaT", "s"), "Stays in stock", np.nan, np.nan, left))
    frame = pd.DataFrame(rows, columns=["Date", "For", "Batches", "Needed", "From this order"])
    help = f"Supplies are used in the order that they {'expire' if expiry < NEVER else 'come'}."
    return ReportTable("What it serves", help, frame)


def _alternatives_table(plan: SimulatedPlan, found: Sequence[Alternative]) -> ReportTable:
    """The table of what each alternative would add to the cost, and which rules it breaks."""
    plant = plan.plant
    rows = []
    for each in found:
        order, (name, most) = each.order, max(each.parts.items(), key=lambda part: abs(part[1]))
        row = {"Instead": each.kind, "Extra cost": each.extra}
        if abs(most) >= CENT:
            row["Mostly"] = f"{'More' if most > 0 else 'Less'} {name.lower()}"
        if len(order):
            supplier = plan.supplier_columns(plant.offers.supplier[order.offer])
            row |= {name: cells[0] for name, cells in supplier.items()}
            row["Order date"] = plant.dates(order.day)[0]
            row["Arrival date"] = plant.dates(timing.arrivals(plant, order))[0]
            row["Quantity"] = plant.quantity(order)[0]
        rows.append(row | {"Breaks": ", ".join(each.broken)})
    naming = plan.supplier_columns(plant.suppliers.code[:0])
    columns = ["Instead", *naming, "Order date", "Arrival date", "Quantity", "Extra cost"]
    frame = pd.DataFrame(rows, columns=[*columns, "Mostly", "Breaks"])
    cost = plant.axes[plant.axes.headline].objective.name.lower()
    help = f"The change in {cost}. The other orders stay, and trucks wait for what comes later."
    return ReportTable("What else would cost", help, frame, {"Extra cost": Kind.MONEY})
