"""The main job through the commands, where reading, the model and the export meet."""

import openpyxl
import pytest

from io_excel.jobs.sources import record_source
from io_excel.writing.input_book import write_book
from solvers.core.sources import Source
from tests.solvers.replenishment.plants import book_of, day, order, transfer, with_barn


@pytest.fixture
def bakery(tmp_path):
    def save(settings=None, **tables):
        write_book(book_of(settings, **tables), tmp_path / "bakery.xlsx", "")
        return "bakery.xlsx"

    return save


def test_impossible_rows_are_named_with_their_cells(stockfront, bakery):
    book = bakery(
        {"Working days": "Mon-Fri", "Frozen days": 1},
        Warehouses=with_barn(),
        Orders=[order(2, 1, "Barn"), order(6, 1, "Barn", Locked=True)],
        Transfers=[transfer(0, 5)],
    )
    result = stockfront("solve", book, "--steps", "1", "--json", "-")
    assert result.status == 3
    assert "13 June 2027 (locked, Orders!A3)" in result.json["message"]
    assert "7 June 2027 (frozen, Transfers!A2)" in result.json["message"]


def test_an_order_has_its_reason_in_the_json_and_in_an_export_that_reads_back(stockfront, bakery):
    result = stockfront("solve", bakery(), "--steps", "1", "--json", "-", "--out", "plan.xlsx").json
    picked = result["plans"][result["picked"]]
    assert [row["Reason"] for row in picked["tables"]["Orders"]] == ["Need"]
    header, row = openpyxl.load_workbook("plan.xlsx")["Orders"].values
    assert row[header.index("Reason")] == "Need"
    again = stockfront("check", "plan.xlsx", "--json", "-").json
    assert again["objectives"] == picked["objectives"] and not again["problems"]


def test_a_large_share_is_one_warning(stockfront, bakery):
    result = stockfront("check", bakery(), "--set", "Overflow allowance=20", "--json", "-")
    (problem,) = result.json["problems"]
    assert "Enter 20%" in problem["message"]


@pytest.mark.parametrize(("truck_cost", "details"), [(25, []), (None, ["Blank in 1 of 1"])])
def test_only_a_support_warehouse_has_a_truck_cost_to_assume(
    stockfront, bakery, truck_cost, details
):
    book = bakery(Warehouses=with_barn(Truck_cost=truck_cost))
    assert stockfront("solve", book, "--steps", "1", "--out", "plan.xlsx").status == 0
    rows = openpyxl.load_workbook("plan.xlsx")["Assumptions"].values
    assert [row[4].partition(",")[0] for row in rows if row[2] == "Truck cost"] == details


def test_a_source_chosen_in_the_window_goes_into_an_export_and_the_next_day(
    stockfront, bakery, tmp_path
):
    book = bakery(Orders=[order(3, 2)])
    (tmp_path / "count.csv").write_text("Material,Warehouse,Quantity\nFlour,Bakery,7\n")
    record_source(tmp_path / book, Source("Stock", "count.csv"))
    assert stockfront("solve", book, "--steps", "1", "--out", "plan.xlsx").status == 0
    assert stockfront("advance", book, "--to", str(day(1)), "--out", "next.xlsx").status == 0
    (tmp_path / "count.csv").unlink()
    for written in ("plan.xlsx", "next.xlsx"):
        (lot,) = stockfront("check", written, "--json", "-").json["tables"]["Stock"]
        assert lot["Quantity"] == 7
