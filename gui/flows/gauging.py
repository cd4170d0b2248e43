"""Works out an extra axis, such as the chance of shortage, for every plan on screen."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from PySide6.QtCore import QObject, Signal

from gui.background import Background
from gui.state.choice import Choice
from solvers.core.front import Status
from solvers.core.insight import PostHocMetric
from solvers.core.plan import Plan

SECONDS_AT_ONCE = 0.5
"""Then it tells how far it is, and looks for plans that a search has since replaced."""


class Gauging(QObject):
    changed = Signal()

    def __init__(self, choice: Choice) -> None:
        super().__init__(choice)
        self._choice = choice
        self.gauge: PostHocMetric | None = None
        self._meter: Callable[[], Callable[[Any], float]] | None = None
        self._readings: dict[str, float] = {}
        self._working = Background(self)
        choice.reset.connect(self._forget)
        choice.front_changed.connect(self._go_on)

    @property
    def offered(self) -> tuple[PostHocMetric, ...]:
        opened = self._choice.opened
        return opened.model.post_hoc_metrics if opened and opened.model and opened.is_usable else ()

    @property
    def waiting(self) -> list[Plan]:
        front = self._choice.front
        plans = (*self._always_drawn(), *(front.plans if front else ()))
        unread = {plan.title: plan for plan in plans if plan.title not in self._readings}
        return list(unread.values()) if self.gauge else []

    def show(self, gauge: PostHocMetric | None) -> None:
        """The axis appears once the plans on screen are measured. None takes it away."""
        self._choice.set_extra_axis(None, {})
        self._forget()
        opened = self._choice.opened
        if gauge is not None and opened is not None and (book := opened.book) is not None:
            self.gauge, self._meter = gauge, cache(lambda: gauge.set_up(book, opened.data))
            self._go_on()

    def resume(self, key: str, readings: Mapping[str, float]) -> None:
        """As it was saved, so that its limit holds from the start."""
        for gauge in self.offered:
            if gauge.axis.key == key:
                self.show(gauge)
                self._working.cancel()
                self._keep(dict(readings))

    def close(self) -> None:
        self._working.cancel()

    def _forget(self) -> None:
        self.gauge, self._meter, self._readings = None, None, {}
        self._working.cancel()
        self.changed.emit()

    def _go_on(self) -> None:
        if (meter := self._meter) and not self._working.is_busy and (plans := self.waiting):
            self._working.run(lambda: _measure(meter(), plans), self._keep)
            self.changed.emit()

    def _keep(self, readings: dict[str, float]) -> None:
        choice = self._choice
        self._readings |= readings
        # A search keeps sending plans, so there the others join as they are measured.
        is_searching = choice.front is not None and choice.front.status is Status.RUNNING
        needed = self._always_drawn() if is_searching or choice.extra_axis else self.waiting
        if self.gauge and all(plan.title in self._readings for plan in needed):
            choice.set_extra_axis(self.gauge.axis, dict(self._readings))
        self._go_on()
        self.changed.emit()

    def _always_drawn(self) -> list[Plan]:
        choice = self._choice
        pinned = (pin.plan for pin in choice.pins.values())
        return list(filter(None, (*choice.named, choice.selected, *pinned)))


def _measure(measure: Callable[[Any], float], plans: Sequence[Plan]) -> dict[str, float]:
    readings, deadline = {}, time.monotonic() + SECONDS_AT_ONCE
    for plan in plans:
        readings[plan.title] = measure(plan.decisions)
        if time.monotonic() > deadline:
            break
    return readings
