"""MRP as a policy: its rule, and a buyer who makes the orders fit the suppliers' terms."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from solvers.models.replenishment.analysis.rehearsal.buyer import bundled, within_limits
from solvers.models.replenishment.analysis.rehearsal.netting import (
    Settings,
    net_requirements,
    written_off,
)
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.analysis.rehearsal.sourcing import Sourcing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.order_cycles import daily_use, economic_and_least_cycles
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers, spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.reference.mrp_minimums import with_minimums
from solvers.models.replenishment.reference.mrp_settings import mrp_settings

LOOK_AHEAD_DAYS = 14
"""The buyer also sees the orders of so many later days, to fill a minimum or to beat a limit."""


@dataclass(frozen=True, eq=False)
class MrpRules:
    settings: Settings
    """[material]"""
    least_buffer: np.ndarray
    """[material, day]: kept where it is above the safety stock."""
    bundles: bool = False
    """A supplier's orders of one review period are placed together."""

    @property
    def buffer(self) -> np.ndarray:
        """[material, day]"""
        return np.maximum(self.settings.safety_stock[:, None], self.least_buffer)

    def scaled(self, caution: float) -> MrpRules:
        """The same rules with so many times the buffer."""
        return replace(self, least_buffer=self.buffer * caution)

    def sourcing(self, plant: Plant) -> Sourcing:
        """The warehouses and offers, for the stock that these rules hold on average."""
        cycle = np.maximum(self.settings.supply_days, economic_and_least_cycles(plant)[1])
        days = self.settings.safety_time + np.minimum(cycle, plant.materials.shelf_life) / 2
        return Sourcing(plant, self.buffer.mean(axis=1) + daily_use(plant) * days)


def workbook_rules(setup: Setup) -> MrpRules:
    """The workbook's safety stock. What it does not give is set as for plain MRP."""
    plant, stated = setup.plant, setup.stated_safety
    # Plain MRP's allowance for today's overdue orders is no setting.
    on_time = replace(plant, lots=replace(plant.lots, due=np.maximum(plant.lots.due, 0)))
    plain, nothing = mrp_settings(on_time), np.zeros(plant.shape[0], np.int64)
    buffer = np.where(stated.any(axis=1, keepdims=True), stated, plain.buffer)
    return MrpRules(Settings(nothing, nothing, plain.supply_days + 1), buffer)


class Mrp:
    """For one run."""

    def __init__(self, setup: Setup, rules: MrpRules) -> None:
        self._setup, self._rules, self._buffer = setup, rules, rules.buffer
        self._sourcing = rules.sourcing(setup.plant)
        self.mended: Counter[str] = Counter()
        """By rule, the order lines that the buyer had to change."""

    def __call__(self, morning: Plant, today: int) -> Schedule:
        setup, sourcing, days = self._setup, self._sourcing, morning.days
        end = setup.frozen_days + setup.interval
        first, until = today + setup.frozen_days, today + min(end + LOOK_AHEAD_DAYS, days)
        buffer = self._buffer[:, today : today + days]
        lines = net_requirements(
            setup.plant,
            sourcing,
            sourcing.choices(today, first, days),
            (today, first, until),
            np.arange(morning.shape[0]),
            self._rules.settings,
            buffer - _projected_stock(morning),
            buffer,
        )
        wanted = Orders.of(lines.offer, lines.day - today, sourcing.home[lines.row], lines.batches)
        if self._rules.bundles:
            wanted = bundled(morning, wanted, end)
        orders = within_limits(morning, wanted, end, self.mended)
        filled = with_minimums(morning, orders)
        was = set(orders.contents())
        self.mended["Minimum order value"] += sum(
            row not in was for row in filled[filled.day < end].contents()
        )
        # Filling a minimum may have passed a limit again.
        orders = within_limits(morning, filled[filled.day < end], end, self.mended, moves=False)
        return morning.fixed + Schedule(orders, Transfers.of())


def _projected_stock(plant: Plant) -> np.ndarray:
    """[material, day]: usable stock over all warehouses, with only the fixed orders added."""
    lots, shape = Deliveries.of(plant, plant.fixed.orders), plant.requirement.shape
    lots = lots[lots.release < plant.days]
    released, expiring = (
        spread(shape, (lots.material, day), lots.quantity).cumsum(axis=1)
        for day in (lots.release, lots.expiry)
    )
    used = plant.requirement.cumsum(axis=1)
    return np.asarray(released - used - written_off(expiring, used))
