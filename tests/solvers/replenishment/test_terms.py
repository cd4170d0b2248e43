"""Suppliers' terms and what stock costs, on plants that can be worked out by hand."""

import json

import numpy as np
import pytest

from io_excel.jobs.open import open_workbook
from solvers.core.front import Status
from solvers.core.problems import Severity
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.milp.solve import least_cost
from solvers.models.replenishment.problem.axes import SHORTAGE, TOTAL
from solvers.models.replenishment.strategies.postponing import postponed
from tests.shared import shared_file
from tests.solvers.replenishment.plants import (
    MODEL,
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    plant_of,
    problems_of,
    stock,
)
from tests.solvers.replenishment.test_kernels import built
from tests.solvers.replenishment.test_search import WithoutMilp, recommended, search


def mill(**terms):
    row = {name.replace("_", " "): value for name, value in terms.items()}
    return {"Supplier_terms": [{"Supplier": "Mill", **row}]}


def span(first, last, amount):
    return {"From": day(first), "To": day(last), "Amount": amount}


def lead_time(working_days):
    return [offer(Lead_time=None, **{"Lead time (working days)": working_days})]


def two_goods(*needs):
    return {
        "Materials": [flour(), flour(Material="Sugar")],
        "Offers": [offer(), offer(Material="Sugar")],
        "Requirements": [need(needs[0], 20), need(needs[1], 20, Material="Sugar")],
    }


DOLLARS = {"Exchange_rates": [{"Currency": "usd", "Rate": 0.5}]}
SHUT = [{"Date": day(on), "Site": "Mill", "Ships": False} for on in (3, 4)]
TWICE = {"Requirements": [need(2, 20), need(5, 20)], "Offers": [offer(Order_cost=100)]}

