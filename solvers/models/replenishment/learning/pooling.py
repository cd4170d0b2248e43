"""A distribution for each group of rows, which leans on larger groups where its own rows are few.

It is a hierarchical model, fitted by empirical Bayes. A group has a mean, a variance and a shape,
and each is drawn towards its parent's as far as the rows cannot tell the two apart. Values are
relative errors, so 0 is as planned and 0.1 about a tenth more.

`parents` gives each group's parent, then each parent's own, up to the plant, which is 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaincinv, ndtr

from solvers.models.replenishment.problem.quantiles import CHANCES, SCORES

HALF_LIFE = 365
"""A row that is so many days older than another counts half as much."""
USUAL_ERROR = 0.1
"""The standard deviation that is assumed before there are rows. It counts as one row."""
FEWEST_ROWS, MOST_ROWS = 3, 60
"""A parent's variance counts as between so many rows of a group's own."""
TAIL_ROWS, FEWEST_TAIL_ROWS, PLANT_TAIL_ROWS = 20, 1, 3
"""With so many rows beyond a quantile, a group's own shape there counts as much as its parent's.
It needs fewer where the two plainly differ. So does the plant, whose parent is an assumption."""
PLAIN_VARIANCE, PLAIN_SHAPE = 9, 0.5
"""Past these test statistics, a group's variance or shape is plainly not its parent's."""
SLACK = 0.25
"""Shapes are alike within so many standard deviations, since whole days alone put steps in one."""
LEAST_VARIANCE = 1e-8
_LEVELS = ndtr(np.clip(SCORES, -3.25, 3.75))
"""No history tells of chances below one in ten thousand, so the tails end there."""
_USUAL_SHAPE = gammaincinv(4, _LEVELS) / 2
"""A gamma distribution of variance 1, since things go further wrong than they go right."""


class Fit(NamedTuple):
    quantiles: np.ndarray
    """[group, score]: of its next value."""
    doubt: np.ndarray
    """[group]: the variance of the error in its mean, which the quantiles include."""
    residuals: np.ndarray
    """[row]: in standard deviations, from what the other rows predict."""


def recency(days: np.ndarray) -> np.ndarray:
    """[row]: its weight, which is 1 for the latest of these `days`."""
    return np.asarray(0.5 ** np.minimum((days.max() - days) / HALF_LIFE, 10))


def fit(
    values: np.ndarray,
    weights: np.ndarray,
    group: np.ndarray,
    parents: Sequence[np.ndarray],
    spell: np.ndarray | None = None,
) -> Fit:
    """Learn from `values` [row]. Rows of one `spell` may share good or bad luck, and the more they
    do, the less sure is the next one."""

    def total(amounts: np.ndarray) -> np.ndarray:
        return np.bincount(group, amounts, len(parents[0]))

    size = total(weights)
    mean = ratio(total(weights * values), size)
    # Its own mean uses up one of a group's rows.
    free = np.round(1 - ratio(total(weights**2), size**2), 9)[group]
    squares, counted = ratio((values - mean[group]) ** 2, free), weights * free
    variance, rows = _pooled_variance(squares, counted, group, parents)
    typical = max(float(np.sqrt(np.median(variance))), USUAL_ERROR)
    centre, doubt = _pooled_mean(mean, size / variance, parents, typical)

    # Studentised residuals, so that the shape holds the errors of estimation too.
    errors, kept = values - centre[group], 1 - np.minimum(weights * (doubt / variance)[group], 0.9)
    without = ((variance * rows)[group] - counted * squares) / (rows[group] - counted)
    # One stray among rows that are all alike would otherwise lie endlessly far out.
    residuals = errors / np.sqrt(np.maximum(without, variance[group] / 2) * kept)
    # A group whose rows are all alike says nothing of how others stray.
    strays = np.sqrt(ratio(total(weights * kept * residuals**2), total(weights * kept)))
    steps = _pooled_steps(residuals, weights * kept * np.minimum(strays, 1)[group], group, parents)
    shape = _shape(steps)
    if spell is not None:
        doubt = doubt + variance * _shared(errors / np.sqrt(variance[group]), weights, spell)
    return Fit(centre[:, None] + np.sqrt(variance + doubt)[:, None] * shape, doubt, residuals)


def _pooled_variance(
    squares: np.ndarray, weights: np.ndarray, group: np.ndarray, parents: Sequence[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """[group]: the mean of `squares` by Bühlmann-Straub credibility, and its worth in rows."""
    if not parents:
        rows = np.array([weights.sum() + 1])
        return (weights @ squares + USUAL_ERROR**2) / rows, rows
    parent = parents[0]
    above = _pooled_variance(squares, weights, parent[group], parents[1:])[0][parent]
    relative, size = squares / above[group], np.bincount(group, weights, len(parent))
    own = ratio(np.bincount(group, weights * relative, len(parent)), size)
    free = size - ratio(np.bincount(group, weights**2, len(parent)), size)
    within = ratio(weights @ (relative - own[group]) ** 2, free.sum())
    siblings = np.count_nonzero(size) - len(np.unique(parent[size > 0]))
    between = ratio(size @ (own - 1) ** 2 - within * siblings, size.sum())
    lent = within / np.maximum(between, 1e-9) if siblings >= FEWEST_ROWS else 0.0
    # Where a parent has a long tail, luck alone gives its groups very different variances.
    noise = np.bincount(parent[group], weights * (relative - 1) ** 2, parent.max() + 1)
    noise = np.maximum(ratio(noise, np.bincount(parent, size))[parent], 2)
    lent = np.clip(lent * np.maximum(noise / max(within, 2) - 1, 1), FEWEST_ROWS, MOST_ROWS)
    apart = size * np.log((size * own + 1) / (size + 1)) ** 2 / noise
    lent = lent * _trust(apart / PLAIN_VARIANCE)
    return np.maximum(above * (size * own + lent) / (size + lent), LEAST_VARIANCE), size + lent


def _pooled_mean(
    mean: np.ndarray, precision: np.ndarray, parents: Sequence[np.ndarray], typical: float
) -> tuple[np.ndarray, np.ndarray]:
    """[group]: the posterior mean and variance of its mean. How far siblings differ is found by
    restricted maximum likelihood, and is about half the `typical` error where they are too few."""
    if not parents:
        doubt = 1 / (precision + (2 * typical) ** -2)
        return mean * precision * doubt, doubt
    parent, count = parents[0], len(parents[1]) if parents[1:] else 1

    def pooled(log_ratio: float) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
        """The variance between siblings, their weights, and each parent's mean and precision."""
        between = (typical / 2 * np.exp(log_ratio)) ** 2
        weight = precision / (1 + precision * between)
        whole = np.bincount(parent, weight, count)
        return between, weight, ratio(np.bincount(parent, weight * mean, count), whole), whole

    def deviance(log_ratio: float) -> float:
        _, weight, centre, whole = pooled(log_ratio)
        spread = np.log(whole[whole > 0]).sum() - np.log(weight[weight > 0]).sum()
        return float(weight @ (mean - centre[parent]) ** 2 + spread + log_ratio**2)

    best = minimize_scalar(deviance, bounds=(-5, 5), options={"xatol": 0.01})
    between, weight, centre, whole = pooled(best.x)
    centre, doubt = _pooled_mean(centre, whole, parents[1:], typical)
    lean = 1 - between * weight
    return mean + lean * (centre[parent] - mean), lean * between + lean**2 * doubt[parent]


