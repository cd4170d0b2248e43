"""What the planner reads of a stress test."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.objectives import TOTAL, objectives
from solvers.models.replenishment.stress.study import CHANCE_OF_SHORTAGE, SHORTAGE_RISK
from solvers.models.replenishment.stress.trial import Trial

CHANCE, MEAN_COST = "Chance of shortage", SHORTAGE_RISK.axis.name
_KINDS = {CHANCE: Kind.SHARE, "Chance late": Kind.SHARE, MEAN_COST: Kind.MONEY}


def report(trial: Trial) -> Report:
    runs, own = np.array(trial.costs), trial.outcome.costs
    runs, own = np.column_stack([runs, runs.sum(axis=1)]), np.append(own, own.sum())
    costs = pd.DataFrame(
        {
            "As planned": own,
            "Mean": runs.mean(axis=0),
            "95th percentile": np.quantile(runs, 0.95, 0),
        }
    ).map(round_significant)
    figures = _figures(trial, costs.iloc[TOTAL])
    kinds = dict.fromkeys(map(str, costs.columns), Kind.MONEY)
    costs.insert(0, "Cost", [each.name for each in objectives("")])
    tables = (
        _orders_table(trial),
        _materials_table(trial),
        ReportTable("Costs", "Each cost as planned, and over the runs.", costs, kinds),
    )
    return Report(figures, tables, _charts(trial, runs[:, TOTAL], own[TOTAL]))


def _figures(trial: Trial, total: pd.Series) -> tuple[Figure, ...]:
    chance, currency = trial.short_runs / trial.runs, trial.luck.plant.currency
    risk = round_significant(trial.cost_by_material.sum() / trial.runs)
    money = (
        ("Total cost as planned", "As planned", "With nothing late, and demand as planned."),
        ("Mean total cost", "Mean", "Over all the runs, with penalties."),
        ("95th percentile of total cost", "95th percentile", "One run in twenty costs more."),
    )
    return (
        Figure(CHANCE, chance, Kind.SHARE, "", CHANCE_OF_SHORTAGE.axis.help, "Risk", True),
        *(
            Figure(label, total[column], Kind.MONEY, currency, help, "Risk", True)
            for label, column, help in money
        ),
        Figure(MEAN_COST, risk, Kind.MONEY, currency, SHORTAGE_RISK.axis.help, "Risk"),
        Figure("Runs", trial.runs, Kind.WHOLE, "", "How often the plan was replayed.", "Risk"),
    )


def _when_empty(trial: Trial, otherwise: str) -> str:
    plant, orders = trial.luck.plant, trial.outcome.orders
    if trial.luck.demand_deviation or plant.offers.lead_time_deviation[orders.offer].any():
        return otherwise
    return (
        "Nothing in this plan is uncertain. Enter Lead time deviation in Offers, or the setting "
        "Demand deviation."
    )


def _worst_first(short: np.ndarray, cost: np.ndarray) -> np.ndarray:
    order = np.lexsort([-short, -cost])
    return order[short[order] > 0]


def _orders_table(trial: Trial) -> ReportTable:
    plant, outcome = trial.luck.plant, trial.outcome
    worst = _worst_first(trial.short_by_order, trial.cost_by_order)
    orders = outcome.orders[worst]
    naming = outcome.naming(plant.offers.material[orders.offer])
    frame = pd.DataFrame(
        {
            "Order date": plant.dates(orders.day),
            "Material": naming.pop("Material"),
            "Supplier": plant.offers.supplier[orders.offer],
            CHANCE: trial.short_by_order[worst] / trial.runs,
            MEAN_COST: trial.cost_by_order[worst] / trial.runs,
            "Chance late": trial.late_by_order[worst] / trial.runs,
            **naming,
            "Arrival date": plant.dates(plant.arrival(orders)),
            "Warehouse": plant.warehouses.name[orders.warehouse],
            "Quantity": plant.quantity(orders),
        }
    )
    help = "Their delay leaves production short. Risk is its mean cost."
    empty = _when_empty(trial, "No late order left production short in any run.")
    return ReportTable("Orders at risk", help, frame, _KINDS, empty, is_alert=True)


def _materials_table(trial: Trial) -> ReportTable:
    worst = _worst_first(trial.short_by_material, trial.cost_by_material)
    frame = pd.DataFrame(
        {
            **trial.outcome.naming(worst),
            CHANCE: trial.short_by_material[worst] / trial.runs,
            MEAN_COST: trial.cost_by_material[worst] / trial.runs,
        }
    )
    help = "Shortage beyond the plan's own, from late orders and from demand alike."
    empty = _when_empty(trial, "No run had a shortage beyond the plan's own.")
    return ReportTable("Materials at risk", help, frame, _KINDS, empty)


def _charts(trial: Trial, totals: np.ndarray, own: float) -> tuple[Chart, ...]:
    plant, percent = trial.luck.plant, np.arange(101)
    x, total, planned = "Percentile of the runs", "Total cost", "As planned"
    spread = pd.DataFrame({x: percent, total: np.percentile(totals, percent), planned: own})
    days = pd.DataFrame(
        {"Date": plant.dates(np.arange(plant.days)), CHANCE: 100 * trial.short_by_day / trial.runs}
    )
    return (
        Chart(
            "Total cost by percentile",
            ChartKind.LINE,
            spread,
            x,
            (total,),
            plant.currency,
            (planned,),
        ),
        Chart("Shortage by day", ChartKind.BARS, days, "Date", (CHANCE,), "% of runs"),
    )
