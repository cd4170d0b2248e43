"""The cheapest plan as the minimum coverage rises, up to the largest that can be kept."""

from __future__ import annotations

import math
from functools import partial

from solvers.core.report import Chart, ChartKind, Figure, Report
from solvers.core.schema import Kind
from solvers.core.study import StudyContext
from solvers.models.supply_plan.evaluate import COST, FILL
from solvers.models.supply_plan.report.tables import SERVICE_LEVEL
from solvers.models.supply_plan.studies.cases import BEST_FILL, Case, CaseSolver, share_plans
from solvers.models.supply_plan.studies.outcomes import (
    COST_NAME,
    FILL_NAME,
    IMPACT_NAME,
    breakdown,
    in_percent,
    outcome_table,
    require_plans,
)

COVERAGE, ALONG = "Minimum coverage", "Minimum coverage (%)"
LARGEST_SHARE = 0.3
"""The share of the budget for finding the largest coverage."""


def perform(study: StudyContext) -> Report:
    """Find the largest coverage that can be kept, and report the least cost at each step to it."""
    solver, chain, increment = CaseSolver(study), study.data, study.parameters["Increment"]
    fairest = Case("Finding the largest coverage", chain.with_coverage(0), BEST_FILL)
    free = Case("0%", fairest.chain)
    solver.solve([fairest, free], LARGEST_SHARE)
    share_plans([fairest, free])
    require_plans([fairest])
    largest = math.floor(fairest.value(FILL) * 1000 + 1e-6) / 1000
    steps = [min(round(n * increment, 9), 1.0) for n in range(math.ceil(1 / increment) + 1)]
    # The first step past the largest shows what stands in the way.
    beyond = [share for share in steps if share > largest][:1]
    shares = sorted({*(share for share in steps if share < largest), largest, *beyond})
    cases = [free, *(Case(f"{100 * s:g}%", chain.with_coverage(s)) for s in shares[1:])]
    solver.solve(cases[:0:-1], 1.0, others=[fairest, *cases])
    share_plans(cases, [fairest])

    help = "The cheapest plan at each coverage, or why there is none."
    table = outcome_table("Coverage sweep", help, {COVERAGE: shares}, cases, {COVERAGE: Kind.SHARE})
    components, by_component, _ = breakdown(cases, COVERAGE)
    frame = in_percent(table.frame.dropna(subset=COST_NAME), COVERAGE, SERVICE_LEVEL, FILL_NAME)
    frame = frame.rename(columns={COVERAGE: ALONG})
    charts = (
        Chart("Cost by coverage", ChartKind.LINE, frame, ALONG, (COST_NAME,)),
        Chart("Impact by coverage", ChartKind.LINE, frame, ALONG, (IMPACT_NAME,)),
        Chart("Service by coverage", ChartKind.LINE, frame, ALONG, (SERVICE_LEVEL, FILL_NAME), "%"),
        by_component,
    )
    share, last = [pair for pair in zip(shares, cases, strict=True) if pair[1].plan][-1]
    dearer = last.value(COST) - free.value(COST)
    ceiling = min(-fairest.proven_bound, 1)
    headline = partial(Figure, headline=True)
    figures = (
        headline("Largest coverage", share, Kind.SHARE, help="That a plan was found for."),
        headline("Proven ceiling", ceiling, Kind.SHARE, help="No plan has more."),
        headline("Its extra cost", dearer, Kind.MONEY, help="Over no minimum coverage."),
    )
    return Report(figures, (table, components), charts)
