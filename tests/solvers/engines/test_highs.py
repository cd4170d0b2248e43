import itertools
import math

import numpy as np
import pytest

from solvers.core.objective import Limit
from solvers.engines.cost_scaling import CostScaling, cost_scale
from solvers.engines.highs import Solver, SolverFault
from solvers.engines.linear import LinearModel
from solvers.engines.solving import Goal, SolveLimits, SolveStatus, relative_gap, unrefuted

MOST_WORTH = Goal({"worth": -1})
LEAST_COST = Goal({"cost": 1})


def knapsack(items, sacks=1):
    random = np.random.default_rng(1)
    sizes = random.integers(20, 99, (sacks, items))
    worth = sizes.mean(axis=0) + random.integers(0, 20, items)
    model = LinearModel()
    taken = model.binaries(np.ones(items, dtype=bool))
    model.require("room", (sizes * taken).sum(axis=1) <= sizes.sum(axis=1) // 2)
    model.objective("worth", worth * taken + 1)
    model.objective("count", taken)
    return model, sizes, worth


def test_weights_and_limits_give_the_enumerated_optimum_and_do_not_linger():
    model, sizes, worth = knapsack(9)
    choices = np.array(list(itertools.product([0, 1], repeat=9)))
    choices = choices[choices @ sizes[0] <= sizes.sum() // 2]
    solver = Solver(model)
    for most in (2, 0, 9):
        solution = solver.solve(Goal({"worth": -1}, (Limit("count", high=most),) * (most < 9)))
        best = (choices[choices.sum(axis=1) <= most] @ worth).max() + 9
        assert solution.status is SolveStatus.OPTIMAL
        assert (solution.objective, solution.bound) == pytest.approx((-best, -best))


@pytest.mark.parametrize("limits", [[Limit("count", low=9)], [Limit("count", 3, 2)]])
def test_limits_that_nothing_keeps_are_infeasible(limits):
    solution = Solver(knapsack(9)[0]).solve(Goal({"worth": -1}, tuple(limits)))
    assert (solution.status, solution.values) == (SolveStatus.INFEASIBLE, None)


def test_a_node_limit_streams_solutions_and_bounds_and_repeats():
    model, found, bounds = knapsack(40, 5)[0], [], []
    first = Solver(model).solve(MOST_WORTH, SolveLimits(nodes=3), None, found.append, bounds.append)
    assert first.status is SolveStatus.OUT_OF_TIME
    assert bounds == sorted(bounds) and bounds[-1] <= first.bound < first.objective
    worths = [model.objectives["worth"].value(each.values) for each in found]
    assert worths == pytest.approx([-each.objective for each in found])
    assert found[-1].objective == pytest.approx(first.objective)
    assert (Solver(model).solve(MOST_WORTH, SolveLimits(nodes=3)).values == first.values).all()


def test_with_no_time_only_a_start_is_returned():
    model = knapsack(40, 5)[0]
    start = (np.arange(40) < 5).astype(float)
    cold = Solver(model).solve(MOST_WORTH, SolveLimits(seconds=0))
    assert (cold.status, cold.values, cold.bound) == (SolveStatus.OUT_OF_TIME, None, -math.inf)
    assert (Solver(model).solve(MOST_WORTH, SolveLimits(seconds=0), start).values == start).all()


def test_what_a_callback_raises_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        Solver(knapsack(40, 5)[0]).solve(MOST_WORTH, on_solution=lambda _: 1 / 0)


def test_duals_are_in_the_models_units_and_price_a_new_column():
    model = LinearModel()
    bought = model.variables(2, unit=1024)
    rows = model.require("need", bought * [10, 1] >= np.array([50, 3]))
    model.objective("cost", bought * [700, 9000])
    solver, goal = Solver(model), Goal({"cost": 1})
    solution = solver.solve(goal)
    assert solution.duals[rows] == pytest.approx([70, 9000])
    assert solution.bound == pytest.approx(30500)

    assert (
        solver.solve(Goal({"cost": 1}, (Limit("cost", high=9),))).status is SolveStatus.INFEASIBLE
    )
    added = solver.add_columns({"cost": [1000]}, rows, np.array([[10.0, 1.0]]))
    solution = solver.solve(goal)
    assert (solution.objective, *solution.values[added]) == pytest.approx((4400, 3))
    assert solver.solve(Goal({}, (Limit("cost", high=4399),))).status is SolveStatus.INFEASIBLE


@pytest.mark.parametrize(("exact", "most"), [(True, 0), (False, 3)])
def test_an_exact_positive_part_cannot_be_overstated(exact, most):
    model = LinearModel()
    amount = model.variables(1, -2, 3)
    model.require("short", amount <= -1)
    model.objective("part", model.positive_part("part", amount, exact=exact))
    assert Solver(model).solve(Goal({"part": -1})).objective == pytest.approx(-most)


@pytest.mark.parametrize(
    ("room", "verdict"), [(np.inf, SolveStatus.OPTIMAL), (1, SolveStatus.INFEASIBLE)]
)
def test_a_model_of_constants_is_still_checked(room, verdict):
    model = LinearModel()
    model.require("room", model.variables(1, 2, 2) <= room)
    assert Solver(model).solve(Goal({})).status is verdict


@pytest.mark.parametrize("whole", [False, True])
def test_faults_of_a_formulation_are_raised(whole):
    model = LinearModel()
    amount = model.variables(1, integer=whole)
    model.objective("amount", amount)
    with pytest.raises(ValueError, match="cost"):
        model.objective("cost", amount * np.nan)
    with pytest.raises(ValueError, match="weights"):
        Solver(model).solve(Goal({"amount": np.nan}))
    with pytest.raises(SolverFault, match="unbounded"):
        Solver(model).solve(Goal({"amount": -1}))


def with_penalty(penalty, integer, sign):
    """Cover half of each size at the least cost, or with `sign` -1 fill half for the most gain.

    A row may be missed at `penalty` a unit, which never pays. With no penalty it may not.
    """
    random = np.random.default_rng(3)
    sizes, costs = random.integers(20, 99, (3, 12)), random.uniform(1, 9, 12)
    model = LinearModel()
    taken = model.variables(12, upper=1, integer=integer)
    missed = model.variables(3, upper=np.inf if penalty else 0)
    surplus = (sizes * taken).sum(axis=1) - sizes.sum(axis=1) // 2
    rows = model.require("half", sign * surplus + missed >= 0)
    model.objective("cost", (sign * costs * taken).sum() + (penalty * missed).sum())
    return model, rows


@pytest.mark.parametrize("penalty", [1e6, 1e12, 1e15, 1e18])
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_huge_penalty_hides_no_optimum_and_makes_no_false_bound(penalty, integer, sign):
    true = Solver(with_penalty(0, integer, sign)[0]).solve(LEAST_COST)
    (model, rows), found, bounds = with_penalty(penalty, integer, sign), [], []
    solution = Solver(model).solve(LEAST_COST, None, None, found.append, bounds.append)
    assert solution.status is SolveStatus.OPTIMAL
    assert (solution.objective, solution.bound) == pytest.approx((true.objective,) * 2)
    assert solution.values[:12] == pytest.approx(true.values, abs=1e-6)
    assert all(each <= true.objective + 1e-6 for each in [*bounds, *(s.bound for s in found)])
    if not integer:
        assert solution.duals[rows] == pytest.approx(true.duals[rows])


@pytest.mark.parametrize("integer", [False, True])
def test_a_capped_penalty_that_must_be_paid_is_reported_in_full(integer):
    model = with_penalty(1e15, integer, 1)[0]
    rest = Solver(model).solve(LEAST_COST).objective
    forced = model.variables(1, lower=1e-12)
    model.objective("cost", model.objectives["cost"] + (1e15 * forced).sum())
    solution = Solver(model).solve(LEAST_COST)
    assert solution.objective == pytest.approx(rest + 1000)
    assert solution.bound <= solution.objective


@pytest.mark.parametrize("integer", [False, True])
def test_an_optimum_of_zero_under_a_huge_penalty_is_still_proven(integer):
    model = LinearModel()
    model.objective("cost", model.variables(3, upper=5, integer=integer) * [1, 2, 1e15])
    solution = Solver(model).solve(LEAST_COST)
    assert (solution.status, solution.objective, solution.bound) == (SolveStatus.OPTIMAL, 0, 0)


def test_a_bound_above_a_solution_is_rounding_or_else_proves_nothing():
    assert (unrefuted(99, 100), unrefuted(100 + 1e-7, 100)) == (99, 100)
    assert (unrefuted(101, 100), relative_gap(100, 101)) == (-np.inf, None)


def test_the_rounding_error_of_vast_costs_is_no_bound_above_zero():
    costs = np.array([3e16, 2e18])
    scaling = CostScaling(costs, cost_scale(costs), np.zeros(2))
    assert (scaling.bound(65.7 / scaling.scale), scaling.bound(1.0)) == (0, scaling.scale)
