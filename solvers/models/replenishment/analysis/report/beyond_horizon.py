"""Requirements after the last day whose lead time means ordering inside the horizon."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant


def beyond_table(plan: SimulatedPlan) -> ReportTable:
    """The table Order beyond the horizon: the last order day for each need that the plan leaves."""
    plant, gaps, rows = plan.plant, _net_requirements(plan), []
    for each in np.flatnonzero(gaps.any(axis=1)).tolist():
        orders = _last_orders(plant, each, (plant.days + np.flatnonzero(gaps[each])).tolist())
        rows += [(*order, gaps[each, order[-1] - plant.days]) for order in orders]
    found = np.array(sorted(rows)).reshape(-1, 4).T
    day, offer, need = found[:3].astype(np.int64)
    material = plant.offers.material[offer]
    counted_in = np.where(plant.offers.in_working_days[offer], "working days", "calendar days")
    frame = pd.DataFrame(
        {
            "Order by": plant.dates(day),
            **plan.material_columns(material),
            **plan.supplier_columns(plant.offers.supplier[offer]),
            "Lead time": plant.offers.lead_time[offer],
            **({"Counted in": counted_in} if plant.offers.in_working_days.any() else {}),
            "Need date": plant.dates(need),
            "Quantity": found[3],
            **plan.unit_column(material),
        }
    )
    return ReportTable(
        "Order beyond the horizon",
        "Requirements after the last day that this plan does not cover, and whose cheapest offer "
        "must be ordered before then. Raise Days to plan them.",
        frame,
        {"Lead time": Kind.WHOLE},
        "No requirement after the last day has to be ordered before it.",
        key_columns=2,
    )


def _net_requirements(plan: SimulatedPlan) -> np.ndarray:
    """[material, days after the last]: the needs within each material's longest lead time that are
    not covered by what the plan leaves, or has on its way."""
    plant, came, materials = plan.plant, plan.stock.deliveries, plan.plant.shape[0]
    waits = np.zeros(materials, np.int64)
    every = np.arange(len(plant.offers.material))
    soonest = timing.due_day(plant, every, _next_order_day(plant, every, plant.days))
    np.maximum.at(waits, plant.offers.material, soonest - plant.days)
    waits += plant.materials.release_days
    days = int(np.clip(plant.needs.day.max(initial=0) + 1 - plant.days, 0, waits.max()))
    gaps = plant.needs.by_day(materials, days, plant.days) * (np.arange(days) < waits[:, None])
    if not gaps.any():
        return gaps
    dated_left = plan.stock.remainders.sum(axis=1) * (came.expiry >= plant.days)
    later = replace(
        came,
        warehouse=np.full(len(dated_left), MAIN),
        quantity=np.where(came.release >= plant.days, came.quantity, dated_left),
        release=np.maximum(came.release - plant.days, 0),
        expiry=np.where(came.expiry < NEVER, came.expiry - plant.days, NEVER),
    )
    stock = Inventory(later, (materials, 1, days))
    stock.balance[:, MAIN] = plan.balance[:, -1] - np.bincount(came.material, dated_left, materials)
    for day, need in enumerate(gaps.T):
        stock.receive(day)
        stock.consume(need)
        need[:] = np.clip(-stock.balance[:, MAIN], 0, need)
        stock.balance[:, MAIN] += need  # as if it were ordered
        stock.write_off(day)
    return np.where(gaps > plant.tolerance[:, None], gaps, 0.0)


def _next_order_day(plant: Plant, offer: np.ndarray | int, day: int) -> np.ndarray:
    """The first of each offer's Order days from `day` on, which may lie past the horizon."""
    week = plant.tables.order_weekdays[plant.offers.seller[offer]]
    week = week & (plant.calendar.week | week.all(axis=-1, keepdims=True))
    return np.asarray(day + np.roll(week, -(plant.weekday[0] + day), axis=-1).argmax(axis=-1))


def _last_orders(plant: Plant, material: int, needs: list[int]) -> Iterator[tuple[int, int, int]]:
    """The last order day, the offer and the need day, for those that cannot wait.

    As in plain MRP, the offer is the cheapest that is in time, or else the fastest.
    """
    offers, stores = plant.offers, plant.tables.may_store[material]
    own = np.flatnonzero((offers.material == material) & offers.approved & stores.any())
    own = own[np.argsort(offers.unit_price[own], kind="stable")]
    fastest = (NEVER, 0, 0)
    for offer in own.tolist():
        days = np.flatnonzero(plant.tables.can_order[offer])
        usable = timing.release_table(plant, np.array([offer]))[0, stores][:, days].min(axis=0)
        if len(days):
            fastest = min(fastest, (usable[0], days[0], offer))
        too_late, later = (
            [],
            _next_order_day(plant, offer, max(plant.days, offers.valid_from[offer])),
        )
        for need in needs:
            latest = min(timing.latest_order_day(plant, offer, need), offers.valid_until[offer])
            if latest >= later:
                continue
            if in_time := np.searchsorted(usable, need, "right"):
                yield days[in_time - 1], offer, need
            else:
                too_late.append(need)
        needs = too_late
    if fastest[0] < NEVER:
        yield from ((*fastest[1:], need) for need in needs)
