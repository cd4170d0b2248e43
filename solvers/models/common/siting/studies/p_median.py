"""The p-median problem, by greedy construction and vertex substitution from several starts."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

RESTART_WORK = 100_000_000  # cells of the cost matrix that the restarts may visit in each pass
MOST_RESTARTS = 12
LEAST_GAIN = 1e-9


def p_median(
    cost: np.ndarray, floor: np.ndarray, count: int, seed: int, is_over: Callable[[], bool]
) -> list[int]:
    """The `count` rows of `cost` [place, customer] with the least total that the search finds.

    Each customer pays its least cost among those rows, or `floor` [customer] if that is less.
    """
    random, chosen = np.random.default_rng(seed), extend_greedily(cost, floor, [], count)
    best = _substitute(cost, floor, chosen, is_over)
    for _ in range(min(MOST_RESTARTS, RESTART_WORK // (cost.size * count))):
        start = random.choice(len(cost), count, replace=False).tolist()
        best = min(best, _substitute(cost, floor, start, is_over))
    return best[1]


def extend_greedily(cost: np.ndarray, floor: np.ndarray, rows: list[int], count: int) -> list[int]:
    """`rows`, and then each time the row that saves the most, until there are `count`."""
    rows = list(rows)
    while len(rows) < min(count, len(cost)):
        rows.append(int(_totals_with_each(cost, floor, rows).argmin()))
    return rows


def _totals_with_each(cost: np.ndarray, floor: np.ndarray, rows: list[int]) -> np.ndarray:
    """[place]: the total if it is added to `rows`, and infinity for those themselves."""
    paid = np.minimum(floor, cost[rows].min(axis=0, initial=np.inf))
    totals = np.minimum(cost, paid).sum(axis=1)
    totals[rows] = np.inf
    return totals


def _substitute(
    cost: np.ndarray, floor: np.ndarray, rows: list[int], is_over: Callable[[], bool]
) -> tuple[float, list[int]]:
    """Replace each row in turn by the best one, until none changes. Returns the total and rows."""
    total, unchanged = float(np.minimum(floor, cost[rows].min(axis=0)).sum()), 0
    while unchanged < len(rows) and not is_over():
        row, *rows = rows
        totals = _totals_with_each(cost, floor, rows)
        unchanged += 1
        if totals.min() < total * (1 - LEAST_GAIN):
            row, total, unchanged = int(totals.argmin()), float(totals.min()), 1
        rows.append(row)
    return total, rows
