"""Columns that change what a line counts for, and columns that cannot."""

import pytest

from io_excel.reading.durations import duration_days
from tests.io_excel.reading.books import june
from tests.io_excel.reading.test_erp_meanings import orders, read, source  # noqa: F401

# ruff: noqa: F811


def needs(headers, *lines):
    return [["Material", "Date", *headers], *(["Malt", june(9), *line] for line in lines)]


@pytest.mark.parametrize(
    ("headers", "lines", "counted", "warning"),
    [
        (["Quantity", "To Consume"], [[2, 9]], [9], None),
        (["Quantity", "Demand", "Source Location"], [[2, 9, "Cellar"]], [9], None),
        (["Quantity", "Required qty"], [[2, 9]], [2], '"Required qty" could be it too'),
        (["Planned qty", "Required qty"], [[2, 9]], [9], '"Planned qty" could be it too'),
        (["Quantity", "Required qty"], [[9, 9]], [9], None),
        (["Quantity", "Amount"], [[2, 9]], [2], None),
        (["Bedarfsmenge", "Differenzmenge"], [[9, 4]], [4], None),
        (["Qty", "D/C"], [[2, "H"], [9, "S"]], [2], 'with "S" under "D/C", left out'),
        (["Qty", "BwA"], [[2, 261], [9, 531]], [2], 'with "531" under "BwA", left out'),
        (["Qty", "Tila"], [[2, "Open"], [9, "Closed"]], [2, 9], '"Tila" count in full'),
        (["Qty", "Status"], [[2, "Available"], [9, "Waiting Availability"]], [2, 9], None),
    ],
)
def test_what_a_need_counts_for(read, headers, lines, counted, warning):
    reading = read(Requirements=needs(headers, *lines))
    assert reading.column("Requirements", "Quantity") == counted
    assert [warning in each for each in reading.warnings] == [True] * bool(warning)


def test_a_mapping_settles_two_headers(source):
    reading = source("Requirements", needs(["Qty", "To Consume"], [2, 9]), "Quantity=Qty")
    assert (reading.column("Requirements", "Quantity"), reading.warnings) == ([2], [])


@pytest.mark.parametrize(
    ("header", "lines", "counted", "warnings"),
    [
        ("D", [[2, "L"], [9, None]], [9], 1),
        ("D", [[2, "X"], [9, None]], [2, 9], 1),
        ("Type", [[2, "Item"], [1, "G/L Account"], [0, None], [9, None]], [2, 9], 0),
        ("Type", [[2, "Rush"], [9, "Resource"]], [2, 9], 0),
        ("Currency", [[2, "USD"], [9, "CHF"]], [2, 9], 0),
        ("Preiseinheit", [[2, 100]], [2], 0),
        ("Noch zu liefern (Menge)", [[9, 4]], [4], 0),
        ("On hold", [[2, "FALSE"]], [2], 0),
        ("On hold", [[2, "FALSE"], [9, "TRUE"]], [2, 9], 1),
        ("Active", [[2, "FALSE"]], [2], 1),
    ],
)
def test_what_an_open_order_counts_for(read, header, lines, counted, warnings):
    reading = read(Open_orders=orders(["Qty", header], *lines))
    assert (reading.column("Open orders", "Quantity"), len(reading.warnings)) == (counted, warnings)


def test_a_later_confirmed_date_counts(read):
    reading = read(Open_orders=orders(["Qty", "Promised date"], [1, june(20)], [1, june(3)], [1]))
    assert [date.day for date in reading.column("Open orders", "Arrival date")] == [20, 9, 9]
    assert ["in 1 row, this date is later" in each for each in reading.warnings] == [True]


@pytest.mark.parametrize(("currency", "warnings"), [("eur", 0), ("USD", 1)])
def test_only_a_foreign_currency_beside_money_is_warned_of(read, currency, warnings):
    settings = [["Setting", "Value"], ["Start date", june(1)], ["Currency", "EUR"]]
    materials = [["Material", "Unit cost", "Currency"], ["Malt", 2, currency], ["42"], ["Açaí"]]
    assert len(read(Settings=settings, Materials=materials).warnings) == warnings


def test_offers_need_no_lead_time_where_materials_has_one(read):
    materials = [["Material", "Lead Time Calculation"], ["Malt", "1M"], ["42"], ["Açaí"]]
    bare = [["Material", "Vendor", "Unit price"], ["Malt", "Barn", 2]]
    for offers in (bare, [[*bare[0], "Lead time"], bare[1]]):
        reading = read(Materials=materials, Offers=offers)
        assert (reading.errors, reading.column("Materials", "Lead time")[0]) == ([], 30)
        assert "lead time" in read(Offers=offers).error().lower()


def test_a_lead_time_that_sources_leaves_unread_comes_from_materials(source):
    materials = [["Material", "Lead time"], ["Malt", 7], ["42"], ["Açaí"]]
    export = [["Material", "Vendor", "Unit price", "Lead Time in days"], ["Malt", "Barn", 2, 0]]
    reading = source("Offers", export, 'Lead time=""', Materials=materials)
    assert (reading.errors, reading.book.has_column("Offers", "Lead time")) == ([], False)


def test_date_formulas():
    days = {"2W+3D": 17, "<1M-2D>": 28, "1Y": 365, "2m": None, "45M": None, "CM+1D": None}
    assert {text: duration_days(text) for text in days} == days