def _pooled_steps(
    residuals: np.ndarray, weights: np.ndarray, group: np.ndarray, parents: Sequence[np.ndarray]
) -> np.ndarray:
    """[group, score]: the rise of its residuals from each quantile to the next. Rises are blended,
    and not quantiles, so that a tail goes on past a group's last row as its parent's does."""
    above, lent = np.diff(_USUAL_SHAPE)[None], TAIL_ROWS if parents else PLANT_TAIL_ROWS
    if parents:
        above = _pooled_steps(residuals, weights, parents[0][group], parents[1:])[parents[0]]
    order = np.lexsort([residuals, group])
    if not len(order := order[weights[order] > 0]):
        return above
    # With the groups end to end on one scale of weight, one interpolation serves them all.
    size = np.bincount(group, weights, len(above))[:, None]
    through = np.cumsum(weights[order]) - weights[order] / 2
    ends = np.searchsorted(group[order], np.arange(len(above) + 1))[:, None]
    first, last = through[np.minimum(ends[:-1], len(order) - 1)], through[ends[1:] - 1]
    wanted = np.cumsum(size, axis=0) - size * (1 - _LEVELS)
    own = np.diff(np.interp(np.clip(wanted, first, last), through, residuals[order]))
    beyond = size * np.minimum(_LEVELS[:-1], 1 - _LEVELS[1:])
    if len(parents) == 1:  # Groups further down have too few rows to show a shape of their own.
        apart = _anderson_darling(residuals[order], weights[order], group[order], above)
        lent = np.maximum(lent * _trust(apart / PLAIN_SHAPE), FEWEST_TAIL_ROWS)[:, None]
    return np.asarray(above + (own - above) * beyond / (beyond + lent))


def _anderson_darling(
    residuals: np.ndarray, weights: np.ndarray, group: np.ndarray, steps: np.ndarray
) -> np.ndarray:
    """[group]: how far its rows are from the shape with these `steps`. The rows are in order of
    group and residual."""
    shape, size = _shape(steps), np.bincount(group, weights, len(steps))
    ends, below = np.searchsorted(group, np.arange(len(steps) + 1)), np.zeros(shape.shape)
    for each in np.flatnonzero(size).tolist():
        rows = slice(ends[each], ends[each + 1])
        through = np.r_[0, np.cumsum(weights[rows])] / size[each]
        near = np.searchsorted(residuals[rows], [shape[each] - SLACK, shape[each] + SLACK])
        below[each] = np.clip(_LEVELS, *through[near])
    rows_worth = ratio(size**2, np.bincount(group, weights**2, len(steps)))
    distance = (below - _LEVELS) ** 2 / (_LEVELS * (1 - _LEVELS)) @ CHANCES
    return np.asarray(rows_worth * distance)


def _shape(steps: np.ndarray) -> np.ndarray:
    """[group, score]: the quantiles with these rises and a mean of 0."""
    shape = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    return np.asarray(shape - (shape @ CHANCES)[:, None])


def _trust(apart: np.ndarray) -> np.ndarray:
    """The share of a parent's weight that is left. It falls fast once `apart` passes 1."""
    return np.asarray(1 / (1 + apart**4))


def _shared(errors: np.ndarray, weights: np.ndarray, spell: np.ndarray) -> float:
    """The intraclass correlation of standardised `errors` within their spells."""
    size = np.bincount(spell, weights)

    def of_pairs(amounts: np.ndarray) -> np.ndarray:
        products = np.bincount(spell, amounts) ** 2 - np.bincount(spell, amounts**2)
        return np.asarray(ratio(products, size).sum())

    return float(np.clip(ratio(of_pairs(weights * errors), of_pairs(weights).round(9)), 0, 1))


def ratio(top: Any, bottom: Any) -> np.ndarray:
    """The quotient, or 0 where `bottom` is not above 0."""
    return np.asarray(np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0))
