"""What a buyer reads of suppliers' terms, on plans worked by hand."""

import numpy as np
import openpyxl
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.new_workbook import write_template
from io_excel.jobs.open import open_book, open_workbook
from io_excel.writing.input_book import write_book
from solvers.models.replenishment.problem.axes import ORDER, TRANSPORT
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.reference.paper import RawQuantities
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
    problems_of,
    stock,
)
from tests.solvers.replenishment.reports import figures, report_of, rows

PLACED = "Purchase orders to place"


def mill(**terms):
    return [{"Supplier": "Mill", **{name.replace("_", " "): each for name, each in terms.items()}}]


def budget(first, last, amount):
    return {"From": day(first), "To": day(last), "Amount": amount}


def abroad():
    """The mill sells in dollars, each worth half a euro. The farm has no terms."""
    terms = {"Order_cost": 10, "Freight": 40, "Free_freight_from": 250, "Minimum_order_value": 50}
    boxes = {"Container_size": 80, "Container_cost": 30}
    return book_of(
        {"Currency": "EUR"},
        Materials=[flour(), flour(Material="Salt", Unit_cost=2)],
        Offers=[
            offer(Currency="USD", Order_cost=4),
            offer(Currency="USD", From_quantity=100, Batch_price=40.25),
            offer(Material="Salt", Currency="USD"),
            offer(Material="Salt", Supplier="Farm"),
        ],
        Supplier_terms=mill(Name="=Old Mill", Currency="USD", **terms, **boxes),
        Exchange_rates=[{"Currency": "USD", "Rate": 0.5}],
        Budget=[budget(-7, 1, 200), budget(0, 30, 400)],
        Open_orders=[open_order(6, 5, Supplier="Mill")],
        Orders=[
            order(0, 5),
            order(0, 1, Material="Salt"),
            order(0, 1, Material="Salt", Supplier="Farm"),
            order(2, 1),
        ],
    )


@pytest.fixture(scope="module")
def report():
    plant = prepared(abroad())
    return MODEL.report(plant, plant.current)


def test_a_purchase_order_is_in_its_suppliers_currency(report):
    columns = ("Supplier", "Name", "Lines", "Currency", "Goods value", "Freight", "Container cost")
    assert rows(report, PLACED, *columns, "To pay") == [
        ("Farm", None, 1, "EUR", 60, 0, 0, 60),
        ("Mill", "=Old Mill", 2, "USD", 261.25, 0, 60, 321.25),
        ("Mill", "=Old Mill", 1, "USD", 60, 40, 30, 130),
    ]
    home = ("Goods in home money", "To pay in home money", "Own order cost", "Order cost of lines")
    assert rows(report, PLACED, *home, "Cost")[2] == (30, 65, 5, 2, 72)
    terms = ("Above minimum", "Short of free freight", "Containers", "Container fill")
    assert rows(report, PLACED, *terms) == [(None,) * 4, (211.25, 0, 2, 0.75), (10, 190, 1, 0.25)]


def test_a_line_shows_the_price_of_its_break(report):
    for table in ("Orders", "Orders today"):
        lines = rows(report, table, "Name", "Quantity", "Unit price", "Currency", "Goods value")
        assert ("=Old Mill", 100, 2.0125, "USD", 201.25) in lines
    assert rows(report, "Open orders to chase", "Name") == [("=Old Mill",)]


def test_the_figures_and_the_chart_add_up_to_the_costs(report):
    plant, shown = prepared(abroad()), figures(report)
    values = MODEL.evaluate(plant, plant.current).values
    assert (shown["Goods value"], shown["Cost of ordering"]) == (220.625, 14)
    assert (values[ORDER], values[TRANSPORT]) == (234.625, 65)
    assert shown["Freight and containers"] == 65
    assert report.table(PLACED).frame["Cost"].sum() == 234.625 + 65
    # 80 of flour at its lowest price, and 40 of salt at its Unit cost.
    assert shown["Last stock value"] == pytest.approx(80 * 1.00625 + 40 * 2)
    (chart,) = [each for each in report.charts if each.title == "Spend by supplier"]
    assert chart.frame.to_numpy().tolist() == [["Mill (=Old Mill)", 164.625, 65], ["Farm", 60, 0]]


