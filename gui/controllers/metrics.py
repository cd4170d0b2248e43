"""Measures a post hoc metric, such as the chance of shortage, for every plan on screen."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from PySide6.QtCore import QObject, Signal

from gui.background import BackgroundTask
from gui.state.choice import ChoiceState
from solvers.core.front import Status
from solvers.core.insight import PostHocMetric
from solvers.core.plan import Plan

BATCH_SECONDS = 0.5
"""The time of one batch of measuring, after which progress shows and replaced plans are skipped."""


class MetricController(QObject):
    changed = Signal()
    """Fires when the metric is cleared, even if none was set, and before and after each batch."""

    def __init__(self, choice: ChoiceState) -> None:
        super().__init__(choice)
        self._choice = choice
        self.metric: PostHocMetric | None = None
        self._make_measure: Callable[[], Callable[[Any], float]] | None = None
        self._values: dict[str, float] = {}
        self._edited: Plan | None = None
        self._task = BackgroundTask(self)
        choice.reset.connect(self._clear_metric)
        choice.front_changed.connect(self._start_next_batch)
        choice.pins_changed.connect(self._start_next_batch)
        choice.selection_changed.connect(self._measure_selected)

    @property
    def available(self) -> tuple[PostHocMetric, ...]:
        """The open model's post hoc metrics. Empty while its data has errors."""
        opened = self._choice.opened
        return opened.model.post_hoc_metrics if opened and opened.model and opened.is_usable else ()

    @property
    def unmeasured_plans(self) -> list[Plan]:
        """The plans that lack a value of the metric, if one is set. Highlighted ones lead."""
        front = self._choice.front
        plans = (*self._highlighted_plans(), *(front.plans if front else ()))
        unmeasured = {plan.title: plan for plan in plans if plan.title not in self._values}
        return list(unmeasured.values()) if self.metric else []

    @property
    def held_back_count(self) -> int:
        """How many of the front's plans are off the screen until they have been measured."""
        choice = self._choice
        if choice.metric_axis is None or choice.front is None:
            return 0
        known = {plan.title for plan in choice.plans} | choice.metric_values.keys()
        return sum(plan.title not in known for plan in choice.front.plans)

    def set_metric(self, metric: PostHocMetric | None) -> None:
        """Start measuring a metric, whose axis appears once the plans have values. None ends it."""
        self._choice.set_metric_axis(None, {})
        self._clear_metric()
        opened = self._choice.opened
        if metric is not None and opened is not None and (book := opened.book) is not None:
            self.metric = metric
            self._make_measure = cache(lambda: metric.set_up(book, opened.data))
            self._start_next_batch()

    def toggle(self, metric: PostHocMetric) -> None:
        """Show the metric as an axis, or hide it if it is the current one."""
        self.set_metric(None if metric is self.metric else metric)

    def restore(self, key: str, values: Mapping[str, float]) -> None:
        """Show a saved metric with its values at once, so that its limit holds from the start."""
        for metric in self.available:
            if metric.axis.key == key:
                self.set_metric(metric)
                self._task.cancel()
                self._store_batch(dict(values))

    def close(self) -> None:
        """Discard the batch that is being measured, so that no other follows."""
        self._task.cancel()

    def _clear_metric(self) -> None:
        """Forget the metric and its values, stop measuring, and emit `changed`."""
        self.metric, self._make_measure, self._values, self._edited = None, None, {}, None
        self._task.cancel()
        self.changed.emit()

    def _measure_selected(self) -> None:
        """Measure a newly selected plan. An edited one keeps its title, and is measured anew."""
        plan = self._choice.selected
        if plan and plan.name and plan not in (*self._choice.references, self._edited):
            self._edited = plan
            self._values.pop(plan.title, None)
            self._task.cancel()
        self._start_next_batch()

    def _start_next_batch(self) -> None:
        """Measure more plans in the background, unless a batch is running or none is left."""
        make_measure = self._make_measure
        if make_measure and not self._task.is_busy and (plans := self.unmeasured_plans):
            self._task.run(lambda: _measure_batch(make_measure(), plans), self._store_batch)
            self.changed.emit()

    def _store_batch(self, values: dict[str, float]) -> None:
        """Store a batch's values, show the axis if enough plans have one, and start the next."""
        choice = self._choice
        self._values |= values
        # A search keeps sending plans, so there the others join as they are measured.
        is_searching = choice.front is not None and choice.front.status is Status.RUNNING
        is_partial = is_searching or choice.metric_axis is not None
        needed = self._highlighted_plans() if is_partial else self.unmeasured_plans
        if self.metric and all(plan.title in self._values for plan in needed):
            choice.set_metric_axis(self.metric.axis, dict(self._values))
        self._start_next_batch()
        self.changed.emit()

    def _highlighted_plans(self) -> list[Plan]:
        """Return the reference, selected and pinned plans, without which the axis cannot show."""
        choice = self._choice
        pinned = (pin.plan for pin in choice.pins.values())
        return list(filter(None, (*choice.references, choice.selected, *pinned)))


def _measure_batch(measure: Callable[[Any], float], plans: Sequence[Plan]) -> dict[str, float]:
    """Measure plans for about `BATCH_SECONDS`, and return their values by title."""
    values, deadline = {}, time.monotonic() + BATCH_SECONDS
    for plan in plans:
        values[plan.title] = measure(plan.decisions)
        if time.monotonic() > deadline:
            break
    return values
