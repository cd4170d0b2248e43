"""A plan that breaks a rule is listed with its row, and the linear model refuses it too."""

from dataclasses import replace

import pytest

from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from tests.solvers.replenishment.plants import (
    day,
    flour,
    offer,
    order,
    plant_of,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.test_formulation import linear_costs


def ordering(second, **tables):
    """Row 0 is sound, and row 1 is the one under test."""
    return {"Orders": [order(1, 2, "Barn"), second], "Warehouses": with_barn(), **tables}


def trucking(second, **tables):
    stocked = {"Stock": [stock(50, "Barn")], "Warehouses": with_barn()}
    return {"Transfers": [transfer(0, 10), second], **stocked, **tables}


def closed(on, site=None):
    return [{"Date": day(on), "Site": site}]


BARN = order(2, 2, "Barn")
BOTH = with_barn({"Receives deliveries": True})
FARM = [offer(), offer(Supplier="Farm", Approved=False)]
BREACHES = [
    ("Approved", "not approved", ordering(order(2, 2, "Barn", Supplier="Farm"), Offers=FARM)),
    ("Valid from", "8 June", ordering(order(0, 2, "Barn"), Offers=[offer(Valid_from=day(1))])),
    ("Valid until", "8 June", ordering(BARN, Offers=[offer(Valid_until=day(1))])),
    ("Minimum batches", "is 2", ordering(order(2, 1, "Barn"), Offers=[offer(Minimum_batches=2)])),
    ("Maximum batches", "is 2", ordering(order(2, 3, "Barn"), Offers=[offer(Maximum_batches=2)])),
    ("Receives deliveries", "Bakery", ordering(order(2, 2))),
    (
        "Store in",
        "Bakery",
        ordering(order(2, 2), Warehouses=BOTH, Materials=[flour(Store_in="Barn")]),
    ),
    ("Space limit", "limit is 60", ordering(BARN, Warehouses=with_barn(Capacity=50))),
    ("Space limit", "100", ordering(order(1, 3, "Barn"), Warehouses=with_barn(Capacity=50))),
    ("Closed day", "supplier", ordering(BARN, Closed_days=closed(2, "Mill"))),
    ("Closed day", "working", ordering(order(5, 2, "Barn"), settings={"Working days": "Mon-Fri"})),
    ("Closed day", "Barn is closed", trucking(transfer(2, 10), Closed_days=closed(2, "Barn"))),
    ("Closed day", "Bakery is closed", trucking(transfer(2, 10), Closed_days=closed(2, "Bakery"))),
    ("Stock available", "5 more", trucking(transfer(2, 45))),
    (
        "Stock available",
        "10 more",
        trucking(transfer(2, 10), Stock=[stock(50, "Barn", Expiry_date=day(1))]),
    ),
    (
        "Stock available",
        "10 more",
        trucking(transfer(2, 50), Orders=[order(0, 1, "Barn")], Materials=[flour(Release_days=2)]),
    ),
    ("Transfer multiple", "10", trucking(transfer(2, 15), Materials=[flour(Transfer_multiple=10)])),
    (
        "Most trucks a day",
        "3 trucks",
        trucking(
            transfer(2, 21),
            Warehouses=with_barn(Most_trucks_a_day=2),
            settings={"Truck capacity": 10},
        ),
    ),
    ("Space limit", "Bakery", trucking(transfer(2, 30), Warehouses=with_barn({"Capacity": 20}))),
]


def breaches(plant, schedule):
    broken = evaluate(plant, schedule).broken_rules
    assert (linear_costs(plant, schedule) is None) == bool(broken)
    return broken


@pytest.mark.parametrize(("rule", "words", "tables"), BREACHES, ids=[case[0] for case in BREACHES])
def test_a_breach_is_listed_with_its_row(rule, words, tables):
    plant = plant_of(**tables)
    (breach,) = breaches(plant, plant.current)
    table = "Transfers" if "Transfers" in tables else "Orders"
    assert (breach.rule, breach.table, breach.row) == (rule, table, 1)
    assert words in breach.message


@pytest.mark.parametrize(
    "tables",
    [
        {
            "Offers": [offer(Minimum_batches=2)],
            "Warehouses": BOTH,
            "Orders": [order(2, 1), order(2, 1, "Barn")],
        },
        trucking(transfer(2, 45), settings={"Ship ahead of stock": True}),
        trucking(
            transfer(2, 37), Stock=[stock(47, "Barn")], Materials=[flour(Transfer_multiple=10)]
        ),
        trucking(transfer(2, 10), Warehouses=with_barn(Capacity=5)),
        ordering(BARN, Warehouses=with_barn(Capacity=80), settings={"Overflow allowance": 0}),
    ],
    ids=["shared minimum", "ship ahead", "all there is", "full anyway", "exactly full"],
)
def test_what_only_looks_like_a_breach_is_not_listed(tables):
    plant = plant_of(**tables)
    assert breaches(plant, plant.current) == ()


def test_a_locked_row_that_is_left_out_or_changed_is_listed():
    tables = trucking(transfer(2, 10, Locked=True))
    plant = plant_of(**tables, Orders=[order(1, 2, "Barn"), order(2, 2, "Barn", Locked=True)])
    resized = replace(plant.current.orders, batches=plant.current.orders.batches - 1)
    listed = breaches(plant, Schedule(resized, Transfers.of()))
    assert [(each.rule, each.table, each.row) for each in listed] == [
        ("Locked", "Orders", 1),
        ("Locked", "Transfers", 1),
    ]


def test_a_row_added_inside_the_frozen_days_is_listed():
    plant = plant_of({"Frozen days": 2}, **trucking(transfer(2, 10)))
    orders = Orders.of([0, 0], [1, 2], [1, 1], [1, 1], row=[5, 6])
    added = Schedule(orders, Transfers.of([0], [1], [1], [5], row=[7]))
    listed = breaches(plant, plant.current + added)
    assert [(each.rule, each.row) for each in listed] == [("Frozen days", 5), ("Frozen days", 7)]
