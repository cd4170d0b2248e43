"""The plans on screen, the planner's limits on them, and the plan that is selected."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QElapsedTimer, QObject, Signal

from io_excel.jobs.opened import Opened
from solvers.core.front import Front
from solvers.core.objective import Limit, Objective, inside
from solvers.core.plan import Plan
from solvers.decision.limits import NearMiss, near_misses
from solvers.decision.picking import pick
from solvers.decision.priorities import Priorities, preferred_row
from solvers.decision.shortlist import Pin

RECOMMEND_MS = 200
"""While a brush moves, a recommendation for every frame would only flicker, and slow it."""


class Choice(QObject):
    """Every view draws from this. A new front never touches the limits or a picked plan."""

    reset = Signal()
    """Another workbook, or the same one read again."""
    front_changed = Signal()
    plans_changed = Signal()
    limits_changed = Signal()
    selection_changed = Signal()
    """The selected plan or the recommended one."""
    axes_changed = Signal()
    """The extra axis has come or gone."""
    pins_changed = Signal()
    priorities_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.opened: Opened | None = None
        self.objectives: tuple[Objective, ...] = ()
        """The model's, and then any extra axis. `values_of` gives a plan's value on each."""
        self.extra_axis: Objective | None = None
        self.readings: Mapping[str, float] = {}
        """On the extra axis, by the plan's title. A plan is drawn once it has one."""
        self.backdrop: Front | None = None
        """The plans for other data, drawn behind these."""
        self.backdrop_title = ""
        self.front: Front | None = None
        self.named: tuple[Plan, ...] = ()
        """The planner's own plan and the baselines."""
        self.plans: tuple[Plan, ...] = ()
        """The front's, and the selected and pinned ones even where better ones replaced them."""
        self.values = np.empty((0, 0))
        """[plan, axis]"""
        self.inside = np.empty(0, dtype=bool)
        self.limits: dict[str, Limit] = {}
        self.near_misses: list[NearMiss] = []
        """Empty unless the limits leave no plan."""
        self.pins: dict[str, Pin] = {}
        """By the plan's title."""
        self.priorities = Priorities()
        self.recommended: Plan | None = None
        self.selected: Plan | None = None
        self.last_picked: Plan | None = None
        """The search's plan to come back to, after a look at a named or the recommended one."""
        self.is_picked = False
        self.is_brushing = False
        """A brush is being dragged, so views draw quickly rather than finely."""
        self._is_held = False
        self._drawn: Front | None = None
        self._recommended_at = QElapsedTimer()
        self._recommended_at.start()

    def begin(self, opened: Opened, keep_limits: bool = False) -> None:
        model = opened.model
        self.opened, self.extra_axis, self.backdrop = opened, None, None
        self.objectives = model.objectives(opened.data) if model and opened.is_usable else ()
        keys = {objective.key for objective in self.objectives if keep_limits}
        self.limits = {key: limit for key, limit in self.limits.items() if key in keys}
        self.named = (*filter(None, [opened.own_plan]), *opened.baselines)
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

    def show(self, front: Front) -> None:
        self.front = front
        # Nothing moves under the mouse: new plans join when the brush is let go.
        if not self.is_brushing:
            self._update()
        self.front_changed.emit()

    def set_limits(self, *limits: Limit, brushing: bool = False) -> None:
        """A limit with neither end clears its axis."""
        merged = self.limits | {limit.key: limit for limit in limits}
        self.limits = {key: limit for key, limit in merged.items() if limit != Limit(key)}
        self.is_brushing = brushing
        self._update(limits_changed=True)

    def clear_limits(self) -> None:
        self.set_limits(*(Limit(key) for key in self.limits))

    def select(self, plan: Plan) -> None:
        self.is_picked = True
        if plan.name is None:
            self.last_picked = plan
        self._update(wanted=plan)

    def follow_recommendation(self) -> None:
        self.is_picked = False
        self._update(wanted=self.recommended)

    def set_priorities(self, priorities: Priorities) -> None:
        self.priorities = priorities
        self._update()
        self.priorities_changed.emit()

    def pin(self, pin: Pin) -> None:
        self._set_pins(self.pins | {pin.plan.title: pin})

    def unpin(self, plan: Plan) -> None:
        self._set_pins({title: pin for title, pin in self.pins.items() if title != plan.title})

    def pin_of(self, plan: Plan | None) -> Pin | None:
        return None if plan is None else self.pins.get(plan.title)

    def title(self, plan: Plan) -> str:
        """With the name that the planner gave it."""
        pin = self.pin_of(plan)
        return f"{plan.title}: {pin.label}" if pin and pin.label else plan.title

    def values_of(self, plan: Plan) -> tuple[float, ...]:
        extra = (self.readings.get(plan.title, math.nan),) if self.extra_axis else ()
        return plan.values + extra

    @property
    def model_objectives(self) -> tuple[Objective, ...]:
        return self.objectives[:-1] if self.extra_axis else self.objectives

    @property
    def model_limits(self) -> list[Limit]:
        """Those that a search, a study or an export can know of."""
        return [self.limits[each.key] for each in self.model_objectives if each.key in self.limits]

    def set_extra_axis(self, axis: Objective | None, readings: Mapping[str, float]) -> None:
        self.readings, is_another = readings, axis != self.extra_axis
        if is_another:
            self.limits = {limit.key: limit for limit in self.model_limits}
            self.objectives = (*self.model_objectives, *filter(None, [axis]))
            self.extra_axis, self.is_brushing = axis, False
            self.values = self._values(self.plans)
            self.axes_changed.emit()
            self.plans_changed.emit()
        self._update(limits_changed=is_another)
        self.front_changed.emit()

    def set_backdrop(self, title: str, front: Front | None) -> None:
        fits = front is not None and front.plans and front.objectives == self.model_objectives
        self.backdrop, self.backdrop_title = front if fits else None, title
        self.plans_changed.emit()

    def _values(self, plans: tuple[Plan, ...]) -> np.ndarray:
        values = np.array(list(map(self.values_of, plans)), dtype=float)
        return values.reshape(len(plans), len(self.objectives))

    def _drawable(self) -> Front | None:
        if (front := self.front) is None or self.extra_axis is None:
            return front
        plans = tuple(plan for plan in front.plans if plan.title in self.readings)
        return replace(front, plans=plans)

    def hold(self, held: bool) -> None:
        """While the planner reads a plan, a better one is offered and not swapped in."""
        self._is_held = held
        self._update()

    def plans_inside(self) -> list[Plan]:
        return [self.plans[index] for index in np.flatnonzero(self.inside)]

    def front_on_screen(self) -> Front | None:
        if self.front is None:
            return None
        plans = self._with_those_kept(self.front.plans) if self.extra_axis else self.plans
        return replace(self.front, plans=plans)

    def _set_pins(self, pins: dict[str, Pin]) -> None:
        self.pins = pins
        self._update()
        self.pins_changed.emit()

    def _with_those_kept(self, plans: tuple[Plan, ...]) -> tuple[Plan, ...]:
        """Plans go by their numbers, since a search hands a plan out anew when it proves more."""
        numbered = {plan.number: plan for plan in plans}
        for plan in (self.selected, *(pin.plan for pin in self.pins.values())):
            if plan is not None and plan.name is None:
                numbered.setdefault(plan.number, plan)
        if self.selected is not None and self.selected.name is None:
            self.selected = numbered[self.selected.number]
        return (
            plans
            if len(numbered) == len(plans)
            else tuple(map(numbered.__getitem__, sorted(numbered)))
        )

    def _update(self, wanted: Plan | None = None, limits_changed: bool = False) -> None:
        before = (self.plans, self.selected, self.recommended)
        if not self.is_brushing:
            self._drawn = self._drawable()
        if not self.is_brushing or self._recommended_at.hasExpired(RECOMMEND_MS):
            self.recommended = self._recommend()
            self._recommended_at.start()
        stays = self.is_picked or (self._is_held and self.selected is not None)
        self.selected = wanted or (None if stays else self.recommended) or self.selected
        plans = self._with_those_kept(self._drawn.plans if self._drawn else ())
        if plans != self.plans:
            self.plans, self.values = plans, self._values(plans)
        limits = list(self.limits.values())
        self.inside = inside(self.objectives, self.values, limits)
        self.near_misses = (
            [] if self.inside.any() else near_misses(self.objectives, self.values, limits)
        )
        if self.plans is not before[0]:
            self.plans_changed.emit()
        if limits_changed:
            self.limits_changed.emit()
        if wanted or (self.selected, self.recommended) != before[1:]:
            self.selection_changed.emit()

    def _recommend(self) -> Plan | None:
        if (front := self._drawn) is None or self.opened is None or self.opened.model is None:
            return None
        values = self._values(front.plans) if self.extra_axis else front.values
        kept = inside(self.objectives, values, list(self.limits.values()))
        plans = [front.plans[index] for index in np.flatnonzero(kept).tolist()]
        model, data = self.opened.model, self.opened.data

        def usual(rows: np.ndarray) -> int:
            return pick(model, data, [plans[row] for row in rows.tolist()])

        if not plans:
            return None
        return plans[preferred_row(self.objectives, values[kept], self.priorities, usual)]
