"""Why a workbook has no plan: which of the planner's rules has to give, and by how much."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from solvers.core.wording import amount, counted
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
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import evaluate
from solvers.models.network_design.formulation import Formulation

REMEDY = "Ease that setting, allow more sites, or add capacity."


def presolve_cause(network: Network) -> str:
    """Why no plan exists, where that shows without a solve, or else ""."""
    if cause := broken_locks_cause(network, evaluate):
        return cause
    for kind, most in network.most_open.items():
        forced = network.sites.name[network.sites.are(kind) & network.candidates.forced_open]
        if len(forced) > most:
            fault = (
                f"{counted(len(forced), kind)} must be open, by Status, a lock or their stock "
                f"({', '.join(forced)}), but Most {kind}s is {most}."
            )
            return no_plan_message([fault], "Raise that setting, or clear a Status.")
    if network.unreached.any() and (network.coverage or network.must_clear):
        rule = "Minimum coverage" if network.coverage else "Clear backorders"
        return explain_unreachable(network, rule)
    return throughput_cause(network, network.most_open) or no_plan_message(
        _overfull_sentences(network, network.capacity[..., :1]), "Raise that Capacity in Storage."
    )


def explain_infeasibility(network: Network) -> str:
    """Why no plan exists, or "". Elastic MILPs of ever more periods find an early fault fast."""
    if cause := conflicting_locks_cause(
        network, lambda each: may_have_plan(Formulation(each).model)
    ):
        return cause
    network = replace(network, locks=None, locked_rows=None)
    for power in range((network.periods - 1).bit_length() + 1):
        if cause := _elastic_cause(_first_periods(network, min(2**power, network.periods))):
            return cause
    return ""


def _first_periods(network: Network, periods: int) -> Network:
    """The network cut down to its first `periods` periods."""

    def truncated(part: Any, *names: str) -> Any:
        """A copy of a dataclass with those arrays cut to the first periods."""
        return replace(part, **{name: getattr(part, name)[..., :periods] for name in names})

    lots = ("unit_cost", "setup_cost", "time", "minimum_lot", "maximum_lot")
    making = truncated(network.production, *lots)
    moving = truncated(network.transport, "unit_cost", "time", "capacity")
    return replace(
        truncated(network, "capacity", "holding_cost", "demand"),
        periods=periods,
        production=replace(making, routes=truncated(making.routes, "row")),
        transport=replace(moving, routes=truncated(moving.routes, "row")),
        clear_backorders=network.clear_backorders and periods == network.periods,
    )


def _elastic_cause(network: Network) -> str:
    """The message on what the plan nearest to feasibility misses, or "" if it misses nothing."""
    if (solved := _solve_elastic(network)) is None:
        remedy = "It cannot all be moved on by then. Raise that Capacity in Storage."
        return no_plan_message(_overfull_sentences(network, network.capacity), remedy)
    sites, items = network.sites, network.items
    nearest, missed, left = solved
    if not nearest.missed.any():
        return ""
    faults = coverage_sentences(network, missed)
    waiting = [
        f"In the nearest plan, {sites.name[site]} still lacks {left[site, item]:,.6g} of "
        f"{items.name[item]} in the last period, and Clear backorders is yes."
        for site, item in np.argwhere(left).tolist()
    ]
    causes = rule_sentences(network, nearest, lambda each: (_solve_elastic(each) or [None])[0])
    return no_plan_message(faults + waiting, " ".join([*causes, REMEDY]))


def _solve_elastic(network: Network) -> tuple[NearestPlan, np.ndarray, np.ndarray] | None:
    """The nearest plan, what it misses [site, item, period], and what it leaves uncleared."""
    elastic = Formulation(network, elastic=True)
    if (values := solve_elastic(elastic.model)) is None:
        return None
    uncleared = elastic.unmet.value(values)[..., -1] * network.must_clear
    missed, left = (
        np.where(each > network.tolerance, each, 0.0)
        for each in (elastic.uncovered.value(values), uncleared)
    )
    by_site = missed.sum(axis=(1, 2)) + left.sum(axis=1)
    return NearestPlan(elastic.decisions(values), by_site), missed, left


def _overfull_sentences(network: Network, capacity: np.ndarray) -> list[str]:
    """A sentence for each opening stock above its `capacity` [site, item, period]."""
    stock, room = network.opening_stock, capacity.min(axis=2)
    return [
        f"{network.sites.name[site]} starts with {amount(stock[site, item])} of "
        f"{network.items.name[item]}, but has room for {amount(room[site, item])} in period "
        f"{capacity[site, item].argmin() + 1}."
        for site, item in np.argwhere(stock > room + network.tolerance).tolist()
    ]
