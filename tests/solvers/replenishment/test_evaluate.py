"""The evaluator against plans worked out by hand. See `book_of` for the plant that they vary."""

import pickle

import pytest

from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.simulate import simulate
from tests.solvers.replenishment.plants import (
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    plant_of,
    stock,
    transfer,
    with_barn,
)

NAMES = ("order", "holding", "transport", "shortage", "overflow", "buffer")


def costs(settings=None, **tables):
    """The costs that are not zero, of a plan that breaks no rule."""
    plant = plant_of(settings, **tables)
    evaluation = evaluate(plant, plant.current or Schedule.empty())
    assert evaluation.broken_rules == ()
    in_a_worker = pickle.loads(pickle.dumps(plant))
    assert evaluate(in_a_worker, plant.current or Schedule.empty()) == evaluation
    assert evaluation.values[6] == pytest.approx(sum(evaluation.values[:6]))
    return {name: cost for name, cost in zip(NAMES, evaluation.values, strict=False) if cost}


def test_doing_nothing_leaves_a_backlog_to_the_last_day():
    assert costs() == {"shortage": 45 * 4 * 50}


def test_what_arrives_on_a_day_can_be_used_on_that_day():
    assert costs(Orders=[order(3, 3)]) == {"order": 180, "holding": 15 * 4 * 0.5}


def test_a_late_delivery_fills_the_backlog_first():
    expected = {"order": 180, "holding": 15 * 2 * 0.5, "shortage": 45 * 2 * 50}
    assert costs(Orders=[order(5, 3)]) == expected


def test_an_order_that_comes_after_the_last_day_is_still_paid_for():
    assert costs(Orders=[order(7, 1)]) == {"order": 60, "shortage": 9000}


def test_all_six_costs_of_one_plan():
    # Barn: 0, 60, 60, 30, 30, 15, 15, 15. Bakery: 0, 0, 0, 30, -15, 0, 0, 0. A unit takes 2.
    assert costs(
        {"Truck capacity": 50},
        Materials=[flour(Space_per_unit=2, Safety_stock=20)],
        Warehouses=with_barn(Capacity=100, Overflow_cost=3),
        Orders=[order(0, 3, "Barn")],
        Transfers=[transfer(3, 30), transfer(5, 15)],
    ) == {
        "order": 180,
        "holding": 225 * 2 * 0.1 + 30 * 2 * 0.5,
        "transport": (2 + 1) * 25,
        "shortage": 15 * 50,
        "overflow": 20 * 2 * 3,
        "buffer": (20 + 5 * 3) * 0.02 * 50,
    }


@pytest.mark.parametrize(
    ("capacity", "quantity", "trucks"),
    [(None, 900, 1), (45, 45, 1), (45, 45.00001, 1), (45, 45.001, 2), (45, 135, 3)],
)
def test_trucks_are_rounded_up_but_for_a_trace(capacity, quantity, trucks):
    tables = {"Stock": [stock(900, "Barn")], "Transfers": [transfer(4, quantity)]}
    found = costs({"Truck capacity": capacity}, Warehouses=with_barn(), **tables)
    assert found["transport"] == 25 * trucks


def test_a_backlog_frees_no_space():
    materials, sugar = [flour(), flour(Material="Sugar")], stock(10, Material="Sugar")
    assert costs(Materials=materials, Stock=[sugar])["holding"] == 10 * 8 * 0.5


def test_shipping_ahead_is_charged_to_the_buffer():
    assert costs(
        {"Ship ahead of stock": True},
        Warehouses=with_barn(Shortage_factor=0.2),
        Orders=[order(5, 3, "Barn")],
        Transfers=[transfer(4, 45)],
    ) == {"order": 180, "holding": 15 * 2 * 0.1, "transport": 25, "buffer": 45 * 2 * 50 * 0.2}


def test_order_cost_is_paid_once_for_an_offer_and_date():
    orders = [order(3, 1), order(3, 1, "Barn"), order(3, 1), order(2, 1)]
    warehouses = with_barn({"Receives deliveries": True})
    found = costs(Offers=[offer(Order_cost=7)], Warehouses=warehouses, Orders=orders)
    assert found["order"] == 4 * 60 + 2 * 7


def test_safety_days_cover_the_following_days():
    assert costs({"Safety days": 2}, Orders=[order(2, 3)])["buffer"] == 45 * 1 * 0.02 * 50


def test_a_delivery_awaiting_release_takes_space_and_is_no_safety_stock():
    materials = [flour(Release_days=2, Safety_stock=10)]
    assert costs(Materials=materials, Orders=[order(2, 3)]) == {
        "order": 180,
        "holding": (60 * 2 + 15 * 3) * 0.5,
        "shortage": 45 * 50,
        "buffer": 10 * 5 * 0.02 * 50,
    }


def test_blocked_stock_takes_space_and_is_never_used():
    assert costs(Stock=[stock(50, Status="blocked")]) == {"holding": 200, "shortage": 9000}


def test_a_delivery_due_on_a_closed_day_comes_on_the_next_open_one():
    tables = {"Requirements": [need(5, 40)], "Orders": [order(4, 1)]}
    found = costs({"Working days": "Mon-Fri"}, Open_orders=[open_order(6, 20)], **tables)
    assert found == {"order": 60, "shortage": 40 * 2 * 50}


@pytest.mark.parametrize(
    ("expiry", "expected"),
    [(4, {"holding": 50 * 4 * 0.5}), (3, {"holding": 50 * 3 * 0.5, "shortage": 9000})],
)
def test_a_lot_can_be_used_on_its_expiry_date_and_is_gone_by_the_close(expiry, expected):
    assert costs(Stock=[stock(50, Expiry_date=day(expiry))]) == expected


def test_trucks_and_production_take_the_earliest_expiry_first():
    lots = [stock(30, "Barn", Expiry_date=day(6)), stock(30, "Barn", Expiry_date=day(2))]
    plant = plant_of(
        Warehouses=with_barn(),
        Stock=[*lots, stock(9)],
        Requirements=[need(1, 5), need(4, 12)],
        Transfers=[transfer(1, 40)],
    )
    bakery, barn = simulate(plant, plant.current).usable[0].tolist()
    assert bakery == [9, 44, 19, 19, 7, 7, 7, 7]
    assert barn == [60, 20, 20, 20, 20, 20, 0, 0]


def test_the_sum_of_fractions_leaves_no_shortage():
    needs = [need(0, 0.1), need(0, 0.2)]
    assert costs(Requirements=needs, Stock=[stock(0.3)]) == {}
