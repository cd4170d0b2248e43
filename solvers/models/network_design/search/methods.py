"""The methods `auto` and `exact`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.exact.problem import MilpProblem
from solvers.engines.exact.search import InterleavedHeuristic, run_epsilon_constraint
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import SolveLimits
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.infeasibility import begin_search
from solvers.models.common.siting.tasks import is_huge, opening_tasks, site_turn
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import COST, KEYS, OPEN_SITES, SHORTAGE, TIME
from solvers.models.network_design.formulation import Formulation, needs_setup
from solvers.models.network_design.search.choices import greedy_choices
from solvers.models.network_design.search.decoder import Decoder
from solvers.models.network_design.search.decoder import warm_up as warm_up_decoder
from solvers.models.network_design.search.infeasibility import explain_infeasibility, presolve_cause
from solvers.models.network_design.search.local_search import Scalarisation
from solvers.models.network_design.search.lots_first import may_size_lots_first
from solvers.models.network_design.search.siting import SITING
from solvers.models.network_design.search.tasks import (
    improve_by_milp,
    improve_by_search,
    serve_by_lots,
)

PROBLEM = MilpProblem(Formulation, explain_infeasibility, picked_by="shortage")
LARGE = 40_000
"""With more flows than this, the whole MILP yields neither a plan nor a bound in minutes."""
SERVICE_LEVELS = 24  # of the first plans
FIRST_SITE_SHARES = (1.0, 0.5, 0.25, 0.125)
HEAD_START = 12  # turns of the heuristic before the first MILP, where there are lots to choose
TIE = 1e-4
"""What the range of another objective counts beside that of the one that is sought."""
SEARCH_WORK = 2_500_000  # the flows of all the plans that one local search builds
TRIES = (20, 120)  # the least and the most of those plans
MOST_ROUTINGS = 8  # LPs, each with another weight on time, for one choice of sites and lots
WEIGHT_SHAPE = 0.7  # of the beta distribution of the weight on time: below 1 favours the ends
SITE_TURNS = 0.5  # the share of turns that search for sites, where that is the hard part
LOTS_FIRST_SLICES = 10  # the most for sizing lots first, and again for their flows
GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, modulo 1


def warm_up() -> None:
    """Load the decoder's kernel. Importing this module has loaded the rest of the search."""
    warm_up_decoder()


def exact(run: Run) -> None:
    """The method `exact`: ε-constraint on the whole MILP."""
    if begin_search(run, presolve_cause(run.data)):
        run_epsilon_constraint(run, PROBLEM, run.parameter("gap"))


def auto(run: Run) -> None:
    """The method `auto`: the cheapest network, and then heuristics in turns with the MILP."""
    network: Network = run.data
    if not begin_search(run, presolve_cause(run.data)):
        return
    flows = int((network.transport.routes.row >= 0).sum())
    head_start = math.inf if flows > LARGE else HEAD_START * bool(needs_setup(network).any())
    # Where lots limit service, a large network's LPs are slow and say little of its sites.
    is_brief = flows > LARGE and network.coverage < 1 and bool(network.production.minimum_lot.any())
    takes_time = network.transport.time.any() or network.production.time.any()
    heuristic = InterleavedHeuristic(
        _TaskSource(run, flows).task,
        _initial_plans(run),
        head_start,
        opening_tasks(run, SITING, () if takes_time else (KEYS[TIME],), is_brief),
        is_huge(network),
    )
    run_epsilon_constraint(run, PROBLEM, heuristic=heuristic)


def _initial_plans(run: Run) -> Iterator[SitePlan]:
    """Greedy plans from the best service down to none, with ever fewer sites."""
    network, decoder = run.data, Decoder(run.data)
    shares = np.linspace(1, 0, SERVICE_LEVELS + 1)[1:-1].tolist()
    levels = [(1.0, 1.0), (0.0, 0.0), (0.0, 1.0), *zip(shares, shares, strict=True)]
    # With one level of service, a few plans do: the search for sites soon betters them.
    if network.coverage >= 1 and not needs_setup(network).any():
        levels = [(1.0, share) for share in FIRST_SITE_SHARES]
    for service, sites in levels:
        if run.over:
            return
        if plan := decoder.build(greedy_choices(network, service, sites)):
            yield plan


