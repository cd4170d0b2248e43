"""A map as the series of a scatter chart, which has only lines, markers and labels to draw with.

Points are in pixels from the plot's top left corner, and a row of NaN breaks a line.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from io_excel.writing import theme
from solvers.core.maps.layout import RING, MapLayout
from solvers.core.maps.outlines import Outline, outline_pieces
from solvers.core.maps.style import Shape, Symbol

LINE_WIDTHS = np.array([0.9, 1.8, 3.2, 5.0, 7.0])
RADII = np.array([2.0, 3.3, 4.7, 6.7, 9.3, 13.3])
"""A series has one width or size, and a chart at most 255 series. Each takes the nearest here."""
FONT_POINTS = {True: 9, False: 8}
"""Of strong labels, and of the others."""
_BREAK = np.full((1, 2), np.nan)


@dataclass(frozen=True, eq=False)
class MapLayer:
    """A series: a line of that colour and width, or markers, or else a label that is its name."""

    name: str
    points: np.ndarray
    colour: str = ""
    width: float = 0.0
    opacity: float = 1.0
    symbol: Symbol | None = None
    is_strong: bool = False


def map_layers(layout: MapLayout, corner: np.ndarray, size: np.ndarray) -> list[MapLayer]:
    """What is drawn in the rectangle of that `size` at the layout's `corner`, the lowest first.

    The labels come last, and the more needed of them first.
    """
    room = np.hstack([corner + 2, corner + size - 2])
    labels = list(layout.labels(room, _measure, np.empty((0, 4))))
    leaders = [np.array([layout.points[e.site], e.leader]) for e in labels if e.leader is not None]
    sites = list(_site_layers(layout, "Sites", layout.main))
    layers = [
        # Excel draws the last series on top and LibreOffice the first, so the sites come twice.
        *sites,
        *_outline_layers(layout, corner, size),
        *_flow_layers(layout),
        *_site_layers(layout, "Sites not open", layout.closed),
        *_site_layers(layout, "Customers", layout.customers),
        MapLayer("Leader lines", _joined(leaders), layout.style.text, 0.9),
        *sites,
    ]
    for label in labels:
        middle = (label.box[None, :2] + label.box[2:]) / 2
        colour = layout.label_colour(label.site)
        layers.append(MapLayer(label.text, middle, colour, is_strong=label.is_strong))
    return [replace(layer, points=layer.points - corner) for layer in layers if len(layer.points)]


def _outline_layers(layout: MapLayout, corner: np.ndarray, size: np.ndarray) -> Iterator[MapLayer]:
    for outline in Outline if layout.scene.is_geographic else ():
        if outline is not Outline.LAND:
            points = _joined(outline_pieces(outline, layout.scale, corner, size)) - corner
            points, colour = _visible_part(points, size), layout.style.outline_colour(outline)
            yield MapLayer(outline.value.capitalize(), points + corner, colour, 0.8)


def _measure(text: str, is_strong: bool) -> tuple[float, float]:
    """The most room that a label takes, with its margins, in Calibri or a stand-in for it."""
    points = FONT_POINTS[is_strong]
    return theme.text_width(text) * points * 0.67 + 7, points * 1.65 + 4


def _flow_layers(layout: MapLayout) -> Iterator[MapLayer]:
    """Yield the deliveries in their sources' colours, and then the other flows in ink."""
    scene, lines = layout.scene, dict[tuple[bool, str, float], list[np.ndarray]]()
    for flow in layout.flows.tolist():
        ends = [scene.origin[flow], scene.destination[flow]]
        is_trunk, width = not scene.is_customer[ends[1]], _nearest(LINE_WIDTHS, layout.widths[flow])
        colour = layout.style.ink if is_trunk else layout.colour(ends[0])
        line = layout.curve(flow) if is_trunk else layout.points[ends]
        lines.setdefault((is_trunk, colour, width), []).append(line)
    for (is_trunk, colour, width), drawn in sorted(lines.items()):
        name, opacity = ("Flows between sites", 0.45) if is_trunk else ("Deliveries", 0.55)
        yield MapLayer(name, _joined(drawn), colour, width, opacity)


def _site_layers(layout: MapLayout, name: str, sites: np.ndarray) -> Iterator[MapLayer]:
    """Yield a layer for each look of these sites, the largest first. A ring is a marker too."""
    looks: dict[Symbol, list[int]] = {}
    for site in sites.tolist():
        symbol = layout.symbol(site)
        radius = _nearest(RADII, symbol.radius)
        if symbol.ring:
            ring = Symbol(Shape.CIRCLE, radius + RING, symbol.ring, symbol.ring)
            looks.setdefault(ring, []).append(site)
        looks.setdefault(replace(symbol, radius=radius, ring=""), []).append(site)
    for symbol in sorted(looks, key=lambda each: -each.radius):
        yield MapLayer(name, layout.points[looks[symbol]], symbol=symbol)


def _nearest(allowed: np.ndarray, value: float) -> float:
    return float(allowed[np.abs(allowed - value).argmin()])


def _joined(lines: Iterable[np.ndarray]) -> np.ndarray:
    """The lines as one array [point, 2], with a break after each."""
    return np.vstack([np.empty((0, 2)), *(part for line in lines for part in (line, _BREAK))])


def _visible_part(points: np.ndarray, size: np.ndarray) -> np.ndarray:
    """The lines without the segments that pass the rectangle by, or that are all but dots."""
    cells = np.floor(points / 1.5)
    is_new = np.diff(cells, axis=0, prepend=np.nan).any(axis=1)
    points = points[is_new | np.isnan(np.roll(points[:, 0], -1))]
    low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
    is_seen = np.append(((low <= size) & (high >= 0)).all(axis=1), False)[: len(points)]
    kept = is_seen | np.roll(is_seen, 1)
    return np.where(kept[:, None], points, np.nan)[kept | np.roll(kept, 1)]
