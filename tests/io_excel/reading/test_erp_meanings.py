"""What an export's columns mean beyond the declared ones."""

import pytest

from io_excel.jobs.mappings import remember_answer
from io_excel.writing.input_book import write_book
from tests.io_excel.reading.books import Reading, brewery, june, save_csv, save_folder

CELLAR = [["Warehouse", "Role"], ["Cellar", "main"]]
BY_STATUS = [
    ["Material", "SLoc", "Unrestricted", "Quality Inspection", "Blocked"],
    ["Malt", "Cellar", "1.200,5", "30", "4"],
    ["42", "NA", "0,000", "0,000", "6"],
    ["42", "NA", "8", "", "-"],
]
DUE = ["Material", "Warehouse", "Delivery date"]


@pytest.fixture
def read(tmp_path):
    """Reads the brewery as CSV files, which are quicker to write than a workbook."""

    def saved_and_read(**sheets):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        return Reading(save_folder(folder, brewery(**sheets)))

    return saved_and_read


@pytest.fixture
def source(tmp_path, read):
    def from_export(table, rows, *mappings, **sheets):
        save_csv(tmp_path / "export.csv", rows, ";")
        listed = [[table, "../export.csv", columns] for columns in mappings or [""]]
        return read(**{table: None} | sheets, Sources=[["Table", "File", "Columns"], *listed])

    return from_export


def rows(reading, table, *names):
    return list(zip(*(reading.column(table, name) for name in names), strict=True))


def orders(headers, *lines):
    return [DUE + headers, *(["Malt", "Cellar", june(9), *line] for line in lines)]


def test_stock_by_status_gives_a_row_for_each(source):
    reading = source("Stock", BY_STATUS)
    assert rows(reading, "Stock", "Material", "Quantity", "Status") == [
        ("Malt", 1200.5, "available"),
        ("Malt", 30, "quarantine"),
        ("Malt", 4, "blocked"),
        ("0042", 6, "blocked"),
        ("0042", 8, "available"),
    ]
    assert (reading.book.place("Stock", 3, "Quantity").cell, reading.warnings) == ("E3", [])
    faulty = source("Stock", [BY_STATUS[0], ["Malt", "NA", 1, 2, 3], ["Malt", "NA", 1, "2x3", 3]])
    assert "D3: quantity" in faulty.error()


def test_a_mapped_quantity_is_not_split_and_its_export_reads_the_same(source, tmp_path):
    reading = source("Stock", BY_STATUS, "Quantity=Unrestricted")
    assert reading.column("Stock", "Quantity") == [1200.5, 0, 8]
    assert '"Quality Inspection" and "Blocked"' in reading.warnings[0]
    write_book(reading.book, tmp_path / "again.xlsx", "")
    assert Reading(tmp_path / "again.xlsx").column("Stock", "Quantity") == [1200.5, 0, 8]
    assert 'add Status="blocked"' in source("Stock", BY_STATUS, "Quantity=Blocked").warnings[-1]


def test_a_constant_wins_over_a_header_of_its_name(source):
    export = [["Material", "Cellar", "Unrestricted", "Blocked"], ["Malt", "1000", "5", "2"]]
    free, held = 'Warehouse="Cellar"; Quantity=Unrestricted', "Quantity=Blocked; Status=“blocked”"
    reading = source("Stock", export, free, f'{held}; Lot="a;b"; Warehouse="NA"')
    assert rows(reading, "Stock", "Warehouse", "Quantity", "Status", "Lot") == [
        ("Cellar", 5, None, None),
        ("NA", 2, "blocked", "a;b"),
    ]
    assert reading.warnings == []


def test_a_constant_is_read_by_itself_and_a_quoted_header_stays_one(source):
    export = [["Teil", "Vendor", "Unit price"], ["Malt", "Barn", "1.250,5"]]
    reading = source("Offers", export, 'Material="Teil"; Lead time="2.5"; Valid from="2027-06-01"')
    assert rows(reading, "Offers", "Material", "Unit price", "Lead time") == [("Malt", 1250.5, 2.5)]
    assert source("Offers", export, 'Material=Teil; LT="14T"').column("Offers", "Lead time") == [14]
    assert "constant that cannot" in source("Offers", export, 'Material=Teil; LT="soon"').error()


def test_the_open_quantity_counts_once(read, source):
    sheet = orders(["Order qty", "Delivered", "Open qty"], [30, 20, 10], [9, 4, 0], [8, 1, None])
    reading = read(Open_orders=sheet)
    assert rows(reading, "Open orders", "Quantity", "Received") == [(10, None), (0, None), (8, 1)]
    assert "F4: the open quantity is blank" in reading.warnings[0]
    for mapping in ("Quantity=Open qty", "Quantity=Order qty"):
        mapped = source("Open orders", sheet[:2], mapping)
        assert rows(mapped, "Open orders", "Quantity", "Received") == [(10, None)]
    alone = read(Open_orders=orders(["Outstanding Quantity", "Quantity Received"], [7, 5]))
    assert rows(alone, "Open orders", "Quantity", "Received") == [(7, None)]


