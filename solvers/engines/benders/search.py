"""Finds the best sites and a bound by Benders decomposition, with local searches for plans.

The cuts are separated with in-out stabilisation, after Fischetti, Ljubić and Sinnl, "Benders
decomposition without separability" (2016).
"""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import count

import numpy as np

from solvers.engines.benders.branching import Branching, Node
from solvers.engines.benders.local_search import FAILURES, REGION_SITES, LocalSearch
from solvers.engines.benders.state import ROUGH, BendersState
from solvers.engines.benders.subproblem import Unsolved
from solvers.engines.benders.tree import STEP, Tree
from solvers.engines.solving import SolveStatus

ROOT_PHASES: tuple[tuple[int, int], ...] = ((4, 0), (12, 4), (40, 10), (100, 20))
"""At the root: so many cuts, and then a local search that gives up after so many failures."""
CENTRE_ROOM, LEAST_CENTRE = 3.0, 0.25
SHORT_STEP = 0.02  # from a centre that is already near the optimum
ROOT_GAP = 3e-4  # the root's relaxation counts as solved within this
ROOT_TAIL = 0.2  # or within this share of the gap that only the tree can close
NODES_A_ROUNDING = 5
TREE_FIRST = 100  # LPs that the tree gets before any region is searched, since that often ends it
REGION_SHARE, NEAR_GAP = 0.5, 0.01
"""The share of the LPs that regions get, once the gap is this small. Until then it is half that."""
PATIENCE = 6  # choices of sites in a row that may give neither a better plan nor a proof
MOST_TRIES = 4  # at the true model of one choice of sites


class BendersSearch:
    def __init__(
        self, state: BendersState, seed: int = 0, centre: np.ndarray | None = None
    ) -> None:
        """With a `centre` [site] near the relaxation's optimum, the bound comes before any plan."""
        self.centre = centre
        """The best known point of the root's relaxation."""
        self._state, self._local = state, LocalSearch(state, np.random.default_rng(seed))
        problem = state.split.problem
        self._branching = Branching(problem.kind, state.split.costs[problem.sites])

    def run(self, start: np.ndarray | None = None, proves: bool = True) -> SolveStatus:
        """Search until the gap is closed or the budget is spent. `start` marks sites to try.

        Unless it `proves`, the effort after the root goes to better plans if there are many sites.
        """
        state = self._state
        with suppress(Unsolved):
            value = state.begin(self.centre)
            root = Node(state.bound, 0, *state.master.whole_box())
            tree = Tree(state, self._branching, root)
            if start is not None:
                state.best = start if state.objective < math.inf else None
                state.make_plan(start)
            self._solve_root(tree, root, value)
            self._branch_and_cut(tree, root, proves)
            self._settle(tree)
        state.raise_bound(state.bound, is_last=True)
        if state.bound < state.cutoff:
            return SolveStatus.OUT_OF_TIME
        return SolveStatus.OPTIMAL if state.objective < math.inf else SolveStatus.INFEASIBLE

    def _solve_root(self, tree: Tree, root: Node, first_value: float) -> None:
        """Cut until the relaxation is solved, and now and then round it and search from there."""
        state, step = self._state, STEP if self.centre is None else SHORT_STEP
        if self.centre is None:
            root.centre, least, phases = self._first_centre(root), math.inf, ROOT_PHASES
        else:
            root.centre, least, phases = self.centre, first_value, ROOT_PHASES[-1:]
        for cuts, failures in phases:
            for _ in range(cuts):
                if (relaxed := tree.relax(root)) is None:
                    return
                state.raise_bound(root.bound)
                tail = ROOT_TAIL * (state.objective - least) if failures >= FAILURES else 0.0
                tail = tail if math.isfinite(tail) else 0.0
                if abs(least - root.bound) <= max(ROOT_GAP * abs(root.bound), tail):
                    break
                least = tree.separate(root, relaxed.point[: state.master.sites], least, ROUGH, step)
                self.centre = root.centre
            if (opened := state.master.rounded(root.centre)) is not None:
                self._local.descend(opened, failures)

    def _first_centre(self, root: Node) -> np.ndarray:
        """[site]: those that deliver are a few times as open as they must be, and others wholly."""
        problem, master = self._state.split.problem, self._state.master
        share = CENTRE_ROOM * root.lower[master.sites :] / master.members.sum(axis=1)
        delivers = np.isin(np.arange(master.sites), problem.gate[problem.is_delivery])
        return np.where(delivers, np.clip(share, LEAST_CENTRE, 1.0) @ master.members, 1.0)

    def _branch_and_cut(self, tree: Tree, root: Node, proves: bool) -> None:
        """Work through the tree, in turns with regions, and now and then search from a node."""
        state, regions = self._state, self._local.regions(root, self._branching)
        has_regions, first, in_regions = state.master.sites > REGION_SITES[1], state.lps, 0
        for turn in count(1):
            state.raise_bound(tree.bound)
            if not tree.nodes:
                return
            if state.fruitless >= PATIENCE:
                raise Unsolved
            is_near = state.objective - state.bound < NEAR_GAP * abs(state.bound)
            owed = REGION_SHARE / (2 - is_near) * (state.lps - first - TREE_FIRST)
            if has_regions and state.best is not None and (in_regions < owed or not proves):
                before = state.lps
                has_regions = next(regions, False) is None
                in_regions += state.lps - before
            elif (point := tree.step()) is not None and turn % NODES_A_ROUNDING == 0:
                opened = state.master.rounded(point)
                if opened is not None and state.estimate(opened) < state.cutoff:
                    self._local.descend(opened)

    def _settle(self, tree: Tree) -> None:
        """Try harder at the choices of sites whose true model was left with a gap."""
        state = self._state
        for tries in range(1, MOST_TRIES):
            for opened in sorted(tree.unsettled, key=state.estimate):
                state.make_plan(opened, tries)
                state.raise_bound(tree.bound)
