"""Rolling planning: what a plan expects, how it ends, and what the search makes of that."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from benchmarks.rolling.factory import LAST_DAY, Morning, made_up
from benchmarks.rolling.planner import workbook
from solvers.core.objective import Limit
from solvers.core.problems import ASSUMED
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.arrays import FLOOR_COST
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    PURCHASE_ORDERS,
    SERVICE,
    SHORTAGE,
    STOCK_VALUE,
    TOTAL,
)
from solvers.models.replenishment.problem.expectation import need_days
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from tests.solvers.replenishment.plants import (
    MODEL,
    flour,
    need,
    offer,
    open_order,
    plant_of,
    prepared,
    problems_of,
    stock,
)
from tests.solvers.replenishment.random_plants import RULES, random_plant
from tests.solvers.replenishment.test_search import WithoutMilp, recommended, search
from tests.solvers.replenishment.uncertain_plants import uncertain_plant

ROLLING = {"Planning": "rolling"}
LOOSE = {"Batch_size": 1, "Batch_price": 3}


def ordering(*rows):
    """A plan from rows of day and batches, for the first offer."""
    days, batches = np.reshape(rows, (-1, 2)).T
    return Schedule(Orders.of(0 * days, days, 0 * days, batches), Transfers.of())


def annealed(plant, weights=None, rebuilds=300):
    annealer = Annealer(plant)
    goal = Scalarisation(plant.axes.first_weights if weights is None else weights)
    annealer.start(None, goal, seed=1)
    annealer.build()
    annealer.improve(rebuilds, heat=1.0)
    annealer.shift_by_days()
    return annealer


def best_orders(plant):
    orders = annealed(plant).best.orders
    return list(zip(orders.day.tolist(), plant.quantity(orders).tolist(), strict=True))


def factory_book(materials=12, **settings):
    factory = made_up(3, materials)
    morning = Morning(0, factory.opening, np.zeros((materials, 2, LAST_DAY)))
    return workbook(factory, morning).changed(settings)


def test_only_rolling_adds_axes_and_then_they_decide():
    fixed, rolling = plant_of().objectives(), plant_of(ROLLING).objectives()
    assert [each.key for each in rolling[: TOTAL + 1]] == [each.key for each in fixed]
    deciding = [each.key for each in rolling if each.decides]
    assert deciding == ["avoidable_cost", "service_level", "stock_value", "purchase_orders"]


def test_the_four_axes_by_hand():
    # 60 come on day 3, and 45 go on day 4: the other 15 are held for four nights and then wasted.
    values = MODEL.evaluate(plant_of(ROLLING), ordering((2, 3))).values
    assert values[TOTAL] == 180 + 0.5 * (60 + 4 * 15)
    assert values[AVOIDABLE:] == (0.5 * (60 + 4 * 15) + 15 * 3, 1, 3 * (60 + 4 * 15) / 8, 1)


def test_expected_values_are_the_means_of_draws():
    needs, coming = {4: 30, 6: 25, 9: 40, 11: 20}, [(-1, 15), (3, 30), (-9, 10)]
    plant = plant_of(
        {**ROLLING, "Days": 12, "Review days": 12, "Demand deviation": 0.25},
        Offers=[offer(Lead_time=3, Lead_time_deviation=1.5)],
        Requirements=[need(*each) for each in needs.items()],
        Stock=[stock(10)],
        Open_orders=[open_order(*each, Supplier="Mill") for each in coming],
    )
    schedule, runs, random = ordering((2, 2), (5, 1)), 400_000, np.random.default_rng(0)

    def late(on):
        return np.rint(on + 1.5 * random.standard_normal(4 * runs))

    def not_yet_here(arrivals):
        return arrivals[arrivals >= 0][:runs]

    arrivals = [
        (not_yet_here(late(-1)), 15),
        (not_yet_here(late(3)), 30),
        (random.geometric(1 / 10, runs) - 1, 10),
        (np.maximum(late(5), 2)[:runs], 40),
        (np.maximum(late(8), 5)[:runs], 20),
    ]
    level, cost, served = np.full(runs, 10.0), 0.0, []
    for today in range(12):
        level += sum(quantity * (day == today) for day, quantity in arrivals)
        level -= needs.get(today, 0) * np.maximum(1 + 0.25 * random.standard_normal(runs), 0)
        cost += np.mean(0.5 * level.clip(min=0) - 50 * level.clip(max=0))
        served += [np.mean(level >= 0)] * (today in needs)
    values = MODEL.evaluate(plant, schedule).values
    assert values[SERVICE] == pytest.approx(np.mean(served), abs=0.002)
    assert values[AVOIDABLE] == pytest.approx(cost, rel=0.01)


def test_uncertain_use_is_met_as_the_newsvendor_would():
    plant = plant_of(
        {**ROLLING, "Days": 1, "Demand deviation": 0.1},
        Materials=[flour(Shortage_penalty=12.5)],
        Offers=[offer(**LOOSE, Lead_time=0)],
        Requirements=[need(0, 2000)],
    )
    ((_, quantity),) = best_orders(plant)
    assert quantity == pytest.approx(NormalDist(2000, 200).inv_cdf(12.5 / 13), abs=2)


def test_an_unreliable_delivery_is_ordered_as_early_as_pays():
    late = NormalDist(0, 3)
    early = next(days for days in range(20) if 1 - late.cdf(days + 0.5) <= 0.5 / 50.5)
    plant = plant_of(
        {**ROLLING, "Days": 60},
        Offers=[offer(Lead_time=15, Lead_time_deviation=3)],
        Requirements=[need(40, 20)],
    )
    assert best_orders(plant) == [(40 - 15 - early, 20)]


def test_an_order_that_arrives_after_the_last_day_is_listed_and_a_later_one_is_not():
    plant = plant_of(
        ROLLING, Offers=[offer(Lead_time=10)], Requirements=[need(15, 20), need(30, 20)]
    )
    schedule = annealed(plant).best
    assert schedule.orders.day.tolist() == [5, 20]
    assert len(MODEL.plan_tables(plant, schedule)["Orders"]) == 1
    assert MODEL.evaluate(plant, ordering((5, 1))).values[AVOIDABLE] == 20 * 50


def test_leftover_has_its_worth_as_far_as_later_needs_use_it():
    def avoidable(later):
        plant = plant_of(ROLLING, Requirements=[need(4, 45), need(400, later)])
        assert plant.days < 400
        return MODEL.evaluate(plant, ordering((3, 3))).values[AVOIDABLE]

    assert avoidable(5) - avoidable(15) == 10 * 3
    assert avoidable(15) == avoidable(30)


def test_the_first_weeks_hardly_depend_on_days():
    values = []
    for days in (49, 98):
        plant = prepared(factory_book(25, Days=days))
        orders = annealed(plant, rebuilds=3000).best.before(14).orders
        values.append(np.bincount(plant.material_of(orders), plant.offers.goods_value(orders), 25))
    assert np.min(values, axis=0).sum() >= 0.85 * np.sum(values, axis=1).max() > 0


def daily_use(level, **more):
    return {
        "settings": {**ROLLING, "Days": 40, "Demand deviation": 0.3, "Service level": level},
        "Materials": [flour(Shortage_penalty=None)],
        "Warehouses": [{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.01}],
        "Offers": [offer(**LOOSE, Lead_time=4, Lead_time_deviation=1, Order_cost=15)],
        "Requirements": [need(on, 100) for on in range(8, 90)],
        **more,
    }


def test_a_service_level_is_a_floor_and_a_lower_one_holds_less_stock():
    found = {}
    for level in (0.9, 0.99):
        plant = plant_of(**daily_use(level))
        found[level] = MODEL.evaluate(plant, annealed(plant, rebuilds=3000).best).values
        assert level <= found[level][SERVICE] < level + (1 - level) * 0.6
    assert found[0.9][STOCK_VALUE] < found[0.99][STOCK_VALUE]


@pytest.mark.parametrize("level", [0.98, 0.995])
def test_a_service_level_holds_where_it_takes_a_rush_order(level):
    usual = offer(**LOOSE, Lead_time=30, Lead_time_deviation=5, Order_cost=15)
    plant = plant_of(
        **daily_use(
            level,
            Offers=[usual, offer(Supplier="Farm", Batch_size=1, Batch_price=4, Order_cost=90)],
            Stock=[stock(700)],
            Open_orders=[open_order(15, 4000, Supplier="Mill")],
            Warehouses=[{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.001}],
        )
    )
    assert recommended(plant, search(plant)).values[SERVICE] >= level - 1e-4


def test_a_delivery_that_comes_early_expires_early():
    plant = plant_of(
        {**ROLLING, "Days": 30},
        Materials=[flour(Shelf_life=7)],
        Warehouses=[{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.001}],
        Offers=[offer(Lead_time=5, Lead_time_deviation=1)],
        Requirements=[need(20, 20)],
    )
    in_time = MODEL.evaluate(plant, ordering((20 - 7 - 5, 1))).values[SERVICE]
    assert in_time == pytest.approx(NormalDist().cdf(0.5), abs=1e-3)
    assert best_orders(plant) in ([(11, 20)], [(12, 20)])


def test_a_service_level_never_leaves_a_known_need_short():
    plant = plant_of(
        {**ROLLING, "Service level": 0.5},
        Materials=[flour(Shortage_penalty=None)],
        Offers=[offer(Order_cost=5000)],
        Requirements=[need(7, 0.5)],
    )
    assert best_orders(plant) == [(6, 20)]


def test_the_penalty_behind_a_service_level_is_told_and_capped():
    assert any(each.group == ASSUMED for each in problems_of(**daily_use(0.95)))
    for level, is_capped in ((0.95, False), (1.0, True)):
        assert is_capped == any("capped" in str(each) for each in problems_of(**daily_use(level)))


def test_the_kernels_expect_what_the_evaluator_does():
    compared = 0
    learned = (uncertain_plant(seed, learned=True) for seed in range(0, len(RULES), 7))
    for plant in (*map(uncertain_plant, range(len(RULES))), *learned, prepared(factory_book())):
        annealer = annealed(plant, plant.axes.weights(np.ones(4)))
        truth, own = MODEL.evaluate(plant, annealer.best), annealer.best_measures
        own[SERVICE] = 1 - own[SERVICE] / max(need_days(plant).sum(), 1)
        if not truth.broken_rules:
            compared += 1
            assert own[: len(plant.axes)] == pytest.approx(truth.values, rel=1e-6, abs=1e-5)
            assert own[FLOOR_COST] == pytest.approx(truth.target_cost, rel=1e-6, abs=1e-5)
    assert compared > 30


@pytest.mark.parametrize("make", [random_plant, uncertain_plant])
def test_no_shortage_is_left_that_moving_an_order_by_a_day_removes_at_less_cost(make):
    tried = 0
    for plant in map(make, range(1, 2 * len(RULES), 2)):
        schedule = annealed(plant, rebuilds=0).best
        before, cost = MODEL.evaluate(plant, schedule), plant.axes.headline
        orders, is_short = schedule.orders, before.values[SHORTAGE] > 0 and not before.broken_rules
        for row in range(len(plant.fixed.orders), len(orders) if is_short else 0):
            for day in {orders.day[row] - 1, orders.day[row] + 1} & set(range(plant.days)):
                moved = replace(orders, day=orders.day.copy())
                moved.day[row] = day
                after = MODEL.evaluate(plant, Schedule(moved, schedule.transfers))
                tried += 1
                if not after.broken_rules and after.values[SHORTAGE] < before.values[SHORTAGE]:
                    assert after.values[cost] >= before.values[cost] - 1e-6
    assert tried > 20


def test_the_front_is_spread_over_the_four_axes_and_keeps_limits_on_them():
    plant = prepared(factory_book())
    front = search(plant, steps=3)
    pick, values = np.array(recommended(plant, front).values), front.values
    assert values[:, STOCK_VALUE].min() < 0.95 * pick[STOCK_VALUE]
    assert values[:, PURCHASE_ORDERS].min() < 0.8 * pick[PURCHASE_ORDERS]
    assert 1 - values[:, SERVICE].max() < 0.8 * (1 - pick[SERVICE])

    opening = MODEL.evaluate(plant, ordering()).values[STOCK_VALUE]
    surer, leaner = (1 + values[:, SERVICE].max()) / 2, (opening + values[:, STOCK_VALUE].min()) / 2
    assert search(plant, limits=(Limit("service_level", low=surer),)).plans
    assert search(plant, limits=(Limit("stock_value", high=leaner),)).plans


def test_one_objective_is_sought_alone():
    plant = plant_of(
        {**ROLLING, "Objectives": "Purchase orders", "Avoidable shortage": False},
        Requirements=[need(2, 20), need(5, 20), need(7, 20)],
    )
    (plan,) = search(plant, WithoutMilp()).plans
    assert (plan.values[PURCHASE_ORDERS], plan.values[SHORTAGE]) == (1, 0)


@pytest.mark.parametrize(
    ("stock", "late", "is_noted"), [(5, 1, True), (5, 0, False), (0, 1, False)]
)
def test_a_safety_stock_beside_a_buffer_is_pointed_out(stock, late, is_noted):
    tables = {"Materials": [flour(Safety_stock=stock)], "Offers": [offer(Lead_time_deviation=late)]}
    found = problems_of({"Planning": "rolling"}, **tables)
    assert any("keep the Safety stock of Flour" in str(each) for each in found) == is_noted
