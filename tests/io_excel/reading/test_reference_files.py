"""Files that other programs and other people have saved."""

import datetime as dt

import pytest

from io_excel.jobs.open import open_workbook
from io_excel.reading.cells import EPOCH_1904, address, text_of
from io_excel.reading.files import open_file
from tests.shared import shared_file


def cells_of(name, sheet=0):
    content = open_file(shared_file(f"spreadsheets/{name}")).sheets[sheet].read()
    return {
        address(number, index): cell
        for number, row in zip(content.numbers, content.rows, strict=True)
        for index, cell in enumerate(row)
        if cell is not None
    }


@pytest.mark.parametrize(
    "name",
    [
        *("clean", "titles-and-totals", "other-names", "european-text", "american-text"),
        *("codes-as-numbers", "production-grid", "dates-1904", "merged-keys", "split-rows"),
        *("stray-cell", "semicolon-csv"),
    ],
)
def test_untidy_files_score_like_the_clean_one(name):
    opened = open_workbook(shared_file(f"cases/messy/{name}{'' if 'csv' in name else '.xlsx'}"))
    assert opened.own_plan.evaluation.values[:6] == pytest.approx((320, 147, 90, 300, 20, 8))


@pytest.mark.parametrize(
    ("name", "place", "words"),
    [
        ("error-cell", "Offers!D3", "#N/A"),
        ("never-calculated", "Materials!C2", "formula"),
        ("unknown-code", "Recipes!B3", '"Lactose"'),
        ("lone-comma", "Stock!C3", "decimal mark"),
        ("ambiguous-dates", "Settings!B3", "day and month"),
        ("conflicting-rows", "Materials!B4", "rows 2 and 4"),
    ],
)
def test_ambiguous_files_name_the_cell(name, place, words):
    opened = open_workbook(shared_file(f"cases/messy/{name}.xlsx"))
    first = opened.problems[0]
    assert not opened.is_usable and str(first.place) == place and words in first.message


@pytest.mark.parametrize("name", ["date_1904.xlsx", "date_1904.xls", "date_1904.xlsb"])
def test_the_1904_system(name):
    cells = cells_of(name)
    assert cells["A1"] == dt.datetime(2021, 1, 1)
    assert cells["A3"] == dt.timedelta(hours=255, minutes=10, seconds=10)
    assert open_file(shared_file(f"spreadsheets/{name}")).epoch == EPOCH_1904


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("date.ods", {"A1": "2021-01-01"}),
        ("date_iso.xlsx", {"A1": "2021-01-01", "A2": "2021-01-01 10:10:10", "A3": "10:10:10"}),
        ("errors.xlsx", {"A1": "#DIV/0!", "A7": "#N/A"}),
        ("minimal_package.xlsx", {"A3": "BKG_NUM"}),
        ("issue3.xlsm", {"A1": "1", "B1": "a"}),
    ],
)
def test_cells(name, texts):
    cells = cells_of(name)
    assert {place: text_of(cells[place]) for place in texts} == texts


def test_peculiar_files():
    assert cells_of("has_x000D_.xlsx")["A1"] == "ABC\r\nDEF"
    assert "R76" in cells_of("strict_iso_paths.xlsx")
    assert cells_of("52348.xlsx")["K2"] == "Transaction", "past the stored size"
    assert "C3" in cells_of("header-row.xlsx")
    assert "D19" not in cells_of("54206.xlsx"), "a formula that gives empty text is blank, not 0"
    assert list(cells_of("issue_261.xlsx"))[-2:] == ["A66", "D66"]
    assert len(open_file(shared_file("spreadsheets/any_sheets.xlsx")).sheets) == 3
    assert open_file(shared_file("spreadsheets/merged_range.xlsx")).sheets[0].read().merges


def test_every_public_file_is_read_or_refused_plainly():
    for path in shared_file("spreadsheets").glob("*.[xo]*"):
        opened = open_workbook(path)
        assert not opened.is_usable and "damaged" not in opened.problems[0].message
        if path.name == "pass_protected.xlsx":
            assert "password" in opened.problems[0].message
        else:
            assert [sheet.read() for sheet in open_file(path).sheets]
