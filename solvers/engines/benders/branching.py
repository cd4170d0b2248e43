"""The nodes of the search tree, and how one is split: by reduced-cost fixing and pseudo-costs."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from solvers.engines.benders.master import Relaxation

LEAST_FRACTION = 0.02  # a variable nearer than this to a whole number is split last
COUNT_STAKE = 1.5  # what a number of open sites stands for, beside one site of its kind


@dataclass(order=True)
class Node:
    """A box of the master's variables, in which no plan is better than `bound`."""

    bound: float
    number: int
    lower: np.ndarray = field(compare=False)
    upper: np.ndarray = field(compare=False)
    centre: np.ndarray | None = field(default=None, compare=False)
    """The best point [site] that is known of the relaxation here, or else of the parent's."""
    origin: tuple[int, int, float, float] | None = field(default=None, compare=False)
    """The split that made it: its side, its variable, how far that moves, and the bound before."""


class Branching:
    def __init__(self, kind: np.ndarray, cost: np.ndarray) -> None:
        """Both are [site]. A site that was never split counts as like the rest of its kind.

        A kind that was never split counts for more the dearer and the fewer its sites are. So a few
        plants are decided once, and not again under each split of a depot.
        """
        kinds, members = kind.max(initial=-1) + 1, np.bincount(kind)
        usual = np.bincount(kind, np.abs(cost)) / members
        stake = (usual + (0.1 * usual.max(initial=0.0) or 1.0)) / np.sqrt(members)
        self._stake = np.r_[stake[kind], COUNT_STAKE * stake]
        self._sites, self._family = len(kind), np.r_[kind, kinds + np.arange(kinds)]
        self._gains, self._splits = np.zeros((2, 2, len(self._family)))
        self._made = 0

    def learn(self, node: Node, cutoff: float) -> None:
        """Note how far the split that made this node has raised its bound."""
        if node.origin is not None and math.isfinite(bound := min(node.bound, cutoff)):
            side, variable, distance, before = node.origin
            self._gains[side, variable] += max(bound - before, 0.0) / max(distance, LEAST_FRACTION)
            self._splits[side, variable] += 1

    def children(self, node: Node, relaxed: Relaxation, cutoff: float) -> list[Node]:
        """The node's two halves, or one box that holds just one choice of sites."""
        dear = np.abs(relaxed.reduced) >= cutoff - relaxed.bound
        lower = np.where(dear & (relaxed.reduced < 0), node.upper, node.lower)
        upper = np.where(dear & (relaxed.reduced > 0), node.lower, node.upper)
        if not (lower < upper)[: self._sites].any():
            return [Node(node.bound, node.number, lower, upper)]
        point = np.clip(relaxed.point, lower, upper)
        floor = np.minimum(np.floor(point + 1e-9), upper - 1)
        distance = np.abs([point - floor, floor + 1 - point])
        fractional = (lower < upper) & (distance.min(axis=0) > LEAST_FRACTION)
        if fractional.any():
            score = np.where(fractional, (self._pseudo_costs() * distance).prod(axis=0), -1.0)
        else:
            score = np.where(lower < upper, distance.min(axis=0) + 1e-6 * point, -1.0)[
                : self._sites
            ]
        chosen = int(score.argmax())
        below, above = upper.copy(), lower.copy()
        below[chosen], above[chosen] = floor[chosen], floor[chosen] + 1
        self._made += 2
        return [
            Node(
                node.bound,
                -self._made - side,
                *box,
                node.centre,
                (side, chosen, distance[side, chosen], node.bound),
            )
            for side, box in enumerate(((lower, below), (above, upper)))
        ]

    def _pseudo_costs(self) -> np.ndarray:
        """[side, variable]: the gain for each unit moved."""
        known = self._gains / np.maximum(self._splits, 1)
        most = known.max(initial=0.0) or 1.0
        gains, splits = (
            np.array([np.bincount(self._family, side)[self._family] for side in each])
            for each in (self._gains, self._splits)
        )
        guess = self._stake * ((known / self._stake).max(initial=0.0) or 1 / self._stake.max())
        usual = np.where(splits > 0, gains / np.maximum(splits, 1), guess)
        return np.maximum(np.where(self._splits > 0, known, usual), 1e-3 * most)
