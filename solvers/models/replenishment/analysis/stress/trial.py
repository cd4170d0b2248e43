"""Replays one plan in every scenario, and keeps count of what went wrong."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import round_significant
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.declarations import RUNS
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import SHORTAGE, TOTAL
from solvers.models.replenishment.problem.evaluate import axis_values
from solvers.models.replenishment.problem.expectation import need_days
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation, ship_when_there, simulate

CELLS_AT_ONCE = 1_000_000
"""Runs go in groups of about so many stock figures, which bounds the memory."""


class StressTrial:
    """Sums over the runs so far."""

    def __init__(self, sampler: ScenarioSampler, schedule: Schedule) -> None:
        self.sampler, self.plan = sampler, SimulatedPlan(sampler.plant, schedule)
        materials, _, days = sampler.plant.shape
        self.values: list[np.ndarray] = []
        """Of each run, on every axis."""
        self.short_runs = 0
        self.short_by_day = np.zeros(days)
        self.short_by_material, self.cost_by_material = np.zeros((2, materials))
        self.late_by_delivery, self.short_by_delivery, self.cost_by_delivery = np.zeros(
            (3, len(self.plan.stock.deliveries.material))
        )
        self.is_needed = need_days(sampler.plant)
        self.served_by_material = np.zeros(materials)
        """The days with a need that ended with no backlog."""

    @property
    def runs(self) -> int:
        return len(self.values)

    def add(self, replay: Simulation, beyond: np.ndarray) -> None:
        """Count one group of runs, with its backlog `beyond` the plan's [run, material, day]."""
        short = beyond > 0
        self.short_runs += int(short.any(axis=(1, 2)).sum())
        self.short_by_day += short.any(axis=1).sum(axis=0)
        self.short_by_material += short.any(axis=2).sum(axis=0)
        penalty, values = self.sampler.penalty, axis_values(replay)
        self.cost_by_material += penalty * beyond.sum(axis=(0, 2))
        self.served_by_material += ((replay.usable[:, :, MAIN] >= 0) & self.is_needed).sum((0, 2))
        # A Service level prices the shortage from deviations otherwise than a known one.
        repriced = beyond.sum(axis=2) @ (penalty - replay.plant.tables.shortage_penalty)
        values[:, [SHORTAGE, TOTAL]] += repriced[:, None]
        self.values += list(values)
        self._blame_late_orders(replay, beyond)

    def _blame_late_orders(self, replay: Simulation, beyond: np.ndarray) -> None:
        """Share each day's shortage among the orders that are overdue then, by their quantities."""
        plant, planned, day = replay.plant, self.plan.stock.deliveries, np.arange(replay.plant.days)
        material, due, release = planned.material, planned.release, replay.deliveries.release
        late = (release > due) & (due < plant.days)
        self.late_by_delivery += late.sum(axis=0)
        run, order = np.nonzero(late & (beyond.sum(axis=2)[:, material] > 0))
        # It is still missed until a truck can bring it.
        next_truck = timing.next_truck(plant.calendar.trucks_run)
        reach = next_truck[planned.warehouse[order], np.minimum(release[run, order], plant.days)]
        brought = day >= reach[:, None]
        missing = planned.quantity[order, None] * ((day >= due[order, None]) & ~brought)
        all_missing, cells = np.zeros(beyond.shape), (run, material[order])
        np.add.at(all_missing, cells, missing)
        share = np.minimum(beyond[cells] / np.where(missing > 0, all_missing[cells], 1), 1)
        caused = (missing * share).sum(axis=1)
        cost = caused * self.sampler.penalty[material[order]]
        self.short_by_delivery += np.bincount(order, caused > 0, len(material))
        self.cost_by_delivery += np.bincount(order, cost, len(material))


def try_plan(sampler: ScenarioSampler, schedule: Schedule) -> Iterator[StressTrial]:
    """Stress one plan, and yield the same trial after each group of runs."""
    trial = StressTrial(sampler, schedule)
    for group in _replays(sampler, trial.plan.stock):
        trial.add(*group)
        yield trial


def risk_measure(book: Book, plant: Plant, in_money: bool = False) -> Callable[[Schedule], float]:
    """A function that gives a plan's chance of any shortage beyond its own, or the mean cost."""
    sampler = ScenarioSampler(book, plant, RUNS.default, seed=0)

    def measure(schedule: Schedule) -> float:
        groups = _replays(sampler, simulate(plant.listed, schedule.before(plant.horizon)))
        short = np.concatenate([beyond.sum(axis=2) for _, beyond in groups])
        by_run = short @ sampler.penalty if in_money else short.any(axis=1)
        return round_significant(float(np.mean(by_run)))

    return measure


def _replays(
    sampler: ScenarioSampler, planned: Simulation
) -> Iterator[tuple[Simulation, np.ndarray]]:
    """Each group of runs as simulated, and its backlog beyond the plan's [run, material, day]."""
    plant, schedule, draws = planned.plant, planned.schedule, sampler.demand_draws()
    arrivals, size = sampler.arrivals(schedule.orders), max(1, CELLS_AT_ONCE // planned.usable.size)
    for first in range(0, sampler.runs, size):
        deliveries = sampler.deliveries(schedule.orders, arrivals, slice(first, first + size))
        needs = sampler.requirements(draws, len(deliveries.release))
        replay = simulate(plant, schedule, ship_when_there(planned), deliveries, needs)
        beyond = -replay.usable[:, :, MAIN] - planned.short[:, MAIN]
        yield replay, np.where(beyond > plant.tolerance[:, None], beyond, 0.0)
