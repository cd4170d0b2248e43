"""Improves a large plant's plans one part at a time, which is block coordinate descent."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field, replace

import numpy as np

from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.heuristic.effort import seconds_for
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.parts.job import PartJob, plan_part
from solvers.models.replenishment.parts.parted_plan import PartedPlan, Piece
from solvers.models.replenishment.parts.partition import parts_of
from solvers.models.replenishment.problem.axes import PURCHASE_ORDERS
from solvers.models.replenishment.strategies.large.steps import job_for, offer, parts_at_once, rank
from solvers.models.replenishment.strategies.pareto import IDLE_TRIES, USUAL_SPREAD, WIDEST_SPREAD
from solvers.models.replenishment.strategies.state import (
    LEAST_TIMEOUT,
    TIMEOUT_FACTOR,
    SearchState,
    build_rebuilds,
)
from solvers.models.replenishment.strategies.trades import LOWER, MOST_EMPHASIS, RAISE

FIRST_REBUILDS_A_MATERIAL, MOST_REBUILDS_A_MATERIAL = 16, 512
"""Each sweep for the least cost anneals twice as long as the one before, up to the most."""
HEAT = 0.15
IDLE_SWEEPS = 2
"""The search for the least cost rests after so many sweeps with no gain."""
DUTY_MARGIN = 1.25
"""A part makes up so many times its share of a missed limit, since some parts will fall short."""
FEWEST_WALKS, LEAST_AIM = 3, 0.1
"""So many walks take turns. Each aims to end at this share of Cost tolerance, or up to all."""


class LeastCostSweeps(SearchStrategy):
    """Sweeps over the parts of the plan to recommend, several at a time."""

    def __init__(self, state: SearchState, plan: PartedPlan) -> None:
        self._state, self.plan, self._at_once = state, plan, max(parts_at_once(state) // 2, 1)
        self._busy: set[int] = set()
        self._turns = self._idle_turns = 0

    def next_task(self) -> Task | None:
        """The next part's annealing. While a limit is missed, its materials are bought anew."""
        state, plan, parts = self._state, self.plan, len(self.plan.pieces)
        sweep, index = divmod(self._turns, parts)
        if len(self._busy) >= self._at_once or index in self._busy:
            return None
        if self._idle_turns >= IDLE_SWEEPS * parts:
            return None
        goal, materials = state.scalarisation(), state.plant.shape[0] // parts
        is_missed = rank(plan, goal)[1] > 0
        effort = min(FIRST_REBUILDS_A_MATERIAL * 2 ** min(sweep, 30), MOST_REBUILDS_A_MATERIAL)
        job = job_for(
            state,
            plan,
            index,
            goal,
            1 / self._at_once,
            duty=min(DUTY_MARGIN / (parts - index), 1),
            makes_up=True,
            buy_anew=is_missed,
            rebuilds=materials * (1 if is_missed else effort),
            # The kernels' temperature follows all parts' costs of space and trucks.
            heat=HEAT / parts,
            shifts=effort == MOST_REBUILDS_A_MATERIAL and not is_missed,
        )
        self._turns += 1
        self._busy.add(index)
        return _task(self, state, job, job)

    def take(self, result: TaskResult) -> None:
        """Keep the piece if it improves the plan, and adapt the prices on the planner's limits."""
        job, before = result.task.tag, self.plan
        self._busy.remove(job.part)
        tried = self.consider(job.part, result.value)
        self._idle_turns = 0 if tried is self.plan else self._idle_turns + 1
        axes, prices = self._state.plant.axes, self._state.limit_prices
        allowed = np.where(axes.signs > 0, job.goal.high, -job.goal.low)
        moved = np.subtract(tried.evaluation.values, before.evaluation.values) * axes.signs
        # A penalty alone would take all that a limit asks from a few materials. Where the part
        # made up its share with little to spare, that penalty did it, so the price is too low.
        is_low = (allowed < 0) & (moved > DUTY_MARGIN * allowed)
        is_low[axes.headline] = False
        prices *= np.where(is_low, RAISE, LOWER)
        prices += (is_low & (prices == 0)) * np.array([axis.worth for axis in axes])
        prices[:] = np.minimum(prices, MOST_EMPHASIS * np.array([axis.worth for axis in axes]))

    def consider(self, index: int, piece: Piece) -> PartedPlan:
        """The plan with this piece in it, which is kept and offered if it is better."""
        state, tried = self._state, self.plan.with_pieces({index: piece})
        goal = state.scalarisation()
        goal = replace(goal, weights=goal.weights - state.plant.axes.signs * state.limit_prices)
        if rank(tried, goal) < rank(self.plan, goal):
            self.plan = tried
            offer(state, tried)
        return tried


