"""Plans that differ from a known one in one or two materials: they fill the hulls' dents."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.objectives import COSTS
from solvers.models.ideal_stock.search.levels import SAFELY, Levels, costs_of
from solvers.models.ideal_stock.search.parts import Part
from solvers.models.ideal_stock.search.sieve import Box, spread, unbeaten

MOST_TRIED, MOST_PAIRED, MOST_KEPT = 6000, 80, 100


def neighbours(
    levels: Levels, targets: np.ndarray, values: np.ndarray, box: Box, random: np.random.Generator
) -> Part:
    site = levels.site
    stock, capacity = site.stock(targets), site.locations.capacity * SAFELY
    risks = risk.as_objectives(site, risk.scores(site, risk.days_of_cover(site, targets)))

    def added(where: np.ndarray, more: np.ndarray) -> np.ndarray:
        after = stock[where] + more
        # What a subtraction leaves of an emptied store must not keep a freezer running.
        after[after < stock[where] * 1e-12] = 0
        return costs_of(site, after, where) - costs_of(site, stock[where], where)

    moves = random.permutation(len(levels.quantity))[:MOST_TRIED]
    material, where = levels.material[moves], levels.location[moves]
    more = levels.quantity[moves] - targets[material]
    effect = np.hstack([added(where, more), levels.risks[moves] - risks[material]])
    good = random.permutation(unbeaten(effect))[:MOST_PAIRED]

    # A move that is paired with itself is made alone.
    one, other = (good[side] for side in np.triu_indices(len(good)))
    is_pair = material[one] != material[other]
    together = is_pair & (where[one] == where[other])
    shift = more[one] + together * more[other]
    change = effect[one] + is_pair[:, None] * effect[other]
    change[together, COSTS] = added(where[one[together]], shift[together])
    fits = stock[where[one]] + shift <= capacity[where[one]]
    fits &= together | (stock[where[other]] + more[other] <= capacity[where[other]])
    rows = np.flatnonzero(fits & (is_pair | (one == other)))
    if len(rows):
        rows = rows[box.rows_inside(values + change[rows])]
        rows = rows[unbeaten(values + change[rows])]
        rows = rows[spread(change[rows], MOST_KEPT)]

    plans = np.tile(targets, (len(rows), 1))
    for move in (one[rows], other[rows]):
        plans[np.arange(len(rows)), material[move]] = levels.quantity[moves[move]]
    return Part(np.arange(len(targets)), plans, values + change[rows])
