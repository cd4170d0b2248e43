"""One view of a network chart as the arrays that a map is drawn from, at any zoom."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.core.maps import projection
from solvers.core.maps.colouring import colour_sites
from solvers.core.maps.style import SITE_COLOURS, Shape
from solvers.core.report import Chart, Mark, Positions

if TYPE_CHECKING:
    import pandas as pd

NOBODY = -1
TODAY, PLAN = "Today", "This plan"


@dataclass(frozen=True, eq=False)
class Scene:
    """The sites as arrays [site], and the flows as arrays [flow], the largest first."""

    title: str
    """Tells today's network from the plan's. Empty where there is only one."""
    is_geographic: bool
    points: np.ndarray
    """[site, 2] on the map's plane, and NaN for a site with no position."""
    name: np.ndarray
    kind: np.ndarray
    mark: np.ndarray
    note: np.ndarray
    demand: np.ndarray
    """NaN for a site that is no customer."""
    origin: np.ndarray
    destination: np.ndarray
    quantity: np.ndarray
    largest_demand: float
    largest_flow: float
    """Both are of all the views that share this one's scale."""
    colour: np.ndarray
    """An index of `SITE_COLOURS`, or `NOBODY`. A customer has that of its main source."""
    opens: np.ndarray
    closes: np.ndarray
    """Both are against today's network."""

    @cached_property
    def is_placed(self) -> np.ndarray:
        return np.isfinite(self.points).all(axis=1)

    @cached_property
    def is_customer(self) -> np.ndarray:
        return ~np.isnan(self.demand)

    @cached_property
    def is_open(self) -> np.ndarray:
        """Marks the sites that are neither customers nor closed."""
        return ~self.is_customer & (self.mark != Mark.CLOSED)

    @cached_property
    def shapes(self) -> dict[str, Shape]:
        """The shape for each kind of site but customers. The last before those is a square."""
        kinds = list(dict.fromkeys(self.kind[~self.is_customer]))
        shapes = cycle((Shape.SQUARE, Shape.DIAMOND, Shape.TRIANGLE))
        return dict(zip(reversed(kinds), shapes, strict=False))

    def label(self, site: int) -> str:
        """The site's name on one line, with a word for what sets it apart."""
        mark = self.mark[site]
        words = ["new"] * bool(self.opens[site])
        words += [] if mark in (Mark.NONE, Mark.CLOSED) else [mark.value.lower()]
        name = " ".join(str(self.name[site]).split())
        name = name if len(name) <= 32 else f"{name[:18]}…{name[-12:]}"
        return f"{name} ({', '.join(words)})" if words else name

    @property
    def omission(self) -> str:
        """A sentence on the sites that have no position, or "" if all have one."""
        missing = np.flatnonzero(~self.is_placed).tolist()
        names = [self.label(site) for site in sorted(missing, key=self.is_customer.item)[:3]]
        rest = f" and {len(missing) - 3:,} more" * (len(missing) > 3)
        return f"Not shown, for lack of a position: {', '.join(names)}{rest}." if names else ""


def scenes_of(chart: Chart, view: Any) -> list[Scene]:
    """Today's scene, if the chart has one, and then the plan's, for a value of the selector."""
    charts = [*filter(None, [chart.today]), chart]
    scenes = [_plain_scene(each, view) for each in charts]
    plan = scenes[-1]
    sites = ~plan.is_customer & plan.is_placed
    serving = [_serves(each, plan.name[sites]) for each in charts]
    colours = np.full(len(plan.name), NOBODY)
    colours[sites] = colour_sites(plan.points[sites], serving[-1], serving[0], len(SITE_COLOURS))
    largest = max(scene.largest_flow for scene in scenes)
    scenes = [replace(s, colour=_with_customers(s, colours), largest_flow=largest) for s in scenes]
    if chart.today is None:
        return scenes
    today, plan = scenes
    opens, closes = plan.is_open & ~today.is_open, today.is_open & ~plan.is_open
    return [replace(today, title=TODAY), replace(plan, title=PLAN, opens=opens, closes=closes)]


def _plain_scene(chart: Chart, view: Any) -> Scene:
    """The chart's scene with no colours, and no changes against today."""
    import pandas as pd

    assert chart.sites is not None
    sites, flows = chart.rows_of(chart.sites, view), chart.rows_of(chart.frame, view)
    flows = flows.sort_values(amount := chart.series[0], ascending=False, kind="stable")
    names = pd.Index(sites["Site"])
    is_geographic = chart.positions is Positions.GEOGRAPHIC
    return Scene(
        title="",
        is_geographic=is_geographic,
        points=_points(sites, is_geographic),
        name=names.to_numpy(object),
        kind=sites["Kind"].to_numpy(object),
        mark=sites["Mark"].to_numpy(object),
        note=sites["Note"].to_numpy(object),
        demand=_demand(sites),
        origin=names.get_indexer(flows["From"]),
        destination=names.get_indexer(flows["To"]),
        quantity=flows[amount].to_numpy(float),
        largest_demand=float(
            np.nan_to_num(_demand(chart.rows_to_scale_by(chart.sites, view))).max()
        ),
        largest_flow=max(chart.rows_to_scale_by(chart.frame, view)[amount], default=0.0),
        colour=np.full(len(sites), NOBODY),
        opens=np.zeros(len(sites), bool),
        closes=np.zeros(len(sites), bool),
    )


def _demand(sites: pd.DataFrame) -> np.ndarray:
    return sites.reindex(columns=["Demand"])["Demand"].to_numpy(float)


def _points(sites: pd.DataFrame, is_geographic: bool) -> np.ndarray:
    if is_geographic:
        longitude, latitude = sites[["Longitude", "Latitude"]].to_numpy(float).T
        return projection.mercator(projection.unwrap(longitude), latitude)
    return projection.plain(*sites[["X", "Y"]].to_numpy(float).T)


def _serves(chart: Chart, names: np.ndarray) -> np.ndarray:
    """Marks those of the named sites that ship to a customer in any view."""
    assert chart.sites is not None
    customers = chart.sites["Site"][~np.isnan(_demand(chart.sites))].unique()
    sources = set(chart.frame["From"][chart.frame["To"].isin(customers)].unique())
    return np.array([name in sources for name in names], bool)


def _with_customers(scene: Scene, colours: np.ndarray) -> np.ndarray:
    """The sites' `colours`, with each customer in that of the site that ships it the most."""
    reached, largest = np.unique(scene.destination, return_index=True)
    served, colours = scene.is_customer[reached], colours.copy()
    colours[reached[served]] = colours[scene.origin[largest[served]]]
    return colours
