import pytest

from solvers.models.supply_plan.simulation import Simulation
from tests.solvers.supply_plan.chains import MILL, PLAN, mill, with_row


def test_a_plan_that_was_costed_by_hand():
    opened = mill(PLAN)
    costs = {n: p.sum() for n, p in Simulation(opened.data, opened.data.current).costs().items()}
    assert costs == pytest.approx(
        {
            "Materials": 200,
            "Making": 300,
            "Batches": 40,
            "Holding": 10 * 0.1 + 30 * 0.5,
            "Trips": 7 * 5,
            "Distance": (200 * 10 + 100 * 20 + 110 * 30) * 0.01,
            "Unmet demand": 10 * 20,
            "Expansions": 0,
            "Recovery": 7,
        }
    )
    assert opened.own_plan.values == pytest.approx((871, 2 * (50 + 7.3), 50 / 60))
    assert opened.own_plan.evaluation.broken_rules == ()


@pytest.mark.parametrize(("trips", "cost"), [("leg", 871), ("lane", 876)])
def test_two_lanes_of_one_leg_share_a_trip_only_when_trips_count_per_leg(trips, cost):
    second_farm = {
        **with_row(MILL, "Sites", None, ("Croft", "supplier")),
        **with_row(MILL, "Lanes", None, ("Croft", "Mill", 10)),
        **with_row(MILL, "Site items", None, ("Croft", "Wheat", None, 1)),
    }
    split = with_row(PLAN, "Shipments", 3, (2, "Farm", "Mill", "Cart", "Wheat", 20))
    split = with_row(split, "Shipments", None, (2, "Croft", "Mill", "Cart", "Wheat", 10))
    assert mill(PLAN, second_farm, split, trips=trips).own_plan.values[0] == cost


def data(name, index, *row):
    return with_row(MILL, name, index, row)


def plan(name, index, *row):
    return with_row(PLAN, name, index, row)


BREACHES = [
    (data("Site items", 0, "Farm", "Wheat", 150), "Supplier capacity", "170 of Wheat", 0),
    (data("Disruptions", None, "Farm", 2, 0.05), "Supplier capacity", "it can sell 15.", 3),
    (data("Site items", 1, "Mill", "Flour", 79), "Plant capacity", "it can make 79.", 0),
    (plan("Batches", 0, 1, "Mill", "Flour", 3, 80), "Batches per period", "runs 3 batches", 0),
    (plan("Batches", 1, 2, "Mill", "Flour", 1, 20), "Batch size", "its batches hold 10.", 1),
    (plan("Batches", 1, 2, "Mill", "Flour", 2, 19), "All that is made is shipped", "ships 20", 4),
    (
        plan("Shipments", 3, 2, "Farm", "Mill", "Cart", "Wheat", 25),
        *("Stock below zero", "needs 40 of Wheat in period 2; it has 35.", None),
    ),
    (data("Site items", 3, "Store", "Flour", 25, 0, 0, 10), "Storage capacity", "holds 30", 1),
    (data("Disruptions", None, "Store", 2, 0.9), "Disrupted warehouse", "can handle 27.", 5),
    (data("Demand", None, "Town", "Flour", 2, 45), "Demand", "it wants 45.", 5),
    (data("Items", 1, "Flour", "product", 20, 0.9), "Minimum coverage", "must get 54", 5),
    ({"Lanes": MILL["Lanes"][:2]}, "Lane", "no such lane", 2),
    (plan("Expansions used", None, 1, "Mill", 2), "Expansion", "not level 1", 0),
    (plan("Expansions used", None, 2, "Mill", 1), "Expansion", "disrupted site cannot", 0),
    (plan("Expansions used", None, 1, "Store", 2), "Expansion", "no such level", 0),
    (plan("Expansions used", None, 1, "Store", 9), "Expansion", "no such level", 0),
]


@pytest.mark.parametrize(("change", "rule", "words", "row"), BREACHES)
def test_each_broken_rule_is_named_with_its_row(change, rule, words, row):
    broken = mill(PLAN, change).own_plan.evaluation.broken_rules
    assert {each.rule for each in broken} == {rule}
    assert words in broken[0].message and broken[0].row == row


def test_levels_enlarge_batches_and_storage():
    larger = {
        "Batches": [(1, "Mill", "Flour", 2, 100)],
        "Shipments": [
            (1, "Farm", "Mill", "Cart", "Wheat", 200),
            (1, "Mill", "Store", "Cart", "Flour", 100),
            (1, "Store", "Town", "Cart", "Flour", 70),
            (2, "Store", "Town", "Cart", "Flour", 40),
        ],
        "Demand": [("Town", "Flour", None, 70)],
    }
    broken = mill(larger).own_plan.evaluation.broken_rules
    assert [each.rule for each in broken] == ["Batch size", "Storage capacity"]
    hired = {"Expansions used": [(1, "Mill", 1), (1, "Store", 1)]}
    assert mill(larger, hired).own_plan.evaluation.broken_rules == ()
