"""A scene at one zoom: where its symbols, flows and labels go, in pixels from the origin."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle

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
"""Up to so many in view, every site is labelled."""
PIXELS_A_NAME = 45_000
"""The area of map for each label of a customer or a closed site."""
MAX_LABELS = 140


@dataclass(frozen=True, eq=False)
class Label:
    site: int
    text: str
    box: np.ndarray
    """Left, top, right and bottom."""
    is_strong: bool
    """It names a site that is open or that closes."""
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
        span = np.ptp(self.points[placed], axis=0).max()
        self.radii = np.where(scene.is_open | scene.closes, SITE_RADIUS, CLOSED_RADIUS)
        most = np.clip(0.2 * span / np.sqrt(max(len(customers), 1)), 4, MOST_RADIUS)
        shares = scene.demand[customers] / (scene.largest_demand or 1)
        self.radii[customers] = np.maximum(most * np.sqrt(shares), max(most / 5, LEAST_RADIUS))
        self.points[self.main] = spread_apart(self.points[self.main], 2.3 * SITE_RADIUS)
        self.flows = np.flatnonzero(placed[scene.origin] & placed[scene.destination])
        widest = np.clip(span / 90, 3, MOST_FLOW_WIDTH)
        self.widths = np.maximum(
            widest * scene.quantity / (scene.largest_flow or 1), LEAST_FLOW_WIDTH
        )
        kinds = list(dict.fromkeys(scene.kind[~is_customer]))
        shapes = cycle((Shape.SQUARE, Shape.DIAMOND, Shape.TRIANGLE))
        self._shapes = dict(zip(reversed(kinds), shapes, strict=False))

    def symbol(self, site: int) -> Symbol:
        scene, style, radius = self.scene, self.style, float(self.radii[site])
        shape, mark = self._shapes.get(scene.kind[site], Shape.CIRCLE), scene.mark[site]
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

    def frame_colour(self, site: int) -> str:
        """The colour of the frame around a site's label."""
        return self.style.error if self.scene.closes[site] else self.colour(site)

    def curve(self, flow: int) -> np.ndarray:
        """The points [point, 2] along a flow between two sites that are no customers."""
        start, end = self.points[[self.scene.origin[flow], self.scene.destination[flow]]]
        return start + _bent(end - start, np.linspace(0, 1, 17)[:, None], BEND)

    def distances_to_flows(self, point: np.ndarray) -> np.ndarray:
        """About how far the point is from each of `flows`, as it is drawn."""
        scene, flows = self.scene, self.flows
        start = self.points[scene.origin[flows]]
        along = self.points[scene.destination[flows]] - start
        share = ((point - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9)
        bend = BEND * ~scene.is_customer[scene.destination[flows], None]
        return np.hypot(*(start + _bent(along, np.clip(share, 0, 1)[:, None], bend) - point).T)

    def legend(self) -> list[tuple[str, Symbol]]:
        """A word and a symbol for each kind of site and each mark that the map shows."""
        scene, style, keys = self.scene, self.style, []
        for kind in dict.fromkeys(scene.kind[self.main]):
            keys.append((kind.capitalize(), Symbol(self._shapes[kind], 5, style.ink, style.text)))
        if len(self.customers):
            words = "Customer, sized by demand, in the colour of its source"
            keys.append((words, Symbol(Shape.CIRCLE, 5, SITE_COLOURS[0], style.paper)))
        if len(self.closed):
            keys.append(("Not open", self.symbol(self.closed[-1])))
        if scene.closes.any():
            keys.append(("Closes", Symbol(Shape.CROSS, 5, style.error, style.paper)))
        marks = set(scene.mark)
        for mark in Mark:
            if mark in marks and (ring := style.ring_colour(mark)):
                fill = style.paper if mark is Mark.DOWN else style.faint
                keys.append((mark.value, Symbol(Shape.CIRCLE, 3, fill, style.paper, ring)))
        return keys

    def in_view(self, sites: np.ndarray, room: np.ndarray) -> np.ndarray:
        """Those of the `sites` that stand in the box `room`."""
        points = self.points[sites]
        return sites[((points >= room[:2]) & (points <= room[2:])).all(axis=1)]

    def labels(
        self,
        room: np.ndarray,
        measure: Callable[[str, bool], tuple[float, float]],
        keep_clear: np.ndarray,
    ) -> list[Label]:
        """Labels inside the box `room` that touch no other, no open site and no `keep_clear` box.

        `measure` gives the width and the height of a label, from its text and whether it is strong.
        Every open site gets one while there is room. Others get one where it is not in the way.
        """
        scene, points = self.scene, self.points
        main = self.in_view(self.main, room)
        others = self.in_view(np.concatenate([self.customers, self.closed]), room)
        has_ring = (scene.mark != Mark.NONE) & (scene.mark != Mark.CLOSED)
        radii = self.radii + RING * has_ring
        radii[main] += 1.5  # The tips of diamonds and triangles.
        taken = np.vstack([boxes_around(points[main], radii[main, None]), keep_clear])
        placer = LabelPlacer(room, taken, self._clutter(others))
        # The most crowded sites choose first, and marked customers before the others.
        crowd = (np.hypot(*(points[main, None] - points[main]).T) < REACHES[-1] / 2).sum(axis=0)
        main = main[np.argsort(-crowd, kind="stable")][:MAX_LABELS]
        others = others[np.argsort(~has_ring[others], kind="stable")]
        is_few = len(main) + len(others) <= FEW_SITES
        extra = len(others) if is_few else int(np.prod(room[2:] - room[:2]) / PIXELS_A_NAME)
        most, found = min(len(main) + extra, MAX_LABELS), list[Label]()
        for order, site in enumerate([*main.tolist(), *others[: 6 * extra].tolist()]):
            if len(found) == most:
                break
            text, is_strong = scene.label(site), order < len(main)
            wanted = (points[site], radii[site], np.array(measure(text, is_strong)))
            box = (
                placer.place(*wanted)
                if is_strong or is_few
                else placer.place_if_clear(*wanted, 1.5)
            )
            if box is not None:
                end = nearest_point(box, points[site])
                is_away = np.abs(end - points[site]).max() > radii[site] + REACHES[1] / 2
                found.append(Label(site, text, box, is_strong, end if is_away else None))
        return found

    def _clutter(self, sites: np.ndarray) -> np.ndarray:
        """What labels had better not cover: those sites, and the largest flows between others."""
        scene, share = self.scene, min(1.0, 150 / max(len(sites), 1))
        dots = [np.column_stack([self.points[sites], share * self.radii[sites]])]
        for flow in self.flows[~scene.is_customer[scene.destination[self.flows]]][:FEW_SITES]:
            curve = self.curve(flow)
            dots.append(np.column_stack([curve, np.full(len(curve), self.widths[flow] / 3)]))
        return np.vstack(dots)


def _bent(along: np.ndarray, share: np.ndarray, bend: np.ndarray | float) -> np.ndarray:
    """The point at that share of a parabola from the origin to `along`."""
    return share * along + 2 * bend * share * (1 - share) * along[..., ::-1] * (1, -1)
