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
from solvers.models.replenishment.problem.axes import TOTAL
from solvers.models.replenishment.problem.plant import NEVER
from solvers.models.replenishment.problem.sheets import order_marks

CHANCE, MEAN_COST = "Chance of shortage", SHORTAGE_RISK.axis.name
SERVICE = "Service level without planning again"
_KINDS = dict.fromkeys((CHANCE, "Chance late", SERVICE), Kind.SHARE) | {MEAN_COST: Kind.MONEY}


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
        *_service_figures(trial),
        Figure(CHANCE, chance, Kind.SHARE, "", CHANCE_OF_SHORTAGE.axis.help, "Risk", True),
        *(
            Figure(label, total[column], Kind.MONEY, currency, help, "Risk", True)
            for label, column, help in money
        ),
        Figure(MEAN_COST, risk, Kind.MONEY, currency, SHORTAGE_RISK.axis.help, "Risk"),
        Figure("Runs", trial.runs, Kind.WHOLE, "", "How often the plan was replayed.", "Risk"),
    )


def _service_figures(trial: StressTrial) -> list[Figure]:
    """Under rolling planning, the service level over the runs."""
    if not trial.sampler.rolling:
        return []
    days = trial.runs * trial.is_needed.sum()
    level = round_significant(trial.served_by_material.sum() / days) if days else 1.0
    help = (
        "Of the days on which a material is needed, the share that ended with no backlog. No run "
        "plans again, so errors pile up, and this is usually below the plan's own Service level."
    )
    return [Figure(SERVICE, level, Kind.SHARE, "", help, "Risk", True)]


def _when_empty(trial: StressTrial, otherwise: str) -> str:
    """The words for an empty table: `otherwise`, unless nothing in the plan is uncertain."""
    sampler, offer = trial.sampler, trial.plan.orders.offer
    late = sampler.plant.offers.lead_time_deviation[offer].any() or sampler.lot_delays.any()
    if late or sampler.demand_deviation.any():
        return otherwise
    return (
        "Nothing in this plan is uncertain. Enter Lead time deviation in Offers, or the setting "
        "Demand deviation. Under rolling planning, the sheets Receipts and Usage can give them."
    )


def _worst_first(short: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """The positions that were ever short, by falling cost and then by falling frequency."""
    order = np.lexsort([-short, -cost])
    return order[short[order] > 0]


def _orders_table(trial: StressTrial) -> ReportTable:
    """The table Orders at risk. An open order has no Order date, but its Reference."""
    plant, plan, lots = trial.sampler.plant, trial.plan, trial.sampler.plant.lots
    worst = _worst_first(trial.short_by_delivery, trial.cost_by_delivery)
    orders, came = plan.orders, plan.stock.deliveries[worst]
    naming = plan.material_columns(came.material)
    columns = {
        "Order date": plan.dates(np.append(np.full(len(lots.material), NEVER), orders.day)[worst]),
        "Material": naming.pop("Material"),
        **plan.supplier_columns(
            np.append(lots.supplier, plant.offers.supplier[orders.offer])[worst]
        ),
        CHANCE: trial.short_by_delivery[worst] / trial.runs,
        MEAN_COST: trial.cost_by_delivery[worst] / trial.runs,
        "Chance late": trial.late_by_delivery[worst] / trial.runs,
        **naming,
        "Arrival date": plant.dates(came.arrival),
        "Warehouse": plant.warehouses.name[came.warehouse],
        "Quantity": came.quantity,
    }
    if trial.sampler.rolling:
        columns["Reference"] = np.append(lots.label, order_marks(plant, orders)["Reference"])[worst]
    frame = pd.DataFrame(columns)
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
    if trial.sampler.rolling:
        days = trial.runs * trial.is_needed[worst].sum(axis=1)
        frame[SERVICE] = trial.served_by_material[worst] / days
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
