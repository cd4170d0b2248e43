import datetime as dt
import os
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.chart import BarChart
from openpyxl.comments import Comment

from io_excel.jobs.exports import (
    header_matches,
    holds_exports,
    plants_in,
    propose_exports,
    with_match,
    with_plant,
)
from io_excel.jobs.open import open_workbook
from io_excel.jobs.plant_draft import check_draft, new_draft, open_draft
from io_excel.jobs.plant_saving import NotInPlace, save_as_new, save_in_place
from solvers.core.book import Book
from solvers.core.edits import Cell, Edit, apply_edit
from solvers.core.plant_setup import Proposal, follow_proposal
from solvers.core.problems import Refusal
from solvers.models.replenishment.model import Replenishment
from tests.io_excel.erp_exports import write_exports

MODEL = Replenishment()
SCHEMA = MODEL.schema


def edited(draft, *cells, dropped=None):
    edit = Edit("", tuple(Cell(*cell) for cell in cells), dropped or {})
    return replace(draft, edits=(*draft.edits, edit))


def rows(book, table, *columns):
    return book.table(table)[list(columns)].values.tolist()


def test_odd_exports_become_a_workbook_that_can_be_moved_with_them(tmp_path):
    write_exports(tmp_path / "erp")
    draft = new_draft(MODEL, [tmp_path / "erp"])
    assert {each.title: each.source.table for each in draft.exports} == {
        "dump1.csv": "Materials",
        "dump2.csv": "Stock",
        "dump3.csv": "Open orders",
        "dump4.csv": "Offers",
        "dump5.csv": "Requirements",
    }
    proposed = follow_proposal(draft.book, Proposal(), check_draft(draft).proposal)
    draft = edited(replace(draft, edits=(proposed,)), ("Exchange rates", 0, "Rate", 0.9))
    with pytest.raises(Refusal, match="part of the input"):
        save_as_new(draft, tmp_path / "erp" / "dump1.csv")
    save_as_new(draft, tmp_path / "erp" / "plant.xlsx")

    opened = open_workbook((tmp_path / "erp").rename(tmp_path / "moved") / "plant.xlsx")
    book = opened.book
    assert opened.is_usable
    assert book.settings["Start date"] == dt.date.today()
    assert (book.settings["Planning"], book.settings["Currency"]) == ("rolling", "EUR")
    assert rows(book, "Warehouses", "Warehouse", "Role") == [["W1", "main"], ["W2", "support"]]
    assert rows(book, "Exchange rates", "Currency", "Rate") == [["USD", 0.9]]
    assert rows(book, "Supplier terms", "Supplier", "Currency") == [
        ["ACME", "EUR"],
        ["YANK", "USD"],
    ]
    assert rows(book, "Open orders", "Material", "Quantity") == [["A-1", 100], ["A-2", 250]]
    assert rows(book, "Offers", "Unit price", "Lead time")[0] == [1.5, 2]
    assert open_draft(opened.path).book.settings["Start date"] == "today"


def test_an_older_copy_and_a_file_that_is_no_table_are_not_used(tmp_path):
    write_exports(tmp_path, copy="ITM;Whse;Qty on hand\nA-1;W1;4\nA-2;W1;1\nA-2;W2;7\n")
    os.utime(tmp_path / "copy.csv", (0, 0))
    (tmp_path / "photo.xlsx").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(100))
    exports = propose_exports([tmp_path], SCHEMA)
    unused = {each.title: bool(each.fault) for each in exports if not each.source.table}
    assert unused == {"copy.csv": False, "photo.xlsx": True}


def test_needs_in_a_file_of_any_name_are_not_taken_for_supply(tmp_path):
    for name, is_guess in (("list.csv", True), ("requirements.csv", False)):
        (tmp_path / name).write_text("Date,Material,Quantity\n2027-03-01,A,5\n2027-03-02,A,6\n")
        (export,) = propose_exports([tmp_path / name], SCHEMA)
        assert (export.source.table, export.is_table_guessed) == ("Requirements", is_guess)


def test_of_several_plants_the_largest_is_kept_until_another_is_chosen(tmp_path):
    path = tmp_path / "stock.csv"
    path.write_text("Plant,Material,Warehouse,Quantity\n2000,A,W,1\n1000,A,W,2\n1000,B,W,3\n")
    exports = propose_exports([path], SCHEMA)
    assert plants_in(exports) == ["1000", "2000"]
    assert exports[0].source.only_where == "Plant=1000"
    assert with_plant(exports, "2000")[0].source.only_where == "Plant=2000"
    assert with_plant(exports, "")[0].source.only_where == ""


def test_a_match_moves_its_column_and_any_header_can_be_left_unused(tmp_path):
    path, table = tmp_path / "materials.csv", SCHEMA.table("Materials")
    path.write_text("Material,Safety stock,Buffer\nA,1,2\nB,3,4\n")
    (export,) = propose_exports([path], SCHEMA)

    def columns(export):
        return [match.column for match in header_matches(export, table)]

    assert header_matches(export, table)[2].samples == ("2", "4")
    assert columns(with_match(export, table, "Buffer", "Safety stock"))[1:] == ["", "Safety stock"]
    unused = with_match(export, table, "Safety stock", "")
    assert columns(unused) == ["Material", "", ""]
    draft = replace(new_draft(MODEL, []), exports=(unused,))
    assert rows(check_draft(draft).opened.book, "Materials", "Safety stock") == [[0], [0]]
    assert with_match(unused, table, "Safety stock", "Safety stock").source.columns == {}


