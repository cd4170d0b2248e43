"""Whether an open order may be one that the last plan placed, early or large on purpose."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import UsedBy

A_WEEK = 7


def is_as_planned(plant: Plant, lot: int, is_needed: bool) -> bool:
    """Whether its date and a lead time say that it was placed since the last planning run, and a
    plan could have had a reason for it that the requirements do not show. `is_needed` says
    that some requirement will use it in the end."""
    lots, offers, calendar = plant.lots, plant.offers, plant.calendar
    own = offers.material == lots.material[lot]
    if lots.supplier[lot]:
        own &= offers.supplier == lots.supplier[lot]
    wait = lots.release[lot] - lots.arrival[lot]
    for offer in np.flatnonzero(own & offers.approved).tolist():
        # Closed days may have put its delivery off.
        delivered = calendar.next_delivery[calendar.of_offer[offer], lots.warehouse[lot]]
        due = np.append(np.flatnonzero(delivered == lots.arrival[lot]), lots.due[lot])
        placed = timing.latest_order_day(plant, offer, due + wait)
        if ((placed < 0) & (placed >= -_days_of_grace(plant, offer, is_needed))).any():
            return True
    return False


def _days_of_grace(plant: Plant, offer: int, is_needed: bool) -> int:
    """For how many days after it was placed an order of the offer is not questioned."""
    days = A_WEEK if _has_terms(plant, offer) else 0
    # Without terms or deviations no plan buys what is never needed, so something has changed.
    if plant.rolling or is_needed:
        review_days = plant.rolling.review_days if plant.rolling else 1
        last_run = np.busday_offset(plant.start - review_days, 0, "backward", plant.calendar.week)
        days = max(days, int((plant.start - last_run).astype(np.int64)))
    return days


def _has_terms(plant: Plant, offer: int) -> bool:
    """Whether a shared cost, a minimum, a limit, a closure or the offer's end can make it pay to
    order early."""
    tables = plant.tables
    shared = (each for each in tables.resources.values() if each.used_by is UsedBy.ORDERS)
    is_barred = (plant.calendar.working & ~tables.can_order[offer])[plant.frozen_days :]
    return bool(
        any(each.offer_row[offer] >= 0 for each in shared)
        or np.isfinite(tables.max_batches[offer])
        or is_barred.any()
    )
