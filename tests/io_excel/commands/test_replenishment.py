"""The main job through the commands, where reading, the model and the export meet."""

import openpyxl
import pytest

from io_excel.jobs.open import open_workbook
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import save_run
from io_excel.jobs.solve import solve
from io_excel.jobs.sources import record_source
from io_excel.writing.input_book import write_book
from solvers.core.front import CUT_SHORT
from solvers.core.options import RunOptions
from solvers.core.sources import Source
from solvers.engines.pool import InlinePool
from tests.solvers.replenishment.plants import book_of, day, need, offer, order, transfer, with_barn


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


@pytest.mark.parametrize(
    ("value", "words"),
    [("99", "Did you mean 99%?"), ("101%", "Lower it."), ("99%", "both at least 0.99 and")],
)
def test_a_limit_on_a_share_is_at_most_the_whole(stockfront, bakery, value, words):
    """The second limit shows how the first was read, with no search."""
    limits = ("--limit", f"service_level>={value}", "--limit", "service_level<=0.5")
    result = stockfront("solve", bakery({"Planning": "rolling"}), *limits, "--json", "-")
    assert result.status == 2 and words in result.json["message"]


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


def test_the_chosen_objectives_lead_and_last_through_an_export_and_a_saved_run(
    stockfront, bakery, tmp_path
):
    chosen = ("--set", "Objectives=Shortage cost, holding_cost")
    expected = [{"key": key, "sense": "min"} for key in ("holding_cost", "shortage_cost")]
    result = stockfront("solve", bakery(), *chosen, "--steps", "1", "--out", "plan.xlsx")
    rows = [line.split("  ")[1] if line else "" for line in result.out.splitlines()[3:8]]
    assert rows == ["Holding cost", "Shortage cost", "Total cost", "", "Order cost"]
    labels = [row[0] for row in openpyxl.load_workbook("plan.xlsx")["Summary"].values if row[0]]
    assert labels[2:8] == ["Objectives", *rows[:3], "Other measures", "Order cost"]

    opened = open_workbook(tmp_path / "plan.xlsx")
    front = solve(opened, RunOptions(None, 1), InlinePool())
    save_run(SavedRun(opened, front), tmp_path / "run.stockfront")
    saved = stockfront("check", "run.stockfront", "--json").json
    assert saved["objectives"] == expected and len(saved["plans"][0]["objectives"]) == 7
    assert saved["settings"]["Objectives"] == "Shortage cost, holding_cost"


def test_a_workbook_without_the_newer_settings_has_none_of_them_in_its_json(stockfront, bakery):
    document = stockfront("check", bakery(), "--json").json
    assert not {"Objectives", "Planning", "Service level"} & set(document["settings"])
    assert "Service level" not in document["tables"]["Materials"][0]


def test_an_unknown_objective_is_refused_with_its_cell(stockfront, bakery):
    result = stockfront("check", bakery({"Objectives": "Cost"}), "--json")
    (problem,) = result.json["problems"]
    assert result.status == 2 and problem["sheet"] == "Settings"
    assert openpyxl.load_workbook("bakery.xlsx")["Settings"][problem["cell"]].value == "Cost"


def test_many_values_that_were_worked_out_take_few_lines_and_are_all_exported(stockfront, bakery):
    codes = [f"M{n}" for n in range(12)]
    book = bakery(
        {"Planning": "rolling", "Service level": 0.95},
        Materials=[{"Material": code} for code in codes],
        Offers=[offer(Material=code) for code in codes],
        Requirements=[need(4, 45, Material=code) for code in codes],
        Orders=[order(3, 3, Material=code) for code in codes],
    )
    lines = stockfront("solve", book, "--steps", "1", "--out", "plan.xlsx").err.splitlines()
    assert (
        "Note: 12 values were assumed or worked out. An export lists them under Assumptions."
        in lines
    )
    assert sum("95%" in line for line in lines) == 3
    rows = openpyxl.load_workbook("plan.xlsx")["Assumptions"].values
    assert sum(row[0] == "Assumed" and "95%" in row[-1] for row in rows) == len(codes)


def test_a_search_that_is_cut_short_says_so_wherever_its_plan_goes(stockfront, bakery, tmp_path):
    brief = "solve", bakery(), "--time-limit", "0.000001"
    assert CUT_SHORT in stockfront(*brief, "--out", "plan.xlsx").out
    assert CUT_SHORT in [row[0] for row in openpyxl.load_workbook("plan.xlsx")["Summary"].values]
    document = stockfront(*brief, "--json").json
    assert (document["cut_short"], document["message"]) == (True, CUT_SHORT)

    opened = open_workbook(tmp_path / "bakery.xlsx")
    save_run(
        SavedRun(opened, solve(opened, RunOptions(1e-6), InlinePool())), tmp_path / "run.stockfront"
    )
    assert CUT_SHORT in stockfront("check", "run.stockfront").out
