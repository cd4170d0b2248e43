"""Why a plan has one order: what it serves, when it is needed, and what else would cost."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solvers.core.insight import Explanation
from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.explain import alternatives as other
from solvers.models.replenishment.analysis.explain.alternatives import Alternative
from solvers.models.replenishment.analysis.report.plan_sheets import need_days
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import TOTAL
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import NEVER, Plant

CENT = 0.005


def reason(plant: Plant, schedule: Schedule, row: int) -> Explanation:
    """Explain the order at position `row` of the report's Orders."""
    plan = SimulatedPlan(plant, schedule)
    orders, found = plan.orders, other.alternatives(plan, row)
    offer = orders.offer[row]
    material, materials = plant.offers.material[offer], plant.materials
    name = f"{materials.code[material]} {materials.description[material] or ''}".strip()
    quantity = f"{amount(plant.quantity(orders)[row])} {materials.unit[material] or ''}".strip()
    subject = (
        f"{quantity} of {name} from {plant.offers.supplier[offer]}, "
        f"ordered on {day_name(plant.start + orders.day[row])}"
    )
    sentences = (
        _slack_sentence(plan, row),
        _next_supplier_sentence(plant, found),
        _next_day_sentence(plant, found),
    )
    return Explanation(
        subject,
        " ".join(sentences),
        (_needs_served_table(plan, row), _alternatives_table(plant, found)),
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


def _next_supplier_sentence(plant: Plant, found: Sequence[Alternative]) -> str:
    """A sentence on what the best other supplier would cost, or that there is none."""
    rivals = [each for each in found if each.kind == other.SUPPLIER]
    if not rivals:
        return "No other supplier can take this order."
    supplier = plant.offers.supplier[rivals[0].order.offer[0]]
    return f"The next best supplier, {supplier}, {_effect(plant, rivals[0])}."


def _next_day_sentence(plant: Plant, found: Sequence[Alternative]) -> str:
    """A sentence on what the best other order date would cost, or that there is none."""
    days = [each for each in found if each.kind in (other.EARLIER, other.LATER)]
    if not days:
        return "It can be ordered on no other day."
    day = day_name(plant.start + days[0].order.day[0])
    return f"The next best day, {day}, {_effect(plant, days[0])}."


def _effect(plant: Plant, alternative: Alternative) -> str:
    """Words for what an alternative changes, such as "would cost 12.00 EUR more"."""
    extra = alternative.extra[TOTAL]
    money = f"{abs(extra):,.2f} {plant.currency}".strip()
    words = "the same" if abs(extra) < CENT else f"{money} {'more' if extra > 0 else 'less'}"
    broken = f", and break the rule {alternative.broken[0]}" if alternative.broken else ""
    return f"would cost {words}{broken}"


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
    left = plant.quantity(plan.orders)[row] - taken.sum()
    if left > plant.tolerance[plant.offers.material[plan.orders.offer[row]]]:
        rows.append((np.datetime64("NaT", "s"), "Stays in stock", np.nan, np.nan, left))
    frame = pd.DataFrame(rows, columns=["Date", "For", "Batches", "Needed", "From this order"])
    return ReportTable("What it serves", "Supplies are used in the order that they come.", frame)


def served_by(plan: SimulatedPlan, order: int) -> tuple[np.ndarray, np.ndarray]:
    """The entries of `Needs` that take from one order, first in first out, and how much each takes.

    Needs past the horizon are among them.
    """
    plant, lots, needs = plan.plant, plan.plant.lots, plan.plant.needs
    supplies, own = plan.stock.deliveries, len(lots.quantity) + order
    material, quantity = supplies.material[own], supplies.quantity.copy()
    quantity[: len(lots.quantity)] = (lots.quantity - plan.lost) * lots.usable
    queue = np.flatnonzero(supplies.material == material)
    queue = queue[np.argsort(supplies.release[queue], kind="stable")]
    before = quantity[queue[: queue.tolist().index(own)]].sum()

    entries = np.flatnonzero((needs.material == material) & (needs.day >= 0))
    entries = entries[np.lexsort([needs.production_row[entries], needs.day[entries]])]
    covered = np.clip(np.cumsum(needs.quantity[entries]) - before, 0, quantity[own])
    taken = np.diff(covered, prepend=0.0)
    real = taken > plant.tolerance[material]
    return entries[real], taken[real]


def _alternatives_table(plant: Plant, found: Sequence[Alternative]) -> ReportTable:
    """The table of what each alternative would add to the cost, and which rules it breaks."""
    names, rows = [each.name for each in plant.objectives()], []
    for each in found:
        order, main = each.order, int(np.abs(each.extra * plant.axes.in_total).argmax())
        row = {"Instead": each.kind, "Extra cost": each.extra[TOTAL]}
        if abs(each.extra[main]) >= CENT:
            row["Mostly"] = f"{'More' if each.extra[main] > 0 else 'Less'} {names[main].lower()}"
        if len(order):
            row["Supplier"] = plant.offers.supplier[order.offer[0]]
            row["Order date"] = plant.dates(order.day)[0]
            row["Arrival date"] = plant.dates(timing.arrivals(plant, order))[0]
            row["Quantity"] = plant.quantity(order)[0]
        rows.append(row | {"Breaks": ", ".join(each.broken)})
    columns = ["Instead", "Supplier", "Order date", "Arrival date", "Quantity", "Extra cost"]
    frame = pd.DataFrame(rows, columns=[*columns, "Mostly", "Breaks"])
    help = "The change in total cost. The other orders stay, and trucks wait for what comes later."
    return ReportTable("What else would cost", help, frame, {"Extra cost": Kind.MONEY})
