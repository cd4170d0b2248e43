import json
import logging
import os
import signal
from contextlib import closing
from functools import cache, partial

import numpy as np
import pytest

from io_excel.jobs.open import open_workbook
from solvers.core.front import Status
from solvers.core.model import Method
from solvers.core.objective import Limit, Objective
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.core.schema import Kind
from solvers.engines.pool import InlinePool, ProcessPool
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.milp import formulation as formulation_module
from solvers.models.replenishment.milp.infeasibility import unrepairable_rows
from solvers.models.replenishment.milp.solve import least_cost
from solvers.models.replenishment.model import Replenishment
from solvers.models.replenishment.prepare import plant as prepare_module
from solvers.models.replenishment.problem import evaluate as evaluate_module
from solvers.models.replenishment.problem.axes import HOLDING, SHORTAGE, TOTAL, Axes, Axis
from solvers.models.replenishment.problem.resources import Price, SharedResource, UsedBy
from solvers.models.replenishment.strategies import auto
from solvers.models.replenishment.terms.base import ResourceTerm
from tests.shared import shared_file
from tests.solvers.replenishment.plants import (
    MODEL,
    fixed_example,
    flour,
    need,
    offer,
    order,
    plant_of,
    prepared,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import (
    RULES,
    TERMS,
    random_book,
    random_plant,
    rules_of,
)

SEEDS = range(2 * len(RULES))


class WithoutMilp(Replenishment):
    methods = (Method("auto", "", partial(auto.search, solve_small=False)),)


def search(plant, model=MODEL, workers=None, on_front=None, steps=1, **options):
    options = RunOptions(None, steps=steps, **options)
    return Run(model, plant, options, workers or InlinePool(), on_front=on_front).search()


def recommended(plant, front):
    return front.plans[MODEL.default_pick(plant, front.plans)]


@cache
def optimum(seed):
    """inf where no plan exists."""
    return least_cost(random_plant(seed)).cost


@cache
def heuristic_front(seed):
    return search(random_plant(seed), WithoutMilp())


@cache
def example():
    return prepared(fixed_example())


def test_the_heuristic_keeps_every_rule_and_comes_near_the_optimum():
    distances = []
    for seed in SEEDS:
        front = heuristic_front(seed)
        assert bool(front.plans) == np.isfinite(optimum(seed)), seed
        if front.plans:
            distances.append(front.best("total_cost") / optimum(seed) - 1)
    assert len(distances) > 30
    assert min(distances) > -1e-7
    assert np.mean(distances) < 0.01 and max(distances) < 0.05


@pytest.mark.parametrize("unit", [1, 0.001, 100_000])
def test_the_bound_is_never_above_the_optimum(unit):
    solvable = [seed for seed in SEEDS if np.isfinite(optimum(seed))][:: 1 if unit == 1 else 2]
    shares = [max(lower_bounds(random_plant(seed, unit=unit))) / optimum(seed) for seed in solvable]
    assert max(shares) <= 1 + 1e-9
    has_terms = np.array([not rules_of(seed).isdisjoint(TERMS) for seed in solvable])
    # Part-full trucks are most of the gap in plants this small.
    assert np.median(np.array(shares)[~has_terms]) > 0.8
    assert np.median(np.array(shares)[has_terms]) > 0.7


def test_no_plant_that_has_a_plan_is_called_hopeless():
    plants = [random_plant(seed, {"locked", "frozen days", "capacity"}) for seed in range(30)]
    hopeless = [plant for plant in plants if unrepairable_rows(plant)]
    assert len(hopeless) > 3
    assert all(least_cost(plant).schedule is None for plant in hopeless)


def test_the_kernels_count_costs_as_the_evaluator_does():
    solvable = [seed for seed in SEEDS if np.isfinite(optimum(seed))]
    for plant in (example(), *map(random_plant, solvable)):
        annealer = Annealer(plant)
        annealer.start(None, Scalarisation(plant.axes.in_total), seed=1)
        annealer.build()
        annealer.improve(300, heat=1.0)
        truth = MODEL.evaluate(plant, annealer.best)
        assert annealer.best_measures[: TOTAL + 1] == pytest.approx(truth.values, abs=1e-5)


def test_a_small_plant_is_solved_exactly_and_proven():
    for seed in (33, 77, 143):
        front = search(random_plant(seed))
        assert front.best("total_cost") == pytest.approx(optimum(seed))
        assert front.gap("total_cost") == 0


def test_the_reference_cases_come_out_exactly():
    expected = json.loads(shared_file("cases/expected.json").read_text())
    names = [name for name in expected if name.startswith("rules/")]
    for name in ("replenishment-tiny", "replenishment-lot-sizing", *names):
        plant = open_workbook(shared_file(f"cases/{name}.xlsx")).data
        best = expected[name]["total_cost"]["best_known"]
        assert search(plant).best("total_cost") == pytest.approx(best), name
    assert len(names) == 20


def test_steps_give_the_same_front_with_any_workers_even_if_one_is_killed(caplog):
    alone = search(example(), steps=2, seed=5)
    with closing(ProcessPool(2, MODEL.warm_up)) as pool, caplog.at_level(logging.WARNING):
        killed = []

        def kill_one(front):
            if front.bounds and not killed:
                killed.append(pool.process_ids[0])
                os.kill(killed[0], signal.SIGTERM)

        together = search(example(), workers=pool, on_front=kill_one, steps=2, seed=5)
    assert f"Worker {killed[0]} died" in caplog.text
    assert len(alone.plans) > 3
    assert together.values.tolist() == alone.values.tolist()
    assert together.bounds == alone.bounds


def test_locked_rows_are_in_every_plan():
    plant = plant_of(
        Warehouses=with_barn(),
        Orders=[order(0, 1, "Barn", Locked=True), order(1, 5, "Barn")],
        Transfers=[transfer(2, 30, Locked=True)],
    )
    front = search(plant, WithoutMilp())
    assert front.plans
    for plan in front.plans:
        orders, transfers = plan.decisions.orders, plan.decisions.transfers
        assert orders.batches[orders.row == 0].tolist() == [1]
        assert transfers.quantity[transfers.row == 0].tolist() == [30]


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"Transfers": [transfer(0, 30, Locked=True)]}, "transfer of Flour from Barn"),
        ({"Orders": [order(0, 9, "Barn", Locked=True)]}, "order of Flour from Mill"),
    ],
)
def test_locked_rows_that_cannot_hold_are_named(tables, named):
    front = search(plant_of(Warehouses=with_barn({"Capacity": 10}, Capacity=10), **tables))
    assert (front.status, front.plans, front.bounds) == (Status.INFEASIBLE, (), {})
    assert named in front.message


