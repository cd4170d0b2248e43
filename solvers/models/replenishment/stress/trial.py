"""Replays one plan under every run of a `Luck`, and keeps count of what went wrong."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.plan import round_significant
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.evaluate import daily_costs
from solvers.models.replenishment.report.outcome import Outcome
from solvers.models.replenishment.schedule import Orders, Schedule
from solvers.models.replenishment.stock import Stock, carry_out, count_trucks
from solvers.models.replenishment.stress.luck import Luck
from solvers.models.replenishment.stress.replay import Replay, by_run, delivered, replay

CELLS_AT_ONCE = 1_000_000
"""Runs go in groups of about so many stock figures, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class _Group:
    arrivals: np.ndarray
    replay: Replay
    beyond: np.ndarray
    """[run, material, day]: the backlog beyond the plan's own."""


class Trial:
    """Sums over the runs so far."""

    def __init__(self, luck: Luck, schedule: Schedule) -> None:
        self.luck, self.outcome = luck, Outcome(luck.plant, schedule)
        materials, _, days = luck.plant.shape
        self.costs: list[np.ndarray] = []
        """The six costs of each run."""
        self.short_runs = 0
        self.short_by_day = np.zeros(days)
        self.short_by_material, self.cost_by_material = np.zeros((2, materials))
        self.late_by_order, self.short_by_order, self.cost_by_order = np.zeros(
            (3, len(self.outcome.orders))
        )

    @property
    def runs(self) -> int:
        return len(self.costs)

    def add(self, group: _Group) -> None:
        short = group.beyond > 0
        self.short_runs += int(short.any(axis=(1, 2)).sum())
        self.short_by_day += short.any(axis=1).sum(axis=0)
        self.short_by_material += short.any(axis=2).sum(axis=0)
        penalty = self.luck.plant.materials.shortage_penalty
        self.cost_by_material += penalty * group.beyond.sum(axis=(0, 2))
        self._blame(group)
        self._price(group)

    def _price(self, group: _Group) -> None:
        plant, outcome, made = self.luck.plant, self.outcome, group.replay
        orders, per_unit = outcome.orders, plant.materials.space
        held = np.maximum(made.usable, 0) + plant.lots_held
        if (wait := plant.materials.release_days[plant.offers.material[orders.offer]]).any():
            came, freed = (delivered(plant, orders, group.arrivals + days) for days in (0, wait))
            held += by_run(np.cumsum(came - freed, axis=0))
        space, load = (np.einsum("m,rmkt->rkt", per_unit, each) for each in (held, made.shipped))
        trucks = count_trucks(plant, made.shipped, load)
        for run, usable in enumerate(made.usable):
            stock = replace(outcome.stock, usable=usable, space=space[run], trucks=trucks[run])
            self.costs.append(daily_costs(plant, outcome.schedule, stock).sum(axis=1))

    def _blame(self, group: _Group) -> None:
        """A day's shortage falls on the orders that are overdue then, by their quantities."""
        plant, orders, day = self.luck.plant, self.outcome.orders, np.arange(self.luck.plant.days)
        material, due = plant.offers.material[orders.offer], plant.release(orders)
        release = group.arrivals + plant.materials.release_days[material]
        late = (release > due) & (due < plant.days)
        self.late_by_order += late.sum(axis=0)
        run, order = np.nonzero(late & (group.beyond.sum(axis=2)[:, material] > 0))
        # It is still missed until a truck can bring it.
        runs_then = plant.calendar.trucks_run[orders.warehouse[order]]
        runs_then[orders.warehouse[order] == MAIN] = True
        brought = np.logical_or.accumulate(runs_then & (day >= release[run, order, None]), axis=1)
        missing = plant.quantity(orders)[order, None] * ((day >= due[order, None]) & ~brought)
        all_missing, cells = np.zeros(group.beyond.shape), (run, material[order])
        np.add.at(all_missing, cells, missing)
        share = np.minimum(group.beyond[cells] / np.where(missing > 0, all_missing[cells], 1), 1)
        caused = (missing * share).sum(axis=1)
        cost = caused * plant.materials.shortage_penalty[material[order]]
        self.short_by_order += np.bincount(order, caused > 0, len(orders))
        self.cost_by_order += np.bincount(order, cost, len(orders))


def try_plan(luck: Luck, schedule: Schedule) -> Iterator[Trial]:
    """The same trial after each group of runs."""
    trial = Trial(luck, schedule)
    for group in _groups(luck, trial.outcome.orders, trial.outcome.stock):
        trial.add(group)
        yield trial


def chance_of_shortage(luck: Luck, schedule: Schedule) -> float:
    groups = _groups(luck, schedule.orders, carry_out(luck.plant, schedule))
    return sum(int(group.beyond.any(axis=(1, 2)).sum()) for group in groups) / luck.runs


def mean_shortage_cost(luck: Luck, schedule: Schedule) -> float:
    """Of the shortage beyond the plan's own."""
    groups = _groups(luck, schedule.orders, carry_out(luck.plant, schedule))
    beyond = sum(group.beyond.sum(axis=(0, 2)) for group in groups)
    return round_significant(
        float(np.sum(luck.plant.materials.shortage_penalty * beyond)) / luck.runs
    )


def _groups(luck: Luck, orders: Orders, planned: Stock) -> Iterator[_Group]:
    plant, draws, arrivals = luck.plant, luck.demand_draws(), luck.arrivals(orders)
    size = max(1, CELLS_AT_ONCE // int(np.prod(plant.shape)))
    own_backlog = np.maximum(-planned.usable[:, MAIN], 0)
    for first in range(0, luck.runs, size):
        some = arrivals[first : first + size]
        made = replay(plant, planned, orders, some, luck.requirements(draws, len(some)))
        beyond = -made.usable[:, :, MAIN] - own_backlog
        yield _Group(some, made, np.where(beyond > plant.tolerance[:, None], beyond, 0.0))
