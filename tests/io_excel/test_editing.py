import datetime
import json
from pathlib import Path

import pandas as pd
import pytest

from io_excel.jobs.cell_checks import read_cell
from io_excel.jobs.editing import (
    evaluate_on_other_data,
    evaluate_plan_tables,
    open_edited,
    plan_as_edit,
    plan_tables_as_edit,
)
from io_excel.jobs.open import open_book
from io_excel.saved.encoding import decode_edit, encode_edit
from solvers import registry
from solvers.core.edits import Cell, Edit, apply_edit, changed_cells
from solvers.core.problems import Severity
from solvers.decision.what_if import what_if_templates
from tests.solvers.replenishment.plants import book_of, day, need, offer, open_order, order


def opened(book):
    return open_book(book, Path("book"))


def tried(workbook, edit):
    return open_edited(workbook, apply_edit(workbook.book, edit), [edit])


def shortcut(book, title, **given):
    found = next(each for each in what_if_templates(book) if each.title == title)
    given = {name.replace("_", " "): value for name, value in given.items()}
    return found.edit(book, {each.name: each.default for each in found.parameters} | given)


def test_edits_survive_json_and_leave_the_first_book_alone():
    book = book_of(Requirements=[need(1, 1), need(2, 2), need(3, 3)])
    cells = (
        Cell("Requirements", 2, "Date", "2027-06-12"),
        Cell("Requirements", 3, "Quantity", 9.0),
        Cell("Offers", 0, "Approved", False),
        Cell("Closed days", 0, "Date", "2027-06-08"),
        Cell("Settings", 0, "Start date", "2027-06-08"),
        Cell("Settings", 0, "Days", None),
    )
    book.table("Requirements")
    edit = Edit("Several", cells, {"Requirements": [0]})
    after = apply_edit(
        book, decode_edit(json.loads(json.dumps(encode_edit(edit))), book.schema, [])
    )
    assert after.table("Requirements")["Quantity"].tolist() == [2, 3, 9]
    assert after.table("Requirements")["Date"][1].date() == day(5)
    assert not after.table("Offers")["Approved"][0] and len(after.table("Closed days")) == 1
    assert (after.setting("Start date"), after.setting("Days")) == (datetime.date(2027, 6, 8), None)
    assert set(changed_cells([edit], "Requirements")) == {(1, "Date"), (2, "Quantity")}
    assert book.table("Requirements")["Quantity"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("edit", "table", "words"),
    [
        (Edit("", (Cell("Offers", 0, "Material", "Rye"),)), "Offers", "not in Materials"),
        (Edit("", (Cell("Materials", 0, "Material", "Rye"),)), "Offers", "not in Materials"),
        (Edit("", (Cell("Offers", 0, "Lead time", None),)), "Offers", "Lead time is blank"),
        (Edit("", (Cell("Materials", 1, "Material", "Flour"),)), "Materials", "the same Material"),
        (Edit("", (Cell("Settings", 0, "Start date", None),)), "Settings", "Start date is blank"),
        (Edit("", dropped={"Warehouses": [0]}), "Warehouses", "no rows"),
    ],
)
def test_a_typed_cell_is_checked_as_a_read_one_is(edit, table, words):
    made = tried(opened(book_of()), edit)
    error = next(each for each in made.problems if each.severity is Severity.ERROR)
    assert not made.is_usable and error.place.table == table and words in error.message


def test_a_typed_code_takes_the_books_spelling():
    book = book_of()
    column = book.schema.table("Orders").column("Supplier")
    assert read_cell(book, "Orders", column, " MILL") == "Mill"


def test_a_late_or_lost_supplier_also_moves_what_is_on_order():
    book = book_of(
        Offers=[offer(), offer(Supplier="Farm")],
        Open_orders=[open_order(on, 5, Supplier=who) for on, who in ((-4, "Mill"), (1, "Farm"))],
        Orders=[order(3, 2, Arrival_date=day(4))],
    )
    workbook = opened(book)
    late = tried(workbook, shortcut(book, "A supplier is late", Supplier="Mill", Days_late=2))
    assert late.data.offers.lead_time.tolist() == [3, 1]
    assert late.data.lots.arrival.tolist() == [2, 1]
    assert evaluate_on_other_data(workbook.own_plan, workbook, late).values[3] == 35 * 50 * 2
    lost = tried(workbook, shortcut(book, "A supplier is lost", Supplier="Mill"))
    assert lost.data.offers.approved.tolist() == [False, True]
    assert lost.data.lots.supplier.tolist() == ["Farm"]
    less = tried(workbook, shortcut(book, "Demand changes", Change=-0.2))
    assert less.data.requirement.sum() == 36


def test_the_planners_own_columns_stay_with_their_rows():
    book = book_of(Orders=[order(1, 1), order(2, 2)])
    book.extras["Orders"] = pd.DataFrame({"Note": ["first", "second"]})
    draft = apply_edit(book, Edit("", dropped={"Orders": [0]}))
    assert apply_edit(book, plan_tables_as_edit(draft, "")).extras["Orders"]["Note"].tolist() == [
        "second"
    ]


@pytest.mark.parametrize("model", registry.MODELS, ids=lambda model: model.slug)
def test_every_shortcut_gives_usable_data_in_every_model(model):
    workbook = opened(model.example())
    titles = [each.title for each in what_if_templates(workbook.book)]
    assert "Demand changes" in titles
    for title in titles:
        edit = shortcut(workbook.book, title)
        made = tried(workbook, edit)
        assert edit.cells and made.is_usable, [str(each) for each in made.problems]
    for plan in workbook.baselines:
        scored, _ = evaluate_plan_tables(
            workbook, apply_edit(workbook.book, plan_as_edit(workbook, plan))
        )
        assert scored.values == pytest.approx(plan.values)
