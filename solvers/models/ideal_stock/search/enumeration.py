"""The exact front of a small site, by merging undominated subplans."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.evaluate import RISKS
from solvers.models.ideal_stock.search.levels import CAPACITY_SLACK, TargetLevels
from solvers.models.ideal_stock.search.selection import nondominated
from solvers.models.ideal_stock.search.subplans import Subplans, score_subplans
from solvers.models.ideal_stock.search.surplus import surplus_levels, topped_up

MOST_SUBPLANS = 4000  # on one side of a merge
MOST_WORK = 600_000
"""The budget of an enumeration, in pairs compared times risk objectives. Past it, it gives up."""
SURPLUS_LEVELS = 40  # tried in a location whose stock saves energy


class _TooLarge(Exception):
    """The enumeration has passed its budget."""


def enumerate_front(levels: TargetLevels) -> Subplans | None:
    """Every undominated plan, or None where the site is too large to enumerate."""
    if len(levels.quantity) > MOST_SUBPLANS:
        return None
    try:
        return _Enumerator(levels).site_front()
    except _TooLarge:
        return None


class _Enumerator:
    def __init__(self, levels: TargetLevels) -> None:
        self._levels, self._work = levels, 0

    def site_front(self) -> Subplans:
        """The undominated plans of the site, by merging its locations' fronts one at a time."""
        front, *others = map(self._location_front, range(len(self._levels.members)))
        for other in others:
            self._charge(len(front), len(other))
            front = front.joined(other, nondominated(front.sums(other)))
        return front.sorted_by_material()

    def _location_front(self, at: int) -> Subplans:
        """The undominated plans of the location `at`, by adding its materials one at a time."""
        levels, site, members = self._levels, self._levels.site, self._levels.members[at]
        # Until the location is complete, the values are its stock and its risks.
        plans = Subplans(members[:0], np.empty((1, 0)), np.zeros((1, 1 + levels.risks.shape[1])))
        spare = site.locations.capacity[at] * CAPACITY_SLACK - site.materials.minimum[members].sum()
        for material in members.tolist():
            own = levels.rows_of(material)
            quantity = levels.quantity[own, None]
            values = np.hstack([quantity - quantity[0], levels.risks[own]])
            self._charge(len(plans), len(own))
            sums = plans.sums(choices := Subplans(np.array([material]), quantity, values))
            rows = np.flatnonzero(sums[:, 0] <= max(spare, 0))
            if levels.saves_energy[at]:  # Less stock is then no better than more.
                sums = np.hstack([sums, -sums[:, :1]])
            plans = plans.joined(choices, rows[nondominated(sums[rows])])
        targets = plans.targets
        if levels.saves_energy[at]:
            targets = np.vstack([targets, *self._with_surplus(at, targets)])
        part = score_subplans(site, np.array([at]), members, targets)
        return part.only(nondominated(part.values))

    def _with_surplus(self, at: int, targets: np.ndarray) -> list[np.ndarray]:
        """For each surplus level, the undominated rows of `targets` once topped up to it."""
        levels, raised = self._levels, []
        for stock in surplus_levels(levels, at, SURPLUS_LEVELS):
            below = targets[targets.sum(axis=1) < stock]
            self._charge(len(below), 1)
            full = topped_up(levels, at, below, np.full(len(below), stock))
            values = score_subplans(levels.site, np.array([at]), levels.members[at], full).values
            raised.append(full[nondominated(values[:, RISKS])])
        return raised

    def _charge(self, plans: int, others: int) -> None:
        """Count the work of merging two sets of these sizes. Raises `_TooLarge` past the budget."""
        self._work += plans * others * self._levels.risks.shape[1]
        if self._work > MOST_WORK or max(plans, others) > MOST_SUBPLANS:
            raise _TooLarge
