"""Where the parallel axes are in the widget: from values to pixels and back."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSize

from gui.state.axes import Axes
from solvers.core.objective import Limit

GRIP = 13
"""Half the width of the strip in which the mouse brushes an axis."""
PAST_THE_END = 11
"""How far beyond its end an axis draws a value that is off its scale."""


class AxisFrame:
    def __init__(self, size: QSize, axes: Axes, line_height: int) -> None:
        self._axes = axes
        self.shown = axes.shown
        self.spacing = (size.width() - 16) / max(1, len(self.shown))
        self.xs = np.round(8 + self.spacing * (np.arange(len(self.shown)) + 0.5)) + 0.5
        self.titles_bottom = 2 * line_height + 6
        self.top = self.titles_bottom + PAST_THE_END + 9
        self.legend_y = size.height() - line_height / 2 - 6
        self.bottom = max(self.top + 10, size.height() - line_height - PAST_THE_END - 24)

    def x(self, axis: int) -> float:
        return float(self.xs[self.shown.index(axis)])

    def y(self, axis: int, values: Any) -> Any:
        share = self._axes.scales[axis].share(values)
        if axis in self._axes.flipped:
            share = 1 - share
        y = self.bottom - share * (self.bottom - self.top)
        return np.where(
            y < self.top - 0.5,
            self.top - PAST_THE_END,
            np.where(y > self.bottom + 0.5, self.bottom + PAST_THE_END, y),
        )

    def ys(self, values: np.ndarray) -> np.ndarray:
        """From values [plan, axis] to heights [plan, axis that is shown]."""
        return np.column_stack([self.y(axis, values[:, axis]) for axis in self.shown])

    def span(self, axis: int, limit: Limit) -> tuple[float, float]:
        """The top and the bottom of a brush."""
        top, bottom = sorted(self.y(axis, np.array([limit.low, limit.high])).tolist())
        return top, bottom

    def limit(self, axis: int, key: str, first: float, second: float) -> Limit:
        """A brush that reaches past an end stays open there, and takes in better plans to come."""
        shares = [(self.bottom - y) / (self.bottom - self.top) for y in (first, second)]
        low, high = sorted(1 - each if axis in self._axes.flipped else each for each in shares)
        scale = self._axes.scales[axis]
        return Limit(
            key,
            -math.inf if low <= 0 else scale.value(min(low, 1)),
            math.inf if high >= 1 else scale.value(max(high, 0)),
        )

    def place_near(self, x: float) -> int:
        return int(np.abs(self.xs - x).argmin())

    def axis_at(self, at: QPointF) -> int | None:
        place = self.place_near(at.x())
        within = self.titles_bottom < at.y() <= self.bottom + PAST_THE_END + 6
        return self.shown[place] if within and abs(self.xs[place] - at.x()) <= GRIP else None

    def title_at(self, at: QPointF) -> int | None:
        return self.shown[self.place_near(at.x())] if at.y() <= self.titles_bottom else None

    def distances(self, values: np.ndarray, at: QPointF) -> np.ndarray:
        """From that spot to the line of each row of `values`, in pixels."""
        if len(self.xs) < 2 or not self.xs[0] <= at.x() <= self.xs[-1]:
            return np.full(len(values), np.inf)
        left = min(int(np.searchsorted(self.xs, at.x(), side="right")) - 1, len(self.xs) - 2)
        start, end = (self.y(axis, values[:, axis]) for axis in self.shown[left : left + 2])
        slope = (end - start) / (self.xs[left + 1] - self.xs[left])
        return np.abs(start + slope * (at.x() - self.xs[left]) - at.y()) / np.hypot(1, slope)
