"""Cells whose meaning depends on their column, their header or the rest of the workbook."""

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from io_excel.jobs.open import open_workbook
from tests.io_excel.reading.books import (
    Reading,
    brewery,
    june,
    needs,
    rewrite,
    save,
    stock,
    with_settings,
)


def offers(header, *values):
    heads = ["Material", "Supplier", "Batch size", "Batch price", header]
    return [heads, *(["Malt", f"S{n}", 1, 1, value] for n, value in enumerate(values))]


def recipes(header, *values):
    return [["Product", "Material", "Quantity", header], *(["Ale", "Malt", 1, v] for v in values)]


def test_the_column_settles_the_decimal_mark_before_the_workbook(read):
    sheets = brewery(Stock=stock("1,234", "2,5"), Offers=offers("Lead time", "1.5"))
    assert read(sheets).column("Stock", "Quantity") == [1.234, 2.5]
    sheets["Stock"] = stock("1,234")
    assert read(sheets).column("Stock", "Quantity") == [1234]


def test_a_column_that_contradicts_itself_settles_nothing(read):
    assert read(brewery(Stock=stock("1.5", "2,5", "1,234"))).error().startswith("Stock!C4: ")


def test_the_workbook_settles_the_order_of_day_and_month(read):
    sheets = brewery(Requirements=needs("6/8/2027", "6/15/2027"))
    sheets["Settings"][2][1] = "6/7/2027"
    reading = read(sheets)
    assert reading.book.settings["Start date"] == june(7).date()
    assert reading.column("Requirements", "Date") == [june(8), june(15)]
    sheets["Requirements"] = needs("15.06.2027")
    assert read(sheets).error().startswith("Settings!B3: ")


def test_dates_that_excel_has_half_converted_get_a_warning(read):
    reading = read(brewery(Requirements=needs(june(8).replace(month=8, day=6), "15/06/2027")))
    (warning,) = reading.warnings
    assert warning.startswith("Requirements!A2: ") and "2027-06-08" in warning
    assert read(brewery(Requirements=needs(june(8), "15/06/2027"))).warnings == []


def test_serial_numbers_follow_the_date_system(read):
    def in_1904(book):
        book.epoch = CALENDAR_MAC_1904

    late = june(8).replace(hour=23)
    assert (
        read(brewery(Requirements=needs(late, 46546))).column("Requirements", "Date")
        == [june(8)] * 2
    )
    reading = read(brewery(Requirements=needs(late, 46546 - 1462)), in_1904)
    assert reading.column("Requirements", "Date") == [june(8)] * 2


def test_every_bad_cell_is_named_at_once(read):
    errors = read(brewery(Stock=stock("#REF!", "=1+1", "lots", 1e16, june(1), True, None))).errors
    found = ["#REF!", "never calculated", '"lots"', "15 digits", "date", "TRUE", "blank"]
    assert len(errors) == len(found)
    for row, (error, words) in enumerate(zip(errors, found, strict=True), 2):
        assert error.startswith(f"Stock!C{row}: quantity is") and words in error