def test_a_plant_with_no_item_master_and_no_locations_gets_both():
    offers = [{"Material": "A", "Supplier": "S", "Currency": c} for c in (None, None, "$")]
    needs = [{"Material": "B", "Unit": "kg"}]
    book = Book.from_rows(SCHEMA, {}, {"Offers": offers, "Requirements": needs})
    proposal = MODEL.plant_setup.propose(book)
    assert proposal.rows["Materials"] == [
        {"Material": "A", "Unit": None},
        {"Material": "B", "Unit": "kg"},
    ]
    assert proposal.rows["Warehouses"] == [
        {"Warehouse": "Main", "Role": "main", "Receives deliveries": True}
    ]
    assert (proposal.settings, proposal.rows["Exchange rates"]) == ({}, [{"Currency": "USD"}])


def test_a_new_proposal_leaves_what_was_typed_or_deleted():
    def proposal(home, *codes):
        return Proposal({"Currency": home}, {"Exchange rates": [{"Currency": c} for c in codes]})

    first, book = proposal("EUR", "USD", "SEK", "PLN"), Book(SCHEMA, {}, {})
    book = apply_edit(book, follow_proposal(book, Proposal(), first))
    typed = Cell("Exchange rates", 0, "Rate", 0.9), Cell("Settings", 0, "Currency", "CHF")
    book = apply_edit(book, Edit("", typed, {"Exchange rates": [2]}))
    assert follow_proposal(book, first, first) is None
    book = apply_edit(book, follow_proposal(book, first, proposal("NOK", "PLN", "GBP")))
    assert rows(book, "Exchange rates", "Currency") == [["USD"], ["GBP"]]
    assert book.settings == {"Currency": "CHF"}


@pytest.fixture
def own_workbook(tmp_path):
    """As a planner types one: with a title, a comment, and a column and a sheet of their own."""
    (tmp_path / "stock.csv").write_text("Material,Warehouse,Quantity,Free\nA,W1,5,3\n")
    workbook = openpyxl.Workbook()
    for name, lines in {
        "Settings": [("Setting", "Value"), ("Model", "Replenishment"), ("Start date", " Today")],
        "Materials": [("Material", "Shelf life (weeks)"), ("A", 10)],
        "Depots": [("Our sites",), (), ("Warehouse", "Role", "Keeper")],
        "Sources": [("Table", "File", "Asked of"), ("Stock", "stock.csv", "Jo")],
        "Notes": [("Ring ACME",)],
    }.items():
        sheet = workbook.create_sheet(name)
        for line in lines:
            sheet.append(line)
    for line in (("W0", "support", "Al"), ("W1", "main", "Bo")):
        workbook["Depots"].append(line)
    workbook["Notes"]["A1"].comment = Comment("Before noon", "Jo")
    workbook.save(tmp_path / "plant.xlsx")
    return workbook, tmp_path / "plant.xlsx"


def test_saving_changes_only_the_cells_that_were_changed(own_workbook):
    _, path = own_workbook
    draft = edited(open_draft(path), ("Settings", 0, "Days", 9.0), dropped={"Warehouses": [0]})
    rate = ("Exchange rates", 0, "Currency", "=USD"), ("Exchange rates", 0, "Rate", 0.9)
    draft = edited(draft, ("Warehouses", 0, "Capacity", 50.0), *rate)
    stock = with_match(draft.exports[0], SCHEMA.table("Stock"), "Free", "Quantity")
    save_in_place(replace(draft, exports=(stock,)))

    saved = openpyxl.load_workbook(path, data_only=True)
    assert list(saved["Settings"].values)[2:] == [("Start date", " Today"), ("Days", 9)]
    assert [row for row in saved["Depots"].values if any(row)] == [
        ("Our sites", None, None, None),
        ("Warehouse", "Role", "Keeper", "Capacity"),
        ("W1", "main", "Bo", 50),
    ]
    assert list(saved["Exchange rates"].values) == [("Currency", "Rate"), ("=USD", 0.9)]
    assert list(saved["Sources"].values)[1] == ("Stock", "stock.csv", "Jo", "Quantity=Free")
    assert saved["Notes"]["A1"].comment.text == "Before noon"
    assert sorted(each.name for each in path.parent.iterdir()) == ["plant.xlsx", "stock.csv"]


@pytest.mark.parametrize("cause", ["formulas", "charts", "meantime", "read back"])
def test_a_workbook_that_would_lose_something_stays_as_it_is(own_workbook, cause):
    workbook, path = own_workbook
    if cause == "formulas":
        workbook["Notes"]["B1"] = "=1+1"
    elif cause == "charts":
        workbook["Notes"].add_chart(BarChart())
    workbook.save(path)
    # In days, under a header that says weeks.
    draft = edited(open_draft(path), ("Materials", 0, "Shelf life", 30.0))
    if cause == "meantime":
        workbook["Notes"]["B1"] = "Done"
        workbook.save(path)
    before = path.read_bytes()
    with pytest.raises(NotInPlace, match=cause):
        save_in_place(draft)
    assert path.read_bytes() == before


def test_exports_are_told_from_workbooks(own_workbook, tmp_path):
    assert not holds_exports(own_workbook[1])
    assert holds_exports(tmp_path / "stock.csv") and holds_exports(tmp_path)
    (tmp_path / "Settings.csv").write_text("Setting,Value\nDays,3\n")
    assert not holds_exports(tmp_path)
