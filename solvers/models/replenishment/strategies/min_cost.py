"""Looks for the least total cost, with ever longer rounds of annealing."""

from __future__ import annotations

from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.strategies.own_plan import own_plan
from solvers.models.replenishment.strategies.state import AnnealingJob, SearchState

FIRST_SECONDS, GROWTH = 0.15, 2.5
"""The nominal length of the first round, and the factor by which each is longer."""
HEAT, CURRENT_PLAN_HEAT, SHORT_ROUND_HEAT = 0.6, 0.6 / 3, 0.6 / 4
"""A round starts cooler from the planner's plan, to keep its shape, and if it has little time."""
MOST_REBUILDS_A_NEED = 3000
"""The longest round, for each material and day with a need. Past it a new round gains more."""
IDLE_ROUNDS = 4
"""The strategy rests after so many of the longest rounds have gained nothing."""
LEAST_LONGEST, MOST_RESTARTS = 30_000, 30
REBUILDS_A_SQUARED_NEED, SHORTEST_START = 40, 1500
"""A plant with few needs settles in a short time, so its rounds are split into several starts."""
LAST_SHARE = 0.12
"""The share of the time limit that is kept free to make the last plan less nervous."""
FILLED_SHARE = 0.9
"""The share of the time left that the last round may plan to take."""
TWIN_REBUILDS_A_NEED = 500
"""A last round of this length ends in a local optimum of its own, so the better of two is taken."""
STEPS_A_SECOND = 10
"""With no deadline, a round may take one nominal second, and one more for each so many steps."""


class MinCostStrategy(SearchStrategy):
    share = 3.0  # its plan is the one that is recommended

    def __init__(self, state: SearchState) -> None:
        self._state = state
        plant = state.plant
        needs = max(int((plant.requirement > 0).sum()), 1)
        self._longest = max(MOST_REBUILDS_A_NEED * needs, LEAST_LONGEST)
        self._twin_from, self._wants_twin = TWIN_REBUILDS_A_NEED * needs, False
        self._one_start = max(REBUILDS_A_SQUARED_NEED * needs**2, SHORTEST_START)
        self._rebuilds = rebuilds_in(plant, FIRST_SECONDS)
        self._under_way = self._idle_rounds = self._half_longest = 0
        self._rebuilds_a_second = float(rebuilds_in(plant, 1.0))

    def next_task(self) -> Task | None:
        """The next, longer round of annealing, or None if done, busy or out of time."""
        state, run = self._state, self._state.run
        chains = 1 if run.repeatable else max(run.workers.size // 2, 1)
        rebuilds = self._next_round_length()
        done = (state.least_is_known and not state.holds_orders) or self._idle_rounds >= IDLE_ROUNDS
        if done or self._under_way >= max(chains, 1 + self._wants_twin) or not rebuilds:
            return None
        goal, seed = state.scalarisation(), run.new_seed()
        if (own := own_plan(state.plant)) is not None and not self.spent:
            start = state.start_for(goal) if state.holds_orders else own
            job = AnnealingJob(start, goal, seed, rebuilds, CURRENT_PLAN_HEAT, buy_anew=True)
        else:
            # What is left after the longest round is too short to cool from full heat.
            heat = HEAT if rebuilds >= self._half_longest else SHORT_ROUND_HEAT
            restarts = min(max(rebuilds // self._one_start - 1, 0), MOST_RESTARTS)
            job = AnnealingJob(state.start_for(goal), goal, seed, rebuilds, heat, restarts=restarts)
        self._half_longest = max(self._half_longest, rebuilds // 2)
        is_last = 2 * rebuilds > run.seconds_left * self._rebuilds_a_second and not run.repeatable
        self._wants_twin = is_last and rebuilds >= self._twin_from and run.workers.size > 1
        self._under_way += 1
        self._rebuilds = int(min(self._rebuilds * GROWTH, self._longest))
        self.spent += job.seconds(state.plant)
        return job.task(state.plant, (rebuilds, run.seconds, state.least_total))

    def take(self, result: TaskResult) -> None:
        """Offer the plan. After a round, note its speed and whether it gained anything."""
        self._state.offer(result.value)
        if result.final:
            rebuilds, started, least_before = result.task.tag
            self._under_way -= 1
            self._rebuilds_a_second = rebuilds / max(self._state.run.seconds - started, 1e-3)
            idle = rebuilds >= self._longest and self._state.least_total >= least_before
            self._idle_rounds = self._idle_rounds + 1 if idle else 0

    def _next_round_length(self) -> int:
        """The rebuilds for the next round, or 0 for none. It must cool before the deadline."""
        run, wanted = self._state.run, min(self._rebuilds, self._longest)
        if run.repeatable or run.options.time_limit is None:
            return min(wanted, rebuilds_in(self._state.plant, 1 + run.steps_done / STEPS_A_SECOND))
        seconds = run.seconds_left
        if self._state.plant.current is not None and not self._state.holds_orders:
            seconds -= LAST_SHARE * run.options.time_limit
        if run.workers.size == 1:
            seconds /= 2  # the front needs that worker too
        if seconds < FIRST_SECONDS and self.spent:
            return 0
        fits = max(int(FILLED_SHARE * seconds * self._rebuilds_a_second), 1)
        return min(fits, self._longest) if fits < wanted * (1 + GROWTH) else wanted
