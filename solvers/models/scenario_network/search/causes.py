"""Why a workbook has no plan: which of the planner's rules has to give, and by how much."""

from __future__ import annotations

import numpy as np

from solvers.models.common.siting.causes import least_missed, out_of_reach, told, uncovered
from solvers.models.scenario_network.data import Outlook, Terms
from solvers.models.scenario_network.formulation import Formulation


def plain_cause(outlook: Outlook) -> str:
    """One that shows without solving."""
    if not outlook.coverage:
        return ""
    return out_of_reach(outlook.sites, outlook.products, outlook.unreached, "Minimum coverage")


def why_no_plan(outlook: Outlook) -> str:
    eased = Formulation(outlook, elastic=True)
    values = least_missed(eased.model)
    if values is None:
        return ""
    unmade, unmoved, missed = (
        np.where(each.value(values) > outlook.tolerance, each.value(values), 0.0)
        for each in (eased.unmade, eased.unmoved, eased.uncovered)
    )
    rates = [
        *_below_minimum(outlook, outlook.production, unmade, "{0} makes {3} of {2} a week"),
        *_below_minimum(outlook, outlook.transport, unmoved, "{0} ships {3} of {2} a week to {1}"),
    ]
    service = uncovered(
        outlook.sites,
        outlook.products,
        outlook.tree.titles,
        missed,
        outlook.demand,
        outlook.coverage,
    )
    rule = "that Minimum rate" if rates else "Minimum coverage"
    return told(rates + service, f"Lower {rule}, let a closed warehouse open, or add capacity.")


def _below_minimum(outlook: Outlook, terms: Terms, missed: np.ndarray, does: str) -> list[str]:
    routes, name, sentences = terms.routes, outlook.sites.name, []
    for route, node in np.argwhere(missed).tolist():
        least, ends = (
            terms.minimum_rate[route, node],
            [routes.origin[route], routes.destination[route]],
        )
        reached = f"{round(least - missed[route, node], 6):,.6g}"
        best = does.format(*name[ends], outlook.products.name[routes.item[route]], reached)
        when = outlook.tree.titles[node]
        sentences.append(
            f"In the nearest plan, {best} in {when}, and the Minimum rate is {least:,.10g}."
        )
    return sentences
