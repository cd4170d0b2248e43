"""An export opens again whatever its size. The tests make the limits small."""

import datetime as dt
from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_workbook
from io_excel.reading import files, sheet
from io_excel.reading.formats import package, plain_rows
from io_excel.writing import rows_xml
from solvers.core import file_limits
from solvers.core.problems import Refusal, Severity
from solvers.core.report import Report, ReportTable
from tests.io_excel.writing.picnics import lines_of, opened_from, rows_of
from tests.io_excel.writing.test_round_trip import NAMES
from tests.toy_model import Picnic, good, picnic


def export_everything(path, count=150):
    """Export a plan that packs each of so many goods."""
    remarks = [None, *NAMES, "two\nlines", '<c r="A1"/>']
    goods = [good(f"G{n}", n / 7, Remark=remarks[n // 4 % len(remarks)]) for n in range(count)]
    opened = opened_from(picnic(goods))
    export_plan(opened, opened.baselines[0], None, (), path)
    return opened


def assert_opens_whole(path, exported):
    again = open_workbook(path)
    assert not [each for each in again.problems if each.severity is not Severity.NOTE]
    pd.testing.assert_frame_equal(again.book.table("Goods"), exported.book.table("Goods"))
    assert again.own_plan.values == exported.baselines[0].values
    return again


@pytest.mark.parametrize(("limit", "size"), [("MAX_ROWS", 71), ("MAX_CELLS", 284)])
def test_a_table_too_long_for_a_sheet_goes_on_in_others(tmp_path, monkeypatch, limit, size):
    monkeypatch.setattr(Picnic, "report", lambda *_: Report())
    for module in (file_limits, sheet):
        monkeypatch.setattr(module, limit, size)
    again = assert_opens_whole(path := tmp_path / "plan.xlsx", export_everything(path))
    place = again.book.place("Goods", 149, "Price")
    assert (place.sheet, place.cell) == ("Goods (part 3)", "B11")
    assert (
        "goes on in Basket (part 2)"
        in lines_of(openpyxl.load_workbook(path)["Summary"])["Basket"][1]
    )


def test_long_texts_count_towards_a_sheet_s_size(tmp_path, monkeypatch):
    monkeypatch.setattr(file_limits, "SMALL_PART", 10_000)
    monkeypatch.setattr(file_limits, "MAX_PART_BYTES", 60_000)
    opened = opened_from(picnic([good(f"G{n}", Remark="米" * 3000) for n in range(8)]))
    export_plan(opened, opened.baselines[0], None, (), path := tmp_path / "plan.xlsx")
    assert assert_opens_whole(path, opened).book.place("Goods", 7).sheet == "Goods (part 2)"


def test_cells_without_addresses_read_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr(rows_xml, "MAX_ADDRESSED_CELLS", 100)
    chunks, plain, found = package.ZipPackage.chunks, plain_rows._plain_rows, []
    monkeypatch.setattr(package.ZipPackage, "chunks", lambda zip, part: chunks(zip, part, 900))
    monkeypatch.setattr(
        plain_rows, "_plain_rows", lambda xml: found.extend(plain(xml)) or plain(xml)
    )
    assert_opens_whole(path := tmp_path / "plan.xlsx", export_everything(path))
    assert len(found) > 200
    assert rows_of(openpyxl.load_workbook(path)["Basket"])[-1] == ["G149", 1, 149 / 7]


def test_a_report_is_thinned_by_days_and_then_rows_and_says_so(tmp_path, monkeypatch):
    days = [dt.date(2027, 3, 1) + dt.timedelta(day) for day in range(30)]
    stock = pd.DataFrame(np.ones((50, 30)), columns=days)
    stock.insert(0, "Good", "Bread")
    tables = (
        ReportTable("Stock", "", stock),
        ReportTable("Log", "", pd.DataFrame({"n": range(600)})),
    )
    monkeypatch.setattr(Picnic, "report", lambda *_: Report(tables=tables))
    monkeypatch.setattr(file_limits, "MAX_CELLS", 1100)
    assert_opens_whole(path := tmp_path / "plan.xlsx", export_everything(path, 3))
    workbook = openpyxl.load_workbook(path)
    for name, rows, words in (
        ("Stock", 50, "leaves out the days from 11 March 2027 on."),
        ("Log", 550, "leaves out the last 50 of its 600 rows."),
    ):
        header, *body = rows_of(workbook[name])
        assert (
            len(body) == rows and words in header[-1] and words in workbook[name]["A1"].comment.text
        )
        assert words in lines_of(workbook["Summary"])[name][1]


def test_a_zipped_workbook_may_be_larger_than_other_files(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    assert_opens_whole(path := tmp_path / "plan.xlsx", export_everything(path, 3))


def test_the_most_repetitive_export_is_not_taken_for_a_zip_bomb(tmp_path, monkeypatch):
    monkeypatch.setattr(file_limits, "SMALL_PART", 10_000)
    book = picnic([good(f"G{n}") for n in range(200)])
    opened = opened_from(
        replace(book, extras={"Goods": pd.DataFrame({"Note": ["a" * 30_000] * 200})})
    )
    export_plan(opened, opened.baselines[0], None, (), path := tmp_path / "plan.xlsx")
    largest = max(ZipFile(path).infolist(), key=lambda part: part.file_size)
    assert 100 < largest.file_size / largest.compress_size < file_limits.MAX_COMPRESSION


def test_what_could_not_be_opened_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr(file_limits, "MAX_ZIPPED_BYTES", 1000)
    with pytest.raises(Refusal, match="could not be opened again"):
        export_everything(tmp_path / "plan.xlsx", 3)
    assert not list(tmp_path.iterdir())
