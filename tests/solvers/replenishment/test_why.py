import pytest

from tests.solvers.replenishment.plants import (
    MODEL,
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
