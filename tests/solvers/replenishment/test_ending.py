"""Under rolling planning, the linear model, the bound and every method share one ending."""

from functools import cache

import numpy as np
import pytest

from benchmarks.replenishment.plants import generated
from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.run import Run
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.milp.solve import least_cost
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    PURCHASE_ORDERS,
    SERVICE,
    STOCK_VALUE,
)
from solvers.models.replenishment.reference.paper import RawQuantities
from solvers.models.replenishment.strategies.milp import MilpStrategy
from solvers.models.replenishment.strategies.state import SearchState
from solvers.studies.trials import run_trial
from tests.solvers.replenishment.plants import (
    MODEL,
    flour,
    need,
    offer,
    open_order,
    plant_of,
    prepared,
)
from tests.solvers.replenishment.random_plants import random_rolling_plant
from tests.solvers.replenishment.test_search import WithoutMilp, search

ROLLING = {"Planning": "rolling", "Days": 4}
SEEDS = (0, 5, 9, 15, 17, 19)
"""Plants that have a plan, and days past their horizon."""


@cache
def solved(seed):
    plant = random_rolling_plant(seed)
    return plant, least_cost(plant)


def bakery(settings=None, **tables):
    """Needs 20 on day 2 and 25 on day 5, which is past the horizon. Each order costs 5."""
    usual = {"Offers": [offer(Order_cost=5)], "Requirements": [need(2, 20), need(5, 25)]}
    return plant_of(ROLLING | (settings or {}), **(usual | tables))


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_deviations_the_heuristic_reaches_the_optimum_of_the_linear_model(seed):
    plant, best = solved(seed)
    assert plant.horizon < plant.days
    assert best.bound == pytest.approx(best.cost, rel=1e-5)
    assert search(plant, WithoutMilp()).best("avoidable_cost") == pytest.approx(best.cost)


def test_the_bound_on_avoidable_cost_is_near_the_optimum_and_never_above_it():
    shares = [max(lower_bounds(plant)) / best.cost for plant, best in map(solved, SEEDS)]
    assert max(shares) <= 1 + 1e-9
    assert np.median(shares) > 0.6


def test_the_gap_is_on_avoidable_cost_alone():
    # Two fees, and 15 left on the last night, which are waste at 3 each.
    front = search(bakery())
    assert front.best("avoidable_cost") == 2 * 5 + 15 * (0.5 + 3)
    objective, gap = front.stated_gap()
    assert (objective.key, gap, list(front.bounds)) == ("avoidable_cost", 0, ["avoidable_cost"])


@pytest.mark.parametrize(
    "doubt",
    [
        {"settings": {"Demand deviation": 0.2}},
        {"Offers": [offer(Lead_time_deviation=1)]},
        {"Open_orders": [open_order(-2, 10)]},
    ],
    ids=["use", "lead time", "overdue"],
)
def test_nothing_is_proven_of_an_uncertain_plant(doubt):
    front = search(plant := bakery(**doubt))
    assert front.plans and not front.bounds and front.stated_gap() is None
    with pytest.raises(Refusal, match="set Planning to fixed"):
        search(plant, method="exact")


def test_a_study_records_that_exact_refuses_and_goes_on():
    problem = (MODEL, bakery({"Demand deviation": 0.2}))
    summary = run_trial(problem, RunOptions(None, steps=1, method="exact"))
    assert summary.values.shape == (0, 11) and "Use the method auto" in summary.message


def test_exact_trades_the_four_axes():
    """One purchase order can bring both needs of the horizon, for two nights of holding."""
    needs = [need(1, 20), need(3, 20), need(5, 20)]
    plant = bakery(
        {"Cost tolerance": 10}, Materials=[flour(Shortage_penalty=5)], Requirements=needs
    )
    front = search(plant, method="exact", steps=500)
    assert (front.status, front.bounds["avoidable_cost"]) == (Status.PROVEN, 15)
    found = front.values[:, [AVOIDABLE, SERVICE, STOCK_VALUE, PURCHASE_ORDERS]].tolist()
    assert [15, 1, 0, 2] in found and [30, 1, 30, 1] in found


def test_the_linear_model_keeps_a_floor_on_service():
    plant = bakery(Materials=[flour(Shortage_penalty=0.01)])
    free = least_cost(plant)
    floored = least_cost(plant, limits=[Limit("service_level", low=1)])
    assert [MODEL.evaluate(plant, each.schedule).values[SERVICE] for each in (free, floored)] == [
        0,
        1,
    ]
    assert free.cost < floored.cost == pytest.approx(floored.bound)


def test_the_papers_method_scores_expected_values_as_the_evaluator_does():
    plant = bakery({"Demand deviation": 0.2}, Offers=[offer(Lead_time_deviation=1)])
    genome = RawQuantities(plant)
    genes = genome.initial_population(6, np.random.default_rng(1))
    truth = [MODEL.evaluate(plant, each).values for each in genome.decisions(genes)]
    assert genome.score(genes)[0] == pytest.approx(np.array(truth))
    assert search(plant, method="paper", steps=2, parameters={"population": 10}).plans


@pytest.mark.parametrize(("steps", "nodes"), [(1, None), (10, 300), (1000, 3000)])
def test_a_few_steps_do_not_wait_for_a_long_solve(steps, nodes):
    plant = prepared(generated(2, 12).changed({"Planning": "rolling", "Days": 7}))
    state = SearchState(Run(MODEL, plant, RunOptions(None, steps), InlinePool()))
    state.offer(plant.fixed)
    task = MilpStrategy(state, solve_small=True).next_task()
    assert (task and task.arguments[-1].nodes) == nodes
