"""Two ways to better sites: single moves, and deciding a region again."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from solvers.engines.benders.branching import Branching, Node
from solvers.engines.benders.interchange import Interchange
from solvers.engines.benders.state import FINE, BendersState
from solvers.engines.benders.tree import Tree

FAILURES = 10  # moves in a row that do not save, after which a descent usually ends
LPS_A_PLAN = 12  # a descent makes a plan of its best sites after so many LPs
REGION_SITES = (8, 32)  # the range of the sites that are decided again
REGION_LPS, REGION_NODES, REGION_CUTS = 60, 300, 2  # the effort for one region, and at its nodes
IN_USE = 0.02  # a site that the relaxation opens this far


class LocalSearch:
    def __init__(self, state: BendersState, random: Generator) -> None:
        self._state, self._random = state, random
        self._interchange = Interchange(state.split)

    def descend(self, opened: np.ndarray, most_failures: int = FAILURES) -> None:
        """Open, close or swap a site while that saves, and make a plan of the end."""
        state = self._state
        if most_failures and len(opened):
            value, reduced = state.evaluate(opened)
            while (better := self._move(opened, value, reduced, most_failures)) is not None:
                opened, value, reduced = better
                if state.lps - state.lps_at_plan >= LPS_A_PLAN:
                    state.make_plan(opened)
        state.make_plan(opened)

    def regions(self, root: Node, branching: Branching) -> Iterator[None]:
        """Large neighbourhood search, one region at each step, while there is a plan to better."""
        state, sites, random = self._state, self._state.master.sites, self._random
        assert root.centre is not None
        price = np.maximum(state.cut_at(root.centre).cut.slope, 0.0) * (root.centre < IN_USE)
        known, reduced = None, np.empty(0)
        while (best := state.best) is not None and root.bound < state.cutoff:
            if known is not best:
                known, reduced = best, state.evaluate(best)[1]
            # A site that the relaxation finds dear, beside the gap, counts as further away.
            doubt = price * ~best / (state.objective - root.bound)
            distance = self._interchange.distances(best, reduced, random).argsort().argsort()
            order = np.argsort(distance / sites + doubt * random.random(), kind="stable")
            kept = order[random.integers(*REGION_SITES) :]
            lower, upper = root.lower.copy(), root.upper.copy()
            lower[kept] = upper[kept] = best[kept]
            region = Node(root.bound, 0, lower, upper, best * 1.0)
            self._decide_again(Tree(state, branching, region, REGION_CUTS))
            if state.best is not best and state.best is not None:
                self.descend(state.best)
            yield

    def _decide_again(self, tree: Tree) -> None:
        """Work through a region's tree for a while, and try the rounding of each node."""
        state = self._state
        # A region counts as an LP at least, so that a budget of LPs ends.
        state.lps += 1
        last = state.lps + REGION_LPS
        for _ in range(REGION_NODES):
            if not tree.nodes or state.lps >= last:
                return
            point = tree.step()
            if point is not None and (opened := state.master.rounded(point)) is not None:
                state.make_plan(opened)

    def _move(
        self, opened: np.ndarray, value: float, reduced: np.ndarray, most_failures: int
    ) -> tuple[np.ndarray, float, np.ndarray] | None:
        """The first better neighbour, with its value and reduced costs. The likeliest go first."""
        state, master = self._state, self._state.master
        neighbours, change = self._interchange.moves(opened, reduced)
        neighbours, change = neighbours[change < 0], change[change < 0]
        bounds, target = master.bounds_at(neighbours), value - FINE * abs(value)
        order = np.argsort(np.maximum(bounds, value + change), kind="stable")
        last = state.lps + most_failures
        for other in neighbours[order[bounds[order] < target]]:
            if state.lps >= last:
                break
            if master.bounds_at(other[None])[0] < target:
                its_value, its_reduced = state.evaluate(other)
                if its_value < target:
                    return other, its_value, its_reduced
        return None
