"""The one list of what calls for action."""

import openpyxl
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book, open_workbook
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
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
from tests.solvers.replenishment.reports import rows


def troubled():
    """Salt is short at a small penalty, two lots of oil expire, and flour is overdue."""
    return book_of(
        Materials=[
            flour(),
            flour(Material="Salt", Shortage_penalty=0.1),
            flour(Material="Oil", Unit_cost=4),
        ],
        Offers=[offer(), offer(Material="Salt", Lead_time=3)],
        Requirements=[need(0, 20), need(2, 20, Material="Salt")],
        Stock=[stock(size, Material="Oil", Expiry_date=day(5)) for size in (2, 50)],
        Open_orders=[open_order(-2, 20, Supplier="Mill", Reference="PO 7")],
        Orders=[order(0, 1, Material="Salt")],
    )


def test_only_the_next_weeks_changes_are_listed():
    plant = plant_of({"Days": 10}, Orders=[order(0, 3), order(1, 1), order(6, 2), order(7, 9)])
    report = MODEL.report(plant, plant.current.before(1))
    assert rows(report, "Changes", "Value") == [(120,), (60,), (540,)]
    assert rows(report, "Attention", "Matter", "Date") == [
        ("Dropped order", day(n)) for n in (6, 1)
    ]


def test_only_its_rows_about_planned_orders_stand_for_those():
    needs = [need(0, 20), need(3, 20)]
    late = [open_order(-2, 20, Supplier="Mill")]
    plant = plant_of(Requirements=needs, Open_orders=late, Orders=[order(0, 1)])
    plan = Schedule(Orders.of([0, 0], [0, 1], [0, 0], [2, 3]), Transfers.of())
    table = MODEL.report(plant, plan).table("Attention")
    found = table.stands_for.find(
        dict(table.frame.items()), MODEL.plan_tables(plant, plan)["Orders"]
    )
    lines = dict(zip(table.frame["Matter"], found, strict=True))
    assert lines == {
        "Chase": [],
        "Resized order": [0],
        "New order": [1],
    }


def test_its_quantities_have_no_noise_from_subtraction():
    plant = plant_of(Requirements=[need(0, 130.3)], Stock=[stock(100)], Orders=[order(0, 1)])
    assert MODEL.report(plant, plant.current).table("Attention").frame["Quantity"][0] == 10.3


def test_it_is_ranked_by_money_and_folds_small_matters_but_no_shortage(tmp_path):
    opened = open_book(troubled(), "bakery.xlsx")
    report = MODEL.report(opened.data, opened.own_plan.decisions)
    assert rows(report, "Attention", "Matter", "Material", "At stake") == [
        ("Chase", "Flour", 20 * 50),
        ("Write-off", "Oil", 50 * 4),
        ("Unavoidable shortage", "Salt", 20 * 0.1),
        ("Write-off", "Oil", 2 * 4),
    ]
    assert report.table("Attention").folded == 1
    assert rows(report, "Attention", "Details")[0][0].startswith("PO 7: It is 2 days overdue.")
    assert rows(report, "Alerts", "At stake") == [(200,), (8,), (2,)]

    export_plan(opened, opened.own_plan, None, (), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx", read_only=True)["Attention"]
    assert [row[-1] for row in sheet.values] == ["Too small to act on", None, None, None, "yes"]
    assert not any("Attention" in str(x) for x in open_workbook(tmp_path / "plan.xlsx").problems)


@pytest.mark.parametrize(
    ("in_barn", "begins", "ends"),
    [(45, "It is in a support", "truck it in time."), (5, "Only 5 of it is", "the rest in time.")],
)
def test_a_missing_truck_is_blamed_only_for_what_it_could_have_brought(in_barn, begins, ends):
    plant = plant_of(Warehouses=with_barn(), Stock=[stock(in_barn, "Barn")])
    ((details,),) = rows(MODEL.report(plant, Schedule.empty()), "Attention", "Details")
    assert details.startswith(begins) and details.endswith(ends)
