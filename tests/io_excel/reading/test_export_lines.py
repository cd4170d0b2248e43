"""The lines of an export that are no plain rows: none blocks the rest, none counts in silence."""

import datetime as dt

import pytest

from io_excel.jobs.exports import propose_exports
from io_excel.jobs.open import open_workbook
from solvers.models.replenishment.schema.workbook import SCHEMA
from tests.io_excel.reading.books import Reading, brewery, save_csv, save_folder

DAY = "2027-06-09"
ORDERS = "Material|SLoc|Deliv. Date|Order Quantity"


def cells(text):
    return [row.split("|") for row in text.split(";")]


@pytest.fixture
def source(tmp_path):
    def from_export(table, text, columns="", only_where="", encoding="utf-8", **sheets):
        name = str(len(list(tmp_path.iterdir())))
        save_csv(tmp_path / f"{name}.csv", cells(text), ";", encoding)
        listed = [["Table", "File", "Columns", "Only where"]]
        listed.append([table, f"../{name}.csv", columns, only_where])
        sheets = {sheet: cells(rows) for sheet, rows in sheets.items()}
        return Reading(
            save_folder(tmp_path / name, brewery(**{table: None} | sheets, Sources=listed))
        )

    return from_export


MOVES = (
    f"Date Scheduled|Product|From|To|Demand|Quantity;{DAY}|Malt|WH/Stock|Production|1|0;"
    f"{DAY}|Malt|Partners/Vendors|Cellar|2|0;{DAY}|Malt|WH/Stock|WH/Line|4|0;"
    f"{DAY}|Malt|WH/Stock|Partners/Customers|8|0;{DAY}|Malt|Production|Cellar|16|0"
)


def test_each_table_takes_its_own_stock_moves(source):
    assert source("Requirements", MOVES).column("Requirements", "Quantity") == [1, 8]
    receipts = source("Open orders", MOVES)
    assert receipts.column("Open orders", "Quantity") == [2]
    assert len(receipts.warnings) == 1
    chosen = source("Requirements", MOVES, only_where="To=WH/Line")
    assert chosen.column("Requirements", "Quantity") == [4]
    own = f"Date|Material|Quantity|To;{DAY}|Malt|1|Production;{DAY}|Malt|2|Lab"
    assert source("Requirements", own).column("Requirements", "Quantity") == [1, 2]


def test_a_shelf_counts_in_its_warehouse_unless_it_may_hold_stock_back(source):
    rows = "Product|Location|Quantity;Malt|Cellar/Row 1/Bin 2|1;Malt|Cellar/Cold/Bin 1|2"
    listed = "Warehouse|Role;Cellar|main;Cellar/Cold|support"
    read = source("Stock", rows, Warehouses=listed)
    assert (read.column("Stock", "Warehouse"), read.warnings) == (["Cellar", "Cellar/Cold"], [])
    held = source("Stock", f"{rows};Malt|Cellar/Quarantine/Bin 1|4", Warehouses=listed)
    assert "not in Warehouses" in held.error()


@pytest.mark.parametrize("header", ["Discount (%)", "Line Discount %"])
def test_a_discount_is_taken_off_the_price(source, header):
    rows = f"Vendor|Product|Price|{header}|Delivery Lead Time;Barn|Malt|2|25|5;Barn|42|2||5"
    read = source("Offers", rows)
    assert (read.column("Offers", "Unit price"), read.warnings) == ([1.5, 2], [])


def test_a_scrap_location_counts_only_as_a_listed_warehouse(source):
    rows = "Product|Location|Quantity;Malt|Cellar|1;Malt|Scrap|2"
    assert source("Stock", rows).column("Stock", "Quantity") == [1]
    listed = source("Stock", rows, Warehouses="Warehouse|Role;Cellar|main;Scrap|support")
    assert (listed.column("Stock", "Quantity"), listed.warnings) == ([1, 2], [])


@pytest.mark.parametrize(
    ("columns", "warehouses", "warned"),
    [
        ("", ["NA", "Cellar"], 'counted in "Cellar"'),
        ('blank warehouse="NA"', ["NA", "NA"], None),
        ('Blank Warehouse="Cellar"', ["NA", "Cellar"], None),
        ('Warehouse="Cellar"', ["Cellar", "Cellar"], 'though "SLoc" has "NA"'),
    ],
)
def test_an_order_without_a_storage_location(source, columns, warehouses, warned):
    read = source("Open orders", f"{ORDERS};Malt|NA|{DAY}|1;42||{DAY}|2", columns)
    assert read.column("Open orders", "Warehouse") == warehouses
    assert [warned in each for each in read.warnings] == [True] * bool(warned)