class _TaskSource:
    """Makes the heuristic's tasks. Every other seeks an anchor, the rest a level of shortage."""

    def __init__(self, run: Run, flows: int) -> None:
        """Set the effort of each task: the more `flows` the network has, the fewer tries."""
        self._run, self._turns, self._levels = run, count(), count()
        self._random = np.random.default_rng(run.new_seed())
        self._tries = int(np.clip(SEARCH_WORK / (flows + 1), *TRIES))
        self._has_lots = bool(needs_setup(run.data).any())
        self._sizes_lots_first = may_size_lots_first(run.data)
        self._routings = int(np.clip(LARGE / (flows + 1), 1, MOST_ROUTINGS))

    def task(self, state: ParetoState, effort: SolveLimits) -> Task:
        """The next task: a sub-MILP or a local search from a known plan, for random weights."""
        random, scale, caps = self._random, _inverse_ranges(state), state.inner_caps()
        if self._sizes_lots_first and SHORTAGE in state.deciding:
            self._sizes_lots_first = False
            if not self._is_proven(state, SHORTAGE):
                goal = state.goal(_scalarise(scale, caps, 0.0, True).weights, caps)
                effort = replace(effort, seconds=effort.seconds * LOTS_FIRST_SLICES)
                return Task(serve_by_lots, (goal, effort))
        axis = self._draw_anchor(state) if next(self._turns) % 2 == 0 else None
        # Once the least shortage is proven, its turns seek the least cost there: the pick.
        serving = axis == SHORTAGE and not self._is_proven(state, SHORTAGE)
        weight = random.beta(WEIGHT_SHAPE, WEIGHT_SHAPE) if axis is None else float(axis == TIME)
        routings = self._routings
        if not {COST, TIME} <= set(state.deciding) and np.isinf(caps[:SHORTAGE]).all():
            weight, routings = float(TIME in state.deciding), 1
        if axis is None and SHORTAGE in state.deciding:
            level = self._shortage_at(state, next(self._levels) * GOLDEN)
            caps[SHORTAGE] = min(caps[SHORTAGE], level)
        elif axis == SHORTAGE and not serving:
            caps[SHORTAGE] = self._shortage_at(state, 0.0)
        weights = (weight, *(weight + np.arange(1, routings) / routings) % 1)
        targets = [_scalarise(scale, caps, each, serving) for each in weights]
        first, goals = targets[0], [state.goal(each.weights, caps) for each in targets]
        seeks_sites = OPEN_SITES in state.deciding or not self._has_lots
        if seeks_sites and random.random() < SITE_TURNS:
            return site_turn(SITING, state, first.weights, caps, effort)
        if random.random() < 0.5:
            return Task(improve_by_milp, (state.warm_start(first.weights, caps), goals, effort))
        near = caps.copy()
        if random.random() < 0.5:
            # A leaner network, found for less service, may stretch to this much.
            near[SHORTAGE] = max(near[SHORTAGE], self._shortage_at(state, random.random()))
        start = state.warm_start(first.weights, near)
        return Task(improve_by_search, (start, first, self._tries, goals, effort))

    def _draw_anchor(self, state: ParetoState) -> int:
        """The deciding objective to seek the best of: shortage, or another that is unproven."""
        others = [axis for axis in (COST, COST, TIME) if not self._is_proven(state, axis)]
        axes = [axis for axis in [SHORTAGE] * 3 + others if axis in state.deciding]
        return int(self._random.choice(axes or state.deciding))

    def _is_proven(self, state: ParetoState, axis: int) -> bool:
        """Whether the best plan on objective `axis` is within `TIE` of its bound."""
        best = state.within(state.caps())[:, axis].min(initial=np.inf)
        return bool(best <= self._run.bounds.get(KEYS[axis], 0.0) * (1 + TIE))

    def _shortage_at(self, state: ParetoState, turns: float) -> float:
        """The shortage at the fractional part of `turns`, from the front's least to its most."""
        inside = state.within(state.caps())
        levels = (inside if len(inside) else state.values)[:, SHORTAGE]
        low = max(levels.min(), self._run.low[SHORTAGE])
        return float(low + max(levels.max() - low, 0.0) * (turns % 1))


def _inverse_ranges(state: ParetoState) -> np.ndarray:
    """[objective]: 1 / the range of the known plans, which counts as at least 1% of the most."""
    values = state.values
    return 1 / np.maximum(np.maximum(np.ptp(values, axis=0), 0.01 * values.max(axis=0)), 1e-9)


def _scalarise(scale: np.ndarray, caps: np.ndarray, weight: float, serving: bool) -> Scalarisation:
    """The target with this `weight` on time against cost. `serving` puts shortage first."""
    shares = np.array([max(1 - weight, TIE), max(weight, TIE), TIE, 0.0])
    if serving:
        shares = np.array([TIE * shares[COST], TIE * shares[TIME], 1.0, 0.0])
    return Scalarisation(shares * scale, caps, weight)
