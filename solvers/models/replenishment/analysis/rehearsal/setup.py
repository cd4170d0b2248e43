"""What all the runs of a rehearsal share: one plant for its whole length, and its dates."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.core.book import Book, Rows
from solvers.core.problems import Problems, Refusal, Severity
from solvers.models.common.frames import numbers
from solvers.models.replenishment.analysis.rehearsal.future import Future, extended, known_days
from solvers.models.replenishment.prepare.plant import prepare
from solvers.models.replenishment.prepare.rolling import LEAST_CYCLE, MOST_CYCLE
from solvers.models.replenishment.problem import draws, timing
from solvers.models.replenishment.problem.order_cycles import cheapest_offers, order_cycles
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant

LEAST_INTERVAL = 7
"""Planning each day would take seven times as long, so by default it is done once a week."""
LEAST_WARM_UP, MOST_WARM_UP = 2, 8
"""In weeks."""
LEAST_TUNED_WEEKS = 26
"""In fewer, the best settings would be those that happen to put the orders outside them."""
MOST_HORIZON, MOST_SIGHT = 56, 182
"""In days. More would take longer, and hardly change the first week's orders."""
EXTREMES = np.array([1e-4, 1 - 1e-4])
"""Two draws so far apart that whatever is uncertain turns out differently in them."""


@dataclass(frozen=True, eq=False)
class Setup:
    plant: Plant
    """Under rolling planning, for the days that are tuned on and the `sight` after them. It has
    no plan and no frozen days, and only the safety stock of the materials that are certain."""
    fixed: Schedule
    """The workbook's locked and frozen rows."""
    stated_safety: np.ndarray
    """[material, day]: the workbook's Safety stock, with its Safety days added."""
    stated_safety_stock: np.ndarray
    """[material]: without them."""
    future: Future
    known: int
    """The days for which the workbook has needs."""
    effort: float
    seed: int
    first_counted: int
    """The days before it only let the opening stock and open orders wash out."""
    days: int
    interval: int
    """The days between two planning runs."""
    frozen_days: int
    horizon: int
    costed: int
    sight: int
    """The days ahead that each plan lists, that it costs, and whose needs are known."""

    @property
    def counted(self) -> slice:
        return slice(self.first_counted, self.days)

    @property
    def weeks(self) -> int:
        """Those that count."""
        return (self.days - self.first_counted) // 7

    @property
    def reviews(self) -> range:
        """The days of the planning runs."""
        return range(0, self.days, self.interval)

    @cached_property
    def for_tuning(self) -> Setup:
        """The same, for as many days as MRP is tuned on."""
        return replace(self, days=self.plant.days - self.sight)

    @cached_property
    def is_certain(self) -> bool:
        """Whether no lead time and no use can differ from the plan."""
        return not uncertain_materials(self.plant).any()


def on_offer(plant: Plant) -> np.ndarray:
    """[material]: marks those that can be ordered on some day. No policy can help the others."""
    offers = plant.offers.material[plant.tables.can_order.any(axis=1)]
    return np.isin(np.arange(plant.shape[0]), offers)


def uncertain_materials(plant: Plant) -> np.ndarray:
    """[material]: marks those whose use, or the lead time of one of whose offers, may vary."""
    count, _, days = plant.shape
    late = draws.days_late(plant, np.arange(len(plant.offers.material)), EXTREMES[:, None])
    use = draws.use_factors(plant, np.broadcast_to(EXTREMES[:, None, None], (2, count, days)))
    slips = (late[0] != late[1]) & plant.offers.approved
    return np.asarray(
        (use[0] != use[1]).any(axis=1) | (np.bincount(plant.offers.material, slips, count) > 0)
    )


def set_up(
    book: Book, own: Plant, weeks: int, interval: int | None, effort: float, seed: int
) -> Setup:
    """Prepare to play so many weeks of the workbook whose plant is `own`. May raise `Refusal`."""
    if not (known := known_days(own)):
        raise Refusal(
            "There is nothing to rehearse, because nothing is needed from the start date on. Fill "
            "in Production, Requirements or Forecast."
        )
    interval = interval or max(int(book.setting("Review days")), LEAST_INTERVAL)
    usual = cheapest_offers(own)
    usual = usual[usual >= 0]
    lead = int(timing.release_day(own, usual, timing.due_day(own, usual, 0)).max(initial=0))
    warm_up = int(np.clip(math.ceil((lead + own.frozen_days) / 7), LEAST_WARM_UP, MOST_WARM_UP))
    acted_on, days = own.frozen_days + interval, 7 * (warm_up + weeks)
    sight = max(min(known, MOST_SIGHT), acted_on + lead + LEAST_CYCLE)
    horizon = min(max(min(own.horizon, MOST_HORIZON), acted_on), sight)
    cycle = int(np.clip(order_cycles(own), LEAST_CYCLE, MOST_CYCLE).max())

    all_days = 7 * (warm_up + max(weeks, LEAST_TUNED_WEEKS)) + sight
    future = extended(book, own, all_days)
    settings = {"Days": all_days, "Planning": "rolling", "Review days": interval}
    settings |= {"Frozen days": 0, "Objectives": None}
    replaced = ("Production", "Forecast", "Orders", "Transfers")
    tables: dict[str, Rows] = {name: [] for name in replaced if name in book.frames}
    problems = Problems()
    plant = prepare(
        book.changed(settings, {**tables, "Requirements": future.requirements}), problems
    )
    if plant is None:
        error = next(each.message for each in problems if each.severity is Severity.ERROR)
        raise Refusal(f"So many weeks cannot be rehearsed, since with their look-ahead {error}")
    plant.tables.can_order[own.closed_lines.offer, own.closed_lines.day] = False
    # Against deviations, a safety stock is one of the policies on trial, and not a rule.
    safety = plant.tables.safety_stock
    plant.tables.safety_stock = safety * (on_offer(plant) & ~uncertain_materials(plant))[:, None]
    return Setup(
        plant=plant,
        fixed=own.fixed.before(all_days - sight),
        stated_safety=safety,
        stated_safety_stock=numbers(book.table("Materials")["Safety stock"], 0),
        future=future,
        known=known,
        effort=effort,
        seed=seed,
        first_counted=7 * warm_up,
        days=days,
        interval=interval,
        frozen_days=own.frozen_days,
        horizon=horizon,
        costed=min(horizon + lead + cycle, sight),
        sight=sight,
    )
