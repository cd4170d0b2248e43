"""Templates, examples and the reference that is made from the same declarations."""

import openpyxl
import pandas as pd
import pytest

from docs.make_reference import FOLDER, page, pages
from io_excel.jobs.new_workbook import write_example, write_template
from io_excel.jobs.open import open_workbook
from solvers import registry
from solvers.core.problems import Refusal
from tests.io_excel.writing.picnics import export_best, lines_of, rows_of
from tests.toy_model import GOODS, Picnic, picnic


def rules_of(sheet):
    return {str(rule.sqref).split(":")[0]: rule for rule in sheet.data_validations.dataValidation}


def test_a_template_has_headers_help_and_drop_down_lists(tmp_path):
    write_template(Picnic(), tmp_path / "new.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert workbook.sheetnames == ["Help", "Settings", "Goods", "Basket"]
    assert rows_of(workbook["Goods"]) == [[column.name for column in GOODS.columns]]
    assert rows_of(workbook["Basket"]) == [["Good", "Packs"]]
    assert lines_of(workbook["Settings"])["Model"][0] == "Picnic"
    assert lines_of(workbook["Help"])["Price"] == ["required", "money, 0 or more", "What it costs."]
    assert "What it costs." in workbook["Goods"]["B1"].comment.text

    rules = rules_of(workbook["Goods"])
    assert (rules["F2"].formula1, rules["G2"].formula1) == ('"first,last"', '"yes,no"')
    assert (rules["B2"].operator, rules["B2"].formula1) == ("greaterThanOrEqual", "0")
    assert "'Goods'!$A$1" in rules_of(workbook["Basket"])["A2"].formula1
    assert workbook["Goods"].column_dimensions["A"].number_format == "@"


def test_an_example_in_separate_files_exports_the_data_and_not_sources(tmp_path):
    book, source = write_example(Picnic(), tmp_path / "day.xlsx", sources=True)
    assert source.read_text("utf-8-sig").startswith("WERKS,MATNR,NETPR,Joy")
    opened = open_workbook(book)
    workbook = export_best(opened, tmp_path / "plan.xlsx")
    assert "Sources" not in workbook
    source.unlink()
    again = open_workbook(tmp_path / "plan.xlsx")
    pd.testing.assert_frame_equal(again.book.table("Goods"), picnic().table("Goods"))


def test_an_example_replaces_no_file_that_the_user_did_not_name(tmp_path):
    files = write_example(Picnic(), tmp_path / "day.xlsx", sources=True)
    assert write_example(Picnic(), tmp_path / "day.xlsx", sources=True) == files
    files[1].write_text("my own")
    with pytest.raises(Refusal, match=r"day-goods\.csv"):
        write_example(Picnic(), tmp_path / "day.xlsx", sources=True)
    assert files[1].read_text() == "my own"


def test_the_reference_describes_columns_methods_and_actions():
    text = page(Picnic())
    assert "| Waste | optional | share, 0% or more | 0% | The part not eaten. |" in text
    assert "| chance | optional | share from 0% to 100% | 50% |" in text
    assert "stockfront postpone PLAN.xlsx --new-day DATE --out BOOK.xlsx" in text


def test_the_reference_pages_are_up_to_date(monkeypatch):
    monkeypatch.setattr(registry, "MODELS", registry.MODELS[:-1])  # all but the toy
    there = {path: path.read_text(encoding="utf-8") for path in FOLDER.glob("workbook-*.md")}
    assert there == pages(), "Run: python -m docs.make_reference"
