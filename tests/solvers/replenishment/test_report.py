"""The report, on plans worked by hand."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book
from solvers.models.replenishment.problem.axes import OVERFLOW, SHORTAGE, TOTAL
from solvers.models.replenishment.problem.plan import Orders, Schedule
from solvers.models.replenishment.reference.mrp import plain_mrp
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
    prepared,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import random_book
from tests.solvers.replenishment.reports import figures, report_of, rows


def test_need_date_is_the_first_day_short_without_the_order():
    report = report_of(
        Materials=[flour(Release_days=1)],
        Requirements=[need(1, 10), need(5, 25)],
        Orders=[order(0, 1), order(1, 1), order(4, 1)],
    )
    assert rows(report, "Orders", "Arrival date", "Need date", "Slack") == [
        (day(1), day(1), -1),
        (day(2), day(5), 2),
        (day(5), None, None),
    ]


def test_do_today_is_the_first_working_day_by_supplier_and_truck():
    report = report_of(
        {"Working days": "Tue-Fri", "Truck capacity": 50},
        Materials=[flour(Transfer_multiple=20), flour(Material="Salt")],
        Warehouses=with_barn(),
        Offers=[offer(Order_cost=7), offer(Material="Salt", Supplier="Dock")],
        Stock=[stock(60, "Barn"), stock(30, "Barn", Material="Salt")],
        Orders=[
            order(1, 2, "Barn"),
            order(1, 1, "Barn", Material="Salt", Supplier="Dock"),
            order(2, 1, "Barn"),
        ],
        Transfers=[transfer(1, 60), transfer(1, 30, Material="Salt")],
    )
    assert rows(report, "Orders today", "Supplier", "Material", "Quantity", "Cost") == [
        ("Mill", "Flour", 40, 127),
        ("Dock", "Salt", 20, 60),
    ]
    assert rows(report, "Trucks today", "Truck", "Material", "Quantity") == [
        ("Barn, truck 1 of 2", "Flour", 40),
        ("Barn, truck 2 of 2", "Flour", 20),
        ("Barn, truck 2 of 2", "Salt", 30),
    ]
    assert rows(report, "Do today", "Action", "Supplier or truck", "Quantity", "To") == [
        ("Order", "Dock", 20, "Barn"),
        ("Order", "Mill", 40, "Barn"),
        ("Truck", "Barn, truck 1 of 2", 40, "Bakery"),
        ("Truck", "Barn, truck 2 of 2", 20, "Bakery"),
        ("Truck", "Barn, truck 2 of 2", 30, "Bakery"),
    ]
    assert rows(report, "Trucks", "Date", "Trucks", "Fill", "Cost") == [(day(1), 2, 0.9, 50)]


@pytest.mark.parametrize("seed", range(8))
def test_todays_trucks_carry_everything_and_none_is_overloaded(seed):
    random = np.random.default_rng(seed)
    space = dict(zip("ABCD", random.choice([0, 0.3, 1, 7], 4), strict=True))
    sent = dict(zip("ABCD", random.integers(1, 40, 4) / 2, strict=True))
    frame = (
        report_of(
            {"Truck capacity": 20},
            Materials=[
                flour(Material=m, Space_per_unit=space[m], Transfer_multiple=4) for m in space
            ],
            Warehouses=with_barn(),
            Offers=[],
            Requirements=[],
            Transfers=[transfer(0, sent[m], Material=m) for m in sent],
        )
        .table("Trucks today")
        .frame
    )
    assert frame.groupby("Material")["Quantity"].sum().to_dict() == pytest.approx(sent)
    loads = (frame["Quantity"] * frame["Material"].map(space)).groupby(frame["Truck"])
    assert loads.sum().max() <= 20 + 1e-6


def test_a_shortage_is_unavoidable_only_until_an_offer_could_come():
    report = report_of(
        Offers=[offer(Lead_time=3)], Requirements=[need(1, 10)], Orders=[order(2, 1)]
    )
    assert rows(report, "Alerts", "Alert", "From", "Until", "Quantity", "Cost") == [
        ("Unavoidable shortage", day(1), day(2), 10, 1000),
        ("Chosen shortage", day(3), day(4), 10, 1000),
    ]
    assert "before 10 June 2027" in rows(report, "Alerts", "Cause")[0][0]


@pytest.mark.parametrize(
    ("tables", "unavoidable"),
    [
        ({"Offers": [], "Warehouses": with_barn(), "Stock": [stock(40, "Barn")]}, 5 * 4),
        ({"Offers": [], "Stock": [stock(40, Expiry_date=day(3))]}, 45 * 4),
        ({"Offers": [offer(Lead_time=4, Maximum_batches=1)]}, 25 + 5),
    ],
)
def test_unavoidable_counts_trucks_expiry_and_maximums(tables, unavoidable):
    assert figures(report_of(**tables))["Unavoidable shortage"] == unavoidable * 50


def test_batches_at_risk_are_served_from_the_top_down():
    made = [(2, "Bread"), (2, "Buns"), (3, "Bread"), (6, "Bread")]
    report = report_of(
        Stock=[stock(14)],
        Recipes=[{"Product": p, "Material": "Flour", "Quantity": 10} for p in ("Bread", "Buns")],
        Production=[{"Date": day(on), "Product": product} for on, product in made],
        Requirements=[],
        Open_orders=[open_order(4, 6), open_order(5, 11)],
    )
    columns = "Date", "Product", "Missing", "Complete on", "At stake"
    assert rows(report, "Batches at risk", *columns) == [
        (day(3), "Bread", 10, day(5), 10 * 2 * 50),
        (day(6), "Bread", 9, None, 9 * 2 * 50),
        (day(2), "Buns", 6, day(4), 6 * 2 * 50),
    ]
    assert figures(report)["Batches at risk"] == 3


def test_write_offs_and_overflow_have_their_causes():
    report = report_of(
        Warehouses=with_barn({"Capacity": 10, "Overflow cost": 2}),
        Stock=[
            stock(9, "Barn", Lot="A", Expiry_date=day(2)),
            stock(8, Status="blocked", Expiry_date=day(3)),
        ],
        Requirements=[],
        Transfers=[transfer(1, 3)],
    )
    assert rows(report, "Alerts", "Alert", "From", "Warehouse", "Quantity", "Cause") == [
        ("Write-off", day(3), "Bakery", 8, "The lot expires without ever being usable."),
        ("Write-off", day(2), "Barn", 6, "Lot A expires there without being trucked."),
        ("Write-off", day(2), "Bakery", 3, "Lot A expires before production needs it."),
        (
            *("Overflow", day(1), "Bakery", 1),
            "This plan's trucks fill it. On the worst day, Flour takes the most space: 100% of it.",
        ),
    ]


def test_orders_beyond_the_horizon_are_net_of_what_the_plan_leaves():
    report = report_of(
        Offers=[offer(Lead_time=5)],
        Stock=[stock(12), stock(99, Expiry_date=day(8))],
        Open_orders=[open_order(11, 4)],
        Requirements=[need(9, 10), need(10, 10), need(12, 10), need(13, 10)],
    )
    assert rows(report, "Order beyond the horizon", "Order by", "Need date", "Quantity") == [
        (day(5), day(10), 8),
        (day(7), day(12), 6),
    ]


def test_the_ledger_by_hand():
    frame = (
        report_of(
            {"Days": 4},
            Stock=[stock(10, Expiry_date=day(0))],
            Requirements=[need(0, 4), need(1, 5)],
            Orders=[order(1, 1)],
        )
        .table("Ledger")
        .frame
    )
    assert frame.set_index("Line")[[day(n) for n in range(4)]].T.to_dict("list") == {
        "Opening stock": [10, 0, 0, 15],
        "Receipts": [0, 0, 20, 0],
        "Use": [4, 0, 5, 0],
        "Write-offs": [6, 0, 0, 0],
        "Closing stock": [0, 0, 15, 15],
        "Backlog": [0, 5, 0, 0],
    }


def test_changes_and_the_marks_of_rows_that_stay():
    kept = [order(0, 1, Locked=True), order(1, 1, Reference="P7")]
    plant = plant_of(Orders=[*kept, order(2, 2), order(3, 4), order(4, 6)])
    found = Orders.of([0] * 4, [1, 2, 5, 6], [0] * 4, [1, 3, 4, 7])
    report = MODEL.report(plant, replace(plant.fixed, orders=plant.fixed.orders + found))
    assert rows(report, "Changes", "Change", "Date before", "Date now", "Quantity now") == [
        ("New", None, day(6), 140),
        ("Dropped", day(4), None, None),
        ("Moved", day(3), day(5), 80),
        ("Resized", day(2), day(2), 60),
    ]
    marks = rows(report, "Orders", "Locked", "Reference")
    assert marks == [(True, None), (False, "P7"), *[(False, None)] * 3]


def test_the_saving_against_plain_mrp():
    """Plain MRP pays the order cost twice. One order holds 20 for two days instead. The 120 for
    the flour is not avoidable."""
    shown = figures(
        report_of(
            Offers=[offer(Order_cost=100)],
            Requirements=[need(2, 20), need(4, 20)],
            Orders=[order(1, 2)],
        )
    )
    assert (shown["Money to be paid"], shown["Penalties"]) == (240, 0)
    assert (shown["Saving against plain MRP"], shown["Share saved"]) == (80, 0.4)


@pytest.mark.parametrize("seed", range(1, 20, 2))
def test_the_report_adds_up_and_reads_back_as_the_same_plan(seed):
    book = random_book(seed)
    plant = prepared(book)
    plan = plant.current or (plain_mrp(plant) if seed % 4 == 1 else Schedule.empty())
    report, values = MODEL.report(plant, plan), MODEL.evaluate(plant, plan).values
    shown = figures(report)
    assert shown["Money to be paid"] + shown["Penalties"] == pytest.approx(values[TOTAL])
    alerts = report.table("Alerts").frame
    cost = alerts.groupby("Alert")["Cost"].sum()
    assert cost.filter(like="shortage").sum() == pytest.approx(values[SHORTAGE])
    assert cost.get("Overflow", 0) == pytest.approx(values[OVERFLOW])
    mrp_shortage = MODEL.evaluate(plant, plain_mrp(plant)).values[SHORTAGE]
    assert (
        plant.tables.ship_ahead
        or plant.current
        or shown["Unavoidable shortage"] <= mrp_shortage + 1e-6
    )

    ledger = report.table("Ledger").frame.set_index(["Line", "Material"]).loc
    flow = ledger["Opening stock"] + ledger["Receipts"] - ledger["Use"] - ledger["Write-offs"]
    assert flow.to_numpy() == pytest.approx(ledger["Closing stock"].to_numpy())

    sheets = {name: report.table(name).frame for name in ("Orders", "Transfers")}
    again = prepared(book.changed(tables=sheets))
    assert MODEL.evaluate(again, again.current).values == pytest.approx(values)


def test_charts_name_only_columns_that_they_have():
    book = book_of(Warehouses=with_barn(Capacity=99), Materials=[flour(Safety_stock=5)])
    plant = prepared(book)
    charts = {chart.title: chart for chart in MODEL.report(plant, plain_mrp(plant)).charts}
    assert list(charts) == [
        "Stock",
        "Warehouse fill",
        "How full",
        "Trucks by day",
        "Spend by supplier",
        "On the way",
    ]
    for chart in charts.values():
        assert {chart.x, *chart.series, *chart.guides} <= set(chart.frame)
    assert charts["Stock"].frame["Usable stock"].tolist() == [0, 20, 20, 20, 15, 15, 15, 15]
    assert charts["Spend by supplier"].frame.to_numpy().tolist() == [["Mill", 180]]
    assert charts["On the way"].frame["What"].tolist() == ["Flour from Mill"] * 2


def test_the_heat_map_is_exported_with_a_colour_scale(tmp_path):
    book = book_of(
        Warehouses=with_barn(Capacity=80), Stock=[stock(20, "Barn")], Transfers=[transfer(1, 20)]
    )
    opened = open_book(book, tmp_path / "book.xlsx")
    export_plan(opened, opened.own_plan, None, (), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["How full"]
    assert [cell.value for cell in sheet[2][:3]] == ["Barn", 0.25, 0]
    assert [rule.type for each in sheet.conditional_formatting for rule in each.rules] == [
        "colorScale"
    ]


@pytest.mark.parametrize(
    ("unit", "there", "capacity", "loads"),
    [
        ("PC", 20, 99, [11]),
        ("Boxes", 10.9, 99, [10]),
        ("PC", 20, 5.5, [6, 5]),
        ("kg", 20, 99, [10.4]),
    ],
)
def test_trucks_take_whole_pieces_and_no_more_than_are_there(unit, there, capacity, loads):
    report = report_of(
        {"Truck capacity": capacity},
        Materials=[flour(Unit=unit)],
        Warehouses=with_barn(),
        Stock=[stock(there, "Barn")],
        Transfers=[transfer(0, 10.4)],
    )
    assert report.table("Trucks today").frame["Quantity"].tolist() == loads
    assert ("whole ones" in report.table("Trucks today").help) == (unit != "kg")
