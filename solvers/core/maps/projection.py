"""From positions to the map's plane, in which y runs downwards, and from there to pixels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

MAX_LATITUDE = 84.0
FULL_CIRCLE = 360.0
MAX_ASPECT = 4.0
"""Plain X and Y that span a narrower strip than this are stretched, to leave room for names."""
LEAST_MARGINS = (46, 16)
"""In pixels, at the sides and above and below. The window's buttons stand at one side."""
LEAST_SPAN = 0.5
"""The degrees that a fitted view shows at least, so that a network in one city has a scale."""


def mercator(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The points [point, 2] in degrees of longitude. North is up and shapes are true everywhere."""
    angle = np.radians(np.clip(latitude, -MAX_LATITUDE, MAX_LATITUDE))
    return np.column_stack([longitude, -np.degrees(np.arcsinh(np.tan(angle)))])


def unwrap(longitude: np.ndarray) -> np.ndarray:
    """The longitudes on the shortest arc that holds them all, which may pass 180."""
    ordered = np.unique(longitude[np.isfinite(longitude)])
    gaps = np.diff(ordered, prepend=ordered[-1] - FULL_CIRCLE)
    return np.where(longitude < ordered[gaps.argmax()], longitude + FULL_CIRCLE, longitude)


def plain(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The points [point, 2] for X and Y in any unit, scaled to span at most 100."""
    points = np.column_stack([x, -y])
    points -= np.nanmin(points, axis=0)
    spans = np.nanmax(points, axis=0)
    return 100 * points / np.where(spans > 0, np.minimum(spans * MAX_ASPECT, spans.max()), 1)


@dataclass(frozen=True)
class View:
    """What a map shows: the point of the plane at its middle, and its pixels to a unit."""

    x: float
    y: float
    scale: float

    @classmethod
    def fitting(cls, points: np.ndarray, width: float, height: float) -> View:
        """The closest view that holds all the points in that room, with a margin for labels."""
        low, high = points.min(axis=0), points.max(axis=0)
        room = np.array([width, height])
        inner = np.maximum(room - 2 * np.clip(room * 0.07, LEAST_MARGINS, 70), 1)
        x, y = (low + high) / 2
        return cls(float(x), float(y), float((inner / np.maximum(high - low, LEAST_SPAN)).min()))

    def corner(self, width: float, height: float) -> np.ndarray:
        """The room's top left corner, in whole pixels from the plane's origin."""
        return np.round([self.x * self.scale - width / 2, self.y * self.scale - height / 2])

    def moved(self, across: float, down: float) -> View:
        """The view after the map is dragged by so many pixels."""
        return View(self.x - across / self.scale, self.y - down / self.scale, self.scale)

    def zoomed(self, scale: float, across: float = 0, down: float = 0) -> View:
        """The view at that scale, in which the point so many pixels off the middle stays put."""
        held = self.moved(-across, -down)
        return View(held.x, held.y, scale).moved(across, down)
