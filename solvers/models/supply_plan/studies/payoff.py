"""Each objective alone, with ties broken on the others."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.objective import Limit
from solvers.core.report import Chart, ChartKind, Figure, Report
from solvers.core.study import StudyContext
from solvers.engines.exact.scheduler import AUGMENTATION
from solvers.engines.solving import Goal
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import COST, FILL, IMPACT, OBJECTIVES
from solvers.models.supply_plan.report.charts import batches_by_plant
from solvers.models.supply_plan.search.tasks import safe_fill_limit
from solvers.models.supply_plan.studies.cases import BEST_FILL, Case, CaseSolver, share_plans
from solvers.models.supply_plan.studies.outcomes import breakdown, outcome_table, require_plans

AIM = "Aim"
IMPACT_DUE, ANCHORS_DUE = 0.1, 0.7  # shares of the budget. The rest is for breaking ties
TIE = 1e-9
"""The share of its best value that an objective may lose while ties are broken."""
MIN_GAIN = 1e-7
"""A gain below this is merely bought with that loss, and would turn 100% into 99.9999999%."""


def perform(study: StudyContext) -> Report:
    """Report the best plan for each objective alone, with its cost and impact by component."""
    cases = payoff_cases(CaseSolver(study), study.data, until=1.0)
    help = "Each row is the best plan for one objective. The gap is that objective's."
    table = outcome_table("Pay-off table", help, {AIM: [case.name for case in cases]}, cases)
    components, *charts = breakdown(cases, AIM)
    figures = [
        Figure(case.name, case.value(each.key), each.kind, help=each.help, headline=True)
        for case, each in zip(cases, OBJECTIVES, strict=True)
    ]
    return Report(tuple(figures), (table, components), (*charts, _batches_chart(cases)))


def payoff_cases(solver: CaseSolver, chain: SupplyChain, until: float) -> list[Case]:
    """A solved case for each objective, with ties broken on the others. May raise `NoPlan`."""
    cases = cheapest, cleanest, fairest = [
        Case("Least cost", chain),
        Case("Least impact", chain, Goal({IMPACT: 1.0})),
        Case("Best fill rate", chain, BEST_FILL),
    ]
    # The quick one goes first, and leaves its time to the others.
    solver.solve([cleanest], until * IMPACT_DUE)
    if not cleanest.why:
        solver.solve([fairest, cheapest], until * ANCHORS_DUE)
    share_plans(cases)
    require_plans(cases)

    cost, impact = abs(cheapest.value(COST)) or 1.0, abs(cheapest.value(IMPACT)) or 1.0
    weights = {COST: 1 / cost, IMPACT: 1 / impact, FILL: -1.0}
    ties = []
    for case, key in zip(cases, weights, strict=True):
        best = case.value(key)
        most = Limit(key, high=best + TIE * abs(best))
        limit = Limit(key, low=safe_fill_limit(best)) if key == FILL else most
        first, second = (other for other in weights if other != key)
        order = {first: weights[first], second: AUGMENTATION * weights[second]}
        goal = Goal(order, (limit,))
        ties.append(Case(f"{case.name}: breaking ties", chain, goal, least_gain=MIN_GAIN))
    solver.solve(ties[::-1], until, others=cases)
    share_plans(ties, cases)
    for case, tie in zip(cases, ties, strict=True):
        case.plan, case.evaluation = tie.plan, tie.evaluation
    return cases


def _batches_chart(cases: list[Case]) -> Chart:
    """Bars of the batches by plant and period, with one view for each case."""
    charts = [batches_by_plant(case.sim) for case in cases]
    frames = [
        each.frame.assign(**{f"{AIM} ": c.name}) for each, c in zip(charts, cases, strict=True)
    ]
    frame = pd.concat(frames, ignore_index=True).replace(np.nan, 0.0)
    series = tuple(dict.fromkeys(name for chart in charts for name in chart.series))
    return Chart(
        "Batches by plant", ChartKind.BARS, frame, "Period", series, "Batches", (), f"{AIM} "
    )
