"""Sentences on what the supplier's terms and the limits have to do with one order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.explain import alternatives as other
from solvers.models.replenishment.analysis.explain.alternatives import CENT, Alternative
from solvers.models.replenishment.analysis.report.need_days import need_days
from solvers.models.replenishment.analysis.report.order_limits import order_days_text, order_limits
from solvers.models.replenishment.analysis.report.purchase_orders import (
    CONTAINERS,
    FREIGHT,
    MINIMUM,
    OWN_COST,
    PurchaseOrders,
)
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import NEVER
from solvers.models.replenishment.terms.maximum_stock import RULE as MAXIMUM_STOCK


class TermSentences:
    """Every figure is the evaluator's: of the plan, or of one of the alternatives `found`."""

    def __init__(self, plan: SimulatedPlan, row: int, found: Sequence[Alternative]) -> None:
        self._plan, self._plant, self._row = plan, plan.plant, row
        self._offer, self._day = int(plan.orders.offer[row]), int(plan.orders.day[row])
        self._material = plan.plant.offers.material[self._offer]
        self._placed, self._at = plan.purchase_orders, plan.purchase_orders.of_row[row]
        self._instead = {each.kind: each for each in reversed(found)}

    def __iter__(self) -> Iterator[str]:
        yield from self._timing()
        yield from self._price_break()
        yield from self._purchase_order()
        yield from self._limits()
        if lost := self._plan.order_losses[self._row]:
            lot = len(self._plant.lots.quantity) + self._row
            date = self._date(self._plan.stock.deliveries.expiry[lot])
            yield f"{self._quantity(lost)} of it passes its Shelf life unused on {date}."

    def _timing(self) -> Iterator[str]:
        """Why it is ordered before its lead time asks for that."""
        plan, plant = self._plan, self._plant
        if late := self._instead.get(other.JUST_IN_TIME):
            day = int(late.order.day[0])
            early = f"It is ordered {counted(day - self._day, 'day')} early"
            moved = PurchaseOrders(plant, plan.orders[self._others()] + late.order)
            now = self._placed.carriage.sum() + self._placed.standing(OWN_COST).charge.sum()
            then = moved.carriage.sum() + moved.standing(OWN_COST).charge.sum()
            others = self._placed.lines[self._at] - 1
            if others and (then > now + CENT or MINIMUM in late.broken):
                early += f", and joins a purchase order with {counted(others, 'other line')}"
            yield f"{early}: on {self._date(day)} it {late.effect(plant)}."
        elif (need := need_days(plan)[self._row]) < NEVER:
            last = int(timing.latest_order_day(plant, self._offer, need))
            barred = plant.calendar.takes_orders[self._offer, self._day + 1 : max(last + 1, 0)]
            barred = barred & ~plant.tables.can_order[self._offer, self._day + 1 :][: len(barred)]
            if barred.any() and (days := order_days_text(plant, self._offer)):
                yield f"{days} This is the last of them that is in time."

    def _price_break(self) -> Iterator[str]:
        """The break that its line reaches, and the next one."""
        plant, offers, offer = self._plant, self._plant.offers, self._offer
        if not offers.has_breaks[offer]:
            return
        _, line, batches = self._plan.orders.lines()
        reached = int((batches[line[self._row]] >= offers.break_batches[offer, 1:]).sum())
        size, unit = offers.batch_size[offer], plant.materials.unit[self._material]

        def price(step: int) -> str:
            each = offers.break_price[offer, step] / size / offers.rate[offer]
            figure = f"{each:,.2f}" if abs(each - round(each, 2)) < 1e-9 else f"{each:,.6g}"
            return f"{figure} {offers.currency[offer]}".strip()

        def begins(step: int) -> str:
            return self._quantity(offers.break_batches[offer, step] * size)

        per = f"per {unit}" if unit else "each"
        if reached:
            yield (
                f"Its line reaches the price break from {begins(reached)}, and pays "
                f"{price(reached)} {per} in place of {price(reached - 1)}."
            )
        if less := self._instead.get(other.LESS):
            yield f"Ordering only {self._size(less)} {less.effect(plant)}."
        if more := self._instead.get(other.NEXT_BREAK):
            yield (
                f"From {begins(reached + 1)} the price is {price(reached + 1)} {per}, and ordering "
                f"up to that {more.effect(plant)}."
            )

    def _purchase_order(self) -> Iterator[str]:
        """How its purchase order stands with the minimum, free freight and containers."""
        plant, placed, at = self._plant, self._placed, self._at
        least, freight = placed.standing(MINIMUM).minimum[at], placed.standing(FREIGHT)
        value, free_from = placed.goods_value[at], freight.waived_from[at]
        rest = self._plan.orders[self._others() & (placed.of_row == at)]
        without = float(plant.offers.goods_value(rest).sum())
        goals = []
        if without + CENT < least <= value + CENT:
            goals.append(f"the minimum of {self._money(least)}")
        if freight.blocks[at] == 0 and without + CENT < free_from:
            goals.append(f"free freight from {self._money(free_from)}")
        if goals:
            lifts = f"from {self._money(without)} " if len(rest) else ""
            yield (
                f"It brings its purchase order {lifts}to {self._money(value)}, which reaches "
                f"{' and '.join(goals)}."
            )
            if not plant.offers.has_breaks[self._offer] and (less := self._instead.get(other.LESS)):
                yield f"Ordering only {self._size(less)} {less.effect(plant)}."
        if value + CENT < least:
            yield f"Its purchase order is {self._money(least - value)} below the minimum."
        if freight.blocks[at] > 0 and np.isfinite(free_from):
            filled = self._instead.get(other.FREE_FREIGHT)
            remedy = f": ordering {self._size(filled)} {filled.effect(plant)}" if filled else ""
            yield (
                f"Its purchase order pays {self._money(freight.charge[at])} of freight, and is "
                f"{self._money(free_from - value)} short of free freight{remedy}."
            )
        if (boxes := placed.standing(CONTAINERS)).blocks[at] > 0:
            count = int(boxes.blocks[at])
            fill = boxes.use[at] / (count * boxes.block_size[at])
            needed = PurchaseOrders(plant, rest).standing(CONTAINERS).blocks.sum()
            rides = ", and would need as many without it" if needed == count else ""
            yield f"Its purchase order fills {counted(count, 'container')} to {fill:.0%}{rides}."

    def _limits(self) -> Iterator[str]:
        """Each limit that has no room for one more batch."""
        plant, more = self._plant, self._instead.get(other.MORE)
        if more is None:
            return
        orders = self._plan.orders[self._others()] + more.order
        for limit in order_limits(plant):
            cell, resource = limit.cell(self._offer, self._day), limit.resource
            if cell[0] >= 0 and resource.overrun(resource.ordered(orders)[0])[cell] > 0:
                room = limit.room(plant, self._plan.stock.use(resource), self._offer, self._day)
                yield f"One more batch would pass {room}."
        if MAXIMUM_STOCK in more.broken:
            most = self._quantity(plant.tables.most_stock[self._material].min())
            yield f"One more batch would pass the {MAXIMUM_STOCK} of {most}."

    def _others(self) -> np.ndarray:
        return np.asarray(np.arange(len(self._plan.orders)) != self._row)

    def _date(self, day: int) -> str:
        return day_name(self._plant.start + day)

    def _quantity(self, quantity: float) -> str:
        return f"{amount(quantity)} {self._plant.materials.unit[self._material] or ''}".strip()

    def _size(self, alternative: Alternative) -> str:
        return self._quantity(self._plant.quantity(alternative.order)[0])

    def _money(self, home_money: float) -> str:
        """An amount in the purchase order's currency."""
        placed = self._placed
        return f"{home_money / placed.rate[self._at]:,.2f} {placed.currency[self._at]}".strip()
