from dataclasses import replace

import openpyxl
import pandas as pd

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book, open_workbook
from tests.solvers.replenishment.plants import book_of, flour, need, offer, order

OWN = {
    "MRP Controller": ["007", "=1+1"],
    "Vendor": ["Old mill", None],
    "Quantity": [1.0, 2.0],
    "Notes": ["dusty", "damp"],
    "Plant": ["1000", "1000"],
}


def columns(path, name):
    sheet = openpyxl.load_workbook(path)[name]
    return {header: cells for header, *cells in sheet.iter_cols(values_only=True)}


def test_own_columns_reach_the_lists_and_do_not_pile_up(tmp_path):
    book = book_of(
        Materials=[flour(), flour(Material="Salt")],
        Offers=[offer(), offer(Material="Salt")],
        Requirements=[need(4, 45), need(4, 5, Material="Salt")],
        Orders=[order(0, 3), order(0, 1, Material="Salt"), order(1, 1)],
    )
    notes = pd.DataFrame({"Notes": ["rang them", None, None]})
    book = replace(book, extras={"Materials": pd.DataFrame(OWN, dtype=object), "Orders": notes})
    first, second = tmp_path / "first.xlsx", tmp_path / "second.xlsx"
    opened = open_book(book, tmp_path / "plant.xlsx")
    export_plan(opened, opened.own_plan, None, (), first)
    assert columns(first, "Do today")["MRP Controller"] == ["007", "=1+1"]
    assert list(columns(first, "Ledger"))[2:5] == ["MRP Controller", "Vendor", "Quantity"]

    again = open_workbook(first)
    assert again.own_plan.values == opened.own_plan.values
    (about_materials,), (about_orders,) = (
        [each.message for each in again.problems if each.place.sheet == name] or [""]
        for name in ("Materials", "Orders")
    )
    assert about_materials.startswith("your own columns, which can filter") and not about_orders
    again.book.extras["Materials"].loc[1, "MRP Controller"] = "P02"
    export_plan(again, again.own_plan, None, (), second)
    before, after = columns(first, "Orders"), columns(second, "Orders")
    assert list(after) == list(before) and "Plant" not in after
    assert after["MRP Controller"] == ["007", "P02", "007"]
    assert after["Quantity"] == [60, 20, 20] and after["Material's Quantity"] == [1, 2, 1]
    assert after["Notes"][0] == "rang them" and after["Material's Notes"][0] == "dusty"
