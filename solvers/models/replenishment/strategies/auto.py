"""The default method: a first plan at once, then a portfolio of strategies side by side."""

from __future__ import annotations

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from datetime import date
from functools import cache

from solvers.core.book import Book
from solvers.core.front import Status
from solvers.core.problems import Problems
from solvers.core.run import Run
from solvers.engines.portfolio import SearchStrategy, run_portfolio
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.milp.infeasibility import unrepairable_rows, why_no_plan
from solvers.models.replenishment.prepare.plant import prepare
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.selection import needless_weights
from solvers.models.replenishment.schema.workbook import SCHEMA
from solvers.models.replenishment.strategies.brush_fill import BrushFillStrategy
from solvers.models.replenishment.strategies.limit_prices import LimitPriceStrategy
from solvers.models.replenishment.strategies.lower_bound import LowerBoundStrategy
from solvers.models.replenishment.strategies.milp import MilpStrategy
from solvers.models.replenishment.strategies.min_cost import MinCostStrategy
from solvers.models.replenishment.strategies.own_plan import own_plan
from solvers.models.replenishment.strategies.pareto import ParetoStrategy
from solvers.models.replenishment.strategies.stability import StabilityStrategy
from solvers.models.replenishment.strategies.state import SearchState
from solvers.models.replenishment.strategies.trades import TradeStrategy

POLISH_SECONDS, POLISH_HEAT = 0.05, 0.3
"""For the short annealing of the first plan."""
MOST_SHIFTED_CELLS = 20_000
"""With more materials × warehouses × days, trying every order on other days is left to a worker."""


def search(run: Run, solve_small: bool = True) -> None:
    """Run the method `auto`. With `solve_small`, a small plant is handed to HiGHS as well."""
    if unrepairable := unrepairable_rows(run.data):
        run.end(Status.INFEASIBLE, why_no_plan(unrepairable))
        return
    # Plans inside the limits from the start: the planner asks for more of their kind.
    wants_more = bool(run.options.limits and run.archive.plans)
    state = SearchState(run)
    _first_plans(state)
    strategies: list[SearchStrategy] = [
        LimitPriceStrategy(state),
        MinCostStrategy(state),
        BrushFillStrategy(state) if wants_more else LowerBoundStrategy(run),
        MilpStrategy(state, solve_small),
        TradeStrategy(state) if state.plant.rolling else ParetoStrategy(state),
    ]
    if state.plant.current is not None and not state.holds_orders:
        strategies.append(StabilityStrategy(state))
    run_portfolio(run, strategies)


def _first_plans(state: SearchState) -> None:
    """Offer a constructed plan, its polish, the current plan and plain MRP, while workers load."""
    run, plant = state.run, state.plant

    def going_on() -> bool:
        return not run.over

    annealer = Annealer(plant)
    annealer.start(None, state.scalarisation(), run.new_seed())
    annealer.build(going_on)
    state.offer(annealer.best)
    if (own := own_plan(plant)) is not None:
        state.offer(own)
        if state.holds_orders:
            state.offer(_around_held_orders(state, own, going_on))
    annealer.improve(rebuilds_in(plant, POLISH_SECONDS), POLISH_HEAT, going_on)
    if math.prod(plant.shape) <= MOST_SHIFTED_CELLS:
        annealer.shift_by_days(going_on, for_risks=True)
    state.offer(annealer.best)
    if going_on():
        for schedule in run.model.baselines(plant).values():
            state.offer(schedule)


def _around_held_orders(
    state: SearchState, own: Schedule, going_on: Callable[[], bool]
) -> Schedule:
    """The current plan with everything bought anew, where that pays, but the orders that are to
    stay. Were those only dear to change, most new ways to buy a material would be turned down."""
    plant = state.plant
    assert plant.current is not None
    tables, is_held, orders = copy(plant.tables), needless_weights(plant) > 0, plant.current.orders
    tables.can_order = tables.can_order & ~is_held[plant.offers.material]
    held = orders.row[is_held[plant.material_of(orders), orders.day]].tolist()
    annealer = Annealer(replace(plant, tables=tables, locked_orders=plant.locked_orders | {*held}))
    annealer.start(own, state.scalarisation(), state.run.new_seed())
    annealer.build(going_on)
    annealer.improve(rebuilds_in(plant, POLISH_SECONDS), POLISH_HEAT, going_on)
    return annealer.best


@cache
def load_kernels() -> None:
    """Load the kernels, or compile them the first time, by running them on a trivial plant."""
    tables = {
        "Materials": [{"Material": "Any"}],
        "Warehouses": [{"Warehouse": "Plant", "Role": "main"}],
    }
    book = Book.from_rows(SCHEMA, {"Start date": date(2000, 1, 1), "Days": 1}, tables)
    plant = prepare(book, Problems())
    assert plant is not None
    Annealer(plant).start(None, Scalarisation(plant.axes.in_total), 0)
    next(lower_bounds(plant))
