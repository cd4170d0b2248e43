"""How the objectives are laid out. All the charts of the front share this."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject, Signal

from gui.charts.scale import Scale, fit_scale
from gui.preferences import Preferences
from gui.state.choice import ChoiceState
from solvers.core.objective import display_order, sole_axis
from solvers.decision.picking import made_finite, scaled

SHADES = 12
"""Steps of the colour scale. The lines of one step are drawn as one path."""


class AxisLayout(QObject):
    """The order, direction and scales of the axes. An axis indexes `ChoiceState.objectives`."""

    changed = Signal()
    """Fires when the layout, the scales or the plans change. Scales stay put during a brush."""

    def __init__(self, choice: ChoiceState, preferences: Preferences) -> None:
        super().__init__(choice)
        self._choice, self._preferences = choice, preferences
        self.order: list[int] = []
        self.hidden: set[int] = set()
        self.flipped: set[int] = set()
        self._limited: set[int] = set()
        self.colour_by = 0
        self.scales: list[Scale] = []
        choice.reset.connect(self._load_layout)
        choice.axes_changed.connect(self._load_layout)
        choice.plans_changed.connect(self._rescale_to_plans)
        choice.limits_changed.connect(self._follow_limits)

    @property
    def shown(self) -> list[int]:
        """The axes that are not hidden, from left to right."""
        return [axis for axis in self.order if axis not in self.hidden]

    @property
    def listed(self) -> list[int]:
        """The axes for lists of figures: the main ones, and any others that are on show."""
        objectives = self._choice.traded_objectives
        order = display_order(objectives)
        return [axis for axis in order if objectives[axis].is_main or axis not in self.hidden]

    def move(self, axis: int, position: int) -> None:
        """Put the axis at that position among those that are shown."""
        target = self.order.index(self.shown[max(0, min(position, len(self.shown) - 1))])
        self.order.remove(axis)
        self.order.insert(target, axis)
        self._save_layout()

    def flip(self, axis: int) -> None:
        """Turn the axis upside down or back, and save and announce the layout."""
        self.flipped ^= {axis}
        self._save_layout()

    def toggle_hidden(self, axis: int) -> None:
        """Hide the axis, or show it again. The last one on show stays."""
        if self.shown != [axis]:
            self.hidden ^= {axis}
        self._save_layout()

    def set_colour_axis(self, axis: int) -> None:
        """Colour the plans by that axis, and save and announce the layout."""
        self.colour_by = axis
        self._save_layout()

    def reset_layout(self) -> None:
        """Go back to the default order, visibility, directions and colouring, and save that."""
        self._apply_layout({})
        self._save_layout()

    def shades(self) -> np.ndarray:
        """Return each plan's colour step, from 0 (best on the colouring axis) to `SHADES` - 1."""
        column = self._choice.values[:, [self.colour_by]]
        if not len(column):
            return np.empty(0, dtype=int)
        axis = [self._choice.objectives[self.colour_by]]
        share = scaled(axis, made_finite(axis, column))[:, 0]
        return np.minimum((share * SHADES).astype(int), SHADES - 1)

    def _preference_key(self) -> str:
        """Return the layout's key in the preferences: one for each model and post hoc metric."""
        model, metric = self._choice.model, self._choice.metric_axis
        suffix = f"-{metric.key}" if metric else ""
        return f"axes/{model.slug}{suffix}" if model else "axes/none"

    def _load_layout(self) -> None:
        """Apply the stored layout for the objectives on screen, and fit the scales afresh."""
        self.scales, self._limited = [], set()
        self._apply_layout(self._preferences.get(self._preference_key(), {}))
        self._show_newly_limited()
        self._rescale_to_plans()

    def _apply_layout(self, saved: dict) -> None:
        """Apply a saved layout, or the default one where that is for other objectives."""
        objectives = self._choice.traded_objectives
        default_order, others = display_order(objectives), self._other_axes()
        if self._choice.metric_axis:  # Beside the lead, against which it is weighed.
            default_order.remove(len(objectives) - 1)
            default_order.insert(1, len(objectives) - 1)
        keys = [objective.key for objective in objectives]
        if saved.get("keys") != keys or saved.get("others", []) != others:
            saved = {"hidden": others}
        self.order = saved.get("order", default_order)
        self.hidden, self.flipped = set(saved.get("hidden", ())), set(saved.get("flipped", ()))
        self.colour_by = saved.get("colour", default_order[0] if default_order else 0)

    def _other_axes(self) -> list[int]:
        """Return the axes that are hidden until the planner asks for them."""
        objectives = self._choice.traded_objectives
        if sole_axis(objectives) is not None:  # The others show what its one plan gives up.
            return []
        return [axis for axis, each in enumerate(objectives) if not (each.is_main or each.drawn)]

    def _save_layout(self) -> None:
        """Store the layout in the preferences, and emit `changed`."""
        layout = {
            "keys": [objective.key for objective in self._choice.objectives],
            "others": self._other_axes(),
            "order": self.order,
            "hidden": sorted(self.hidden),
            "flipped": sorted(self.flipped),
            "colour": self.colour_by,
        }
        self._preferences.set(self._preference_key(), layout)
        self.changed.emit()

    def _rescale_to_plans(self) -> None:
        """Refit the scales unless a brush is being dragged, and emit `changed` either way."""
        # Nothing moves under the mouse; the scales catch up when the brush is let go.
        if not self._choice.is_brushing:
            self.scales = self._fit_scales()
        self.changed.emit()

    def _follow_limits(self) -> None:
        """Show the axes and refit the scales for the limits, and emit `changed` if that is news."""
        if self._choice.is_brushing:
            return
        scales = self._fit_scales()
        if self._show_newly_limited() or scales != self.scales:
            self.scales = scales
            self.changed.emit()

    def _show_newly_limited(self) -> bool:
        """Show the hidden axes that have just got a limit, and return whether there were any."""
        choice, before = self._choice, self._limited
        self._limited = {
            at for at, each in enumerate(choice.objectives) if each.key in choice.limits
        }
        revealed = (self._limited - before) & self.hidden
        self.hidden -= revealed
        return bool(revealed)

    def _fit_scales(self) -> list[Scale]:
        """Return a scale for each axis that covers its plans, the overlay and its limit."""
        choice, scales = self._choice, []
        for axis, objective in enumerate(choice.objectives):
            values = choice.values[:, axis]
            if choice.overlay is not None and objective is not choice.metric_axis:
                values = np.append(values, choice.overlay.values[:, axis])
            if limit := choice.limits.get(objective.key):
                ends = np.array([limit.low, limit.high])
                values = np.append(values, ends[np.isfinite(ends)])
                # A brushed axis keeps its scale for as long as it can, so the brush stays put.
                if self.scales and self.scales[axis].covers(values):
                    scales.append(self.scales[axis])
                    continue
            references = [choice.values_of(plan)[axis] for plan in choice.references]
            scales.append(fit_scale(values, references, objective.kind))
        return scales
