"""The network diagram of a plan, from arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from solvers.core.report import FLOWS, Chart, ChartKind, Mark
from solvers.models.common.network import Lanes, Sites
from solvers.models.common.network_columns import CUSTOMER

LEAST_SHOWN = 1e-7
"""The least flow that is drawn. A smaller one is the solver's noise."""


def flow_diagram(
    sites: Sites,
    kinds: Sequence[str],
    lanes: Lanes,
    selector: str,
    views: Sequence[str],
    flows: np.ndarray,
    marks: Mapping[Mark, np.ndarray],
    notes: np.ndarray | str = "",
    demand: np.ndarray | None = None,
) -> Chart:
    """A network chart of `flows` [lane, view]. `views` are periods or the like, to pick from.

    `kinds` are in the order in which goods pass them. `marks`, `notes` and `demand` broadcast to
    [site, view], and a later mark wins. Without `demand`, customers are sized by what they receive.
    """
    shape, titles = (len(sites), len(views)), np.array(views, dtype=object)
    view, lane = np.nonzero(flows.T > LEAST_SHOWN)
    frame = pd.DataFrame(
        {
            selector: titles[view],
            "From": sites.name[lanes.origin[lane]],
            "To": sites.name[lanes.destination[lane]],
            "Quantity": flows[lane, view],
        }
    )
    mark = np.full(shape, Mark.NONE, dtype=object)
    for each, where in marks.items():
        mark[np.broadcast_to(where, shape)] = each
    if demand is None:
        demand = np.zeros(shape)
        np.add.at(demand, (lanes.destination[lane], view), flows[lane, view])
    demand = np.where(sites.are(CUSTOMER)[:, None], np.broadcast_to(demand, shape), np.nan)
    order = np.concatenate([np.flatnonzero(sites.are(kind)) for kind in kinds])
    view, site = np.repeat(np.arange(len(views)), len(order)), np.tile(order, len(views))
    places = pd.DataFrame(
        {
            selector: titles[view],
            "Site": sites.name[site],
            "Kind": sites.kind[site],
            "X": sites.x[site],
            "Y": sites.y[site],
            "Latitude": sites.latitude[site],
            "Longitude": sites.longitude[site],
            "Demand": demand[site, view],
            "Mark": mark[site, view],
            "Note": np.broadcast_to(notes, shape)[site, view],
        }
    )
    return Chart(
        FLOWS, ChartKind.NETWORK, frame, "From", ("Quantity",), selector=selector, sites=places
    )
