"""The whole front of a small site: material by material, then location by location."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.objectives import RISKS
from solvers.models.ideal_stock.search.levels import SAFELY, Levels
from solvers.models.ideal_stock.search.parts import Part, scored
from solvers.models.ideal_stock.search.sieve import unbeaten
from solvers.models.ideal_stock.search.topping_up import resting_points, topped_up

MOST_WAYS = 4000
MOST_WORK = 600_000
"""Pairs compared, times the risk objectives. It bounds what a hopeless try costs."""
RESTING_POINTS = 40


class _TooLarge(Exception):
    pass


def whole_front(levels: Levels) -> Part | None:
    """None where the site is too large for it."""
    if len(levels.quantity) > MOST_WAYS:
        return None
    try:
        return _Joiner(levels).all_locations()
    except _TooLarge:
        return None


class _Joiner:
    def __init__(self, levels: Levels) -> None:
        self._levels, self._work = levels, 0

    def all_locations(self) -> Part:
        front, *others = map(self._location, range(len(self._levels.members)))
        for other in others:
            self._charge(len(front), len(other))
            front = front.joined(other, unbeaten(front.sums(other)))
        return front.in_order()

    def _location(self, at: int) -> Part:
        levels, site, members = self._levels, self._levels.site, self._levels.members[at]
        # Until the location is complete, the values are its stock and its risks.
        ways = Part(members[:0], np.empty((1, 0)), np.zeros((1, 1 + levels.risks.shape[1])))
        spare = site.locations.capacity[at] * SAFELY - site.materials.minimum[members].sum()
        for material in members.tolist():
            own = levels.of(material)
            quantity = levels.quantity[own, None]
            values = np.hstack([quantity - quantity[0], levels.risks[own]])
            self._charge(len(ways), len(own))
            sums = ways.sums(choices := Part(np.array([material]), quantity, values))
            rows = np.flatnonzero(sums[:, 0] <= max(spare, 0))
            if levels.saves_energy[at]:  # Less stock is then no better than more.
                sums = np.hstack([sums, -sums[:, :1]])
            ways = ways.joined(choices, rows[unbeaten(sums[rows])])
        targets = ways.targets
        if levels.saves_energy[at]:
            targets = np.vstack([targets, *self._topped_up(at, targets)])
        part = scored(site, np.array([at]), members, targets)
        return part.only(unbeaten(part.values))

    def _topped_up(self, at: int, targets: np.ndarray) -> list[np.ndarray]:
        levels, raised = self._levels, []
        for stock in resting_points(levels, at, RESTING_POINTS):
            below = targets[targets.sum(axis=1) < stock]
            self._charge(len(below), 1)
            full = topped_up(levels, at, below, np.full(len(below), stock))
            values = scored(levels.site, np.array([at]), levels.members[at], full).values
            raised.append(full[unbeaten(values[:, RISKS])])
        return raised

    def _charge(self, ways: int, others: int) -> None:
        self._work += ways * others * self._levels.risks.shape[1]
        if self._work > MOST_WORK or max(ways, others) > MOST_WAYS:
            raise _TooLarge
