"""Each design's regret in each scenario: its cost there, less that of the best design for it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvers.core.plan import OWN_PLAN
from solvers.core.problems import Refusal
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import StudyContext
from solvers.core.wording import counted
from solvers.models.common.network_columns import WAREHOUSE
from solvers.models.common.siting import today
from solvers.models.common.siting.accounts import Accounts, service_lead
from solvers.models.common.siting.model import SitingModel
from solvers.models.common.siting.studies.cases import GAP, Case, CaseSolver, best_of
from solvers.models.scenario_network.data import RouteRates, ScenarioData
from solvers.models.scenario_network.tree import ROOT

DESIGN_SHARE = 0.7  # of the budget, for finding the designs. The rest is for their flows.
ON_AVERAGE = "Best on average"
DESIGN, SCENARIO, REGRET, COST = "Design", "Scenario", "Regret", "Total cost"
WORST, EXPECTED, DELIVERED = "Worst regret", "Expected regret", "Demand delivered"
NOTES = (
    "A scenario is one path through the tree, and a design is a choice of warehouses. The designs "
    "are the best on average, the best for each scenario, and any of the workbook's own. The "
    "best one serves as well as any can, at the least cost.",
    "In each scenario, a design gets the best flows for that scenario alone, as if it were known "
    "from the start. Its regret is that cost, less the least cost found there. A design that "
    "serves less well or breaks a rule there has no regret to show, since delivering less is no "
    "saving.",
)


@dataclass(frozen=True, eq=False)
class Design:
    """A choice of warehouses, with a case for its flows in each scenario."""

    names: list[str]
    opened: np.ndarray
    cases: list[Case]


def perform(study: StudyContext) -> Report:
    """Find the best design for the tree and for each path, and then run each on every path."""
    data: ScenarioData = replace(study.data, locks=None, locked_rows=None)
    if len(data.tree.paths()) < 2:
        raise Refusal("Regret needs more than one scenario. Add some to Scenarios.")
    solver = CaseSolver(study)
    model, names = solver.model, data.tree.path_names()
    paths = [along(data, path) for path in data.tree.paths()]
    optima = [Case(f"Best for {name}", path) for name, path in zip(names, paths, strict=True)]
    searched = [Case(ON_AVERAGE, data), *optima]
    solver.solve(searched, DESIGN_SHARE)
    best_of(searched)
    found = {case.name: case.best.plan.open for case in searched if case.best is not None}
    designs: dict[bytes, Design] = {}
    for name, opened in (found | _own_designs(model, study.data)).items():
        cases = [
            Case(f"{name}, in {n}", p, opened=opened) for n, p in zip(names, paths, strict=True)
        ]
        designs.setdefault(opened.tobytes(), Design([], opened, cases)).names.append(name)
    solver.solve([case for design in designs.values() for case in design.cases], 1.0)
    for design in designs.values():
        for optimum, case in zip(optima, design.cases, strict=True):
            if optimum.best is not None and (optimum.best.plan.open == design.opened).all():
                case.consider(model, optimum.best.plan)
            optimum.consider(model, case.plan)
    report = _report(model, data, [*designs.values()], optima)
    missing = (f' "{case.name}" is missing. {case.why}' for case in searched if case.best is None)
    return replace(report, verdict=report.verdict + "".join(missing))


def along(data: ScenarioData, path: np.ndarray) -> ScenarioData:
    """The data as if the nodes of `path` were certain to come."""

    def rates(terms: RouteRates) -> RouteRates:
        return replace(
            terms,
            routes=replace(terms.routes, row=terms.routes.row[:, path]),
            unit_cost=terms.unit_cost[:, path],
            minimum_rate=terms.minimum_rate[:, path],
            maximum_rate=terms.maximum_rate[:, path],
        )

    tree = data.tree
    line = replace(
        tree,
        period=tree.period[path],
        scenario=tree.scenario[path],
        parent=np.append(ROOT, np.arange(len(path) - 1)),
        probability=np.ones(len(path)),
        weeks=tree.weeks[path],
    )
    return replace(
        data,
        tree=line,
        production=rates(data.production),
        transport=rates(data.transport),
        demand=data.demand[..., path],
        holding_cost=data.holding_cost[..., path],
        handling_cost=data.handling_cost[..., path],
        current=None,
    )


def _own_designs(model: SitingModel, data: ScenarioData) -> dict[str, np.ndarray]:
    """The open warehouses of today's network and of the workbook's plan, by name."""
    plans = {**today.baselines(model, data), OWN_PLAN: model.own_plan(data)}
    return {name: plan.open & data.candidates.are for name, plan in plans.items() if plan}


def _outcome(model: SitingModel, case: Case, least: Accounts | None) -> dict[str, object]:
    """A design's cost, service and regret in one scenario, or a note on why it has no regret."""
    if (own := case.best) is None:
        return {"Note": case.why}
    row: dict[str, object] = {COST: own.total_cost, DELIVERED: own.share_delivered}
    if broken := model.evaluate(case.data, own.plan).broken_rules:
        return row | {"Note": f"It breaks {counted(len(broken), 'rule')}. {broken[0].message}"}
    if least is None or service_lead(own, least) < 0:
        return row | {"Note": "It serves less well than the best design."}
    regret = own.total_cost - least.total_cost
    return row | {REGRET: regret if regret > 1e-9 * least.total_cost else 0.0}


