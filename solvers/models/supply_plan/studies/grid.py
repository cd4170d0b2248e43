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
from solvers.models.supply_plan.evaluate import COST, FILL, IMPACT
from solvers.models.supply_plan.report.tables import SERVICE_LEVEL
from solvers.models.supply_plan.search.tasks import safe_fill_limit
from solvers.models.supply_plan.studies.cases import Case, CaseSolver, share_plans
from solvers.models.supply_plan.studies.outcomes import (
    COST_NAME,
    FILL_NAME,
    IMPACT_NAME,
    outcome_table,
)
from solvers.models.supply_plan.studies.payoff import AIM, TIE, payoff_cases

IMPACT_LIMIT, FILL_LIMIT = "Impact at most", "Fill rate at least"
PAYOFF_SHARE = 0.4  # of the budget, for the pay-off table
BANDS = 5  # colours in a chart of the front


def perform(study: StudyContext) -> Report:
    """Report the least cost under each pair of limits, spread over the pay-off table's ranges."""
    solver, chain, points = CaseSolver(study), study.data, study.parameters["Points"]
    best = payoff_cases(solver, chain, PAYOFF_SHARE)
    impacts, fills = (
        _even_levels([case.value(key) for case in best], points) for key in (IMPACT, FILL)
    )
    pairs = list(product(impacts, fills))
    cases = []
    for number, (impact, fill) in enumerate(pairs, 1):
        most = impact + TIE * abs(impact)
        limits = Limit(IMPACT, high=most), Limit(FILL, low=safe_fill_limit(fill))
        cases.append(Case(f"Limits {number} of {len(pairs)}", chain, Goal({COST: 1.0}, limits)))
    solver.solve(cases, 1.0, others=best)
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
    charts = (_front_chart(plans, FILL_NAME), _front_chart(plans, SERVICE_LEVEL))
    return Report(tuple(figures), (grid, payoff), charts)


def _even_levels(values: Sequence[float], points: int) -> list[float]:
    """Up to `points` distinct numbers, evenly from the least of `values` to the most."""
    return list(dict.fromkeys(np.linspace(min(values), max(values), points).tolist()))


def _front_chart(plans: pd.DataFrame, colour: str) -> Chart:
    """A scatter of cost against impact, with a series for each band of the column `colour`."""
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
