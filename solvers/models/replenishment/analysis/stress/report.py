"""What the planner reads of a stress test."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import StudyContext
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.analysis.stress.trial import StressTrial, try_plan
from solvers.models.replenishment.declarations import CHANCE_OF_SHORTAGE, RUNS, SHORTAGE_RISK
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import TOTAL

CHANCE, MEAN_COST = "Chance of shortage", SHORTAGE_RISK.axis.name
_KINDS = {CHANCE: Kind.SHARE, "Chance late": Kind.SHARE, MEAN_COST: Kind.MONEY}


def stress_test(context: StudyContext) -> Report:
    """Run the study on the chosen plan, until it is done or stopped."""
    assert context.plan is not None
    runs = context.parameters[RUNS.name]
    sampler = ScenarioSampler(context.book, context.data, runs, context.options.seed)
    for trial in try_plan(sampler, context.plan.decisions):
        context.progress(trial.runs / runs, f"Run {trial.runs:,} of {runs:,}")
        if context.stop.is_set():
            break
    return report(trial)


def report(trial: StressTrial) -> Report:
    """The figures, tables and charts of the runs so far."""
    runs, own = np.array(trial.values), trial.plan.values
    costs = pd.DataFrame(
        {
            "As planned": own,
            "Mean": runs.mean(axis=0),
            "95th percentile": np.quantile(runs, 0.95, 0),
        }
    ).map(round_significant)
    figures = _figures(trial, costs.iloc[TOTAL])
    kinds = dict.fromkeys(map(str, costs.columns), Kind.MONEY)
    costs.insert(0, "Cost", [each.name for each in trial.plan.plant.objectives()])
    tables = (
        _orders_table(trial),
        _materials_table(trial),
        ReportTable("Costs", "Each cost as planned, and over the runs.", costs, kinds),
    )
    return Report(figures, tables, _charts(trial, runs[:, TOTAL], own[TOTAL]))


def _figures(trial: StressTrial, total: pd.Series) -> tuple[Figure, ...]:
    """The headline figures of risk. `total` is the row of the total cost in the table Costs."""
    chance, currency = trial.short_runs / trial.runs, trial.sampler.plant.currency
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


def _when_empty(trial: StressTrial, otherwise: str) -> str:
    """The words for an empty table: `otherwise`, unless nothing in the plan is uncertain."""
    plant, orders = trial.sampler.plant, trial.plan.orders
    if trial.sampler.demand_deviation or plant.offers.lead_time_deviation[orders.offer].any():
        return otherwise
    return (
        "Nothing in this plan is uncertain. Enter Lead time deviation in Offers, or the setting "
        "Demand deviation."
    )


def _worst_first(short: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """The positions that were ever short, by falling cost and then by falling frequency."""
    order = np.lexsort([-short, -cost])
    return order[short[order] > 0]


def _orders_table(trial: StressTrial) -> ReportTable:
    """The table Orders at risk."""
    plant, plan = trial.sampler.plant, trial.plan
    worst = _worst_first(trial.short_by_order, trial.cost_by_order)
    orders = plan.orders[worst]
    naming = plan.material_columns(plant.material_of(orders))
    frame = pd.DataFrame(
        {
            "Order date": plant.dates(orders.day),
            "Material": naming.pop("Material"),
            **plan.supplier_columns(plant.offers.supplier[orders.offer]),
            CHANCE: trial.short_by_order[worst] / trial.runs,
            MEAN_COST: trial.cost_by_order[worst] / trial.runs,
            "Chance late": trial.late_by_order[worst] / trial.runs,
            **naming,
            "Arrival date": plant.dates(timing.arrivals(plant, orders)),
            "Warehouse": plant.warehouses.name[orders.warehouse],
            "Quantity": plant.quantity(orders),
        }
    )
    help = "Their delay leaves production short. Risk is its mean cost."
    empty = _when_empty(trial, "No late order left production short in any run.")
    return ReportTable("Orders at risk", help, frame, _KINDS, empty, is_alert=True)


def _materials_table(trial: StressTrial) -> ReportTable:
    """The table Materials at risk."""
    worst = _worst_first(trial.short_by_material, trial.cost_by_material)
    frame = pd.DataFrame(
        {
            **trial.plan.material_columns(worst),
            CHANCE: trial.short_by_material[worst] / trial.runs,
            MEAN_COST: trial.cost_by_material[worst] / trial.runs,
        }
    )
    help = "Shortage beyond the plan's own, from late orders and from demand alike."
    empty = _when_empty(trial, "No run had a shortage beyond the plan's own.")
    return ReportTable("Materials at risk", help, frame, _KINDS, empty)


def _charts(trial: StressTrial, totals: np.ndarray, own: float) -> tuple[Chart, ...]:
    """Total cost by percentile beside the plan's `own`, and the chance of shortage by day."""
    plant, percent = trial.sampler.plant, np.arange(101)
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
