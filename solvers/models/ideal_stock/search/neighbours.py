"""A neighbourhood search, which finds the unsupported plans that convex hulls pass over."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.evaluate import COSTS
from solvers.models.ideal_stock.search.levels import CAPACITY_SLACK, TargetLevels
from solvers.models.ideal_stock.search.selection import LimitBox, even_sample, nondominated
from solvers.models.ideal_stock.search.subplans import Subplans

MOST_TRIED, MOST_PAIRED, MOST_KEPT = 6000, 80, 100
"""The most single moves that are scored, moves that are paired up, and plans that are returned."""


def neighbours(
    levels: TargetLevels, targets: np.ndarray, values: np.ndarray, box: LimitBox, random: Generator
) -> Subplans:
    """Undominated plans that differ from `targets`, scored `values`, in one or two materials."""
    site = levels.site
    stock, capacity = site.stock(targets), site.locations.capacity * CAPACITY_SLACK
    risks = risk.as_objectives(site, risk.scores(site, risk.days_of_cover(site, targets)))

    def cost_change(where: np.ndarray, more: np.ndarray) -> np.ndarray:
        """[move, 2]: the change in energy and holding cost from `more` stock in `where`."""
        after = stock[where] + more
        # What a subtraction leaves of an emptied store must not keep a freezer running.
        after[after < stock[where] * 1e-12] = 0
        return site.locations.costs(after, where) - site.locations.costs(stock[where], where)

    moves = random.permutation(len(levels.quantity))[:MOST_TRIED]
    material, where = levels.material[moves], levels.location[moves]
    more = levels.quantity[moves] - targets[material]
    effect = np.hstack([cost_change(where, more), levels.risks[moves] - risks[material]])
    good = random.permutation(nondominated(effect))[:MOST_PAIRED]

    # A move that is paired with itself is made alone.
    one, other = (good[side] for side in np.triu_indices(len(good)))
    is_pair = material[one] != material[other]
    together = is_pair & (where[one] == where[other])
    shift = more[one] + together * more[other]
    change = effect[one] + is_pair[:, None] * effect[other]
    change[together, COSTS] = cost_change(where[one[together]], shift[together])
    fits = stock[where[one]] + shift <= capacity[where[one]]
    fits &= together | (stock[where[other]] + more[other] <= capacity[where[other]])
    rows = np.flatnonzero(fits & (is_pair | (one == other)))
    if len(rows):
        rows = rows[box.rows_inside(values + change[rows])]
        rows = rows[nondominated(values + change[rows])]
        rows = rows[even_sample(change[rows], MOST_KEPT)]

    plans = np.tile(targets, (len(rows), 1))
    for move in (one[rows], other[rows]):
        plans[np.arange(len(rows)), material[move]] = levels.quantity[moves[move]]
    return Subplans(np.arange(len(targets)), plans, values + change[rows])
