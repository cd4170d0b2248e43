"""A large plant's first plans: one that keeps every rule, and then one that is bought anew.

They are made in threads of the driver, since the kernels free the GIL and no worker has to load.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.core.plan import Plan
from solvers.models.replenishment.declarations import INDIFFERENCE
from solvers.models.replenishment.heuristic.mending import MRP_MARGIN, REMEDIES
from solvers.models.replenishment.parts.job import PartJob, sweep
from solvers.models.replenishment.parts.parted_plan import PartedPlan, Piece, parted
from solvers.models.replenishment.parts.sharing import DraftShares
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import SPACE, TRUCKS
from solvers.models.replenishment.reference.mrp import plain_mrp
from solvers.models.replenishment.strategies.large.steps import job_for, offer, parts_at_once, rank
from solvers.models.replenishment.strategies.own_plan import own_plan
from solvers.models.replenishment.strategies.state import SearchState

NOTABLE_LOSS = 0.005
"""A drafted part is made up at once if it is shorter or dearer than its rival by this share of its
cost."""
SKETCH_FACTOR = 2.0
"""A current plan that costs so many times plain MRP's is only a few rows, and no place to start."""


def first_plan(state: SearchState) -> PartedPlan | None:
    """Offer the first plans, and return the best. None where the run was cut short."""
    run, own = state.run, own_plan(state.plant)
    earlier, is_done = state.start_for(state.scalarisation()), not run.cut_short
    own_cost = state.offer(own).values[state.cost] if own else np.inf
    mrp = state.offer(plain_mrp(state.plant))
    follows_own = state.holds_orders or own_cost <= SKETCH_FACTOR * mrp.values[state.cost]
    with ThreadPoolExecutor(run.workers.size) as threads:
        work = _FirstPlan(state, threads, mrp)
        if work.has_fallback and run.over:
            return None
        if earlier and is_done:
            return work.parted(earlier)
        if own and follows_own:
            if not work.has_fallback:
                work.stand_in(mrp.decisions)
            plan = work.mended(work.parted(own))
            plan = work.improved(plan, buy_anew=True, holds_orders=state.holds_orders)
        else:
            plan = work.stand_in(mrp.decisions)
        if (not follows_own or work.falls_short(plan)) and work.going_on():
            plan = work.drafted(plan)
        if work.falls_short(plan) and work.going_on():
            # Where space is tight, a draft may leave its last materials without any.
            plan = work.better(plan, work.stand_in(mrp.decisions, is_thorough=True))
    return None if run.over else plan


