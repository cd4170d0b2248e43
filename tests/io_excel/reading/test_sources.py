"""Tables from other files."""

import pytest

from io_excel.jobs.open import open_workbook
from io_excel.jobs.sources import forget_source, preview_source, record_source, recorded_sources
from solvers.core.problems import Refusal
from solvers.core.sources import Source
from solvers.models.replenishment.schema.workbook import SCHEMA
from tests.io_excel.reading.books import brewery, save, save_csv, stock

COLUMNS = "Material=MATNR; Warehouse=LGORT; Quantity=LABST"
EXPORT = [
    ["WERKS", "MATNR", "LGORT", "LABST", "LOEKZ"],
    ["1000", "000000042", "NA", "1.234,5", ""],
    ["2000", "Glue", "Attic", "oops", ""],
    ["1000", "MALT", "Cellar", "2.000", ""],
    ["1000", "MALT", "Cellar", "9", "X"],
]


def sourcing(*rows, **replaced):
    header = ["Table", "File", "Sheet", "Columns", "Only where", "Decimal mark"]
    return brewery(**{"Stock": None, **replaced}, Sources=[header, *rows])


@pytest.fixture
def export(tmp_path):
    (tmp_path / "erp").mkdir()
    return save_csv(tmp_path / "erp" / "mb52.csv", EXPORT, ";")


def test_a_source_with_its_own_headers_and_a_filter(read, export):
    reading = read(sourcing(["stock", "erp\\mb52.csv", None, COLUMNS, "WERKS=1000,3000; LOEKZ<>X"]))
    assert reading.column("Stock", "Material") == ["0042", "Malt"]
    assert reading.column("Stock", "Quantity") == [1234.5, 2000]
    assert len(reading.left_out) == 2 and reading.warnings == []
    assert str(reading.book.place("Stock", 1, "Quantity")) == "[erp\\mb52.csv]D4"
    assert reading.read.files[1:] == (export,)


def test_refresh_reads_the_source_again(tmp_path):
    path = save(tmp_path / "book.xlsx", sourcing(["Stock", "stock.xlsx"]))
    missing = open_workbook(path)
    assert missing.problems[0].place.cell == "B2" and tmp_path / "stock.xlsx" in missing.files
    digests = set()
    for quantity in (5, 6):
        save(tmp_path / "stock.xlsx", {"Read me": [["Hello"]], "Data": stock(quantity)})
        opened = open_workbook(path)
        assert opened.is_usable and opened.book.frames["Stock"]["Quantity"].tolist() == [quantity]
        digests.add(opened.digest)
    assert len(digests) == 2


def test_sources_of_one_table_add_up_and_each_keeps_its_own_decimal_mark(read, tmp_path):
    save_csv(tmp_path / "a.csv", stock("1,234", "0.5"))
    save_csv(tmp_path / "b.csv", stock("1,234"))
    assert read(sourcing(["Stock", "a.csv"], ["Stock", "b.csv"])).error().startswith("[b.csv]C2: ")
    reading = read(sourcing(["Stock", "a.csv"], ["Stock", "b.csv", None, None, None, "comma"]))
    assert reading.column("Stock", "Quantity") == [1234, 0.5, 1.234]


def test_a_source_replaces_the_workbooks_own_sheet_and_says_so(read, tmp_path):
    save_csv(tmp_path / "a.csv", stock(5))
    reading = read(sourcing(["Stock", "a.csv"], Stock=stock(1)))
    assert reading.column("Stock", "Quantity") == [5]
    assert "taken from a.csv" in reading.left_out[0]


@pytest.mark.parametrize(
    ("row", "start"),
    [
        (["Stok", "erp/mb52.csv"], "Sources!A2: there is no table"),
        (["Stock", None], "Sources!B2: file is blank"),
        (["Stock", "erp"], "Sources!B2: "),
        (["Stock", "book.xlsx", "Nowhere"], "Sources!B2: book.xlsx has no rows in a sheet"),
        (["Stock", "erp/mb52.csv", None, "Colour=MATNR"], "Sources!D2: "),
        (["Stock", "erp/mb52.csv", None, "Material=A; Unit=A"], "Sources!D2: "),
        (["Stock", "erp/mb52.csv", None, COLUMNS, "WERKS>=1000"], "Sources!E2: "),
        (["Stock", "erp/mb52.csv", None, COLUMNS, "PLANT=1000"], "[erp/mb52.csv]A1: there is no"),
        (
            ["Stock", "erp/mb52.csv", None, f"{COLUMNS}; Unit=MEINS", "WERKS=1000"],
            "[erp/mb52.csv]A1",
        ),
    ],
)
def test_a_faulty_source_is_one_error_with_its_cell(read, export, row, start):
    assert read(sourcing(row)).error().startswith(start)


def test_a_source_listed_twice_is_refused(read, tmp_path):
    save_csv(tmp_path / "a.csv", stock(5))
    assert "twice" in read(sourcing(["Stock", "a.csv"], ["Stock", "a.csv"])).error()


def test_a_filter_that_keeps_nothing_says_what_the_file_has(read, export):
    reading = read(sourcing(["Stock", "erp/mb52.csv", None, COLUMNS, "WERKS=100"]))
    assert 'only "1000" and "2000"' in reading.warnings[0]


def test_a_source_chosen_in_the_window(tmp_path, export):
    path = save(tmp_path / "book.xlsx", brewery())
    (sheet,) = preview_source(export, SCHEMA.table("Stock"))
    assert sheet.preview.headers == tuple(EXPORT[0])
    columns = sheet.found
    assert columns == {"Material": "MATNR", "Warehouse": "LGORT", "Quantity": "LABST"}
    with pytest.raises(Refusal):
        record_source(path, Source("Stock", str(export), only_where="WERKS"))

    record_source(path, Source("Stock", str(export), "", columns, "WERKS=1000"))
    assert recorded_sources(path)[0].file == "erp/mb52.csv"
    assert open_workbook(path).book.frames["Stock"]["Quantity"].tolist() == [1234.5, 2000, 9]
    forget_source(path, "Stock")
    assert open_workbook(path).book.frames["Stock"]["Quantity"].tolist() == [1500, 7]
