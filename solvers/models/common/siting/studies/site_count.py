"""The least cost with each number of open sites."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from solvers.core.problems import Refusal
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import NoPlan, StudyContext
from solvers.core.wording import counted, join_words
from solvers.models.common.siting import proximity
from solvers.models.common.siting.accounts import Accounts, service_lead
from solvers.models.common.siting.studies.cases import (
    GAP,
    IMPOSSIBLE,
    Case,
    CaseSolver,
    best_of,
    is_better,
)
from solvers.models.common.siting.studies.site_map import site_map
from solvers.models.common.siting.today import Today, today_of

FREE_SHARE = 0.4  # of the budget, for the cheapest network with any number of sites
BELOW, ABOVE = 8, 4
"""How many numbers on either side of the cheapest are tried, unless the planner says."""
NEAR = 0.01  # a cost within this share of the least is called nearly as cheap
COST, EXTRA, SAVING = "Total cost", "Extra cost", "Saving against today"
DELIVERED, MEAN_KM = "Demand delivered", "Mean km"


def perform(study: StudyContext) -> Report:
    """Find the cheapest network, and then the cheapest with each number of sites around it."""
    solver = CaseSolver(study)
    model = solver.model
    kind = study.parameters.get("Kind", model.chosen_kinds[-1])
    data = model.with_any_number(study.data, kind)
    among = data.sites.are(kind) & data.candidates.are
    fewest, most = _allowed_range(study, kind, among, model.needs_one(data, kind))
    free, today = Case("The cheapest network", data), today_of(model, study.data)
    known = [today.plan] if today else []
    solver.solve([free], FREE_SHARE)
    if free.why == IMPOSSIBLE:
        raise NoPlan(f"{IMPOSSIBLE} A search for plans names the cause.")
    middle = most if free.best is None else int(free.best.plan.open[among].sum())
    middle = min(max(middle, fewest), most)
    if study.parameters["Fewest"] is None:
        fewest = max(fewest, middle - BELOW)
    if study.parameters["Most"] is None:
        most = min(most, middle + ABOVE)
    cases = {n: Case(counted(n, kind), data, (among, n)) for n in range(fewest, most + 1)}
    for case in cases.values():
        for plan in (free.plan, *known):
            case.consider(model, plan)
        if case.best and free.best and not service_lead(case.best, free.best):
            case.bound = free.bound
    nearest_first = [cases[n] for n in sorted(cases, key=lambda n: abs(n - middle))]
    solver.solve([case for case in nearest_first if not case.is_settled], 1.0)
    best = best_of(nearest_first)

    head = f"Open {kind}s"
    plans = {n: case.best for n, case in cases.items() if case.best is not None}
    table, parts = _cost_table(head, cases, best, today), _component_table(head, plans)
    count, solved = int(best.plan.open[among].sum()), table.frame.dropna(subset=COST)
    views = {cases[n].name: plans[n] for n in sorted(plans, key=lambda n: n != count)}
    charts = [
        Chart("Cost by number of sites", ChartKind.LINE, solved, head, (COST,), COST),
        Chart("Cost by component", ChartKind.BARS, parts.frame, head, (*parts.frame,)[1:], "Cost"),
        site_map(model.kinds, "Network", views, today),
    ]
    if MEAN_KM in solved:
        title = "Distance by number of sites"
        charts.insert(2, Chart(title, ChartKind.LINE, solved, head, (MEAN_KM,), MEAN_KM))
    figures = (
        Figure(head, count, Kind.WHOLE, help="In the cheapest network.", headline=True),
        Figure("Least cost", best.total_cost, Kind.MONEY, help="With that number.", headline=True),
    )
    note = (
        "For each number, the study seeks the best service and then the least cost with exactly "
        f"that many {kind}s open. Each Status holds, and no setting limits their number. "
        f"{GAP} is how far a cost may be above the least for its number."
    )
    tables = (table, parts, _choice_table(among, plans))
    verdict = _verdict(kind, cases, count, best) + _outside_range(free, best, among)
    return Report(figures, tables, tuple(charts), verdict, (note,))


def _allowed_range(
    study: StudyContext, kind: str, among: np.ndarray, needs_one: bool
) -> tuple[int, int]:
    """The fewest and the most open sites that the workbook and the planner allow."""
    candidates = study.data.candidates
    if not (among & candidates.free).any():
        raise Refusal(
            f"There is no {kind} to choose. Add some to Sites with a blank Status, or run the "
            "study New sites, which needs none."
        )
    low = max(int((among & candidates.forced_open).sum()), int(needs_one))
    high = int((among & ~candidates.forced_closed).sum())
    fewest, most = study.parameters["Fewest"], study.parameters["Most"]
    fewest, most = max(low, fewest or 0), min(high, high if most is None else most)
    if fewest > most:
        raise Refusal(
            f"This workbook can have from {low:,} to {counted(high, kind)} open. Give a Fewest "
            "and a Most in that range, with Fewest no larger than Most."
        )
    return fewest, most


def _cost_table(
    head: str, cases: Mapping[int, Case], best: Accounts, today: Today | None
) -> ReportTable:
    """A row for each number, with its cost and service or else why it has no plan."""
    rows = []
    for count, case in cases.items():
        if (plan := case.best) is None:
            rows.append({head: count, "Note": case.why})
            continue
        lead = service_lead(plan, today.accounts) if today else 0
        notes = ["It serves less well than the best."] * (service_lead(plan, best) < 0)
        notes += [f"It serves {'better' if lead > 0 else 'less well'} than today."] * bool(lead)
        rows.append(
            {
                head: count,
                COST: plan.total_cost,
                EXTRA: plan.total_cost - best.total_cost,
                SAVING: today.accounts.total_cost - plan.total_cost if today else math.nan,
                DELIVERED: plan.share_delivered,
                MEAN_KM: round(proximity.distances(plan).mean, 1),
                GAP: case.gap,
                "Note": " ".join(notes),
            }
        )
    optional = [DELIVERED, *[MEAN_KM] * proximity.has_distances(best)]
    columns = [head, COST, EXTRA, *[SAVING] * bool(today), *optional, GAP, "Note"]
    kinds = dict.fromkeys((COST, EXTRA, SAVING), Kind.MONEY) | {head: Kind.WHOLE}
    return ReportTable(
        "Cost by number of sites",
        f"The cheapest network with each number. {EXTRA} is over the best of them.",
        pd.DataFrame(rows, columns=columns),
        kinds | dict.fromkeys((DELIVERED, GAP), Kind.SHARE),
        key_columns=1,
    )


def _component_table(head: str, plans: Mapping[int, Accounts]) -> ReportTable:
    """A row for each number that has a plan, with its cost by component."""
    frame = pd.DataFrame([{head: count, **plan.costs} for count, plan in plans.items()])
    frame = frame.loc[:, frame.any() | (frame.columns == head)]
    kinds = dict.fromkeys(frame, Kind.MONEY) | {head: Kind.WHOLE}
    help = "The cost of each network by component."
    return ReportTable("Components", help, frame, kinds, key_columns=1)


def _choice_table(among: np.ndarray, plans: Mapping[int, Accounts]) -> ReportTable:
    """A row for each site that any plan opens, the most often chosen first."""
    opened = np.column_stack([plan.plan.open & among for plan in plans.values()])
    times = opened.sum(axis=1)
    order = np.argsort(-times, kind="stable")[: np.count_nonzero(times)]
    marks = np.where(opened[order], "Open", "").astype(object)
    frame = pd.DataFrame(marks, columns=[f"With {count}" for count in plans])
    frame.insert(0, "Site", next(iter(plans.values())).data.sites.name[order])
    help = "The sites that are open with each number. Those at the top are the safest choices."
    return ReportTable("Sites by number", help, frame, when_empty="None is open.", key_columns=1)


def _verdict(kind: str, cases: Mapping[int, Case], count: int, best: Accounts) -> str:
    """The cheapest number, and then what its neighbours cost and what is still unproven."""
    alike = {
        n: case.best.total_cost - best.total_cost
        for n, case in cases.items()
        if case.best is not None and n != count and not service_lead(case.best, best)
    }
    sentences = [
        f"With {n}, it costs {alike[n]:,.0f} more." for n in (count - 1, count + 1) if n in alike
    ]
    if len(near := [str(n) for n, extra in alike.items() if extra <= NEAR * best.total_cost]) > 1:
        sentences.append(f"With {join_words(near, 'or')}, it costs at most {NEAR:.0%} more.")
    if impossible := [str(n) for n, case in cases.items() if case.why == IMPOSSIBLE]:
        sentences.append(f"No plan exists with {join_words(impossible, 'or')}.")
    if unsettled := [str(n) for n, case in cases.items() if not case.is_settled]:
        sentences.append(f"The least cost is not proven with {join_words(unsettled, 'or')}.")
    return (
        f"From {min(cases)} to {counted(max(cases), kind)}, the best network found has {count}, "
        f"and costs {best.total_cost:,.0f}.\n{' '.join(sentences)}"
    )


def _outside_range(free: Case, best: Accounts, among: np.ndarray) -> str:
    """A sentence on any better network with a number that was not tried, or ""."""
    if free.best is not None and is_better(free.best, best):
        count = free.best.plan.open[among].sum()
        return f" With {count}, a better network costs {free.best.total_cost:,.0f}."
    return "" if free.is_settled else " The best number may be one that was not tried."
