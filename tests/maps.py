"""Small network charts for the tests of the map."""

from dataclasses import replace

import numpy as np

from solvers.core.report import Mark
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.network import Lanes, Sites

HAMBURG, MUNICH, COLOGNE, BERLIN = (53.55, 9.99), (48.14, 11.58), (50.93, 6.95), (52.52, 13.41)
GERMANY = {
    "Works": ("plant", *HAMBURG),
    "North": ("depot", *HAMBURG),
    "=<b>South</b>": ("depot", *MUNICH),
    "West": ("depot", *COLOGNE),
    "Hamburg": ("customer", *HAMBURG),
    "Munich": ("customer", *MUNICH),
    "Berlin": ("customer", *BERLIN),
}
"""Each site's kind, latitude and longitude."""
SOUTH = "=<b>South</b>"
PLANNED = {
    **{("Works", "North"): 130, ("Works", SOUTH): 45, ("North", "Hamburg"): 100},
    **{("North", "Berlin"): 30, (SOUTH, "Berlin"): 20, (SOUTH, "Munich"): 25},
}
TODAYS = {("Works", "West"): 25, ("West", "Munich"): 25, ("North", "Hamburg"): 100}


def network_chart(places, flows, is_geographic=True):
    """A chart in which the depots that ship nothing are closed, and nothing moves in Period 2."""
    names = np.array(list(places), dtype=object)
    kinds, north, east = map(np.array, zip(*places.values(), strict=True))
    degrees = (north, east) if is_geographic else np.full((2, len(names)), np.nan)
    ends = np.array([[list(places).index(end) for end in lane] for lane in flows]).reshape(-1, 2)
    closed = (kinds == "depot") & ~np.isin(np.arange(len(names)), ends[:, 0])
    return flow_diagram(
        *(Sites(names, kinds, east, north, *degrees), ("plant", "depot", "customer")),
        *(Lanes(*ends.T.astype(int), np.zeros(len(ends))), "Period", ["Period 1", "Period 2"]),
        *(np.outer(list(flows.values()), [1.0, 0]), {Mark.CLOSED: closed[:, None]}),
    )


def germany_with_today():
    return replace(network_chart(GERMANY, PLANNED), today=network_chart(GERMANY, TODAYS))


def crowded(depots, customers, seed=0, is_geographic=True):
    """Most sites lie close together, and every depot is in the city of a customer."""
    spots = np.array([50, 8]) + np.random.default_rng(seed).standard_t(3, (customers, 2)).clip(
        -9, 9
    )
    places = {f"Depot {n}": ("depot", *spots[n // 2]) for n in range(depots)}
    places |= {f"Town {n}": ("customer", *spot) for n, spot in enumerate(spots)}
    flows = {(f"Depot {n % depots}", f"Town {n}"): 1 + n % 17 for n in range(customers)}
    return network_chart(places, flows, is_geographic)


def overlaps(boxes):
    """The pairs of boxes (left, top, right, bottom) that share some area."""
    low, high = np.hsplit(np.array(boxes), 2)
    shared = (np.minimum(high[:, None], high) > np.maximum(low[:, None], low)).all(axis=2)
    return np.argwhere(np.triu(shared, 1)).tolist()
