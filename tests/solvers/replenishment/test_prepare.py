"""Data as an ERP system has it, and the warnings about data that is surely wrong."""

import numpy as np
import pytest

from solvers.models.replenishment.prepare.calendar import working_week
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import NEVER
from tests.solvers.replenishment.plants import (
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    plant_of,
    problems_of,
    stock,
    with_barn,
)
from tests.solvers.replenishment.random_plants import random_plant, random_rolling_plant

IN_KG = [flour(Unit="kg")]


def by_unit(**more):
    return offer(Batch_size=None, Batch_price=None, **more)


@pytest.mark.parametrize(
    ("terms", "batch"),
    [
        ({"Unit_price": 3}, (1, 3, 1)),
        ({"Unit_price": 300, "Price_per": 100, "Rounding": 25}, (25, 75, 1)),
        ({"Unit_price": 3, "Rounding": 25, "Minimum_quantity": 60}, (25, 75, 3)),
        ({"Unit_price": 3, "Rounding": 0.1, "Minimum_quantity": 1.1}, (0.1, 0.3, 11)),
        ({"Unit_price": 3, "Minimum_quantity": 2, "Minimum_batches": 5}, (1, 3, 5)),
        ({"Unit_price": 900, "Unit": "t", "Rounding": 0.5, "Minimum_quantity": 2}, (500, 450, 4)),
    ],
)
def test_unit_prices_become_batches(terms, batch):
    plant = plant_of(Materials=IN_KG, Offers=[by_unit(**terms)])
    offers = plant.offers
    found = offers.batch_size[0], offers.break_price[0, 0], plant.tables.min_batches[0]
    assert found == pytest.approx(batch)


def test_an_offer_that_is_not_approved_is_never_ordered_and_sets_no_penalty():
    offers = [offer(), offer(Supplier="Farm", Batch_price=20, Approved=False)]
    plant = plant_of(Materials=[{"Material": "Flour"}], Offers=offers)
    assert plant.tables.can_order.any(axis=1).tolist() == [True, False]
    assert plant.tables.shortage_penalty[0] == 30


def test_rows_of_one_offer_may_follow_each_other():
    offers = [offer(Valid_until=day(2)), offer(Batch_price=70, Valid_from=day(3))]
    plant = plant_of(Offers=offers, Orders=[order(2, 1), order(3, 1)])
    assert plant.current.orders.offer.tolist() == [0, 1]


def test_stock_status_decides_the_release():
    lots = plant_of(
        Materials=[flour(Release_days=3)],
        Stock=[
            stock(1),
            stock(1, Status="quarantine"),
            stock(1, Status="quarantine", Available_from=day(5)),
            stock(1, Status="quarantine", Available_from=day(-5)),
            stock(1, Status="blocked", Available_from=day(1)),
        ],
    ).lots
    assert lots.release.tolist() == [0, 3, 5, 0, NEVER]


def test_open_orders_come_less_what_was_received_and_on_open_days():
    lots = plant_of(
        {"Working days": "Mon-Fri"},
        Materials=[flour(Unit="kg", Release_days=1)],
        Open_orders=[
            open_order(5, 2, Received=0.5, Unit="t"),
            open_order(-3, 10),
            open_order(1, 4, Received=6),
        ],
    ).lots
    assert lots.quantity.tolist() == [1500, 10, 0]
    assert (lots.arrival.tolist(), lots.release.tolist()) == ([7, 0, 1], [8, 1, 2])


def test_closed_days_by_site():
    closed = [(1, None), (2, "Mill"), (3, "Barn"), (4, "Bakery")]
    plant = plant_of(
        {"Working days": "Mon-Fri"},
        Warehouses=with_barn(),
        Closed_days=[{"Date": day(on), "Site": site} for on, site in closed],
    )
    assert plant.tables.can_order[0].nonzero()[0].tolist() == [0, 3, 4, 7]
    assert plant.tables.can_truck[1].nonzero()[0].tolist() == [0, 2, 7]
    orders = Orders.of([0] * 4, [0, 2, 3, 3], [1, 1, 1, 0], [1] * 4)
    assert timing.arrivals(plant, orders).tolist() == [2, 4, 4, 7]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", "1111100"),
        ("Weekdays", "1111100"),
        ("monday to saturday", "1111110"),
        ("Mon, Wed, Fri", "1010100"),
        ("Sun – Thu", "1111001"),
    ],
)
def test_working_days_are_read(text, days):
    assert working_week(text) == [mark == "1" for mark in days]


def test_safety_days_add_the_following_days_inside_the_horizon():
    plant = plant_of(
        {"Safety days": 5},
        Materials=[flour(Safety_stock=1, Safety_days=2)],
        Requirements=[need(4, 45), need(8, 99)],
    )
    assert plant.tables.safety_stock[0].tolist() == [1, 1, 46, 46, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("settings", "tables", "column"),
    [
        ({"Working days": "Mon-Fry"}, {}, "Working days"),
        ({}, {"Offers": [offer(Unit_price=9)]}, "Unit price"),
        ({}, {"Offers": [offer(Rounding=5)]}, "Rounding"),
        ({}, {"Offers": [offer(Minimum_batches=3, Maximum_batches=2)]}, "Maximum batches"),
        ({}, {"Offers": [offer(Valid_from=day(2), Valid_until=day(1))]}, "Valid until"),
        ({}, {"Offers": [offer(), offer(Batch_price=70)]}, "Supplier"),
        ({}, {"Offers": [offer(), offer(Batch_size=9)], "Orders": [order(0, 1)]}, "Batch size"),
        ({}, {"Orders": [order(0, 1, Quantity=30)]}, "Quantity"),
        ({}, {"Orders": [order(0, 1, Arrival_date=day(3))]}, "Arrival date"),
    ],
)
def test_errors_name_their_cell(settings, tables, column):
    errors = [p for p in problems_of(settings, **tables) if p.severity == "error"]
    assert [error.place.column for error in errors] == [column]


