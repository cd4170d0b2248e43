"""The whole MILP: it agrees with the evaluator, and finds known optima."""

import json
from dataclasses import replace

import numpy as np
import pytest

from io_excel.jobs.open import open_workbook
from solvers.core.objective import Limit
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.replenishment.milp.formulation import Formulation
from solvers.models.replenishment.milp.infeasibility import conflicts, why_no_plan
from solvers.models.replenishment.milp.solve import integer_variables, least_cost
from solvers.models.replenishment.milp.variable_bounds import VariableBounds, variable_bounds
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.simulate import simulate
from tests.shared import shared_file
from tests.solvers.replenishment.plants import (
    day,
    flour,
    need,
    offer,
    order,
    plant_of,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import (
    PLANT_RULES,
    plants_of_every_rule,
    random_plant,
)

KEYS = plant_of().axes.keys
# Safety stock counts for most, which tempts the model to overstate a backlog.
WEIGHTS = Goal(dict(zip(KEYS, [1, 1, 1, 0.01, 1, 9], strict=False)))


def linear_costs(plant, schedule):
    """What the linear model makes of a plan, or None where it refuses it."""
    formulation = Formulation(plant, WEIGHTS, variable_bounds(plant, schedule))
    values = complete_solution(
        formulation.model, formulation.start_values(schedule), WEIGHTS, SolveLimits()
    ).values
    if values is None:
        return None
    return [float(formulation.model.objectives[key].value(values)) for key in KEYS]


def random_schedule(plant, random):
    """Rows that are mostly allowed, so that about half of the plans keep every rule."""
    schedule, (materials, warehouses, days) = plant.fixed, plant.shape
    cells = np.argwhere(variable_bounds(plant).batches + (random.random() < 0.2))
    for offered, warehouse, on in random.permutation(cells)[: random.integers(4)]:
        row = Orders.of([offered], [on], [warehouse], [random.integers(1, 5)])
        schedule += Schedule(row, Transfers.of())
    for on in sorted(random.integers(days, size=4 * (warehouses > 1))):
        material, warehouse = random.integers(materials), random.integers(1, warehouses)
        there = simulate(plant, schedule).usable[material, warehouse, on]
        some = min(plant.tables.transfer_multiple[material] or there / 3, there)
        quantity = random.choice([there, some, plant.requirement.max() / 3], p=[0.3, 0.6, 0.1])
        if quantity > 0:
            schedule += Schedule(
                Orders.of(), Transfers.of([material], [warehouse], [on], [quantity])
            )
    return schedule


def share_refused(plants, plans):
    """Asserts that the two agree on random plans."""
    random, verdicts = np.random.default_rng(0), []
    for seed, plant in enumerate(plants):
        for _ in range(plans):
            schedule = random_schedule(plant, random)
            evaluation, linear = evaluate(plant, schedule), linear_costs(plant, schedule)
            verdicts.append(bool(evaluation.broken_rules))
            expected = None if verdicts[-1] else pytest.approx(evaluation.values, abs=1e-5)
            assert linear == expected, (seed, evaluation.broken_rules)
    return np.mean(verdicts)


def test_the_linear_model_and_the_evaluator_agree_on_each_plan():
    assert 0.2 < share_refused(plants_of_every_rule(), plans=3) < 0.7


@pytest.mark.parametrize("beside", ["ship ahead", "transfer multiple"])
def test_they_agree_on_what_expires(beside):
    rules = {"expiry", "quarantine", "release days", "safety stock", beside}
    assert share_refused((random_plant(seed, rules) for seed in range(12)), plans=4) < 0.7


@pytest.mark.parametrize("seed", [1, 13, 21, 25, 29, 33, 37])
def test_the_optimum_is_real_and_depends_on_neither_units_nor_ceilings(seed):
    rules = set(np.random.default_rng(seed).choice(PLANT_RULES[:-2], 6, replace=False))
    plant = random_plant(seed, rules)
    answer = least_cost(plant)
    assert answer.status is SolveStatus.OPTIMAL
    assert answer.bound == pytest.approx(evaluate(plant, answer.schedule).values[-1])
    for unit in (1e-3, 1e6):
        assert least_cost(random_plant(seed, rules, unit)).cost == pytest.approx(answer.cost)

    most, goal = variable_bounds(plant), Goal({"total_cost": 1})
    shipped = most.shipped * 2 + 50 * plant.tables.can_truck
    roomy = Formulation(
        plant, None, VariableBounds(most.batches + 3, shipped, most.stock * 2 + 500)
    )
    assert solve_and_polish(roomy.model, goal, SolveLimits()).objective == pytest.approx(
        answer.cost
    )


def test_a_tiny_need_is_not_met_by_a_sliver_of_a_huge_batch():
    plant = plant_of(
        Materials=[flour(Shortage_penalty=1e6, Space_per_unit=0)],
        Offers=[offer(Batch_size=10_000)],
        Requirements=[need(4, 0.001)],
    )
    answer = least_cost(plant)
    assert (answer.status, answer.cost, answer.bound) == (
        SolveStatus.OPTIMAL,
        60,
        pytest.approx(60),
    )


def test_weights_and_limits_change_the_plan():
    plant = plant_of()
    assert least_cost(plant).cost == 180 + 30
    assert least_cost(plant, {**dict.fromkeys(KEYS[:6], 1), "shortage_cost": 0.01}).cost == 90
    assert least_cost(plant, limits=[Limit("holding_cost", high=29)]).cost == 180 + 22.5 + 250
    impossible = least_cost(plant, limits=[Limit("total_cost", high=209)])
    assert (impossible.status, impossible.schedule) == (SolveStatus.INFEASIBLE, None)


@pytest.mark.parametrize("cut_short", [{"effort": SolveLimits(seconds=0)}, {"stop": lambda: True}])
def test_a_solve_that_is_cut_short_is_no_worse_than_its_start(cut_short):
    plant = random_plant(3, {"truck capacity", "order cost", "safety days", "transfer multiple"})
    best = least_cost(plant)
    answer = least_cost(plant, start=best.schedule, **cut_short)
    assert answer.status is SolveStatus.OUT_OF_TIME
    assert answer.bound < answer.cost == best.cost


def test_the_size_is_known_without_building_the_model():
    plant = plant_of(Warehouses=with_barn())
    model = Formulation(plant).model
    assert integer_variables(plant) == model.integer.sum() == 7 + 8


def test_locked_rows_are_planned_around():
    plant = plant_of(
        Warehouses=with_barn(),
        Offers=[offer(Minimum_batches=4)],
        Orders=[order(0, 1, "Barn", Locked=True)],
        Transfers=[transfer(2, 70, Locked=True)],
    )
    assert conflicts(plant) == ()
    assert least_cost(plant).cost == 240 + (80 + 10 * 6) * 0.1 + (70 * 2 + 25 * 4) * 0.5 + 25


@pytest.mark.parametrize(
    ("rule", "tables"),
    [
        ("Stock available", {"Transfers": [transfer(3, 5), transfer(0, 5)]}),
        ("Most trucks a day", {"Transfers": [transfer(3, 5), transfer(4, 90)]}),
        ("Space limit", {"Orders": [order(0, 1, "Barn"), order(1, 50, "Barn")]}),
        ("Valid until", {"Orders": [order(0, 1, "Barn"), order(6, 1, "Barn")]}),
    ],
)
def test_a_locked_row_that_no_plan_can_keep_is_named(rule, tables):
    ((table, rows),) = tables.items()
    plant = plant_of(
        {"Truck capacity": 40},
        Warehouses=with_barn(Most_trucks_a_day=2, Capacity=200),
        Offers=[offer(Valid_until=day(5))],
        **{table: [{**row, "Locked": True} for row in rows]},
    )
    assert least_cost(plant).status is SolveStatus.INFEASIBLE
    (conflict,) = conflicts(plant)
    assert (conflict.rule, conflict.table, conflict.row) == (rule, table, 1)
    assert conflict.message in why_no_plan([conflict])


def test_of_two_locked_rows_that_exclude_each_other_one_is_named():
    rows = [transfer(1, 30, Locked=True), transfer(2, 30, Locked=True)]
    plant = plant_of(Warehouses=with_barn(), Offers=[], Stock=[stock(50, "Barn")], Transfers=rows)
    (conflict,) = conflicts(plant)
    assert "10 more than" in conflict.message
    unlocked = replace(plant, locked_transfers=frozenset({1 - conflict.row}))
    assert least_cost(unlocked).status is SolveStatus.OPTIMAL


def test_the_reference_cases_come_out_exactly():
    expected = json.loads(shared_file("cases/expected.json").read_text())
    names = [name for name in expected if name.startswith("rules/")]
    assert len(names) == 20
    for name in ["replenishment-tiny", "replenishment-lot-sizing", *names]:
        answer = least_cost(open_workbook(shared_file(f"cases/{name}.xlsx")).data)
        optimum = expected[name]["total_cost"]["bound"]
        assert (answer.cost, answer.bound) == pytest.approx((optimum, optimum), rel=1e-9), name
