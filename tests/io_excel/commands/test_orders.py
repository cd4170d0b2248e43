"""The commands `orders` and `order-format`, on plans worked by hand."""

import csv
import datetime
from decimal import Decimal
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from io_excel.jobs.editing import plan_as_edit, score_edited_plan
from io_excel.jobs.open import open_book
from io_excel.jobs.order_format import order_format_file, save_order_format
from io_excel.jobs.orders import plan_orders, write_orders
from io_excel.jobs.run_state import EditedPlan, SavedRun
from io_excel.jobs.saved_run import save_run
from io_excel.writing import order_folder
from io_excel.writing.input_book import write_book
from solvers.core.edits import Edit, apply_edit
from solvers.core.order_document import order_document
from solvers.core.order_format import OrderFormat
from solvers.core.problems import Refusal
from solvers.core.purchase_orders import PurchaseOrder
from tests.solvers.replenishment.plants import book_of, day, flour, offer, order
from tests.solvers.replenishment.test_buying_report import abroad

HEADER = "Supplier,Material,Quantity,Unit,Unit price,Currency,Order date,Delivery date,Warehouse"


def orders_of(book):
    opened = open_book(book, Path("plan.xlsx"))
    return plan_orders(opened, opened.own_plan)


@cache
def monday():
    return orders_of(abroad())


