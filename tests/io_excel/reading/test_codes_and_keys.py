"""References between tables and rows that share a key, also for a model made up here."""

import pickle

import pytest

from io_excel.jobs.open import open_workbook
from solvers.core.problem_groups import group_problems
from solvers.core.schema import Column, Grid, Kind, Schema, Table
from solvers.models.replenishment.schema.workbook import SCHEMA
from tests.io_excel.reading.books import brewery, june, save, stock, with_settings

SHOP = Column("Shop", Kind.CODE, "", required=True)
SHOPS = Schema(
    "Shops",
    (),
    (
        Table("Shops", "", (SHOP,), required=True, key=("Shop",)),
        Table(
            "Demand",
            "",
            (
                Column("Shop", Kind.CODE, "", refers_to=(("Shops", "Shop"),)),
                Column("Period", Kind.WHOLE, "", minimum=1),
                Column("Quantity", Kind.NUMBER, "", required=True),
            ),
            key=("Shop", "Period"),
            grid=Grid("Period", "Quantity"),
        ),
    ),
)


@pytest.fixture
def demand(read):
    def with_demand(*rows, header=("Shop", "Period", "Quantity")):
        sheets = {"Shops": [["Shop"], ["North"], ["South"]], "Demand": [header, *rows]}
        return read(sheets, schemas=(SCHEMA, SHOPS))

    return with_demand


def test_the_master_sheet_gives_the_spelling(read):
    def padded(book):
        book["Materials"]["A3"] = 42
        book["Materials"]["A3"].number_format = "00000"

    rows = [[42, "na", 1], ["042", "CELLAR\u00a0", 1], [" ACAI", "NA", 1]]
    reading = read(brewery(Stock=stock() + rows), padded)
    assert reading.column("Stock", "Material") == ["00042", "00042", "Açaí"]
    assert reading.column("Stock", "Warehouse") == ["NA", "Cellar", "NA"]


def test_a_list_of_codes(read):
    sheets = brewery()
    sheets["Materials"][0].append("Store in")
    sheets["Materials"][1].append("na;cellar ,")
    assert read(sheets).column("Materials", "Store in") == ["NA, Cellar", None, None]
    sheets["Materials"][1][-1] = "NA, Celar"
    assert 'Did you mean "Cellar"?' in read(sheets).error()


def test_a_code_that_excel_has_changed_is_refused(read):
    rows = [[june(1), "NA", 1], [1.2345678901234568e17, "NA", 1]]
    errors = read(brewery(Stock=stock() + rows)).errors
    assert ["Excel may have changed" in error for error in errors] == [True, True]


def test_repeats_of_an_unknown_code_are_grouped(read):
    reading = read(brewery(Stock=stock("few") + [["Molt", "NA", 1]] * 212))
    assert 'Did you mean "Malt"?' in reading.errors[1]
    groups = group_problems(reading.problems)
    assert [group.title for group in groups] == [
        'Stock!C2: quantity is "few". Enter a plain number.',
        "Unknown material in 212 rows of Stock",
    ]
    assert groups[1].problems[-1].place.cell == "A214"


def test_skipped_rows_are_counted_and_take_their_faults_and_dependants_along(read):
    sheets = with_settings(
        ["Unknown materials", "skip"],
        Stock=[*stock(), ["Glue", "Attic", "#N/A"], ["Malt", "NA", 5]],
        Recipes=[["Product", "Material", "Quantity"], ["Box", "Glue", 1], ["Ale", "Malt", 1]],
        Production=[["Date", "Product"], [june(8), "Box"], [june(8), "Ale"]],
    )
    reading = read(sheets)
    assert reading.column("Stock", "Quantity") == [5]
    assert reading.column("Production", "Product") == ["Ale"]
    assert [w.partition(" whose")[0] for w in reading.left_out] == [
        "Stock!A2: 1 row",
        "Recipes!B2: 1 row",
        "Production!B2: 1 row",
    ]
    assert pickle.loads(pickle.dumps(reading.book)).place("Stock", 0, "Quantity").cell == "C3"


def test_a_missing_master_is_one_error_and_not_one_for_each_row(read):
    assert "no sheet Materials" in read(brewery(Materials=None)).error()


def test_rows_of_one_key_must_agree(read):
    sheets = brewery()
    sheets["Materials"].append(["MALT", "KG", "1250,5"])
    assert read(sheets).column("Materials", "Material") == ["Malt", "0042", "Açaí"]
    sheets["Materials"][-1][2] = 7
    assert read(sheets).error().startswith("Materials!C5: rows 2 and 5 ")


def test_the_models_own_errors_come_with_those_of_cells(tmp_path):
    sheets = brewery(Stock=stock(1, "lots"))
    sheets["Warehouses"][2][1] = "main"
    opened = open_workbook(save(tmp_path / "book.xlsx", sheets))
    assert [p.place.sheet for p in opened.problems if p.severity == "error"] == [
        "Stock",
        "Warehouses",
    ]
    assert not opened.is_usable and len(opened.book.frames["Stock"]) == 2


def test_the_sheets_tell_the_model(demand, read):
    assert demand(["North", 1, 5]).book.schema is SHOPS
    assert read(brewery(Settings=None), schemas=(SHOPS, SCHEMA)).book.schema is SCHEMA
    assert "which model" in read({"Sheet1": [["a", 1]]}).error()
    assert read(brewery(Settings=[["Model", "Replenish"]])).error().startswith("Settings!B1: ")


def test_periods_across_the_top(demand):
    reading = demand(["north", 5, None, 7], header=["Shop", 1, "P2", "Period 3"])
    assert reading.tables()[1]["Demand"] == {
        "Shop": ["North", "North"],
        "Period": [1, 3],
        "Quantity": [5, 7],
    }


def test_last_years_column_makes_no_grid(demand):
    reading = demand(["North", 5, 4, 3], header=["Shop", "Quantity", 2026, 2025])
    assert reading.column("Demand", "Quantity") == [5]


def test_equally_specific_rows_must_agree_unless_a_more_specific_one_wins(demand):
    rows = [["North", None, 5], [None, 2, 6], [None, None, 1]]
    assert "rows 2 and 3 both hold for Shop North and Period 2" in demand(*rows).error()
    assert demand(*rows, ["North", 2, 9]).column("Demand", "Quantity") == [5, 6, 1, 9]