def test_what_is_withdrawn_and_a_price_unit_are_worked_in(read):
    drawn = [["Material", "Reqmt date", "Reqmt qty", "Qty withdrawn"], ["Malt", june(9), 50, 20]]
    priced = [["Material", "Price", "Price unit"], ["Malt", 80, 100], ["42", 3], ["Açaí"]]
    reading = read(Requirements=drawn, Materials=priced)
    assert reading.column("Requirements", "Quantity") == [30]
    assert reading.column("Materials", "Unit cost") == [0.8, 3, None]


def test_a_list_of_receipts_and_needs_gives_each_table_its_own(source):
    lines = [("Stock", "90"), ("POitem", "40"), ("PurRqs", "70"), ("OrdRes", "25-"), ("Odd", "3")]
    export = [["Date", "MRP element", "Rec./reqd quantity"], *([june(9), *line] for line in lines)]
    needs = source("Requirements", export, 'Material="Malt"')
    assert needs.column("Requirements", "Quantity") == [25]
    coming = source("Open orders", export, 'Material="Malt"; Warehouse="NA"')
    assert coming.column("Open orders", "Quantity") == [40, 3]
    assert any('"Odd" under "MRP element" count in full' in each for each in coming.warnings)


@pytest.mark.parametrize(
    ("header", "ended", "live"),
    [
        ("Status", "CANCELLED", "Partially received"),
        ("Deletion Indicator", "L", None),
        ("Delivery Completed", "X", "no"),
        ("System Status", "REL PRT TECO", "REL PRT"),
    ],
)
def test_a_line_that_has_ended_is_left_out(read, header, ended, live):
    reading = read(Open_orders=orders(["Qty", header], ["oops", ended], [5, live]))
    assert reading.column("Open orders", "Quantity") == [5]
    assert reading.warnings == reading.left_out and f'1 row with "{ended}"' in reading.left_out[0]


def test_a_code_is_taken_from_a_cell_that_also_holds_the_name(read):
    offers = [["Material", "Vendor", "Unit price", "Lead time"], ["[Malt] Pale", 4711, 2, 3]]
    coming = orders(["Qty", "Vendor/supplying plant"], [5, "4711 Barn Ltd"], [5, "12 Mills"])
    recipes = [["Product", "Component", "Qty"], ["[42] Wort", "[Malt] Pale", 2]]
    reading = read(Offers=offers, Open_orders=coming, Recipes=recipes)
    assert reading.column("Open orders", "Supplier") == ["4711", "12 Mills"]
    assert (
        rows(reading, "Recipes", "Material") == rows(reading, "Offers", "Material") == [("Malt",)]
    )
    assert reading.column("Recipes", "Product")[0].lstrip("0") == "42"


def test_no_warehouse_means_the_only_one(read):
    bare = [["Material", "Quantity"], ["Malt", 3]]
    blank = [[*DUE, "Qty"], ["Malt", None, june(9), 5]]
    reading = read(Warehouses=CELLAR, Stock=bare, Open_orders=blank)
    assert reading.column("Stock", "Warehouse") == reading.column("Open orders", "Warehouse")
    assert reading.column("Stock", "Warehouse") == ["Cellar"]
    assert "there is no column Warehouse" in read(Stock=bare).error()


def test_what_may_change_the_plan_is_a_warning(read):
    own = ["Shelf", "QA status", "Reserved", "Stock value", "Plant"]
    sheet = [["Material", "Warehouse", "Qty", *own]]
    sheet += [["Malt", "NA", 1, "A", "held", 0, 9, plant] for plant in (1000, 2000)]
    reading = read(Stock=sheet, Sales_forecast=[["Beer"], ["Ale"]], Phones=[["Name"], ["Ann"]])
    plants, column, other_sheet = sorted(reading.warnings, key=lambda text: "rows of" not in text)
    assert "Plant=1000" in plants
    assert {column.partition(". ")[0], other_sheet.partition(". ")[0]} == {
        'Stock!E1: the plan does not allow for "QA status"',
        "Sales forecast: the plan does not allow for this sheet",
    }
    assert any("Phones" in note for note in reading.notes)


def test_a_document_number_as_quantity_is_questioned_and_one_answer_undoes_it(source):
    export = orders(["Purchasing Document", "Scheduled Quantity"], [4500000017, 60])
    reading = source("Open orders", export, "Quantity=Purchasing Document")
    assert "4500000017 looks like the number of a document" in reading.error()
    (question,) = reading.questions
    remember_answer(question, question.suggested[0])
    undone = source("Open orders", export, "Quantity=Purchasing Document")
    assert rows(undone, "Open orders", "Quantity", "Reference") == [(60, "4500000017")]
    assert any("as answered in the window" in note for note in undone.notes)
    remember_answer(question, "Quantity")
    confirmed = source("Open orders", export, "Quantity=Purchasing Document")
    assert (confirmed.column("Open orders", "Quantity"), confirmed.questions) == ([4500000017], ())


@pytest.mark.parametrize(
    ("quantities", "doubts"),
    [((710231, 710232, 710240), 1), ((2500000, 2500000, 2510000), 0), ((120345, 480211, 95012), 0)],
)
def test_a_series_under_quantity_is_only_warned_of(read, quantities, doubts):
    reading = read(Open_orders=orders(["Quantity"], *([each] for each in quantities)))
    assert (reading.errors, len(reading.warnings), len(reading.questions)) == ([], doubts, doubts)