@dataclass(eq=False)
class _Walk:
    """A way from the least-cost plan to the best one for other weights, one part a step."""

    plan: PartedPlan
    emphasis: np.ndarray
    """[traded axis]"""
    favoured: int | None
    """The traded axis whose emphasis adapts, so that each step raises the cost by `aim`."""
    aim: float
    waiting: deque[int]
    pieces: dict[int, Piece] = field(default_factory=dict)


class TradeWalks(SearchStrategy):
    """Fills the front. The parts hardly depend on each other, so every step of a walk is a plan
    between its two ends, and costs one part's work."""

    share = 1.5

    def __init__(self, state: SearchState, least: LeastCostSweeps) -> None:
        self._state, self._least, self._traded = state, least, state.plant.axes.traded
        self._random = np.random.default_rng(state.run.new_seed())
        self._emphasis = np.ones(len(self._traded))
        """[traded axis]: where its last walk ended, and so its next begins."""
        self._resting: deque[_Walk] = deque()
        self._begun = self._under_way = self._idle_tries = 0

    def next_task(self) -> Task | None:
        """The next step of the walk that has waited longest, or None at rest."""
        state, least = self._state, self._least.plan
        if self._idle_tries >= IDLE_TRIES or len(self._traded) == 1:
            return None
        if least.violation or rank(least, state.scalarisation())[1]:
            return None
        is_new = not self._resting or len(self._resting) + self._under_way < FEWEST_WALKS
        walk = self._new_walk() if is_new else self._resting.popleft()
        # The parts that the walk has not changed follow the least-cost plan as that improves.
        if not (newer := least.with_pieces(walk.pieces)).violation:
            walk.plan = newer
        goal, index = self._goal(walk), walk.waiting.popleft()
        unsettled = walk.waiting if state.plant.rolling and goal.weights[PURCHASE_ORDERS] else ()
        job = job_for(state, walk.plan, index, goal, 1.0, unsettled, buy_anew=True)
        self._under_way += 1
        return _task(self, state, job, (walk, index))

    def take(self, result: TaskResult) -> None:
        """Take the step if it breaks no rule, offer its plan, and adapt the walk's emphasis."""
        state, (walk, index) = self._state, result.task.tag
        self._under_way -= 1
        self._least.consider(index, result.value)
        tried = walk.plan.with_pieces({index: result.value})
        if walk.favoured is not None:
            rise = tried.evaluation.values[state.cost] - walk.plan.evaluation.values[state.cost]
            emphasis = walk.emphasis[walk.favoured] * (LOWER if rise > walk.aim else RAISE)
            walk.emphasis[walk.favoured] = min(emphasis, MOST_EMPHASIS)
            self._emphasis[walk.favoured] = walk.emphasis[walk.favoured]
        self._idle_tries = 0 if offer(state, tried) else self._idle_tries + 1
        if rank(tried, self._goal(walk))[:2] == (0, 0):
            walk.plan, walk.pieces[index] = tried, result.value
        if walk.waiting:
            self._resting.append(walk)

    def _new_walk(self) -> _Walk:
        """Under rolling planning it favours each other axis in turn. Under fixed its weights are
        random, and every other time far apart."""
        state, plan, count = self._state, self._least.plan, len(self._traded)
        waiting = deque(self._random.permutation(len(plan.pieces)).tolist())
        self._begun += 1
        if not state.plant.rolling:
            spread = USUAL_SPREAD if self._begun % 2 else WIDEST_SPREAD
            return _Walk(plan, spread ** self._random.uniform(-1, 1, count), None, 0.0, waiting)
        others = np.flatnonzero(self._traded != state.cost)
        favoured = int(others[self._begun % len(others)])
        tolerated = plan.evaluation.values[state.cost] * state.plant.cost_tolerance
        aim = tolerated / len(waiting) * LEAST_AIM ** self._random.random()
        return _Walk(plan, self._emphasis * (np.arange(count) == favoured), favoured, aim, waiting)

    def _goal(self, walk: _Walk) -> Scalarisation:
        state = self._state
        goal = state.scalarisation(walk.emphasis, state.within_tolerance())
        if state.plant.rolling:
            goal.weights[state.cost] = 1.0  # even where it is no objective
        return goal


def _task(strategy: SearchStrategy, state: SearchState, job: PartJob, tag: object) -> Task:
    """The job as a task, whose nominal time the strategy has now spent."""
    materials = len(parts_of(state.plant)[job.part].materials)
    rebuilds = job.rebuilds + job.buy_anew * materials * build_rebuilds(state.plant)
    strategy.spent += (seconds := seconds_for(state.plant, rebuilds, materials))
    return Task(run_part_job, (job,), tag, LEAST_TIMEOUT + TIMEOUT_FACTOR * seconds)


def run_part_job(context: WorkerContext, job: PartJob) -> Piece:
    return plan_part(context.data, job)