class _FirstPlan:
    def __init__(self, state: SearchState, threads: ThreadPoolExecutor, mrp: Plan) -> None:
        self._state, self._plant, self._threads = state, state.plant, threads
        self._goal = replace(state.scalarisation(), low=-np.inf, high=np.inf)
        # The pick may be a steadier plan that costs a little more than the cheapest.
        margin = MRP_MARGIN - INDIFFERENCE.share if mrp.evaluation.broken_rules else 0.0
        self._at_once, self._most = parts_at_once(state), self._costs(mrp) * (1 + margin)

    def _costs(self, plan: Plan) -> np.ndarray:
        """Its cost, alone and with the charge for the Service levels that it misses."""
        return plan.values[self._state.cost] + np.array([0.0, plan.evaluation.target_cost])

    @property
    def has_fallback(self) -> bool:
        """Whether some plan keeps every rule, and costs about as little as plain MRP's."""
        nearest = self._state.nearest
        if nearest is None or nearest.evaluation.broken_rules:
            return False
        return bool((self._costs(nearest) <= self._most).any())

    def falls_short(self, plan: PartedPlan) -> bool:
        """Whether another start is needed. Orders that are held still may cost more than MRP's."""
        return bool(plan.violation) or not (self.has_fallback or self._state.holds_orders)

    def stand_in(self, mrp: Schedule, is_thorough: bool = False) -> PartedPlan:
        """Plain MRP's plan, mended unless it breaks a supplier's term or a budget. If not thorough,
        only by other warehouses: any other remedy takes as long as a draft, and gives less."""
        plan, limit = self.parted(mrp), self._plant.tables.space.limit
        if any(plan.overruns[name][1] for name in plan.overruns.keys() - {SPACE, TRUCKS}):
            return plan
        if is_thorough:
            return self.mended(plan)
        could_fit = (plan.totals[SPACE][0].sum(axis=0) <= limit.sum(axis=0)).all()
        return self.mended(plan, remedies=1) if could_fit else plan

    def going_on(self) -> bool:
        """The time limit waits for a plan to fall back on. Stop does not."""
        run = self._state.run
        return not (run.stopped or (run.over and self.has_fallback))

    def parted(self, schedule: Schedule) -> PartedPlan:
        return parted(self._plant, schedule, self._threads)

    def mended(self, plan: PartedPlan, remedies: int = len(REMEDIES)) -> PartedPlan:
        """The plan inside the rules, by the mildest remedies that do it, or as near as they get."""

        def job(index: int) -> PartJob | None:
            if not plan.is_to_blame(index):
                return None
            return job_for(self._state, plan, index, self._goal, 1 / self._at_once, remedy=remedy)

        def going_on() -> bool:
            # Choosing warehouses is quick, so even Stop waits for the plan that it gives.
            return plan.violation > 0 and (not remedy or self.going_on())

        for remedy in range(remedies):  # noqa: B007
            for index, piece in self._sweep(job, going_on):
                if (tried := plan.with_pieces({index: piece})).violation < plan.violation:
                    plan = tried
        offer(self._state, plan)
        return plan

    def improved(
        self, plan: PartedPlan, only: Iterable[int] | None = None, shows: bool = True, **work: Any
    ) -> PartedPlan:
        """The plan after this `work` of a `PartJob` on each part, or `only` some, where it pays."""
        state, goal = self._state, self._goal
        waiting = set(range(len(plan.pieces)) if only is None else only)

        def job(index: int) -> PartJob | None:
            if index not in waiting:
                return None
            return job_for(state, plan, index, goal, 1 / at_once, **work)

        # Parts side by side may count on the same room or purchase order. The loser goes again.
        for at_once in (self._at_once, 1):
            for index, piece in self._sweep(job, self.going_on, at_once):
                if (tried := plan.with_pieces({index: piece})).violation <= plan.violation:
                    waiting.remove(index)
                plan = self.better(plan, tried, shows)
        return plan

    def drafted(self, rival: PartedPlan) -> PartedPlan:
        """The better of `rival` and a plan from nothing. Its pieces improve the rival meanwhile."""
        plan, shares = self.parted(self._plant.fixed), DraftShares(self._plant, self._at_once)
        first = rival

        def job(index: int) -> PartJob:
            share = shares.of(plan, index)
            whole = job_for(
                self._state, plan, index, self._goal, share, buy_anew=True, makes_up=True
            )
            return replace(whole, start=None)

        for index, piece in self._sweep(job, self.going_on):
            if not self.going_on():
                break  # the piece may lack materials
            plan, shares.is_left[index] = plan.with_pieces({index: piece}), False
            if not rival.violation:
                rival = self.better(rival, rival.with_pieces({index: piece}))
        if shares.is_left.any():
            return rival
        # A material may need a purchase order that a later part opened, or room that one left.
        own, theirs = (np.array([x.tally.values for x in each.pieces]) for each in (plan, first))
        # Under rolling planning, most of what a shortage costs is not on its own axis.
        cost = self._state.cost
        is_short = (own - theirs)[:, [SHORTAGE, cost]].max(axis=1) > NOTABLE_LOSS * own[:, cost]
        plan = self.improved(plan, np.flatnonzero(is_short).tolist(), shows=False, makes_up=True)
        return self.better(rival, self.mended(plan))

    def better(self, plan: PartedPlan, tried: PartedPlan, shows: bool = True) -> PartedPlan:
        """The better of the two. If it `shows` and that is the second, it is offered."""
        if rank(tried, self._goal) >= rank(plan, self._goal):
            return plan
        if shows:
            offer(self._state, tried)
        return tried

    def _sweep(
        self, job: Callable[[int], PartJob | None], going_on: Callable[[], bool], at_once: int = 0
    ) -> Iterator[tuple[int, Piece]]:
        plant, at_once = self._plant, at_once or self._at_once
        for each in sweep(plant, self._threads, at_once, job, going_on, self.going_on):
            yield each
            self._state.run.show()
