"""One run: plan, place the orders until the next review, let the days turn out, and plan again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.models.common.needs import Needs
from solvers.models.replenishment.analysis.rehearsal.scenario import Scenario, redated
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.analysis.rehearsal.trucks import CallOffDispatcher
from solvers.models.replenishment.analysis.rehearsal.window import window
from solvers.models.replenishment.problem.lots import Deliveries, Inventory
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Lots, Plant

Policy = Callable[[Plant, int], Schedule]
"""Takes the plant as it is known one morning, and that morning's day in the rehearsal. It answers
with a plan that holds `Plant.fixed`, in days from that morning. It never sees the scenario."""


def play(
    setup: Setup,
    scenario: Scenario,
    policy: Policy,
    report: Callable[[float], None] = lambda _: None,
) -> Schedule:
    """The orders that were placed, and the transfers that were made. `report` is told what
    share of the days has been played."""
    run = PlantRun(setup, scenario)
    for today in setup.reviews:
        run.carry_out(policy(run.morning(), today))
        report(run.today / setup.days)
    return Schedule(run.orders, Transfers.from_array(run.shipped)).before(setup.days)


def moved(schedule: Schedule, days: int) -> Schedule:
    """The plan with each row so many days later, and without those that then lie in the past."""
    orders = replace(schedule.orders, day=schedule.orders.day + days)
    transfers = replace(schedule.transfers, day=schedule.transfers.day + days)
    return Schedule(orders[orders.day >= 0], transfers[transfers.day >= 0])


class PlantRun:
    """The state of the plant in one scenario, from one planning run to the next."""

    def __init__(self, setup: Setup, scenario: Scenario) -> None:
        self._setup, self._scenario, self._plant = setup, scenario, setup.plant
        self.today, self.orders = 0, setup.fixed.orders
        """Those that were placed, and those that are locked or frozen."""
        self.shipped = np.zeros(self._plant.shape)
        self._usable = Deliveries.of(self._plant, Orders.of())[:0]
        """What is left of the lots that were released before today."""
        self._backlog = np.zeros(self._plant.shape[0])
        self._dispatcher = CallOffDispatcher(self._plant)

    def morning(self) -> Plant:
        """The plant as its ERP system knows it today."""
        setup, today = self._setup, self.today
        plant = window(self._plant, today, setup.costed, self.orders[self.orders.day < today])
        plant.tables.can_order[:, : setup.frozen_days] = False
        plant.requirement[:, 0] += self._backlog
        needs = self._plant.requirement[:, today : today + setup.sight].copy()
        needs[:, 0] += self._backlog
        material, day = np.nonzero(needs)
        fixed = moved(Schedule(self.orders, setup.fixed.transfers), -today).before(plant.days)
        return replace(
            plant,
            lots=self._known_lots(plant),
            needs=Needs.of_rows("Requirements", material, material, day, needs[material, day]),
            frozen_days=setup.frozen_days,
            current=fixed if len(fixed.orders) or len(fixed.transfers) else None,
            locked_orders=frozenset(fixed.orders.row.tolist()),
            locked_transfers=frozenset(fixed.transfers.row.tolist()),
        )

    def _known_lots(self, morning: Plant) -> Lots:
        """Stock as it is, and open orders on their stated dates, in days from today."""
        plant, today, usable = self._plant, self.today, self._usable
        lots, placed = plant.lots, self.orders[self.orders.day < today]
        real, stated = self._scenario.deliveries(placed), Deliveries.of(plant, placed)
        is_open = np.r_[lots.is_open_order, np.ones(len(placed), bool)] & (real.arrival >= today)
        waiting = real[~is_open & (real.release >= today) & (real.expiry >= today)]
        coming, in_stock = stated[is_open], len(usable.material) + len(waiting.material)
        known = _joined(usable, waiting, coming)
        due = np.r_[lots.due, stated.arrival[len(lots.due) :]][is_open] - today
        supplier = np.r_[lots.supplier, plant.offers.supplier[placed.offer]][is_open]
        is_open_order = np.arange(len(known.material)) >= in_stock

        def from_today(day: np.ndarray) -> np.ndarray:
            return np.where(day >= NEVER, NEVER, day - today)

        found = Lots(
            material=known.material,
            warehouse=known.warehouse,
            quantity=known.quantity,
            arrival=(known.arrival - today) * is_open_order,
            release=from_today(known.release),
            expiry=from_today(known.expiry),
            is_open_order=is_open_order,
            due=np.r_[np.zeros(in_stock, np.int64), due],
            row=np.arange(len(is_open_order)),
            label=np.full(len(is_open_order), None),
            supplier=np.r_[np.full(in_stock, None), supplier],
        )
        return redated(morning, found, np.maximum(found.due, 0))

    def carry_out(self, plan: Schedule) -> None:
        """Commit to the plan's orders for the days that the next run cannot change, and live
        through the days until that run."""
        setup, plant, today = self._setup, self._plant, self.today
        end, first = min(today + setup.interval, setup.days), today + setup.frozen_days
        plan = moved(plan, today)
        is_new = (plan.orders.day >= first) & (plan.orders.day < first + setup.interval)
        # The rows of the workbook have a number, and are among the orders already.
        self.orders += plan.orders[is_new & (plan.orders.row < 0)]

        real, stated = self._scenario.deliveries(self.orders), Deliveries.of(plant, self.orders)
        is_direct = (stated.warehouse == MAIN) & (real.release >= today)
        direct = stated[is_direct].by_day(plant.shape, stated.release[is_direct])[:, MAIN]
        self._dispatcher.follow(plan.transfers.as_array(plant.shape), direct)
        lots = _joined(self._usable, real[(real.release >= today) & (real.release < end)])
        inventory = Inventory(lots, plant.shape)
        inventory.balance[:, MAIN] -= self._backlog
        for day in range(today, end):
            inventory.receive(day)
            self.shipped[..., day] = self._dispatcher(day, inventory, self._scenario.used[:, day])
            inventory.ship(self.shipped[..., day])
            inventory.consume(self._scenario.used[:, day])
            inventory.write_off(day)
        self.today = end
        self._take_stock(lots, inventory)

    def _take_stock(self, lots: Deliveries, inventory: Inventory) -> None:
        """Note the backlog, what is left of each dated lot, and all other stock by warehouse."""
        noise = self._plant.tolerance[:, None]
        left = inventory.remainders() * (lots.expiry >= self.today)[:, None]
        undated = inventory.balance.copy()
        np.subtract.at(undated, lots.material, left)
        amounts = np.r_[left, undated]
        material = np.r_[lots.material, np.arange(len(undated))]
        expiry = np.r_[lots.expiry, np.full(len(undated), NEVER)]
        lot, warehouse = np.nonzero(amounts > noise[material])
        now = np.full(len(lot), self.today)
        self._usable = Deliveries(
            material[lot], warehouse, amounts[lot, warehouse], now, now, expiry[lot]
        )
        lacking = -inventory.balance[:, MAIN]
        self._backlog = np.where(lacking > noise[:, 0], lacking, 0.0)


def _joined(*parts: Deliveries) -> Deliveries:
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return Deliveries(*map(np.concatenate, columns))
