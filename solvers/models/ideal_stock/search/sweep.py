"""Plans from the least stock to the least risk, for one set of prices.

Where energy is linear in stock, walking all hull steps in order of gain for their price gives
best plans. A location with freezers has a curve of its own, and every point of it is tried with
every point of the walk, which finds the plans between the steps that no price reaches.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock.objectives import COSTS, RISKS
from solvers.models.ideal_stock.search.hull import Steps, hull_steps, walked
from solvers.models.ideal_stock.search.knapsack import pack
from solvers.models.ideal_stock.search.levels import SAFELY, Levels, costs_of
from solvers.models.ideal_stock.search.parts import Part, scored
from solvers.models.ideal_stock.search.sieve import Box, spread, unbeaten
from solvers.models.ideal_stock.search.topping_up import resting_points, topped_up

WALK_POINTS, CURVE_POINTS, JOINED_POINTS = 300, 40, 600
PACKED_FREEZERS, PACKING_WIDTH = 2, 100


@dataclass(frozen=True, eq=False)
class Prices:
    costs: np.ndarray
    """Of energy and of holding cost."""
    risks: np.ndarray


def sweep(levels: Levels, prices: Prices, box: Box, random: np.random.Generator) -> Part:
    site = levels.site
    score = levels.risks @ prices.risks
    steps = hull_steps(levels, score)
    spare = site.locations.capacity * SAFELY - site.stock(site.materials.minimum)
    where = site.materials.location[steps.material]
    own = [steps.only(np.flatnonzero(where == at)) for at in range(len(spare))]
    curved = levels.saves_energy | (site.locations.freezer_energy > 0)
    curves = [_curve(levels, score, own[at], at, random) for at in np.flatnonzero(curved).tolist()]

    fits = ~curved[where]
    for at in np.flatnonzero(~curved & (np.bincount(where, steps.size, len(spare)) > spare)):
        rows = np.flatnonzero(where == at)
        fits[rows] = False
        fits[rows[own[at].fitting(spare[at])]] = True
    linear = np.flatnonzero(~curved)
    plans = _walk(levels, steps.only(fits), linear, prices, _left_by(box, curves), random)
    for index, curve in enumerate(curves, 1):
        sums = plans.sums(curve)
        rows = _left_by(box, curves[index:]).rows_inside(sums)
        weighed = np.column_stack([sums[rows, COSTS], sums[rows, RISKS] @ prices.risks])
        best = unbeaten(weighed)
        plans = plans.joined(curve, rows[best[spread(weighed[best], JOINED_POINTS)]])
    return plans.in_order()


def _left_by(box: Box, parts: list[Part]) -> Box:
    """The limits on the rest of a plan, if `parts` are as helpful as they can be."""
    most = sum(part.values.max(axis=0) for part in parts)
    return Box(box.low - most, box.high - sum(part.values.min(axis=0) for part in parts))


def _walk(
    levels: Levels,
    steps: Steps,
    places: np.ndarray,
    prices: Prices,
    box: Box,
    random: np.random.Generator,
) -> Part:
    site = levels.site
    where = site.materials.location[steps.material]
    unit_costs = costs_of(site, np.ones(len(where)), where)
    unit_costs[:, 0] = site.locations.unit_energy[where]
    order = np.argsort(unit_costs @ prices.costs / steps.gain, kind="stable")
    steps, unit_costs = steps.only(order), unit_costs[order]

    materials = np.flatnonzero(np.isin(site.materials.location, places))
    first = scored(site, places, materials, site.materials.minimum[None, materials]).values
    risks = levels.risks[steps.level] - levels.risks[steps.start]
    values = np.vstack([first, np.hstack([unit_costs * steps.size[:, None], risks])]).cumsum(axis=0)
    counts = box.rows_inside(values)
    # The steps that cost nothing come first, and no plan should stop short of them.
    free = int((~unit_costs.any(axis=1)).sum())
    counts = np.union1d(_evenly(counts, values[counts], WALK_POINTS, random), free)
    return Part(materials, walked(levels, steps, materials, counts), values[counts])


def _curve(
    levels: Levels, score: np.ndarray, steps: Steps, at: int, random: np.random.Generator
) -> Part:
    site, members = levels.site, levels.members[at]
    capacity, size = site.locations.capacity[at], site.locations.freezer_capacity[at]
    least = site.materials.minimum[members].sum()
    walk = steps.only(steps.fitting(capacity * SAFELY - least))
    stock = np.append(0, walk.size).cumsum() + least
    risks = np.append(0, walk.size * walk.gain).cumsum()
    counts = _evenly(np.arange(len(stock)), np.column_stack([stock, risks]), CURVE_POINTS, random)
    ways = [walked(levels, walk, members, counts)]

    # A full freezer is the last plan before a jump in energy, so its last gap is worth filling.
    fewest, most = max(np.ceil(least / size), 1), np.ceil(stock[-1] / size)
    if site.locations.freezer_energy[at] > 0 and fewest <= most:
        for freezers in np.unique(np.floor(random.uniform(fewest, most + 1, PACKED_FREEZERS))):
            space = min(freezers * size, capacity)
            ways.append(pack(levels, score, steps, at, space, PACKING_WIDTH).targets[None])
    if levels.saves_energy[at] and len(rests := resting_points(levels, at, 10 * CURVE_POINTS)):
        rests = np.unique([rests[0], rests[-1], *random.choice(rests, CURVE_POINTS)])
        below = walked(levels, walk, members, stock.searchsorted(rests, side="right") - 1)
        ways.append(topped_up(levels, at, below, rests))
    return scored(site, np.array([at]), members, np.vstack(ways))


def _evenly(
    rows: np.ndarray, values: np.ndarray, count: int, random: np.random.Generator
) -> np.ndarray:
    """Both ends of a path, and `count` rows at even distances along it from a random start."""
    if len(rows) <= count:
        return rows
    extent = np.ptp(values, axis=0)
    hops = (np.abs(np.diff(values, axis=0)) / np.where(extent > 0, extent, 1.0)).max(axis=1)
    along = np.append(0, hops).cumsum()
    marks = (np.arange(count) + random.random()) * along[-1] / count
    return rows[np.union1d(along.searchsorted(marks).clip(max=len(rows) - 1), [0, len(rows) - 1])]
