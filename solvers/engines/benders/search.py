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
from solvers.engines.benders.interchange import Interchange
from solvers.engines.benders.state import FINE, ROUGH, BendersState
from solvers.engines.benders.subproblem import Unsolved
from solvers.engines.benders.tree import Tree
from solvers.engines.solving import SolveStatus

ROOT_PHASES = ((4, 0), (12, 4), (40, 10), (100, 20))
"""At the root: so many cuts, and then a local search that gives up after so many failures."""
CENTRE_ROOM, LEAST_CENTRE = 3.0, 0.25
ROOT_GAP = 3e-4  # the root's relaxation counts as solved within this
NODES_A_ROUNDING, FAILURES = 5, 10
LPS_A_PLAN = 12  # a local search makes a plan of its best sites after so many LPs
REGION_SITES, REGION_LPS = 16, 60  # the size of a region that is decided again, and its effort
PATIENCE = 6  # choices of sites in a row that may give neither a better plan nor a proof
MOST_TRIES = 4  # at the true model of one choice of sites


class BendersSearch:
    def __init__(self, state: BendersState, seed: int = 0) -> None:
        self._state, self._random = state, np.random.default_rng(seed)
        self._interchange = Interchange(state.split)
        self._branching = Branching(state.split.problem.kind)

    def run(self, start: np.ndarray | None = None, proves: bool = True) -> SolveStatus:
        """Search until the gap is closed or the budget is spent. `start` marks sites to try.

        Unless it `proves`, all effort after the root goes to better plans.
        """
        state = self._state
        with suppress(Unsolved):
            state.begin()
            root = Node(state.bound, 0, *state.master.whole_box())
            tree = Tree(state, self._branching, root)
            if start is not None:
                state.best = start if state.objective < math.inf else None
                state.make_plan(start)
            self._solve_root(tree, root)
            if not proves and state.master.sites > 2 * REGION_SITES:
                self._search_regions(root)
            self._branch_and_cut(tree)
            self._settle(tree)
        state.raise_bound(state.bound, is_last=True)
        if state.bound < state.cutoff:
            return SolveStatus.OUT_OF_TIME
        return SolveStatus.OPTIMAL if state.objective < math.inf else SolveStatus.INFEASIBLE

    def _solve_root(self, tree: Tree, root: Node) -> None:
        """Cut until the relaxation is solved, and now and then round it and search from there."""
        state, least = self._state, math.inf
        root.centre = self._first_centre(root)
        for cuts, failures in ROOT_PHASES:
            for _ in range(cuts):
                if (relaxed := tree.relax(root)) is None:
                    return
                state.raise_bound(root.bound)
                if abs(least - root.bound) <= ROOT_GAP * abs(root.bound):
                    break
                least = tree.separate(root, relaxed.point[: state.master.sites], least, ROUGH)
            if (opened := state.master.rounded(root.centre)) is not None:
                self._descend(opened, failures)

    def _first_centre(self, root: Node) -> np.ndarray:
        """[site]: those that deliver are a few times as open as they must be, and others wholly."""
        problem, master = self._state.split.problem, self._state.master
        share = CENTRE_ROOM * root.lower[master.sites :] / master.members.sum(axis=1)
        delivers = np.isin(np.arange(master.sites), problem.gate[problem.is_delivery])
        return np.where(delivers, np.clip(share, LEAST_CENTRE, 1.0) @ master.members, 1.0)

    def _branch_and_cut(self, tree: Tree) -> None:
        """Work through the tree, and now and then round a node and search from there."""
        state = self._state
        for turn in count(1):
            state.raise_bound(tree.bound)
            if not tree.nodes:
                return
            if state.fruitless >= PATIENCE:
                raise Unsolved
            if (point := tree.step()) is not None and turn % NODES_A_ROUNDING == 0:
                opened = state.master.rounded(point)
                if opened is not None and state.estimate(opened) < state.cutoff:
                    self._descend(opened, FAILURES)

    def _settle(self, tree: Tree) -> None:
        """Try harder at the choices of sites whose true model was left with a gap."""
        state = self._state
        for tries in range(1, MOST_TRIES):
            for opened in sorted(tree.unsettled, key=state.estimate):
                state.make_plan(opened, tries)
                state.raise_bound(tree.bound)

    def _search_regions(self, root: Node) -> None:
        """Large neighbourhood search: a tree decides a few sites again, and the others stay."""
        state, sites = self._state, self._state.master.sites
        assert root.centre is not None
        # A site that the relaxation would not open at any price near the gap is left out.
        price = state.cut_at(root.centre).cut.slope
        known, reduced = None, np.empty(0)
        while (best := state.best) is not None and root.bound < state.cutoff and best.any():
            if state.fruitless >= PATIENCE:
                raise Unsolved
            if known is not best:
                known, reduced = best, state.evaluate(best)[1]
            distance = self._interchange.distances(best, reduced, self._random)
            doubt = np.where(best | (root.centre > 0.02), 0.0, np.maximum(price, 0.0))
            doubt /= state.objective - root.bound
            rank = np.argsort(np.argsort(distance)) / sites + doubt * self._random.random()
            kept = np.argsort(rank, kind="stable")[self._random.integers(REGION_SITES // 2, 2 * REGION_SITES) :]
            lower, upper = root.lower.copy(), root.upper.copy()
            lower[kept] = upper[kept] = best[kept]
            tree = Tree(state, self._branching, Node(root.bound, 0, lower, upper, best * 1.0), int(__import__('os').environ['CUTS']))
            last, state.lps = state.lps + REGION_LPS, state.lps + 1
            for _ in range(300):
                if not tree.nodes or state.lps >= last:
                    break
                if (point := tree.step()) is not None and tree._cuts and (opened := state.master.rounded(point)) is not None:
                    state.make_plan(opened)
            if state.best is not best and state.best is not None:
                self._descend(state.best, FAILURES)

    def _descend(self, opened: np.ndarray, most_failures: int) -> None:
        """Local search: open, close or swap a site while that saves, and make a plan of the end."""
        state, master = self._state, self._state.master
        value, reduced = state.evaluate(opened)
        is_better = most_failures > 0 and len(opened) > 0
        while is_better:
            if state.lps - state.lps_at_plan >= LPS_A_PLAN:
                state.make_plan(opened)
            neighbours, change = self._interchange.moves(opened, reduced)
            neighbours, change = neighbours[change < 0], change[change < 0]
            bounds = master.bounds_at(neighbours)
            order = np.argsort(np.maximum(bounds, value + change), kind="stable")
            is_better, target, last = False, value - FINE * abs(value), state.lps + most_failures
            for other in neighbours[order[bounds[order] < target]]:
                if state.lps >= last:
                    break
                if master.bounds_at(other[None])[0] < target:
                    its_value, its_reduced = state.evaluate(other)
                    if is_better := its_value < target:
                        opened, value, reduced = other, its_value, its_reduced
                        break
        state.make_plan(opened)
