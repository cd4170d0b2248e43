"""Plays MRP for a few materials, each by itself, with many settings and in many scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.netting import (
    Settings,
    net_requirements,
    written_off,
)
from solvers.models.replenishment.analysis.rehearsal.scenario import Scenario
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.analysis.rehearsal.sourcing import Sourcing
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.order_cycles import order_fees
from solvers.models.replenishment.problem.plan import Orders, spread
from solvers.models.replenishment.problem.plant import NEVER

SURELY_USED = 1.5
"""Stock is gone once so many times as much has been required."""


class Costs(NamedTuple):
    """Of the days that count."""

    buying: np.ndarray
    """Prices above the lowest, the fees of lines, and waste."""
    shared_fees: np.ndarray
    """Those of a purchase order, as if each line were alone on one."""
    holding: np.ndarray
    shortage: np.ndarray
    missed_days: np.ndarray


class _Supply(NamedTuple):
    """One entry for each lot or order of each row."""

    row: np.ndarray
    quantity: np.ndarray
    stated_release: np.ndarray
    stated_expiry: np.ndarray
    release: np.ndarray
    expiry: np.ndarray

    @classmethod
    def of(cls, row: np.ndarray, stated: Deliveries, real: Deliveries) -> _Supply:
        return cls(row, stated.quantity, stated.release, stated.expiry, real.release, real.expiry)

    def joined(self, *others: _Supply) -> _Supply:
        return _Supply(*map(np.concatenate, zip(self, *others, strict=True)))

    def so_far(self, day: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
        """[row, day]: the running total of the quantities, each on its `day`."""
        return spread(shape, (self.row, day), self.quantity).cumsum(axis=1)


class SettingsTrial:
    def __init__(self, setup: Setup, sourcing: Sourcing) -> None:
        self._setup, self._sourcing, self._plant = setup, sourcing, setup.plant
        self._choices = [
            sourcing.choices(today, today + setup.frozen_days, setup.costed)
            for today in setup.reviews
        ]

    def mean_costs(
        self, materials: np.ndarray, settings: np.ndarray, scenarios: Sequence[Scenario]
    ) -> Costs:
        """[material, setting], for `settings` [field of `Settings`, material, setting]."""
        setup, plant, sourcing = self._setup, self._plant, self._sourcing
        shape = (len(scenarios), *settings.shape[1:])
        draw, own, _ = np.indices(shape).reshape(3, -1)
        material, (stock, time, days) = materials[own], np.tile(settings.reshape(3, -1), shape[0])
        chosen = Settings(stock, time.astype(np.int64), days.astype(np.int64))
        used = np.array([each.used[materials, : setup.days] for each in scenarios]).cumsum(axis=2)
        used = used[draw, own]
        offers = np.flatnonzero(np.isin(plant.offers.material, materials))
        lead_time = np.array([each.lead_time[offers] for each in scenarios])

        supply, lines = self._opening(materials, scenarios, shape[2]), []
        for today, choices in zip(setup.reviews, self._choices, strict=True):
            span, first = slice(today, today + setup.costed), today + setup.frozen_days
            needed = plant.requirement[materials, span].cumsum(axis=1)[own]
            buffer = np.maximum(stock[:, None], plant.tables.safety_stock[material, span])
            lacking = buffer - _projected_stock(supply, used[:, :today], needed)
            dates = today, first, min(first + setup.interval, setup.days)
            row, offer, day, batches = new = net_requirements(
                plant, sourcing, choices, dates, material, chosen, lacking, buffer
            )
            orders = Orders.of(offer, day, sourcing.home[material[row]], batches)
            taken = lead_time[draw[row], np.searchsorted(offers, offer), day]
            arrival = timing.arrival_day(plant, offer, orders.warehouse, day, taken)
            stated, real = (
                Deliveries.of(plant, orders, each)[len(plant.lots.material) :]
                for each in (None, arrival)
            )
            supply = supply.joined(_Supply.of(row, stated, real))
            lines.append(new)
        costs = self._costs(material, supply, used, np.concatenate(lines, axis=1))
        return Costs(*(each.reshape(shape).mean(axis=0) for each in costs))

    def _opening(self, materials: np.ndarray, scenarios: Sequence[Scenario], count: int) -> _Supply:
        """Stock, open orders and fixed orders, for `count` rows of each scenario and material."""
        fixed, parts = self._setup.fixed.orders, []
        stated = self._dated(Deliveries.of(self._plant, fixed))
        lot = np.flatnonzero(np.isin(stated.material, materials) & (stated.release < NEVER))
        own = np.searchsorted(materials, stated.material[lot])
        lot, row = lot.repeat(count), (count * own[:, None] + np.arange(count)).ravel()
        for number, scenario in enumerate(scenarios):
            first = number * len(materials) * count
            real = self._dated(scenario.deliveries(fixed))
            parts.append(_Supply.of(first + row, stated[lot], real[lot]))
        return parts[0].joined(*parts[1:])

    def _dated(self, lots: Deliveries) -> Deliveries:
        """A perishable material's undated stock gets a date by which it is surely used. Running
        totals would otherwise keep it for ever, as a reserve behind all the lots that expire."""
        plant, material = self._plant, lots.material
        is_undated = (lots.expiry >= NEVER) & (plant.materials.shelf_life[material] < NEVER)
        if not is_undated.any():
            return lots
        stock = np.bincount(material, lots.quantity * (lots.release < NEVER), plant.shape[0])
        lasts = (plant.requirement.cumsum(axis=1) < SURELY_USED * stock[:, None]).sum(axis=1)
        return replace(lots, expiry=np.where(is_undated, lasts[material], lots.expiry))

    def _costs(
        self, material: np.ndarray, supply: _Supply, used: np.ndarray, lines: np.ndarray
    ) -> Costs:
        """[row], where `lines` holds the fields of `Lines`."""
        setup, plant, tables = self._setup, self._plant, self._plant.tables
        assert plant.rolling is not None
        lost = written_off(
            supply.so_far(np.maximum(supply.expiry, supply.release), used.shape), used
        )
        level = (supply.so_far(supply.release, used.shape) - used - lost)[:, setup.counted]
        short = np.maximum(-level, 0)
        is_missed = short > plant.tolerance[material, None]
        is_missed &= plant.requirement[material, setup.counted] > 0

        row, offer, _, batches = lines[:, lines[2] >= setup.first_counted]
        lowest = plant.lowest_price[material]
        dearer = (
            plant.offers.batch_price(offer, batches) - lowest[row] * plant.offers.batch_size[offer]
        )
        paid = np.bincount(row, batches * dearer + tables.line_fee[offer], len(material))
        by_space = plant.materials.space * tables.space.use_price.rate[self._sourcing.home]
        return Costs(
            paid + lowest * (lost[:, -1] - lost[:, setup.first_counted - 1]),
            np.bincount(row, (order_fees(plant) - tables.line_fee)[offer], len(material)),
            (tables.holding_rate + by_space)[material] * (level + short).sum(axis=1),
            plant.rolling.risk_penalty[material] * short.sum(axis=1),
            is_missed.sum(axis=1),
        )


def _projected_stock(supply: _Supply, used: np.ndarray, needed: np.ndarray) -> np.ndarray:
    """[row, days from today], from the running totals of what was `used` and is `needed`."""
    today = used.shape[1]
    has_come, gone = supply.release < today, used[:, -1:] if today else 0.0
    due = np.where(has_come, 0, np.maximum(supply.stated_release - today, 0))
    level = supply.so_far(due, needed.shape) - needed
    if (supply.stated_expiry < NEVER).any():
        if today:
            expired = supply.so_far(np.maximum(supply.expiry, supply.release), used.shape)
            gone = gone + written_off(expired, used)[:, -1:]
        life = supply.stated_expiry - supply.stated_release
        expiry = np.maximum(np.where(has_come, supply.expiry - today, due + life), due)
        level -= written_off(supply.so_far(expiry, needed.shape), gone + needed)
    return np.asarray(level - gone)