def test_each_budget_shows_what_is_spent(report):
    assert rows(report, "Spend against budget", "From", "To", "Amount", "Spent", "Left") == [
        (day(0), day(1), 200, 190.625, 9.375),
        (day(0), day(7), 400, 220.625, 179.375),
    ]


def test_a_workbook_without_terms_gets_no_column_for_them():
    plain = report_of(Orders=[order(0, 1)])
    columns = ["Order date", "Supplier", "Lines", "Goods value", "Cost"]
    assert list(plain.table(PLACED).frame) == columns
    assert not {"Name", "Currency", "Goods value"} & set(plain.table("Orders").frame)


def test_lines_in_two_currencies_are_added_up_in_that_of_the_terms():
    mixed = report_of(
        {"Currency": "EUR"},
        Offers=[offer(Currency="USD"), offer(Batch_size=10)],
        Exchange_rates=[{"Currency": "USD", "Rate": 0.5}],
        Orders=[order(0, 1, Batch_size=20), order(0, 1, Batch_size=10)],
    )
    assert rows(mixed, PLACED, "Currency", "Goods value") == [("EUR", 90)]


def test_an_export_opens_again_and_counts_no_purchase_order_as_open(tmp_path):
    opened, path = open_book(abroad(), tmp_path / "book.xlsx"), tmp_path / "plan.xlsx"
    export_plan(opened, opened.own_plan, None, (), path)
    again = open_workbook(path)
    assert again.own_plan.values == opened.own_plan.values
    assert [each.message for each in again.problems] == [each.message for each in opened.problems]

    book = openpyxl.load_workbook(path)
    cells = {header.value: cell for header, cell in zip(*book["Orders"][1:2], strict=True)}
    assert (cells["Name"].value, cells["Name"].data_type) == ("=Old Mill", "s")
    assert cells["Unit price"].number_format.endswith("####")
    # Without Summary, nothing marks the sheet as a report.
    del book["Summary"], book["Open orders"]
    book.save(path)
    assert not open_workbook(path).data.lots.is_open_order.any()


def test_an_edited_unit_price_is_not_ignored_in_silence():
    assert not list(problems_of(Orders=[order(0, 3, Unit_price=3)]))
    (told,) = problems_of(Orders=[order(0, 3, Unit_price=2.5)])
    assert "not the price in Offers" in told.message


def test_a_budget_below_the_locked_rows_is_named_with_its_cell(tmp_path):
    orders = [order(0, 2, Locked=True), order(1, 1)]
    write_book(book_of(Budget=[budget(0, 6, 100)], Orders=orders), tmp_path / "book.xlsx", "")
    (told,) = open_workbook(tmp_path / "book.xlsx").problems
    assert str(told.place) == "Orders!A2"
    assert "to 120, and the budget is 100 (Budget!C2)" in told.message
    assert not list(problems_of(Budget=[budget(0, 6, 120)], Orders=orders))


def test_the_template_suggests_a_carrying_rate_and_has_the_sheets_for_terms(tmp_path):
    write_template(MODEL, tmp_path / "blank.xlsx")
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    assert {row[0]: row[1] for row in book["Settings"].values}["Carrying rate"] == 0.2
    assert {"Supplier terms", "Exchange rates", "Budget"} <= set(book.sheetnames)
    assert "Unit price" not in next(book["Orders"].values)


def test_a_purchase_that_expires_is_written_off():
    expired = report_of(Materials=[flour(Shelf_life=2)], Orders=[order(2, 3)])
    cause = "The order from Mill of 9 June 2027 passes its Shelf life before production needs it."
    assert rows(expired, "Alerts", "Alert", "From", "Quantity", "Cause") == [
        ("Write-off", day(5), 15, cause)
    ]
    assert (figures(expired)["Lots written off"], figures(expired)["Value written off"]) == (1, 45)