def test_the_remedies_for_a_blank_cell_need_no_edit(source):
    rows = "Material|SLoc|Quantity;Malt|NA|1;42||2"
    assert "with Warehouse<> under Only where" in source("Stock", rows).error()
    assert source("Stock", rows, only_where="Warehouse<>").column("Stock", "Quantity") == [1]


def test_text_lines_are_left_out_but_a_forgotten_code_is_not(source):
    rows = f"Purch. doc.|Short Text|{ORDERS};P1|Pale malt|Malt|NA|{DAY}|1;P2|"
    service = source("Open orders", f"{rows}Repair|||{DAY}|5")
    assert service.column("Open orders", "Quantity") == [1]
    assert ['"Repair"' in each for each in service.warnings] == [True]
    assert source("Open orders", f"{rows}Section A||||0").warnings == []
    assert "material is blank" in source("Open orders", f"{rows}Pale malt||NA|{DAY}|5").error()


def test_a_text_line_does_not_take_the_material_above(source):
    lines = (f"Malt|Pale|NA|{DAY}|1", f"|Repair||{DAY}|5", f"42|Yeast|NA|{DAY}|2", f"|Fee||{DAY}|1")
    read = source("Open orders", ";".join((ORDERS.replace("|", "|Short Text|", 1), *lines)))
    assert read.column("Open orders", "Quantity") == [1, 2]


def test_equal_lots_with_words_in_their_names_all_count(source):
    rows = ";".join(f"{m}|NA|Rack {n}|5;{m}|NA|Floor {n}|5" for n in range(5) for m in ("Malt", 42))
    read = source("Stock", f"Material|Warehouse|Lot|Quantity;{rows}")
    assert sum(read.column("Stock", "Quantity")) == 100


def test_delivered_lines_block_nothing(source):
    rows = f"{ORDERS}|Open qty|OUn;Malt|NA|{DAY}|9|4|kg;Old|NA||9|0|kg;42|NA|{DAY}|9|0|DR"
    read = source("Open orders", rows)
    assert (read.column("Open orders", "Quantity"), read.warnings) == ([4, 0], [])
    assert open_workbook(read.read.files[0]).is_usable
    assert "is not in Materials" in source("Open orders", f"{ORDERS};Old|NA|{DAY}|9").error()


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("Open orders", f"{ORDERS}|Belegart;42|NA|{DAY}|1|Reklamation;Malt|NA|{DAY}|2|Bestellung"),
        ("Open orders", f"{ORDERS}|Document Type;42|NA|{DAY}|1|Invoice;Malt|NA|{DAY}|2|Order"),
        ("Requirements", f"Item|Date|Qty|Status;42|{DAY}|1|Simulated;Malt|{DAY}|2|Released"),
        ("Requirements", f"Item|Date|Qty;42|{DAY}|1-;Malt|{DAY}|2"),
        ("Offers", "Item|Supplier|Unit price|Lead time|Buying;42||3|0|0;Malt|Barn|2|4|1"),
    ],
)
def test_lines_of_another_kind_are_left_out(source, table, rows):
    read = source(table, rows)
    assert (read.column(table, "Material"), len(read.left_out)) == (["Malt"], 1)


@pytest.mark.parametrize(
    ("first", "second", "quantities"),
    [((200, 200), (50, 50), [100, 100, 0, 50]), ((60, 100), (100, 100), [60, 100, 100, 100])],
)
def test_an_items_open_quantity_counts_once(source, first, second, quantities):
    lines = [
        f"P1|{item}|Malt|NA|2027-06-1{line}|100|{still_open}"
        for item, pair in ((10, first), (20, second))
        for line, still_open in enumerate(pair)
    ]
    header = "Purch. doc.|Item|Material|SLoc|Deliv. Date|Scheduled Quantity|Still to be delivered"
    read = source("Open orders", ";".join((header, *lines)))
    assert (read.column("Open orders", "Quantity"), read.warnings) == (quantities, [])


def test_a_rows_own_factor_converts_only_a_unit_that_is_not_known(source):
    header = f"{ORDERS}|Received|Unit|Qty. per Unit of Measure|Quantity (Base)"
    rows = f"Malt|NA|{DAY}|4|1|BAG|25|100;42|NA|{DAY}|2|0|t|1000|2000;42|NA|{DAY}|3|0|Box|9|27"
    header = header.replace("Order Quantity", "Quantity")
    read = source("Open orders", f"{header};{rows}", Units="Unit|Quantity;Box|10")
    found = [read.column("Open orders", name) for name in ("Quantity", "Received", "Unit")]
    assert (found, read.warnings) == ([[100, 2, 3], [25, 0, 0], [None, "t", "Box"]], [])


