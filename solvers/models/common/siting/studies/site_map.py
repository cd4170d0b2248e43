"""The map of a study's networks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solvers.core.report import Chart, Mark
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.network import Lanes
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.today import Today


def site_map(
    kinds: Sequence[str], selector: str, plans: Mapping[str, Accounts], today: Today | None
) -> Chart:
    """A view of each plan's flows over the whole horizon, without the sites that none opens."""
    every = [*plans.values(), *([today.accounts] if today else [])]
    data, routes = every[0].data, every[0].data.transport.routes
    shown = data.sites.name[data.candidates.working(np.any([e.plan.open for e in every], axis=0))]

    def diagram(views: Sequence[Accounts]) -> Chart:
        moved = np.column_stack([each.moved for each in views])
        used, count = np.flatnonzero(moved.any(axis=1)), len(data.sites)
        pairs = routes.origin[used] * count + routes.destination[used]
        pairs, lane = np.unique(pairs, return_inverse=True)
        flows = np.zeros((len(pairs), len(views)))
        np.add.at(flows, lane, moved[used])
        lanes = Lanes(*np.divmod(pairs, count), np.zeros_like(pairs))
        closed = np.column_stack([~data.candidates.working(each.plan.open) for each in views])
        marks, demand = {Mark.CLOSED: closed}, views[0].demand[:, None]
        chart = flow_diagram(data.sites, kinds, lanes, selector, [*plans], flows, marks, "", demand)
        assert chart.sites is not None
        sites = chart.sites[chart.sites["Site"].isin(shown)]
        return replace(chart, sites=sites.reset_index(drop=True))

    before = diagram([today.accounts] * len(plans)) if today else None
    return replace(diagram([*plans.values()]), today=before)
