"""How the objectives are laid out. All the charts of the front share this."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject, Signal

from gui.charts.scale import Scale, fitted
from gui.preferences import Preferences
from gui.search_words import leading
from gui.state.choice import Choice
from solvers.core.objective import Sense

SHADES = 12


class Axes(QObject):
    """An axis is the position of its objective in `Choice.objectives`."""

    changed = Signal()
    """The layout, the scales or the plans on them."""

    def __init__(self, choice: Choice, preferences: Preferences) -> None:
        super().__init__(choice)
        self._choice, self._preferences = choice, preferences
        self.order: list[int] = []
        self.hidden: set[int] = set()
        self.flipped: set[int] = set()
        self.colour_by = 0
        self.scales: list[Scale] = []
        choice.reset.connect(self._recall)
        choice.axes_changed.connect(self._recall)
        choice.plans_changed.connect(self._fit)
        choice.limits_changed.connect(self._fit_to_limits)

    @property
    def shown(self) -> list[int]:
        return [axis for axis in self.order if axis not in self.hidden]

    def move(self, axis: int, place: int) -> None:
        """Put the axis at that place among those that are shown."""
        target = self.order.index(self.shown[max(0, min(place, len(self.shown) - 1))])
        self.order.remove(axis)
        self.order.insert(target, axis)
        self._remember()

    def flip(self, axis: int) -> None:
        self.flipped ^= {axis}
        self._remember()

    def toggle(self, axis: int) -> None:
        if self.shown != [axis]:
            self.hidden ^= {axis}
        self._remember()

    def colour(self, axis: int) -> None:
        self.colour_by = axis
        self._remember()

    def restore(self) -> None:
        self._lay_out({})
        self._remember()

    def shades(self) -> np.ndarray:
        """For each plan, from 0 (best on the colouring axis) to `SHADES` - 1."""
        column = self._choice.values[:, self.colour_by]
        if not len(column):
            return np.empty(0, dtype=int)
        if self._choice.objectives[self.colour_by].sense is Sense.MAX:
            column = -column
        share = (column - column.min()) / (np.ptp(column) or 1.0)
        return np.minimum((share * SHADES).astype(int), SHADES - 1)

    def _key(self) -> str:
        opened = self._choice.opened
        extra = f"-{self._choice.extra_axis.key}" if self._choice.extra_axis else ""
        return f"axes/{opened.model.slug}{extra}" if opened and opened.model else "axes/none"

    def _recall(self) -> None:
        self.scales = []
        self._lay_out(self._preferences.get(self._key(), {}))
        self._fit()

    def _lay_out(self, saved: dict) -> None:
        objectives = self._choice.objectives
        natural = leading(objectives)
        if saved.get("keys") != [objective.key for objective in objectives]:
            saved = {}
        self.order = saved.get("order", natural)
        self.hidden, self.flipped = set(saved.get("hidden", ())), set(saved.get("flipped", ()))
        self.colour_by = saved.get("colour", natural[0] if natural else 0)

    def _remember(self) -> None:
        layout = {
            "keys": [objective.key for objective in self._choice.objectives],
            "order": self.order,
            "hidden": sorted(self.hidden),
            "flipped": sorted(self.flipped),
            "colour": self.colour_by,
        }
        self._preferences.set(self._key(), layout)
        self.changed.emit()

    def _fit(self) -> None:
        # Nothing moves under the mouse; the scales catch up when the brush is let go.
        if not self._choice.is_brushing:
            self.scales = self._fitted()
        self.changed.emit()

    def _fit_to_limits(self) -> None:
        if not self._choice.is_brushing and (scales := self._fitted()) != self.scales:
            self.scales = scales
            self.changed.emit()

    def _fitted(self) -> list[Scale]:
        choice, scales = self._choice, []
        for axis, objective in enumerate(choice.objectives):
            values = choice.values[:, axis]
            if choice.backdrop is not None and objective is not choice.extra_axis:
                values = np.append(values, choice.backdrop.values[:, axis])
            if limit := choice.limits.get(objective.key):
                ends = np.array([limit.low, limit.high])
                values = np.append(values, ends[np.isfinite(ends)])
                # A brushed axis keeps its scale for as long as it can, so the brush stays put.
                if self.scales and self.scales[axis].holds(values):
                    scales.append(self.scales[axis])
                    continue
            scales.append(fitted(values, [choice.values_of(plan)[axis] for plan in choice.named]))
        return scales
