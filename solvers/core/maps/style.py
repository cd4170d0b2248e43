"""The map's colours and symbols, which the window, the PDF and the export share."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from solvers.core.maps.outlines import Outline
from solvers.core.report import Mark

SITE_COLOURS = (
    *("#2f7ed8", "#f08a1d", "#22a06b", "#d95aa5", "#8b63d6"),
    *("#1fb5cc", "#c9a800", "#a5673f", "#8db82e", "#4d8c8a"),
)
"""For the sites that serve customers. They are of middle lightness, to suit both themes.
Red is kept for what closes or is down."""


class Shape(Enum):
    """The value is its name among the markers of Excel's charts."""

    SQUARE = "square"
    DIAMOND = "diamond"
    TRIANGLE = "triangle"
    CIRCLE = "circle"
    CROSS = "x"


@dataclass(frozen=True)
class Symbol:
    """How a site is drawn. `radius` is in pixels, and a `ring` is a colour around it."""

    shape: Shape
    radius: float
    fill: str
    edge: str
    ring: str = ""


@dataclass(frozen=True)
class MapStyle:
    sea: str
    land: str
    states: str
    borders: str
    coast: str
    paper: str
    """Behind labels and the legend, and around symbols."""
    text: str
    muted: str
    ink: str
    """For sites that serve no customer, and for the flows between sites."""
    faint: str
    error: str
    warning: str
    accent: str

    def outline_colour(self, outline: Outline) -> str:
        return str(getattr(self, outline.value))

    def ring_colour(self, mark: Mark) -> str:
        """The colour of the ring around a site with that mark, or "" for none."""
        rings = {Mark.DOWN: self.error, Mark.REDUCED: self.error, Mark.SHORT: self.warning}
        return (rings | {Mark.EXPANDED: self.accent}).get(mark, "")


# fmt: off
LIGHT_MAP = MapStyle(
    sea="#dde9f4", land="#fbfaf7", states="#e6e4df", borders="#c4c3c0", coast="#a9bccd",
    paper="#ffffff", text="#1b2330", muted="#5a6472", ink="#35425a", faint="#8b95a3",
    error="#c62f2f", warning="#b26a00", accent="#1f5fd0",
)
DARK_MAP = MapStyle(
    sea="#141b25", land="#292e37", states="#363c47", borders="#4f5765", coast="#46566b",
    paper="#1e2229", text="#e6e9ee", muted="#a0a9b6", ink="#ccd4e0", faint="#7d8796",
    error="#ff8078", warning="#f0b34e", accent="#7aaeff",
)
# fmt: on