def csv_rows(folder):
    with (folder / "orders.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {str(x.relative_to(folder)): x.read_bytes() for x in folder.rglob("*") if x.is_file()}


def names(folder):
    return sorted(path.name for path in folder.glob("[!.]*"))


def test_todays_lines_go_to_the_import_file_and_to_each_supplier(stockfront, tmp_path):
    write_book(abroad(), tmp_path / "plan.xlsx", "")
    result = stockfront("orders", "plan.xlsx", "--out", "new/out", "--json")
    assert result.status == 0
    assert (tmp_path / "new/out/orders.csv").read_text().splitlines() == [
        HEADER,
        "Farm,Salt,20,,3,EUR,2027-06-07,2027-06-08,Bakery",
        "Mill,Flour,100,,2.0125,USD,2027-06-07,2027-06-08,Bakery",
        "Mill,Salt,20,,3,USD,2027-06-07,2027-06-08,Bakery",
    ]
    farm, mill = result.json["purchase_orders"]
    assert (farm["totals"], mill["totals"]) == ({"EUR": 60}, {"USD": 261.25})
    sheet = openpyxl.load_workbook(mill["file"]).active
    rows = [[cell for cell in row if cell is not None] for row in sheet.values]
    assert ["To", "=Old Mill"] in rows and ["Goods value in USD", 261.25] in rows
    assert [1, "Flour", 100, 2.0125, 201.25, datetime.datetime(2027, 6, 8), "Bakery"] in rows
    assert "Price break" not in str(rows)
    assert not [cell for row in sheet for cell in row if cell.data_type == "f"]
    assert rows[int(sheet.print_title_rows.split("$")[-1]) - 1][:2] == ["Line", "Material"]


def test_the_format_is_set_once_and_then_holds(stockfront, tmp_path):
    columns = "material=MATNR; Unit price; Supplier=Liefé; Delivery date=EINDT"
    assert stockfront("order-format", "--columns", columns, "--separator", ";").status == 0
    stockfront("order-format", "--decimal-mark", "comma", "--date-format", "dd.mm.yyyy")
    stockfront("order-format", "--encoding", "windows-1252", "--sender", "Bakery", "Leeds")
    written = write_orders(monday(), tmp_path / "out")
    assert written.files[0].read_bytes().splitlines()[::2] == [
        b"MATNR;Unit price;Lief\xe9;EINDT",
        b"Flour;2,0125;Mill;08.06.2027",
    ]
    assert openpyxl.load_workbook(written.documents["Mill"]).active["C3"].value == "Bakery\nLeeds"
    for wrong in ("Price", "Unit=A; Quantity=a", "Unit; Unit=B", "Unit=", ""):
        assert stockfront("order-format", "--columns", wrong).status == 2
    assert stockfront("order-format", "--json").json["format"]["columns"]["Material"] == "MATNR"

    order_format_file().write_text('{"columns": 3}')
    with pytest.raises(Refusal, match="order-format --reset"):
        write_orders(monday(), tmp_path / "out")
    assert stockfront("order-format", "--reset", "--json").json["format"]["separator"] == "comma"


@pytest.mark.parametrize(
    ("terms", "batches", "total"),
    [
        ({"Batch_size": 3, "Batch_price": 10}, 100_001, "1000010.00"),
        (
            {"Batch_size": 500, "Batch_price": None, "Unit_price": 0.37, "Price_per": 1000},
            9,
            "1.67",
        ),
        ({"Batch_size": 1e7, "Batch_price": 1.2345}, 7, "8.64"),
        ({"Batch_size": 0.1, "Batch_price": 123.456}, 3, "370.37"),
    ],
)
def test_quantity_times_price_is_the_goods_value_to_the_cent(tmp_path, terms, batches, total):
    source = orders_of(book_of(Offers=[offer(**terms)], Orders=[order(0, batches)]))
    write_orders(source, tmp_path)
    (row,), document = csv_rows(tmp_path), order_document(source.due(None)[0], "")
    assert "e" not in row["Quantity"] + row["Unit price"]
    shown = [document.columns[name][0] for name in ("Quantity", "Unit price")]
    for quantity, price in (
        (row["Quantity"], row["Unit price"]),
        (f"{each.value:.{each.decimals}f}" for each in shown),
    ):
        assert abs(Decimal(quantity) * Decimal(price) - Decimal(total)) <= Decimal("0.005")
    assert document.totals[0][1].value == float(total)


def test_codes_stay_text(tmp_path):
    book = book_of(
        Materials=[flour(Material="007", Unit="@kg")],
        Offers=[offer(Material="007", Supplier='=1+1,"x"')],
        Requirements=[],
        Orders=[order(0, 1, Material="007", Supplier='=1+1,"x"')],
    )
    written = write_orders(orders_of(book), tmp_path)
    (row,) = csv_rows(tmp_path)
    assert (row["Supplier"], row["Material"], row["Unit"]) == ('\'=1+1,"x"', "007", "'@kg")
    assert "apostrophe" in written.cautions[0]
    cells = {
        c.value: c.data_type for r in openpyxl.load_workbook(written.files[1]).active for c in r
    }
    assert cells["007"] == cells['=1+1,"x"'] == "s"


def test_file_names_are_safe_on_windows_and_never_collide():
    codes = ["ab", "AB", "ab (2)", "a/b", "a\\b", "CON", "..", "x\ny. ", "é", "e\u0301", "語" * 300]
    made = order_folder.document_names(PurchaseOrder(x, "", day(0), "", (), 0, 0) for x in codes)
    assert [name.removeprefix("2027-06-07") for name in made] == [
        *(" ab", " AB (2)", " ab (2) (2)", " a_b", " a_b (2)", " CON", "", " x y", " é"),
        *(" e\u0301 (2)", " " + "語" * 50),
    ]


def test_earlier_orders_move_aside_and_the_users_files_stay(tmp_path):
    (tmp_path / "notes.xlsx").write_text("mine")
    assert not write_orders(monday(), tmp_path).cautions
    (tmp_path / "2027-06-07 Farm.xlsx").write_text("edited by hand")
    before = contents(tmp_path)
    quiet = orders_of(abroad().changed({"Start date": day(1)}))
    earlier = write_orders(quiet, tmp_path).earlier
    assert names(tmp_path) == ["Earlier", "notes.xlsx", "orders.csv"]
    assert (tmp_path / "orders.csv").read_text().splitlines() == [HEADER]
    assert earlier == tmp_path / "Earlier" / "2027-06-07"
    assert len(contents(earlier)) == 3 and contents(earlier).items() <= before.items()
    assert quiet.summary(None).endswith("8 June 2027. The next order is on 9 June 2027.")


def test_an_order_that_was_written_ahead_is_not_written_again_in_silence(tmp_path):
    written = write_orders(monday(), tmp_path, day(2))
    assert len(csv_rows(tmp_path)) == 4
    sheets = openpyxl.load_workbook(written.documents["Mill"]).sheetnames
    assert sheets == ["Order 2027-06-07", "Order 2027-06-09"]
    (told,) = write_orders(orders_of(abroad().changed({"Start date": day(2)})), tmp_path).cautions
    assert "to Mill were written into this folder before" in told
    with pytest.raises(Refusal, match="7 June 2027 through 14 June 2027"):
        write_orders(monday(), tmp_path, day(-1))


def test_a_refusal_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    def refused(words):
        before = contents(tmp_path)
        with pytest.raises(Refusal, match=words):
            write_orders(monday(), tmp_path, day(2))
        assert contents(tmp_path) == before

    (own := tmp_path / "Orders.CSV").write_text("an export of the ERP system")
    refused("not among the orders")
    own.unlink()
    write_orders(monday(), tmp_path)
    (lock := tmp_path / "~$2027-06-07 Farm.xlsx").touch()
    refused("open in Excel")
    lock.unlink()
    save_order_format(OrderFormat((("Supplier", "供"),), encoding="Windows-1252"))
    refused('has no "供"')
    save_order_format(OrderFormat())

    def fill_disk(path, write=order_folder.atomic_write):
        if path.name == "orders.csv":
            raise OSError(28, "No space left on device")
        return write(path)

    monkeypatch.setattr(order_folder, "atomic_write", fill_disk)
    refused("the disk is full")
    (tmp_path / order_folder.RECORD).write_text('{"files": ["../other.xlsx"]}')
    refused("cannot be read")


def test_the_buyer_is_told_what_speaks_against_sending():
    past = datetime.date(2020, 6, 1)
    rows = [order(0, 1, Reference="4500"), order(0, 1)]
    book = book_of(
        {"Start date": past, "Planning": "rolling", "Review days": 7},
        Supplier_terms=[{"Supplier": "Mill", "Minimum order value": 100}],
        Requirements=[],
        Orders=[row | {"Order date": past.replace(day=n + 1)} for n, row in enumerate(rows)],
    )
    source = orders_of(book)
    words = ("which has passed", "minimum is 100", "(4500)", "through 2020-06-07")
    assert all(word in told for word, told in zip(words, source.cautions(None), strict=True))
    assert len(source.cautions(past.replace(day=2))) == 3


def test_a_saved_run_gives_the_selected_plan_edited_or_not(stockfront, tmp_path):
    opened = monday().opened
    plan, drop = opened.own_plan, Edit("Drop", dropped={"Orders": (0,)})
    edited = EditedPlan(plan.title, plan.values, plan_as_edit(opened, plan), (drop,))
    book = apply_edit(apply_edit(opened.book, edited.start), drop)
    for picked, materials in (
        (score_edited_plan(opened, book, plan.title)[0], ["Salt", "Salt"]),
        (plan, ["Salt", "Flour", "Salt"]),
    ):
        save_run(SavedRun(opened, picked=picked, edited_plan=edited), tmp_path / "run.stockfront")
        assert stockfront("orders", "run.stockfront", "--out", "out").status == 0
        assert [row["Material"] for row in csv_rows(tmp_path / "out")] == materials


def test_what_has_no_orders_is_refused(stockfront, tmp_path):
    write_book(book_of(), tmp_path / "plant.xlsx", "")
    assert "holds no plan" in stockfront("orders", "plant.xlsx", "--out", "out").err
    result = stockfront("orders", "book.xlsx", "--out", "out", "--json")
    assert result.status == 2 and "has no purchase orders" in result.json["message"]
    assert not (tmp_path / "out").exists()
