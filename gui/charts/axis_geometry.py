"""Where the parallel axes are in the widget: from values to pixels and back."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSize

from gui.state.axes import AxisLayout
from solvers.core.objective import Limit

BRUSH_HALF_WIDTH = 13
"""Half the width of the strip in which the mouse brushes an axis."""
PAST_THE_END = 11
"""How far beyond its end an axis draws a value that is off its scale."""


class AxisGeometry:
    def __init__(self, size: QSize, axes: AxisLayout, line_height: int) -> None:
        """Work out the pixel columns of the shown axes, and their top and bottom, for that size."""
        self.axes = axes
        self.shown = axes.shown
        self.spacing = (size.width() - 16) / max(1, len(self.shown))
        self.xs = np.round(8 + self.spacing * (np.arange(len(self.shown)) + 0.5)) + 0.5
        self.titles_bottom = 2 * line_height + 6
        self.top = self.titles_bottom + PAST_THE_END + 9
        self.legend_y = size.height() - line_height / 2 - 6
        self.bottom = max(self.top + 10, size.height() - line_height - PAST_THE_END - 24)

    def x(self, axis: int) -> float:
        """Return the pixel column of an axis that is shown."""
        return float(self.xs[self.shown.index(axis)])

    def y(self, axis: int, values: Any) -> Any:
        """Return the pixel heights of values on an axis. One off the scale is just past its end.

        A missing value stays NaN.
        """
        share = self.axes.scales[axis].share(values)
        if axis in self.axes.flipped:
            share = 1 - share
        y = self.bottom - share * (self.bottom - self.top)
        y = np.where(y < self.top - 0.5, self.top - PAST_THE_END, y)
        return np.where(y > self.bottom + 0.5, self.bottom + PAST_THE_END, y)

    def ys(self, values: np.ndarray) -> np.ndarray:
        """Map values [plan, axis] to pixel heights [plan, axis that is shown]."""
        return np.column_stack([self.y(axis, values[:, axis]) for axis in self.shown])

    def span(self, axis: int, limit: Limit) -> tuple[float, float]:
        """Return the pixel heights of the top and the bottom of a limit's brush."""
        top, bottom = sorted(self.y(axis, np.array([limit.low, limit.high])).tolist())
        return top, bottom

    def limit(self, axis: int, key: str, first: float, second: float) -> Limit:
        """Make the limit of a brush between two pixel heights."""
        shares = [(self.bottom - y) / (self.bottom - self.top) for y in (first, second)]
        is_flipped = axis in self.axes.flipped
        return self.axes.scales[axis].limit(key, (1 - s if is_flipped else s for s in shares))

    def position_near(self, x: float) -> int:
        """Return the position, among the axes that are shown, of the one nearest to `x`."""
        return int(np.abs(self.xs - x).argmin())

    def axis_at(self, at: QPointF) -> int | None:
        """Return the axis whose brushing strip holds that point, if any."""
        position = self.position_near(at.x())
        within = self.titles_bottom < at.y() <= self.bottom + PAST_THE_END + 6
        is_near = abs(self.xs[position] - at.x()) <= BRUSH_HALF_WIDTH
        return self.shown[position] if within and is_near else None

    def title_at(self, at: QPointF) -> int | None:
        """Return the axis whose title is at that point, if any."""
        return self.shown[self.position_near(at.x())] if at.y() <= self.titles_bottom else None

    def distances(self, values: np.ndarray, at: QPointF) -> np.ndarray:
        """Return the pixels from a point to the line of each row of `values` [plan, axis]."""
        if len(self.xs) < 2 or not self.xs[0] <= at.x() <= self.xs[-1]:
            return np.full(len(values), np.inf)
        left = min(int(np.searchsorted(self.xs, at.x(), side="right")) - 1, len(self.xs) - 2)
        start, end = (self.y(axis, values[:, axis]) for axis in self.shown[left : left + 2])
        slope = (end - start) / (self.xs[left + 1] - self.xs[left])
        away = np.abs(start + slope * (at.x() - self.xs[left]) - at.y()) / np.hypot(1, slope)
        return np.where(np.isnan(away), np.inf, away)
