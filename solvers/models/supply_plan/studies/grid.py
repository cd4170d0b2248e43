"""The least cost on a grid of limits on impact and fill rate."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from solvers.core.objective import Limit
from solvers.core.report import Chart, ChartKind, Figure, Report
from solvers.core.schema import Kind
from solvers.core.study import StudyContext
from solvers.engines.solving import Goal
from solvers.models.supply_plan.objectives import COST, FILL, IMPACT
from solvers.models.supply_plan.report.figures import SERVICE_LEVEL
from solvers.models.supply_plan.search.steps import within_reach
from solvers.models.supply_plan.studies.bench import Bench, Case, share_plans
from solvers.models.supply_plan.studies.outcomes import (
    COST_NAME,
    FILL_NAME,
    IMPACT_NAME,
    outcome_table,
)
from solvers.models.supply_plan.studies.payoff import AIM, TIE, corners

IMPACT_LIMIT, FILL_LIMIT = "Impact at most", "Fill rate at least"
PAYOFF_SHARE = 0.4
BANDS = 5


def perform(inquiry: StudyContext) -> Report:
    bench, chain, points = Bench(inquiry), inquiry.data, inquiry.parameters["Points"]
    best = corners(bench, chain, PAYOFF_SHARE)
    impacts, fills = (_levels([case.value(key) for case in best], points) for key in (IMPACT, FILL))
    pairs = list(product(impacts, fills))
    cases = [
        Case(
            f"Limits {number} of {len(pairs)}",
            chain,
            Goal(
                {COST: 1.0},
                (
                    Limit(IMPACT, high=impact + TIE * abs(impact)),
                    Limit(FILL, low=within_reach(fill)),
                ),
            ),
        )
        for number, (impact, fill) in enumerate(pairs, 1)
    ]
    bench.solve(cases, 1.0, others=best)
    share_plans([best[0], *cases], best)

    keys = dict(zip((IMPACT_LIMIT, FILL_LIMIT), zip(*pairs, strict=True), strict=True))
    help = "The cheapest plan under each pair of limits."
    grid = outcome_table("Grid", help, keys, cases, {FILL_LIMIT: Kind.SHARE})
    help = "The best plan for each objective, from which the limits are taken."
    payoff = outcome_table("Pay-off table", help, {AIM: [case.name for case in best]}, best)
    plans = grid.frame.dropna(subset=COST_NAME).drop_duplicates([COST_NAME, IMPACT_NAME, FILL_NAME])
    counts = {
        "Pairs of limits": len(cases),
        "With a plan": sum(case.plan is not None for case in cases),
        "Different plans": len(plans),
    }
    figures = (Figure(label, count, Kind.WHOLE, headline=True) for label, count in counts.items())
    charts = (_front(plans, FILL_NAME), _front(plans, SERVICE_LEVEL))
    return Report(tuple(figures), (grid, payoff), charts)


def _levels(values: Sequence[float], points: int) -> list[float]:
    return list(dict.fromkeys(np.linspace(min(values), max(values), points).tolist()))


def _front(plans: pd.DataFrame, colour: str) -> Chart:
    """Cost against impact, with a series for each band of the third measure."""
    share = 100 * plans[colour].to_numpy()
    edges = np.linspace(share.min(), share.max(), BANDS + 1)
    band = np.searchsorted(edges[1:-1], share)
    frame = pd.DataFrame({IMPACT_NAME: plans[IMPACT_NAME].to_numpy()})
    for each in np.unique(band):
        ends = dict.fromkeys(f"{end(share[band == each]):.1f}%" for end in (np.min, np.max))
        name = " to ".join(ends)
        frame[name] = np.where(band == each, plans[COST_NAME], frame.get(name, np.nan))
    title = f"Front by {colour.lower()}"
    return Chart(title, ChartKind.SCATTER, frame, IMPACT_NAME, tuple(frame.columns[1:]), COST_NAME)