def _report(
    model: SitingModel, data: ScenarioData, designs: Sequence[Design], optima: Sequence[Case]
) -> Report:
    """The regrets as a matrix and in detail, with the designs and the scenarios."""
    scenarios, titles = data.tree.path_names(), [design.names[0] for design in designs]
    probability = data.tree.probability[data.tree.paths()[:, -1]]
    details = pd.DataFrame(
        [
            {DESIGN: title, SCENARIO: name, **_outcome(model, case, optimum.best)}
            for title, design in zip(titles, designs, strict=True)
            for name, case, optimum in zip(scenarios, design.cases, optima, strict=True)
        ],
        columns=[DESIGN, SCENARIO, COST, REGRET, DELIVERED, "Note"],
    )
    regret = details[REGRET].to_numpy(float).reshape(len(designs), len(scenarios))
    worst, expected = regret.max(axis=1), regret @ probability
    summary = pd.DataFrame({DESIGN: titles, WORST: worst, EXPECTED: expected})
    matrix = summary.join(pd.DataFrame(regret, columns=[f"In {name}" for name in scenarios]))
    best = pd.DataFrame(
        {
            SCENARIO: scenarios,
            "Probability": probability,
            "Least cost": [math.nan if e.best is None else e.best.total_cost for e in optima],
            GAP: [each.gap for each in optima],
        }
    )
    kinds = dict.fromkeys((*matrix.columns[1:], COST, REGRET, "Least cost"), Kind.MONEY)
    kinds |= dict.fromkeys(("Probability", GAP, DELIVERED), Kind.SHARE)
    tables = [
        ReportTable(name, help, frame, kinds, key_columns=1)
        for name, help, frame in (
            (
                REGRET,
                "A design's cost, less the scenario's least. Regret in detail explains a blank.",
                matrix,
            ),
            ("Designs", "The warehouses that each design opens.", _design_frame(data, designs)),
            ("Regret in detail", "Each design in each scenario.", details),
            ("Least costs", "The cost of the best design for each scenario alone.", best),
        )
    ]
    known = details.dropna(subset=REGRET)
    charts = (
        Chart(WORST, ChartKind.BARS, summary.dropna(), DESIGN, (WORST,), REGRET),
        Chart("Regret by design", ChartKind.BARS, known, DESIGN, (REGRET,), REGRET, (), SCENARIO),
    )
    figures, verdict = _conclusion(summary, dict(zip(titles, designs, strict=True)), optima)
    return Report(figures, tuple(tables), tuple(c for c in charts if len(c.frame)), verdict, NOTES)


def _design_frame(data: ScenarioData, designs: Sequence[Design]) -> pd.DataFrame:
    """A row for each design: its names, and its warehouses."""
    return pd.DataFrame(
        {
            DESIGN: [design.names[0] for design in designs],
            "Open": [int(design.opened.sum()) for design in designs],
            "Warehouses": [", ".join(data.sites.name[design.opened]) for design in designs],
            "The same as": ["; ".join(design.names[1:]) for design in designs],
        }
    )


def _conclusion(
    summary: pd.DataFrame, designs: Mapping[str, Design], optima: Sequence[Case]
) -> tuple[tuple[Figure, ...], str]:
    """The figures and the verdict, on the design with the least worst regret."""
    whole = summary.dropna()
    if whole.empty:
        return (), "No design was found to serve well in every scenario.\nSee Regret in detail."
    safest, usual = (
        whole.sort_values([WORST, EXPECTED]).iloc[0],
        whole.loc[whole[EXPECTED].idxmin()],
    )
    opened = counted(int(designs[safest[DESIGN]].opened.sum()), WAREHOUSE)
    evidence = f"Its expected regret is {safest[EXPECTED]:,.0f}."
    if usual[DESIGN] != safest[DESIGN]:
        evidence += (
            f' That of "{usual[DESIGN]}" is only {usual[EXPECTED]:,.0f}, but its worst is '
            f"{usual[WORST]:,.0f}."
        )
    if blank := len(summary) - len(whole):
        evidence += f" Regret in detail says why {counted(blank, 'design')} cannot be compared."
    if not all(each.is_settled for each in optima):
        evidence += " Some least costs are not proven, so the regrets may be larger."
    figures = tuple(
        Figure(label, safest[column], Kind.MONEY, help=f'Of "{safest[DESIGN]}".', headline=True)
        for label, column in (("Least worst regret", WORST), ("Its expected regret", EXPECTED))
    )
    return figures, (
        f'Of {counted(len(summary), "design")}, the safest is "{safest[DESIGN]}", with {opened}. '
        f"Its regret is at most {safest[WORST]:,.0f}.\n{evidence}"
    )
