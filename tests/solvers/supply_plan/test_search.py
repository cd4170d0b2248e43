import threading

import numpy as np
import pytest

from io_excel.jobs.open import open_workbook
from io_excel.jobs.solve import solve
from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.tasks import WorkerContext
from solvers.engines.highs import Solver
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.pool import InlinePool
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.supply_plan.evaluate import COST, FILL, IMPACT, KEYS, evaluate, worth_showing
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.search.tasks import DiveBudget, best_fill_rate, solve_by_diving
from tests.shared import shared_file
from tests.solvers.supply_plan.chains import MILL, PLAN, mill, random_chain, with_row

# All 120 are delivered: 90 made at first with one level at the mill, and 40 stored with one at the
# store. Materials, making, batches, holding, trips, distance, levels and recovery:
LEAST_COST = 220 + 330 + 40 + (40 * 0.5) + 35 + 80 + 19 + 7


def search(opened, steps=8, **options):
    return solve(opened, RunOptions(None, steps, **options), InlinePool())


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_best_of_each_objective_is_what_was_worked_out_by_hand(method):
    front = search(mill(), 70 if method == "auto" else 8, method=method)
    # Half of 120 is delivered, of which 10 are in stock already.
    least_impact = 2 * (50 * 0.5 + (100 * 10 + 50 * 20 + 60 * 30) * 0.001)
    assert [front.best(key) for key in KEYS] == pytest.approx([LEAST_COST, least_impact, 1])
    assert front.bounds[COST] == pytest.approx(LEAST_COST)


@pytest.mark.parametrize("seed", range(9))
def test_the_formulation_and_the_evaluator_agree(seed):
    chain = random_chain(seed).data
    formulation, goal = Formulation(chain), Goal({COST: 1.0, IMPACT: 0.5, FILL: -50.0})
    best = solve_and_polish(formulation.model, goal, SolveLimits(gap=1e-7))
    plan = formulation.decisions(best.values)
    verdict = evaluate(chain, plan)
    assert verdict.broken_rules == ()
    claimed = [float(formulation.model.objectives[key].value(best.values)) for key in KEYS]
    assert verdict.values == pytest.approx(claimed, rel=1e-6, abs=1e-6)
    again = complete_solution(
        formulation.model, formulation.start_values(plan), goal, SolveLimits()
    )
    assert again.objective == pytest.approx(best.objective)

    found = []
    dived = solve_by_diving(
        WorkerContext(chain, found.append), goal, SolveLimits(seed=seed), None, DiveBudget(dives=5)
    )
    assert dived.bound - 1e-6 <= best.objective <= dived.objective + 1e-4
    assert all(evaluate(chain, each.decisions).broken_rules == () for each in (*found, dived))


@pytest.mark.parametrize("seed", range(12))
def test_pooling_customers_keeps_the_best_fill_rate(seed):
    chain = random_chain(seed).data
    whole = Solver(Formulation(chain).model).solve(Goal({FILL: -1.0}))
    verdict = evaluate(
        chain, best_fill_rate(WorkerContext(chain, lambda _: None), SolveLimits()).decisions
    )
    assert verdict.broken_rules == ()
    assert verdict.values[2] == pytest.approx(-whole.objective, abs=1e-6)


def test_the_formulation_admits_a_plan_that_the_evaluator_passes():
    opened = mill(PLAN)
    formulation = Formulation(opened.data)
    pins = formulation.start_values(opened.data.current)
    found = complete_solution(formulation.model, pins, Goal({COST: 1.0}), SolveLimits())
    assert found.status is SolveStatus.OPTIMAL and found.objective <= opened.own_plan.values[0]


@pytest.mark.parametrize("most", [100, 100 / 1.0001, 200 / 2.1])
def test_the_cheapest_plan_may_lie_exactly_on_a_limit(most):
    front = search(mill(), limits=(Limit(IMPACT, high=most), Limit(FILL, low=0.6)))
    assert front.values[front.values[:, 0].argmin(), 1] == pytest.approx(most)
    assert (front.values[:, 1] <= most).all() and (front.values[:, 2] >= 0.6).all()


def test_a_goal_that_is_blind_to_cost_leaves_no_idle_batch_or_level():
    chain = mill().data
    formulation = Formulation(chain)
    pins = [
        (each, formulation.model.upper_bound(each)) for each in formulation.integer_blocks()[:2]
    ]
    values = complete_solution(
        formulation.model, pins, Goal({IMPACT: 1.0, COST: 1e-3}), SolveLimits()
    ).values
    plan = formulation.decisions(values)
    # 50 are made: 30 in one batch of 40, and 20 in two of 10.
    assert len(plan.levels) == 0 and plan.batches.count.tolist() == [1, 2]


def test_a_plan_that_pays_dearly_for_a_hair_is_not_shown():
    values = np.array([[100, 50, 0.8], [150, 50, 0.8000001], [150, 49, 0.8], [100.5, 50, 0.80001]])
    assert worth_showing(None, values, ()).tolist() == [True, False, True, True]


