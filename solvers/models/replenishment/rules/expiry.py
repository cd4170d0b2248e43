"""Lots are used and trucked earliest expiry first, and what is left on the day is written off."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solvers.models.replenishment.data import MAIN, NEVER, Plant
from solvers.models.replenishment.schedule import spread

if TYPE_CHECKING:
    from solvers.engines.expression import Expression
    from solvers.models.replenishment.linear_plan import LinearPlan


@dataclass(frozen=True)
class LotFate:
    """Where what is left of a lot lies at the end: on its expiry date, or else the last day."""

    lot: int
    at_home: float
    """In the support warehouse that it came to."""
    in_main: float


def follow_lots(
    plant: Plant, bought: np.ndarray, shipped: np.ndarray
) -> tuple[np.ndarray, tuple[LotFate, ...]]:
    """What expires of usable stock, and each lot's fate.

    All arrays are [material, warehouse, day]. `bought` is what the plan's orders release, and the
    number of days in `shipped` is how far to follow.
    """
    lots, days = plant.lots, shipped.shape[2]
    expired = np.zeros(shipped.shape)
    dated = np.flatnonzero(lots.usable & (lots.expiry < NEVER) & (lots.release < days))
    dated = dated[np.argsort(lots.expiry[dated], kind="stable")]
    fates: list[LotFate] = []
    for material in np.unique(lots.material[dated]):
        own = dated[lots.material[dated] == material]
        undated = bought[material, :, :days] + plant.lots_released[material, :, :days]
        np.subtract.at(undated, (lots.warehouse[own], lots.release[own]), lots.quantity[own])
        fates += _follow(plant, material, own, undated, shipped[material], expired[material])
    return expired, tuple(fates)


def written_off(plant: Plant, plan: LinearPlan) -> Expression:
    """[material, warehouse, day]: what expires of usable stock, in a linear model.

    A group is all of a material that expires by one date. Whatever leaves a warehouse comes out
    of a group until that is empty, which is the same as earliest expiry first.
    """
    lots, model, day = plant.lots, plan.model, np.arange(plant.days)
    dated = np.flatnonzero(lots.usable & (lots.expiry < plant.days))
    material, date = np.unique([lots.material[dated], lots.expiry[dated]], axis=1)
    group, lot = np.nonzero(
        (lots.material[dated] == material[:, None]) & (lots.expiry[dated] <= date[:, None])
    )
    lot, shape = dated[lot], (len(material), *plant.shape[1:])
    released = spread(shape, group, lots.warehouse[lot], lots.release[lot], lots.quantity[lot])
    most = np.cumsum(released, axis=2)
    most[:, MAIN] = most.sum(axis=1)
    most *= day <= date[:, None, None]

    unit, warehouse = plan.unit[material], np.arange(plant.shape[1])[:, None]
    left = model.variables(shape, 0, most, unit=unit)  # before the day's write-off
    expired = (left * (day == date[:, None, None])).spread(
        plant.shape, material[:, None, None], warehouse, day
    )

    def what_remains(amount: Expression, where: np.ndarray) -> Expression:
        return model.positive_part("Expiry", amount * where, exact=True, unit=unit, most=most)

    # A backlog takes from the lots first, so it must not be overstated.
    perishable = np.zeros(plant.shape, dtype=bool)
    np.logical_or.at(perishable, material, np.roll(most > 0, -1, axis=2))
    perishable[:, MAIN + 1 :] &= plant.ship_ahead
    model.complementary("Expiry", plan.on_hand, plan.short, perishable)
    backlog = (plan.short * perishable).previous()[material]

    there = (left - expired[material]).previous() + released - backlog
    in_support, in_main = (most > 0) & (warehouse != MAIN), (most > 0) & (warehouse == MAIN)
    loadable = what_remains(there, in_support) if plant.ship_ahead else there * in_support
    trucked = (loadable - left * in_support).sum(axis=1)
    unused = there + (trucked - plant.requirement[material])[:, None]
    stays = (loadable - plan.shipped[material]) * in_support + unused * in_main
    model.require("Expiry", left == what_remains(stays, most > 0), most > 0)
    return expired


def _follow(
    plant: Plant,
    material: int,
    own: np.ndarray,
    undated: np.ndarray,
    shipped: np.ndarray,
    expired: np.ndarray,
) -> list[LotFate]:
    """One material, whose lots `own` are in order of expiry. Fills `expired` [warehouse, day]."""
    lots, (warehouses, days) = plant.lots, shipped.shape
    home, quantity = lots.warehouse[own].tolist(), lots.quantity[own].tolist()
    release, expiry = lots.release[own].tolist(), lots.expiry[own].tolist()
    need, noise = plant.requirement[material, :days], plant.tolerance[material]
    busy = (undated != 0).any(axis=0) | (shipped != 0).any(axis=0) | (need != 0)
    busy[release] = True
    busy[[day for day in expiry if day < days]] = True

    left = [[0.0] * len(own) for _ in range(warehouses)]
    rest = [0.0] * warehouses  # stock with no date; negative for a backlog
    fates = {}
    came, went = undated.T.tolist(), shipped.T.tolist()
    for day in np.flatnonzero(busy[: expiry[-1] + 1]).tolist():
        for lot, first_day in enumerate(release):
            if first_day == day:
                left[home[lot]][lot] += quantity[lot]
        # The main warehouse is last: trucks come before production.
        for place in reversed(range(warehouses)):
            if rest[place] < 0:
                rest[place] = -_draw(left[place], -rest[place], None)
            if place == MAIN:
                rest[MAIN] += came[day][MAIN] - _draw(left[MAIN], need[day], None)
            else:
                others = _draw(left[place], went[day][place], left[MAIN])
                rest[place] += came[day][place] - others
                came[day][MAIN] += others
        for lot, last_day in enumerate(expiry):
            if last_day == day:
                fates[lot] = _fate(int(own[lot]), home[lot], [row[lot] for row in left], noise)
                for place in {home[lot], MAIN}:
                    expired[place, day] += left[place][lot] if left[place][lot] > noise else 0.0
                    left[place][lot] = 0.0
    return [
        fates.get(lot) or _fate(int(own[lot]), home[lot], [row[lot] for row in left], noise)
        for lot in range(len(own))
    ]


def _draw(lots: list[float], wanted: float, into: list[float] | None) -> float:
    """Take from the lots in their order, and return what they could not give."""
    for lot, there in enumerate(lots):
        if wanted <= 0:
            break
        taken = min(there, wanted)
        lots[lot] -= taken
        wanted -= taken
        if into is not None:
            into[lot] += taken
    return wanted


def _fate(lot: int, home: int, left: list[float], noise: float) -> LotFate:
    at_home = 0.0 if home == MAIN or left[home] <= noise else float(left[home])
    return LotFate(lot, at_home, float(left[MAIN]) if left[MAIN] > noise else 0.0)
