"""Forecast, Supplier terms and the columns of purchasing, also beside older sheets like them."""

import datetime as dt

import pytest

from io_excel.reading.name_index import NameIndex
from io_excel.reading.periods import named_period
from solvers.models.replenishment.schema.workbook import SCHEMA
from tests.io_excel.reading.books import brewery, june, needs

WORKING = "Lead time (working days)"
MARCH = dt.datetime(2027, 3, 1)


@pytest.mark.parametrize(
    ("texts", "period"),
    [
        ("W09.2027|2027-W09|KW 9/2027|cw9-27|Week 9 2027|2027W09", (MARCH, "week")),
        ("Mar 2027|März 2027|march-2027|2027 Mar|M 03.2027|2027-M03", (MARCH, "month")),
        ("W53.2026", (dt.datetime(2026, 12, 28), "week")),
        ("W53.2027|09.2027|2027-03|Mar 27|W09|W927|Total 2027|M13.2027", None),
    ],
)
def test_labels_of_weeks_and_months(texts, period):
    assert {named_period(text) for text in texts.split("|")} == {period}


def test_a_forecast_grid_takes_its_periods_from_its_headers(read):
    grid = [
        ["Material", june(8), "KW 24/2027", "Jul 2027"],
        ["Malt", 1, 2, 3],
        ["42", None, "-", 4],
    ]
    reading = read(brewery(Forecast=grid))
    assert reading.column("Forecast", "Period") == [None, "week", "month", "month"]
    assert reading.column("Forecast", "Date")[1:3] == [june(14), dt.datetime(2027, 7, 1)]
    assert (reading.book.place("Forecast", 3, "Date").cell, reading.warnings) == ("D1", [])
    grid[0][2] = "KW 54/2027"
    assert read(brewery(Forecast=grid)).error().startswith('Forecast!C1: "KW 54/2027" is not a')


def test_a_week_as_the_date_must_agree_with_period(read):
    rows = [["2027-W24", "Malt", 1, period] for period in (None, "Weekly", "month")]
    error = read(brewery(Forecast=[["Date", "Material", "Quantity", "Period"], *rows])).error()
    assert error.startswith('Forecast!A4: date is the week "2027-W24", but Period is "month"')


def test_a_lone_forecast_with_a_mistyped_header_is_asked_about(read):
    sheet = needs(june(8))
    sheet[0][2] = "Quantty"
    assert "no column Quantity" in read(brewery(Requirements=None, Forecast=sheet)).error()


def test_a_sheet_suppliers_is_told_by_its_headers(read):
    terms = [["Vendor code", "Vendor name", "Lead time"], ["barn", "Barn & Co", 3]]
    reading = read(brewery(Suppliers=terms))
    assert reading.column("Supplier terms", "Supplier") == ["Barn"]
    assert reading.column("Supplier terms", "Name") == ["Barn & Co"]
    assert [warning.partition(":")[0] for warning in reading.warnings] == ["Suppliers!C1"]

    offers = [[*row, "EUR"] for row in brewery()["Offers"]]
    offers[0][-1] = "Currency"
    assert "Supplier terms" not in read(brewery(Offers=None, Suppliers=offers)).book.frames
    assert "Offers is taken from" in read(brewery(Suppliers=offers)).warnings[0]


def test_supplier_terms_need_only_one_more_column(read):
    reading = read(brewery(Supplier_terms=[["Supplier name", "Freight"], ["Barn", 7]]))
    assert reading.column("Supplier terms", "Supplier") == ["Barn"]


def test_the_planners_own_sheets_stay_unused_with_a_warning(read, clean):
    own = {
        "Budget": [["Cost centre", "Amount"], ["Brewing", 9]],
        "Exchange rates": [["EUR", "USD"], [1, 1.1]],
        "Forecast": [["Product", "Q1", "Q2"], ["Ale", 1, 2]],
        "Supplier terms": [["Supplier", "Payment"], ["Barn", "30 days"]],
    }
    reading = read(brewery(**own, Last_week=needs(june(1))))
    assert reading.tables() == clean
    assert sorted(warning.partition(":")[0] for warning in reading.warnings) == list(own)


def test_working_days_in_any_spelling_are_never_calendar_days():
    names = NameIndex(SCHEMA.table("Offers").columns)
    for header in (
        *("Lead time (work days)", "Lead time workdays", "LeadTimeBusinessDays", "LT [WD]"),
        *("Lead time in working days", "lead_time_wd", "Delivery time (Arbeitstage)"),
    ):
        assert names.match_header(header)[1] == WORKING


@pytest.mark.parametrize("top", [[["Lead time (WD)"]], [["Lead time"], ["business days"]]])
def test_a_lead_time_in_working_days_is_read_without_a_warning(read, top):
    header, *rows = brewery()["Offers"]
    top = [header[:4] + top[0], *([None] * 4 + row for row in top[1:])]
    reading = read(brewery(Offers=top + rows))
    assert (reading.column("Offers", WORKING), reading.warnings) == ([2, 1, 3, 0], [])
    assert not reading.book.has_column("Offers", "Lead time")


def materials(header, *cells):
    codes = ("Malt", "0042", "Açaí")
    return brewery(Materials=[["Material", header], *map(list, zip(codes, cells, strict=True))])


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [
        ("Shelf life (months)", [6, 0.5, None], [180, 15, None]),
        ("Shelf life in weeks", [2, 1.5, "3 days"], [14, 10, 3]),
        ("Shelf life", ["2 years", "18 Months", 9], [730, 540, 9]),
    ],
)
def test_a_shelf_life_is_converted_to_whole_days(read, header, cells, days):
    reading = read(materials(header, *cells))
    assert (reading.column("Materials", "Shelf life"), reading.warnings) == (days, [])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Shelf life (M)", [6, 6, 12]),
        ("Shelf life (quarters)", [1, 2, 3]),
        ("Shelf life", ["short", "long", None]),
        ("Holding cost (per year)", [6, 6, 12]),
        ("Holding cost", ["20%", "20%", "25%"]),
    ],
)
def test_a_column_that_holds_something_else_stays_the_planners_own(read, header, cells):
    reading = read(materials(header, *cells))
    assert list(reading.tables()[1]["Materials"]) == ["Material"]
    assert reading.book.extras["Materials"].iloc[:, 0].tolist() == cells
    (warning,) = reading.warnings
    assert warning.startswith("Materials!B1: this column is not used")


def test_none_is_a_blank_in_a_newer_column_and_a_slip_is_an_error(read):
    reading = read(materials("Units per pallet", 40, 0, "n/a"))
    assert reading.column("Materials", "Units per pallet") == [40, None, None]
    assert len(reading.warnings) == 2
    assert read(materials("Shelf life", 40, 50, "6o")).error().startswith("Materials!B4")
