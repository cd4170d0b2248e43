"""Why a workbook has no plan: which of the planner's rules has to give, and by how much."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.common.siting.causes import (
    NearestPlan,
    broken_locks_cause,
    conflicting_locks_cause,
    explain_unreachable,
    rule_sentences,
    throughput_cause,
)
from solvers.models.common.siting.infeasibility import (
    coverage_sentences,
    may_have_plan,
    no_plan_message,
    solve_elastic,
)
from solvers.models.scenario_network.data import RouteRates, ScenarioData
from solvers.models.scenario_network.evaluate import evaluate
from solvers.models.scenario_network.formulation import Formulation


def presolve_cause(data: ScenarioData) -> str:
    """Why no plan exists, where that shows without a solve, or else ""."""
    if (cause := broken_locks_cause(data, evaluate)) or not data.coverage:
        return cause
    return explain_unreachable(data, "Minimum coverage") or throughput_cause(data, {})


def explain_infeasibility(data: ScenarioData) -> str:
    """The message on what the plan nearest to feasibility misses, or "" if it misses nothing."""
    if cause := conflicting_locks_cause(data, lambda each: may_have_plan(Formulation(each).model)):
        return cause
    data = replace(data, locks=None, locked_rows=None)
    if (solved := _solve_elastic(data)) is None or not solved[0].missed.any():
        return ""
    nearest, (unmade, unmoved, missed) = solved
    rates = [
        *_below_minimum(data, data.production, unmade, "{0} makes {3} of {2} a week"),
        *_below_minimum(data, data.transport, unmoved, "{0} ships {3} of {2} a week to {1}"),
    ]
    service = coverage_sentences(data, missed)
    rule = "that Minimum rate" if rates else "Minimum coverage"
    causes = rule_sentences(data, nearest, lambda each: (_solve_elastic(each) or [None])[0])
    remedy = f"Lower {rule}, let a closed warehouse open, or add capacity."
    return no_plan_message(rates + service, " ".join([*causes, remedy]))


def _solve_elastic(data: ScenarioData) -> tuple[NearestPlan, list[np.ndarray]] | None:
    """The nearest plan, and by how much it misses the rates of making and moving, and coverage."""
    elastic = Formulation(data, elastic=True)
    if (values := solve_elastic(elastic.model)) is None:
        return None
    unmade, unmoved, missed = parts = [
        np.where(each.value(values) > data.tolerance, each.value(values), 0.0)
        for each in (elastic.unmade, elastic.unmoved, elastic.uncovered)
    ]
    by_site = missed.sum(axis=(1, 2))
    for terms, short in ((data.production, unmade), (data.transport, unmoved)):
        np.add.at(by_site, terms.routes.destination, short.sum(axis=1))
    return NearestPlan(elastic.decisions(values), by_site), parts


def _below_minimum(
    data: ScenarioData, terms: RouteRates, missed: np.ndarray, does: str
) -> list[str]:
    """A sentence for each `missed` [route, node] minimum rate, from the template `does`."""
    routes, name, sentences = terms.routes, data.sites.name, []
    for route, node in np.argwhere(missed).tolist():
        least = terms.minimum_rate[route, node]
        ends = [routes.origin[route], routes.destination[route]]
        reached = f"{round(least - missed[route, node], 6):,.6g}"
        best = does.format(*name[ends], data.items.name[routes.item[route]], reached)
        when = data.step_names[node]
        sentences.append(
            f"In the nearest plan, {best} in {when}, and the Minimum rate is {least:,.10g}."
        )
    return sentences