SELLERS = [offer(), offer(Supplier="Farm"), offer(Supplier="Shop", Batch_price=60_000)]


@pytest.mark.parametrize(
    ("settings", "tables", "place"),
    [
        ({}, {"Offers": []}, ("Materials", 0, "Material")),
        ({}, {"Offers": [offer(Approved=False)]}, ("Materials", 0, "Material")),
        ({}, {"Offers": [offer(Valid_until=day(-1))]}, ("Materials", 0, "Material")),
        ({}, {"Offers": SELLERS}, ("Offers", 2, "Batch price")),
        ({}, {"Offers": [offer(Batch_price=0)]}, ("Offers", 0, "Batch price")),
        ({}, {"Offers": [offer(Lead_time=8)]}, ("Offers", 0, "Lead time")),
        ({}, {"Materials": [flour(Shortage_penalty=0.1)]}, ("Materials", 0, "Shortage penalty")),
        ({}, {"Stock": [stock(5, Status="quarantine")]}, ("Stock", 0, "Status")),
        ({}, {"Stock": [stock(5, Expiry_date=day(-1))]}, ("Stock", 0, "Expiry date")),
        ({}, {"Open_orders": [open_order(-1, 5)]}, ("Open orders", 0, "Arrival date")),
        ({}, {"Open_orders": [open_order(1, 5, Received=6)]}, ("Open orders", 0, "Received")),
        (
            {},
            {"Open_orders": [open_order(1, 5, Reference="P")] * 2},
            ("Open orders", 1, "Reference"),
        ),
        ({}, {"Requirements": [need(4, 5)] * 9 + [need(5, 5000)]}, ("Requirements", 9, "Quantity")),
        (
            {},
            {
                "Offers": [offer(Minimum_batches=50)],
                "Warehouses": with_barn({"Capacity": 9}, Capacity=9),
            },
            ("Materials", 0, "Space per unit"),
        ),
        ({"Frozen days": 8}, {}, ("Settings", None, "Frozen days")),
        (
            {"Truck capacity": 999_999_999},
            {"Warehouses": with_barn()},
            ("Settings", None, "Truck capacity"),
        ),
        (
            {},
            {"Recipes": [{"Product": "Bun", "Material": "Flour", "Quantity": 2, "Scrap": 1}]},
            ("Recipes", 0, "Scrap"),
        ),
    ],
)
def test_what_is_surely_wrong_gets_one_warning(settings, tables, place):
    (problem,) = problems_of(settings, **tables)
    assert problem.severity == "warning"
    assert (problem.place.table, problem.place.row, problem.place.column) == place


def test_what_is_in_order_gets_none():
    done = open_order(-9, 5, Received=5, Expiry_date=day(-1))
    assert problems_of(Offers=[], Stock=[stock(45)], Open_orders=[done]) == []


def test_a_large_truck_is_in_order_where_no_load_rides_for_nothing():
    assert problems_of({"Truck capacity": 24_000}, Warehouses=with_barn()) == []
    assert problems_of({"Truck capacity": 999_999_999}) == []


def test_a_price_of_0_says_what_it_does_to_the_default_penalty():
    (problem,) = problems_of(Materials=[{"Material": "Flour"}], Offers=[offer(Batch_price=0)])
    assert "Shortage penalty of 0" in problem.message


def test_one_warning_counts_the_rows_after_the_last_day():
    problem, note = problems_of(
        Requirements=[need(4, 45), need(8, 5), need(9, 5)],
        Recipes=[{"Product": "Bun", "Material": "Flour", "Quantity": 2}],
        Production=[{"Date": day(8), "Product": "Bun"}],
    )
    assert (problem.severity, problem.place.row) == ("warning", 1)
    assert "2 rows of Requirements and 1 row of Production" in problem.message
    assert note.suggestion.value == "rolling"


@pytest.mark.parametrize(
    ("least", "own", "is_told"),
    [(50, {}, True), (20, {}, False), (50, {"Minimum_batches": 1}, False)],
)
def test_a_minimum_in_materials_is_noted_where_it_raises_an_offer(least, own, is_told):
    problems = problems_of(Materials=[flour(Minimum_order_quantity=least)], Offers=[offer(**own)])
    assert any("For Flour from Mill that is now 60" in str(x) for x in problems) == is_told


@pytest.mark.parametrize("make", [random_plant, random_rolling_plant])
def test_no_order_reaches_production_before_a_materials_first_reach_and_one_does_then(make):
    for plant in map(make, range(25)):
        every = np.arange(len(plant.offers.material))
        soonest = timing.reach_table(plant, every).min(axis=(1, 2), initial=NEVER)
        assert timing.first_reach_by_offer(plant).tolist() == soonest.tolist()
        expected = np.minimum(plant.least_by_material(soonest, every >= 0), NEVER)
        assert timing.first_reach(plant).tolist() == expected.tolist()
