"""Looks for the least total cost, with ever longer rounds of annealing."""

from __future__ import annotations

from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.refining import Refinement

FIRST_SECONDS = 0.15
GROWTH = 2.5
HEAT = 0.6
MOST_REBUILDS_A_NEED = 3000
"""For each material and day with a requirement. Past this a new round gains more than a longer."""
IDLE_ROUNDS = 4
"""Of the longest kind, with nothing gained, after which it rests."""
LAST_SHARE = 0.12
"""Of the time limit, kept free to steady the plan that it ends with."""


class Cheapest(SearchStrategy):
    share = 3.0

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        plant = findings.plant
        self._longest = MOST_REBUILDS_A_NEED * max(int((plant.requirement > 0).sum()), 1)
        self._rebuilds = rebuilds_in(plant, FIRST_SECONDS)
        self._under_way = self._idle_rounds = self._half_longest = 0
        self._rebuilds_a_second = float(rebuilds_in(plant, 1.0))

    def next_task(self) -> Task | None:
        findings, run = self._findings, self._findings.run
        chains = 1 if run.repeatable else max(run.workers.size // 2, 1)
        rebuilds = self._length()
        done = findings.least_is_known or self._idle_rounds >= IDLE_ROUNDS
        if done or self._under_way >= chains or not rebuilds:
            return None
        aim, seed = findings.aim(), run.new_seed()
        if findings.plant.current is not None and not self.spent:
            job = Refinement(findings.plant.current, aim, seed, rebuilds, HEAT / 3, buy_anew=True)
        else:
            # What is left after the longest round is too short to cool from full heat.
            heat = HEAT if rebuilds >= self._half_longest else HEAT / 4
            job = Refinement(findings.start_for(aim), aim, seed, rebuilds, heat)
        self._half_longest = max(self._half_longest, rebuilds // 2)
        self._under_way += 1
        self._rebuilds = int(min(self._rebuilds * GROWTH, self._longest))
        self.spent += job.seconds(findings.plant)
        return job.task(findings.plant, (rebuilds, run.seconds, findings.least_total))

    def take(self, outcome: TaskResult) -> None:
        self._findings.offer(outcome.value)
        if outcome.final:
            rebuilds, started, least_before = outcome.task.tag
            self._under_way -= 1
            self._rebuilds_a_second = rebuilds / max(self._findings.run.seconds - started, 1e-3)
            idle = rebuilds >= self._longest and self._findings.least_total >= least_before
            self._idle_rounds = self._idle_rounds + 1 if idle else 0

    def _length(self) -> int:
        """A round is only good once it has cooled, so the last must end before the deadline."""
        run, wanted = self._findings.run, min(self._rebuilds, self._longest)
        if run.repeatable or run.options.time_limit is None:
            return min(wanted, rebuilds_in(self._findings.plant, 1 + run.steps_done / 10))
        seconds = run.seconds_left
        if self._findings.plant.current is not None:
            seconds -= LAST_SHARE * run.options.time_limit
        if run.workers.size == 1:
            seconds /= 2  # the front needs that worker too
        if seconds < FIRST_SECONDS and self.spent:
            return 0
        fits = max(int(0.9 * seconds * self._rebuilds_a_second), 1)
        return min(fits, self._longest) if fits < wanted * (1 + GROWTH) else wanted