# With no terms, 3 batches are ordered on day 3 for 180, and 15 are left for 4 nights, for 30.
CASES = {
    "a break is reached": (
        {"Offers": [offer(), offer(From_quantity=80, Batch_price=30)]},
        120 + 70,
        [3],
    ),
    "a break is too far": (
        {"Offers": [offer(), offer(From_quantity=200, Batch_price=30)]},
        210,
        [3],
    ),
    "breaks by minimum": (
        {"Offers": [offer(Minimum_quantity=60, Batch_price=50), offer()]},
        150 + 30,
        [3],
    ),
    "a locked row shares the break": (
        {
            "Offers": [offer(), offer(From_quantity=60, Batch_price=50)],
            "Orders": [order(3, 1, Locked=True)],
        },
        150 + 30,
        [3],
    ),
    "currency": (
        {
            "Offers": [offer(Currency="$", Order_cost=10)],
            **mill(Currency="USD", Freight=20),
            **DOLLARS,
        },
        90 + 5 + 10 + 30,
        [3],
    ),
    "working days": (
        {
            "settings": {"Working days": "Mon-Fri"},
            "Offers": lead_time(2),
            "Requirements": [need(7, 20)],
        },
        60,
        [3],
    ),
    "a holiday is no working day": (
        {"Offers": lead_time(2), "Closed_days": [{"Date": day(3), "Site": "Mill"}]},
        210,
        [1],
    ),
    "shutdown": ({"Closed_days": SHUT}, 210 + 60, [1]),
    "most per week": (
        {
            "settings": {"Days": 10},
            "Offers": [offer(Most_per_week=40)],
            "Requirements": [need(9, 60)],
        },
        180 + 20,
        [6, 8],
    ),
    "supplier capacity": (
        {"settings": {"Days": 10}, **two_goods(9, 9), **mill(Most_space_per_week=20)},
        120 + 20,
        [6, 8],
    ),
    "freight pulls a line forward": ({**two_goods(3, 5), **mill(Freight=40)}, 120 + 40 + 20, [2]),
    "free freight": (mill(Freight=150, Free_freight_from=240), 240 + 70, [3]),
    "two fill a minimum": ({**two_goods(3, 5), **mill(Minimum_order_value=120)}, 120 + 20, [2]),
    "containers": (mill(Container_size=50, Container_cost=25), 210 + 50, [3]),
    "a full container": (mill(Container_size=60, Container_cost=25), 210 + 25, [3]),
    "order days": (mill(Order_days="Tuesdays and Fri"), 210 + 60, [1]),
    "overlapping budgets": ({"Budget": [span(3, 7, 120), span(2, 3, 120)]}, 210 + 20, [1, 3]),
    "carrying rate": ({"settings": {"Carrying rate": 36.5}}, 210 + 60 * 0.3, [3]),
    "unit cost and holding cost": (
        {
            "settings": {"Carrying rate": 36.5},
            "Materials": [flour(Unit_cost=10, Holding_cost=0.25)],
        },
        210 + 60 * 1.25,
        [3],
    ),
    "units per pallet": ({"Materials": [flour(Units_per_pallet=5)]}, 180 + 6, [3]),
    "lasts just long enough": ({**TWICE, "Materials": [flour(Shelf_life=3)]}, 220 + 30, [1]),
    "would spoil": ({**TWICE, "Materials": [flour(Shelf_life=2)]}, 320, [1, 4]),
    "shelf life dates an open order": (
        {"Materials": [flour(Shelf_life=2)], "Open_orders": [open_order(1, 45)]},
        180 + 45 + 15,
        [3],
    ),
    "maximum stock": ({**TWICE, "Materials": [flour(Maximum_stock=19)]}, 320, [1, 4]),
    "stock past its maximum": (
        {"Materials": [flour(Maximum_stock=10)], "Stock": [stock(25)]},
        60 + 50,
        [3],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_heuristic_the_milp_and_the_bound_know_each_term(name):
    tables, total, order_days = CASES[name]
    plant = plant_of(**tables)
    best = recommended(plant, search(plant, WithoutMilp()))
    assert best.values[TOTAL] == pytest.approx(total)
    assert sorted(set(best.decisions.orders.day)) == order_days
    assert least_cost(plant).cost == pytest.approx(total)
    assert 0.7 * total < max(lower_bounds(plant)) <= total


FREE = {"Warehouses": [{"Warehouse": "Bakery", "Role": "main"}]}
TIES = {
    "no holding cost": ({**FREE, "Requirements": [need(3, 20), need(7, 20)]}, [2, 6]),
    "one fee": ({**FREE, **TWICE}, [1]),
    "a whole purchase order": ({**FREE, **two_goods(5, 7), **mill(Freight=40)}, [4]),
    "one of many lines": (
        {
            **FREE,
            **mill(Freight=40),
            "Materials": [flour(Material=name) for name in "ABCD"],
            "Offers": [offer(Material=name) for name in "ABCD"],
            "Requirements": [need(7 - (name == "B"), 20, Material=name) for name in "ABCD"],
        },
        [5],
    ),
    "a weekend": (
        {
            "settings": {"Working days": "Mon-Fri"},
            "Offers": [offer(Lead_time=3)],
            "Requirements": [need(7, 20)],
        },
        [4],
    ),
}


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("name", TIES)
def test_of_equal_plans_the_latest_wins(name, method):
    tables, order_days = TIES[name]
    plant = plant_of(**tables)
    best = recommended(plant, search(plant, method=method, steps=3))
    assert sorted(set(best.decisions.orders.day)) == order_days


def test_an_early_order_of_the_current_plan_is_not_moved_for_nothing():
    plant = plant_of(**FREE, Orders=[order(0, 3)])
    assert postponed(plant, plant.current).orders.day.tolist() == [0]


@pytest.mark.parametrize(
    ("rule", "tables", "words"),
    [
        ("Budget", {"Budget": [span(0, 3, 170)]}, "to 180, and the budget is 170"),
        ("Order days", mill(Order_days="Mon"), "on a Thursday, and its Order days are Monday"),
        ("Most per week", {"Offers": [offer(Most_per_week=50)]}, "to 60, and the most is 50"),
        ("Most space per week", mill(Most_space_per_week=59), "60 of space, and the most is 59"),
        ("Maximum stock", {"Materials": [flour(Maximum_stock=14)]}, "has 15 in stock on 11 June"),
        (
            "Minimum order value",
            {
                "settings": {"Frozen days": 4},
                **mill(Minimum_order_value=400, Currency="USD"),
                **DOLLARS,
            },
            "worth 360 USD, and the supplier's minimum is 400 USD",
        ),
    ],
)
def test_a_term_that_a_locked_order_cannot_keep_is_named(rule, tables, words):
    plant = plant_of(**tables, Orders=[order(3, 3, Locked=True)])
    (breach,) = MODEL.evaluate(plant, plant.current).broken_rules
    assert (breach.rule, breach.row) == (rule, 0) and words in breach.message
    front = search(plant)
    assert front.status is Status.INFEASIBLE and words in front.message


def test_a_locked_order_below_the_minimum_is_filled_up():
    plant = plant_of(
        **two_goods(3, 5), **mill(Minimum_order_value=120), Orders=[order(0, 1, Locked=True)]
    )
    assert search(plant, WithoutMilp()).best("total_cost") == 120 + 20 + 40


def test_a_tight_budget_is_shared_out_in_the_first_plan():
    codes = [f"M{number}" for number in range(12)]
    plant = plant_of(
        {"Days": 28},
        Materials=[flour(Material=code) for code in codes],
        Warehouses=[{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0.001}],
        Offers=[offer(Material=code, Order_cost=10) for code in codes],
        Requirements=[need(on, 20, Material=code) for code in codes for on in range(2, 28, 2)],
        Budget=[span(0, 13, 12 * 7 * 60 + 120)],
    )
    first = MODEL.evaluate(plant, built(plant))
    assert not first.broken_rules and first.values[SHORTAGE] == 0


def test_a_line_that_only_fills_a_minimum_after_the_last_day_is_an_alert():
    plant = plant_of(
        **two_goods(3, 5) | {"Offers": [offer(), offer(Material="Sugar", Lead_time=30)]},
        **mill(Minimum_order_value=120),
        Orders=[order(2, 1), order(2, 1, Material="Sugar")],
    )
    (alerts,) = (t.frame for t in MODEL.report(plant, plant.current).tables if t.name == "Alerts")
    (row,) = alerts[alerts["Alert"] == "No need in the plan"].to_dict("records")
    assert (row["Material"], row["Quantity"]) == ("Sugar", 20) and "9 July 2027" in row["Cause"]


ERROR, WARNING = Severity.ERROR, Severity.WARNING


@pytest.mark.parametrize(
    ("tables", "severity", "column", "words"),
    [
        (
            {"Offers": [offer(Minimum_batches=3, Most_per_week=50)]},
            ERROR,
            "Most per week",
            "order of 60",
        ),
        (mill(Most_space_per_week=15), WARNING, "Most space per week", "takes 20 of space"),
        (
            {**mill(Minimum_order_value=200), "Offers": [offer(Most_per_week=60)]},
            WARNING,
            "Minimum order value",
            "Most per week (Offers) allows at most 180",
        ),
        (
            {**mill(Minimum_order_value=200), "Budget": [span(0, 7, 150)]},
            WARNING,
            "Minimum order value",
            "allows at most 150",
        ),
        (
            {
                "Offers": [offer(Currency="SEK")],
                "settings": {"Currency": "EUR"},
                "Exchange_rates": [],
            },
            ERROR,
            "Currency",
            "SEK has no rate",
        ),
        (
            {"Offers": [offer(), offer(From_quantity=80, Batch_price=61)]},
            WARNING,
            "From quantity",
            "dearer",
        ),
        (
            {
                "Offers": [
                    offer(),
                    offer(From_quantity=80, Batch_size=None, Batch_price=None, Unit_price=2),
                ]
            },
            WARNING,
            "Rounding",
            "of its own",
        ),
        (mill(Order_days="often"), ERROR, "Order days", "not a list of days"),
        (
            {"settings": {"Working days": "Mon-Fri"}, **mill(Order_days="Sun")},
            ERROR,
            "Order days",
            "none",
        ),
        (mill(Container_cost=5), ERROR, "Container size", "needs the space"),
        ({"Budget": [span(3, 2, 10)]}, ERROR, "To", "before From"),
        ({"Offers": [offer(Currency="SEK")], **DOLLARS}, ERROR, "Currency", "SEK has no rate"),
        (
            {"settings": {"Currency": "EUR"}, "Offers": [offer(Currency="SEK")]},
            WARNING,
            "Currency",
            "as they stand",
        ),
        ({**mill(Currency="USD"), **DOLLARS}, WARNING, "Currency", "read in home money"),
        (
            {"Offers": [offer(), offer(From_quantity=80, Lead_time=2)]},
            ERROR,
            "Lead time",
            "price breaks",
        ),
        ({"Offers": [offer(), offer(Batch_price=50)]}, ERROR, "Supplier", "its own From quantity"),
        (
            {"Materials": [flour(Shelf_life=1, Release_days=2)]},
            ERROR,
            "Shelf life",
            "none could be used",
        ),
    ],
)
def test_a_term_that_cannot_be_met_is_named_with_its_cell(tables, severity, column, words):
    (problem,) = problems_of(**tables)
    assert (problem.severity, problem.place.column) == (severity, column)
    assert words in problem.message


def test_pack_sizes_stay_apart_and_a_repeated_break_counts_once():
    scale = [offer(), offer(From_quantity=80, Batch_price=30)]
    offers = plant_of(Offers=[*scale, offer(Batch_size=25), scale[1]]).offers
    assert offers.batch_size[offers.approved].tolist() == [20, 25]
    assert offers.batch_price(0, np.array([3, 4, 9])).tolist() == [60, 30, 30]


def test_the_cases_from_the_literature_and_the_small_ones_come_out_exactly():
    expected = json.loads(shared_file("cases/expected.json").read_text())
    for name in ("storage", "budget", "small-1", "small-2", "small-3", "small-4"):
        plant = open_workbook(shared_file(f"cases/terms-{name}.xlsx")).data
        best = expected[f"terms-{name}"]["total_cost"]["best_known"]
        front = search(plant, WithoutMilp() if "small" in name else MODEL, steps=2)
        assert front.best("total_cost") == pytest.approx(best, abs=0.005), name
