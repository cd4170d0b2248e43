"""Estimates what opening, closing or swapping a site would change, for all such moves at once.

It is Whitaker's fast interchange on reduced costs: each demand goes to its cheapest open site, and
capacities and all that lies upstream count at their dual prices.
"""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from solvers.engines.benders.problem import SplitProblem

NO_SITE = -1
SERVED = 1e-6  # a demand whose best reduced cost is above this share of the usual is left unmet
FAR = 10.0  # what no flow at all costs, as a multiple of the dearest


class Interchange:
    def __init__(self, split: SplitProblem) -> None:
        self._split, problem = split, split.problem
        self._columns = np.flatnonzero(problem.is_delivery)
        demands, self._demand = np.unique(problem.sink[self._columns], return_inverse=True)
        self._shape = len(demands), len(problem.sites) + 1

    def moves(self, opened: np.ndarray, reduced: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each neighbour [move, site] of the sites `opened`, and its estimated change in cost."""
        split, problem, columns = self._split, self._split.problem, self._columns
        others = reduced.copy()
        others[columns] = 0.0
        own = np.append(split.cut(others, 0.0).slope, 0.0)
        cost, far = self._costs(reduced)
        unmet = cost[:, np.append(opened, True)].min(axis=1) > SERVED * far
        cost[unmet, NO_SITE] = 0.0
        working, closed = (np.append(np.flatnonzero(x), NO_SITE) for x in (opened, ~opened))
        offers = np.column_stack([cost[:, working], np.full(len(cost), far)])
        nearest = working[offers[:, :-1].argmin(axis=1)]
        best, second = np.partition(offers, 1, axis=1)[:, :2].T
        instead = cost[:, closed]
        instead[:, NO_SITE] = far
        served = np.minimum(instead, best[:, None])
        change = np.tile((served - best[:, None]).sum(axis=0) + own[closed], (len(working), 1))
        for row, site in enumerate(working[:-1].tolist()):
            its = nearest == site
            moved = np.minimum(instead[its], second[its, None]) - served[its]
            change[row] += moved.sum(axis=0) - own[site]
        out, into = np.meshgrid(working, closed, indexing="ij")
        alike = (out == NO_SITE) | (into == NO_SITE) | (problem.kind[out] == problem.kind[into])
        wanted = alike & (out != into)
        neighbours = np.tile(np.append(opened, False), (int(wanted.sum()), 1))
        moves = np.arange(len(neighbours))
        neighbours[moves, out[wanted]], neighbours[moves, into[wanted]] = False, True
        return neighbours[:, :-1], change[wanted]

    def distances(self, opened: np.ndarray, reduced: np.ndarray, random: Generator) -> np.ndarray:
        """[site]: each one's rank as a source for the nearer of one or two random demands.

        A site that delivers nothing is put anywhere among the others.
        """
        cost, far = self._costs(reduced)
        if not len(cost):
            return random.random(len(opened))
        ranks = (
            cost[random.integers(len(cost), size=random.integers(1, 3)), :-1].argsort().argsort()
        )
        delivers = (cost[:, :-1] < far).any(axis=0)
        return np.where(delivers, ranks.min(axis=0), random.random(len(opened)) * len(opened) / 2)

    def _costs(self, reduced: np.ndarray) -> tuple[np.ndarray, float]:
        """The reduced cost of each delivery [demand, site], and the cost that stands for none.

        A last column holds the flows that need no site.
        """
        each = reduced[self._columns] * self._split.upper[self._columns]
        far = FAR * float(np.abs(each).max(initial=0.0))
        cost = np.full(self._shape, far)
        np.minimum.at(cost, (self._demand, self._split.problem.gate[self._columns]), each)
        return cost, far
