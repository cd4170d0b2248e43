"""The same disruptions with and without expansions, each with and without minimum coverage."""

from __future__ import annotations

import pandas as pd

from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import StudyContext
from solvers.models.supply_plan.evaluate import COST
from solvers.models.supply_plan.report.tables import SERVICE_LEVEL, capacity_use, service
from solvers.models.supply_plan.studies.cases import Case, CaseSolver, share_plans
from solvers.models.supply_plan.studies.outcomes import breakdown, outcome_table

VARIANT = "Variant"


def perform(study: StudyContext) -> Report:
    """Report the cheapest plan with and without expansions and minimum coverage."""
    chain, fixed = study.data, study.data.without_expansions()
    cases = [
        Case("No expansions, minimum coverage", fixed),
        Case("No expansions, no minimum", fixed.with_coverage(0)),
        Case("Expansions, minimum coverage", chain),
        Case("Expansions, no minimum", chain.with_coverage(0)),
    ]
    CaseSolver(study).solve(cases, 1.0, others=cases)
    share_plans(cases)
    help = "The cheapest plan of each variant, or why it has none."
    table = outcome_table("Variants", help, {VARIANT: [case.name for case in cases]}, cases)
    if not (solved := [case for case in cases if case.plan is not None]):
        return Report(tables=(table,))
    components, *charts = breakdown(cases, VARIANT)
    capacity = _capacity_table(solved)
    charts += [_service_chart(solved), _expansion_chart(capacity.frame)]
    return Report(_figures(*cases), (table, components, capacity), tuple(charts))


def _figures(fixed: Case, fixed_free: Case, growing: Case, free: Case) -> tuple[Figure, ...]:
    """What expansions save and what the minimum coverage costs, where both plans exist."""
    differences = (
        ("Saved by expansions", fixed, growing, "With the minimum coverage."),
        ("Saved with no minimum", fixed_free, free, "By expansions, with no minimum coverage."),
        ("Cost of minimum coverage", growing, free, "With expansions allowed."),
    )
    return tuple(
        Figure(label, one.value(COST) - other.value(COST), Kind.MONEY, help=help, headline=True)
        for label, one, other, help in differences
        if one.plan is not None and other.plan is not None
    )


def _capacity_table(cases: list[Case]) -> ReportTable:
    """The tables Capacity use of all cases as one, with a column for the variant."""
    tables = {case.name: capacity_use(case.sim) for case in cases}
    frame = pd.concat({name: each.frame for name, each in tables.items()}, names=[VARIANT])
    frame, first = frame.reset_index(VARIANT).reset_index(drop=True), tables[cases[0].name]
    return ReportTable(first.name, first.help, frame, first.kinds, key_columns=3)


def _service_chart(cases: list[Case]) -> Chart:
    """Lines of the service level by period in per cent, one for each case."""
    tables = {case.name: service(case.sim).frame.set_index("Period") for case in cases}
    frame = pd.DataFrame(
        {name: (100 * each[SERVICE_LEVEL]).round(2) for name, each in tables.items()}
    )
    return Chart(
        SERVICE_LEVEL, ChartKind.LINE, frame.reset_index(), "Period", (*tables,), "% of demand"
    )


def _expansion_chart(capacity: pd.DataFrame) -> Chart:
    """Lines of the levels in use by period, for the sites and variants that expand at all."""
    levels = capacity.pivot(index=["Site", "Period"], columns=VARIANT, values="Levels in use")
    levels = levels.loc[levels.any(axis=1).groupby("Site").transform("any"), levels.any()]
    return Chart(
        *("Expansion levels", ChartKind.LINE, levels.reset_index(), "Period"),
        *(tuple(levels.columns), "Levels in use", (), "Site"),
    )
