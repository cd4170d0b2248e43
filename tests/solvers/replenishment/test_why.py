import pytest

from tests.solvers.replenishment.plants import (
    MODEL,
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


def why(plant, row=0):
    reason = MODEL.explainers[0].explain(plant, plant.current, row)
    serves, instead = (table.frame for table in reason.tables)
    return reason, serves, instead.set_index("Instead")


def test_an_order_is_pegged_to_the_production_that_stock_does_not_cover():
    plant = plant_of(
        Stock=[stock(10)],
        Recipes=[{"Product": "Bread", "Material": "Flour", "Quantity": 15}],
        Production=[{"Date": need(3, 0)["Date"], "Product": "Bread", "Batches": 2}],
        Requirements=[need(1, 4), need(6, 20)],
        Orders=[order(4, 1), order(1, 2)],
    )
    reason, serves, _ = why(plant)
    assert serves[["For", "From this order"]].values.tolist() == [
        ["Bread", 24],
        ["A row of Requirements", 16],
    ]
    assert "needed on 10 June 2027: 1 day to spare" in reason.summary
    assert why(plant, 1)[1]["From this order"].tolist() == [4, 16]


def test_the_next_best_supplier_and_day_are_priced_by_hand():
    farm = offer(Supplier="Farm", Batch_size=25, Batch_price=110, Lead_time=2)
    reason, _, instead = why(plant_of(Offers=[offer(), farm], Orders=[order(3, 3, Locked=True)]))
    assert instead["Extra cost"].to_dict() == pytest.approx(
        {
            "Another supplier": 220 - 180 - 10 * 4 * 0.5,
            "Order earlier": 60 * 0.5,
            "Order later": 45 * 50 - 15 * 0.5,
            "Leave it out": 45 * 50 * 4 - 180 - 15 * 4 * 0.5,
        }
    )
    assert "Farm, would cost 20.00 more" in reason.summary
    assert not instead["Breaks"].any()


def test_a_truck_waits_for_a_later_order_and_a_broken_rule_is_named():
    plant = plant_of(
        {"Overflow allowance": 0},
        Warehouses=with_barn(Capacity=20),
        Orders=[order(2, 3, "Barn")],
        Transfers=[transfer(3, 45)],
    )
    instead = why(plant)[2]
    assert instead.loc["Order later", "Extra cost"] == pytest.approx(-45 * 0.5 - 15 * 0.1)
    assert instead["Breaks"].to_dict() == {
        "Order later": "",
        "Leave it out": "",
        "Order earlier": "Space limit",
    }


MILL = {"Supplier": "Mill", "Name": "Old Mill"}


def test_a_line_is_pulled_forward_to_share_freight():
    """On its own it would pay 40 of freight, and hold 20 for three nights less: 30."""
    plant = plant_of(
        Materials=[flour(), flour(Material="Salt")],
        Offers=[offer(), offer(Material="Salt")],
        Supplier_terms=[MILL | {"Freight": 40}],
        Requirements=[need(2, 20), need(5, 20, Material="Salt")],
        Orders=[order(1, 1), order(1, 1, Material="Salt")],
    )
    reason, _, instead = why(plant, 1)
    assert "from Mill (Old Mill)" in reason.subject
    assert (
        "It is ordered 3 days early, and joins a purchase order with 1 other line: on 11 June 2027 "
        "it would cost 10.00 more." in reason.summary
    )
    assert instead.loc["Order just in time", "Name"] == "Old Mill"
    assert "early" not in why(plant, 0)[0].summary


BREAKS = [offer(), offer(From_quantity=80, Batch_price=30)]


@pytest.mark.parametrize(
    ("tables", "batches", "words"),
    [
        # A fourth batch is held for four nights, which costs 40.
        (
            {"Offers": BREAKS},
            4,
            "reaches the price break from 80, and pays 1.50 each in place of 3.00. Ordering only "
            "60 would cost 20.00 more.",
        ),
        (
            {"Offers": BREAKS},
            3,
            "From 80 the price is 1.50 each, and ordering up to that would cost 20.00 less.",
        ),
        (
            {"Supplier_terms": [MILL | {"Freight": 120, "Free freight from": 200}]},
            4,
            "to 240.00, which reaches free freight from 200.00. Ordering only 60 would cost "
            "20.00 more.",
        ),
        (
            {"Supplier_terms": [MILL | {"Freight": 70, "Free freight from": 200}]},
            3,
            "pays 70.00 of freight, and is 20.00 short of free freight: ordering 80 would "
            "cost 30.00 more.",
        ),
        (
            {"Supplier_terms": [MILL | {"Minimum order value": 200}]},
            4,
            "Ordering only 60 would cost 100.00 less, and break the rule Minimum order value.",
        ),
        (
            {"Supplier_terms": [MILL | {"Container size": 40, "Container cost": 9}]},
            3,
            "fills 2 containers to 75%.",
        ),
        ({"Offers": [offer(Most_per_week=50)]}, 2, "which has 10 of 50 left that week."),
        ({"Budget": [{"From": day(0), "To": day(6), "Amount": 150}]}, 2, "30 of 150 left."),
        ({"Materials": [flour(Maximum_stock=20)]}, 3, "would pass the Maximum stock of 20."),
    ],
)
def test_the_term_behind_a_quantity_is_named_and_priced_by_hand(tables, batches, words):
    assert words in why(plant_of(Orders=[order(3, batches)], **tables))[0].summary


def test_order_days_explain_an_early_order():
    plant = plant_of(Supplier_terms=[MILL | {"Order days": "Tue"}], Orders=[order(1, 3)])
    assert "are Tuesday. This is the last of them that is in time." in why(plant)[0].summary


def test_a_purchase_that_expires_is_used_before_stock_that_does_not():
    plant = plant_of(
        Materials=[flour(Shelf_life=2)],
        Stock=[stock(30)],
        Requirements=[need(2, 5), need(3, 8), need(6, 30), need(9, 7)],
        Orders=[order(0, 1), order(6, 1)],
    )
    reason, serves, _ = why(plant)
    assert serves["From this order"].tolist() == [5, 8, 7]
    assert serves["For"].iloc[-1] == "Expires unused"
    assert "7 of it passes its Shelf life unused on 10 June 2027." in reason.summary
    assert why(plant, 1)[1]["From this order"].tolist() == [7, 13]
