"""MRP's rule for ordering, for many rows at once. A row is one material with one set of settings.

It keeps the safety stock, and buys so many days of supply at a time, a safety time early, from the
best offer that is in time. Until the usual offer can deliver, another only bridges the gap, and
only once half of the safety stock is gone.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.sourcing import Choices, Sourcing
from solvers.models.replenishment.problem.plant import Plant

RUSH_SAFETY_TIME = 1
CLOSED_DAYS = 7
"""An order may have to be placed so many days sooner than its lead time says."""


class Lines(NamedTuple):
    row: np.ndarray
    offer: np.ndarray
    day: np.ndarray
    """From the start of the rehearsal."""
    batches: np.ndarray


class Settings(NamedTuple):
    """[row], or any shape that ends in it."""

    safety_stock: np.ndarray
    safety_time: np.ndarray
    supply_days: np.ndarray


def written_off(expiring: np.ndarray, used: np.ndarray) -> np.ndarray:
    """[row, day]: the write-offs so far, from the running totals of what expires and what is used,
    where the lots that expire first are used first."""
    return np.asarray(np.maximum.accumulate(np.maximum(expiring - used, 0), axis=1))


def net_requirements(
    plant: Plant,
    sourcing: Sourcing,
    choices: Choices,
    dates: tuple[int, int, int],
    material: np.ndarray,
    settings: Settings,
    lacking: np.ndarray,
    buffer: np.ndarray,
) -> Lines:
    """The orders to place. `dates` are today, and the first day and the end of their span.

    `lacking` [row, days from today] is what projected stock lacks of the `buffer`, which is alike.
    """
    today, first, until = dates
    usual_from, days = choices.usual_from[material], lacking.shape[1]
    last = np.minimum(usual_from + settings.safety_time + until - first + CLOSED_DAYS, days)
    ahead = np.arange(last[usual_from < days].max(initial=1))
    is_rushed = ahead < usual_from[:, None]
    alarm = lacking[:, : len(ahead)] - buffer[:, : len(ahead)] / 2 * is_rushed
    alarm[(ahead < choices.soonest[material, None]) | (ahead >= last[:, None])] = -np.inf
    life = plant.materials.shelf_life[material] - settings.safety_time
    supply = np.clip(life, 1, settings.supply_days)

    bought, noise = np.zeros(len(material)), plant.tolerance[material]
    row, found = np.arange(len(material)), [np.zeros((4, 0), np.int64)]
    while len(row):
        is_low = alarm > (bought + noise)[row, None]
        need = is_low.argmax(axis=1)
        goes_on = is_low[np.arange(len(row)), need]
        row, need, alarm = row[goes_on], need[goes_on], alarm[goes_on]
        rushed, offer = need < usual_from[row], choices.offer[material[row], need]
        end = np.minimum(need + supply[row], np.where(rushed, usual_from[row], days))
        spans = np.c_[need, np.minimum(end, days)] + days * row[:, None]
        quantity = _most_in(lacking.ravel(), spans) - bought[row] - noise[row]
        size = plant.offers.batch_size[offer]
        batches = np.maximum(np.ceil(quantity / size), plant.tables.min_batches[offer])
        bought[row] += batches * size
        early = np.where(rushed, RUSH_SAFETY_TIME, settings.safety_time[row])
        day = sourcing.latest[offer, today + np.maximum(need - early, 0)]
        day = np.maximum(day, sourcing.next_order[offer, first])
        found.append(np.array([row, offer, day, batches], np.int64)[:, day < until])
    return Lines(*np.concatenate(found, axis=1))


def _most_in(values: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """The greatest value in each half-open span [span, 2]. The spans rise, and none is empty."""
    edges = spans.ravel()
    return np.maximum.reduceat(values, edges[edges < len(values)])[::2] if len(edges) else edges
