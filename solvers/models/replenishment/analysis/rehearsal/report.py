"""What a manager reads of a rehearsal."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.rehearsal.erp_settings import erp_settings
from solvers.models.replenishment.analysis.rehearsal.notes import notes
from solvers.models.replenishment.analysis.rehearsal.outcome import COSTS
from solvers.models.replenishment.analysis.rehearsal.results import (
    OURS,
    POLICIES,
    TUNED,
    WORKBOOK,
    Results,
)
from solvers.models.replenishment.analysis.rehearsal.tuning import CAUTIONS
from solvers.models.replenishment.analysis.rehearsal.verdict import NAMES, verdict

COST, SERVICE, STOCK = "Avoidable cost", "Service level", "Stock value"
MEASURES = {
    COST: ("avoidable_cost", Kind.MONEY, "Cost margin"),
    SERVICE: ("service_level", Kind.SHARE, "Service margin"),
    STOCK: ("stock_value", Kind.MONEY, "Stock margin"),
}
"""By its column: the attribute of an outcome, its kind, and the column of its margin."""
_KINDS = {column: kind for name, (_, kind, margin) in MEASURES.items() for column in (name, margin)}
MARGINS = [margin for _, _, margin in MEASURES.values()]
RIVALS = (TUNED, WORKBOOK)
DECIMALS = {Kind.MONEY: 2, Kind.SHARE: 4}
CURVE = "Stock against service"
BUFFERS = ("Smaller", "As compared", "Larger")
"""For each of CAUTIONS."""


def report(book: Book, results: Results) -> Report:
    """The verdict, figures, tables and charts of the runs that ended."""
    settings = erp_settings(results.setup, results.tuned.settings)
    words = verdict(book, results), tuple(notes(book, results))
    if not results.runs:
        return Report((), (settings,), (), *words)
    costs, curve = _costs_table(results), _curve_table(results)
    tables = (
        _policies_table(results),
        _differences_table(results),
        costs,
        curve,
        settings,
        _materials_table(results),
        _rules_table(results),
        _margins_table(results),
        _runs_table(results),
    )
    charts = tuple(_charts(results, costs.frame, curve.frame))
    return Report(tuple(_figures(results)), tables, charts, *words)


def _figures(results: Results) -> Iterator[Figure]:
    currency, setup = results.setup.plant.currency, results.setup
    for policy, cost in zip(POLICIES, results.values("avoidable_cost").mean(axis=1), strict=True):
        help = "Its mean avoidable cost in the weeks that count."
        yield Figure(
            policy, round(float(cost), DECIMALS[Kind.MONEY]), Kind.MONEY, currency, help, COST, True
        )
    for rival in RIVALS:
        more, ratio = results.difference("avoidable_cost", rival), results.cost_ratio(rival)
        name, margin = NAMES[rival], _margin_help(results)
        for label, value, kind, help in (
            ("Saving", -more.mean, Kind.MONEY, "Its cost less Stockfront's. Below 0, MRP wins."),
            ("Margin of the saving", more.margin, Kind.MONEY, margin),
            ("Cost ratio", ratio.mean, Kind.SHARE, "Stockfront's cost as a share of its cost."),
            ("Margin of the ratio", ratio.margin, Kind.SHARE, margin),
        ):
            if not np.isnan(value):
                unit, shown = currency * (kind is Kind.MONEY), round(value, DECIMALS[kind]) + 0.0
                yield Figure(f"{label} against {name}", shown, kind, unit, help, f"Against {name}")
    counts = [
        ("Weeks", setup.weeks, "Those that count, after the warm-up."),
        ("Runs", len(results.runs), f"Of {results.runs_wanted:,}."),
    ]
    if results.runs_on_cluster:
        help = "With those for the curve. Where a cluster is lost, this computer does the rest."
        counts.append(("Runs on the cluster", results.runs_on_cluster, help))
    for label, count, help in counts:
        yield Figure(label, count, Kind.WHOLE, "", help, "Rehearsal")


def _table(name: str, help: str, frame: pd.DataFrame, kinds: dict[str, Kind]) -> ReportTable:
    """A table with no more decimals than the runs can tell."""
    rounded = frame.round({column: DECIMALS[kind] for column, kind in kinds.items()})
    shown = {column: kind for column, kind in kinds.items() if column in frame}
    return ReportTable(name, help, rounded, shown, key_columns=1)


def _policies_table(results: Results) -> ReportTable:
    frame = pd.DataFrame({"Policy": POLICIES})
    for name, (key, _, margin) in MEASURES.items():
        frame[[name, margin]] = [results.estimate(each) for each in results.values(key)]
    frame["Purchase orders"] = results.values("purchase_orders").mean(axis=1).round().astype(int)
    help = "The means over the runs. The table Margins says how sure each one is."
    return _table("Policies", help, frame.drop(columns=MARGINS[1:]), _KINDS)


def _differences_table(results: Results) -> ReportTable:
    cost, service, stock = (
        np.array([results.difference(key, each) for each in RIVALS])
        for key, _, _ in MEASURES.values()
    )
    columns = {
        "Saving": (0 - cost[:, 0], Kind.MONEY),
        MARGINS[0]: (cost[:, 1], Kind.MONEY),
        "Service gained": (service[:, 0], Kind.SHARE),
        "Stock saved": (0 - stock[:, 0], Kind.MONEY),
    }
    frame = pd.DataFrame(
        {"Against": [POLICIES[each] for each in RIVALS]}
        | {name: values for name, (values, _) in columns.items()}
    )
    help = "What Stockfront gains, paired run by run. Below 0, that MRP does better."
    return _table("Differences", help, frame, {name: kind for name, (_, kind) in columns.items()})


def _margins_table(results: Results) -> ReportTable:
    against = [f"Difference from {NAMES[each]}" for each in RIVALS]
    frame = pd.DataFrame({"Margin of": [*POLICIES, *against]})
    for key, _, margin in MEASURES.values():
        estimates = [results.estimate(each) for each in results.values(key)]
        estimates += [results.difference(key, each) for each in RIVALS]
        frame[margin] = [each.margin for each in estimates]
    return _table("Margins", _margin_help(results), frame, _KINDS)


def _margin_help(results: Results) -> str:
    if results.setup.is_certain:
        return "Nothing is left to luck, so a margin is 0. It leaves out the search's own noise."
    return "With 95% confidence, a figure is within its margin of the mean of endless runs."


def _costs_table(results: Results) -> ReportTable:
    means = results.values("costs").mean(axis=1)
    parts = np.column_stack([means, means.sum(axis=1)])
    frame = pd.DataFrame({"Cost": [*COSTS, COST], **dict(zip(POLICIES, parts, strict=True))})
    help = "The parts of the avoidable cost. The lowest price of goods that get used is left out."
    return _table("Costs", help, frame, dict.fromkeys(POLICIES, Kind.MONEY))


def _curve_table(results: Results) -> ReportTable:
    """Over the runs that were played at every caution, so that all points share their draws."""
    played = results.outcomes
    runs = [run for run in results.runs if all((each, run) in played for each in CAUTIONS)]
    points = zip(BUFFERS, CAUTIONS, strict=True) if runs else [(BUFFERS[1], 1.0)]
    runs, rows = runs or list(results.runs), []
    for buffers, caution in points:
        for at, policy in enumerate(POLICIES):
            lived = [played[caution, run][at] for run in runs]
            means = {
                name: np.mean([getattr(each, key) for each in lived])
                for name, (key, _, _) in MEASURES.items()
            }
            rows.append((at, {"Policy": policy, "Buffers": buffers, **means}))
    frame = pd.DataFrame([row for _, row in sorted(rows, key=lambda pair: pair[0])])
    which = "all runs" if len(runs) == len(results.runs) else f"only {len(runs)} of the runs"
    help = f"What each policy does with smaller and with larger buffers, over {which}."
    return _table(CURVE, help, frame, _KINDS)


def _materials_table(results: Results) -> ReportTable:
    plant, days = results.setup.plant, results.values("need_days")[OURS, 0]
    rows = np.flatnonzero(days)
    service = 1 - results.values("missed_days").mean(axis=1)[:, rows] / days[rows]
    frame = pd.DataFrame(
        {
            "Material": plant.materials.code[rows],
            "Description": plant.materials.description[rows],
            **dict(zip(POLICIES, service, strict=True)),
        }
    ).sort_values(POLICIES[OURS], kind="stable", ignore_index=True)
    help = "Each material's service level under each policy, with Stockfront's lowest first."
    return _table("Service by material", help, frame, dict.fromkeys(POLICIES, Kind.SHARE))


def _rules_table(results: Results) -> ReportTable:
    rows, mended, broken = [], "Lines that the buyer changed", "Breaches"
    for policy, lived in zip(POLICIES, zip(*results.runs.values(), strict=True), strict=True):
        for rule in sorted({rule for each in lived for rule in each.mended + each.breaches}):
            counts = [(each.mended[rule], each.breaches[rule]) for each in lived]
            rows.append((policy, rule, *np.mean(counts, axis=0).round(2)))
    return ReportTable(
        "Rules",
        "The mean counts in a run, with its warm-up: MRP's order lines that were changed to keep a "
        "rule, and the breaches that remained.",
        pd.DataFrame(rows, columns=["Policy", "Rule", mended, broken]),
        when_empty="Every policy kept every rule, and no order had to be changed.",
    )


def _runs_table(results: Results) -> ReportTable:
    rows = [
        {"Run": run + 1, "Policy": policy}
        | {name: getattr(each, key) for name, (key, _, _) in MEASURES.items()}
        for run, lived in results.runs.items()
        for policy, each in zip(POLICIES, lived, strict=True)
    ]
    return _table("Runs", "What each policy came to in each run.", pd.DataFrame(rows), _KINDS)


def _charts(results: Results, costs: pd.DataFrame, curve: pd.DataFrame) -> Iterator[Chart]:
    currency, x = results.setup.plant.currency, f"{SERVICE}, %"
    curve = curve.sort_values(["Policy", STOCK], kind="stable", ignore_index=True)
    points = pd.DataFrame(
        {x: 100 * curve[SERVICE]}
        | {policy: curve[STOCK].where(curve["Policy"] == policy) for policy in POLICIES}
    )
    yield Chart(CURVE, ChartKind.LINE, points, x, POLICIES, f"{STOCK}, {currency}".strip(", "))
    parts = costs.set_index("Cost").loc[list(COSTS)].T.rename_axis(index="Policy", columns=None)
    paid = tuple(part for part in COSTS if parts[part].any())
    yield Chart("Cost by policy", ChartKind.BARS, parts.reset_index(), "Policy", paid, currency)
