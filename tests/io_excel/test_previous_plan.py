"""Today's sources with the plan of an earlier export."""

import datetime as dt
import os
import shutil
import time
from dataclasses import replace

import openpyxl
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.kept_plans import keep_plan, last_plan
from io_excel.jobs.open import open_workbook
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import open_run, save_run
from io_excel.writing.input_book import write_book
from tests.toy_model import picnic, with_picnic  # noqa: F401

OFFERS = "Material,Supplier,Batch size,Batch price,Lead time\n01,Mill,20,60,2\n"
SOURCES = {
    "Materials": "Material\n01\nSalt\n",
    "Offers": OFFERS + "Salt,Mine,5,10,2\n",
    "Stock": "Material,Warehouse,Quantity\n01,Bakery,5\n",
}
PLANT = {
    "Settings": "Setting,Value\nModel,Replenishment\nStart date,2027-06-07\nDays,8\n",
    "Warehouses": "Warehouse,Role\nBakery,main\nBarn,support\n",
    "Requirements": "Date,Material,Quantity\n2027-06-14,01,45\n",
    "Orders": "Order date,Material,Supplier,Warehouse,Batches,Locked,Reference,Note\n"
    "2027-06-07,01,Mill,Bakery,1,,,\n2027-06-09,Salt,Mine,Bakery,1,,,\n"
    "2027-06-10,01,Mill,Barn,2,yes,A7,Ask Jo\n",
    "Sources": "Table,File\n" + "".join(f"{name},../{name}.csv\n" for name in SOURCES),
}


def write(folder, texts):
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    folder = tmp_path_factory.mktemp("monday")
    write(folder, SOURCES)
    write(folder / "plant", PLANT)
    opened = open_workbook(folder / "plant")
    export_plan(opened, opened.own_plan, None, (), folder / "monday.xlsx")
    return folder


@pytest.fixture
def morning(monday, tmp_path):
    """Opens the plant with sources that were just exported, of which a keyword replaces one."""
    shutil.copytree(monday, tmp_path, dirs_exist_ok=True)
    write(tmp_path, SOURCES)

    def opened(day=8, previous="monday.xlsx", allow_empty=False, **sources):
        write(tmp_path, sources)
        start = {"Start date": f"2027-06-{day:02}"}
        return open_workbook(tmp_path / "plant", start, tmp_path / previous, allow_empty)

    return opened


def told(opened, severity="warning"):
    return [str(each) for each in opened.problems if each.severity == severity]


def age(path, days):
    os.utime(path, (time.time() - days * 86400,) * 2)


def test_the_plan_is_carried_over_with_its_marks_and_notes(morning, tmp_path):
    (tmp_path / "plant" / "Orders.csv").write_text(PLANT["Orders"].replace("Mine", "Mill"))
    opened = morning(Materials="Material\n0001\nSalt\n")
    columns = ["Material", "Supplier", "Locked", "Reference"]
    rows = [["Salt", "Mine", False, None], ["0001", "Mill", True, "A7"]]
    assert opened.book.table("Orders")[columns].to_numpy().tolist() == rows
    assert opened.book.extras["Orders"]["Note"].tolist() == [None, "Ask Jo"]
    (warning,) = told(opened)
    assert warning.startswith("[monday.xlsx]Orders!A2: 20 of 0001 from Mill was planned for 7 June")

    save_run(SavedRun(opened), tmp_path / "run.stockfront")
    assert open_run(tmp_path / "run.stockfront").opened.own_plan.values == opened.own_plan.values


def test_rows_that_no_longer_fit_are_adapted_or_left_out_at_their_cells(morning, tmp_path):
    write(tmp_path / "plant", {"Warehouses": "Warehouse,Role\nBakery,main\n"})
    (tmp_path / "plant" / "Orders.csv").unlink()
    opened = morning(7, Materials="Material\n01\n", Offers=OFFERS.replace("20,60", "30,99"))
    places = [each.partition(":")[0] for each in told(opened)]
    assert places == [f"[monday.xlsx]Orders!{cell}" for cell in ("E4", "B3", "D2", "D4")]
    orders = opened.own_plan.decisions.orders
    assert (orders.batches.tolist(), orders.warehouse.tolist()) == ([1, 2], [0, 0])


def test_an_edit_in_the_export_is_told_of_at_its_cell(morning, tmp_path):
    workbook = openpyxl.load_workbook(tmp_path / "monday.xlsx")
    cell = next(cells[3] for cells in workbook["Orders"].columns if cells[0].value == "Quantity")
    cell.value = 45
    workbook.save(tmp_path / "monday.xlsx")
    opened = morning()
    assert told(opened)[-1].startswith(f"[monday.xlsx]Orders!{cell.coordinate}: Quantity is 45")
    assert opened.own_plan.decisions.orders.batches.tolist() == [1, 2]


def test_a_file_that_is_no_plan_of_this_plant_is_named(morning, tmp_path):
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "monday.xlsx").read_bytes()[:999])
    write_book(picnic(), tmp_path / "picnic.xlsx", "")
    for name in ("gone.xlsx", "cut.xlsx", "picnic.xlsx"):
        (error,) = told(morning(previous=name), "error")
        assert error.startswith(f"The last plan cannot be taken from {name}")
    assert "starts on 7 June 2027, after this one" in told(morning(6))[0]

    (tmp_path / "plant" / "Orders.csv").unlink()
    write(tmp_path / "plant", {"Requirements": PLANT["Requirements"].replace(",01,", ",Oil,")})
    stock = SOURCES["Stock"].replace("01", "Oil")
    opened = morning(Materials="Material\nOil\n", Offers=OFFERS.replace("01", "Oil"), Stock=stock)
    assert opened.own_plan is None and "another plant" in told(opened)[0]


def test_a_stale_source_is_named_also_in_a_second_plan_of_the_day(morning, tmp_path):
    age(tmp_path / "Stock.csv", 0.01)
    assert told(morning(7)) == []
    first = replace(morning(), read_at=dt.datetime.now() + dt.timedelta(hours=1))
    assert told(first)[0].startswith("Stock.csv is older than the last plan")
    export_plan(first, first.own_plan, None, (), tmp_path / "tuesday.xlsx")
    assert told(morning(8, "tuesday.xlsx")) == told(first)[:1]
    assert told(morning(9, "tuesday.xlsx"))[0].startswith("Materials.csv, Offers.csv and Stock.csv")


def test_a_source_that_has_lost_its_rows_is_refused_unless_that_is_allowed(morning):
    (error,) = told(morning(Stock="Material,Warehouse,Quantity\n"), "error")
    assert "Stock.csv has no rows, and Stock had 1 row" in error
    assert morning(allow_empty=True).is_usable


def test_a_kept_plan_replaces_only_itself(tmp_path):
    plant, own = tmp_path / "plant (1).xlsx", tmp_path / "own.xlsx"
    assert last_plan(plant, own) is None

    def keep(earlier):
        return keep_plan(plant, lambda path: path.write_text("plan"), earlier)

    first = keep(keep(None))
    assert first.path == tmp_path / "plant (1) plans" / f"plant (1) {dt.date.today()}.xlsx"
    age(first.path, -1)  # The planner has saved it.
    second = keep(first)
    assert second.path.name.endswith(" (2).xlsx") and last_plan(plant) == second.path
    own.touch()
    for days, last in ((1, second.path), (-2, own)):
        age(own, days)
        assert last_plan(plant, own) == last
