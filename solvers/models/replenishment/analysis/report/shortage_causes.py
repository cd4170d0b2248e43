"""Words for why production is short, with the term that stands in the way where one does."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.analysis.report.order_limits import order_days_text, order_limits
from solvers.models.replenishment.analysis.report.possible_supply import PossibleSupply
from solvers.models.replenishment.analysis.report.purchase_orders import MINIMUM
from solvers.models.replenishment.analysis.report.row_index import RowIndex
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, supplier_label
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import MAIN, NEVER
from solvers.models.replenishment.terms.ordering import money


class ShortageCauses:
    """A spell of shortage runs from its `first` day to the day before its `end`."""

    def __init__(self, plan: SimulatedPlan, supply: PossibleSupply) -> None:
        self._plan, self._plant, self._supply = plan, plan.plant, supply
        self._supply_of = RowIndex(supply.material)
        self._limits = [(each, plan.stock.use(each.resource)) for each in order_limits(plan.plant)]
        least = plan.plant.tables.resources.get(MINIMUM)
        self._order_values = plan.stock.use(least) if least else np.zeros(0)

    def unavoidable(self, material: int, first: int, end: int) -> str:
        """Why no plan could cover this spell."""
        plant, supply = self._plant, self._supply
        own = self._supply_of[material]
        if not len(own):
            rolling = self._plan.whole.plant.rolling
            if rolling and rolling.first_reach[material] < NEVER:
                date = day_name(plant.start + rolling.first_reach[material])
                return f"No new order can reach production before {date}."
            return "No offer can reach production by the last day."
        soonest = own[supply.reach[own].argmin()]
        offer = int(supply.offer[soonest])
        if supply.reach[soonest] >= end:
            date = day_name(plant.start + supply.reach[soonest])
            days = self._order_days(offer, plant.frozen_days, int(supply.day[soonest]))
            return f"No new order can reach production before {date}. {days}".strip()
        own = own[supply.reach[own] < end]
        if limits := dict.fromkeys(filter(None, map(supply.cut_by.get, own.tolist()))):
            return f"No more can be ordered in time within {' and '.join(list(limits)[:2])}."
        if (
            not ((supply.reach[own] <= first) & (supply.expiry[own] >= first)).any()
            and (supply.expiry[own] < first).any()
        ):
            life = counted(int(plant.materials.shelf_life[material]), "day")
            days = order_days_text(plant, offer)
            return f"What could come in time is past its Shelf life of {life}. {days}".strip()
        return "The suppliers' Maximum batches do not allow enough."

    def chosen(self, material: int, first: int, end: int) -> str:
        """Why this plan leaves the spell: a truck that it saves, an order, or both."""
        plan, noise = self._plan, self._plant.tolerance[material]
        elsewhere = plan.stock.usable[material, MAIN + 1 :, first:end].sum(axis=0).max()
        if elsewhere <= 0:
            return self._not_ordered(material, first)
        untrucked = "is in a support warehouse, and this plan does not truck it in time."
        if elsewhere >= plan.backlog[material, first:end].max() - noise:
            return f"It {untrucked}"
        could_order = (self._supply.reach[self._supply_of[material]] < end).any()
        rest = " It does not order the rest in time." if could_order else ""
        return f"Only {amount(elsewhere)} of it {untrucked}{rest}"

    def _not_ordered(self, material: int, first: int) -> str:
        """What the last order in time for that day would meet, if anything."""
        plan, plant, supply = self._plan, self._plant, self._supply
        own = self._supply_of[material]
        if len(own := own[supply.reach[own] <= first]):
            # The usual source is the cheapest, so what holds that back is the news.
            price = plant.offers.unit_price[supply.offer[own]]
            order = own[np.lexsort([-supply.day[own], price])[0]]
            offer, day = int(supply.offer[order]), int(supply.day[order])
            had, more = self._covering_line(offer, day, plan.backlog[material, first])
            date = day_name(plant.start + day)
            if obstacles := ", and would ".join(self._obstacles(order, first, had, more)):
                size = f"{amount(more * plant.offers.batch_size[offer])}{' more' * bool(had)}"
                source = supplier_label(plant, offer)
                return f"Ordering {size} from {source} on {date} would {obstacles}."
            last = int(timing.latest_order_day(plant, offer, first))
            if days := self._order_days(offer, day + 1, last + 1):
                return f"{days} This plan saves ordering it as early as {date}."
        life = int(plant.materials.shelf_life[material])
        if (plan.order_losses[plan.orders_of[material]] > 0).any():
            expired = np.flatnonzero(plan.stock.expired[material, :, :first].any(axis=0))
            if len(expired):
                return (
                    f"With a Shelf life of {counted(life, 'day')}, stock expired on "
                    f"{day_name(plant.start + expired[-1])}. This plan saves a fresh purchase."
                )
        return "It could come in time. This plan saves the purchase, the truck or the space."

    def _order_days(self, offer: int, first: int, end: int) -> str:
        """Words for the supplier's Order days, if they bar an open day from `first` to `end`."""
        plant = self._plant
        is_order_day = plant.tables.order_weekdays[plant.offers.seller[offer], plant.weekday]
        barred = plant.calendar.takes_orders[offer] & ~is_order_day
        return order_days_text(plant, offer) if barred[first : max(end, 0)].any() else ""

    def _covering_line(self, offer: int, day: int, lacking: float) -> tuple[int, int]:
        """The batches that the plan has on a line, and the fewest more that cover `lacking`."""
        plant, plan = self._plant, self._plan
        orders = plan.orders[plan.orders_of[plant.offers.material[offer]]]
        had = int(orders.batches[(orders.offer == offer) & (orders.day == day)].sum())
        fewest = math.ceil(lacking / plant.offers.batch_size[offer] - 1e-9)
        return had, max(fewest, int(plant.tables.min_batches[offer]) - had, 1)

    def _obstacles(self, order: int, first: int, had: int, more: int) -> Iterator[str]:
        """What one of the possible orders would break with `more` batches, for day `first`."""
        plan, plant, supply = self._plan, self._plant, self._supply
        offer, day, material = supply.offer[order], supply.day[order], supply.material[order]
        tables, size = plant.tables, plant.offers.batch_size[offer]
        value = (had + more) * plant.offers.batch_price(offer, had + more)
        value -= had * plant.offers.batch_price(offer, had)

        for limit, use in self._limits:
            cell, resource = limit.cell(offer, day), limit.resource
            taken = value if resource.goods_value else more * resource.batch_use[offer]
            if cell[0] >= 0 and resource.overrun(use + taken)[cell] > 0:
                yield f"pass {limit.room(plant, use, offer, day)}"
        least = tables.resources.get(MINIMUM)
        row = least.offer_row[offer] if least else -1
        if least and row >= 0 and least.shortfall(self._order_values + value)[row, day] > 0:
            supplier = plant.offers.seller[offer]
            rate, currency = plant.suppliers.rate[supplier], plant.suppliers.currency[supplier]
            yield f"be below its {MINIMUM} of {money(least.minimum[row, 0] / rate, currency)}"
        held = slice(supply.reach[order], first + 1)
        left = np.maximum(more * size - plan.backlog[material, held], 0)
        over = plan.stock.in_stock[material, held] + left - tables.most_stock[material, held]
        if (over > plant.tolerance[material]).any():
            yield f"pass the Maximum stock of {amount(tables.most_stock[material, first])}"
        if supply.expiry[order] < first:
            life = counted(int(plant.materials.shelf_life[material]), "day")
            yield f"be past its Shelf life of {life} by then"
