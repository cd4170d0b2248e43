"""The plans on screen, the planner's limits on them, and the plan that is selected."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QElapsedTimer, QObject, Signal

from io_excel.jobs.opened import Opened
from solvers.core.front import Front
from solvers.core.model import Model
from solvers.core.objective import Limit, Objective, main_axes
from solvers.core.plan import Plan
from solvers.decision.limits import NearMiss, near_misses, within_limits
from solvers.decision.picking import pick
from solvers.decision.priorities import Priorities, preferred_row
from solvers.decision.shortlist import Pin

RECOMMEND_MS = 200
"""The least time between recommendations during a brush. One a frame would flicker, and slow it."""


class ChoiceState(QObject):
    """What every view of the front draws. A new front never moves a limit or a picked plan."""

    reset = Signal()
    """Fires first in every `load`: another workbook, a reload, a what-if, or Start afresh."""
    front_changed = Signal()
    """Fires at `load`, each new front and new metric values, even during a brush."""
    plans_changed = Signal()
    """Fires when `plans`, their axes or the overlay change. A brush holds new plans back."""
    limits_changed = Signal()
    """Fires at each `set_limits` (so at each move of a brush) and `axes_changed`, not at `load`."""
    selection_changed = Signal()
    """Fires when the selected or recommended plan changes, and at every `select` and `load`."""
    axes_changed = Signal()
    """Fires when the post hoc metric's axis comes or goes, but not when `load` removes it."""
    pins_changed = Signal()
    """Fires when a plan is pinned, described or unpinned, but not when `load` drops the pins."""
    priorities_changed = Signal()
    """Fires at every `set_priorities` and `load`, after the recommendation has followed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.opened: Opened | None = None
        self.objectives: tuple[Objective, ...] = ()
        """The model's, and then any post hoc metric. `values_of` gives a plan's value on each."""
        self.metric_axis: Objective | None = None
        self.metric_values: Mapping[str, float] = {}
        """The post hoc metric by the plan's title. A plan is drawn once it has a value."""
        self.overlay: Front | None = None
        """The front on the other side of a what-if, drawn with these plans."""
        self.overlay_title = ""
        self.front: Front | None = None
        self.references: tuple[Plan, ...] = ()
        """The planner's own plan and the baselines."""
        self.plans: tuple[Plan, ...] = ()
        """The front's, and the selected and pinned ones even where better ones replaced them."""
        self.values = np.empty((0, 0))
        """[plan, axis]"""
        self.inside = np.empty(0, dtype=bool)
        """[plan] Whether it keeps every limit."""
        self.limits: dict[str, Limit] = {}
        self.near_misses: list[NearMiss] = []
        """Empty unless the limits leave no plan."""
        self.pins: dict[str, Pin] = {}
        """The planner's pins, by the plan's title."""
        self.priorities = Priorities()
        self.recommended: Plan | None = None
        self.selected: Plan | None = None
        self.last_picked: Plan | None = None
        """The search's plan to come back to, after a look at a reference or recommended plan."""
        self.is_picked = False
        """The planner chose `selected`, so it does not follow the recommendation."""
        self.is_brushing = False
        """A brush is being dragged, so views draw quickly rather than finely."""
        self._is_held = False
        self._drawn: Front | None = None
        self._recommended_at = QElapsedTimer()
        self._recommended_at.start()

    def load(self, opened: Opened, keep_limits: bool = False) -> None:
        """Start over on that workbook, with no front. `keep_limits` keeps the priorities too."""
        model = opened.model
        self.opened, self.metric_axis, self.overlay = opened, None, None
        self.objectives = model.objectives(opened.data) if model and opened.is_usable else ()
        keys = {objective.key for objective in self.objectives if keep_limits}
        self.limits = {key: limit for key, limit in self.limits.items() if key in keys}
        self.references = (*filter(None, [opened.own_plan]), *opened.baselines)
        self.front, self.recommended, self.selected = None, None, opened.own_plan
        self.last_picked = self._drawn = None
        self.is_picked = self.is_brushing = False
        self.plans, self.values = (), np.empty((0, len(self.objectives)))
        self.inside = np.empty(0, dtype=bool)
        self.near_misses, self.pins = [], {}
        self.priorities = self.priorities if keep_limits else Priorities()
        self.reset.emit()
        for signal in (self.plans_changed, self.front_changed, self.selection_changed):
            signal.emit()
        self.priorities_changed.emit()

    def set_front(self, front: Front) -> None:
        """Take the search's latest front, and update the plans, recommendation and selection."""
        self.front = front
        # Nothing moves under the mouse: new plans join when the brush is let go.
        if not self.is_brushing:
            self._recompute()
        self.front_changed.emit()

    def set_limits(self, *limits: Limit, brushing: bool = False) -> None:
        """Replace the limits on those objectives. A limit with neither end clears its axis."""
        merged = self.limits | {limit.key: limit for limit in limits}
        self.limits = {key: limit for key, limit in merged.items() if limit != Limit(key)}
        self.is_brushing = brushing
        self._recompute(limits_changed=True)

    def clear_limits(self) -> None:
        self.set_limits(*(Limit(key) for key in self.limits))

    def select(self, plan: Plan) -> None:
        """Select a plan as the planner's own pick, which no new recommendation replaces."""
        self.is_picked = True
        if plan.name is None:
            self.last_picked = plan
        self._recompute(to_select=plan)

    def follow_recommendation(self) -> None:
        """Select the recommended plan, and let the selection follow it from now on."""
        self.is_picked = False
        self._recompute(to_select=self.recommended)

    def set_priorities(self, priorities: Priorities) -> None:
        """Take new priorities, work out the recommendation again, and emit `priorities_changed`."""
        self.priorities = priorities
        self._recompute()
        self.priorities_changed.emit()

    def pin(self, pin: Pin) -> None:
        """Pin a plan, in place of any earlier pin of it, so that no search drops it."""
        self._set_pins(self.pins | {pin.plan.title: pin})

    def unpin(self, plan: Plan) -> None:
        self._set_pins({title: pin for title, pin in self.pins.items() if title != plan.title})

    def pin_of(self, plan: Plan | None) -> Pin | None:
        return None if plan is None else self.pins.get(plan.title)

    def title_of(self, plan: Plan) -> str:
        """Return the plan's title, with the name that the planner gave it."""
        pin = self.pin_of(plan)
        return f"{plan.title}: {pin.label}" if pin and pin.label else plan.title

    def values_of(self, plan: Plan) -> tuple[float, ...]:
        """Return the plan's value on each axis. A post hoc metric is NaN until it is measured."""
        extra = (self.metric_values.get(plan.title, math.nan),) if self.metric_axis else ()
        return plan.values + extra

    def span(self, axis: int) -> tuple[float, ...]:
        """Return the least and the greatest of the plans' finite values on an axis, if any."""
        known = self.values[np.isfinite(self.values[:, axis]), axis]
        return (float(known.min()), float(known.max())) if len(known) else ()

    def objective_values(self, plan: Plan) -> list[tuple[Objective, float]]:
        """Return each main objective with the plan's value on it, in display order."""
        values, axes = self.values_of(plan), main_axes(self.traded_objectives)
        return [(self.objectives[axis], values[axis]) for axis in axes]

    @property
    def model(self) -> Model | None:
        return self.opened.model if self.opened else None

    @property
    def model_objectives(self) -> tuple[Objective, ...]:
        """The objectives without any post hoc metric."""
        return self.objectives[:-1] if self.metric_axis else self.objectives

    @property
    def traded_objectives(self) -> tuple[Objective, ...]:
        """The objectives, with any post hoc metric as one that decides: it was asked for."""
        metric = [replace(self.metric_axis, decides=True)] if self.metric_axis else []
        return (*self.model_objectives, *metric)

    @property
    def model_limits(self) -> list[Limit]:
        """The limits that a search, a study or an export can use: none on a post hoc metric."""
        return [self.limits[each.key] for each in self.model_objectives if each.key in self.limits]

    def set_metric_axis(self, axis: Objective | None, values: Mapping[str, float]) -> None:
        """Show a post hoc metric as the last axis, with its values by plan title. None hides it."""
        self.metric_values, is_new_axis = values, axis != self.metric_axis
        if is_new_axis:
            self.limits = {limit.key: limit for limit in self.model_limits}
            self.objectives = (*self.model_objectives, *filter(None, [axis]))
            self.metric_axis, self.is_brushing = axis, False
            self.values = self._value_matrix(self.plans)
            self.axes_changed.emit()
            self.plans_changed.emit()
        self._recompute(limits_changed=is_new_axis)
        self.front_changed.emit()

    def set_overlay(self, title: str, front: Front | None) -> None:
        """Draw another front with this one, if it has plans and the same axes."""
        axes = [(each.key, each.unit) for each in self.model_objectives]
        fits = front and front.plans and [(o.key, o.unit) for o in front.objectives] == axes
        self.overlay, self.overlay_title = front if fits else None, title
        self.plans_changed.emit()

    def _value_matrix(self, plans: tuple[Plan, ...]) -> np.ndarray:
        """Return the plans' values [plan, axis], with any post hoc metric."""
        values = np.array(list(map(self.values_of, plans)), dtype=float)
        return values.reshape(len(plans), len(self.objectives))

    def _measured_front(self) -> Front | None:
        """Return the front without the plans that still lack a value on the post hoc metric."""
        if (front := self.front) is None or self.metric_axis is None:
            return front
        plans = tuple(plan for plan in front.plans if plan.title in self.metric_values)
        return replace(front, plans=plans)

    def hold_selection(self, held: bool) -> None:
        """Keep the selected plan while `held`, so that a better one is offered, not swapped in."""
        self._is_held = held
        self._recompute()

    def plans_inside(self) -> list[Plan]:
        """Return the plans on screen that keep every limit."""
        return [self.plans[index] for index in np.flatnonzero(self.inside)]

    def front_on_screen(self) -> Front | None:
        """Return the front, with the selected and pinned plans that the search has dropped."""
        if self.front is None:
            return None
        plans = self._with_kept_plans(self.front.plans) if self.metric_axis else self.plans
        return replace(self.front, plans=plans)

    def _set_pins(self, pins: dict[str, Pin]) -> None:
        """Replace the pins, work out the plans on screen again, and emit `pins_changed`."""
        self.pins = pins
        self._recompute()
        self.pins_changed.emit()

    def _with_kept_plans(self, plans: tuple[Plan, ...]) -> tuple[Plan, ...]:
        """Add the selected and pinned plans to `plans`, and point `selected` at its copy there."""
        # Plans go by their numbers, since a search hands a plan out anew when it proves more.
        numbered = {plan.number: plan for plan in plans}
        for plan in (self.selected, *(pin.plan for pin in self.pins.values())):
            if plan is not None and plan.name is None:
                numbered.setdefault(plan.number, plan)
        if self.selected is not None and self.selected.name is None:
            self.selected = numbered[self.selected.number]
        is_complete = len(numbered) == len(plans)
        return plans if is_complete else tuple(numbered[number] for number in sorted(numbered))

    def _recompute(self, to_select: Plan | None = None, limits_changed: bool = False) -> None:
        """Recompute the recommendation, selection and `inside`, and signal what has changed."""
        before = (self.selected, self.recommended)
        if not self.is_brushing:
            self._drawn = self._measured_front()
        if not self.is_brushing or self._recommended_at.hasExpired(RECOMMEND_MS):
            self.recommended = self._recommend()
            self._recommended_at.start()
        stays = self.is_picked or (self._is_held and self.selected is not None)
        self.selected = to_select or (None if stays else self.recommended) or self.selected
        plans = self._with_kept_plans(self._drawn.plans if self._drawn else ())
        if is_new := plans != self.plans or self._has_new_measurements():
            self.plans, self.values = plans, self._value_matrix(plans)
        limits = list(self.limits.values())
        self.inside = within_limits(self.objectives, self.values, limits)
        is_empty = not self.inside.any()
        self.near_misses = near_misses(self.objectives, self.values, limits) if is_empty else []
        if is_new:
            self.plans_changed.emit()
        if limits_changed:
            self.limits_changed.emit()
        if to_select or (self.selected, self.recommended) != before:
            self.selection_changed.emit()

    def _has_new_measurements(self) -> bool:
        """Whether a plan on screen, such as a pinned one, has since been measured."""
        if self.metric_axis is None or self.is_brushing:
            return False
        return not np.array_equal(self._value_matrix(self.plans), self.values, equal_nan=True)

    def _recommend(self) -> Plan | None:
        """Return the best plan inside the limits, by the priorities or else the model's rule."""
        if (front := self._drawn) is None or self.opened is None or self.opened.model is None:
            return None
        values = self._value_matrix(front.plans) if self.metric_axis else front.values
        kept = within_limits(self.objectives, values, list(self.limits.values()))
        plans = [front.plans[index] for index in np.flatnonzero(kept).tolist()]
        model, data = self.opened.model, self.opened.data

        def default_pick(rows: np.ndarray) -> int:
            """Return the position, among those rows, of the plan that the model's rule picks."""
            return pick(model, data, [plans[row] for row in rows.tolist()])

        if not plans:
            return None
        objectives = self.traded_objectives
        return plans[preferred_row(objectives, values[kept], self.priorities, default_pick)]
