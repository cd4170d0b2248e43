"""Rolling, safety stock and the way there and back, as a planner runs them."""

import threading
from pathlib import Path

import openpyxl
import pytest

from io_excel.commands import study
from io_excel.jobs.open import open_workbook
from io_excel.jobs.study import run_study
from io_excel.writing.input_book import write_book
from solvers.core.book import Book
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.schema.workbook import SCHEMA as REPLENISHMENT
from tests.io_excel.commands.conftest import stockfront  # noqa: F401
from tests.solvers.ideal_stock.sites import START, book, location, material, opened

TANK = [location(cost=100, Full_energy=5)]
RISING = {"A": [1, 2, 3, 4, 5, 6]}


@pytest.fixture
def run(stockfront, monkeypatch):  # noqa: F811
    monkeypatch.setattr(study, "start_workers", lambda count: InlinePool())

    def command(line, source=None):
        if source is not None:
            write_book(source, Path("site.xlsx"), "")
        return stockfront(*line.split())

    return command


def test_each_date_has_its_own_front_and_target(run):
    site = book(TANK, None, RISING, Days=3)
    result = run("roll site.xlsx --dates 4 --pick shortage_risk --out r.xlsx --json -", site)
    tables = result.json["tables"]
    assert result.status == 0 and list(tables) == ["Picks", "Targets by date", "Fronts"]
    assert tables["Targets by date"] == [
        {"Material": "A", "2027-03-01": 6, "2027-03-02": 9, "2027-03-03": 12, "2027-03-04": 15}
    ]
    last = [row["Holding cost"] for row in tables["Fronts"] if row["Start date"] == "2027-03-04"]
    assert sorted(last) == [0, 4, 9, 15]
    assert {*tables, "Charts"} < set(openpyxl.load_workbook("r.xlsx").sheetnames)


def test_dates_with_no_plan_in_the_limits_or_too_little_data_are_named(run):
    limits = "--limit holding_cost<=10 --limit shortage_risk<=0"
    result = run(
        f"roll site.xlsx --dates 6 {limits} --out r.xlsx --json -", book(TANK, None, RISING, Days=3)
    )
    tables = result.json["tables"]
    assert list(tables["Targets by date"][0].values()) == ["A", 6, 9, None, None, None, 6]
    why = [row["Why"] for row in tables["Doubtful dates"]]
    assert len(why) == 4 and "inside the limits" in why[0] and "6 March 2027" in why[3]


@pytest.mark.parametrize(
    ("line", "site", "status", "words"),
    [
        ("roll site.xlsx --dates 2", book(), 2, "Nothing is required after the horizon"),
        ("roll site.xlsx --dates 11", book(Days=4), 2, "Ask for 7 dates"),
        ("roll site.xlsx --dates 0", book(Days=4), 2, "--dates"),
        ("roll site.xlsx --dates 2 --limit energy<=-1", book(Days=4), 3, "No date has a plan"),
        ("roll site.xlsx --dates 2", book(None, [material(Minimum=101)], Days=4), 3, "1 more"),
        ("solve site.xlsx", book(None, [material(Minimum=101)]), 3, "Store add up to 101"),
    ],
)
def test_what_cannot_be_done_says_why(run, line, site, status, words):
    result = run(line, site)
    assert result.status == status and words in result.err


def test_a_stopped_roll_keeps_the_dates_that_are_done():
    site, stop = opened(TANK, None, RISING, Days=3), threading.Event()
    (rolling,) = site.model.studies
    studied = run_study(
        site, rolling, {"Dates": 4}, RunOptions(), InlinePool(), stop, lambda *_: stop.set()
    )
    assert studied.stopped and len(studied.report.table("Picks").frame) == 1


def test_a_roll_that_runs_out_of_time_names_the_dates_that_it_left(run):
    line = "roll site.xlsx --dates 4 --time-limit 0.0001 --workers 1 --out r.xlsx --json -"
    tables = run(line, book(TANK, None, RISING, Days=3)).json["tables"]
    assert [row["Plans"] > 0 for row in tables["Picks"]] == [True, False, False, False]
    assert ["time ran out" in row["Why"] for row in tables["Doubtful dates"]] == [True] * 3


def test_a_roll_does_not_wait_for_workers_past_its_time_limit(monkeypatch):
    monkeypatch.setattr(InlinePool, "collect", lambda *_: [])  # They never finish loading.
    site = opened(TANK, None, RISING, Days=3)
    studied = run_study(site, site.model.studies[0], {"Dates": 3}, RunOptions(0.01), InlinePool())
    assert (studied.report.table("Picks").frame["Plans"] > 0).tolist() == [True, False, False]


def test_an_edited_export_is_scored_as_edited(run):
    run("solve site.xlsx --pick shortage_risk --out plan.xlsx", book(TANK))
    workbook = openpyxl.load_workbook("plan.xlsx")
    workbook["Stock targets"]["B2"] = 40
    workbook.save("plan.xlsx")
    result = run("check plan.xlsx --json -")
    assert result.json["objectives"] == {"energy": 2, "holding_cost": 40, "shortage_risk": 0.6}


@pytest.fixture
def handover(run):
    def command(materials, options=""):
        tables = {"Materials": materials, "Warehouses": [{"Warehouse": "Plant", "Role": "main"}]}
        plant = Book.from_rows(REPLENISHMENT, {"Start date": START, "Days": 5}, tables)
        write_book(plant, Path("plant.xlsx"), "")
        rows = [material(lead_time=3, Unit="kg"), material("007")]
        targets = [{"Material": "A", "Quantity": 50}, {"Material": "007", "Quantity": 8}]
        line = f"safety-stock site.xlsx --into plant.xlsx --out new.xlsx {options}"
        return run(line, book(None, rows, None, targets))

    return command


def test_safety_stock_goes_into_a_copy_in_its_own_codes_and_units(handover):
    materials = [
        {"Material": "Other", "Safety stock": 3},
        {"Material": "7"},
        {"Material": "a", "Unit": "g", "Safety stock": 1},
    ]
    assert handover(materials).status == 0
    copy = open_workbook(Path("new.xlsx"))
    assert copy.is_usable and copy.model.name == "Replenishment"
    assert copy.book.table("Materials")["Safety stock"].tolist() == [3, 8, 20_000]
    assert copy.book.extras["Materials"]["Buffer before"].tolist() == [3, None, 1]
    original = open_workbook(Path("plant.xlsx")).book
    assert original.table("Materials")["Safety stock"].tolist() == [3, 0, 1]


@pytest.mark.parametrize(
    ("materials", "options", "words"),
    [
        ([{"Material": "A"}], "", "lacks 1 material: 007"),
        ([{"Material": "X"}], "--unknown-materials skip", "none of these"),
        ([{"Material": "A", "Unit": "l"}], "--unknown-materials skip", "cannot convert"),
        ([{"Material": "A"}], "--out plant.xlsx", "never replaced"),
        ([{"Material": "A"}], "--into site.xlsx", "has no Safety stock"),
        ([{"Material": "A"}], "--into lost.xlsx", "lost.xlsx cannot be used"),
    ],
)
def test_safety_stock_refuses_to_guess(handover, materials, options, words):
    result = handover(materials, options)
    assert result.status == 2 and words in result.err and not Path("new.xlsx").exists()


def test_materials_that_the_other_workbook_lacks_can_be_skipped(handover):
    assert handover([{"Material": "A"}], "--unknown-materials skip").status == 0
    assert open_workbook(Path("new.xlsx")).book.table("Materials")["Safety stock"].tolist() == [20]
