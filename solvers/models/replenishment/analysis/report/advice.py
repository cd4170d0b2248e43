"""Which open orders to chase, expedite, defer or cancel, and what each call is worth.

Stock is projected without the plan's new orders, which would hide the need for a call.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.report.outlook import Outlook
from solvers.models.replenishment.analysis.report.recent_orders import is_as_planned
from solvers.models.replenishment.analysis.report.significance import LEAST_MONEY, Trivia
from solvers.models.replenishment.analysis.report.view import (
    SimulatedPlan,
    first_day,
    supplier_label,
)
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.order_cycles import order_fees
from solvers.models.replenishment.problem.plant import MAIN, NEVER
from solvers.models.replenishment.terms.ordering import money

CHASE, EXPEDITE, DEFER, CANCEL = "Chase", "Expedite", "Defer", "Cancel"
EARLY_DAYS = 7
"""An open order is worth deferring only if it comes more than a week before its need."""
ON_THE_ROAD_DAYS = 3
"""One that arrives sooner than in so many days can no longer be stopped."""
HIGH_CHANCE, REAL_CHANCE = 0.2, 0.05
"""Of not having come. The first is worth a call, and a buyer would bridge a gap for the second."""


class Advice(NamedTuple):
    action: str
    lot: int
    needed_on: int
    saving: float
    reason: str


class Adviser:
    """No two orders are pulled in for the same gap, nor put off on the same spare stock."""

    def __init__(self, plan: SimulatedPlan) -> None:
        plant = self._plant = plan.plant
        self._plan, self._lots, self._trivia = plan, plant.lots, Trivia(plant.listed)
        self._outlook = Outlook(plant, plant.fixed.orders)
        self._holding, self._fees = least_holding_rate(plant), order_fees(plant)
        self._material, self._quantity = plant.material_of(plan.orders), plant.quantity(plan.orders)
        self._price = plan.order_costs / np.maximum(self._quantity, 1e-30)
        self._release = timing.releases(plant, plan.orders)
        self._is_free = ~np.isin(plan.orders.row, plant.fixed.orders.row)

    def __iter__(self) -> Iterator[Advice]:
        lots = self._lots
        coming = np.flatnonzero(lots.is_open_order & (lots.quantity > 0))
        coming = coming[np.argsort(lots.release[coming], kind="stable")]
        for material in np.unique(lots.material[coming]).tolist():
            own = coming[lots.material[coming] == material]
            overdue, rest = own[lots.due[own] < 0].tolist(), own[lots.due[own] >= 0].tolist()
            # What is overdue never counts as safely here.
            level = self._outlook.level[material] - sum(map(self._outlook.part_of_level, overdue))
            yield from self._chase(material, overdue, level)
            late = {each.lot: each for each in self._expedite(material, rest)}
            for lot in rest:
                if lot not in late and (advice := self._expedite_for_risk(material, lot)):
                    late[lot] = advice
            yield from late.values()
            in_time = [lot for lot in rest if lot not in late]
            yield from self._put_off(material, in_time, level - self._outlook.buffer[material])

    def _chase(self, material: int, overdue: list[int], level: np.ndarray) -> Iterator[Advice]:
        """Each overdue order. `level` [day] is the stock without any of them."""
        noise = self._plant.tolerance[material]
        for lot in overdue:
            gives = self._outlook.part_of_level(lot)
            gap, level = np.clip(-level, 0, np.maximum(gives, 0)), level + gives
            need, saving, then = int(first_day(gap > noise)), 0.0, "No requirement waits for it."
            if need < NEVER:
                gap = gap[: self._plant.days]
                waiting = self._plant.tables.shortage_penalty[material] * gap
                saving = self._cost_of_doing_without(material, gap, waiting)
                then = f"Without it, stock runs out on {self._date(need)}."
            late = counted(-int(self._lots.due[lot]), "day")
            yield Advice(CHASE, lot, need, saving, f"It is {late} overdue. {then}")

    def _cost_of_doing_without(self, material: int, gap: np.ndarray, penalty: np.ndarray) -> float:
        """The least that a `gap` [day] costs in `penalty` [day], dearer goods and fees, if one
        offer fills it until the cheapest can take over, or none does."""
        plant, offers, waiting = self._plant, self._plant.offers, np.append(0, np.cumsum(penalty))
        own = np.flatnonzero(offers.material == material)
        reach = timing.reach_table(plant, own).min(axis=(1, 2), initial=NEVER)
        own, reach = own[reach < NEVER], reach[reach < NEVER]
        if not len(own):
            return float(waiting[-1])
        dearer_by = offers.unit_price[own] - plant.lowest_price[material]
        premium = dearer_by * gap[: reach[dearer_by <= 0].min(initial=NEVER)].max(initial=0)
        return float(min(waiting[-1], (waiting[reach] + premium + self._fees[own]).min()))

    def _expedite(self, material: int, coming: list[int]) -> Iterator[Advice]:
        """Those of the open orders, listed by their release, that are needed before they come."""
        plant, lots, day = self._plant, self._lots, np.arange(self._plant.days)
        noise, pulled_in = plant.tolerance[material], np.zeros(plant.days)
        lacking = -self._outlook.level[material, : plant.days]
        balance, backlog = self._plan.balance[material].copy(), self._plan.backlog[material]
        own = self._plan.orders_of[material]
        new = own[self._is_free[own]].tolist()
        for lot in (lot for lot in coming if lots.usable[lot]):
            # While another warehouse has the material, only a delivery to the plant itself helps.
            is_direct = lots.warehouse[lot] == MAIN
            gap = (np.maximum(lacking, backlog) if is_direct else lacking) - pulled_in
            gap *= day < lots.release[lot]
            if (need := int(first_day(gap > noise))) >= plant.horizon:
                continue
            sooner = lots.quantity[lot] * ((day >= need) & (day < lots.release[lot]))
            short = np.maximum(backlog - pulled_in if is_direct else -balance, 0)
            penalty = plant.tables.shortage_penalty[material] * np.minimum(short, sooner).sum()
            after, dropped = self._drop_orders(material, new, balance + sooner, lots.release[lot])
            held = (np.maximum(after, 0) - np.maximum(balance, 0)).sum()
            holding = self._holding[material] * held
            saving = max(penalty + self._rush_cost(dropped) - holding, 0.0)
            is_bridged = not penalty and self._was_just_planned(lot)
            if not (is_bridged or self._trivia.includes(material, gap.max(), saving)):
                new = [order for order in new if order not in dropped]
                balance, pulled_in = after, pulled_in + sooner
                gain = self._gain_of_expediting(penalty, dropped, holding, saving)
                reason = f"Stock runs out on {self._date(need)}. {gain}"
                yield Advice(EXPEDITE, lot, need, float(saving), reason)

    def _was_just_planned(self, lot: int) -> bool:
        """Whether a recent plan chose this order with its lead time, and there is no news since."""
        news = self._plant.news
        is_quiet = news is not None and news.firmness[self._lots.material[lot]] > 1
        return is_quiet and is_as_planned(self._plant, lot, is_needed=True)

    def _expedite_for_risk(self, material: int, lot: int) -> Advice | None:
        """Under rolling planning, the call for an order that is due in time but may be late."""
        plant, lots, rolling = self._plant, self._lots, self._plant.rolling
        if rolling is None or not lots.usable[lot]:
            return None
        gives = self._outlook.part_of_level(lot)
        gap = np.clip(gives - self._outlook.level[material], 0, np.maximum(gives, 0))[: plant.days]
        to_come = rolling.lots_to_come[np.count_nonzero(lots.is_open_order[:lot])]
        need = int(first_day(gap > plant.tolerance[material]))
        if need >= plant.horizon or to_come[need] < HIGH_CHANCE:
            return None

        def cost(sooner: int) -> float:
            """What its lateness and its holding cost, if it is due so many days sooner."""
            chance = np.pad(to_come[sooner:], (0, sooner))
            penalty = rolling.risk_penalty[material] * chance * gap
            late = self._cost_of_doing_without(material, gap * (chance >= REAL_CHANCE), penalty)
            return float(late + self._holding[material] * lots.quantity[lot] * sooner)

        # Tomorrow is the soonest that can be asked for.
        most = min(max(lots.arrival[lot] - 1, 0), np.count_nonzero(to_come[need:]))
        costs = np.array([cost(days) for days in range(most + 1)])
        sooner, saving = int(costs.argmin()), float(costs[0] - costs.min())
        # A Service level is a promise, and its penalty only the least that keeps it.
        if saving < (LEAST_MONEY if rolling.service_floor[material] > 0 else self._trivia.money):
            return None
        reason = (
            f"Stock runs out on {self._date(need)}, and the chance that this order is not there by "
            f"then is {to_come[need]:.0%}. Having it {counted(sooner, 'day')} sooner saves "
            f"{money(saving, plant.currency)} on average."
        )
        return Advice(EXPEDITE, lot, int(lots.release[lot]) - sooner, saving, reason)

    def _drop_orders(
        self, material: int, new: list[int], balance: np.ndarray, until: int
    ) -> tuple[np.ndarray, list[int]]:
        """The `balance` [day] without the `new` orders that it can spare before day `until`, and
        those orders. The dearest go first. What they brought is bought later at the usual price."""
        plant, dropped, day = self._plant, [], np.arange(self._plant.days)
        sooner = (order for order in new if self._release[order] < until)
        for order in sorted(sooner, key=lambda order: -self._price[order]):
            spanned = (day >= self._release[order]) & (day < until)
            rest = balance - self._quantity[order] * spanned
            if spanned.any() and rest[spanned].min() >= -plant.tolerance[material]:
                balance = rest
                dropped.append(order)
        return balance, dropped

    def _rush_cost(self, orders: list[int]) -> float:
        """What these orders cost beyond the lowest price, with a purchase order that they fill."""
        plan, placed = self._plan, self._plan.purchase_orders
        lowest = self._quantity[orders] @ self._plant.lowest_price[self._material[orders]]
        alone = [at for at in set(placed.of_row[orders].tolist()) if placed.lines[at] == 1]
        shared = (placed.carriage + placed.order_costs - placed.line_fees)[alone]
        return float(plan.order_costs[orders].sum() - lowest + shared.sum())

    def _gain_of_expediting(
        self, penalty: float, dropped: list[int], holding: float, saving: float
    ) -> str:
        """Words for what the plan could do without, and for what is left of that as a `saving`."""
        plant, orders = self._plant, self._plan.orders
        gains = [f"{money(penalty, plant.currency)} of shortage"] if penalty else []
        if len(dropped) == 1:
            (order,) = dropped
            gains.append(
                f"the order of {amount(self._quantity[order])} from "
                f"{supplier_label(plant, orders.offer[order])} on {self._date(orders.day[order])}"
            )
        elif dropped:
            first = self._date(orders.day[dropped].min())
            gains.append(f"{len(dropped)} new orders, the first on {first}")
        spared = " and ".join(gains)
        if not round(saving, 2):
            instead = f" It would only take the place of {spared}." if gains else ""
            return f"Having it by then saves no money.{instead}"
        less = f", less {money(holding, plant.currency)} of holding" if holding >= 0.005 else ""
        return f"Having it by then saves {spared}{less}."

    def _put_off(self, material: int, coming: list[int], spare: np.ndarray) -> Iterator[Advice]:
        """Those of the open orders to defer or cancel. `spare` [day] is stock above the buffer."""
        plant, lots, day = self._plant, self._lots, self._outlook.day
        bought_again = self._release[self._plan.orders_of[material]].min(initial=NEVER)
        noise, holding = plant.tolerance[material], self._holding[material]
        # The latest first, so that of two orders for one need it is the later that goes.
        for lot in reversed(coming):
            gives, quantity = self._outlook.part_of_level(lot), lots.quantity[lot]
            need = int(first_day((gives > noise) & (spare - gives < -noise)))
            if need == NEVER:
                nights = max(min(plant.horizon, lots.expiry[lot]) - lots.arrival[lot], 0)
                saving = quantity * (plant.tables.unit_cost[material] + holding * nights)
                advice = Advice(CANCEL, lot, need, saving, self._why_cancel(lot))
            elif lots.release[lot] + EARLY_DAYS < need <= lots.expiry[lot]:
                nights = need - int(lots.release[lot])
                reason = (
                    f"Stock lasts until {self._date(need)}, buffer included. That saves holding it "
                    f"for {counted(nights, 'day')}."
                )
                advice = Advice(DEFER, lot, need, quantity * holding * nights, reason)
            else:
                continue
            if (
                advice.saving >= self._trivia.money
                and lots.arrival[lot] >= ON_THE_ROAD_DAYS
                and not (lots.usable[lot] and bought_again < min(need, lots.expiry[lot]))
                and not is_as_planned(plant, lot, need < NEVER)
            ):
                spare = spare - gives * (day < need)
                yield advice

    def _why_cancel(self, lot: int) -> str:
        if not self._lots.usable[lot]:
            return "It expires before it can be used."
        expiry, last = self._lots.expiry[lot], self._outlook.day[-1]
        if expiry <= last:
            return f"No requirement needs it before it expires on {self._date(expiry)}."
        return f"No requirement needs it, and none is known after {self._date(last)}."

    def _date(self, day: int) -> str:
        return day_name(self._plant.start + day)