def test_semicolons_and_dotted_dates_settle_the_decimal_mark(source):
    rows = "Material|Date|Quantity;Malt|14.06.2027|2.882"
    # A Swiss list has three decimals throughout.
    assert "could be" in source("Requirements", rows).error()
    rows += ";Malt|16.06.2027|750"
    read = source("Requirements", rows)
    assert read.column("Requirements", "Quantity") == [2882, 750]
    assert "Decimal mark" in read.warnings[0]
    swiss = source("Requirements", f"{rows};42|15.06.2027|0.500")
    assert (swiss.column("Requirements", "Quantity"), swiss.warnings) == ([2.882, 750, 0.5], [])
    assert "could be" in source("Requirements", f"{rows};42|15.06.2027|1500").error()


@pytest.mark.parametrize(
    ("labels", "columns", "days", "period", "doubts"),
    [
        ("06.2027|07.2027", "", [(2027, 6, 1), (2027, 7, 1)], "month", 0),
        ("23.2027|24.2027", "", [(2027, 6, 7), (2027, 6, 14)], "week", 0),
        ("12/2027|01/2028", "", [(2027, 12, 1), (2028, 1, 1)], "month", 0),
        ("01.2028|02.2028", "", [(2028, 1, 1), (2028, 2, 1)], "month", 1),
        ("01.2028|02.2028", 'Period="week"', [(2028, 1, 3), (2028, 1, 10)], "week", 0),
        ("KW 23|KW 24", "", [(2027, 6, 7), (2027, 6, 14)], "week", 0),
        ("KW 40|KW 2", "", [(2027, 10, 4), (2028, 1, 10)], "week", 0),
    ],
)
def test_the_start_date_settles_periods(source, labels, columns, days, period, doubts):
    read = source("Forecast", f"Material|{labels};Malt|1|2", columns)
    assert read.column("Forecast", "Date") == [dt.datetime(*day) for day in days]
    assert (read.column("Forecast", "Period"), len(read.warnings)) == ([period] * 2, doubts)


def test_week_1_may_be_the_plans_first_and_is_not_guessed(source):
    assert len(source("Forecast", "Material|Week 1|Week 2;Malt|1|2").errors) == 2


STACKED = (
    "Material|Material Description||Plnt;SLoc|Batch|Unrestricted|Unit|Blocked;Malt|Pale||1000;"
    "Cellar|B1|5|kg|0;NA|B2|6|kg|1;* Total||11|kg|1;42|Yeast||1000;NA||7|kg|0"
)


def test_a_list_with_two_header_rows(source, tmp_path):
    read = source("Stock", STACKED)
    found = [read.column("Stock", name) for name in ("Material", "Quantity")]
    assert found == [["Malt", "Malt", "Malt", "0042"], [5, 6, 1, 7]]
    assert "A7: material" in source("Stock", STACKED.replace("42|", "43|")).error()
    (export,) = propose_exports([tmp_path / "0.csv"], SCHEMA)
    assert (export.source.table, export.source.columns) == ("Stock", {})


@pytest.mark.parametrize(
    ("rows", "statuses"),
    [
        ("Malt|NA|1;Blocked stock;Malt|NA|2;42|NA|4", [None, "blocked", "blocked"]),
        ("Stock in quality inspection;Malt|NA|1;Frei;42|NA|4", ["quarantine", "available"]),
        ("Gesperrt (1)||2;Malt|NA|2;Aisle 2 (1)||4;42|NA|4", ["blocked", None]),
    ],
)
def test_a_heading_gives_its_rows_their_status(source, rows, statuses):
    read = source("Stock", f"Material|Warehouse|Quantity;{rows}")
    assert read.column("Stock", "Status") == statuses
    assert sum("by the heading" in each for each in read.warnings) == 1


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        ("Malt|NA|a1|2;Malt|NA|a2|3;Malt|NA|Razem 1|5;42|NA|a1|1;42|NA|a2|3;42|NA|Razem 2|4", 9),
        ("Malt|NA|a1|2;Malt|NA|a2|3;Malt|NA|小计1|5;42|NA|a1|1;42|NA|a2|3;42|NA|小计 42|4", 9),
        ("Malt|NA|a|2;Malt|NA||2;42|NA|a|2;42|NA||2;Açaí|NA|a|1;Malt|Cellar|b|3", 12),
    ],
)
def test_subtotals_with_numbered_labels_and_lots_that_only_look_like_them(source, rows, total):
    read = source("Stock", f"Material|Warehouse|Lot|Quantity;{rows}")
    assert sum(read.column("Stock", "Quantity")) == total
    assert read.warnings == read.left_out


def test_german_letters_in_windows_1252_are_only_noted(source):
    read = source("Stock", "Material|Warehouse|Lot|Qty;Malt|NA|Größe|1", encoding="cp1252")
    assert (read.column("Stock", "Lot"), read.warnings) == (["Größe"], [])
    assert any("is not UTF-8" in each for each in read.notes)
