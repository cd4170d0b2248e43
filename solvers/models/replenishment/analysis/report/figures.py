"""The plan in a few numbers: money apart from penalties, and what it saves against plain MRP."""

from __future__ import annotations

from typing import Any

import numpy as np

from solvers.core.plan import round_significant
from solvers.core.report import Figure
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.avoidable import Comparison
from solvers.models.replenishment.analysis.report.purchase_orders import has_carriage
from solvers.models.replenishment.analysis.report.shortages import Shortages
from solvers.models.replenishment.analysis.report.today import first_working_day
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.ordering import money

MONEY, SAVING, WORK = "Money and penalties", "Against plain MRP", "The work"
BUYING, STOCK = "Buying", "What the stock is worth"


def figures(
    plan: SimulatedPlan, shortages: Shortages, comparison: Comparison, rows_at_risk: int
) -> tuple[Figure, ...]:
    """All the key figures of a plan, in the order of their sections."""
    return (
        *_money_figures(plan, shortages),
        *_saving_figures(comparison),
        *_buying_figures(plan),
        *_stock_value_figures(plan),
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
        ("Money to be paid", paid, "Goods, order costs, holding, transport and overflow.", True),
        ("Penalties", penalties, "For shortages and thin safety stock. Nobody is paid.", True),
        ("Unavoidable shortage", unavoidable, "Nothing could have come in time.", False),
        ("Chosen shortage", chosen, "The rest of the shortage cost.", False),
    )
    return [_money_figure(plant, MONEY, *line) for line in lines]


def _saving_figures(comparison: Comparison) -> list[Figure]:
    """What the plan saves of plain MRP's avoidable cost, in all and in money to be paid."""
    plant, mrp, saved = comparison.plant, comparison.mrp, comparison.saved
    help, mrp_help = "Its avoidable cost less this plan's.", "Lot for lot, with your safety stock."
    if plant.rolling:
        help = f"Its expected avoidable cost less this plan's, from {comparison.span}."
        mrp_help = (
            "With safety stock, safety time and days of supply worked out for each material from "
            "the same deviations and costs."
        )
    if broken := sorted(mrp.broken_rules):
        help += f" Plain MRP cannot be carried out here: it breaks {', '.join(broken)}."
    if left := comparison.not_counted:
        help += (
            f" It leaves out {money(left, plant.currency)} of stock that plain MRP has left over."
        )
    paid, theirs = saved @ comparison.own.is_paid - left, mrp.parts.sums.sum()
    lines = (
        ("Saving against plain MRP", comparison.saving, help, True),
        (
            "Saving in money to be paid",
            paid,
            "The part of the saving that is not penalties.",
            False,
        ),
        ("Avoidable cost of plain MRP", theirs, mrp_help, False),
    )
    shown = [_money_figure(plant, SAVING, *line) for line in lines]
    if theirs > 0:
        share, help = (
            round_significant(comparison.saving / theirs),
            "Of plain MRP's avoidable cost.",
        )
        shown.append(Figure("Share saved", share, Kind.SHARE, help=help, section=SAVING))
    return shown


def _buying_figures(plan: SimulatedPlan) -> list[Figure]:
    """The two parts of the order cost, and the suppliers' part of the transport cost."""
    placed = plan.purchase_orders
    lines = [
        ("Goods value", placed.goods_value, "Of the new orders, without fees or freight."),
        ("Cost of ordering", placed.order_costs, "The Order costs of purchase orders and lines."),
    ]
    if has_carriage(plan.plant):
        help = "The part of the transport cost that is not your own trucks."
        lines.append(("Freight and containers", placed.carriage, help))
    return [
        _money_figure(plan.plant, BUYING, label, money.sum(), help, False)
        for label, money, help in lines
    ]


def _stock_value_figures(plan: SimulatedPlan) -> list[Figure]:
    """The value of the stock, and of what expires, at each material's Unit cost."""
    unit_cost = plan.plant.tables.unit_cost
    by_day, lost = unit_cost @ plan.stock.in_stock, plan.stock.written_off.sum(axis=(1, 2))
    lines = (
        ("Mean stock value", by_day.mean(), "Closing stock at Unit cost, over the plan's days."),
        ("Last stock value", by_day[-1], "Closing stock at Unit cost, on the last day."),
        ("Value written off", unit_cost @ lost, "What expires, at Unit cost. It is no extra cost."),
    )
    return [_money_figure(plan.plant, STOCK, *line, False) for line in lines]


def _workload_figures(plan: SimulatedPlan, rows_at_risk: int) -> list[Figure]:
    """The counts of orders, write-offs, batches at risk and trucks."""
    plant, trucks = plan.plant, plan.stock.trucks.sum(axis=1)
    today = np.count_nonzero(plan.orders.day == first_working_day(plant))
    lost = np.count_nonzero(plan.lost) + np.count_nonzero(plan.order_losses)
    lines: list[tuple[str, Any, str, bool]] = [
        ("Orders today", today, "To place on the first working day.", True),
        ("Orders", len(plan.orders), "Over the whole plan.", False),
        ("Purchase orders", len(plan.purchase_orders), "One for each supplier and date.", False),
        ("Lots written off", lost, "In whole or in part, new purchases included.", False),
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
