"""Plans from the least stock to the least risk, for one set of weights.

Where energy is linear in stock, walking all hull steps in order of gain for their price gives
best plans. A location with freezers has a curve of its own, and every point of it is tried with
every point of the walk, which finds the plans between the steps that no weights reach.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from solvers.models.ideal_stock.evaluate import COSTS, RISKS
from solvers.models.ideal_stock.search.hull import HullSteps, hull_steps, targets_after
from solvers.models.ideal_stock.search.knapsack import solve_knapsack
from solvers.models.ideal_stock.search.levels import CAPACITY_SLACK, TargetLevels
from solvers.models.ideal_stock.search.selection import LimitBox, even_sample, nondominated
from solvers.models.ideal_stock.search.subplans import Subplans, score_subplans
from solvers.models.ideal_stock.search.surplus import surplus_levels, topped_up

WALK_POINTS, CURVE_POINTS, JOINED_POINTS = 300, 40, 600
"""Subplans kept: of all linear locations, of one nonlinear location, and of a merge."""
KNAPSACKS, KNAPSACK_STATES = 2, 100
"""How many numbers of full freezers get a knapsack in one sweep, and the states of each."""


@dataclass(frozen=True, eq=False)
class SweepWeights:
    costs: np.ndarray
    """The weights of energy and of holding cost."""
    risks: np.ndarray


def sweep(
    levels: TargetLevels, weights: SweepWeights, box: LimitBox, random: Generator
) -> Subplans:
    """Plans along the trade-off between weighted cost and weighted risk, aimed inside `box`."""
    site = levels.site
    score = levels.risks @ weights.risks
    steps = hull_steps(levels, score)
    spare = site.locations.capacity * CAPACITY_SLACK - site.stock(site.materials.minimum)
    where = site.materials.location[steps.material]
    own = [steps.only(np.flatnonzero(where == at)) for at in range(len(spare))]
    curved = levels.saves_energy | (site.locations.freezer_energy > 0)
    linear, nonlinear = np.flatnonzero(~curved), np.flatnonzero(curved).tolist()
    curves = [_curve_plans(levels, score, own[at], at, random) for at in nonlinear]

    fits = ~curved[where]
    for at in np.flatnonzero(~curved & (np.bincount(where, steps.size, len(spare)) > spare)):
        rows = np.flatnonzero(where == at)
        fits[rows] = False
        fits[rows[own[at].greedy_fit(spare[at])]] = True
    left = _limits_left(box, curves)
    plans = _linear_plans(levels, steps.only(fits), linear, weights, left, random)
    for index, curve in enumerate(curves, 1):
        sums = plans.sums(curve)
        rows = _limits_left(box, curves[index:]).rows_inside(sums)
        weighed = np.column_stack([sums[rows, COSTS], sums[rows, RISKS] @ weights.risks])
        best = nondominated(weighed)
        plans = plans.joined(curve, rows[best[even_sample(weighed[best], JOINED_POINTS)]])
    return plans.sorted_by_material()


def _limits_left(box: LimitBox, parts: list[Subplans]) -> LimitBox:
    """The limits on the rest of a plan, if `parts` are as helpful as they can be."""
    most = sum(part.values.max(axis=0) for part in parts)
    return LimitBox(box.low - most, box.high - sum(part.values.min(axis=0) for part in parts))


def _linear_plans(
    levels: TargetLevels,
    steps: HullSteps,
    places: np.ndarray,
    weights: SweepWeights,
    box: LimitBox,
    random: Generator,
) -> Subplans:
    """Plans for the `places` with linear energy, from taking `steps` in order of cost per gain."""
    site = levels.site
    where = site.materials.location[steps.material]
    unit_costs = site.locations.costs(np.ones(len(where)), where)
    unit_costs[:, 0] = site.locations.unit_energy[where]
    order = np.argsort(unit_costs @ weights.costs / steps.gain, kind="stable")
    steps, unit_costs = steps.only(order), unit_costs[order]

    materials = np.flatnonzero(np.isin(site.materials.location, places))
    first = score_subplans(site, places, materials, site.materials.minimum[None, materials]).values
    risks = levels.risks[steps.level] - levels.risks[steps.start]
    values = np.vstack([first, np.hstack([unit_costs * steps.size[:, None], risks])]).cumsum(axis=0)
    counts = box.rows_inside(values)
    # The steps that cost nothing come first, and no plan should stop short of them.
    free = int((~unit_costs.any(axis=1)).sum())
    counts = np.union1d(_thin_path(counts, values[counts], WALK_POINTS, random), free)
    return Subplans(materials, targets_after(levels, steps, materials, counts), values[counts])


def _curve_plans(
    levels: TargetLevels, score: np.ndarray, steps: HullSteps, at: int, random: Generator
) -> Subplans:
    """Plans for the location `at`: points of its greedy fill, full freezers, and surplus stock."""
    site, members = levels.site, levels.members[at]
    capacity, size = site.locations.capacity[at], site.locations.freezer_capacity[at]
    least = site.materials.minimum[members].sum()
    walk = steps.only(steps.greedy_fit(capacity * CAPACITY_SLACK - least))
    stock = np.append(0, walk.size).cumsum() + least
    risks = np.append(0, walk.size * walk.gain).cumsum()
    path = np.column_stack([stock, risks])
    counts = _thin_path(np.arange(len(stock)), path, CURVE_POINTS, random)
    plans = [targets_after(levels, walk, members, counts)]

    # A full freezer is the last plan before a jump in energy, so its last gap is worth filling.
    fewest, most = max(np.ceil(least / size), 1), np.ceil(stock[-1] / size)
    if site.locations.freezer_energy[at] > 0 and fewest <= most:
        for freezers in np.unique(np.floor(random.uniform(fewest, most + 1, KNAPSACKS))):
            space = min(freezers * size, capacity)
            plans.append(solve_knapsack(levels, score, steps, at, space, KNAPSACK_STATES)[0][None])
    if levels.saves_energy[at] and len(totals := surplus_levels(levels, at, 10 * CURVE_POINTS)):
        totals = np.unique([totals[0], totals[-1], *random.choice(totals, CURVE_POINTS)])
        below = targets_after(levels, walk, members, stock.searchsorted(totals, side="right") - 1)
        plans.append(topped_up(levels, at, below, totals))
    return score_subplans(site, np.array([at]), members, np.vstack(plans))


def _thin_path(rows: np.ndarray, values: np.ndarray, count: int, random: Generator) -> np.ndarray:
    """Both ends of a path, and `count` rows at even distances along it from a random start."""
    if len(rows) <= count:
        return rows
    extent = np.ptp(values, axis=0)
    hops = (np.abs(np.diff(values, axis=0)) / np.where(extent > 0, extent, 1.0)).max(axis=1)
    along = np.append(0, hops).cumsum()
    marks = (np.arange(count) + random.random()) * along[-1] / count
    return rows[np.union1d(along.searchsorted(marks).clip(max=len(rows) - 1), [0, len(rows) - 1])]
