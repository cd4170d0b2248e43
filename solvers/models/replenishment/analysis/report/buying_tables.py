"""The purchase orders to place, and what they take of each budget."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.purchase_orders import (
    CONTAINERS,
    FREIGHT,
    MINIMUM,
    OWN_COST,
    buys_abroad,
    has_carriage,
)
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, without_noise
from solvers.models.replenishment.terms.budget import Budget

PURCHASE_ORDERS = "Purchase orders to place"
"""A sheet called just Purchase orders is read as Open orders, and planners paste in their own."""


def purchase_orders_table(plan: SimulatedPlan) -> ReportTable:
    """One row for each supplier and order date. A term that no supplier has gets no column."""
    plant, placed = plan.plant, plan.purchase_orders
    codes, abroad = plant.suppliers.code[placed.supplier], buys_abroad(plant)
    names = {"Order date": plant.dates(placed.day), **plan.supplier_columns(codes)}
    names |= {"Lines": placed.lines} | ({"Currency": placed.currency} if abroad else {})
    figures = _in_suppliers_money(plan) | _in_home_money(plan) | _against_the_terms(plan)
    frame = pd.DataFrame(names | {name: without_noise(each) for name, each in figures.items()})
    help = "One a supplier and date. Cost is the invoice plus Order costs"
    help += ", in home money as those are." if abroad else "."
    kinds = dict.fromkeys(figures, Kind.MONEY)
    kinds |= {"Lines": Kind.WHOLE, "Containers": Kind.WHOLE, "Container fill": Kind.SHARE}
    return ReportTable(
        PURCHASE_ORDERS,
        help,
        frame,
        kinds,
        "This plan orders nothing.",
        key_columns=2,
        stands_for=RowMatch("Orders"),
    )


def _in_suppliers_money(plan: SimulatedPlan) -> dict[str, np.ndarray]:
    """What the supplier invoices, in the purchase order's currency."""
    placed, terms = plan.purchase_orders, plan.plant.tables.resources
    columns = {"Goods value": placed.goods_value}
    if FREIGHT in terms:
        columns["Freight"] = placed.standing(FREIGHT).charge
    if CONTAINERS in terms:
        columns["Container cost"] = placed.standing(CONTAINERS).charge
    if has_carriage(plan.plant):
        columns["To pay"] = placed.goods_value + placed.carriage
    return {name: money / placed.rate for name, money in columns.items()}


def _in_home_money(plan: SimulatedPlan) -> dict[str, np.ndarray]:
    """The invoice in home money, the buyer's own costs, and what these come to."""
    plant, placed, columns = plan.plant, plan.purchase_orders, {}
    if buys_abroad(plant):
        columns["Goods in home money"] = placed.goods_value
        if has_carriage(plant):
            columns["To pay in home money"] = placed.goods_value + placed.carriage
    if OWN_COST in plant.tables.resources:
        columns["Own order cost"] = placed.standing(OWN_COST).charge
    if plant.tables.line_fee.any():
        columns["Order cost of lines"] = placed.line_fees
    return columns | {"Cost": placed.goods_value + placed.carriage + placed.order_costs}


def _against_the_terms(plan: SimulatedPlan) -> dict[str, np.ndarray]:
    """How far each is from its minimum and from free freight, and how full its containers are."""
    placed, terms, columns = plan.purchase_orders, plan.plant.tables.resources, {}
    if MINIMUM in terms:
        above = placed.goods_value - placed.standing(MINIMUM).minimum
        columns["Above minimum"] = above / placed.rate
    if FREIGHT in terms and np.isfinite(terms[FREIGHT].waived_from).any():
        freight = placed.standing(FREIGHT)
        lacking = np.where(freight.blocks > 0, freight.waived_from - freight.use, 0.0)
        can_be_free = np.isfinite(freight.waived_from)
        columns["Short of free freight"] = np.where(can_be_free, lacking / placed.rate, np.nan)
    if CONTAINERS in terms:
        boxes = placed.standing(CONTAINERS)
        columns["Containers"] = boxes.blocks
        columns["Container fill"] = boxes.use / (np.maximum(boxes.blocks, 1) * boxes.block_size)
    return columns


def budget_tables(plan: SimulatedPlan) -> list[ReportTable]:
    """The table Spend against budget, or none where no budget touches the plan's days."""
    plant, spans = plan.plant, []
    for resource in Budget().declared(plant).values():
        spent, limit = plan.stock.use(resource)[0], resource.limit[0]
        for first in np.unique(resource.period[np.isfinite(limit)]).tolist():
            last = np.flatnonzero(resource.period == first)[-1]
            spans.append((first, last, limit[first], spent[first]))
    if not spans:
        return []
    begins, ends, amount, used = np.array(sorted(spans)).T
    money = {"Amount": amount, "Spent": without_noise(used), "Left": without_noise(amount - used)}
    frame = pd.DataFrame({"From": plant.dates(begins), "To": plant.dates(ends), **money})
    frame["Share spent"] = used / np.where(amount > 0, amount, np.nan)
    help = (
        "The goods value of this plan's orders in each span of Budget, in home money. A span is "
        "cut to the plan's days, and keeps its whole Amount."
    )
    kinds = dict.fromkeys(money, Kind.MONEY) | {"Share spent": Kind.SHARE}
    return [ReportTable("Spend against budget", help, frame, kinds, key_columns=2)]
