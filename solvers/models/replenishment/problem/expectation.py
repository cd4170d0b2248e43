"""What a plan can expect of each material and day, with late deliveries and uncertain use.

The warehouses count as one here, since a truck's load can follow what is really there and needed.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.models.replenishment.problem.lateness import Doubts, doubtful, lives
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.normal import shortfall
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation

MOST_ENUMERATED = 4
"""On one day, so many of a material's doubtful deliveries are taken as here or not, in every
combination. Any that matter less join the normal error in use."""
ABSORBED_DEVIATIONS = 2.5
"""A write-off of so many standard deviations has absorbed all the error in use before it."""
CELLS_AT_ONCE = 100_000
"""Materials × days. All of a large plant's outcomes would take more memory than all else."""


class Expectation:
    """Arrays are [material, day]. Each `extra` is the expected amount less the one on time."""

    def __init__(self, simulation: Simulation) -> None:
        plant = self._plant = simulation.plant
        self._simulation, expired = simulation, simulation.expired.sum(axis=1)
        level, safety = simulation.usable.sum(axis=1) + expired, plant.tables.safety_stock
        variance, found = _use_variance(plant, expired), np.zeros((4, *level.shape))
        self.extra_backlog, self._extra_chance, self.extra_stock, self.extra_below_safety = found
        step = max(CELLS_AT_ONCE // plant.days, 1)
        for first in range(0, len(level), step):
            at = slice(first, first + step)
            outcomes = _Outcomes(simulation, at, level[at], expired[at], variance[at])
            backlog, self._extra_chance[at] = outcomes.extra_shortfall(np.zeros(level[at].shape))
            self.extra_backlog[at], self.extra_stock[at] = backlog, outcomes.extra_level + backlog
            if safety[at].any():
                self.extra_below_safety[at] = outcomes.extra_shortfall(safety[at])[0] - backlog

    @property
    def is_known_short(self) -> np.ndarray:
        """Marks the backlogs with everything on time."""
        return np.asarray(self._simulation.short[:, MAIN] > 0)

    @cached_property
    def chance_of_backlog(self) -> np.ndarray:
        return np.asarray(np.clip(self.is_known_short + self._extra_chance, 0, 1))

    def service_level(self) -> float:
        """Of the horizon's days with a need, the share with no backlog."""
        chances = self.chance_of_backlog[need_days(self._plant)]
        return float(1 - chances.mean()) if len(chances) else 1.0


class _Outcomes:
    """For some materials, each day's possible levels with their weights, and its normal error."""

    def __init__(
        self,
        simulation: Simulation,
        materials: slice,
        level: np.ndarray,
        expired: np.ndarray,
        use_variance: np.ndarray,
    ) -> None:
        """The arrays are those materials' alone. `level` is what production leaves, before the
        day's write-off."""
        plant, orders, first = simulation.plant, simulation.schedule.orders, materials.start
        assert plant.rolling is not None
        self._level, self._noise = level, plant.tolerance[materials]
        is_own = np.zeros(plant.shape[0], bool)
        is_own[materials] = True
        deliveries, doubts = doubtful(plant, orders[is_own[plant.material_of(orders)]])
        kept = is_own[deliveries.material[doubts.delivery]]
        doubts = Doubts(*(column[kept] for column in doubts))
        arriving = (
            (deliveries.material[doubts.delivery] - first) * plant.days + doubts.day,
            deliveries.quantity[doubts.delivery],
            1 - doubts.to_come,
            doubts.day >= deliveries.release[doubts.delivery],
        )
        expiring = _early_expiries(plant, materials, deliveries, doubts, level, expired)
        cell, size, comes, is_planned = map(np.concatenate, zip(arriving, expiring, strict=True))
        own_variance = size**2 * comes * (1 - comes)

        def by_cell(amounts: np.ndarray) -> np.ndarray:
            return np.bincount(cell, amounts, self._level.size)

        base = (level - plant.rolling.extra_use[materials]).ravel() - by_cell(size * is_planned)
        self.extra_level = (base + by_cell(size * comes)).reshape(level.shape) - level
        rank = _ranks(cell, own_variance, comes)
        is_minor = rank >= MOST_ENUMERATED
        self._deviation = np.sqrt(use_variance.ravel() + by_cell(own_variance * is_minor))
        cells, weights = np.arange(base.size), np.ones(base.size)
        levels = base + by_cell(size * comes * is_minor)
        for turn in range(min(MOST_ENUMERATED, rank.max(initial=-1) + 1)):
            added, chance = by_cell(size * (rank == turn)), by_cell(comes * (rank == turn))
            split = np.flatnonzero(added[cells])
            with_it = weights[split] * chance[cells[split]]
            weights[split] -= with_it
            levels = np.append(levels, levels[split] + added[cells[split]])
            cells, weights = np.append(cells, cells[split]), np.append(weights, with_it)
        self._cells, self._levels, self._weights = cells, levels, weights

    def extra_shortfall(self, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the level lacks of `wanted` and the chance that it does, beyond those on time."""
        cells, noise = self._cells, self._noise
        levels, deviation = self._levels - wanted.ravel()[cells], self._deviation[cells]
        found = shortfall(levels, deviation, noise[cells // wanted.shape[1]])
        sums = [np.bincount(cells, each * self._weights).reshape(wanted.shape) for each in found]
        lacks = self._level - wanted < -noise[:, None]
        return sums[0] - (wanted - self._level) * lacks, sums[1] - lacks


def _early_expiries(
    plant: Plant,
    materials: slice,
    deliveries: Deliveries,
    doubts: Doubts,
    level: np.ndarray,
    expired: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """A delivery that comes early is gone as much earlier. For each of its last days: the cell,
    what is left of it by then, the chance that it is still there, and that this is as planned."""
    life = lives(plant, deliveries)[doubts.delivery]
    release, day = deliveries.release[doubts.delivery], doubts.day + life
    found = np.flatnonzero(
        (life > 0) & (doubts.day < release) & (release <= day) & (day < plant.days)
    )
    which, release, day = doubts.delivery[found], release[found], day[found]
    material, need = deliveries.material[which] - materials.start, plant.requirement[materials]
    gone_before = np.cumsum(need + expired, axis=1) - (need + expired)
    left = (level + need + gone_before)[material, release] - gone_before[material, day]
    size = np.minimum(left, deliveries.quantity[which])
    kept = size > plant.tolerance[materials][material]
    cell = material * plant.days + day
    return cell[kept], size[kept], doubts.to_come[found][kept], kept[kept]


def _ranks(cell: np.ndarray, variance: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """Each entry's place among those of its cell. Only a cell with too many to enumerate is sorted:
    by variance, and then by chance, so that ties do not go by the order of the plan's rows."""
    order = np.argsort(cell, kind="stable")
    is_crowded = np.bincount(cell)[cell[order]] > MOST_ENUMERATED
    crowded = order[is_crowded]
    order[is_crowded] = crowded[np.lexsort([chance[crowded], -variance[crowded], cell[crowded]])]
    rank = np.empty(len(cell), np.int64)
    rank[order] = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    return rank


def need_days(plant: Plant) -> np.ndarray:
    """[material, day]: marks the days of the horizon on which it is needed."""
    is_needed = plant.requirement > plant.tolerance[:, None]
    return np.asarray(is_needed & (np.arange(plant.days) < plant.horizon))


def least_holding_rate(plant: Plant) -> np.ndarray:
    """[material]: for one unit and night, where space is cheapest."""
    by_space = plant.materials.space * plant.tables.space.use_price.rate.min()
    return np.asarray(plant.tables.holding_rate + by_space)


def _use_variance(plant: Plant, expired: np.ndarray) -> np.ndarray:
    """[material, day]: the variance of the error in use, less what write-offs have absorbed."""
    assert plant.rolling is not None
    variance, rows = plant.rolling.use_variance.copy(), np.flatnonzero(expired.any(axis=1))
    daily = plant.rolling.use_spread[rows, None] * plant.requirement[rows] ** 2
    carried = np.zeros(len(rows))
    for day in range(plant.days if len(rows) else 0):
        variance[rows, day] = carried = np.minimum(variance[rows, day], carried + daily[:, day])
        carried = np.maximum(np.sqrt(carried) - expired[rows, day] / ABSORBED_DEVIATIONS, 0) ** 2
    return np.asarray(variance)
