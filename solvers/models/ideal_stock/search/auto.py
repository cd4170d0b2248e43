"""The default search: the ends, a small site's whole front, or else sweeps and neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.core.front import Status
from solvers.core.run import MOST_PLANS, Run
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy, run_portfolio
from solvers.models.ideal_stock.energy import energy
from solvers.models.ideal_stock.objectives import ENERGY, FIRST_RISK, HOLDING
from solvers.models.ideal_stock.refusing import has_no_plan
from solvers.models.ideal_stock.search.ends import least_energy, least_risk
from solvers.models.ideal_stock.search.exactly import whole_front
from solvers.models.ideal_stock.search.levels import Levels, levels_of
from solvers.models.ideal_stock.search.neighbours import neighbours
from solvers.models.ideal_stock.search.parts import Part
from solvers.models.ideal_stock.search.sieve import Box, newcomers, spread
from solvers.models.ideal_stock.search.sweep import Prices, sweep

FIRST_SWEEPS = 6
"""They run in the driver, so that the front is there before the workers have loaded."""
PLANS_A_TASK, PARENTS = 150, 4
SETTLED_AFTER, SETTLED_SHARE = 40, 0.02
"""The search ends once so many tasks in a row have renewed at most this share of the front."""
RISK_PRICE_RANGE = 1000.0
NONE_INSIDE = "No plan exists inside the limits"


def search(run: Run) -> None:
    if has_no_plan(run):
        return
    levels = levels_of(run.data)
    _offer_ends(run, levels)
    bounds = [run.bounds.get(objective.key, -np.inf) for objective in run.objectives]
    if len(beyond := np.flatnonzero(run.high < bounds)):
        least = [f"{run.objectives[at].key} is at least {bounds[at]:,.10g}" for at in beyond]
        run.end(Status.INFEASIBLE, f"{NONE_INSIDE}: {'; '.join(least)}. Ease a limit.")
        return
    if (front := whole_front(levels)) is not None and _offer_whole(run, levels, front):
        if run.archive.plans:
            run.end(Status.PROVEN)
        else:
            run.end(Status.INFEASIBLE, f"{NONE_INSIDE}. Ease a limit.")
        return
    filling = _Filling(run)
    for count in range(FIRST_SWEEPS):
        # However short the time, the ends alone are no front.
        if count == 0 or not run.over:
            filling.offer(_find(levels, filling.next_errand()))
    run_portfolio(run, [filling])


def _offer_ends(run: Run, levels: Levels) -> None:
    keys = [objective.key for objective in run.objectives]
    run.prove(keys[HOLDING], run.offer(levels.site.materials.minimum).values[HOLDING])
    run.prove(keys[ENERGY], run.offer(least_energy(levels)).values[ENERGY])
    for axis, key in enumerate(keys[FIRST_RISK:]):
        targets, is_best = least_risk(levels, axis)
        plan = run.offer(targets)
        if is_best:
            run.prove(key, plan.values[FIRST_RISK + axis])


def _offer_whole(run: Run, levels: Levels, front: Part) -> bool:
    """True where no other plan is left to find."""
    box = Box(run.low, run.high)
    inside = front.only(box.rows_inside(front.values))
    for targets in inside.targets[spread(inside.values, MOST_PLANS)]:
        run.offer(targets.copy())
    # Stock that saves energy makes the front endless, and a lower limit brings beaten plans back.
    is_cut = (front.values < run.low).any()
    all_fit = len(inside) + len(run.objectives) <= MOST_PLANS
    return all_fit and not is_cut and not levels.saves_energy.any()


@dataclass(frozen=True, eq=False)
class _Errand:
    """A sweep at `prices`, or else the neighbours of `parents`."""

    prices: Prices | None
    parents: list[tuple[np.ndarray, np.ndarray]]
    known: np.ndarray
    box: Box
    seed: int


def _find(levels: Levels, errand: _Errand) -> Part:
    random, box = np.random.default_rng(errand.seed), errand.box
    if errand.prices is not None:
        found = sweep(levels, errand.prices, box, random)
    else:
        parts = [neighbours(levels, *parent, box, random) for parent in errand.parents]
        targets = np.vstack([part.targets for part in parts])
        found = Part(parts[0].materials, targets, np.vstack([part.values for part in parts]))
    if not len(found):
        return found
    found = found.only(box.rows_inside(found.values))
    return found.only(newcomers(errand.known, found.values, PLANS_A_TASK))


def _find_in_worker(context: WorkerContext, errand: _Errand) -> Part:
    if "levels" not in context.cache:
        context.cache["levels"] = levels_of(context.data)
    return _find(context.cache["levels"], errand)


class _Filling(SearchStrategy):
    def __init__(self, run: Run) -> None:
        self._run, self._box = run, Box(run.low, run.high)
        self._random = np.random.default_rng(run.new_seed())
        self._errands = 0
        self._yields: list[int] = []
        self._nearest: tuple[np.ndarray, np.ndarray] | None = None
        locations = run.data.locations
        span = energy(locations, locations.capacity) - locations.fixed_energy
        extent = np.array([np.abs(span).sum(), locations.holding_cost.sum()])
        self._extent = np.where(extent > 0, extent, 1.0)

    def next_task(self) -> Task | None:
        recent = self._yields[-SETTLED_AFTER:]
        few = SETTLED_SHARE * len(self._run.archive.plans)
        if len(recent) == SETTLED_AFTER and sum(recent) <= few:
            return None
        return Task(_find_in_worker, (self.next_errand(),))

    def take(self, outcome: TaskResult) -> None:
        self.offer(outcome.value)

    def next_errand(self) -> _Errand:
        self._errands += 1
        is_sweep = self._errands <= FIRST_SWEEPS or self._errands % 3
        parents = [] if is_sweep else self._parents()
        prices = None if parents else self._prices()
        return _Errand(prices, parents, self._run.archive.values, self._box, self._run.new_seed())

    def offer(self, found: Part) -> None:
        kept = 0
        for targets in found.targets:
            # A row would keep the whole array alive.
            plan = self._run.offer(targets.copy())
            kept += plan.number > 0
            if not self._run.archive.plans:
                self._note_miss(plan.decisions, np.array(plan.values))
        self._yields.append(kept)

    def _note_miss(self, targets: np.ndarray, values: np.ndarray) -> None:
        if self._nearest is None or self._box.miss(np.stack([self._nearest[1], values])).argmin():
            self._nearest = (targets, values)

    def _parents(self) -> list[tuple[np.ndarray, np.ndarray]]:
        archive = self._run.archive
        if not archive.plans:
            return [self._nearest] if self._nearest else []
        rows = self._random.permutation(len(archive.plans))[:PARENTS]
        return [(archive.plans[row].decisions, archive.values[row]) for row in rows]

    def _prices(self) -> Prices:
        """Both costs alike first, then each nearly alone, then at random."""
        random, risks = self._random, len(self._run.objectives) - FIRST_RISK
        share = {1: 0.5, 2: 1e-6, 3: 1 - 1e-6}.get(self._errands) or random.beta(0.5, 0.5)
        costs = np.array([share, 1 - share]) / self._extent
        return Prices(costs, RISK_PRICE_RANGE ** -random.random(risks))
