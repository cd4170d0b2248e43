"""A rolling horizon: solve a window, keep its first periods, carry the stock on, and repeat."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.problems import Refusal
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import NoPlan, StudyContext
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import OBJECTIVES, evaluate
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.report.report import report
from solvers.models.supply_plan.report.tables import SERVICE_LEVEL
from solvers.models.supply_plan.studies.cases import Case, CaseSolver
from solvers.models.supply_plan.studies.outcomes import FILL_NAME, GAP, KINDS, NOTE, why_no_plan

COVERAGE, KEPT, COST, MEAN_COST = "Coverage", "Kept", "Cost", "Cost per period"
OWN = "As in the workbook"


@dataclass(eq=False)
class RollingRun:
    """One pass over the horizon: the periods kept so far, and a row for each window."""

    name: str
    chain: SupplyChain
    stock: np.ndarray
    """[site, item], at the end of the periods kept so far."""
    plan: Operations = field(default_factory=Operations.idle)
    rows: list[dict[str, Any]] = field(default_factory=list)
    failure: str = ""

    def keep(self, case: Case, first: int, count: int) -> None:
        """Carry out `count` periods of the window that starts at `first`, or record its failure."""
        row = {COVERAGE: self.name, "Planned": case.name, KEPT: _span_name(first, count)}
        if case.plan is None:
            self.failure = f"Rolling stops at {case.name.lower()}. {why_no_plan(case)}"
            if first and case.why:
                self.failure += " A longer window may see it coming in time."
            self.rows.append(row | {NOTE: self.failure})
            return
        sim = case.sim
        cost = sum(part[:count].sum() for part in sim.costs().values())
        self.plan = self.plan.followed_by(case.plan, first, count)
        self.stock = np.maximum(sim.stock[..., count - 1], 0)
        self.rows.append(
            row
            | {
                COST: cost,
                MEAN_COST: cost / count,
                "Impact": sum(part[:, :count].sum() for part in sim.impacts().values()),
                FILL_NAME: sim.fill_rate[..., :count].min(),
                SERVICE_LEVEL: sim.service_level(0, count),
                "Expansions": sim.in_use[..., :count].sum(),
                GAP: math.nan if case.gap is None else case.gap,
                NOTE: "",
            }
        )


def perform(study: StudyContext) -> Report:
    """Plan window by window, and report the windows and the joined plan. May raise `NoPlan`."""
    chain: SupplyChain = study.data
    window, keep, other = (study.parameters[n] for n in ("Window", "Keep", "Other coverage"))
    if keep > window:
        raise Refusal(f"Keep is {keep}, but a window has only {window}. Keep {window} or fewer.")
    rolls = [RollingRun(OWN, chain, chain.site_items.opening_stock)]
    if other is not None:
        rolls.append(RollingRun(f"{100 * other:g}%", chain.with_coverage(other), rolls[0].stock))
    # Once a window reaches the end there is nothing more to learn, so all of it is kept.
    firsts = range(0, max(chain.periods - window, 0) + keep, keep)
    solver = CaseSolver(study)
    for number, first in enumerate(firsts, 1):
        count = min(window, chain.periods - first)
        going = [roll for roll in rolls if not roll.failure]
        cases = [
            Case(_span_name(first, count), r.chain.window(first, count, r.stock)) for r in going
        ]
        solver.solve(cases, number / len(firsts))
        if study.stop.is_set():
            return _window_report(rolls)
        for roll, case in zip(going, cases, strict=True):
            roll.keep(case, first, count if number == len(firsts) else keep)
        if rolls[0].failure:
            raise NoPlan(rolls[0].failure)
    return _with_plan(_window_report(rolls), chain, rolls[0].plan)


def _span_name(first: int, count: int) -> str:
    """The name of `count` periods from `first`, which counts from 0: "Periods 1 to 4"."""
    return f"Period {first + 1}" if count == 1 else f"Periods {first + 1} to {first + count}"


def _window_report(rolls: list[RollingRun]) -> Report:
    """A table of each window's kept periods, with charts of their cost and service."""
    frame = pd.DataFrame([row for roll in rolls for row in roll.rows])
    help = "What was kept of each window. The gap is that of the whole window's cost."
    kinds = KINDS | {COST: Kind.MONEY, MEAN_COST: Kind.MONEY, "Expansions": Kind.WHOLE}
    shown = frame.drop(columns=COVERAGE, errors="ignore") if len(rolls) == 1 else frame
    table = ReportTable("Windows", help, shown, kinds, "No window was finished.")
    if COST not in frame:
        return Report(tables=(table,))
    charts = []
    for name, measure, factor, label in (
        (COST, MEAN_COST, 1, MEAN_COST),
        (SERVICE_LEVEL, SERVICE_LEVEL, 100, "% of demand"),
    ):
        wide = (factor * frame.pivot_table(measure, KEPT, COVERAGE, sort=False)).round(2)
        title = f"{name} by window"
        charts.append(Chart(title, ChartKind.LINE, wide.reset_index(), KEPT, (*wide,), label))
    return Report(tables=(table,), charts=tuple(charts))


def _with_plan(windows: Report, chain: SupplyChain, plan: Operations) -> Report:
    """The report of the windows, followed by that of the joined `plan`."""
    verdict, joined = evaluate(chain, plan), report(chain, plan)
    if verdict.broken_rules:
        raise RuntimeError(f"The joined plan breaks a rule: {verdict.broken_rules[0].message}")
    figures = [
        Figure(each.name, value, each.kind, help=each.help, section="The plan", headline=True)
        for each, value in zip(OBJECTIVES, verdict.values, strict=True)
    ]
    return Report(
        (*figures, *joined.figures), windows.tables + joined.tables, windows.charts + joined.charts
    )
