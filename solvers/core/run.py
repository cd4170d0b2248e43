"""One search in progress: its clock, its workers, and the only way for a plan to reach a front."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.core.archive import Archive
from solvers.core.front import Bound, Front, Milestone, Status
from solvers.core.model import Model
from solvers.core.objective import Limit, limit_box, position, signs
from solvers.core.options import RunOptions
from solvers.core.plan import Evaluation, Plan
from solvers.core.tasks import Task, TaskResult, Workers
from solvers.core.wording import amount

MOST_PLANS, MOST_BYTES = 2000, 500_000_000
THINNED_SHARE = 0.95
"""A full archive is thinned to this share of both, so that thinning is seldom needed."""
SNAPSHOT_SECONDS = 0.1
WAIT_SECONDS = 0.03
"""The longest wait for workers before Stop and the deadline are looked at again."""
REPEATABLE_IN_FLIGHT = 8
"""Tasks in flight in a repeatable run. It is fixed, so that the workers cannot matter."""
FALSE_BOUND = "A plan beats a bound, which is a fault. The bound is withdrawn: %s"


class Run:
    def __init__(
        self,
        model: Model,
        data: Any,
        options: RunOptions,
        workers: Workers,
        stop: threading.Event | None = None,
        on_front: Callable[[Front], None] | None = None,
        earlier: Front | None = None,
    ) -> None:
        """Start the clock, and take over the plans, bounds and numbering of an `earlier` front."""
        self.model, self.data, self.options, self.workers = model, data, options, workers
        self.objectives = model.objectives(data)
        self.method = {method.name: method for method in model.methods}[options.method]
        self.low, self.high = limit_box(self.objectives, options.limits)
        self.archive = Archive(self.objectives, model.indifference)
        self.steps_done = 0
        is_same_method = earlier is not None and earlier.options.method == options.method
        self.cut_short = bool(is_same_method and earlier and earlier.cut_short)
        """A method sets it for as long as its plans only stand in for a first one of its own."""
        self._stop = stop or threading.Event()
        self._on_front = on_front
        self._ending: tuple[Status, str] | None = None
        self._proofs: dict[tuple[str, tuple[Limit, ...]], Bound] = {}
        self._history: list[Milestone] = []
        self._closest = np.full(len(self.objectives), np.nan)
        self._last_number = earlier.last_number if earlier else 0
        # A run that continues another must not repeat its random draws.
        self._seeds = np.random.SeedSequence([options.seed, self._last_number])
        self._published_at = -math.inf
        self._changed = False
        self._started = time.monotonic()
        if earlier is not None:
            self._proofs = {(proof.key, proof.condition): proof for proof in earlier.proofs}
            for plan in earlier.plans:
                self._admit(plan)

    def search(self) -> Front:
        """Run the method to its end, and return the last front.

        Where the method raises, the listener is first sent every plan that was found.
        """
        self.workers.begin(self.data)
        try:
            self.method.search(self)
        except Exception:
            if self.archive.plans:
                self._publish(Status.STOPPED)
            raise
        finally:
            self.workers.cancel()
        status, message = self._ending or (self._reason_to_end() or Status.SETTLED, "")
        if status is Status.INFEASIBLE:
            self._proofs.clear()
        if not self.archive.plans:
            message = message or self._why_no_plan(status)
        return self._publish(status, message)

    @property
    def seconds(self) -> float:
        """The seconds since the run was made."""
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        """The seconds until the time limit: negative past it, and infinite with none."""
        limit = self.options.time_limit
        return math.inf if limit is None else limit - self.seconds

    @property
    def repeatable(self) -> bool:
        """True where nothing may depend on the clock or on the number of workers."""
        return self.options.steps is not None

    @property
    def stopped(self) -> bool:
        """Whether the planner has asked the search to stop."""
        return self._stop.is_set()

    @property
    def over(self) -> bool:
        """Whether the search must end: it was ended or stopped, or its time or steps are spent."""
        return self._ending is not None or self._reason_to_end() is not None

    def parameter(self, name: str) -> Any:
        """The value of one of the method's parameters: the planner's, or else the default."""
        declared = {parameter.name: parameter for parameter in self.method.parameters}
        return self.options.parameters.get(name, declared[name].default)

    def new_seed(self) -> int:
        """The next seed of a stream that the run's own seed fixes."""
        return int(self._seeds.spawn(1)[0].generate_state(1)[0])

    def offer(
        self, decisions: Any, gap: float | None = None, evaluation: Evaluation | None = None
    ) -> Plan:
        """Evaluate a plan, and archive it if it is good enough. Its number is 0 where it is not."""
        evaluation = evaluation or self.model.evaluate(self.data, decisions)
        plan = Plan(decisions, evaluation, found_after=self.seconds, gap=gap)
        numbered = replace(plan, number=self._last_number + 1)
        if evaluation.broken_rules:
            return plan
        self._withdraw_refuted(np.array([plan.values]))
        if not self._admit(numbered):
            self.archive.narrow_gap(plan)
            return plan
        self._last_number += 1
        self.show()
        return numbered

    def prove(self, key: str, value: float, condition: tuple[Limit, ...] = ()) -> None:
        """Record a bound: no plan that keeps `condition` is better than `value` on `key`."""
        sign, known = signs(self.objectives)[position(self.objectives, key)], self._proofs
        earlier = known.get((key, condition))
        if math.isfinite(value) and (earlier is None or sign * value > sign * earlier.value):
            known[key, condition] = Bound(key, float(value), condition)
            self._withdraw_refuted(self.archive.values)
            self._changed = True

    @property
    def bounds(self) -> dict[str, float]:
        """By key, the tightest bound that has no condition."""
        return {each.key: each.value for each in self._proofs.values() if not each.condition}

    def step(self) -> None:
        """Count one step towards the run's step limit."""
        self.steps_done += 1

    def end(self, status: Status, message: str = "") -> None:
        """Mark the run as over, with this status and a message for the planner."""
        self._ending = (status, message)

    def show(self) -> None:
        """Publish a snapshot of the front, unless one has just gone out."""
        is_first = self._changed and not self._history
        if is_first or self.seconds - self._published_at >= SNAPSHOT_SECONDS:
            self._publish(Status.RUNNING)

    def outcomes(self, tasks: Iterable[Task | None]) -> Generator[TaskResult, None, None]:
        """Run `tasks` on the workers, and yield their results until the tasks or the run end.

        Tasks are drawn only as they are needed, so each can build on the results so far. None
        means "nothing until another task ends". A repeatable run gets results in task order.
        """
        source = iter(tasks)
        capacity = REPEATABLE_IN_FLIGHT if self.repeatable else self.workers.size + 1
        in_flight: dict[Task, deque[TaskResult]] = {}
        try:
            while not self.over:
                while len(in_flight) < capacity and (task := next(source, None)) is not None:
                    in_flight[task] = deque()
                    self.workers.submit(task)
                if not in_flight:
                    return
                yield from self._results_until_one_ends(in_flight)
        finally:
            if in_flight:
                self.workers.cancel()

    def _results_until_one_ends(
        self, in_flight: dict[Task, deque[TaskResult]]
    ) -> Iterator[TaskResult]:
        """Yield the results of the tasks in flight, up to and including the next final one."""
        while not self.over:
            queues = list(in_flight.values())
            ready = next(filter(None, queues[:1] if self.repeatable else queues), None)
            if ready is None:
                for result in self.workers.collect(WAIT_SECONDS):
                    in_flight[result.task].append(result)
                self.show()
                continue
            result = ready.popleft()
            if result.final:
                del in_flight[result.task]
            yield result
            if result.final:
                return

    def _admit(self, plan: Plan) -> bool:
        """Archive the plan if it keeps the limits, is not dominated and is worth showing."""
        values = np.array(plan.values)
        miss = np.maximum(self.low - values, values - self.high)
        nearer = ~(np.maximum(self.low - self._closest, self._closest - self.high) <= miss)
        self._closest[nearer] = values[nearer]
        if (miss > 0).any() or not self.archive.add(plan):
            return False
        wanted = self.model.worth_showing(self.data, self.archive.values, self.options.limits)
        if wanted is not None:
            self.archive.keep(wanted)
            if not wanted[-1]:
                return False
        if len(self.archive.plans) > MOST_PLANS or self.archive.nbytes > MOST_BYTES:
            self._thin()
        self._changed = True
        return True

    def _thin(self) -> None:
        """Thin the archive until it is inside both caps, or only the plans to spare are left."""
        archive, before = self.archive, math.inf
        while 1 < (count := len(archive.plans)) < before and (
            count > THINNED_SHARE * MOST_PLANS or archive.nbytes > THINNED_SHARE * MOST_BYTES
        ):
            size, before = int(THINNED_SHARE * min(count, MOST_PLANS)), count
            archive.thin(size, self.model.default_pick(self.data, archive.plans))

    def _withdraw_refuted(self, values: np.ndarray) -> None:
        """Drop, and log as a fault, each bound that a real plan of `values` [plan, axis] beats."""
        for proof in [p for p in self._proofs.values() if p.is_refuted(self.objectives, values)]:
            logging.getLogger(__name__).error(FALSE_BOUND, proof)
            del self._proofs[proof.key, proof.condition]
            self._history = [
                replace(row, bounds={k: v for k, v in row.bounds.items() if k != proof.key})
                for row in self._history
            ]

    def _reason_to_end(self) -> Status | None:
        """The status for a stop, spent steps or spent time, in that order. None to go on."""
        if self.stopped:
            return Status.STOPPED
        if self.options.steps is not None and self.steps_done >= self.options.steps:
            return Status.STEP_LIMIT
        return Status.TIME_LIMIT if self.seconds_left <= 0 else None

    def _why_no_plan(self, status: Status) -> str:
        """The message for a run that ends with no plan, naming the limits that were missed."""
        if np.isnan(self._closest).all():
            if status is Status.STOPPED:
                return "The search was stopped before it found a plan."
            return "No plan was found in time, though one may exist. Allow the search longer."
        missed = [
            f"the nearest {objective.key} was {amount(value)}"
            for objective, value, low, high in zip(
                self.objectives, self._closest, self.low, self.high, strict=True
            )
            if not low <= value <= high
        ]
        cause = "; ".join(missed) or "each can be kept, but no plan kept them together"
        if status is Status.INFEASIBLE:
            return f"No plan exists inside the limits: {cause}. Ease a limit."
        return f"No plan was found inside the limits: {cause}. Ease a limit, or search longer."

    def _publish(self, status: Status, message: str = "") -> Front:
        """Build the present front, add it to the history, and send it to the listener."""
        self._published_at = seconds = self.seconds
        front = Front(
            self.objectives,
            tuple(self.archive.plans),
            status,
            self.options,
            seconds,
            self._progress() if status is Status.RUNNING else 1.0,
            tuple(self._proofs.values()),
            message=message,
            last_number=self._last_number,
            cut_short=self.cut_short,
        )
        if front.plans:
            best = {objective.key: front.best(objective.key) for objective in self.objectives}
            front = replace(front, proofs=tuple(map(front.snapped, front.proofs)))
            if self._changed or status is not Status.RUNNING:
                self._history.append(Milestone(seconds, len(front.plans), best, front.bounds))
        self._changed = False
        front = replace(front, history=tuple(self._history))
        if self._on_front is not None:
            self._on_front(front)
        return front

    def _progress(self) -> float:
        """The share of the steps or of the time that is used, whichever is larger."""
        by_steps = self.steps_done / (self.options.steps or math.inf)
        return min(1.0, max(by_steps, self.seconds / (self.options.time_limit or math.inf)))