def test_with_no_avoidable_shortage_even_a_cheap_one_is_covered():
    tables = {"Materials": [flour(Shortage_penalty=0.1)], "Requirements": [need(0, 5), need(4, 45)]}
    assert search(plant_of(**tables)).best("order_cost") == 0
    for model in (MODEL, WithoutMilp()):
        front = search(plant_of({"Avoidable shortage": False}, **tables), model)
        assert set(front.values[:, SHORTAGE]) == {0.5}
        assert front.gap("total_cost") < 0.001
        assert front.bounds["total_cost"] <= front.best("total_cost")


def test_a_limit_is_searched_for_and_not_only_filtered():
    free = search(example())
    most = 0.97 * free.values[:, HOLDING].min()
    front = search(example(), limits=(Limit("holding_cost", high=most),))
    assert front.plans
    assert front.values[:, HOLDING].max() <= most


def test_a_current_plan_that_is_as_good_is_kept():
    offers = [offer(), offer(Supplier="Farm", Batch_price=60.02, Lead_time=2)]
    tables = {"Offers": offers, "Stock": [stock(5)]}
    plant = plant_of(Orders=[order(2, 2, Supplier="Farm")], **tables)
    front = search(plant)
    assert front.bounds["total_cost"] == pytest.approx(130)
    assert recommended(plant, front).values[TOTAL] == 130.04
    assert recommended(plant, front).evaluation.nervousness == 0


def test_the_least_cost_is_never_above_plain_mrp():
    compared = 0
    for seed in SEEDS[:24]:
        plant = random_plant(seed)
        (mrp,) = (MODEL.evaluate(plant, each) for each in MODEL.baselines(plant).values())
        if not mrp.broken_rules:
            compared += 1
            assert heuristic_front(seed).best("total_cost") <= mrp.values[TOTAL]
    assert compared > 10


@pytest.mark.parametrize(("price", "supplier"), [(60.2, "Farm"), (60.5, "Mill")])
def test_an_order_changes_only_when_keeping_it_forgoes_too_much(price, supplier):
    """Forty other orders make the price of one change 0.1% of the total, which is 6."""
    others = [f"Spice {number}" for number in range(40)]
    plant = plant_of(
        Materials=[flour(Material=code) for code in ("Flour", *others)],
        Offers=[
            offer(),
            offer(Supplier="Farm", Batch_price=price),
            *(offer(Material=code) for code in others),
        ],
        Requirements=[need(4, 400), *(need(4, 40, Material=code) for code in others)],
        Orders=[order(3, 20, Supplier="Farm"), *(order(3, 2, Material=code) for code in others)],
    )
    orders = recommended(plant, search(plant, WithoutMilp())).decisions.orders
    chosen = orders.offer[plant.material_of(orders) == 0]
    assert plant.offers.supplier[chosen].tolist() == [supplier]


