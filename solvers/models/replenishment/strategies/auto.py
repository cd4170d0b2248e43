"""The default method: a first plan at once, then a portfolio of strategies side by side."""

from __future__ import annotations

import math
from collections.abc import Callable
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
from solvers.models.replenishment.heuristic.held_orders import with_held_orders
from solvers.models.replenishment.heuristic.mending import MRP_MARGIN, Mender, mended
from solvers.models.replenishment.milp.infeasibility import unrepairable_rows, why_no_plan
from solvers.models.replenishment.parts.partition import is_large
from solvers.models.replenishment.prepare.plant import prepare
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.resources import UsedBy
from solvers.models.replenishment.reference.mrp import plain_mrp
from solvers.models.replenishment.schema.workbook import SCHEMA
from solvers.models.replenishment.strategies.brush_fill import BrushFillStrategy
from solvers.models.replenishment.strategies.large.bound import PartedBoundStrategy
from solvers.models.replenishment.strategies.large.first_plan import first_plan
from solvers.models.replenishment.strategies.large.sweeps import LeastCostSweeps, TradeWalks
from solvers.models.replenishment.strategies.limit_prices import LimitPriceStrategy
from solvers.models.replenishment.strategies.lower_bound import LowerBoundStrategy
from solvers.models.replenishment.strategies.milp import MilpStrategy
from solvers.models.replenishment.strategies.min_cost import MinCostStrategy
from solvers.models.replenishment.strategies.own_plan import own_plan
from solvers.models.replenishment.strategies.pareto import ParetoStrategy
from solvers.models.replenishment.strategies.stability import StabilityStrategy
from solvers.models.replenishment.strategies.state import SearchState
from solvers.models.replenishment.strategies.trades import TradeStrategy
from solvers.models.replenishment.terms.storage import SPACE_LIMIT

POLISH_SECONDS, POLISH_HEAT = 0.05, 0.3
"""For the short annealing of the first plan."""
MOST_SHIFTED_CELLS = 20_000
"""With more materials × warehouses × days, trying every order on other days is left to a worker."""
LARGEST_WHOLE_BOUND = 200_000
"""Up to so many materials × days, a plant with suppliers' terms keeps the bound that sees them."""


def search(run: Run, solve_small: bool = True) -> None:
    """Run the method `auto`. With `solve_small`, a small plant is handed to HiGHS as well."""
    if unrepairable := unrepairable_rows(run.data):
        run.end(Status.INFEASIBLE, why_no_plan(unrepairable))
        return
    # Plans inside the limits from the start: the planner asks for more of their kind.
    wants_more = bool(run.options.limits and run.archive.plans)
    state = SearchState(run)
    run.cut_short |= not run.archive.plans
    if is_large(state.plant):
        _search_by_parts(state, wants_more)
        return
    _first_plans(state)
    run.cut_short &= run.over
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


def _search_by_parts(state: SearchState, wants_more: bool) -> None:
    """The search of a large plant, in which each task plans or prices one part of it."""
    run, plant = state.run, state.plant
    if (plan := first_plan(state)) is None:
        return
    run.cut_short = False
    least = LeastCostSweeps(state, plan)
    strategies = [least, TradeWalks(state, least)]
    if not wants_more:
        has_terms = any(each.used_by is UsedBy.ORDERS for each in plant.tables.resources.values())
        is_whole = has_terms and plant.shape[0] * plant.days <= LARGEST_WHOLE_BOUND
        strategies.append(LowerBoundStrategy(run) if is_whole else PartedBoundStrategy(run))
    run_portfolio(run, strategies)


def _first_plans(state: SearchState) -> None:
    """Offer a constructed plan, its polish, the current plan and plain MRP, while workers load.

    A construction that is cut short lacks materials, and is never offered. So it is only cut
    short where plain MRP can take its place.
    """
    run, plant = state.run, state.plant

    def going_on() -> bool:
        return not run.over

    def building() -> bool:
        return going_on() or bool(evaluate(plant, plain_mrp(plant)).broken_rules)

    annealer = Mender(plant)
    annealer.start(None, state.scalarisation(), run.new_seed())
    annealer.build(building)
    if is_whole := building():
        annealer.make_room_for_drums()
        state.offer(annealer.best)
    if (own := own_plan(plant)) is not None:
        state.offer(own)
        if state.holds_orders:
            state.offer(_around_held_orders(state, own, going_on))
    if is_whole:
        annealer.improve(rebuilds_in(plant, POLISH_SECONDS), POLISH_HEAT, going_on)
        if math.prod(plant.shape) <= MOST_SHIFTED_CELLS:
            annealer.shift_by_days(going_on, for_risks=True)
        state.offer(polished := annealer.best)
        if run.over:
            # No later round will supply a material that found no room, so that is tried now.
            annealer.start(polished, state.scalarisation(), run.options.seed)
            annealer.make_up()
            annealer.improve(rebuilds_in(plant, POLISH_SECONDS), POLISH_HEAT)
            state.offer(annealer.best)
    mrp = state.offer(plain_mrp(plant))
    overfills = {each.rule for each in mrp.evaluation.broken_rules} == {SPACE_LIMIT}
    if overfills and state.least_total > mrp.values[state.cost] * (1 + MRP_MARGIN):
        # Where space is tight, a construction may leave its last materials without any.
        state.offer(mended(plant, mrp.decisions, state.scalarisation(), run.options.seed))


def _around_held_orders(
    state: SearchState, own: Schedule, going_on: Callable[[], bool]
) -> Schedule:
    """The current plan with everything bought anew, where that pays, but the orders to stay."""
    annealer = Annealer(with_held_orders(state.plant))
    annealer.start(own, state.scalarisation(), state.run.new_seed())
    annealer.build(going_on)
    annealer.improve(rebuilds_in(state.plant, POLISH_SECONDS), POLISH_HEAT, going_on)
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
