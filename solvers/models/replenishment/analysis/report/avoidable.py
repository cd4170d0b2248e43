"""What a plan's avoidable cost is made of, beside plain MRP's."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import day_name
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.axes import ORDER, TOTAL
from solvers.models.replenishment.problem.evaluate import daily_values, risk_costs
from solvers.models.replenishment.problem.expectation import Expectation
from solvers.models.replenishment.problem.leftover import leftover, useful_purchases, worth_keeping
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation, simulate
from solvers.models.replenishment.reference.mrp import PLAIN_MRP, plain_mrp
from solvers.models.replenishment.terms.catalogue import TERMS

DEARER, FEES = "Price above the lowest", "Cost of ordering"
EXPIRED, LEFTOVER = "Bought and written off", "Bought and left over"
THIS_PLAN = "This plan"


class AvoidableParts:
    """The parts add up to the evaluator's avoidable cost."""

    def __init__(self, simulation: Simulation, expected: Expectation | None = None) -> None:
        plant, orders, daily = (
            simulation.plant,
            simulation.schedule.orders,
            daily_values(simulation),
        )
        goods = spread([plant.days], [orders.day], plant.offers.goods_value(orders))
        at_lowest = plant.quantity(orders) * plant.lowest_price[plant.material_of(orders)]
        wasted, left = _waste(simulation)
        at_the_end = np.arange(plant.days) == plant.days - 1
        parts = [
            (DEARER, True, goods - spread([plant.days], [orders.day], at_lowest)),
            (FEES, True, daily[ORDER] - goods),
            (EXPIRED, True, (wasted - left) * at_the_end),
            (LEFTOVER, True, left * at_the_end),
        ]
        axes = [(at, each) for at, each in enumerate(plant.axes) if each.in_total]
        parts += [
            (each.objective.name, each.is_paid, daily[at]) for at, each in axes if at != ORDER
        ]
        if plant.rolling:
            risks = risk_costs(simulation, expected or Expectation(simulation)).sum(axis=1)
            parts += [
                (f"{each.objective.name} from deviations", each.is_paid, risk)
                for (_, each), risk in zip(axes, risks, strict=False)
            ]
        self.names = [name for name, _, _ in parts]
        self.is_paid = np.array([is_paid for _, is_paid, _ in parts])
        by_day = np.array([amounts for _, _, amounts in parts])
        # Differences of large sums leave crumbs.
        self.by_day = np.where(np.abs(by_day) > 1e-12 * daily[TOTAL].sum(), by_day, 0.0)
        """[part, day]. Waste counts on the very last day."""
        self.sums = self.by_day.sum(axis=1)


def _waste(simulation: Simulation) -> tuple[float, float]:
    """The lowest price of what is bought and never used, and the part that is still there."""
    plant, orders = simulation.plant, simulation.schedule.orders
    bought = np.bincount(plant.material_of(orders), plant.quantity(orders), plant.shape[0])
    wasted = bought - useful_purchases(simulation)
    left = np.clip(leftover(simulation) - worth_keeping(plant), 0, np.maximum(wasted, 0))
    return float(plant.lowest_price @ wasted), float(plant.lowest_price @ left)


class Mrp:
    """Plain MRP's figures, which are the same for every plan of a plant."""

    def __init__(self, plant: Plant) -> None:
        simulation = simulate(plant, plain_mrp(plant))
        self.parts = AvoidableParts(simulation)
        self.broken_rules = {breach.rule for term in TERMS for breach in term.broken(simulation)}


_mrp: WeakKeyDictionary[Plant, Mrp] = WeakKeyDictionary()


def mrp_figures(plant: Plant) -> Mrp:
    if plant not in _mrp:
        _mrp[plant] = Mrp(plant)
    return _mrp[plant]


class Comparison:
    def __init__(self, plan: SimulatedPlan) -> None:
        plant = self.plant = plan.whole.plant
        self.own = AvoidableParts(plan.whole.stock, plan.expected if plant.rolling else None)
        self.mrp = mrp_figures(plant)
        own, theirs = self.own.sums, self.mrp.parts.sums
        self.saved = np.where(np.isclose(own, theirs, rtol=1e-10, atol=0), 0.0, theirs - own)
        """[part]"""
        left = self.saved[self.own.names.index(LEFTOVER)]
        self.not_counted = float(max(min(left, self.saved.sum()), 0))
        """What plain MRP has more of at the end. The plant goes on after its last known requirement
        and may well use that, so it is never claimed as a saving."""
        self.saving = float(self.saved.sum()) - self.not_counted

    @property
    def span(self) -> str:
        """Words for the days that are costed."""
        return f"{day_name(self.plant.start)} to {day_name(self.plant.start + self.plant.days - 1)}"


def avoidable_table(comparison: Comparison) -> ReportTable:
    """The table Avoidable cost: each part that either plan has, and their sum."""
    plant, own, theirs = comparison.plant, comparison.own, comparison.mrp.parts
    columns = {THIS_PLAN: own.sums, PLAIN_MRP: theirs.sums, "Saving": comparison.saved}
    help = (
        f"All costs from {comparison.span}, but for the lowest price of the goods that get used. "
        "Left over is what no requirement in the workbook uses."
    )
    if plant.horizon < plant.days:
        columns["This plan until the last day"] = own.by_day[:, : plant.horizon].sum(axis=1)
        columns["This plan after it"] = own.by_day[:, plant.horizon :].sum(axis=1)
        last = day_name(plant.start + plant.horizon - 1)
        help += f" Orders placed after the last day, {last}, are costed and not listed."
    if plant.rolling:
        help += " Costs from deviations are what late deliveries and uncertain use add on average."
    frame = pd.DataFrame(columns, index=own.names)[(own.sums != 0) | (theirs.sums != 0)]
    frame.loc["Avoidable cost"] = frame.sum()
    if comparison.not_counted:
        frame.loc["Less plain MRP's extra leftover", "Saving"] = -comparison.not_counted
        frame.loc["Saving against plain MRP", "Saving"] = comparison.saving
    frame = frame.map(round_significant, na_action="ignore").rename_axis("Part").reset_index()
    kinds = dict.fromkeys(columns, Kind.MONEY)
    return ReportTable("Avoidable cost", help, frame, kinds, key_columns=1)