def test_against_the_clock_the_first_plan_needs_no_worker():
    stop = threading.Event()

    class Unready(InlinePool):
        def submit(self, task):
            stop.set()

    front = solve(mill(), RunOptions(time_limit=600), Unready(), stop)
    assert front.status is Status.STOPPED and len(front.plans) == 1


def test_every_plan_records_its_gap():
    front = search(mill(), 12)
    assert len(front.plans) > 3 and all(0 <= plan.gap < 1 for plan in front.plans)


FULL_COVERAGE = with_row(MILL, "Items", 1, ("Flour", "product", 20, 1))
HOPELESS = [
    (
        [FULL_COVERAGE, {"Expansions": []}],
        # 30 can be stored for the second period, and 20 made in it.
        ["Town can get at most 83.3% of Flour in period 2", "100% is required", "then: Mill."],
    ),
    ([{"Lanes": MILL["Lanes"][:2]}], ["at most 0% of Flour", "no lane leads to Town"]),
    ([{"Site items": MILL["Site items"][1:]}], ["at most 8.3%", "no supplier sells Wheat"]),
    (
        [with_row(MILL, "Site items", 3, ("Store", "Flour", 30, None, 0.5, 150))],
        ["Store still holds 90 of Flour at the end of period 1; it has room for 40."],
    ),
]


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("changes", "words"), HOPELESS)
def test_where_no_plan_exists_the_rule_is_named_with_its_place_and_amount(changes, words, method):
    front = search(mill(*changes), method=method)
    assert front.status is Status.INFEASIBLE
    assert all(each in front.message for each in words), front.message


def test_a_mode_with_a_vast_capacity_still_needs_its_trips():
    ample, vast = (
        search(mill({"Modes": [("Cart", capacity, 5, 0.01)]}), 3, method="exact")
        for capacity in (1000, 1e12)
    )
    assert vast.best(COST) == pytest.approx(ample.best(COST))
    assert vast.bounds == pytest.approx(ample.bounds)


def test_one_step_is_enough_to_name_the_rule():
    changes, words = HOPELESS[0]
    assert words[0] in search(mill(*changes), steps=1).message


def test_whole_batches_can_be_what_rules_a_plan_out():
    """One batch would hold both products, but it can be of only one."""
    two_products = {
        **with_row(MILL, "Sites", 1, ("Mill", "plant", 1, 500, 10)),
        **with_row(MILL, "Items", None, ("Bran", "product", 20, 0.5)),
        **with_row(MILL, "Site items", None, ("Mill", "Bran")),
        "Demand": [("Town", "Flour", 1, 50), ("Town", "Bran", 1, 50)],
    }
    front = search(mill(two_products, periods=1))
    assert front.status is Status.INFEASIBLE
    assert "at most 20% of Flour in period 1; 50% is required" in front.message


def test_limits_that_no_plan_keeps_are_not_blamed_on_the_workbook():
    front = search(mill(), limits=(Limit(IMPACT, high=1),))
    assert front.status is Status.INFEASIBLE and "Ease a limit" in front.message


def test_a_workbook_with_no_impacts_and_no_demand_still_has_a_plan():
    front = search(mill({"Impacts": [], "Impact categories": [], "Demand": []}))
    assert front.values.tolist() == [[7 + 2 * 10 * 0.5, 0, 1]]


def test_the_reference_case_with_no_plan():
    front = search(open_workbook(shared_file("cases/supply-disrupted-no-expansion.xlsx")))
    assert front.status is Status.INFEASIBLE
    assert "can get at most 45.7% of Product" in front.message


def test_a_few_dives_come_near_the_reference_cost():
    chain = open_workbook(shared_file("cases/supply-2-products.xlsx")).data
    found = solve_by_diving(
        WorkerContext(chain, lambda _: None), Goal({COST: 1.0}), SolveLimits(), None, DiveBudget(25)
    )
    assert np.clip(found.objective, 71_268, 71_391 * 1.005) == found.objective


def test_goods_made_for_their_credit_take_no_more_trips_than_they_fill():
    credited = {
        "Impacts": [("Flour", "Climate", -1)],
        "Site items": [("Farm", "Wheat", None, 1), ("Mill", "Flour", None, 3)],
        "Modes": [("Cart", 1000, 5, 0.01)],
        "Demand": [("Town", "Flour", None, 1)],
    }
    chain = mill(credited).data
    formulation, goal = Formulation(chain), Goal({COST: 1.0, IMPACT: 100.0})
    best = solve_and_polish(formulation.model, goal, SolveLimits())
    cost, impact, _ = evaluate(chain, formulation.decisions(best.values)).values
    assert impact < -100 and best.bound == pytest.approx(cost + 100 * impact)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_huge_penalty_leaves_the_bound_just_under_the_least_cost(method):
    front = search(mill(with_row(MILL, "Items", 1, ("Flour", "product", 1e12, 0.5))), method=method)
    assert 0.95 * LEAST_COST < front.bounds[COST] <= front.best(COST) == pytest.approx(LEAST_COST)
