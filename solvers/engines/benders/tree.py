"""Branch-and-Benders-cut in a box of the sites, with in-out stabilisation at each node."""

from __future__ import annotations

import heapq
import math

import numpy as np

from solvers.engines.benders.branching import Branching, Node
from solvers.engines.benders.master import Relaxation
from solvers.engines.benders.state import ROUGH, BendersState

INTEGRALITY = 1e-6
STEP = 0.4  # a cut is sought this share of the way from the best known point to the master's
NODE_CUTS = 12
NODE_GAP = 2e-3  # a node that cannot be closed is split once its relaxation is known this well


class Tree:
    def __init__(
        self, state: BendersState, branching: Branching, root: Node, cuts: int = NODE_CUTS
    ) -> None:
        """Each node gets at most so many `cuts` at partly open sites."""
        self._cuts = cuts
        self._state, self._branching, self.nodes = state, branching, [root]
        self.unsettled: list[np.ndarray] = []
        """The choices of sites that it has reached, and whose true model was left with a gap."""

    @property
    def bound(self) -> float:
        """No plan in the box that beats the cutoff is better than this."""
        leaves = map(self._state.estimate, self.unsettled)
        return min([math.inf, *leaves, *(node.bound for node in self.nodes[:1])])

    def step(self) -> np.ndarray | None:
        """Close or split the node with the least bound. If split, give a point [site] in it."""
        state, node = self._state, heapq.heappop(self.nodes)
        relaxed = self._tighten(node)
        self._branching.learn(node, state.cutoff)
        if relaxed is None:
            return None
        children = self._branching.children(node, relaxed, state.cutoff)
        if len(children) == 1:
            state.make_plan(opened := children[0].lower[: state.master.sites] > 0.5)
            if state.estimate(opened) < state.cutoff:
                self.unsettled.append(opened)
            return None
        for child in children:
            heapq.heappush(self.nodes, child)
        return relaxed.point if node.centre is None else node.centre

    def relax(self, node: Node) -> Relaxation | None:
        """Solve the master at a node, and raise the node's bound. None if that closes it."""
        state = self._state
        state.check_budget()
        relaxed = state.master.solve(node.lower, node.upper) if node.bound < state.cutoff else None
        node.bound = max(node.bound, relaxed.bound if relaxed else state.cutoff)
        return relaxed if node.bound < state.cutoff else None

    def separate(
        self, node: Node, point: np.ndarray, least: float, accuracy: float, step: float = STEP
    ) -> float:
        """Cut between the node's centre, whose value is `least`, and the master's `point` [site].

        The centre moves there if that is better. Its value is returned.
        """
        between = point if node.centre is None else node.centre + step * (point - node.centre)
        cut = self._state.cut_at(between, accuracy).cut
        # The centre may lie outside the rows on sites, and must then move towards them.
        if cut.at(between) < least or least < node.bound or cut.at(point) <= node.bound:
            node.centre, least = between, cut.at(between)
        return least

    def _tighten(self, node: Node) -> Relaxation | None:
        """Cut at a node while that may close it. Its last relaxation, or None if it is closed."""
        state, sites, least = self._state, self._state.master.sites, math.inf
        if node.centre is not None:
            node.centre = np.clip(node.centre, node.lower[:sites], node.upper[:sites])
        for turn in range(NODE_CUTS):
            if (relaxed := self.relax(node)) is None:
                return None
            point = relaxed.point[:sites]
            if (np.abs(point - np.round(point)) < INTEGRALITY).all():
                is_old = state.knows(opened := point > 0.5)
                state.make_plan(opened)
                if is_old:
                    break
            elif turn >= self._cuts or 0 <= least - node.bound < min(
                state.cutoff - least, NODE_GAP * abs(least)
            ):
                break
            else:
                least = self.separate(node, point, least, ROUGH / 10)
        return self.relax(node)
