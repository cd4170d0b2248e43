"""Why a workbook has no plan: which of the planner's rules has to give, and by how much."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from solvers.core.wording import amount, counted
from solvers.models.common.siting.causes import least_missed, out_of_reach, told, uncovered
from solvers.models.network_design.data import Network
from solvers.models.network_design.formulation import Formulation

REMEDY = "Ease that setting, allow more sites, or add capacity."


def plain_cause(network: Network) -> str:
    """One that shows without solving."""
    for kind, most in network.most_open.items():
        forced = network.sites.name[network.sites.are(kind) & network.candidates.forced_open]
        if len(forced) > most:
            fault = (
                f"{counted(len(forced), kind)} must be open, by Status or for their stock "
                f"({', '.join(forced)}), but Most {kind}s is {most}."
            )
            return told([fault], "Raise that setting, or clear a Status.")
    if network.unreached.any() and (network.coverage or network.must_clear):
        rule = "Minimum coverage" if network.coverage else "Clear backorders"
        return out_of_reach(network.sites, network.items, network.unreached, rule)
    return told(_overfull(network, network.capacity[..., :1]), "Raise that Capacity in Storage.")


def why_no_plan(network: Network) -> str:
    """Looks at ever more periods, since the first few are quick to solve and often at fault."""
    for power in range((network.periods - 1).bit_length() + 1):
        if cause := _nearest_plan(_shortened(network, min(2**power, network.periods))):
            return cause
    return ""


def _shortened(network: Network, periods: int) -> Network:
    def cut(part: Any, *names: str) -> Any:
        return replace(part, **{name: getattr(part, name)[..., :periods] for name in names})

    lots = ("unit_cost", "setup_cost", "time", "minimum_lot", "maximum_lot")
    making, moving = (
        cut(network.production, *lots),
        cut(network.transport, "unit_cost", "time", "capacity"),
    )
    return replace(
        cut(network, "capacity", "holding_cost", "demand"),
        periods=periods,
        production=replace(making, routes=cut(making.routes, "row")),
        transport=replace(moving, routes=cut(moving.routes, "row")),
        clear_backorders=network.clear_backorders and periods == network.periods,
    )


def _nearest_plan(network: Network) -> str:
    eased = Formulation(network, elastic=True)
    values = least_missed(eased.model)
    if values is None:
        remedy = "It cannot all be moved on by then. Raise that Capacity in Storage."
        return told(_overfull(network, network.capacity), remedy)
    sites, items = network.sites, network.items
    missed, left = (
        np.where(each > network.tolerance, each, 0.0)
        for each in (eased.uncovered.value(values), eased.unmet.value(values)[..., -1])
    )
    periods = [f"period {period + 1}" for period in range(network.periods)]
    faults = uncovered(sites, items, periods, missed, network.demand, network.coverage)
    waiting = [
        f"In the nearest plan, {sites.name[site]} still lacks {left[site, item]:,.6g} of "
        f"{items.name[item]} in the last period, and Clear backorders is yes."
        for site, item in np.argwhere(left * network.must_clear).tolist()
    ]
    return told(faults + waiting, REMEDY)


def _overfull(network: Network, capacity: np.ndarray) -> list[str]:
    stock, room = network.opening_stock, capacity.min(axis=2)
    return [
        f"{network.sites.name[site]} starts with {amount(stock[site, item])} of "
        f"{network.items.name[item]}, but has room for {amount(room[site, item])} in period "
        f"{capacity[site, item].argmin() + 1}."
        for site, item in np.argwhere(stock > room + network.tolerance).tolist()
    ]
