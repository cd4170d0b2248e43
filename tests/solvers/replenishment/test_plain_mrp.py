import numpy as np
import pytest

from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.reference.mrp import plain_mrp
from tests.solvers.replenishment.plants import (
    MODEL,
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    plant_of,
    stock,
    with_barn,
)
from tests.solvers.replenishment.random_plants import random_plant, rules_of

SHOP = offer(Supplier="Shop", Batch_size=10, Batch_price=50, Lead_time=2)


def orders_of(plant):
    orders = plain_mrp(plant).orders
    suppliers = plant.offers.supplier[orders.offer]
    return sorted(zip(orders.day.tolist(), suppliers, orders.batches.tolist(), strict=True))


def transfers_of(plant):
    transfers = plain_mrp(plant).transfers
    return list(zip(transfers.day.tolist(), transfers.quantity.tolist(), strict=True))


def test_a_case_worked_by_hand():
    """Day 1 lacks 5 and nothing is in time, so the shop, the fastest, brings 10 on day 2.

    Day 3 lacks 7, which only the shop can bring. Day 6 lacks 45 - 3 - 10 = 32: two of the mill's.
    """
    plant = plant_of(
        Warehouses=with_barn(),
        Offers=[offer(Lead_time=4), SHOP],
        Stock=[stock(10)],
        Open_orders=[open_order(5, 10, "Barn")],
        Requirements=[need(1, 15), need(3, 12), need(6, 45)],
    )
    assert orders_of(plant) == [(0, "Shop", 1), (1, "Shop", 1), (2, "Mill", 2)]
    assert transfers_of(plant) == [(2, 5), (3, 12), (6, 45)]
    holding = 10 * 0.5 + (5 + 3 + 3 + 13 + 8 + 8) * 0.1
    scored = MODEL.evaluate(plant, MODEL.baselines(plant)["Plain MRP"])
    assert scored.values == pytest.approx((220, holding, 75, 250, 0, 0, 545 + holding))
    assert not scored.broken_rules


@pytest.mark.parametrize(
    ("settings", "tables", "orders"),
    [
        ({}, {}, [(3, "Mill", 3)]),
        ({}, {"Offers": [offer(Minimum_batches=5)]}, [(3, "Mill", 5)]),
        ({}, {"Offers": [offer(Maximum_batches=2)]}, [(2, "Mill", 1), (3, "Mill", 2)]),
        ({}, {"Offers": [offer(Valid_until=day(1))]}, [(1, "Mill", 3)]),
        ({}, {"Offers": [offer(Approved=False), SHOP]}, [(2, "Shop", 5)]),
        ({}, {"Materials": [flour(Release_days=2)]}, [(1, "Mill", 3)]),
        ({}, {"Stock": [stock(45, Expiry_date=day(3))]}, [(3, "Mill", 3)]),
        ({}, {"Stock": [stock(45, Expiry_date=day(4))]}, []),
        ({}, {"Orders": [order(0, 1, Locked=True)]}, [(0, "Mill", 1), (3, "Mill", 2)]),
        ({"Safety days": 2}, {}, [(1, "Mill", 3)]),
        ({"Working days": "Mon, Wed, Fri"}, {}, [(2, "Mill", 3)]),
    ],
)
def test_it_orders_as_late_as_the_rules_allow(settings, tables, orders):
    assert orders_of(plant_of(settings, **tables)) == orders


def mill(**terms):
    return [{"Supplier": "Mill", **{name.replace("_", " "): each for name, each in terms.items()}}]


BULK = offer(From_quantity=100, Batch_price=30)
WORKING = offer(Lead_time=None) | {"Lead time (working days)": 2}
SHUT = [{"Date": day(4), "Site": "Mill", "Ships": False}]


@pytest.mark.parametrize(
    ("tables", "orders"),
    [
        ({"Offers": [offer(), BULK]}, [(3, "Mill", 3)]),
        # A unit costs 3 at the mill and 2.50 on the farm, until 100 bring the mill's down to 1.50.
        ({"Offers": [offer(), BULK, offer(Supplier="Farm", Batch_price=50)]}, [(3, "Farm", 3)]),
        (
            {
                "Offers": [offer(), BULK, offer(Supplier="Farm", Batch_price=50)],
                "Requirements": [need(4, 90)],
            },
            [(3, "Mill", 5)],
        ),
        ({"Supplier_terms": mill(Order_days="Tue")}, [(1, "Mill", 3)]),
        ({"Offers": [WORKING], "Requirements": [need(7, 20)]}, [(3, "Mill", 1)]),
        ({"Closed_days": SHUT}, [(2, "Mill", 3)]),
        (
            {"Offers": [offer(Most_per_week=40)], "Requirements": [need(8, 60)]},
            [(4, "Mill", 1), (7, "Mill", 2)],
        ),
        ({"Supplier_terms": mill(Minimum_order_value=250)}, [(3, "Mill", 5)]),
        (
            {
                "Supplier_terms": mill(Minimum_order_value=100),
                "Requirements": [need(1, 20), need(3, 20), need(8, 40)],
            },
            [(0, "Mill", 2), (7, "Mill", 2)],
        ),
        (
            {
                "Supplier_terms": mill(Minimum_order_value=100),
                "Orders": [order(0, 1, Locked=True)],
                "Requirements": [],
            },
            [(0, "Mill", 1), (0, "Mill", 1)],
        ),
    ],
)
def test_it_keeps_the_suppliers_terms_and_chases_no_price(tables, orders):
    plant = plant_of({"Days": 10, "Working days": "Mon-Fri"}, **tables)
    assert orders_of(plant) == orders
    assert not MODEL.evaluate(plant, plain_mrp(plant)).broken_rules


def test_it_buys_again_each_time_that_a_purchase_expires():
    """A batch lasts two days, so most of each is lost, and all seven are needed."""
    plant = plant_of(
        {"Days": 15},
        Materials=[flour(Shelf_life=1)],
        Requirements=[need(on, 1) for on in range(1, 15)],
    )
    assert orders_of(plant) == [(on, "Mill", 1) for on in range(0, 14, 2)]
    assert MODEL.evaluate(plant, plain_mrp(plant)).values[SHORTAGE] == 0


def test_it_passes_over_an_order_that_would_expire_before_the_need():
    plant = plant_of(
        Materials=[flour(Shelf_life=1)],
        Offers=[offer(), SHOP],
        Supplier_terms=mill(Order_days="Mon"),
    )
    assert orders_of(plant) == [(2, "Shop", 5)]


def test_it_trucks_whole_drums_on_the_last_open_day():
    plant = plant_of(
        {"Working days": "Mon-Fri"},
        Materials=[flour(Transfer_multiple=25)],
        Warehouses=with_barn(),
        Stock=[stock(100, "Barn")],
        Requirements=[need(6, 30)],
    )
    assert transfers_of(plant) == [(4, 50)]
    assert MODEL.evaluate(plant, plain_mrp(plant)).values[SHORTAGE] == 0


@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_it_breaks_only_the_limits_that_it_does_not_see(seed):
    plant = random_plant(seed, rules_of(seed) - {"locked", "frozen days"})
    broken = {each.rule for each in MODEL.evaluate(plant, plain_mrp(plant)).broken_rules}
    unseen = {"Space limit", "Most trucks a day", "Budget", "Most space per week", "Maximum stock"}
    if "Most per week" in plant.tables.resources or np.isfinite(plant.tables.max_batches).any():
        unseen.add("Minimum order value")
    assert broken <= unseen
