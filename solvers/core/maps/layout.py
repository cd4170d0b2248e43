"""A scene at one zoom: where its symbols, flows and labels go, in pixels from the origin."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from solvers.core.maps.labels import (
    REACHES,
    LabelPlacer,
    boxes_around,
    nearest_point,
    spread_apart,
)
from solvers.core.maps.scene import NOBODY, Scene
from solvers.core.maps.style import SITE_COLOURS, MapStyle, Shape, Symbol
from solvers.core.report import Mark

SITE_RADIUS, CLOSED_RADIUS, RING = 7.0, 3.5, 3.0
LEAST_RADIUS, MOST_RADIUS = 1.8, 15.0
LEAST_FLOW_WIDTH, MOST_FLOW_WIDTH = 0.9, 7.0
BEND = 0.1
"""A flow between sites curves by this share of its length, so its two directions lie apart."""
FEW_SITES = 30
"""With up to so many in view, the map tries to name every site."""
MAX_AVOIDED_FLOWS = 30
PIXELS_A_NAME = 45_000
"""The area of map for each label of a customer or a closed site."""
MAX_LABELS = 140
_CURVE_SHARES = np.linspace(0, 1, 17)[:, None]


@dataclass(frozen=True, eq=False)
class Label:
    site: int
    text: str
    box: np.ndarray
    """Left, top, right and bottom."""
    is_strong: bool
    """It names an open site, and has a frame."""
    leader: np.ndarray | None
    """The end of a line from the site, where the label stands away from it."""


class MapLayout:
    def __init__(self, scene: Scene, scale: float, style: MapStyle) -> None:
        self.scene, self.scale, self.style = scene, scale, style
        placed, is_customer = scene.is_placed, scene.is_customer
        self.points = scene.points * scale
        self.main = np.flatnonzero(placed & (scene.is_open | scene.closes))
        """The sites that are always on top and labelled: those that are open, or that close."""
        self.closed = np.flatnonzero(placed & ~is_customer & ~scene.is_open & ~scene.closes)
        customers = np.flatnonzero(placed & is_customer)
        self.customers = customers[np.argsort(-scene.demand[customers], kind="stable")]
        """The largest first, so that they hide no smaller one."""
        self.has_ring = (scene.mark != Mark.NONE) & (scene.mark != Mark.CLOSED)
        span = np.ptp(self.points[placed], axis=0).max()
        self.radii = np.where(scene.is_open | scene.closes, SITE_RADIUS, CLOSED_RADIUS)
        # The largest customer's radius grows with the zoom, and shrinks in a crowd.
        most = min(
            2 + span * np.clip(0.23 / np.sqrt(len(customers) or 1), 0.011, 0.028), MOST_RADIUS
        )
        shares = scene.demand[customers] / (scene.largest_demand or 1)
        self.radii[customers] = np.maximum(most * np.sqrt(shares), max(most / 6, LEAST_RADIUS))
        self.points[self.main] = spread_apart(self.points[self.main], 2.3 * SITE_RADIUS)
        lengths = np.hypot(*(self.points[scene.origin] - self.points[scene.destination]).T)
        self.flows = np.flatnonzero(lengths > 0.5)
        """Those whose ends have positions, and lie apart."""
        widest = np.clip(span / 90, 3, MOST_FLOW_WIDTH)
        self.widths = np.maximum(
            widest * scene.quantity / (scene.largest_flow or 1), LEAST_FLOW_WIDTH
        )

    def symbol(self, site: int) -> Symbol:
        scene, style, radius = self.scene, self.style, float(self.radii[site])
        shape, mark = scene.shapes.get(scene.kind[site], Shape.CIRCLE), scene.mark[site]
        if scene.closes[site]:
            return Symbol(Shape.CROSS, radius, style.error, style.paper)
        if mark is Mark.CLOSED:
            return Symbol(shape, radius, style.paper, style.faint)
        fill = style.paper if mark is Mark.DOWN else self.colour(site)
        edge = style.paper if shape is Shape.CIRCLE else style.text
        return Symbol(shape, radius, fill, edge, style.ring_colour(mark))

    def colour(self, site: int) -> str:
        """A site's colour, which it shares with its customers."""
        if (index := self.scene.colour[site]) != NOBODY:
            return str(SITE_COLOURS[index])
        return self.style.ink if np.isnan(self.scene.demand[site]) else self.style.faint

    def label_colour(self, site: int) -> str:
        """The colour of the frame of an open site's label, or else of its text."""
        if self.scene.is_open[site]:
            return self.colour(site)
        return self.style.error if self.scene.closes[site] else self.style.muted

    def curve(self, flow: int) -> np.ndarray:
        """The points [point, 2] along a flow between two sites that are no customers."""
        start, end = self.points[[self.scene.origin[flow], self.scene.destination[flow]]]
        return start + _bent(end - start, _CURVE_SHARES, BEND)

    def distances_to_flows(self, point: np.ndarray) -> np.ndarray:
        """About how far the point is from each of `flows`, as it is drawn."""
        scene, flows = self.scene, self.flows
        start = self.points[scene.origin[flows]]
        along = self.points[scene.destination[flows]] - start
        share = ((point - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9)
        bend = BEND * ~scene.is_customer[scene.destination[flows], None]
        return np.hypot(*(start + _bent(along, np.clip(share, 0, 1)[:, None], bend) - point).T)

    def in_view(self, sites: np.ndarray, room: np.ndarray) -> np.ndarray:
        """Those of the `sites` that stand in the box `room`."""
        points = self.points[sites]
        return sites[((points >= room[:2]) & (points <= room[2:])).all(axis=1)]

    def labels(
        self,
        room: np.ndarray,
        measure: Callable[[str, bool], tuple[float, float]],
        keep_clear: np.ndarray,
    ) -> Iterator[Label]:
        """Yield labels in the box `room` that touch no other, no open site and no `keep_clear` box.

        `measure` gives the width and the height of a label, from its text and whether it is strong.
        Every open site gets one while there is room. Others get one where it is not in the way.
        """
        scene, points = self.scene, self.points
        main = self.in_view(self.main, room)
        others = self.in_view(np.concatenate([self.customers, self.closed]), room)
        radii = self.radii + RING * self.has_ring
        radii[main] += 1.5  # The tips of diamonds and triangles.
        taken = np.vstack([boxes_around(points[main], radii[main, None]), keep_clear])
        placer = LabelPlacer(room, taken, self._clutter(others))
        # Open sites choose first, from the most crowded on, and marked customers before others.
        crowd = (np.hypot(*(points[main, None] - points[main]).T) < REACHES[-1] / 2).sum(axis=0)
        main = main[np.lexsort([-crowd, scene.closes[main]])][:MAX_LABELS]
        others = others[np.argsort(~self.has_ring[others], kind="stable")]
        is_few = len(main) + len(others) <= FEW_SITES
        extra = len(others) if is_few else int(np.prod(room[2:] - room[:2]) / PIXELS_A_NAME)
        most, found = min(len(main) + extra, MAX_LABELS), 0
        # With no coasts, only its name tells which customer a dot is.
        needed = most if is_few and not scene.is_geographic else len(main)
        for order, site in enumerate([*main.tolist(), *others[: 6 * extra].tolist()]):
            if found == most:
                break
            text, is_strong = scene.label(site), bool(scene.is_open[site])
            place = placer.place if order < needed else placer.place_if_clear
            box = place(points[site], radii[site], np.array(measure(text, is_strong)))
            if box is not None:
                end = nearest_point(box, points[site])
                is_away = np.abs(end - points[site]).max() > radii[site] + REACHES[1] / 2
                found += 1
                yield Label(site, text, box, is_strong, end if is_away else None)

    def _clutter(self, sites: np.ndarray) -> np.ndarray:
        """What labels had better not cover: those sites, and the largest flows between others."""
        scene, share = self.scene, min(1.0, 150 / max(len(sites), 1))
        dots = [np.column_stack([self.points[sites], share * self.radii[sites]])]
        for flow in self.flows[~scene.is_customer[scene.destination[self.flows]]][
            :MAX_AVOIDED_FLOWS
        ]:
            curve = self.curve(flow)
            dots.append(np.column_stack([curve, np.full(len(curve), self.widths[flow] / 3)]))
        return np.vstack(dots)


def _bent(along: np.ndarray, share: np.ndarray, bend: np.ndarray | float) -> np.ndarray:
    """The point at that share of a parabola from the origin to `along`."""
    return share * along + 2 * bend * share * (1 - share) * along[..., ::-1] * (1, -1)
