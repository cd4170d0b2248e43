"""Why a workbook has no plan: which of the planner's rules has to give, and by how much."""

from __future__ import annotations

import numpy as np

from solvers.models.common.siting.infeasibility import (
    coverage_sentences,
    explain_unreachable,
    no_plan_message,
    solve_elastic,
)
from solvers.models.scenario_network.data import RouteRates, ScenarioData
from solvers.models.scenario_network.formulation import Formulation


def presolve_cause(data: ScenarioData) -> str:
    """Why no plan exists, where that shows without a solve, or else ""."""
    if not data.coverage:
        return ""
    return explain_unreachable(data, "Minimum coverage")


def explain_infeasibility(data: ScenarioData) -> str:
    """The message on what the plan nearest to feasibility misses, or "" if it misses nothing."""
    elastic = Formulation(data, elastic=True)
    values = solve_elastic(elastic.model)
    if values is None:
        return ""
    unmade, unmoved, missed = (
        np.where(each.value(values) > data.tolerance, each.value(values), 0.0)
        for each in (elastic.unmade, elastic.unmoved, elastic.uncovered)
    )
    rates = [
        *_below_minimum(data, data.production, unmade, "{0} makes {3} of {2} a week"),
        *_below_minimum(data, data.transport, unmoved, "{0} ships {3} of {2} a week to {1}"),
    ]
    service = coverage_sentences(data, missed)
    rule = "that Minimum rate" if rates else "Minimum coverage"
    return no_plan_message(
        rates + service, f"Lower {rule}, let a closed warehouse open, or add capacity."
    )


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