def test_an_order_is_not_needed_where_stock_that_expires_could_stand_in():
    spare = report_of(
        Materials=[flour(Shelf_life=3)],
        Stock=[stock(5)],
        Requirements=[need(2, 5), need(7, 5)],
        Orders=[order(0, 1), order(1, 1)],
    )
    assert rows(spare, "Orders", "Need date") == [(None,), (None,)]


@pytest.mark.parametrize(
    ("tables", "kind", "words"),
    [
        ({"Budget": [budget(0, 7, 50)]}, "Unavoidable", "in time within Budget"),
        ({"Offers": [offer(Most_per_week=40)]}, "Unavoidable", "within Most per week"),
        ({"Supplier_terms": mill(Most_space_per_week=20)}, "Unavoidable", "Most space per week"),
        (
            {"Supplier_terms": mill(Order_days="Fri")},
            "Unavoidable",
            "Order days of Mill are Friday",
        ),
        (
            {"Supplier_terms": mill(Order_days="Mon"), "Materials": [flour(Shelf_life=1)]},
            "Unavoidable",
            "past its Shelf life of 1 day",
        ),
        ({"Supplier_terms": mill(Order_days="Tue")}, "Chosen", "as early as 8 June 2027"),
        ({"Supplier_terms": mill(Minimum_order_value=900)}, "Chosen", "Minimum order value of 900"),
        ({"Materials": [flour(Maximum_stock=10)]}, "Chosen", "pass the Maximum stock of 10"),
        (
            {"Budget": [budget(0, 7, 200)], "Orders": [order(6, 3)]},
            "Chosen",
            "which has 20 of 200 left",
        ),
        (
            {"Materials": [flour(Shelf_life=1)], "Orders": [order(0, 3)]},
            "Chosen",
            "Shelf life of 1 day, stock expired on 9 June 2027",
        ),
    ],
)
def test_a_shortage_names_the_term_that_causes_it(tables, kind, words):
    causes = dict(reversed(rows(report_of(**tables), "Alerts", "Alert", "Cause")))
    assert words in causes[f"{kind} shortage"]


def test_what_a_weekly_limit_cannot_bring_is_unavoidable():
    """5 of the 45 wait from day 4 until the next week's order comes on day 8."""
    limited = report_of({"Days": 10}, Offers=[offer(Most_per_week=40)])
    assert figures(limited)["Unavoidable shortage"] == 5 * 4 * 50


def test_orders_beyond_the_horizon_keep_order_days_and_working_days():
    """The plan ends on a Monday. A need on Friday is a day's lead, but a week's wait, away."""
    beyond = "Order beyond the horizon"
    mondays = report_of(Supplier_terms=mill(Order_days="Mon"), Requirements=[need(11, 5)])
    assert rows(mondays, beyond, "Order by", "Need date") == [(day(7), day(11))]
    working = report_of(
        {"Working days": "Mon-Fri"},
        Offers=[offer(Lead_time=None) | {"Lead time (working days)": 5}],
        Requirements=[need(14, 5), need(15, 5)],
    )
    assert rows(working, beyond, "Order by", "Lead time", "Counted in") == [
        (day(7), 5, "working days")
    ]


def test_late_deliveries_that_cross_are_still_used_earliest_expiry_first():
    plant = plant_of(
        Materials=[flour(Shelf_life=3)],
        Requirements=[need(3, 20), need(6, 20)],
        Orders=[order(0, 1), order(1, 1)],
    )
    late = Deliveries.of(plant, plant.current.orders, np.array([[1, 3], [1, 3], [3, 2], [1, 2]]))
    short = simulate(plant, plant.current, deliveries=late).short[..., -1]
    assert short.ravel().tolist() == [0, 0, 0, 20]


def test_the_papers_genes_are_scored_as_the_evaluator_scores_them():
    book = abroad()
    genes = RawQuantities(plant := prepared(book.changed(tables={"Orders": []})))
    population = genes.initial_population(12, np.random.default_rng(0))
    values, violations = genes.score(population)
    scored = [MODEL.evaluate(plant, plan) for plan in genes.decisions(population)]
    assert values == pytest.approx(np.array([each.values for each in scored]))
    assert (violations > 0).tolist() == [bool(each.broken_rules) for each in scored]
