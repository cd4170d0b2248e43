"""A span of a long plant's days as a plant of its own, by slicing its arrays.

That is far quicker than writing a later morning's workbook and preparing it.
"""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy


def window(plant: Plant, first: int, days: int, placed: Orders | None = None) -> Plant:
    """So many days from day `first` on, with everything on time. The lots and the needs row by row
    are left to the caller. A week or a budget that has begun lacks what `placed` orders took."""
    span, calendar, offers = slice(first, first + days), plant.calendar, plant.offers
    tables = copy(plant.tables)
    for name in ("can_order", "can_truck", "most_stock", "safety_stock"):
        setattr(tables, name, getattr(tables, name)[:, span].copy())
    tables.resources = {
        name: _rest_of(resource, span, placed) for name, resource in tables.resources.items()
    }
    return replace(
        plant,
        start=plant.start + first,
        days=days,
        offers=replace(
            offers, valid_from=offers.valid_from - first, valid_until=offers.valid_until - first
        ),
        calendar=replace(
            calendar,
            working=calendar.working[span],
            next_open=calendar.next_open[:, first:] - first,
            takes_orders=calendar.takes_orders[:, span],
            trucks_run=calendar.trucks_run[:, span],
            next_delivery=calendar.next_delivery[..., first:] - first,
        ),
        requirement=plant.requirement[:, span].copy(),
        tables=tables,
        rolling=None,
    )


def _rest_of(resource: SharedResource, span: slice, placed: Orders | None) -> SharedResource:
    """The resource for the days of `span`."""
    rest = copy(resource)
    rest.limit, rest.source = resource.limit[:, span].copy(), resource.source[:, span]
    rest.shape, rest.period = rest.limit.shape, np.maximum(resource.period[span] - span.start, 0)
    begun = resource.period[span.start]
    if placed is not None and resource.used_by is UsedBy.ORDERS and begun < span.start:
        taken, days = resource.ordered(placed)[0][:, begun, None], rest.period == 0
        rest.limit[:, days] = np.maximum(rest.limit[:, days] - taken, 0)
    return rest