@pytest.mark.parametrize(("stored", "quantities"), [("2", [2]), ("0", None)])
def test_a_stored_zero_of_a_formula_that_awaits_calculation_is_no_value(
    tmp_path, stored, quantities
):
    path = save(tmp_path / "book.xlsx", brewery(Stock=stock("=1+1")))
    rewrite(path, lambda xml: xml.replace("<v />", "<v/>").replace("<v/>", f"<v>{stored}</v>"))
    if quantities:
        assert Reading(path).column("Stock", "Quantity") == quantities
    else:
        assert "never calculated" in Reading(path).error()
        rewrite(path, lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
        assert Reading(path).column("Stock", "Quantity") == [0]


def test_a_dash_is_zero_of_an_amount_and_never_a_default_in_silence(read):
    production = [["Date", "Product", "Batches"], [june(8), "Ale", "-"]]
    sheets = brewery(Stock=stock("-"), Recipes=recipes("Base quantity", "-"), Production=production)
    reading = read(sheets)
    assert reading.column("Stock", "Quantity") == reading.column("Production", "Batches") == [0]
    assert reading.warnings == []
    reading = read(with_settings(["Overflow allowance", "-"], Offers=offers("Lead time", "-")))
    assert [warning.partition(":")[0] for warning in reading.warnings] == [
        "Settings!B4",
        "Offers!E2",
    ]


@pytest.mark.parametrize(
    ("header", "days"),
    [("Lead time (days)", 2), ("LEAD_TIME [weeks]", 14), ("Lead time in weeks", 14), ("LT", 2)],
)
def test_a_unit_in_the_header_is_applied(read, header, days):
    reading = read(brewery(Offers=offers(header, 2)))
    assert (reading.column("Offers", "Lead time"), reading.warnings) == ([days], [])


@pytest.mark.parametrize(
    "header",
    ["Safety stock (days)", "Safety stock ('000)", "Shortage penalty (k€)", "Penalty (per year)"],
)
def test_a_unit_that_cannot_be_applied_is_an_error(read, header):
    sheets = brewery()
    sheets["Materials"][0][2] = header
    assert read(sheets).error().startswith("Materials!C1: ")


def test_a_remark_in_a_header_gets_a_warning(read):
    sheets = brewery()
    sheets["Offers"][0][3] = "Batch price (per unit)"
    sheets["Warehouses"][0][2] = "Holding cost (€/unit/day)"
    assert [warning.partition(":")[0] for warning in read(sheets).warnings] == ["Offers!D1"]


def test_a_row_of_units_counts_as_part_of_the_header(read):
    rows = offers("Lead time", 2)
    rows.insert(1, [None, None, "kg", "€", "weeks"])
    assert read(brewery(Offers=rows)).column("Offers", "Lead time") == [14]


def test_tonnes_in_a_header_are_converted_to_the_materials_kilograms(tmp_path):
    rows = stock(2)
    rows[0][2] = "Quantity (t)"
    opened = open_workbook(save(tmp_path / "book.xlsx", brewery(Stock=rows)))
    assert opened.is_usable
    assert opened.book.frames["Stock"][["Quantity", "Unit"]].to_numpy().tolist() == [[2, "t"]]


def test_shares(read):
    def as_percent(book):
        book["Recipes"]["D2"].number_format = "0%"

    def scrap(header, *values, edit=None):
        return read(brewery(Recipes=recipes(header, *values)), edit)

    assert scrap("Scrap (%)", 5, 0.5).column("Recipes", "Scrap") == [0.05, 0.005]
    assert scrap("Scrap %", 0.05, edit=as_percent).column("Recipes", "Scrap") == [0.05]
    assert scrap("Scrap", 0.05, "5%").column("Recipes", "Scrap") == [0.05, 0.05]
    assert "0.05% or 5.00%" in scrap("Scrap %", 0.05).error()
    assert "500%" in scrap("Scrap", 5).warnings[0]


def test_settings_are_read_like_cells(read):
    reading = read(
        with_settings(["horizon (weeks)", 2], ["Truck capacty", 5], ["Frozen days", None])
    )
    assert reading.book.settings == {"Start date": june(7).date(), "Days": 14}
    assert "Truck capacity" in reading.warnings[0]
    assert reading.book.setting_place("Days").cell == "B4"
    assert "B4" in read(with_settings(["Days", 2], ["Days", 3])).error()


def test_settings_need_no_header_and_no_model(read, clean):
    assert read(brewery(Settings=[["Plan"], [None, "Start date:", june(7)]])).tables() == clean


def test_overrides(read):
    sheets = with_settings(["Days", "soon"], ["Truck capacity", 5])
    settings = read(sheets, overrides={"days": "9", "Truck capacity": ""}).tables()[0]
    assert settings == {"Start date": june(7).date(), "Days": 9}
    assert "Did you mean Days?" in read(brewery(), overrides={"Dayz": "9"}).error()
    assert "at most 1,100" in read(brewery(), overrides={"Days": "10,000,000"}).error()