def test_many_small_savings_are_not_all_forgone():
    """Each change saves 2, less than its price of 4.9. Together they save 1.6%."""
    codes = [f"Spice {number}" for number in range(40)]
    plant = plant_of(
        Materials=[flour(Material=code) for code in codes],
        Offers=[
            offer(Material=code, Supplier=name, Batch_price=price)
            for code in codes
            for name, price in (("Mill", 60), ("Farm", 61))
        ],
        Requirements=[need(4, 40, Material=code) for code in codes],
        Orders=[order(3, 2, Material=code, Supplier="Farm") for code in codes],
    )
    front = search(plant, WithoutMilp(), steps=2)
    assert recommended(plant, front).values[TOTAL] <= 1.005 * 4800


@pytest.mark.parametrize("model", [MODEL, WithoutMilp()])
def test_a_second_search_inside_a_limit_inherits_no_conditional_bound(model):
    tables = {"Materials": [flour(Shortage_penalty=0.1)], "Requirements": [need(0, 5), need(4, 45)]}
    plant = plant_of({"Avoidable shortage": False}, **tables)
    first = search(plant, model)
    assert first.bound("total_cost").condition[0].key == "shortage_cost"
    options = RunOptions(None, steps=1, limits=(Limit("order_cost", high=100),))
    second = Run(model, plant, options, InlinePool(), earlier=first).search()
    assert second.bounds["total_cost"] <= second.best("total_cost") < first.bounds["total_cost"]
    assert second.bound("total_cost").condition == ()


@pytest.mark.parametrize("penalty", [1e9, 1e12, 1e15])
def test_a_huge_penalty_gives_no_bound_above_a_plan(penalty):
    def with_penalty(book, value):
        needs = book.frames["Requirements"]
        later = needs.assign(Date=needs["Date"] + np.timedelta64(3, "D"))
        dear = book.frames["Materials"].assign(**{"Shortage penalty": value})
        tables = {"Materials": dear, "Requirements": later}
        return prepared(book.changed({"Days": book.setting("Days") + 3}, tables))

    for seed in range(6):
        book = random_book(seed, {"truck capacity", "capacity"})
        plant = with_penalty(book, penalty)
        real = MODEL.evaluate(plant, least_cost(with_penalty(book, 1e4)).schedule).values[TOTAL]
        solved = least_cost(plant)
        assert max(solved.cost, solved.bound, *lower_bounds(plant)) <= real * (1 + 1e-6), seed


def test_the_case_with_a_huge_penalty_is_proven():
    front = search(
        open_workbook(shared_file("cases/replenishment-huge-penalty.xlsx")).data, steps=2
    )
    assert front.bounds["total_cost"] == front.best("total_cost") == 504


def test_a_term_can_add_an_axis_that_is_not_money(monkeypatch):
    class DeliveryDays(ResourceTerm):
        resource = "Delivery days"

        def read(self, book, plant, problems):
            axis = Axis(Objective("days", "Days", "", kind=Kind.WHOLE), worth=20)
            plant.tables.axes = Axes((*plant.axes, axis))
            plant.tables.resources[self.resource] = SharedResource(
                UsedBy.ORDERS,
                (1, plant.days),
                block_price=Price(TOTAL + 1, np.ones(1)),
                offer_row=np.zeros(len(plant.offers.material), int),
            )

    for module in (prepare_module, evaluate_module, formulation_module):
        monkeypatch.setattr(module, "TERMS", [*module.TERMS, DeliveryDays()])
    plant = plant_of({"Cost tolerance": 1}, Requirements=[need(on, 20) for on in (2, 4, 6)])
    front = search(plant, WithoutMilp(), steps=4)
    assert {(3, 180), (2, 200), (1, 240)} <= set(map(tuple, front.values[:, [-1, TOTAL]].tolist()))
    limits = (Limit("days", high=1),)
    assert search(plant, WithoutMilp(), limits=limits).best("total_cost") == 240
    assert least_cost(plant, limits=limits).cost == 240


def test_a_limit_on_a_shared_resource_binds_the_evaluator_the_milp_and_the_heuristic(monkeypatch):
    class Dock(ResourceTerm):
        resource = "Dock"

        def read(self, book, plant, problems):
            plant.tables.resources[self.resource] = SharedResource(
                UsedBy.ORDERS, (1, plant.days), limit=2, offer_row=np.zeros(1, int), batch_use=1.0
            )

    for module in (prepare_module, evaluate_module, formulation_module):
        monkeypatch.setattr(module, "TERMS", [*module.TERMS, Dock()])
    plant = plant_of(Orders=[order(3, 3)])
    (breach,) = MODEL.evaluate(plant, plant.current).broken_rules
    assert breach.message == "The limit on Dock is passed on 10 June 2027."
    assert search(plant_of(), WithoutMilp()).best("total_cost") == least_cost(plant).cost == 220
