from dataclasses import replace

import pytest

from io_excel.jobs.exports import lacking_values, propose_exports, with_constant, with_match
from io_excel.jobs.plant_draft import check_draft, new_draft
from solvers.core.book import Book
from solvers.core.edits import Cell, Edit, apply_edit
from solvers.core.plant_setup import Proposal, follow_proposal
from solvers.models.replenishment.model import Replenishment

MODEL = Replenishment()
SCHEMA = MODEL.schema
RECEIVES = "Receives deliveries"
DAY = "2031-05-06"


def write(folder, texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder]


def proposal(*ordered_to, listed=()):
    tables = {
        "Warehouses": list(listed),
        "Stock": [{"Material": "A", "Warehouse": code} for code in "HHHY"],
        "Open orders": [{"Material": "A", "Warehouse": code} for code in ordered_to],
    }
    book = Book.from_rows(SCHEMA, {}, tables)
    found = MODEL.plant_setup.propose(book)
    return book, replace(found, rows={"Warehouses": found.rows["Warehouses"]})


def receiving(book):
    return book.table("Warehouses")[RECEIVES].tolist()


def test_deliveries_follow_the_open_orders_until_the_planner_decides():
    (book, first), (_, second), (_, third) = proposal(), proposal("Y"), proposal("H")
    book = apply_edit(book, follow_proposal(book, Proposal(), first))
    assert receiving(book) == [True, False]
    book = apply_edit(book, follow_proposal(book, first, second))
    assert receiving(book) == [False, True]
    book = apply_edit(book, Edit("", (Cell("Warehouses", 0, RECEIVES, True),)))
    book = apply_edit(book, follow_proposal(book, second, third))
    assert receiving(book) == [True, False]


def test_a_second_location_does_not_take_the_deliveries_from_a_workbooks_only_one():
    main, yard = {"Warehouse": "H", "Role": "main"}, {"Warehouse": "Y", "Role": "support"}
    book, found = proposal("H", listed=[main])
    assert receiving(apply_edit(book, follow_proposal(book, Proposal(), found))) == [True, False]
    book, found = proposal("H", listed=[main, yard])
    assert follow_proposal(book, Proposal(), found) is None


def test_lists_with_like_columns_are_told_apart_whatever_their_names(tmp_path):
    texts = {
        "a": "Status,Item No.,Location Code,Due Date,Quantity per,Expected Quantity\n"
        f"Planned,A,H,{DAY},2,8\nFirm Planned,B,H,{DAY},1,4\n",
        "b": "Posting Date,Entry Type,Item No.,Location Code,Quantity,Remaining Quantity\n"
        "2020-01-02,Purchase,A,H,9,5\n2020-01-03,Purchase,B,H,7,7\n",
        "c": "Item No.,Location Code,Quantity,Reserved Qty.,Expected Receipt Date\n"
        f"A,H,30,10,{DAY}\nB,H,20,0,{DAY}\n",
    }
    exports = propose_exports(write(tmp_path, texts), SCHEMA)
    assert {each.title: (each.source.table, each.source.columns) for each in exports} == {
        "a.csv": ("Requirements", {}),
        "b.csv": ("Stock", {}),
        "c.csv": ("Open orders", {}),
    }


def test_only_the_plants_own_stock_and_the_moves_that_use_it_count(tmp_path):
    made = "Virtual Locations/Production"
    texts = {
        "quants": "Location,Product,Quantity\nWH/Stock,A,5\nPartners/Customers,A,70\n"
        "Virtual Locations/Scrap,A,9\nWH/Scrap yard gate,A,1\n",
        "stock moves": "Date Scheduled,Product,Source Location,Destination Location,Demand,"
        f"Quantity\n{DAY},A,WH/Stock,{made},12,0\n{DAY},A,Partners/Vendors,WH/Stock,50,0\n"
        f"{DAY},A,WH/Stock,WH/Line,12,12\n",
    }
    draft = new_draft(MODEL, write(tmp_path, texts))
    check = check_draft(draft)
    warehouses = [row["Warehouse"] for row in check.proposal.rows["Warehouses"]]
    assert warehouses == ["WH/Stock", "WH/Scrap yard gate"]
    assert check.opened.book.table("Requirements")["Quantity"].tolist() == [12]
    assert sum(each.group == "Left out" for each in check.opened.problems) == 3
    # Tomorrow's file may have other locations, so no condition is kept for today's.
    assert [each.source.only_where for each in draft.exports] == ["", ""]


@pytest.mark.parametrize(
    ("table", "text", "found"),
    [
        ("Open orders", f"Material,Date,Quantity,Status\nA,{DAY},5,open\n", "no column Warehouse"),
        ("Stock", "Material,Warehouse,Quantty\nA,H,5\n", '"Quantty" is that column'),
        ("Stock", "Material,Warehouse,Qty,On hand\nA,H,5,6\n", "could each be"),
        ("Materials", "Material,Safety stocks now\nA,5\n", "If it is Safety stock"),
        ("Materials", "Material,Obsolete\nA,x\n", "does not allow for"),
    ],
)
def test_the_dialog_points_to_read_as(tmp_path, table, text, found):
    draft = new_draft(MODEL, write(tmp_path, {"list": text}))
    (export,) = draft.exports
    export = replace(export, source=replace(export.source, table=table, columns={}))
    problems = check_draft(replace(draft, exports=(export,))).opened.problems
    (message,) = (each.message for each in problems if found in each.message)
    assert "Read as" in message
    assert not any(word in message for word in ("ename", "Sources", "Status"))


def test_the_dialog_fills_only_blank_cells(tmp_path):
    draft = new_draft(MODEL, write(tmp_path, {"stock": "Material,SLoc,Quantity\nA,H,5\nB,,6\n"}))
    problems = check_draft(draft).opened.problems
    assert any("choose Blank Warehouse under Add a value" in each.message for each in problems)
    export = with_constant(draft.exports[0], "Blank Warehouse", "Y")
    assert lacking_values(export, SCHEMA.table("Stock"))["Blank Warehouse"] == "Y"
    book = check_draft(replace(draft, exports=(export,))).opened.book
    assert book.table("Stock")["Warehouse"].tolist() == ["H", "Y"]


def test_a_header_with_a_semicolon_can_be_matched(tmp_path):
    draft = new_draft(MODEL, write(tmp_path, {"materials": 'Material,"Keep; least"\nA,4\nB,5\n'}))
    export = with_match(draft.exports[0], SCHEMA.table("Materials"), "Keep; least", "Safety stock")
    book = check_draft(replace(draft, exports=(export,))).opened.book
    assert book.table("Materials")["Safety stock"].tolist() == [4, 5]
