"""The method `auto`: anchors, then a small site's exact front, or else sweeps and neighbours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.core.front import Status
from solvers.core.objective import deciding
from solvers.core.run import MOST_PLANS, Run
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy, run_portfolio
from solvers.models.ideal_stock.evaluate import ENERGY, FIRST_RISK, HOLDING, end_if_infeasible
from solvers.models.ideal_stock.recommendation import trimmed_current_stock
from solvers.models.ideal_stock.search.enumeration import enumerate_front
from solvers.models.ideal_stock.search.knapsack import least_risk
from solvers.models.ideal_stock.search.levels import TargetLevels, target_levels
from solvers.models.ideal_stock.search.neighbours import neighbours
from solvers.models.ideal_stock.search.selection import (
    LimitBox,
    even_sample,
    improving_rows,
    nondominated,
)
from solvers.models.ideal_stock.search.subplans import Subplans
from solvers.models.ideal_stock.search.surplus import least_energy
from solvers.models.ideal_stock.search.sweep import SweepWeights, sweep

FIRST_SWEEPS = 6
"""Sweeps that run in the driver, so that there is a front before the workers have loaded."""
PLANS_A_TASK = 150  # a task returns no more, so that the driver keeps up
LATE_PLANS = 12  # of those, the ones that are still taken once the time is up
PARENTS = 4  # plans whose neighbours one task tries
NEIGHBOURS_EVERY = 3  # one task in so many, and the others are sweeps
SETTLED_AFTER, SETTLED_SHARE = 40, 0.02
"""The search ends once so many tasks in a row have renewed at most this share of the front."""
RISK_WEIGHT_RANGE = 1000.0  # the largest ratio between the weights of two risks
FIRST_ENERGY_SHARES = {1: 0.5, 2: 1e-6, 3: 1 - 1e-6}  # by the number of the sweep
SET_ASIDE = 1e-6  # what is left of the weight of an axis that neither decides nor is limited
NONE_INSIDE = "No plan exists inside the limits"


def search(run: Run) -> None:
    """Find the front: exactly where the site is small, and otherwise heuristically."""
    if end_if_infeasible(run):
        return
    levels = target_levels(run.data)
    _offer_anchors(run, levels)
    bounds = [run.bounds.get(objective.key, -np.inf) for objective in run.objectives]
    if len(beyond := np.flatnonzero(run.high < bounds)):
        least = [f"{run.objectives[at].key} is at least {bounds[at]:,.10g}" for at in beyond]
        run.end(Status.INFEASIBLE, f"{NONE_INSIDE}: {'; '.join(least)}. Ease a limit.")
        return
    if (front := enumerate_front(levels)) is not None and _offer_enumerated(run, levels, front):
        if run.archive.plans:
            run.end(Status.PROVEN)
        else:
            run.end(Status.INFEASIBLE, f"{NONE_INSIDE}. Ease a limit.")
        return
    strategy = _SweepStrategy(run)
    for count in range(FIRST_SWEEPS):
        # However short the time, the anchors alone are no front.
        if count == 0 or not run.over:
            strategy.offer(_find_plans(levels, strategy.next_request()))
    run_portfolio(run, [strategy])


def _offer_anchors(run: Run, levels: TargetLevels) -> None:
    """Offer the best plan on each objective alone, and record those that are proven as bounds."""
    keys = [objective.key for objective in run.objectives]
    run.prove(keys[HOLDING], run.offer(levels.site.materials.minimum).values[HOLDING])
    run.prove(keys[ENERGY], run.offer(least_energy(levels)).values[ENERGY])
    for axis, key in enumerate(keys[FIRST_RISK:]):
        targets, is_proven = least_risk(levels, axis)
        plan = run.offer(targets)
        if is_proven:
            run.prove(key, plan.values[FIRST_RISK + axis])
    # So that the default pick has a plan to choose that is as safe as today's, and no dearer.
    if (trimmed := trimmed_current_stock(levels.site)) is not None:
        run.offer(trimmed)


def _offer_enumerated(run: Run, levels: TargetLevels, front: Subplans) -> bool:
    """Offer the plans of an exact front that keep the limits. True if none is left to find."""
    box = LimitBox(run.low, run.high)
    inside = front.only(box.rows_inside(front.values))
    if not (decides := deciding(run.objectives)).all():
        # Of plans that tie, the first stays, and so the one that uses the least energy.
        inside = inside.only(np.argsort(inside.values[:, ENERGY], kind="stable"))
        inside = inside.only(nondominated(inside.values[:, decides]))
    for targets in inside.targets[even_sample(inside.values, MOST_PLANS)]:
        run.offer(targets.copy())
    # Stock that saves energy makes the front endless, and a lower limit brings beaten plans back.
    is_cut = (front.values < run.low).any()
    all_fit = len(inside) + len(run.objectives) <= MOST_PLANS
    return all_fit and not is_cut and not levels.saves_energy.any()


@dataclass(frozen=True, eq=False)
class _Request:
    """A sweep at `weights`, or else the neighbours of `parents`, each as (targets, values)."""

    weights: SweepWeights | None
    parents: list[tuple[np.ndarray, np.ndarray]]
    known: np.ndarray
    box: LimitBox
    seed: int


def _find_plans(levels: TargetLevels, request: _Request) -> Subplans:
    """Carry out a request, and return the plans inside the limits that add to the known front."""
    random, box = np.random.default_rng(request.seed), request.box
    if request.weights is not None:
        found = sweep(levels, request.weights, box, random)
    else:
        parts = [neighbours(levels, *parent, box, random) for parent in request.parents]
        targets = np.vstack([part.targets for part in parts])
        found = Subplans(parts[0].materials, targets, np.vstack([part.values for part in parts]))
    if not len(found):
        return found
    found = found.only(box.rows_inside(found.values))
    decides = deciding(levels.site.objectives)
    known, values = request.known[:, decides], found.values[:, decides]
    return found.only(improving_rows(known, values, PLANS_A_TASK))


def _find_in_worker(context: WorkerContext, request: _Request) -> Subplans:
    """Carry out a request in a worker, which builds the target levels only once."""
    if "levels" not in context.cache:
        context.cache["levels"] = target_levels(context.data)
    return _find_plans(context.cache["levels"], request)


class _SweepStrategy(SearchStrategy):
    """Alternates sweeps and neighbourhood searches, until they stop adding to the front."""

    def __init__(self, run: Run) -> None:
        self._run, self._box = run, LimitBox(run.low, run.high)
        self._random = np.random.default_rng(run.new_seed())
        self._requests = 0
        self._kept_counts: list[int] = []
        self._nearest: tuple[np.ndarray, np.ndarray] | None = None
        locations = run.data.locations
        span = locations.energy(locations.capacity) - locations.fixed_energy
        extent = np.array([np.abs(span).sum(), locations.full_holding_cost.sum()])
        self._extent = np.where(extent > 0, extent, 1.0)

    def next_task(self) -> Task | None:
        """A task for the next request, or None once the last `SETTLED_AFTER` have added little."""
        recent = self._kept_counts[-SETTLED_AFTER:]
        few = SETTLED_SHARE * len(self._run.archive.plans)
        if len(recent) == SETTLED_AFTER and sum(recent) <= few:
            return None
        return Task(_find_in_worker, (self.next_request(),))

    def take(self, outcome: TaskResult) -> None:
        """Offer a task's plans to the run, and record how many it kept."""
        self.offer(outcome.value)

    def next_request(self) -> _Request:
        """The next sweep, or at every `NEIGHBOURS_EVERY`th call a neighbourhood search."""
        self._requests += 1
        is_sweep = self._requests <= FIRST_SWEEPS or self._requests % NEIGHBOURS_EVERY
        parents = [] if is_sweep else self._draw_parents()
        weights = None if parents else self._draw_weights()
        return _Request(weights, parents, self._run.archive.values, self._box, self._run.new_seed())

    def offer(self, found: Subplans) -> None:
        """Offer each plan to the run, and record how many it kept."""
        kept = 0
        for targets in self._in_time(found):
            # A row would keep the whole array alive.
            plan = self._run.offer(targets.copy())
            kept += plan.number > 0
            if not self._run.archive.plans:
                self._remember_nearest(plan.decisions, np.array(plan.values))
        self._kept_counts.append(kept)

    def _in_time(self, found: Subplans) -> Iterator[np.ndarray]:
        """Each plan's targets until the time is up, and then an even sample of the rest."""
        for row, targets in enumerate(found.targets):
            if self._run.seconds_left <= 0:
                yield from found.targets[row + even_sample(found.values[row:], LATE_PLANS)]
                return
            yield targets

    def _remember_nearest(self, targets: np.ndarray, values: np.ndarray) -> None:
        """Keep this plan if it is the nearest so far to limits that no plan has met."""
        nearest = self._nearest
        if nearest is None or self._box.violation(np.stack([nearest[1], values])).argmin():
            self._nearest = (targets, values)

    def _draw_parents(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Up to `PARENTS` random plans of the front, as (targets, values), to search around.

        While the front is empty: the one plan that came nearest to the limits, or none.
        """
        archive = self._run.archive
        if not archive.plans:
            return [self._nearest] if self._nearest else []
        rows = self._random.permutation(len(archive.plans))[:PARENTS]
        return [(archive.plans[row].decisions, archive.values[row]) for row in rows]

    def _draw_weights(self) -> SweepWeights:
        """The next sweep's weights: both costs alike, then each nearly alone, then at random."""
        random, risks = self._random, len(self._run.objectives) - FIRST_RISK
        share = FIRST_ENERGY_SHARES.get(self._requests) or random.beta(0.5, 0.5)
        costs = np.array([share, 1 - share]) / self._extent
        weights = np.concatenate([costs, RISK_WEIGHT_RANGE ** -random.random(risks)])
        weights[~(deciding(self._run.objectives) | np.isfinite(self._run.high))] *= SET_ASIDE
        return SweepWeights(weights[:FIRST_RISK], weights[FIRST_RISK:])
